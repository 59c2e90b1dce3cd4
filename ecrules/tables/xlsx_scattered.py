"""Keeps the memory that a sheet takes in proportion to its filled cells.

The library that reads the values lays out the whole rectangle around them, so one stray cell at Z1048576
costs a gigabyte. A sheet whose rectangle is mostly empty is therefore packed: the library gets a copy in
which the filled cells follow each other without gaps, and their true positions are kept beside it.
"""

import io
import re
from array import array
from typing import NamedTuple

from ecrules import limits
from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.tables.xlsx_cells import (
    REFERENCE,
    SHEET_COLUMNS,
    Position,
    cell_name,
    cells_with_content,
    column_number,
)

_SMALL_RECTANGLE = 2_000  # cells
_LARGEST_RECTANGLE = 30_000_000
_ROOM_PER_CELL = 12  # cells of the rectangle for each filled one
_PACKED_WIDTH = 64

_PREFIXED_CELL = re.compile(rb":c[\s>]")
_VALUE_END = re.compile(rb"</(?:\w+:)?(?:v|is)>")
_ROOT = re.compile(rb"<((?:\w+:)?)worksheet[^>]*>")


class PackedSheet(NamedTuple):
    xml: bytes
    rows: "array[int]"
    columns: "array[int]"

    def position(self, row: int, column: int) -> Position:
        """Where a cell of the copy stands in the sheet."""
        number = row * _PACKED_WIDTH + column
        return self.rows[number], self.columns[number]


def _up_to(last: bytes, lowest: bytes, highest: bytes) -> bytes:
    """A pattern for the column letters or row numbers up to `last`, which is rounded up as 299 or BZ is."""
    any_sign, further = b"[%b-%b]" % (lowest, highest), len(last) - 1
    as_long = b"[%b-%b]%b{%d}" % (lowest, last[:1], any_sign, further)
    return b"(?:%b|%b{1,%d})" % (as_long, any_sign, further) if further else as_long


def _fits_by_references(xml: bytes, room: int) -> bool | None:
    """Searches for a cell outside a rectangle that grows, which is much quicker than visiting each cell.

    None if a cell has no usual reference.
    """
    start_tag = rb"<(?:\w+:)?c" if _PREFIXED_CELL.search(xml) else b"<c"
    last_column, last_row, searched = b"A", b"9", 0
    while (column_number(last_column) + 1) * int(last_row) <= room:
        inside = _up_to(last_column, b"A", b"Z") + _up_to(last_row, b"0", b"9")
        outside = rb"""%b(?=[\s>])(?![^>]*?\sr=["']%b["'])[^>]*(?<!/)>""" % (start_tag, inside)
        tag = re.compile(outside).search(xml, searched)
        if tag is None:
            return True
        reference = REFERENCE.search(tag[0])
        if reference is None or not reference[1].isupper():
            return None
        letters, digits = reference.groups()
        column = max(last_column, letters[:1].ljust(len(letters), b"Z"), key=column_number)
        row = max(last_row, digits[:1].ljust(len(digits), b"9"), key=int)
        if (column, row) == (last_column, last_row):
            return None
        last_column, last_row, searched = column, row, tag.end()
    return False


def _fits_by_counting(xml: bytes, room: int) -> bool:
    height = width = 0
    for (row, column), _, _ in cells_with_content(xml):
        height, width = max(height, row + 1), max(width, column + 1)
        if height * width > room:
            return False
    return True


def is_scattered(xml: bytes) -> bool:
    """Whether the rectangle from A1 to the farthest filled cell may be mostly empty."""
    filled = xml.count(b"</v>") + xml.count(b"</is>") or sum(1 for _ in _VALUE_END.finditer(xml))
    room = min(_SMALL_RECTANGLE + _ROOM_PER_CELL * filled, _LARGEST_RECTANGLE)
    fits = _fits_by_references(xml, room)
    if fits is None:
        fits = _fits_by_counting(xml, room)
    return not fits


def _check_position(name: str, row: int, column: int) -> None:
    if not (0 <= row < limits.INVENTORY_ROWS and 0 <= column < SHEET_COLUMNS):
        message = say("the cell {cell} lies outside any worksheet", cell=cell_name(row, column))
        fail(
            Code.UNREADABLE_TABLE, message, Place(name), say("open it and save it again as .xlsx, or as CSV")
        )


def pack(xml: bytes, name: str) -> PackedSheet:
    root = _ROOT.search(xml)
    if root is None:
        raise ValueError("no worksheet")
    prefix, copy = root[1], io.BytesIO()
    rows, columns = array("i"), array("i")
    copy.write(xml[: root.end()] + b"<%bsheetData><%brow>" % (prefix, prefix))
    for (row, column), start, end in cells_with_content(xml):
        _check_position(name, row, column)
        if rows and len(rows) % _PACKED_WIDTH == 0:
            copy.write(b"</%brow><%brow>" % (prefix, prefix))
        tag_end = xml.index(b">", start)
        copy.write(REFERENCE.sub(b"", xml[start:tag_end]) + xml[tag_end:end])
        rows.append(row)
        columns.append(column)
    copy.write(b"</%brow></%bsheetData></%bworksheet>" % (prefix, prefix, prefix))
    return PackedSheet(copy.getvalue(), rows, columns)
