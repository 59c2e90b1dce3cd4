"""Keeps the next event on a share from starting on the inventory of a result that no longer holds.

Such an inventory is often a copy, with new series added and prices renewed. So it is known by its series: it
bears the earlier event's stamp, and sides with the outdated result where that and the valid one differ.
"""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from attrs import evolve

from ecrules import exact
from ecrules.circular.facts.tables import always_listed
from ecrules.diagnostics import Code, Diagnostic, EcrulesError, Place
from ecrules.diagnostics.messages import PageText, on_the_page, say
from ecrules.editions.finding import neighbouring_folders
from ecrules.editions.records import Edition, EditionKind
from ecrules.editions.timeline import Timeline
from ecrules.inventory.named_rows import APPLIED_EVENTS
from ecrules.job import Job
from ecrules.language.model.rulebook import UNDERLYING
from ecrules.pack.replay import replayed_job, replayed_series, stored_rows
from ecrules.tables.columns import NUMBER

NEXT_INVENTORY = "inventory.csv"

Row = Mapping[str, str]
Series = tuple[str, ...]


def outdated_result(timeline: Timeline, edition: Edition, issued: str = "") -> Diagnostic | None:
    """Why no event may start from this result or correction, if that is so.

    `issued` names the edition that has started from it already.
    """
    valid = timeline.valid_result
    if edition == valid:
        return None
    if edition.number in timeline.obstacles:
        reason = timeline.obstacles[edition.number]
    elif valid:
        reason = say("edition {valid} has corrected it", valid=valid.name)
    elif timeline.standing[-1].kind is EditionKind.CANCELLATION:
        reason = (
            say("that event is cancelled") if timeline.cancellation else say("a cancellation awaits approval")
        )
    else:
        reason = say("an update has withdrawn it")
    inventory = say(
        "the inventory after the result {edition}, which no longer holds: {reason}",
        edition=edition.full_name,
        reason=reason,
    )
    message = say("this is {inventory}", inventory=inventory)
    if issued:
        message = say("edition {issued} starts from {inventory}", issued=issued, inventory=inventory)
    hint = say("start from the inventory before that event, or wait for its result")
    if valid:
        hint = say("start from {edition}/{file}", edition=valid.full_name, file=NEXT_INVENTORY)
        hint = on_the_page(PageText.DROP_THE_VALID_INVENTORY, hint)
    return Diagnostic(Code.OUTDATED_START, message, Place(str(edition.folder / NEXT_INVENTORY)), hint)


class Start:
    """The inventory that a job starts from, to be compared with those of other events' editions."""

    def __init__(self, job: Job) -> None:
        self._job, self._cells = job, job.file.inventory.columns
        self._paths = [Path(source.name).resolve() for source in job.sources.values()]
        # Prices are not among these, as they move every day.
        self._columns = [name for name in (UNDERLYING, *always_listed(job.rules)) if name in self._cells]
        self._own: dict[str, set[Series]] = {}

    def _series(self, rows: Iterable[Row], stamp: str = "") -> set[Series]:
        stamped = (row for row in rows if stamp in row.get(APPLIED_EVENTS, ""))
        return {tuple(comparable(row.get(name, "")) for name in self._columns) for row in stamped}

    def _own_series(self, stamp: str = "") -> set[Series]:
        if stamp not in self._own:
            self._own[stamp] = self._series(rows_of(self._job), stamp)
        return self._own[stamp]

    def _series_after(self, edition: Edition | None, stamp: str = "") -> set[Series]:
        return self._series(stored_rows(edition.folder / NEXT_INVENTORY), stamp) if edition else set()

    def bears_the_stamp_of(self, result: Edition) -> bool:
        return any(result.stamp in each for each in set(self._cells.get(APPLIED_EVENTS, ())))

    def comes_from(self, outdated: Edition, valid: Edition | None) -> bool:
        if (outdated.folder / NEXT_INVENTORY).resolve() in self._paths:
            return True
        if not self.bears_the_stamp_of(outdated):
            return False
        stamp = outdated.stamp
        own = self._own_series(stamp)
        wrong, right = self._series_after(outdated, stamp), self._series_after(valid, stamp)
        has_a_wrong_series = not own.isdisjoint(wrong - right)
        lacks_what_was_added = bool(right - wrong) and own.isdisjoint(right - wrong) and wrong <= own
        return has_a_wrong_series or lacks_what_was_added

    def _series_made_by(self, result: Edition) -> set[Series]:
        return self._series_after(result) - self._series(replayed_series(result.folder))

    def has_series_made_by(self, result: Edition, but_not_by: Edition | None = None) -> bool:
        """This also knows an export that bears no stamp."""
        return not self._own_series().isdisjoint(
            self._series_made_by(result) - self._series_after(but_not_by)
        )

    def precedes(self, result: Edition) -> bool:
        """Whether it has series as they were before that result, and none as the result left them."""
        own, after = self._own_series(), self._series_after(result)
        before = self._series(replayed_series(result.folder))
        return own.isdisjoint(after - before) and not own.isdisjoint(before - after)


def rows_of(job: Job) -> Iterator[Row]:
    cells = job.file.inventory.columns
    return (dict(zip(cells, row, strict=True)) for row in zip(*cells.values(), strict=True))


def comparable(cell: str) -> str:
    if cell == "no":  # A flag that is left out is not set either.
        return ""
    return exact.trimmed(cell) if NUMBER.fullmatch(cell) else cell


def other_events(job: Job, event: Path) -> list[Timeline]:
    """`event` is the event file, also where the job is an edition's replay."""
    inputs = [Path(source.name) for source in job.sources.values()]
    return [Timeline.read(folder) for folder in neighbouring_folders(event, inputs)]


def _outdated_source(job: Job, others: list[Timeline], issued: str = "") -> Diagnostic | None:
    start = Start(job)
    for timeline in others:
        for edition in reversed(timeline.editions):
            fault = outdated_result(timeline, edition, issued) if edition.has_figures else None
            if fault and start.comes_from(edition, timeline.valid_result):
                return fault
    return None


def _outdated_further_back(job: Job, others: list[Timeline]) -> Diagnostic | None:
    """An inventory bears the stamps of all events that it went through, so this reaches the whole chain."""
    start = Start(job)
    for timeline in others:
        result = timeline.valid_result
        if not (result and start.bears_the_stamp_of(result) and had_earlier_events(result)):
            continue
        rest = [other for other in others if other is not timeline]
        if fault := _outdated_source(replayed_job(result.folder), rest, issued=result.full_name):
            message = say("the inventory went through an outdated result: {fault}", fault=fault.problem)
            hint = say("correct {result} first, and start from that correction", result=result.full_name)
            return Diagnostic(fault.code, message, fault.place, hint)
    return None


def had_earlier_events(edition: Edition) -> bool:
    return any(row.get(APPLIED_EVENTS) for row in replayed_series(edition.folder))


def outdated_start(job: Job, others: list[Timeline], issued: str = "") -> Diagnostic | None:
    if not job.went_through_events:
        return None
    fault = _outdated_source(job, others, issued) or _outdated_further_back(job, others)
    return fault and evolve(fault, place=Place(job.file.inventory.file))


def refuse_outdated_start(job: Job, others: list[Timeline]) -> None:
    if fault := outdated_start(job, others):
        raise EcrulesError([fault])
