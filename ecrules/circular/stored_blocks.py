"""Blocks of a document as JSON. Damaged data raises a ValueError, a TypeError or a KeyError."""

from typing import Any

from ecrules.circular.tree import Block, Grid, Heading, Kind, Math, Paragraph, Row, Shape, Twins
from ecrules.diagnostics import NOWHERE


def block_json(block: Block) -> dict[str, Any]:
    if isinstance(block, Heading):
        return {"heading": block.text, "level": block.level}
    if isinstance(block, Paragraph):
        return {"paragraph": block.parts}
    return {
        "header": block.header,
        "numeric": block.numeric,
        "keys": block.keys,
        "needs_caption": block.needs_caption,
        "batch": block.batch,
        "twins": block.twins,
        "rows": [row.cells for row in block.rows],
    }


def texts(data: Any) -> tuple[str, ...]:
    return tuple(map(str, data))


def _math(data: Any) -> Math:
    shape, text, parts = data
    return Math(Shape(shape), str(text), tuple(map(_math, parts)))


def _grid(data: dict[str, Any]) -> Grid:
    header, numeric = texts(data["header"]), tuple(map(bool, data["numeric"]))
    rows = tuple(Row(texts(cells), NOWHERE) for cells in data["rows"])
    if {len(row.cells) for row in rows} != {len(header)} or len(numeric) != len(header):
        raise ValueError("the rows do not fit the header")
    twins = tuple(Twins(int(first), *texts(titles)) for first, *titles in data["twins"])
    if not all(0 <= each.first < len(header) - 1 for each in twins):
        raise ValueError("there is no such pair of columns")
    grid = Grid(rows, header, numeric, Kind.TABLE, keys=int(data["keys"]), twins=twins)
    return grid._replace(needs_caption=bool(data["needs_caption"]), batch=str(data["batch"]))


def block_from_json(data: dict[str, Any]) -> Block:
    if "heading" in data:
        return Heading(str(data["heading"]), int(data["level"]), NOWHERE)
    if "paragraph" in data:
        first, *rest = (part if isinstance(part, str) else _math(part) for part in data["paragraph"])
        return Paragraph((first, *rest), NOWHERE)
    return _grid(data)
