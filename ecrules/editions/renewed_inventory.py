"""What shows that the inventory of a later edition is the wrong export, or only a part of the right one."""

from collections import Counter
from collections.abc import Iterable, Iterator

from ecrules.circular.facts.tables import naming_columns
from ecrules.diagnostics import Code, Diagnostic, Place
from ecrules.diagnostics.messages import all_of, say, say_by_count
from ecrules.editions.comparing import products_of
from ecrules.editions.following import Row, Start, comparable, rows_of
from ecrules.editions.records import Edition
from ecrules.job import Job
from ecrules.language.model.expressions import Name, Sort
from ecrules.language.model.rulebook import PRODUCT
from ecrules.pack.replay import replayed_series


def _lost_series(before: Iterable[Row], job: Job) -> list[Row]:
    """Those that had open interest and have not expired."""
    names, close = naming_columns(job.rules), job.context.last_cum_date
    if job.went_through_events:  # A correction of the earlier event moves strikes, and loses no series.
        names = [name for name in names if name not in job.rules.clauses_for]
    days = [name for name in names if job.context.typed(Name(name)).sort is Sort.DATE]

    def identity(row: Row) -> tuple[str, ...]:
        return tuple(comparable(row.get(name, "")) for name in names)

    present, lost = Counter(map(identity, rows_of(job))), []
    for row in before:
        is_open = any(
            comparable(row.get(name, "")) not in ("", "0") for name in job.rules.columns_needed_to_adjust
        )
        # A day may be given as a month.
        has_expired = any(row.get(name) and row[name] < close[: len(row[name])] for name in days)
        if is_open and not has_expired:
            present[identity(row)] -= 1
            if present[identity(row)] < 0:
                lost.append(row)
    return lost


def odd_series(earlier: list[Edition], job: Job, place: Place) -> Iterator[Diagnostic]:
    last, start = earlier[-1], Start(job)
    for result in reversed(earlier):
        if result.has_figures and start.has_series_made_by(result):
            message = say(
                "the inventory has series as edition {edition} left them, so they would be adjusted twice",
                edition=result.name,
            )
            yield Diagnostic(Code.ODD_EDITION, message, place, say("use the export of the last cum day"))
            return
    hint, before = say("check that the export is complete"), list(replayed_series(last.folder))
    products = {row[PRODUCT] for row in before} - products_of(job)
    if products:
        message = say(
            "edition {edition} covered {products}, which the inventory no longer has",
            edition=last.name,
            products=all_of(sorted(products)),
        )
        yield Diagnostic(Code.ODD_EDITION, message, place, hint)
    if lost := [row for row in _lost_series(before, job) if row[PRODUCT] not in products]:
        message = say_by_count(
            len(lost),
            "a series of {products} that had open interest in edition {edition} is no longer there",
            "{count} series of {products} that had open interest in edition {edition} are no longer there",
            products=all_of(sorted({row[PRODUCT] for row in lost})),
            edition=last.name,
        )
        yield Diagnostic(Code.ODD_EDITION, message, place, hint)
