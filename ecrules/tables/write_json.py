"""Writes a table as JSON, piece by piece."""

import json
from collections.abc import Iterator, Mapping

from ecrules.tables.columns import Columns, pieces


def json_bytes(summary: Mapping[str, object], key: str, columns: Columns) -> Iterator[bytes]:
    """An object with one row a line. Decimals are strings, so that no reader makes floats of them."""
    opening = json.dumps({**summary, key: []}, ensure_ascii=False, indent=2).removesuffix("]\n}")
    yield opening.encode()
    for position, piece in enumerate(pieces(columns)):
        rows = (
            {name: cell or None for name, cell in zip(piece, row, strict=True)}
            for row in zip(*piece.values(), strict=True)
        )
        lines = ",".join(f"\n    {json.dumps(row, ensure_ascii=False)}" for row in rows)
        yield (("," if position else "") + lines).encode()
    yield b"\n  ]\n}\n"
