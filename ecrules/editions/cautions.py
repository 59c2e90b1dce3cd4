"""What is odd about an edition, although it may be meant. Its approver sees all of it before deciding."""

from collections.abc import Iterator
from datetime import date

from ecrules.circular.notice import edition_name
from ecrules.circular.writers.pdf import INSTALL_HINT
from ecrules.diagnostics import Code, Diagnostic, Place
from ecrules.diagnostics.messages import PageText, all_of, on_the_page, say, verbatim
from ecrules.editions.later_changes import changes_since
from ecrules.editions.people import account
from ecrules.editions.records import Edition, EditionKind, folder_around
from ecrules.editions.renewed_inventory import odd_series
from ecrules.editions.same_share import about_the_share, unseen_editions
from ecrules.editions.timeline import Timeline, rejection_text
from ecrules.job import Job
from ecrules.language.model.namespace import TERM_PREFIX
from ecrules.pack.contents import writable_formats


def unsent_predecessors(earlier: list[Edition], place: Place) -> Iterator[Diagnostic]:
    if unsent := [each.name for each in earlier if not each.approved_by]:
        message = say(
            "this edition follows {unsent}, which nobody has approved, so readers may lack it",
            unsent=all_of(unsent),
        )
        hint = on_the_page(
            PageText.APPROVE_OR_REPLACE_BOTH,
            say("approve that first, or issue in place of both with --replace"),
        )
        yield Diagnostic(Code.ODD_EDITION, message, place, hint)


def odd_dates(kind: EditionKind, day: str, job: Job, place: Place) -> Iterator[Diagnostic]:
    close = job.context.last_cum_date
    if kind in (EditionKind.RESULT, EditionKind.CORRECTION) and close > date.today().isoformat():
        message = say("this is the {kind}, but the close of {close} is still to come", kind=kind, close=close)
        hint = say(
            "if a price or a fair value was a trial or is out of date, remove it and replace this edition"
        )
        yield Diagnostic(Code.ODD_EDITION, message, place, hint)
    if kind is EditionKind.UPDATE and close and close < day:
        message = say("this update is dated {day}, after the last cum day {close}", day=day, close=close)
        yield Diagnostic(Code.ODD_EDITION, message, place, say("check the ex-day and the date of issue"))
    if job.notice and day < job.notice.previous_day:
        previous = f"{edition_name(job.notice.previous_number)} of {job.notice.previous_day}"
        message = say("this edition is dated {day}, before edition {previous}", day=day, previous=previous)
        yield Diagnostic(Code.ODD_EDITION, message, place, say("check which of the two dates is wrong"))


def odd_changes(kind: EditionKind, earlier: list[Edition], job: Job, place: Place) -> Iterator[Diagnostic]:
    """Those since the last edition that may come from a file which is wrong or not yet complete."""
    if kind is EditionKind.CANCELLATION or not (earlier and job.notice):
        return
    yield from odd_series(earlier, job, place)
    if job.notice.withdraws_result:
        message = say("this update withdraws the result, as the event is now before its close again")
        hint = say("if the result still holds, put back its ex-day and its prices")
        yield Diagnostic(Code.ODD_EDITION, message, place, hint)
    prices = [name for name in job.context.late_terms if name in job.event.values]
    corrected = [name.removeprefix(TERM_PREFIX) for name in job.notice.values]
    kept = [name for name in prices if name not in corrected]
    if kind is EditionKind.CORRECTION and "last_cum_date" in corrected and kept:
        message = say("the last cum day has moved, but not {kept}", kept=all_of(kept))
        yield Diagnostic(Code.ODD_EDITION, message, place, say("check that it is the price of the new day"))


def _before(edition: Edition, timeline: Timeline) -> list[Edition]:
    return [each for each in timeline.standing if each.number < edition.number]


def _rejected_since_the_last_approval(edition: Edition, timeline: Timeline) -> list[Edition]:
    """A reason may still hold, however many editions have been issued in between."""
    earlier = [each for each in timeline.editions if each.number < edition.number]
    last_approved = max((each.number for each in earlier if each.approved_by), default=0)
    return [each for each in earlier if each.rejected_by and each.number > last_approved]


def _of_order(edition: Edition, timeline: Timeline, place: Place) -> Iterator[Diagnostic]:
    if not folder_around(edition.folder):
        message = say("this edition lies apart from its event, so a later one may have replaced it")
        yield Diagnostic(
            Code.ODD_EDITION, message, place, say("approve it in its event's folder of editions")
        )
    yield from timeline.doubts()
    yield from unsent_predecessors(_before(edition, timeline), place)
    for rejected in _rejected_since_the_last_approval(edition, timeline):
        yield Diagnostic(
            Code.ODD_EDITION, rejection_text(rejected), place, say("check that this edition mends it")
        )
    ex_date = edition.manifest["event"].get("ex_date", "")
    is_an_outlook = edition.kind in (EditionKind.ANNOUNCEMENT, EditionKind.UPDATE)
    if is_an_outlook and ex_date and ex_date < date.today().isoformat():
        message = say("this edition announces what is to come, but the ex-day {day} has passed", day=ex_date)
        yield Diagnostic(
            Code.ODD_EDITION, message, place, say("check the ex-day, or issue the result instead")
        )
    if timeline.standing and (latest := timeline.standing[-1]).number > edition.number:
        message = say("edition {latest} has since changed what this one says", latest=latest.name)
        yield Diagnostic(Code.ODD_EDITION, message, place, say("send this one only together with that"))


def _of_the_run(edition: Edition) -> Iterator[Diagnostic]:
    """The warnings that its issuer got, such as one on a mistyped price."""
    if edition.kind is EditionKind.CANCELLATION:
        return
    for each in edition.manifest["warnings"]:
        is_listed_as_unconfirmed = each["code"] == Code.UNKNOWN_PARAGRAPH and edition.unconfirmed
        if not is_listed_as_unconfirmed:
            yield Diagnostic(each["code"], verbatim(each["message"]), Place(each["place"]))


def _of_the_approver(edition: Edition, place: Place) -> Iterator[Diagnostic]:
    if edition.issued_account == account():
        message = say(
            "{issuer} issued this edition under your account, '{account}'",
            issuer=edition.issued_by,
            account=account(),
        )
        hint = say("the second person should approve under an account of their own")
        yield Diagnostic(Code.SAME_ACCOUNT, message, place, hint)
    if "pdf" not in writable_formats():
        message = say("the documents to send will have no PDF, as the 'pdf' extra is not installed")
        yield Diagnostic(
            Code.NO_PDF,
            message,
            place,
            say("if you need them, stop here and, {install_hint}", install_hint=INSTALL_HINT),
        )


def cautions(edition: Edition, timeline: Timeline, others: list[Timeline], job: Job) -> list[Diagnostic]:
    """`job` is the edition's replay, and `others` are the workspace's other events."""
    place = Place(str(edition.folder))
    return [
        *_of_the_run(edition),
        *changes_since(edition, job),
        *_of_order(edition, timeline, place),
        *odd_dates(edition.kind, edition.date, job, place),
        *odd_changes(edition.kind, _before(edition, timeline), job, place),
        *about_the_share(edition.kind, job, timeline, others, place),
        *unseen_editions(edition, others, place),
        *_of_the_approver(edition, place),
    ]
