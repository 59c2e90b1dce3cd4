"""Gives merged cells the meaning that they have for someone who looks at the sheet.

A workbook stores the value of a merged range in its top left cell only. What the range means depends on
where it stands. Above the header it is a title. In the header it may tie several rows into one. Below, its
value holds for each series in its rows, unless it is a note or a line of totals across the table.
"""

import re
from bisect import bisect_left
from typing import NamedTuple, NoReturn

from ecrules import limits
from ecrules.diagnostics import Code, Place, fail, quoted
from ecrules.diagnostics.messages import Message, all_of, say
from ecrules.tables.sheet import Score, header_position
from ecrules.tables.xlsx_cells import cell_name, column_number
from ecrules.tables.xlsx_grid import CellGrid
from ecrules.values.codes import trimmed

_CORNER = rb"([A-Za-z]{1,3})([0-9]{1,9})"
_MERGE = re.compile(rb"""mergeCell\s[^>]*?ref\s*=\s*["']%b:%b["']""" % (_CORNER, _CORNER))
_BLANKS = ("", "-", "\u2013", "\u2014")
_CELLS_OF_A_NOTE = 2  # beside its merged range, as a line of totals has them
_UNMERGE = say("unmerge the cells, and give each its own value")


class MergedCells(NamedTuple):
    rows: range
    columns: range

    def __str__(self) -> str:
        return f"{cell_name(self.rows[0], self.columns[0])}:{cell_name(self.rows[-1], self.columns[-1])}"


def _between(one: int, other: int) -> range:
    return range(min(one, other), max(one, other) + 1)


def merges_in(xml: bytes) -> list[MergedCells]:
    merges = []
    for left, top, right, bottom in _MERGE.findall(xml):
        rows = _between(int(top) - 1, int(bottom) - 1)
        columns = _between(column_number(left), column_number(right))
        merges.append(MergedCells(rows, columns))
    return merges


