"""The plain blocks of which the page is made."""

from collections.abc import Iterable

from ecrules.circular.tree import Block, Grid, Heading, Kind, Paragraph, Row
from ecrules.diagnostics import NOWHERE
from ecrules.language.model.expressions import Name


def heading(text: str, level: int) -> Heading:
    return Heading(text, level, NOWHERE)


def paragraph(text: str, kind: Kind = Kind.PARAGRAPH) -> list[Block]:
    return [Paragraph((text,), NOWHERE, kind)] if text else []


def table(header: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> list[Block]:
    body = tuple(Row(cells, NOWHERE) for cells in dict.fromkeys(rows))
    return [Grid(body, header, (False,) * len(header), Kind.TABLE)] if body else []


def names(found: Iterable[Name]) -> str:
    return ", ".join(each.name for each in found)
