"""A table as rows of text, whatever its format, and its header."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from ecrules import limits
from ecrules.diagnostics import Code, Diagnostic, Place, fail
from ecrules.diagnostics.messages import say

Rows = Iterator[list[str]]
Score = Callable[[list[str]], int]  # how many of a row's cells are known column names

TITLE_ROWS = 50
TELLING_SCORE = 3  # so many known headings are no accident
_TELLING_SHAPES = 3
_WORKSHEET_COLUMNS = 16_384
_CHUNK = 128  # rows; so few stay in the processor's cache, which halves the time to read


class InputSheet(NamedTuple):
    """A table that can be read again and again."""

    name: str
    rows: Callable[[], Rows]
    delimiter: str = ""
    first_row: int = 1
    day_offset: int = 0  # what turns its day numbers into those that count from 1900
    query: str = ""  # the name of the API query that it answers
    day: str = ""  # on which the API gave it
    has_next_page: bool | None = None  # None unless it is a page
    has_previous_page: bool = False
    # A quicker way to the rows after so many, for a table of such a width.
    pieces: "Callable[[int, int], Iterator[Piece]] | None" = None


class ColumnBlock(NamedTuple):
    """Rows of equal width, by column."""

    columns: list[list[str]]


Piece = ColumnBlock | list[list[str]]  # or else rows of any width


class FileTables(NamedTuple):
    """What one file holds."""

    sheets: list[InputSheet]
    warnings: tuple[Diagnostic, ...] = ()
    is_workbook: bool = False


class Chunk(NamedTuple):
    first_row: int
    rows: list[list[str]]


def check_width(name: str, row: list[str]) -> None:
    """Empty columns at the end do not count, up to the width of a whole worksheet."""
    if len(row) > _WORKSHEET_COLUMNS or any(map(str.strip, row[limits.INVENTORY_COLUMNS :])):
        message = say("the table has more columns than the limit of {limit}", limit=limits.INVENTORY_COLUMNS)
        fail(Code.FILE_LIMIT, message, Place(name), say("remove the columns that are not needed"))


def header_position(rows: Rows, score: Score) -> tuple[int, int]:
    """The best score among the first rows, and the first row that has it."""
    scores = [score(row) for row in islice(rows, TITLE_ROWS)] or [0]
    return max(scores), scores.index(max(scores))


def _shapes(row: list[str]) -> list[str]:
    """The filled cells, with each run of capitals as A and of digits as 9."""
    cells = filter(None, (cell[:100].strip() for cell in row[: limits.INVENTORY_COLUMNS]))
    return [re.sub("[0-9]+", "9", re.sub("[A-Z]+", "A", cell)) for cell in cells]


def first_like_data(rows: Iterable[list[str]], header: list[str], data: Iterable[list[str]]) -> int | None:
    """The position of the first row that looks like the data below this header, unlike a title or a note."""
    known, width = {shape for row in data for shape in _shapes(row)}, len(_shapes(header))
    for position, row in enumerate(rows):
        alike = [shape for shape in _shapes(row) if shape in known]
        if 2 * len(alike) > width and len(set(alike)) >= _TELLING_SHAPES:
            return position
    return None


def _check_titles(sheet: InputSheet, top: list[list[str]], position: int) -> None:
    """A sort that took the header along leaves data above it, which must not pass for titles."""
    stray = first_like_data(top[:position], top[position], top[position + 1 :]) if position else None
    if stray is not None:
        message = say(
            "this row looks like data, but stands above the header in row {row}",
            row=sheet.first_row + position,
        )
        hint = say("move the header above all data, or remove the row if it is a title")
        fail(Code.UNREADABLE_TABLE, message, Place.in_table(sheet.name, sheet.first_row + stray), hint)


def _column(piece: Piece, position: int) -> list[str]:
    if isinstance(piece, ColumnBlock):
        return piece.columns[position]
    return [row[position] if len(row) > position else "" for row in piece]


def _row(piece: Piece, position: int) -> list[str]:
    if isinstance(piece, ColumnBlock):
        return [cells[position] for cells in piece.columns]
    return piece[position]


def _is_another_header(row: list[str], titles: list[str]) -> bool:
    cells = [cell.strip() for cell in row]
    shared = set(titles).intersection(cells) - {""}
    differs = any(cell != title for cell, title in zip(cells, titles, strict=False))
    return len(shared) >= TELLING_SCORE and differs


def _check_header(name: str, titles: list[str], piece: Piece, first_row: int) -> None:
    """Joined exports repeat the header. If it changes, the rows below would land in the wrong columns."""
    known = set(titles) - {""}
    first_titled = next((position for position, title in enumerate(titles) if title), 0)
    leading = _column(piece, first_titled)
    if known.isdisjoint(map(str.strip, set(leading))):
        return
    for position, cell in enumerate(leading):
        if cell.strip() in known and _is_another_header(_row(piece, position), titles):
            message = say("a second header starts here, with other columns than the first")
            hint = say("give each table as a file or a sheet of its own")
            fail(Code.UNREADABLE_TABLE, message, Place.in_table(name, first_row + position), hint)


def split_header(sheet: InputSheet, score: Score) -> tuple[int, list[str], Iterator[Chunk]]:
    """The header's row number, its cells, and the rows below it."""
    rows = sheet.rows()
    top = list(islice(rows, TITLE_ROWS))
    if not any(cell.strip() for row in top for cell in row):
        fail(
            Code.UNREADABLE_TABLE,
            say("the file holds no table"),
            Place(sheet.name),
            say("give a file with a header row and data"),
        )
    best, position = header_position(iter(top), score)
    if not best:
        position = next(n for n, row in enumerate(top) if any(cell.strip() for cell in row))
    check_width(sheet.name, top[position])
    # The header may be the last of the rows that were searched.
    top += islice(rows, position)
    _check_titles(sheet, top, position)
    number = sheet.first_row + position
    return number, top[position], _chunks(sheet, chain(top[position + 1 :], rows), number + 1)


def in_pieces(rows: Rows) -> Iterator[list[list[str]]]:
    while piece := list(islice(rows, _CHUNK)):
        yield piece


def pieces_below(sheet: InputSheet, header_row: int, width: int) -> Iterator[tuple[int, Piece]]:
    """The rows below the header, each piece with the number of its first."""
    number, skipped = header_row + 1, header_row - sheet.first_row + 1
    pieces = sheet.pieces(skipped, width) if sheet.pieces else in_pieces(islice(sheet.rows(), skipped, None))
    titles = [cell.strip() for cell in next(islice(sheet.rows(), skipped - 1, None))[:width]]
    for piece in pieces:
        size = len(piece.columns[0] if isinstance(piece, ColumnBlock) else piece)
        _check_length(sheet, number + size - header_row - 1)
        _check_header(sheet.name, titles, piece, number)
        yield number, piece
        number += size


def _check_length(sheet: InputSheet, rows: int) -> None:
    if rows > limits.INVENTORY_ROWS:
        message = say("the table has more rows than the limit of {limit:,}", limit=limits.INVENTORY_ROWS)
        fail(Code.FILE_LIMIT, message, Place(sheet.name), say("export fewer products"))


def _chunks(sheet: InputSheet, rows: Rows, first_row: int) -> Iterator[Chunk]:
    number = first_row
    for chunk in in_pieces(rows):
        _check_length(sheet, number + len(chunk) - first_row)
        yield Chunk(number, chunk)
        number += len(chunk)
