"""Columns of text that stay small in memory.

Most columns repeat a few values, and are lists whose equal cells share one string. A column of prices hardly
repeats, and a string for each of a million cells would take 60 MB, so it is packed into long strings instead.
"""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby
from typing import TypeVar, overload

Column = Sequence[str]
K = TypeVar("K")

PIECE = 4_096  # cells
SEPARATOR = "\0"
_SHORT_RUN = 8  # rows
_MOST_SHARED = 20_000  # distinct values; past this, looking a cell up costs more than sharing it saves


class Packed(Sequence[str]):
    """Quick to go through in order, and slow to jump around in."""

    def __init__(self, cells: Iterable[str] = ()) -> None:
        self._pieces: list[str | list[str]] = []
        self._rest: list[str] = []
        self._unpacked: tuple[int, list[str]] = -1, []
        self.extend(cells)

    def extend(self, cells: Iterable[str], are_plain: bool = True) -> None:
        """Unless they `are_plain`, some may be of a class that says more than their text."""
        self._rest += cells
        whole = len(self._rest) - len(self._rest) % PIECE
        for start in range(0, whole, PIECE):
            piece = self._rest[start : start + PIECE]
            text = SEPARATOR.join(piece)
            self._pieces.append(text if are_plain and text.count(SEPARATOR) == PIECE - 1 else piece)
        del self._rest[:whole]

    def _piece(self, number: int) -> list[str]:
        if number == len(self._pieces):
            return self._rest
        last, cells = self._unpacked
        if number != last:
            piece = self._pieces[number]
            cells = piece.split(SEPARATOR) if isinstance(piece, str) else piece
            self._unpacked = number, cells
        return cells

    def __len__(self) -> int:
        return len(self._pieces) * PIECE + len(self._rest)

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(map(self._piece, range(len(self._pieces) + 1)))

    @overload
    def __getitem__(self, index: int) -> str: ...

    @overload
    def __getitem__(self, index: slice) -> list[str]: ...

    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, int):
            number, position = divmod(range(len(self))[index], PIECE)
            return self._piece(number)[position]
        start, stop, step = index.indices(len(self))
        if step != 1:
            return [self[each] for each in range(start, stop, step)]
        cells: list[str] = []
        for first in range(start - start % PIECE, stop, PIECE):
            cells += self._piece(first // PIECE)[max(start - first, 0) : stop - first]
        return cells


def stretches(size: int) -> Iterator[slice]:
    """The pieces in which a column is best read."""
    return (slice(start, min(start + PIECE, size)) for start in range(0, size, PIECE))


class ColumnBuilder:
    def __init__(self, are_plain: bool = True) -> None:
        self._are_plain = are_plain
        self._shared: dict[str, str] = {}
        self.column: list[str] | Packed = []

    def extend(self, cells: Sequence[str]) -> None:
        if isinstance(self.column, Packed):
            self.column.extend(cells, self._are_plain)
        elif cells and cells[0] == cells[-1] and cells.count(cells[0]) == len(cells):
            self.column += [self._shared.setdefault(cells[0], cells[0])] * len(cells)
        else:
            self.column += map(self._shared.setdefault, cells, cells)
        if len(self._shared) > _MOST_SHARED:
            shared, self.column, self._shared = self.column, Packed(), {}
            self.column.extend(shared, self._are_plain)

    @property
    def values(self) -> Iterable[str]:
        """Every value: once each, unless the column rarely repeats."""
        return self.column if isinstance(self.column, Packed) else self._shared


class SomeRows:
    """Rows of a stretch. Neighbours are taken and put back as slices, which is quicker."""

    def __init__(self, runs: list[slice]) -> None:
        self.positions = array("H", chain.from_iterable(range(each.start, each.stop) for each in runs))
        self._runs = runs if len(runs) * _SHORT_RUN < len(self.positions) else []

    def gather(self, cells: Column) -> list[str]:
        if self._runs:
            return list(chain.from_iterable(map(cells.__getitem__, self._runs)))
        return [cells[each] for each in self.positions]

    def scatter(self, values: list[str], cells: list[str]) -> None:
        start = 0
        for run in self._runs:
            cells[run] = values[start : (start := start + run.stop - run.start)]
        for position, value in () if self._runs else zip(self.positions, values, strict=True):
            cells[position] = value


def rows_by_key(keys: Iterable[K]) -> dict[K, SomeRows]:
    runs: dict[K, list[slice]] = {}
    start = 0
    for key, run in groupby(keys):
        runs.setdefault(key, []).append(slice(start, start := start + len(list(run))))
    return {key: SomeRows(each) for key, each in runs.items()}
