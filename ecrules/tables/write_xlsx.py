"""Writes the results as an Excel workbook."""

import io
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import takewhile
from textwrap import wrap
from typing import Any

import xlsxwriter

from ecrules.diagnostics import Code, fail
from ecrules.diagnostics.messages import PageText, on_the_page, say
from ecrules.memo import Memo
from ecrules.tables.columns import NUMBER, CellType, Column, Columns, Sheet, SummaryLine
from ecrules.tables.xlsx_rows import Body, OutputCell, with_rows, write_samples

_MOST_ROWS = 1_048_575
_EXACT_DIGITS = 15  # all that a spreadsheet's numbers hold
_COLOURS = {True: "#DDEBDA", False: "#E4E8EE"}  # of a header, by whether its column is a result

# For sheets that people read. Widths are in characters.
_FONT = {"font_name": "Arial", "font_size": 10}
_LINE_POINTS = 13
_SUMMARY_WIDTHS = 34, 64
_MOST_POINTS = 409  # of a row's height
_PAGE_WIDTH = 136  # of A4 in landscape, at full size
_UPRIGHT_WIDTH = 92  # of A4 in portrait
_LEAST_SCALE = 70  # per cent
_DENSE_SCALE, _LEAST_DENSE_SCALE = 80, 62  # for sheets that are sent out
_LONGEST_HEAD = 230  # a spreadsheet takes 255 characters with all its codes
_LONGEST_NAME = 31
_DAY_ZERO = date(1899, 12, 30)


class _Book:
    def __init__(self, created: date, **options: object) -> None:
        self._output, self._bodies = io.BytesIO(), dict[int, Body]()
        self.book = xlsxwriter.Workbook(self._output, {"in_memory": True, **options})
        self.book.set_properties(
            {"created": datetime(created.year, created.month, created.day), "author": "ecrules"}
        )
        self._formats: dict[object, Any] = {}

    def close(self) -> bytes:
        self.book.close()
        return with_rows(self._output, self._bodies)

    def format(self, **properties: object) -> Any:
        key = tuple(properties.items())
        if key not in self._formats:
            self._formats[key] = self.book.add_format({"valign": "top", **properties})
        return self._formats[key]

    def meanings(self, cells: Sequence[str], cell_type: CellType, **look: object) -> dict[str, OutputCell]:
        """What each distinct text becomes: a number with its places, a date, or else text."""
        styled = Memo[str, Any](
            lambda pattern: self.format(num_format=pattern, **look) if pattern else self.format(**look)
        )
        found = {}
        for text in filter(None, dict.fromkeys(cells)):
            is_number = cell_type is CellType.NUMBER and NUMBER.fullmatch(text)
            if is_number and len(text.replace(".", "").strip("-0")) <= _EXACT_DIGITS:
                places = len(text.partition(".")[2])
                found[text] = OutputCell(styled[f"0.{'0' * places}" if places else "0"], text, True)
            elif cell_type is CellType.DATE and len(text) == len("2000-01-01"):
                found[text] = OutputCell(
                    styled["yyyy-mm-dd"], str((date.fromisoformat(text) - _DAY_ZERO).days), True
                )
            else:
                found[text] = OutputCell(styled[""], text, False)
        return found

    def add_body(self, sheet: Any, body: Body) -> None:
        write_samples(sheet, body)
        self._bodies[sheet.index] = body

    def write(
        self, sheet: Any, row: int, column: int, text: str, cell_type: CellType, **look: object
    ) -> None:
        for style, value, is_number in self.meanings([text], cell_type, **look).values():
            if is_number:
                sheet.write_number(row, column, Decimal(value), style)
            elif value.startswith("<r>") and value.endswith("</r>"):
                # The library would take such a text for its own markup.
                sheet.write_rich_string(row, column, value[:1], value[1:2], value[2:], style)
            else:
                sheet.write_string(row, column, value, style)

    def add_sheet(self, title: str) -> Any:
        sheet = self.book.add_worksheet(title)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        return sheet

    def summary(self, lines: Sequence[SummaryLine]) -> None:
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
            colour = _COLOURS[name in results]
            self.write(sheet, 0, position, name, CellType.TEXT, bold=True, bg_color=colour, bottom=1)
            sheet.set_column(
                position, position, min(70, max(len(name) + 4, *(len(cell) + 2 for cell in cells[:2000]), 0))
            )
        meanings = [
            self.meanings(cells, cell_types.get(name, CellType.TEXT)) for name, cells in columns.items()
        ]
        self.add_body(sheet, Body(list(columns.values()), meanings, {}))
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        sheet.autofilter(0, 0, size, len(columns) - 1)


