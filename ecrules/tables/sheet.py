"""A table as rows of text, whatever its format, and its header."""

from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from ecrules import limits
from ecrules.diagnostics import Code, Diagnostic, Place, fail

Rows = Iterator[list[str]]
Score = Callable[[list[str]], int]  # how many of a row's cells are known column names

TITLE_ROWS = 50
_WORKSHEET_COLUMNS = 16_384
_CHUNK = 128  # rows; so few stay in the processor's cache, which halves the time to read


class Sheet(NamedTuple):
    """A table that can be read again and again."""

    name: str
    rows: Callable[[], Rows]
    delimiter: str = ""
    first_row: int = 1
    day_offset: int = 0  # what turns its day numbers into those that count from 1900
    query: str = ""  # the name of the API query that it answers
    day: str = ""  # on which the API gave it
    has_next_page: bool | None = None  # None unless it is a page
    # A quicker way to the rows after so many, for a table of such a width.
    pieces: "Callable[[int, int], Iterator[Piece]] | None" = None


class Block(NamedTuple):
    """Rows of equal width, by column."""

    columns: list[list[str]]


Piece = Block | list[list[str]]  # or else rows of any width


class Tables(NamedTuple):
    """What one file holds."""

    sheets: list[Sheet]
    warnings: tuple[Diagnostic, ...] = ()
    is_workbook: bool = False


class Chunk(NamedTuple):
    first_row: int
    rows: list[list[str]]


def check_width(name: str, row: list[str]) -> None:
    """Empty columns at the end do not count, up to the width of a whole worksheet."""
    if len(row) > _WORKSHEET_COLUMNS or any(map(str.strip, row[limits.INVENTORY_COLUMNS :])):
        message = f"the table has more columns than the limit of {limits.INVENTORY_COLUMNS}"
        fail(Code.FILE_LIMIT, message, Place(name), "remove the columns that are not needed")


def header_position(rows: Rows, score: Score) -> tuple[int, int]:
    """The best score among the first rows, and the first row that has it."""
    scores = [score(row) for row in islice(rows, TITLE_ROWS)] or [0]
    return max(scores), scores.index(max(scores))


def split_header(sheet: Sheet, score: Score) -> tuple[int, list[str], Iterator[Chunk]]:
    """The header's row number, its cells, and the rows below it."""
    rows = sheet.rows()
    top = list(islice(rows, TITLE_ROWS))
    if not any(cell.strip() for row in top for cell in row):
        fail(
            Code.UNREADABLE_TABLE,
            "the file holds no table",
            Place(sheet.name),
            "give a file with a header row and data",
        )
    best, position = header_position(iter(top), score)
    if not best:
        position = next(n for n, row in enumerate(top) if any(cell.strip() for cell in row))
    check_width(sheet.name, top[position])
    number = sheet.first_row + position
    return number, top[position], _chunks(sheet, chain(top[position + 1 :], rows), number + 1)


def in_pieces(rows: Rows) -> Iterator[list[list[str]]]:
    while piece := list(islice(rows, _CHUNK)):
        yield piece


def pieces_below(sheet: Sheet, header_row: int, width: int) -> Iterator[tuple[int, Piece]]:
    """The rows below the header, each piece with the number of its first."""
    number, skipped = header_row + 1, header_row - sheet.first_row + 1
    pieces = sheet.pieces(skipped, width) if sheet.pieces else in_pieces(islice(sheet.rows(), skipped, None))
    for piece in pieces:
        size = len(piece.columns[0] if isinstance(piece, Block) else piece)
        _check_length(sheet, number + size - header_row - 1)
        yield number, piece
        number += size


def _check_length(sheet: Sheet, rows: int) -> None:
    if rows > limits.INVENTORY_ROWS:
        message = f"the table has more rows than the limit of {limits.INVENTORY_ROWS:,}"
        fail(Code.FILE_LIMIT, message, Place(sheet.name), "export fewer products")


def _chunks(sheet: Sheet, rows: Rows, first_row: int) -> Iterator[Chunk]:
    number = first_row
    for chunk in in_pieces(rows):
        _check_length(sheet, number + len(chunk) - first_row)
        yield Chunk(number, chunk)
        number += len(chunk)
