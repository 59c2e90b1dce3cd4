"""A table to write: columns of canonical text, by name."""

import re
from collections.abc import Iterator, Mapping

Columns = Mapping[str, list[str]]

NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_CHUNK = 1_000


def pieces(columns: Columns) -> Iterator[Columns]:
    size = len(next(iter(columns.values())))
    for start in range(0, size or 1, _CHUNK):
        yield {name: cells[start : start + _CHUNK] for name, cells in columns.items()}
