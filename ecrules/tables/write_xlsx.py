"""Writes the results as an Excel workbook."""

import io
from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import xlsxwriter

from ecrules.diagnostics import Code, fail
from ecrules.tables.columns import NUMBER, CellType, Columns, Line

_MOST_ROWS = 1_048_575
_EXACT_DIGITS = 15  # all that a spreadsheet's numbers hold


class _Book:
    def __init__(self, output: io.BytesIO, created: date) -> None:
        self.book = xlsxwriter.Workbook(output, {"in_memory": True})
        self.book.set_properties(
            {"created": datetime(created.year, created.month, created.day), "author": "ecrules"}
        )
        self._formats: dict[str, Any] = {}

    def format(self, **properties: object) -> Any:
        key = repr(properties)
        if key not in self._formats:
            self._formats[key] = self.book.add_format({"valign": "top", **properties})
        return self._formats[key]

    def write(
        self, sheet: Any, row: int, column: int, text: str, cell_type: CellType, **look: object
    ) -> None:
        is_number = cell_type is CellType.NUMBER and NUMBER.fullmatch(text)
        if is_number and len(text.replace(".", "").strip("-0")) <= _EXACT_DIGITS:
            places = len(text.partition(".")[2])
            pattern = f"0.{'0' * places}" if places else "0"
            sheet.write_number(row, column, Decimal(text), self.format(num_format=pattern, **look))
        elif cell_type is CellType.DATE and len(text) == len("2000-01-01"):
            sheet.write_datetime(
                row, column, date.fromisoformat(text), self.format(num_format="yyyy-mm-dd", **look)
            )
        elif text.startswith("<r>") and text.endswith("</r>"):
            # The library would take such a text for its own markup.
            sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], self.format(**look))
        elif text:
            sheet.write_string(row, column, text, self.format(**look))

    def add_sheet(self, title: str) -> Any:
        sheet = self.book.add_worksheet(title)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        return sheet

    def summary(self, lines: Sequence[Line]) -> None:
        sheet = self.add_sheet("Summary")
        sheet.set_column(0, 0, 30)
        sheet.set_column(1, 1, 110)
        row = 0
        for label, value, cell_type in lines:
            row += value is None and row > 0
            self.write(sheet, row, 0, label, CellType.TEXT, bold=value is None)
            self.write(sheet, row, 1, value or "", cell_type, align="left", text_wrap=True)
            row += 1

    def table(
        self, title: str, columns: Columns, cell_types: Mapping[str, CellType], results: Collection[str]
    ) -> None:
        sheet = self.add_sheet(title)
        size = len(next(iter(columns.values())))
        for position, (name, cells) in enumerate(columns.items()):
            colour = "#DDEBDA" if name in results else "#E4E8EE"
            self.write(sheet, 0, position, name, CellType.TEXT, bold=True, bg_color=colour, bottom=1)
            sheet.set_column(
                position, position, min(70, max(len(name) + 4, *(len(cell) + 2 for cell in cells[:2000]), 0))
            )
            for row, cell in enumerate(cells, 1):
                if cell:
                    self.write(sheet, row, position, cell, cell_types.get(name, CellType.TEXT))
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        sheet.autofilter(0, 0, size, len(columns) - 1)


def workbook_bytes(
    summary: Sequence[Line],
    tables: Mapping[str, Columns],
    cell_types: Mapping[str, CellType],
    results: Collection[str],
    created: date,
) -> bytes:
    """`created` stands in for the time of writing, so that the same inputs give the same bytes."""
    if any(len(cells) > _MOST_ROWS for table in tables.values() for cells in table.values()):
        fail(
            Code.SHEET_TOO_LONG,
            f"a worksheet holds at most {_MOST_ROWS:,} series",
            hint="write CSV with 'ecrules adjust'",
        )
    output = io.BytesIO()
    book = _Book(output, created)
    book.summary(summary)
    for title, columns in tables.items():
        book.table(title, columns, cell_types, results)
    book.book.close()
    return output.getvalue()
