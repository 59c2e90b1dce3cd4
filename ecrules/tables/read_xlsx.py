"""Reads the sheets of a workbook that hold a table. Each is parsed once, and kept as columns of text."""

import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime, time
from decimal import Decimal
from itertools import dropwhile, islice
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ecrules import limits
from ecrules.diagnostics import Code, Diagnostic, EcrulesError, Place, fail, listed, suggest
from ecrules.files.source import Source
from ecrules.files.zips import check_packing
from ecrules.tables.sheet import (
    TELLING_SCORE,
    TITLE_ROWS,
    Block,
    Piece,
    Rows,
    Score,
    Sheet,
    Tables,
    check_width,
    first_like_data,
    header_position,
    in_pieces,
)
from ecrules.tables.xlsx_details import Details, Package
from ecrules.values.numbers import StoredNumber

_BATCH = 2_000  # rows
_SAMPLE = 200  # rows in which a sheet without a header is searched for series
_FIRST_OF_MONTH = re.compile(r"^([0-9]{4}-[0-9]{2})-01$")


@contextmanager
def _reporting_damage(source: Source) -> Iterator[None]:
    try:
        yield
    except (EcrulesError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # The zip, the XML and the library each fail in their own way, the last by a panic.
        hint = "open it and save it again as .xlsx, or as CSV"
        fail(Code.UNREADABLE_TABLE, "cannot read this workbook", Place(source.name), hint)


def _text(value: Any) -> str:
    if isinstance(value, float):
        # Spreadsheets keep 15 significant digits; what follows is noise of their binary storage.
        digits = f"{value:.15g}"
        if digits.isdigit():
            return digits
        return StoredNumber(
            format(Decimal(digits), "f") if "e" in digits and 1e-10 < abs(value) < 1e20 else digits
        )
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime) and value.time() != time():
        return value.isoformat(" ")
    return value.isoformat()[:10] if isinstance(value, date) else str(value)


class _Texts(dict[Any, str]):
    """So that equal cells share one string."""

    def __missing__(self, value: Any) -> str:
        text = self[value] = _text(value)
        return text


def _as_texts(values: Sequence[Any], texts: _Texts, has_flags: bool) -> Iterator[str]:
    # As keys, True and 1 are the same.
    if has_flags and bool in set(map(type, values)):
        return (_text(value) if isinstance(value, bool) else texts[value] for value in values)
    return map(texts.__getitem__, values)


def _columns(sheet: CalamineSheet, details: Details) -> list[list[str]]:
    """The filled columns and those between them, from the sheet's first row."""
    columns: list[list[str]] = []
    if sheet.start and sheet.end:
        height, width = sheet.end[0] + 1, sheet.end[1] + 1
        filled: list[list[str]] = [[] for _ in range(sheet.width)]
        rows, texts = sheet.iter_rows(), _Texts()
        while batch := list(islice(rows, _BATCH)):
            for column, values in zip(filled, zip(*batch, strict=True), strict=True):
                column.extend(_as_texts(values, texts, details.has_flags))
        for column in filled:
            column[:0] = [""] * (height - len(column))
        columns = [*([""] * height for _ in range(width - len(filled))), *filled]
    return _with_details(columns, details)


def _with_details(columns: list[list[str]], details: Details) -> list[list[str]]:
    if details.texts:
        height = max(len(columns[0]) if columns else 0, *(row + 1 for row, _ in details.texts))
        columns += [[] for _ in range(max(column for _, column in details.texts) + 1 - len(columns))]
        for cells in columns:
            cells += [""] * (height - len(cells))
    for (row, column), text in details.texts.items():
        columns[column][row] = text
    for row, column in details.months:
        if column < len(columns) and row < len(columns[column]):
            columns[column][row] = _FIRST_OF_MONTH.sub(r"\1", columns[column][row])
    while columns and not any(columns[-1]):
        columns.pop()
    return list(dropwhile(lambda cells: not any(cells), columns))


