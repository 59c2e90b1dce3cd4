"""A document, in no particular format. All its text is plain text."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from attrs import frozen

from ecrules.diagnostics import Diagnostic, Place
from ecrules.language.model.unconfirmed import Unconfirmed

NO_VALUE = "–"  # in a cell


class Shape(StrEnum):
    """Of a part of a formula. The first four have text, the others parts."""

    WORD = "word"
    NUMBER = "number"
    SIGN = "sign"
    SEPARATOR = "separator"
    ROW = "row"
    BRACKETS = "brackets"
    FRACTION = "fraction"


class Math(NamedTuple):
    kind: Shape
    text: str = ""
    parts: tuple[Math, ...] = ()

    def __str__(self) -> str:
        if self.kind is Shape.FRACTION:
            return " / ".join(
                f"({each})" if each.kind in (Shape.ROW, Shape.FRACTION) else str(each) for each in self.parts
            )
        if self.kind is Shape.BRACKETS:
            return f"({self.parts[0]})"
        multiplies = Math(Shape.SIGN, "×") in self.parts
        text = self.text
        for each in self.parts:
            space = " " if text and each.kind is not Shape.SEPARATOR else ""
            text += space + (f"({each})" if multiplies and each.kind is Shape.FRACTION else str(each))
        return text

    @property
    def width(self) -> int:
        """Roughly, in characters, once fractions are stacked."""
        widths = [each.width for each in self.parts]
        return max(widths) + 1 if self.kind is Shape.FRACTION else sum(widths) + len(self.text) + 1

    @property
    def scale(self) -> float:
        """The type size, relative to the text, at which the formula fits a line of A4."""
        return round(min(1.0, 92 / self.width), 2)


class Kind(StrEnum):
    """Of a block. The templates know these names."""

    HEADING = "heading"
    PARAGRAPH = "paragraph"
    BULLET = "bullet"
    NOTE = "note"
    FACTS = "facts"  # a label and a text a row
    VALUES = "values"  # a label and a number a row
    TABLE = "table"  # with a header


class Claim(NamedTuple):
    """The figures and rules that a block speaks of, for these contract types."""

    names: frozenset[str]
    types: frozenset[str]
    is_authored: bool = False  # and so says that they are in force, but not how

    @classmethod
    def about(cls, names: Iterable[str], types: Iterable[str], is_authored: bool = False) -> Claim:
        return cls(frozenset(names), frozenset(types), is_authored)


class Heading(NamedTuple):
    text: str
    level: int
    origin: Place
    kind: Kind = Kind.HEADING
    name: str = ""  # of its section in the rules


class Paragraph(NamedTuple):
    """Text, with displayed formulas in between."""

    parts: tuple[str | Math, ...]
    origin: Place
    kind: Kind = Kind.PARAGRAPH
    claim: Claim | None = None


class Row(NamedTuple):
    cells: tuple[str, ...]
    origin: Place
    name: str = ""  # of the value that it gives, where a label would not tell that in every edition
    stands_out: bool = False


class Listing(NamedTuple):
    """What a table of series was made from."""

    names: Sequence[str]  # of its columns
    series: Sequence[int]  # rows of the inventory
    identity: tuple[str, ...] = ()  # tells it from the other tables under its heading, in any edition
    per: Sequence[str] = ()  # the columns whose values stand in its caption


class Twins(NamedTuple):
    """Two neighbouring columns that print can set under one title."""

    first: int  # the position of the left one
    title: str
    left: str
    right: str


class Grid(NamedTuple):
    rows: tuple[Row, ...]
    header: tuple[str, ...] = ()
    numeric: tuple[bool, ...] = (False, False)
    kind: Kind = Kind.FACTS
    claim: Claim | None = None
    listing: Listing | None = None
    keys: int = 0  # how many of the leading columns name a series
    needs_caption: bool = False  # since that holds a part of each series' name
    batch: str = ""  # the tables of one batch under one heading move to an attachment together
    twins: tuple[Twins, ...] = ()
    caption: str = ""  # in print only, where it is repeated on each page


Block = Heading | Paragraph | Grid


def lines_of(block: Block) -> Iterator[str]:
    if isinstance(block, Grid):
        rows = [block.header] if block.header else []
        yield from map(" | ".join, (*rows, *(row.cells for row in block.rows)))
    else:
        yield from map(str, [block.text] if isinstance(block, Heading) else block.parts)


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
    warnings: tuple[Diagnostic, ...] = ()
    unconfirmed: tuple[Unconfirmed, ...] = ()
    marks: frozenset[str] = frozenset()  # the texts that mark a statement as unsure, outdated or incomplete
    all_draft_marks: tuple[str, ...] = ()  # in each language; a template that was once a draft has one
    imprint: tuple[tuple[str, str], ...] = ()  # labels and values by which a workbook says where it belongs

    @property
    def file_title(self) -> str:
        return self.title if self.subject in self.title else f"{self.title} – {self.subject}"

    def lines(self) -> Iterator[str]:
        """Each heading, sentence, formula and table row."""
        yield self.title
        for block in self.blocks:
            yield from lines_of(block)
