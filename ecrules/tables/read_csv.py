"""Reads CSV and TSV in any of the encodings and dialects that spreadsheets write."""

import codecs
import csv
import io
import re
from itertools import islice

from ecrules import limits
from ecrules.diagnostics import Code, Place, fail
from ecrules.files.source import Source
from ecrules.files.text import UNMARKED_ENCODINGS, is_sound, marked_encoding, refuse_as_not_text
from ecrules.tables.sheet import TITLE_ROWS, Rows, Score, Sheet

_DELIMITERS = ",;\t|"
_BLOCK = 1 << 18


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
                    message = (
                        f"a line is too long; the limit is {limits.FIELD_CHARACTERS:,} characters a field"
                    )
                    fail(Code.FILE_LIMIT, message, Place(source.name), "check that this is the right file")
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


def open_delimited(source: Source, score: Score) -> Sheet:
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
            if declared:
                next(file)
            reader = csv.reader(file, delimiter=delimiter, strict=True)
            try:
                yield from reader
            except csv.Error as error:
                place = Place(source.name, detail=f"line {reader.line_num + bool(declared)}")
                if "limit" in str(error):
                    message = f"a field is longer than the limit of {limits.FIELD_CHARACTERS:,} characters"
                    fail(Code.FILE_LIMIT, message, place, 'look for a " that is never closed')
                fail(
                    Code.UNREADABLE_TABLE,
                    "a quoted field is not closed properly",
                    place,
                    'look for a stray " at or above this line',
                )

    return Sheet(source.name, rows, delimiter)


def unguarded(cell: str) -> str:
    """Takes off the apostrophe with which our CSV files keep text from passing as a formula."""
    return cell[1:] if cell[:1] == "'" and cell.lstrip("'")[:1] in tuple("=+-@\t\r") else cell