def _width(column: Column) -> int:
    """The header may wrap, and so may a long text."""
    # Bold letters are wider than the digits in which widths are counted.
    header = max((len(word) * (1.4 if word.isupper() else 1.1) for word in column.title.split()), default=0)
    return min(column.widest, round(max(header, max(map(len, column.cells), default=0), 4)) + 2)


def _height(text: str, width: int) -> int:
    """In points. Not every spreadsheet fits a row to its wrapped text."""
    lines = sum(len(wrap(line, width - 2)) or 1 for line in text.split("\n"))
    return min(_MOST_POINTS, _LINE_POINTS * lines + 3)


def _page_breaks(columns: Sequence[Column], widths: Sequence[int], repeated: int) -> list[int]:
    """The columns that begin a further page, if the sheet is printed at the least scale."""
    starts = [n for n, column in enumerate(columns) if n >= repeated and not column.stays_with_last]
    breaks, used = [], 0
    room = _PAGE_WIDTH * 100 // _LEAST_SCALE - sum(widths[:repeated])
    for start, end in zip(starts, [*starts[1:], len(columns)], strict=False):
        if used and used + sum(widths[start:end]) > room:
            breaks.append(start)
            used = 0
        used += sum(widths[start:end])
    return breaks


def _head_text(line: str, room: int) -> str:
    """For the head of a page, where an ampersand begins a code."""
    written = ""
    for piece in re.findall(r"&[G\[]?|.", re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", line)):
        # The library takes '&G' for a picture even in '&&G', so a code for the font comes between.
        escaped = f'&&&"Arial"{piece[1]}' if len(piece) > 1 else piece.replace("&", "&&")
        if len(written) + len(escaped) > room:
            break
        written += escaped
    return written


class _ReadersBook(_Book):
    def __init__(self, created: date, mark: str) -> None:
        super().__init__(created, default_format_properties=_FONT)
        self._mark = mark

    def _printed_sheet(self, title: str) -> Any:
        """The title comes from the rules, so it may be one that a spreadsheet refuses."""
        name = re.sub(r"[\[\]:*?/\\]", " ", title)[:_LONGEST_NAME].strip("' ")
        is_taken = name.lower() in (each.name.lower() for each in self.book.worksheets())
        sheet = self.book.add_worksheet(None if is_taken else name)
        sheet.set_paper(9)  # A4
        sheet.set_margins(left=0.4, right=0.4)
        sheet.set_footer("&L&A&R&P / &N")
        return sheet

    def overview(self, title: str, lines: Sequence[SummaryLine]) -> None:
        sheet = self._printed_sheet(title)
        sheet.fit_to_pages(1, 0)
        for position, width in enumerate(_SUMMARY_WIDTHS):
            sheet.set_column(position, position, width)
        row = 0
        for label, value, cell_type in lines:
            if value is None:
                row += row > 0
                shade = self.format(bold=True, bg_color=_COLOURS[False])
                sheet.write_blank(row, 1, None, shade)
                self.write(sheet, row, 0, label, CellType.TEXT, bold=True, bg_color=_COLOURS[False])
            else:
                self.write(sheet, row, 0, label, CellType.TEXT, text_wrap=True)
                self.write(sheet, row, 1, value, cell_type, align="left", text_wrap=True)
                sheet.set_row(row, max(map(_height, (label, value), _SUMMARY_WIDTHS)))
            row += 1

    def listing(self, title: str, columns: Sequence[Column], page_head: Sequence[str]) -> None:
        sheet, widths = self._printed_sheet(title), list(map(_width, columns))
        heights: dict[int, int] = {}
        meanings = []
        for position, (column, width) in enumerate(zip(columns, widths, strict=True)):
            # The indent keeps a text off the number to its left.
            look: dict[str, object] = {"align": "right"}
            if column.cell_type is not CellType.NUMBER:
                look = {"align": "left", "indent": 1}
            head = {"bold": True, "bg_color": _COLOURS[column.is_result], "bottom": 1, "text_wrap": True}
            self.write(sheet, 0, position, column.title, CellType.TEXT, **head, **look)
            sheet.set_column(position, position, width)
            if tall := {text: _height(text, width) for text in set(column.cells) if len(text) > width - 2}:
                look["text_wrap"] = True
            meanings.append(self.meanings(column.cells, column.cell_type, **look))
            for row, cell in enumerate(column.cells if tall else (), 1):
                if cell in tall:
                    heights[row] = max(heights.get(row, 0), tall[cell])
        # One more line, as the filter's buttons would cover the last.
        sheet.set_row(0, max(map(_height, (each.title for each in columns), widths)) + _LINE_POINTS)
        self.add_body(sheet, Body([each.cells for each in columns], meanings, heights))
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(columns[0].cells), len(columns) - 1)
        self._paginate(sheet, columns, widths)
        if page_head:
            self._set_for_sending(sheet, page_head, sum(widths))

    def _set_for_sending(self, sheet: Any, head: Sequence[str], width: int) -> None:
        """Each page says where it belongs, and holds as many rows as can be read."""
        mark = _head_text(self._mark, _LONGEST_HEAD // 2)
        lines: list[str] = []
        for line in reversed(head):  # where room is short, the end of the first line gives way
            lines.insert(0, _head_text(line, _LONGEST_HEAD - sum(map(len, lines))))
        sheet.set_header('&L&8&"Arial"' + "\n".join(lines), {"margin": 0.3})
        sheet.set_footer(f'&L&8&A&C&8&"Arial"{mark}&R&8&P / &N')
        sheet.set_margins(left=0.4, right=0.4, top=0.75, bottom=0.6)
        sheet.set_default_row(_LINE_POINTS)
        if _PAGE_WIDTH * 100 // _LEAST_SCALE < width <= _PAGE_WIDTH * 100 // _LEAST_DENSE_SCALE:
            # A last column alone would double the pages.
            sheet.set_v_pagebreaks([])
            sheet.fit_to_pages(1, 0)
        if width * _LEAST_SCALE <= _UPRIGHT_WIDTH * 100:
            sheet.set_portrait()
        if width * _DENSE_SCALE <= _UPRIGHT_WIDTH * 100:
            sheet.set_print_scale(_DENSE_SCALE)

    def _paginate(self, sheet: Any, columns: Sequence[Column], widths: Sequence[int]) -> None:
        """A wide sheet goes on over further pages instead of shrinking."""
        sheet.set_landscape()
        sheet.set_header("&R" + self._mark[:120].replace("&", "&&"))
        sheet.repeat_rows(0)
        sheet.hide_gridlines(0)
        keys = len(list(takewhile(lambda column: column.is_key, columns)))
        repeated = keys if 0 < sum(widths[:keys]) < _PAGE_WIDTH * 3 / 4 else 1
        if breaks := _page_breaks(columns, widths, repeated):
            sheet.set_print_scale(_LEAST_SCALE)
            sheet.set_v_pagebreaks(breaks)
            sheet.repeat_columns(0, repeated - 1)
            sheet.print_across()
        else:
            sheet.fit_to_pages(1, 0)


def _check_length(columns: Iterable[Sequence[str]]) -> None:
    if any(len(cells) > _MOST_ROWS for cells in columns):
        fail(
            Code.SHEET_TOO_LONG,
            say("a worksheet holds at most {most_rows:,} series", most_rows=_MOST_ROWS),
            hint=on_the_page(PageText.CSV_IN_THE_PACK, say("write CSV with 'ecrules adjust'")),
        )


def readers_workbook_bytes(
    summary: tuple[str, Sequence[SummaryLine]] | None,
    tables: Sequence[Sheet],
    mark: str,
    created: date,
) -> bytes:
    """A workbook to read and print. The summary comes with its title; `mark` is on the tables' pages."""
    _check_length(column.cells for table in tables for column in table.columns)
    book = _ReadersBook(created, mark)
    if summary:
        book.overview(*summary)
    for table in tables:
        book.listing(*table)
    return book.close()


def workbook_bytes(
    summary: Sequence[SummaryLine],
    tables: Mapping[str, Columns],
    cell_types: Mapping[str, CellType],
    results: Collection[str],
    created: date,
) -> bytes:
    """`created` stands in for the time of writing, so that the same inputs give the same bytes."""
    _check_length(cells for table in tables.values() for cells in table.values())
    book = _Book(created)
    book.summary(summary)
    for title, columns in tables.items():
        book.table(title, columns, cell_types, results)
    return book.close()
