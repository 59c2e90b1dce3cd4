"""Reads the sheets of a workbook that hold a table. Each is parsed once, and kept as text."""

import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime, time
from decimal import Decimal
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ecrules import limits
from ecrules.diagnostics import Code, Diagnostic, EcrulesError, Place, fail, suggestion
from ecrules.diagnostics.messages import all_of, say
from ecrules.files.source import Source
from ecrules.files.zips import check_packing
from ecrules.tables.sheet import (
    TELLING_SCORE,
    TITLE_ROWS,
    FileTables,
    InputSheet,
    Score,
    first_like_data,
    header_position,
)
from ecrules.tables.xlsx_cells import cell_name
from ecrules.tables.xlsx_details import Details, Package
from ecrules.tables.xlsx_grid import CellGrid, FullGrid, SparseGrid
from ecrules.tables.xlsx_merges import MergedCells, apply_merges
from ecrules.tables.xlsx_scattered import PackedSheet, is_scattered, pack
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
        hint = say("open it and save it again as .xlsx, or as CSV")
        fail(Code.UNREADABLE_TABLE, say("cannot read this workbook"), Place(source.name), hint)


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


def _full_grid(sheet: CalamineSheet, details: Details) -> CellGrid:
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
    return FullGrid(columns)


def _sparse_grid(copy: CalamineSheet, packed: PackedSheet, details: Details) -> CellGrid:
    grid, texts = SparseGrid(), _Texts()
    if copy.start is None:
        return grid
    # The library leaves out the blank columns on the left, but not the blank rows above.
    _, left = copy.start
    for row_in_copy, values in enumerate(copy.iter_rows()):
        for column_in_copy, text in enumerate(_as_texts(values, texts, details.has_flags), left):
            if text:
                grid.put(*packed.position(row_in_copy, column_in_copy), text)
    return grid


def _add_details(grid: CellGrid, details: Details) -> None:
    for (row, column), text in details.texts.items():
        grid.put(row, column, text)
    for row, column in details.months:
        if month := _FIRST_OF_MONTH.match(grid.text(row, column)):
            grid.put(row, column, month[1])


class _Worksheet(NamedTuple):
    """Any sheet of the workbook, whether or not it holds the table."""

    name: str
    grid: CellGrid
    merges: list[MergedCells]
    day_offset: int

    def top(self, count: int) -> list[list[str]]:
        """The filled cells of the first rows, so that a stray cell far to the side hides no table."""
        rows = islice(self.grid.rows(self.grid.span()), count)
        return [list(filter(None, row)) for row in rows]

    def check_width(self) -> None:
        span = self.grid.span()
        if len(span) <= limits.INVENTORY_COLUMNS:
            return
        row = next(row for row in self.grid.filled_rows() if self.grid.text(row, span[-1]))
        message = say(
            "with the cell {cell}, the table has more columns than the limit of {limit}",
            cell=cell_name(row, span[-1]),
            limit=limits.INVENTORY_COLUMNS,
        )
        hint = say("delete stray cells far out, and the columns that are not needed")
        fail(Code.FILE_LIMIT, message, Place(self.name), hint)

    def table(self, score: Score) -> InputSheet:
        self.check_width()
        apply_merges(self.name, self.grid, self.merges, score)
        span = self.grid.span()
        rows, pieces = partial(self.grid.rows, span), partial(self.grid.pieces, span)
        return InputSheet(self.name, rows, day_offset=self.day_offset, pieces=pieces)


