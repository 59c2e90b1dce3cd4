"""Reads XLSX. openpyxl is used because it tells an error cell from a blank and streams the rows."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import datetime, time
from decimal import Decimal
from typing import Any

import openpyxl

from ecrules.diagnostics import Code, EcrulesError, Place, fail, listed, suggest
from ecrules.files.source import Source
from ecrules.files.zips import check_packing
from ecrules.tables.sheet import Rows, Score, Sheet, check_width, header_position
from ecrules.values.numbers import StoredNumber

_NOT_CALCULATED = "#NOT CALCULATED!"


@contextmanager
def _opened(source: Source, values: bool = True) -> Iterator[Any]:
    try:
        with source.open() as file, ExitStack() as stack:
            with warnings.catch_warnings(action="ignore"):
                book = openpyxl.load_workbook(file, read_only=True, data_only=values, keep_links=False)
            yield stack.enter_context(closing(book))
    except EcrulesError:
        raise
    except Exception:  # A damaged workbook fails in the zip, the XML or the library, each in its own way.
        fail(
            Code.UNREADABLE_TABLE,
            "cannot read this workbook",
            Place(source.name),
            "open it and save it again as .xlsx, or as CSV",
        )


def _text(cell: Any, written: Any) -> str:
    value = cell.value
    if value is None:
        # A formula that yields "" is stored as a string; one with no stored result at all is not a blank.
        return _NOT_CALCULATED if written.data_type == "f" and cell.data_type == "n" else ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        # Spreadsheets keep 15 significant digits; what follows is noise of their binary storage.
        digits = f"{value:.15g}" if isinstance(value, float) else str(value)
        return StoredNumber(format(Decimal(digits), "f") if "e-0" in digits else digits)
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ")
    return str(value)


def _rows(source: Source, title: str) -> Rows:
    with _opened(source) as values, _opened(source, values=False) as formulas:
        sheets = values[title], formulas[title]
        for sheet in sheets:
            sheet.reset_dimensions()  # The recorded size may be wrong, and would cut off rows.
        for cells, written in zip(*(sheet.iter_rows() for sheet in sheets), strict=True):
            row = list(map(_text, cells, written))
            while row and not row[-1]:
                row.pop()
            check_width(source.name, row)
            yield row


def open_workbook(source: Source, score: Score, title: str | None) -> Sheet:
    check_packing(source)
    with _opened(source) as book:
        titles = [sheet.title for sheet in book.worksheets]
    if title is None:
        scores = {each: header_position(_rows(source, each), score)[0] for each in titles}
        best = max(scores.values(), default=0)
        # A sheet with half the known columns of the best one may be the one that is meant.
        fitting = [each for each in titles if best and 2 * scores[each] > best] or titles[:1]
        if len(fitting) != 1:
            message = f"the sheets {listed(repr(each) for each in fitting)} each look like the table"
            fail(
                Code.UNREADABLE_TABLE,
                message if fitting else "the workbook has no sheet",
                Place(source.name),
                "choose one with --sheet",
            )
        title = fitting[0]
    chosen = next((each for each in titles if each.strip().casefold() == title.strip().casefold()), None)
    if chosen is None:
        fail(
            Code.UNREADABLE_TABLE,
            f"the workbook has no sheet '{title}'",
            Place(source.name),
            suggest(title, titles),
        )
    return Sheet(f"{source.name}, sheet '{chosen}'", lambda: _rows(source, chosen))