class _Book:
    def __init__(self, source: Source) -> None:
        self._source = source
        check_packing(source)
        with _reporting_damage(source), source.open() as file:
            self._values = CalamineWorkbook.from_filelike(file)
        sheets = [each for each in self._values.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        self.titles = [each.name for each in sheets]
        self.hidden = {each.name for each in sheets if each.visible != SheetVisibleEnum.Visible}

    def sheet(self, title: str) -> Sheet:
        name = f"{self._source.name}, sheet '{title}'"
        with _reporting_damage(self._source), self._source.open() as file, zipfile.ZipFile(file) as archive:
            package = Package(archive)
            details = package.details(title)
            if details.most_cells > limits.SHEET_CELLS:
                message = f"the filled cells span more than the limit of {limits.SHEET_CELLS:,} cells"
                fail(Code.FILE_LIMIT, message, Place(name), "delete stray cells far out, or save it as CSV")
            columns = _columns(self._values.get_sheet_by_name(title), details)

        def rows() -> Rows:
            check_width(name, ["filled"] * len(columns))
            return map(list, zip(*columns, strict=True))

        def pieces(skipped: int, width: int) -> Iterator[Piece]:
            if width != len(columns):
                return in_pieces(islice(rows(), skipped, None))
            starts = range(skipped, len(columns[0]), _BATCH)
            return (Block([cells[start : start + _BATCH] for cells in columns]) for start in starts)

        return Sheet(name, rows, day_offset=package.day_offset, pieces=pieces)


def _chosen(book: _Book, source: Source, title: str) -> Tables:
    wanted = title.strip().casefold()
    chosen = next((each for each in book.titles if each.strip().casefold() == wanted), None)
    if chosen is None:
        message = f"the workbook has no sheet '{title}'"
        fail(Code.UNREADABLE_TABLE, message, Place(source.name), suggest(title, book.titles))
    return Tables([book.sheet(chosen)], is_workbook=True)


def _score(sheet: Sheet, score: Score) -> int:
    try:
        return header_position(sheet.rows(), score)[0]
    except EcrulesError:  # too wide to be the table; that is said if no other sheet fits
        return 0


def _continues(sheet: Sheet, table: Sheet, score: Score) -> bool:
    """Whether a sheet without a header has rows like those of the table."""
    try:
        top = list(islice(table.rows(), 2 * TITLE_ROWS))
        best, position = header_position(iter(top), score)
        rows = islice(sheet.rows(), _SAMPLE)
        return bool(best) and first_like_data(rows, top[position], top[position + 1 :]) is not None
    except EcrulesError:  # too wide
        return False


def open_workbook(source: Source, score: Score, title: str | None) -> Tables:
    """Without a title, all visible sheets that look like the table."""
    book = _Book(source)
    if title is not None:
        return _chosen(book, source, title)
    if not book.titles:
        fail(Code.UNREADABLE_TABLE, "the workbook has no sheet", Place(source.name), "check the file")
    sheets = {each: book.sheet(each) for each in book.titles}
    scores = {each: _score(sheet, score) for each, sheet in sheets.items()}
    best = max(scores.values())
    for sheet in () if best else sheets.values():
        sheet.rows()  # refuses one that is too wide, which may be the table
    fitting = [each for each in sheets if best and 2 * scores[each] > best] or book.titles[:1]
    taken = [each for each in fitting if each not in book.hidden] or fitting
    warnings = []
    if hidden := [f"'{each}'" for each in taken if each in book.hidden]:
        message = f"the table is read from the hidden sheet {listed(hidden)}"
        warnings.append(Diagnostic(Code.HIDDEN_SHEET, message, Place(source.name), "check that it is meant"))
    for each in (each for each in sheets if each not in taken):
        if scores[each] >= TELLING_SCORE:
            why = "is hidden" if each in book.hidden else "has few of the columns"
        elif _continues(sheets[each], sheets[taken[0]], score):
            why = f"has rows like the table's, but no header in its first {TITLE_ROWS} rows"
        else:
            continue
        message = f"the sheet '{each}' {why}, so it is left out"
        hint = "if it holds further series, show it and give it the same headings"
        warnings.append(Diagnostic(Code.MAYBE_INCOMPLETE, message, Place(source.name), hint))
    return Tables([sheets[each] for each in taken], tuple(warnings), is_workbook=True)
