"""Keeps the next event on a share from starting on the inventory of a result that no longer holds.

Such an inventory is often a copy, with new series added and prices renewed. So it is known by its series: it
bears the earlier event's stamp, and has a series that the outdated result gave and the valid one does not.
"""

import csv
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from attrs import evolve

from ecrules import exact
from ecrules.diagnostics import Code, Diagnostic, EcrulesError, Place
from ecrules.editions.finding import editions_folders
from ecrules.editions.records import ENDING, Edition, editions_folder, folder_around
from ecrules.editions.timeline import Timeline
from ecrules.inventory.named_rows import APPLIED_EVENTS
from ecrules.job import Job
from ecrules.language.model.declarations import Trait
from ecrules.language.model.rulebook import UNDERLYING, Rulebook
from ecrules.tables.columns import NUMBER

NEXT_INVENTORY = "inventory.csv"

Series = tuple[str, ...]


def outdated_result(timeline: Timeline, edition: Edition) -> Diagnostic | None:
    """Why no event may start from this result or correction, if that is so."""
    valid = timeline.valid_result
    if edition == valid:
        return None
    if edition.number in timeline.obstacles:
        reason = timeline.obstacles[edition.number]
    else:
        reason = f"edition {valid.name} has corrected it" if valid else "that event is cancelled"
    source = f"{edition.folder.parent.name}/{edition.name}"
    message = f"this is the inventory after the result {source}, which no longer holds: {reason}"
    hint = "start from the inventory before that event, or wait for its result"
    if valid:
        hint = f"start from {valid.folder.parent.name}/{valid.name}/{NEXT_INVENTORY}"
    return Diagnostic(Code.OUTDATED_START, message, Place(str(edition.folder / NEXT_INVENTORY)), hint)


def _stamp(edition: Edition) -> str:
    event = edition.manifest["event"]
    return f"{event.get('ex_date')} {event['kind']} {event['isin']}"


def _telling_columns(rules: Rulebook) -> list[str]:
    """Those that name a series or that an event adjusts, without the prices, which move every day."""
    adjusted = [name for name in rules.clauses_for if name in rules.columns]
    lasting = [name for name in adjusted if Trait.OPTIONAL not in rules.columns[name].traits]
    return [UNDERLYING, *rules.identifying_columns, *lasting]


def _stamped_series(rows: Iterable[Mapping[str, str]], stamp: str, columns: list[str]) -> set[Series]:
    def comparable(cell: str) -> str:
        if cell == "no":  # A flag that is left out is not set either.
            return ""
        return exact.trimmed(cell) if NUMBER.fullmatch(cell) else cell

    stamped = (row for row in rows if stamp in (row.get(APPLIED_EVENTS) or ""))
    return {tuple(comparable(row.get(name) or "") for name in columns) for row in stamped}


def _series_after(edition: Edition | None, stamp: str, columns: list[str]) -> set[Series]:
    if not (edition and (edition.folder / NEXT_INVENTORY).is_file()):
        return set()
    with (edition.folder / NEXT_INVENTORY).open(encoding="utf-8", errors="replace", newline="") as file:
        return _stamped_series(csv.DictReader(file), stamp, columns)


def _starts_from(job: Job, outdated: Edition, valid: Edition | None) -> bool:
    paths = [Path(source.name).resolve() for source in job.sources.values()]
    if (outdated.folder / NEXT_INVENTORY).resolve() in paths:
        return True
    cells, stamp = job.file.inventory.columns, _stamp(outdated)
    if not any(stamp in each for each in set(cells[APPLIED_EVENTS])):
        return False
    columns = [name for name in _telling_columns(job.rules) if name in cells]
    rows = (dict(zip(cells, row, strict=True)) for row in zip(*cells.values(), strict=True))
    only_outdated = _series_after(outdated, stamp, columns) - _series_after(valid, stamp, columns)
    return not only_outdated.isdisjoint(_stamped_series(rows, stamp, columns))


def _folders_to_search(job: Job, event: Path) -> set[Path]:
    """Those of the event's workspace or else of its folder, and any that an inventory lies in."""
    home = event.resolve().parent
    workspace = next((each for each in (home, *home.parents) if any(each.glob("rules/*.ecr"))), None)
    folders = set(editions_folders(workspace) if workspace else home.glob(f"*{ENDING}"))
    for source in job.sources.values():
        if folder := folder_around(Path(source.name).resolve().parent):
            folders.add(folder)
    return folders - {editions_folder(event.resolve())}


def _outdated_starts(job: Job, event: Path) -> Iterator[Diagnostic]:
    if not any(job.file.inventory.columns.get(APPLIED_EVENTS, ())):
        return
    for timeline in map(Timeline.read, sorted(_folders_to_search(job, event))):
        for edition in reversed(timeline.editions):
            fault = outdated_result(timeline, edition) if edition.has_figures else None
            if fault and _starts_from(job, edition, timeline.valid_result):
                yield evolve(fault, place=Place(job.file.inventory.file))


def refuse_outdated_start(job: Job, event: Path) -> None:
    """`event` is the event file, also where the job is an edition's replay."""
    if fault := next(_outdated_starts(job, event), None):
        raise EcrulesError([fault])


def warned_of_outdated_start(job: Job, event: Path) -> Job:
    """A draft may still be made from it, for instance to see what the correction changes."""
    if fault := next(_outdated_starts(job, event), None):
        job.warnings.append(evolve(fault, code=Code.RELATED_EVENT_APPLIED))
    return job
