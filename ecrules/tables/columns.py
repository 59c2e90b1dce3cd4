"""A table to write: columns of canonical text, by name."""

import re
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

Columns = Mapping[str, Sequence[str]]

NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_CHUNK = 1_024


class CellType(Enum):
    TEXT = auto()
    NUMBER = auto()
    DATE = auto()


class SummaryLine(NamedTuple):
    """A line of a summary sheet; one without a value is a heading."""

    label: str
    value: str | None = None
    cell_type: CellType = CellType.TEXT


class Column(NamedTuple):
    """A column of a sheet that people read."""

    title: str
    cells: Sequence[str]
    cell_type: CellType = CellType.TEXT
    is_result: bool = False
    is_key: bool = False  # the leading ones are repeated on each printed page
    stays_with_last: bool = False  # on one page, as a new value does with the old
    widest: int = 40  # characters; a longer text wraps


class Sheet(NamedTuple):
    """One that people read."""

    title: str
    columns: Sequence[Column]
    head: Sequence[str] = ()  # for a sheet that is sent out: the lines above each printed page


def pieces(columns: Columns) -> Iterator[Columns]:
    size = len(next(iter(columns.values())))
    for start in range(0, size or 1, _CHUNK):
        yield {name: cells[start : start + _CHUNK] for name, cells in columns.items()}
