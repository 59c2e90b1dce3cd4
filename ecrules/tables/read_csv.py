"""Reads CSV and TSV in any of the encodings and dialects that spreadsheets write."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ecrules import limits
from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.files.source import Source
from ecrules.files.text import UNMARKED_ENCODINGS, is_sound, marked_encoding, refuse_as_not_text
from ecrules.tables.sheet import TITLE_ROWS, ColumnBlock, InputSheet, Piece, Rows, Score, in_pieces

_DELIMITERS = ",;\t|"
_BLOCK = 1 << 18
_PIECE = 1 << 15  # characters; so few stay in the processor's cache


def _decodes(source: Source, encoding: str) -> bool:
    """Reads the whole file in blocks, so that a late umlaut or an endless line is known beforehand."""
    decoder = codecs.getincrementaldecoder(encoding)()
    with source.open() as file:
        try:
            while block := file.read(_BLOCK):
                text = decoder.decode(block)
                if not is_sound(text, encoding):
                    return False
                if len(block) == _BLOCK and "\n" not in text and "\r" not in text:
                    message = say(
                        "a line is too long; the limit is {limit:,} characters a field",
                        limit=limits.FIELD_CHARACTERS,
                    )
                    fail(
                        Code.FILE_LIMIT, message, Place(source.name), say("check that this is the right file")
                    )
            decoder.decode(b"", final=True)
        except UnicodeError:
            return False
    return True


def _encoding(source: Source) -> str:
    with source.open() as file:
        marked = marked_encoding(file.read(200))
    for encoding in [marked] if marked else UNMARKED_ENCODINGS:
        if _decodes(source, encoding):
            return encoding
    refuse_as_not_text(source.name)


def _parsed(source: Source, lines: Iterable[str], delimiter: str, lines_before: int) -> Rows:
    reader = csv.reader(lines, delimiter=delimiter, strict=True)
    try:
        yield from reader
    except csv.Error as error:
        place = Place(source.name, detail=f"line {reader.line_num + lines_before}")
        if "limit" in str(error):
            message = say(
                "a field is longer than the limit of {limit:,} characters", limit=limits.FIELD_CHARACTERS
            )
            fail(Code.FILE_LIMIT, message, place, say('look for a " that is never closed'))
        hint = say('look for a stray " at or above this line')
        fail(Code.UNREADABLE_TABLE, say("a quoted field is not closed properly"), place, hint)


def _split(text: str, delimiter: str, width: int) -> ColumnBlock | None:
    """Lines without quotes, if each has this many fields. One split is much quicker than a parser."""
    text = text.replace("\r\n", "\n") if "\r" in text else text
    if "\r" in text or not text.endswith("\n") or len(text) > 2 * _PIECE:
        return None
    # Each line end becomes a cell of its own, which shows whether the lines are equally long.
    cells, count = text.replace("\n", f"{delimiter}\n{delimiter}").split(delimiter)[:-1], text.count("\n")
    if len(cells) != count * (width + 1) or cells[width :: width + 1].count("\n") != count:
        return None
    return ColumnBlock([cells[column :: width + 1] for column in range(width)])


def open_delimited(source: Source, score: Score) -> InputSheet:
    encoding = _encoding(source)

    def lines() -> io.TextIOWrapper:
        return io.TextIOWrapper(source.open(), encoding, newline="")

    with lines() as file:
        top = [line[: limits.FIELD_CHARACTERS] for line in islice(file, TITLE_ROWS)]
    declared = re.fullmatch(r'"?sep=(.)"?[,;\t]*', top[0].rstrip("\r\n"), re.I) if top else None

    def fit(delimiter: str) -> tuple[int, int]:
        cells = [line.split(delimiter) for line in top] or [[]]
        return max(map(score, cells)), len(cells[0])

    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else max(_DELIMITERS, key=fit)

    def rows() -> Rows:
        with lines() as file:
            yield from _parsed(source, islice(file, bool(declared), None), delimiter, bool(declared))

    def pieces(skipped: int, width: int) -> Iterator[Piece]:
        with lines() as file:
            above = list(islice(file, bool(declared) + skipped))
            if any(line.count('"') % 2 for line in above):  # so lines and rows are not the same
                yield from in_pieces(islice(rows(), skipped, None))
                return
            line = len(above)
            while text := file.read(_PIECE) + file.readline():
                if '"' in text:
                    yield from in_pieces(
                        _parsed(source, chain(io.StringIO(text, newline=""), file), delimiter, line)
                    )
                    return
                piece = _split(text, delimiter, width) or list(
                    _parsed(source, io.StringIO(text, newline=""), delimiter, line)
                )
                line += len(piece.columns[0] if isinstance(piece, ColumnBlock) else piece)
                yield piece

    return InputSheet(source.name, rows, delimiter, pieces=pieces)


def unguarded(cell: str) -> str:
    """Takes off the apostrophe with which our CSV files keep text from passing as a formula."""
    return cell[1:] if cell[:1] == "'" and cell.lstrip("'")[:1] in tuple("=+-@\t\r") else cell