class _Book:
    def __init__(self, source: Source) -> None:
        self._source = source
        check_packing(source)
        with _reporting_damage(source), source.open() as file:
            self._values = CalamineWorkbook.from_filelike(file)
        sheets = [each for each in self._values.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        self.titles = [each.name for each in sheets]
        self.hidden = {each.name for each in sheets if each.visible != SheetVisibleEnum.Visible}

    def _name(self, title: str) -> str:
        return f"{self._source.name}, sheet '{title}'"

    def sheets(self, titles: list[str]) -> dict[str, _Worksheet]:
        details: dict[str, Details] = {}
        grids: dict[str, CellGrid] = {}
        packed: dict[str, PackedSheet] = {}
        with _reporting_damage(self._source), self._source.open() as file, zipfile.ZipFile(file) as archive:
            package = Package(archive)
            for title in titles:
                xml = package.sheet_xml(title)
                details[title] = package.details(xml)
                if is_scattered(xml):
                    packed[title] = pack(xml, self._name(title))
                del xml  # before the library takes its share of memory
                if title not in packed:
                    grids[title] = _full_grid(self._values.get_sheet_by_name(title), details[title])
            if packed:
                # One copy for all of them, as each opening reads the workbook's shared strings again.
                copies = {title: each.xml for title, each in packed.items()}
                copy = CalamineWorkbook.from_filelike(package.with_only(copies))
                for title, each in packed.items():
                    grids[title] = _sparse_grid(copy.get_sheet_by_name(title), each, details[title])
            for title in titles:
                _add_details(grids[title], details[title])
        return {
            title: _Worksheet(self._name(title), grids[title], details[title].merges, package.day_offset)
            for title in titles
        }


def _chosen(book: _Book, source: Source, score: Score, title: str) -> FileTables:
    wanted = title.strip().casefold()
    chosen = next((each for each in book.titles if each.strip().casefold() == wanted), None)
    if chosen is None:
        message = say("the workbook has no sheet '{title}'", title=title)
        fail(Code.UNREADABLE_TABLE, message, Place(source.name), suggestion(title, book.titles))
    return FileTables([book.sheets([chosen])[chosen].table(score)], is_workbook=True)


def _score(sheet: _Worksheet, score: Score) -> int:
    return header_position(iter(sheet.top(TITLE_ROWS)), score)[0]


def _continues(sheet: _Worksheet, table: _Worksheet, score: Score) -> bool:
    """Whether a sheet without a header has rows like those of the table."""
    top = table.top(2 * TITLE_ROWS)
    best, position = header_position(iter(top), score)
    return bool(best) and first_like_data(sheet.top(_SAMPLE), top[position], top[position + 1 :]) is not None


def _likely_tables(book: _Book, scores: dict[str, int]) -> list[str]:
    """The sheets with over half as many known headings as the best; hidden ones only if there is no other."""
    best = max(scores.values())
    fitting = [name for name, score in scores.items() if 2 * score > best] or book.titles[:1]
    return [name for name in fitting if name not in book.hidden] or fitting


def open_workbook(source: Source, score: Score, title: str | None) -> FileTables:
    """Without a title, all visible sheets that look like the table."""
    book = _Book(source)
    if title is not None:
        return _chosen(book, source, score, title)
    if not book.titles:
        fail(
            Code.UNREADABLE_TABLE, say("the workbook has no sheet"), Place(source.name), say("check the file")
        )
    sheets = book.sheets(book.titles)
    scores = {each: _score(sheet, score) for each, sheet in sheets.items()}
    if not any(scores.values()):
        for sheet in sheets.values():
            sheet.check_width()  # one that is too wide may be the table
    taken = _likely_tables(book, scores)
    warnings = []
    if hidden := [f"'{name}'" for name in taken if name in book.hidden]:
        message = say("the table is read from the hidden sheet {hidden}", hidden=all_of(hidden))
        warnings.append(
            Diagnostic(Code.HIDDEN_SHEET, message, Place(source.name), say("check that it is meant"))
        )
    for name, sheet in sheets.items():
        if name in taken:
            continue
        if scores[name] >= TELLING_SCORE and name in book.hidden:
            message = say("the sheet '{name}' is hidden, so it is left out", name=name)
        elif scores[name] >= TELLING_SCORE:
            message = say("the sheet '{name}' has few of the columns, so it is left out", name=name)
        elif _continues(sheet, sheets[taken[0]], score):
            message = say(
                "the sheet '{name}' has rows like the table's, but no header in its first {count} rows, "
                "so it is left out",
                name=name,
                count=TITLE_ROWS,
            )
        else:
            continue
        hint = say("if it holds further series, show it and give it the same headings")
        warnings.append(Diagnostic(Code.MAYBE_INCOMPLETE, message, Place(source.name), hint))
    return FileTables([sheets[each].table(score) for each in taken], tuple(warnings), is_workbook=True)
