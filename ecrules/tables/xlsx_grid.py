"""The texts of a sheet by position: in full columns, or only the filled cells where those are few."""

from collections.abc import Iterator
from itertools import islice
from typing import Protocol

from ecrules.tables.sheet import ColumnBlock, Piece, Rows, in_pieces

_BATCH = 2_000  # rows


class CellGrid(Protocol):
    def text(self, row: int, column: int) -> str: ...

    def put(self, row: int, column: int, text: str) -> None: ...

    def span(self) -> range:
        """The filled columns and those between them."""

    def filled_rows(self) -> list[int]: ...

    def rows(self, span: range) -> Rows:
        """From the sheet's first row. An empty row may have no cells."""

    def pieces(self, span: range, skipped: int, width: int) -> Iterator[Piece]: ...


class FullGrid:
    def __init__(self, columns: list[list[str]]) -> None:
        """The columns from A on, all of one height."""
        self._columns = columns
        self._height = len(columns[0]) if columns else 0

    def text(self, row: int, column: int) -> str:
        is_inside = row < self._height and column < len(self._columns)
        return self._columns[column][row] if is_inside else ""

    def put(self, row: int, column: int, text: str) -> None:
        while column >= len(self._columns):
            self._columns.append([""] * self._height)
        if row >= self._height:
            for cells in self._columns:
                cells += [""] * (row + 1 - self._height)
            self._height = row + 1
        self._columns[column][row] = text

    def span(self) -> range:
        filled = [number for number, cells in enumerate(self._columns) if any(cells)]
        return range(filled[0], filled[-1] + 1) if filled else range(0)

    def filled_rows(self) -> list[int]:
        return [number for number, cells in enumerate(zip(*self._columns, strict=True)) if any(cells)]

    def rows(self, span: range) -> Rows:
        return map(list, zip(*self._columns[span.start : span.stop], strict=True))

    def pieces(self, span: range, skipped: int, width: int) -> Iterator[Piece]:
        if width != len(span):
            yield from in_pieces(islice(self.rows(span), skipped, None))
            return
        for start in range(skipped, self._height, _BATCH):
            yield ColumnBlock([self._columns[column][start : start + _BATCH] for column in span])


class SparseGrid:
    def __init__(self) -> None:
        self._rows: dict[int, dict[int, str]] = {}

    def text(self, row: int, column: int) -> str:
        return self._rows[row].get(column, "") if row in self._rows else ""

    def put(self, row: int, column: int, text: str) -> None:
        if text:
            self._rows.setdefault(row, {})[column] = text
        elif row in self._rows:
            self._rows[row].pop(column, None)

    def span(self) -> range:
        filled = {column for cells in self._rows.values() for column in cells}
        return range(min(filled), max(filled) + 1) if filled else range(0)

    def filled_rows(self) -> list[int]:
        return sorted(self._rows)

    def rows(self, span: range) -> Rows:
        for number in range(max(self._rows, default=-1) + 1):
            if number not in self._rows:
                yield []
                continue
            row = [""] * len(span)
            for column, text in self._rows[number].items():
                row[column - span.start] = text
            yield row

    def pieces(self, span: range, skipped: int, width: int) -> Iterator[Piece]:
        return in_pieces(islice(self.rows(span), skipped, None))
