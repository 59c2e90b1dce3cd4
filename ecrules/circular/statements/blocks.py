"""A planned document: its headings, passages and tables, in their order."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from attrs import frozen

from ecrules.circular.statements.sayings import Authored, Marks, Saying, Term
from ecrules.circular.statements.values import Measure, Thing
from ecrules.circular.tree import Block, Claim, Kind, Listing
from ecrules.diagnostics import Diagnostic, Place
from ecrules.language.model.unconfirmed import Unconfirmed
from ecrules.printable import Printable


@frozen(repr=False)
class PlannedHeading(Printable):
    text: Saying
    level: int
    origin: Place
    name: str = ""  # of its section in the rules


class PlannedRow(NamedTuple):
    cells: tuple[Saying, ...]
    origin: Place
    name: str = ""  # of the value that it gives
    stands_out: bool = False


@frozen(repr=False)
class PlannedGrid(Printable):
    """A small table, cell by cell. Its fields are those of the tree's Grid."""

    rows: tuple[PlannedRow, ...]
    header: tuple[Saying, ...] = ()
    numeric: tuple[bool, ...] = (False, False)
    kind: Kind = Kind.FACTS
    claim: Claim | None = None
    keys: int = 0
    batch: str = ""


def values_grid(rows: Iterable[PlannedRow], claim: Claim | None = None) -> list[Planned]:
    """A label and a number a row. Nothing without rows."""
    found = tuple(rows)
    return [PlannedGrid(found, numeric=(False, True), kind=Kind.VALUES, claim=claim)] if found else []


@frozen(eq=False, repr=False)
class SeriesGrid(Printable):
    """A table of series. It may be long, so its cells stay the engine's texts, with a measure a column."""

    header: tuple[Saying, ...]
    measures: tuple[Measure, ...]
    rows: Sequence[tuple[str, ...]]
    origin: Place
    keys: int
    listing: Listing | None = None
    is_folded: bool = False  # into groups of columns, below a caption
    things: tuple[Thing, ...] = ()  # of its columns, where their words may shorten the head or a cell


@frozen(repr=False)
class Equation(Printable):
    """A displayed formula."""

    left: Saying
    right: Term


@frozen(repr=False)
class InWords(Printable):
    sentence: Saying
    nouns: tuple[Term, ...] = ()  # it can be said only if each of these fits into a sentence


@frozen(repr=False)
class Calculation(Printable):
    """How a name gets its value: in the first words that fit, or else as a formula or a table."""

    attempts: tuple[InWords, ...]
    introduction: Saying
    display: Equation | PlannedGrid
    marks: Marks = ()  # for its sentence alone
    steps: tuple[Equation, ...] = ()  # between the sentence and the display
    afterwards: tuple[Saying, ...] = ()  # sentences that follow either


@frozen(repr=False)
class AuthoredAround(Printable):
    """An author's text that has derived sentences in the place of {{ sentence }}."""

    text: Authored
    derived: tuple[Sentence, ...]


Sentence = Saying | Equation | Calculation | AuthoredAround


@frozen(repr=False)
class Passage(Printable):
    """Sentences that run together as a paragraph or a bullet. A table among them ends the paragraph."""

    sentences: tuple[Sentence, ...]
    origin: Place
    kind: Kind = Kind.PARAGRAPH
    claim: Claim | None = None
    marks: Marks = ()
    uses: tuple[str, ...] = ()  # terms and lets whose values the document must give somewhere
    values: tuple[Saying, ...] = ()  # sentences that give those which stand nowhere else
    afterword: Saying = ""  # a last sentence, to which the marks do not extend


def passage(
    sentences: Iterable[Sentence],
    origin: Place,
    kind: Kind = Kind.PARAGRAPH,
    claim: Claim | None = None,
    marks: Marks = (),
    uses: tuple[str, ...] = (),
) -> list[Planned]:
    """Nothing if there is nothing to say."""
    said = tuple(each for each in sentences if each)
    return [Passage(said, origin, kind, claim, marks, uses)] if said else []


# A block of the tree is one that an edition has stored.
Planned = PlannedHeading | Passage | PlannedGrid | SeriesGrid | Block


@frozen(kw_only=True, repr=False)
class PlannedDocument(Printable):
    title: Saying
    subject: str
    date: str
    draft_mark: Saying
    blocks: tuple[Planned, ...]
    abbreviations: tuple[Thing, ...]  # those that are written out where the document first uses them
    imprint: tuple[tuple[Saying, Saying], ...]
    marks: tuple[Saying, ...]
    warnings: tuple[Diagnostic, ...]
    unconfirmed: tuple[Unconfirmed, ...]
