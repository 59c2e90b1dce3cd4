"""Decides from a file's own values how it writes numbers and dates."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice

from ecrules.diagnostics.messages import Control, on_the_page, say
from ecrules.inventory.named_rows import APPLIED_EVENTS, InventoryRows
from ecrules.language.types.inference import UNITS
from ecrules.values.codes import trimmed
from ecrules.values.dates import day_comes_first
from ecrules.values.fields import Style
from ecrules.values.numbers import COMMA, POINT, possible_marks

Cells = Mapping[str, Iterable[str]]

_ENOUGH = 200  # distinct values of a column; a stray one beyond them is refused when it is read
_SETTLE = on_the_page(Control.DECIMAL, say('pass --decimal "," or --decimal "."'))


def _fitting_marks(text: str, delimiter: str) -> list[str]:
    if POINT not in text and COMMA not in text:
        return []
    marks = possible_marks(text)
    # A comma-separated file does not group thousands by points; only 1.000 stays doubtful.
    if len(marks) == 2 and delimiter == COMMA and re.fullmatch(r"[^,]*\.(?!000)\d+", text):
        return [POINT]
    return marks


def _marks(file: InventoryRows, cells: Cells) -> list[str]:
    """One vote for each distinct value that only one decimal mark can explain."""
    votes = []
    for name, column in file.rules.columns.items():
        if column.type.name not in UNITS or name not in cells:
            continue
        for text in islice(cells[name], _ENOUGH):
            number = (
                text.removesuffix("%") if text.endswith("%") else text
            )  # A stored number keeps its class.
            marks = _fitting_marks(trimmed(number), file.sheet.delimiter)
            if len(marks) == 1:
                votes += marks
    return votes


def _orders(file: InventoryRows, cells: Cells) -> set[bool | None]:
    dates = (
        name for name, column in file.rules.columns.items() if column.type.name == "date" and name in cells
    )
    return {day_comes_first(trimmed(text)) for name in dates for text in cells[name]} - {None}


def style_of(file: InventoryRows, cells: Cells, decimal: str | None) -> Style:
    votes, orders = _marks(file, cells), _orders(file, cells)
    if not votes and APPLIED_EVENTS in file.names and file.sheet.delimiter == COMMA:
        votes = [POINT]  # We wrote this file.
    decimal = decimal or (max((POINT, COMMA), key=votes.count) if votes else None)
    return Style(decimal, orders.pop() if len(orders) == 1 else None, in_table=True, settle=_SETTLE)


def _chunks(file: InventoryRows) -> Iterator[Cells]:
    for rows in file:
        yield {name: dict.fromkeys(cells) for name, cells in rows.columns.items()}


def style_of_whole_file(file: InventoryRows, known: Style) -> Style:
    """Looks through the other shares' rows for what the event's own rows leave open."""
    marks: set[str] = set()
    orders: set[bool | None] = set()
    for cells in _chunks(file):
        marks.update(_marks(file, cells) if known.decimal is None else ())
        orders |= _orders(file, cells)
    return known._replace(
        decimal=known.decimal or (marks.pop() if len(marks) == 1 else None),
        day_first=orders.pop() if known.day_first is None and len(orders) == 1 else known.day_first,
    )
