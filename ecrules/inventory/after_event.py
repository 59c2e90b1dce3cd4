"""The whole inventory after an event, as input for the next one."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import compress

from ecrules.cells import Column
from ecrules.engine.inputs import ROWS_PER_TABLE
from ecrules.engine.results.actions import ended_rows
from ecrules.engine.results.outcome import Outcome
from ecrules.engine.series.carrying import carried_values
from ecrules.engine.series.routing import Route
from ecrules.inventory import eurex_export as export
from ecrules.inventory.cells import CellReader
from ecrules.inventory.named_rows import APPLIED_EVENTS
from ecrules.inventory.notation import style_of_whole_file
from ecrules.inventory.read_series import InventoryFiles, ReadTable
from ecrules.language.model.declarations import Status, Trait
from ecrules.language.model.rulebook import PRODUCT
from ecrules.memo import Memo
from ecrules.spelling import simplified
from ecrules.tables.columns import Columns
from ecrules.values.codes import trimmed


def _without_lapsed(outcome: Outcome, name: str, cells: Column) -> Column:
    """An adjusted series keeps such a value only if a clause has worked it out anew."""

    def lapses(route: Route) -> bool:
        return route.status is Status.ADJUSTED and all(step.target != name for step in route.steps)

    return ["" if gone else cell for cell, gone in zip(cells, Memo(lapses).map(outcome.routes), strict=True)]


def _export_fields(outcome: Outcome, changes: Columns) -> Columns:
    """Brings the fields of Eurex's export that pass through in line with the new figures."""
    old, context = outcome.table.inventory.columns, outcome.context
    headings = {simplified(name): name for name in old if name not in context.rules.columns}
    if export.OTHER_FIELDS.isdisjoint(headings):
        return {}
    rows = [row for row, route in enumerate(outcome.routes) if route.status is Status.ADJUSTED]
    moved = {name: cells for name, cells in changes.items() if name in old}
    found = {name: list(old[name]) for key, name in headings.items() if key in export.OTHER_FIELDS}
    for row in rows:
        before = {name: cells[row] for name, cells in old.items()}
        new = {name: cells[row] for name, cells in moved.items() if cells[row] != before[name]}
        for key, value in export.after_adjustment(before, new, context.event.ex_date).items():
            if key in headings:
                found[headings[key]][row] = value
    return found


def _changes(outcome: Outcome) -> Columns:
    table = outcome.table
    rules, blank = table.context.rules, [""] * table.size
    columns = table.inventory.columns
    changes = {
        target: table.columns[rules.output_name(target)]
        for target in rules.clauses_for
        if target in rules.columns
    }
    for name, carry in rules.carries.items():
        # A clause on the same column goes first, where it changes the value.
        old = columns.get(name, blank)
        values = zip(old, changes.get(name, old), carried_values(table, carry), strict=True)
        changes[name] = [now if now != was else carried or was for was, now, carried in values]
    for name, column in rules.columns.items():
        if Trait.LAPSES in column.traits and name in columns:
            changes[name] = _without_lapsed(outcome, name, changes.get(name, columns[name]))
    changes |= _export_fields(outcome, changes)
    stamp = table.context.event.stamp
    changes[APPLIED_EVENTS] = Memo[str, str](lambda old: f"{old}; {stamp}" if old else stamp).map(
        columns.get(APPLIED_EVENTS, blank)
    )
    return {name: cells for name, cells in changes.items() if name in columns or any(cells)}


def _read_again(table: ReadTable, names: list[str]) -> Iterator[tuple[Sequence[int], dict[str, list[str]]]]:
    """All rows of a table in pieces, with their numbers and under these names.

    A value on another share that cannot be read passes as it is; its own event will report it.
    """
    file = table.rows
    style = table.style if table.style.decimal else style_of_whole_file(file, table.style)
    readers = {name: CellReader(file.rules, name, style) for name in file.names}
    memos = {name: Memo(reader) for name, reader in readers.items()}
    for rows in file:
        if not all(map(trimmed, set(rows.columns[PRODUCT]))):
            rows = rows.where([any(map(trimmed, row)) for row in zip(*rows.columns.values(), strict=True)])
        raw, blank = file.completed(rows).columns, [""] * len(rows.numbers)
        read = {name: readers[name].at_once(cells) or memos[name].map(cells) for name, cells in raw.items()}
        yield rows.numbers, {name: read.get(name) or blank.copy() for name in names}


def _merged(
    files: InventoryFiles, changes: Columns, names: list[str]
) -> Iterator[tuple[dict[int, int], Columns]]:
    """Pieces of the next inventory, each with the positions that the share's series have in it."""
    selected, index = files.inventory.rows, 0
    for part, table in enumerate(files.tables):
        for numbers, columns in _read_again(table, names):
            start, offset = index, part * ROWS_PER_TABLE
            index = bisect_right(selected, offset + numbers[-1]) if numbers else index
            positions = [bisect_left(numbers, number - offset) for number in selected[start:index]]
            for name, cells in changes.items():
                for position, cell in zip(positions, cells[start:index], strict=True):
                    columns[name][position] = cell
            yield dict(zip(positions, range(start, index), strict=True)), columns


def next_inventory(files: InventoryFiles, outcome: Outcome) -> Iterator[Columns]:
    """Reads the tables again, piece by piece, so that the other shares' rows never fill the memory."""
    ended, changes = ended_rows(outcome), _changes(outcome)
    names = list(dict.fromkeys([*(name for table in files.tables for name in table.rows.names), *changes]))
    for series_at, columns in _merged(files, changes, names):
        if not ended.isdisjoint(series_at.values()):
            stays = [series_at.get(position) not in ended for position in range(len(columns[PRODUCT]))]
            columns = {name: list(compress(cells, stays)) for name, cells in columns.items()}
        yield columns