class _Table:
    def __init__(self, name: str, grid: CellGrid, score: Score, header: int) -> None:
        self._name, self._grid, self._score, self._header = name, grid, score, header
        self._span, self._filled = grid.span(), grid.filled_rows()
        self._first_series = header + 1
        self._note_headings()

    def _note_headings(self) -> None:
        self._headed = [column for column in self._span if trimmed(self._heading(column))]
        self._known = {column for column in self._headed if self._is_known(self._heading(column))}

    def _heading(self, column: int) -> str:
        return self._grid.text(self._header, column)

    def _is_known(self, text: str) -> bool:
        return bool(text) and self._score([text]) > 0

    def _value(self, merge: MergedCells) -> str:
        return self._grid.text(merge.rows[0], merge.columns[0])

    def _rows(self, rows: range) -> list[int]:
        """The filled ones. A range may well reach to the end of the worksheet."""
        return self._filled[bisect_left(self._filled, rows.start) : bisect_left(self._filled, rows.stop)]

    def _columns(self, merge: MergedCells) -> range:
        return range(max(merge.columns.start, self._span.start), min(merge.columns.stop, self._span.stop))

    def _refuse(self, row: int, message: Message, hint: Message = _UNMERGE) -> NoReturn:
        fail(Code.MERGED_CELLS, message, Place.in_table(self._name, row + 1), hint)

    def check_size(self, merges: list[MergedCells]) -> None:
        covered = 0
        for merge in merges:
            covered += len(self._rows(merge.rows)) * len(self._columns(merge))
            if covered > limits.MERGED_CELLS:
                message = say(
                    "more cells of the table are merged than the limit of {limit:,}",
                    limit=limits.MERGED_CELLS,
                )
                fail(Code.FILE_LIMIT, message, Place(self._name), _UNMERGE)

    def check_hidden(self, merge: MergedCells) -> None:
        """Some programs keep what the cells held before they were merged. Either value may be meant."""
        shown = self._value(merge)
        for row in self._rows(merge.rows):
            for column in self._columns(merge):
                hidden = self._grid.text(row, column)
                if trimmed(hidden) and hidden != shown:
                    message = say(
                        "the merged cells {cells} show {shown}, but hide {hidden} in {cell}",
                        cells=merge,
                        shown=quoted(shown),
                        hidden=quoted(hidden),
                        cell=cell_name(row, column),
                    )
                    self._refuse(row, message)

    def join_header(self, merges: list[MergedCells]) -> None:
        """Where headings are merged over several rows, the others may stand in any of those rows."""
        headings = [each for each in merges if self._is_known(self._value(each))]
        for merge in headings:
            self._check_no_series_beside(merge)
        top = min((each.rows.start for each in headings), default=self._header)
        self._first_series = max((each.rows.stop for each in headings), default=self._first_series)
        rows = self._rows(range(top, self._first_series))
        known = [self._heading(column) for column in self._known]
        for column in sorted(set(self._span) - self._known):
            for row in rows:
                text = self._grid.text(row, column)
                # The title of a group may repeat a heading.
                names_a_further_column = bool(text) and self._score([*known, text]) > self._score(known)
                if names_a_further_column:
                    self._grid.put(row, column, "")
                    self._grid.put(self._header, column, text)
                    break
        self._note_headings()
        for merge in headings:
            self._check_values_below(merge)

    def _check_no_series_beside(self, heading: MergedCells) -> None:
        for row in self._rows(range(self._header + 1, heading.rows.stop)):
            texts = (self._grid.text(row, column) for column in self._known)
            values = [text for text in texts if trimmed(text) and not self._is_known(text)]
            if 2 * len(values) > len(self._known):
                message = say(
                    "the heading {title} is merged with this row, in {cells}",
                    title=quoted(self._value(heading)),
                    cells=heading,
                )
                self._refuse(row, message)

    def _check_values_below(self, heading: MergedCells) -> None:
        """A heading names its first column. A value that stands only in a further one would be lost."""
        first = heading.columns[0]
        further = [column for column in self._columns(heading) if column not in self._headed]
        for row in self._rows(range(self._first_series, self._filled[-1] + 1)) if further else ():
            has_further_value = any(trimmed(self._grid.text(row, column)) for column in further)
            if has_further_value and not trimmed(self._grid.text(row, first)):
                title = quoted(self._value(heading))
                message = say(
                    "the heading {title} is merged over {cells}, and this row skips its first column",
                    title=title,
                    cells=heading,
                )
                hint = say("move the value to {cell}, or unmerge the heading", cell=cell_name(row, first))
                self._refuse(row, message, hint)

    def _has_own_values(self, row: int) -> bool:
        return any(trimmed(self._grid.text(row, column)) for column in self._known)

    def spread(self, merges: list[MergedCells]) -> None:
        """Puts each value into the series of its rows. A row that only merges reach is no further series."""
        series = set(filter(self._has_own_values, self._filled))
        across = []
        for merge in merges:
            headed = [column for column in self._columns(merge) if column in self._headed]
            known = self._known.intersection(headed)
            value = self._value(merge)
            if len(headed) > 1 and known:
                across.append((merge, headed))
            elif headed and value:
                for row in series.intersection(self._rows(merge.rows)):
                    self._grid.put(row, headed[0], value)
        # Only now is it known how many values each row has.
        for merge, headed in across:
            self._check_across(merge, headed)

    def _check_across(self, merge: MergedCells, covered: list[int]) -> None:
        """One value for several columns is a note, or else it cannot be told which of them it is for."""
        value = self._value(merge)
        if trimmed(value) in _BLANKS or 2 * len(covered) > len(self._headed):
            return
        others = [column for column in self._headed if column not in merge.columns]
        for row in self._rows(merge.rows):
            beside = [column for column in others if trimmed(self._grid.text(row, column))]
            if len(beside) > _CELLS_OF_A_NOTE:
                names = all_of([quoted(self._heading(column)) for column in covered], most=5)
                message = say(
                    "{value} is merged over the columns {names}, in {cells}",
                    value=quoted(value),
                    names=names,
                    cells=merge,
                )
                self._refuse(row, message)


def apply_merges(name: str, grid: CellGrid, merges: list[MergedCells], score: Score) -> None:
    if not merges:
        return
    best, header = header_position(grid.rows(grid.span()), score)
    merges = [each for each in merges if each.rows[-1] >= header]
    if not best or not merges:
        return
    table = _Table(name, grid, score, header)
    table.check_size(merges)
    for merge in merges:
        table.check_hidden(merge)
    table.join_header([each for each in merges if header in each.rows])
    table.spread([each for each in merges if header not in each.rows])
