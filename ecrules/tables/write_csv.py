"""Writes tables as CSV, piece by piece."""

import codecs
import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from ecrules.tables.columns import NUMBER, Columns

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_PLAIN = bytes(range(256)).translate(None, b"\"'\r\n\t;=+@")
_LEADING_MINUS = re.compile(rb"-(?<![^,;\n]-)(?![0-9]++(?:\.[0-9]++)?+[,;\n])")  # but for that of a number


def _field(cell: str, delimiter: str) -> str:
    # The apostrophe keeps a spreadsheet from running text as a formula; our reader takes it off again.
    if _FORMULA.match(cell) and not NUMBER.fullmatch(cell.replace(",", ".")):
        cell = f"'{cell}"
    # Any of the separators is quoted, as a spreadsheet may split the line by another one than ours.
    if re.search(r'["\r\n;\t]', cell) or delimiter in cell:
        cell = '"' + cell.replace('"', '""') + '"'
    return cell


def _joined(columns: Iterable[Iterable[str]], delimiter: str) -> bytes:
    return ("\n".join(map(delimiter.join, zip(*columns, strict=True))) + "\n").encode()


def _lines(columns: list[Sequence[str]], delimiter: str) -> bytes:
    """Joining is much faster than csv.writer, and the joined text shows whether a cell needs care."""
    text = _joined(columns, delimiter)
    skeleton = (delimiter * (len(columns) - 1) + "\n").encode() * len(columns[0])
    has_only_separators = text.translate(None, _PLAIN.replace(delimiter.encode(), b"")) == skeleton
    if has_only_separators and not _LEADING_MINUS.search(text):
        return text
    written = ({cell: _field(cell, delimiter) for cell in set(cells)} for cells in columns)
    return _joined(
        (map(each.get, cells, cells) for each, cells in zip(written, columns, strict=True)), delimiter
    )


def csv_bytes(tables: Iterable[Columns], german_numbers: Collection[str] | None = None) -> Iterator[bytes]:
    """Plain UTF-8 CSV; with `german_numbers` (the columns of numbers), the form that German Excel opens."""
    delimiter, mark = (",", b"") if german_numbers is None else (";", codecs.BOM_UTF8)
    for position, table in enumerate(tables):
        if not position:
            yield mark + _lines([[name] for name in table], delimiter)
        columns = [
            [cell.replace(".", ",") for cell in cells] if name in (german_numbers or ()) else cells
            for name, cells in table.items()
        ]
        if columns[0]:
            yield _lines(columns, delimiter)
