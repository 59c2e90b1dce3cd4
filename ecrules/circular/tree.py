"""A document, in no particular format. All its text is plain text."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from attrs import frozen

from ecrules.diagnostics import Diagnostic, Place
from ecrules.engine.context import Unconfirmed


class Math(NamedTuple):
    """`kind` is word, number or sign (with text), or row, brackets or fraction (with parts)."""

    kind: str
    text: str = ""
    parts: tuple[Math, ...] = ()

    def __str__(self) -> str:
        if self.kind == "fraction":
            return " / ".join(
                f"({each})" if each.kind in ("row", "fraction") else str(each) for each in self.parts
            )
        if self.kind == "brackets":
            return f"({self.parts[0]})"
        multiplies = Math("sign", "×") in self.parts
        parts = (f"({each})" if multiplies and each.kind == "fraction" else str(each) for each in self.parts)
        return " ".join(parts) if self.parts else self.text

    @property
    def width(self) -> int:
        """Roughly, in characters, once fractions are stacked."""
        widths = [each.width for each in self.parts]
        return max(widths) + 1 if self.kind == "fraction" else sum(widths) + len(self.text) + 1

    @property
    def scale(self) -> float:
        """The type size, relative to the text, at which the formula fits a line of A4."""
        return round(min(1.0, 92 / self.width), 2)


class Heading(NamedTuple):
    text: str
    level: int
    origin: Place
    kind: str = "heading"


class Paragraph(NamedTuple):
    """Text, with displayed formulas in between. `kind` is paragraph, bullet or note."""

    parts: tuple[str | Math, ...]
    origin: Place
    kind: str = "paragraph"


class Row(NamedTuple):
    cells: tuple[str, ...]
    origin: Place


class Grid(NamedTuple):
    """`kind` is facts or values (a label and a value a row), or table (with a header)."""

    rows: tuple[Row, ...]
    header: tuple[str, ...] = ()
    numeric: tuple[bool, ...] = (False, False)
    kind: str = "facts"


Block = Heading | Paragraph | Grid


@frozen
class Document:
    language: str
    locale: str
    title: str
    subject: str
    date: str  # stands in for the time of writing, so that the same inputs give the same bytes
    draft_mark: str
    page_words: tuple[str, str]  # 'Page', 'of'
    blocks: tuple[Block, ...]
    warnings: tuple[Diagnostic, ...]
    unconfirmed: tuple[Unconfirmed, ...]

    def lines(self) -> Iterator[str]:
        """Each heading, sentence, formula and table row."""
        yield self.title
        for block in self.blocks:
            if isinstance(block, Grid):
                rows = [block.header] if block.header else []
                yield from map(" | ".join, (*rows, *(row.cells for row in block.rows)))
            else:
                yield from map(str, [block.text] if isinstance(block, Heading) else block.parts)
