"""What is odd about an edition, although it may be meant. Its approver sees all of it before deciding."""

from collections.abc import Iterator
from datetime import date

from ecrules.circular.notice import edition_name
from ecrules.circular.writers.pdf import INSTALL_HINT
from ecrules.diagnostics import Code, Diagnostic, Place, listed
from ecrules.editions.later_changes import changes_since
from ecrules.editions.people import account
from ecrules.editions.records import Edition, EditionKind, folder_around
from ecrules.editions.timeline import Timeline
from ecrules.job import Job
from ecrules.language.model.expressions import Name
from ecrules.pack.contents import writable_formats


def unsent_predecessors(earlier: list[Edition], place: Place) -> Iterator[Diagnostic]:
    if unsent := [each.name for each in earlier if not each.approved_by]:
        message = f"this edition follows {listed(unsent)}, which nobody has approved, so readers may lack it"
        hint = "approve that first, or issue in place of both with --replace"
        yield Diagnostic(Code.ODD_EDITION, message, place, hint)


def odd_dates(kind: EditionKind, day: str, job: Job, place: Place) -> Iterator[Diagnostic]:
    close = job.context.text(Name("last_cum_date"))
    if kind is EditionKind.RESULT and close > date.today().isoformat():
        message = f"this is the result, but the close of {close} is still to come"
        hint = "if a price was only a trial, remove it and replace this edition"
        yield Diagnostic(Code.ODD_EDITION, message, place, hint)
    if kind is EditionKind.UPDATE and close and close < day:
        message = f"this update is dated {day}, after the last cum day {close}"
        yield Diagnostic(Code.ODD_EDITION, message, place, "check the ex-day and the date of issue")
    if job.notice and day < job.notice.previous_day:
        previous = f"{edition_name(job.notice.previous_number)} of {job.notice.previous_day}"
        message = f"this edition is dated {day}, before edition {previous}"
        yield Diagnostic(Code.ODD_EDITION, message, place, "check which of the two dates is wrong")


def _of_order(edition: Edition, timeline: Timeline, place: Place) -> Iterator[Diagnostic]:
    if not folder_around(edition.folder):
        message = "this edition lies apart from its event, so a later one may have replaced it"
        yield Diagnostic(Code.ODD_EDITION, message, place, "approve it in its event's folder of editions")
    yield from timeline.doubts()
    yield from unsent_predecessors(
        [each for each in timeline.standing if each.number < edition.number], place
    )
    if timeline.standing and (latest := timeline.standing[-1]).number > edition.number:
        message = f"edition {latest.name} has since changed what this one says"
        yield Diagnostic(Code.ODD_EDITION, message, place, "send this one only together with that")


def _of_the_run(edition: Edition) -> Iterator[Diagnostic]:
    """The warnings that its issuer got, such as one on a mistyped price."""
    if edition.kind is EditionKind.CANCELLATION:
        return
    for each in edition.manifest["warnings"]:
        is_listed_as_unconfirmed = each["code"] == Code.UNKNOWN_PARAGRAPH and edition.unconfirmed
        if not is_listed_as_unconfirmed:
            yield Diagnostic(each["code"], each["message"], Place(each["place"]))


def _of_the_approver(edition: Edition, place: Place) -> Iterator[Diagnostic]:
    if edition.issued_account == account():
        message = f"{edition.issued_by} issued this edition under your account, '{account()}'"
        hint = "the second person should approve under an account of their own"
        yield Diagnostic(Code.SAME_ACCOUNT, message, place, hint)
    if "pdf" not in writable_formats():
        message = "the documents to send will have no PDF, as the 'pdf' extra is not installed"
        yield Diagnostic(Code.NO_PDF, message, place, f"if you need them, stop here and, {INSTALL_HINT}")


def cautions(edition: Edition, timeline: Timeline, job: Job) -> list[Diagnostic]:
    """`job` is the edition's replay."""
    place = Place(str(edition.folder))
    return [
        *_of_the_run(edition),
        *changes_since(edition, job),
        *_of_order(edition, timeline, place),
        *odd_dates(edition.kind, edition.date, job, place),
        *_of_the_approver(edition, place),
    ]
