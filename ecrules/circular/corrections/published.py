"""A result notice as its readers got it, taken apart so that it can be compared with another."""

from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from attrs import define, field

from ecrules.circular.compose import compose
from ecrules.circular.facts.event import Facts
from ecrules.circular.glossary import Glossary
from ecrules.circular.notice import without_marks
from ecrules.circular.plan.planning import Purpose
from ecrules.circular.tree import Block, Document, Grid, Heading, Kind, Listing, Paragraph, lines_of
from ecrules.language.model.rulebook import RESULT_NOTICE

SeriesKey = tuple[object, ...]  # tells a series in any version of the inventory
Name = tuple[object, ...]  # tells a part of a result in any edition


class Value(NamedTuple):
    label: str
    text: str
    is_number: bool


class SeriesTable(NamedTuple):
    grid: Grid
    listing: Listing
    caption: Paragraph | None


@define
class Section:
    """What stands between one heading and the next."""

    headings: list[Heading]  # its own, after those above it
    sentences: list[Paragraph] = field(factory=list)
    tables: dict[Name, SeriesTable] = field(factory=dict)

    def add(self, block: Paragraph | Grid) -> None:
        if isinstance(block, Paragraph):
            self.sentences.append(block)
        elif block.listing:
            self.tables[block.listing.identity] = SeriesTable(block, block.listing, self._caption_of(block))
        else:
            # A table of cases states a rule, as sentences do.
            lines = (line.replace(" | ", ": ") for line in lines_of(block))
            self.sentences += [Paragraph((line,), block.rows[0].origin) for line in lines]

    def _caption_of(self, grid: Grid) -> Paragraph | None:
        """Takes it out of the sentences."""
        if self.sentences and self.sentences[-1].origin == grid.rows[0].origin:
            return self.sentences.pop()
        return None


def _is_values(block: Block) -> bool:
    return block.kind in (Kind.FACTS, Kind.VALUES)


def _sections(document: Document) -> dict[Name, Section]:
    section = Section([])
    found: dict[Name, Section] = {(): section}
    seen = Counter[str]()
    for block in document.blocks:
        if isinstance(block, Heading):
            above = [each for each in section.headings if each.level < block.level]
            name = block.name or block.text
            seen[name] += 1
            section = found[name, seen[name]] = Section([*above, block])
        elif block.kind is not Kind.NOTE and not _is_values(block):
            section.add(block)
    return found


def _values(document: Document) -> dict[Name, Value]:
    found: dict[Name, Value] = {}
    seen = Counter[str]()
    for grid in document.blocks:
        if isinstance(grid, Grid) and _is_values(grid):
            for row in grid.rows:
                label, text = row.cells
                # A label may end in figures, as 'shares (4 + 1)' does.
                name = label.partition(" (")[0]
                seen[name] += 1
                found[name, seen[name]] = Value(label, text, grid.kind is Kind.VALUES)
    return found


def listed_series(document: Document) -> dict[str, set[int]]:
    """For each column of the document's tables, the rows of the inventory whose value it shows."""
    found: dict[str, set[int]] = {}
    for block in document.blocks:
        if isinstance(block, Grid) and block.listing:
            for name in (*block.listing.per, *block.listing.names):
                found.setdefault(name, set()).update(block.listing.series)
    return found


class Published:
    """`rows` gives each series' row of the inventory."""

    def __init__(self, facts: Facts, rows: Mapping[SeriesKey, int], language: str) -> None:
        self.facts, self.words = facts, Glossary(facts, Purpose(language, is_result=True, is_final=True))
        self.rows = rows
        self.keys = {row: key for key, row in rows.items()}
        self.document = self._composed(is_final=True)
        self.values, self.sections = _values(self.document), _sections(self.document)

    def _composed(self, is_final: bool) -> Document:
        """Without its date, which stays true whatever else is corrected."""
        return compose(self.facts, RESULT_NOTICE, self.words.language, is_final=is_final, is_undated=True)

    @cached_property
    def factor_text(self) -> str:
        """As its sentences print the common one. Empty without one."""
        factor = self.facts.context.factor_value()
        return self.words.grammar.number(factor) if factor else ""

    @cached_property
    def _draft(self) -> Document:
        return self._composed(is_final=False)

    @cached_property
    def doubts(self) -> list[str]:
        """The marks of unconfirmed statements, which only the draft has."""
        return sorted(self._draft.marks - self.document.marks, key=lambda mark: (-len(mark), mark))

    @cached_property
    def _drafted_sections(self) -> dict[Name, Section]:
        return _sections(self._draft)

    def _drafted(self, section: Name) -> list[Paragraph]:
        drafted = self._drafted_sections.get(section)
        return drafted.sentences if drafted else []

    def with_doubts(self, section: Name, sentence: Paragraph) -> Paragraph:
        """The sentence as the draft has it."""
        plain = list(map(str, sentence.parts))
        for each in self._drafted(section):
            if [without_marks(str(part), self.doubts) for part in each.parts] == plain:
                return each
        return sentence

    def doubts_of_tables(self, section: Name) -> list[Paragraph]:
        """The lines that are nothing but a mark."""
        return [each for each in self._drafted(section) if each.parts[0] in self.doubts]
