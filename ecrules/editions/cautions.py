"""What is odd about an edition's place in its event's life, although it may be meant."""

from collections.abc import Iterator
from datetime import date

from ecrules.circular.notice import edition_name
from ecrules.diagnostics import Code, Diagnostic, Place, listed
from ecrules.editions.records import Edition, EditionKind, siblings, standing
from ecrules.job import Job
from ecrules.language.expressions import Name


def _of_order(edition: Edition) -> Iterator[Diagnostic]:
    others, place = standing(siblings(edition)), Place(str(edition.folder))
    if unsent := [each.name for each in others if each.number < edition.number and not each.approved_by]:
        message = f"this edition follows {listed(unsent)}, which nobody has approved, so readers may lack it"
        yield Diagnostic(Code.ODD_EDITION, message, place, "approve that first, or issue in place of both")
    if others and (latest := others[-1].number) > edition.number:
        message = f"edition {edition_name(latest)} has since changed what this one says"
        yield Diagnostic(Code.ODD_EDITION, message, place, "send this one only together with that")


def _of_dates(edition: Edition, last_cum_date: str, today: date) -> Iterator[Diagnostic]:
    place = Place(str(edition.folder))
    if edition.kind is EditionKind.RESULT and last_cum_date > today.isoformat():
        message = f"this is the result, but the close of {last_cum_date} is still to come"
        hint = "if a price was only a trial, remove it and replace this edition"
        yield Diagnostic(Code.ODD_EDITION, message, place, hint)
    if edition.kind is EditionKind.UPDATE and last_cum_date and last_cum_date < edition.date:
        message = f"this update is dated {edition.date}, after the last cum day {last_cum_date}"
        yield Diagnostic(Code.ODD_EDITION, message, place, "check the ex-day and the date of issue")


def cautions(edition: Edition, job: Job) -> list[Diagnostic]:
    return [*_of_order(edition), *_of_dates(edition, job.context.text(Name("last_cum_date")), date.today())]
