"""The whole inventory after an event, as input for the next one."""

from collections.abc import Callable, Iterator
from itertools import compress

from ecrules.engine.actions import ended_rows
from ecrules.engine.carrying import carried_values
from ecrules.engine.outcome import Outcome
from ecrules.engine.table import Memo, Table
from ecrules.inventory.named_rows import APPLIED_EVENTS
from ecrules.inventory.notation import style_of_whole_file
from ecrules.inventory.read_series import InventoryFile, cell_reader
from ecrules.tables.columns import Columns
from ecrules.values.codes import trimmed
from ecrules.values.numbers import BadValueError


def _changes(table: Table) -> dict[str, list[str]]:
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
    stamp = table.context.event.stamp
    changes[APPLIED_EVENTS] = Memo[str, str](lambda old: f"{old}; {stamp}" if old else stamp).map(
        columns.get(APPLIED_EVENTS, blank)
    )
    return {name: cells for name, cells in changes.items() if name in columns or any(cells)}


def _lenient(read: Callable[[str], str]) -> Callable[[str], str]:
    """A value on another share that cannot be read passes as it is; its own event will report it."""

    def function(text: str) -> str:
        try:
            return read(text)
        except BadValueError:
            return str(text)

    return function


def next_inventory(file: InventoryFile, outcome: Outcome) -> Iterator[Columns]:
    """Reads the file again, piece by piece, so that the other shares' rows never fill the memory."""
    table, ended = outcome.table, ended_rows(outcome)
    rules, changes = table.context.rules, _changes(table)
    style = file.style if file.style.decimal else style_of_whole_file(file.rows, file.style)
    readers = {name: Memo(_lenient(cell_reader(rules, name, style))) for name in file.rows.names}
    selected, index = table.inventory.rows, 0
    for rows in file.rows:
        kept = [(number, row) for number, row in zip(*rows, strict=True) if any(map(trimmed, row))]
        if not kept:
            continue
        transposed = zip(*(row for _, row in kept), strict=True)
        columns = {
            name: reader.map(cells) for (name, reader), cells in zip(readers.items(), transposed, strict=True)
        }
        columns |= {name: [""] * len(kept) for name in changes if name not in columns}
        stays = [True] * len(kept)
        for position, (number, _) in enumerate(kept):
            if index < len(selected) and selected[index] == number:
                for name, cells in changes.items():
                    columns[name][position] = cells[index]
                stays[position] = index not in ended
                index += 1
        yield (
            columns if all(stays) else {name: list(compress(cells, stays)) for name, cells in columns.items()}
        )
