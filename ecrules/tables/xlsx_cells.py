"""Where the cells of a sheet stand, from its XML."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

Position = tuple[int, int]  # row and column, from 0

SHEET_COLUMNS = 16_384

_ROW_OR_CELL = re.compile(rb"<(?:\w+:)?(row|c)(?=[\s>/])([^>]*)>")
_CELL_END = re.compile(rb"</(?:\w+:)?c\s*>")
REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)([0-9]+)["']""")


class Cell(NamedTuple):
    position: Position
    start: int  # of its element in the XML
    end: int


@lru_cache(maxsize=1024)
def column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + letter - ord("A") + 1
    return number - 1


def cell_name(row: int, column: int) -> str:
    letters, rest = "", column + 1
    while rest:
        rest, last = divmod(rest - 1, 26)
        letters = chr(ord("A") + last) + letters
    return f"{letters}{row + 1}"


def cells_with_content(xml: bytes) -> Iterator[Cell]:
    """A writer may leave out the references of rows and cells that follow each other, so all are counted."""
    row = column = -1
    for tag in _ROW_OR_CELL.finditer(xml):
        name, attributes = tag.groups()
        reference = REFERENCE.search(attributes)
        if name == b"row":
            row = int(reference[2]) - 1 if reference else row + 1
            column = -1
            continue
        column = column_number(reference[1]) if reference else column + 1
        if attributes.endswith(b"/"):  # a style alone
            continue
        end = _CELL_END.search(xml, tag.end())
        if end is None:
            raise ValueError("a cell is not closed")
        if end.start() > tag.end():
            own_row = int(reference[2]) - 1 if reference else row
            yield Cell((own_row, column), tag.start(), end.end())
