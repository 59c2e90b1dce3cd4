"""Checks the rows of a table whose header names old and new figures."""

from collections.abc import Sequence
from typing import NamedTuple

from ecrules.diagnostics import listed
from ecrules.proofreading.passages import TextStatement
from ecrules.proofreading.proof import Proof
from ecrules.proofreading.tokens import TokenSort, spellings
from ecrules.proofreading.vocabulary import Finder

OLD, NEW = "old", "new"


class ColumnHeading(NamedTuple):
    name: str
    side: str


class FigureTables:
    def __init__(self, proof: Proof, targets: Sequence[str], names: Finder, sides: Finder) -> None:
        self._proof, self._targets, self._names, self._sides = proof, targets, names, sides
        self._header: list[ColumnHeading] = []
        self._rows_with: dict[str, dict[str, set[int]]] = {}

    def _read_header(self, statement: TextStatement) -> list[ColumnHeading]:
        """Only one in which each figure has its side, and no figure stands twice."""
        names = [each.name for each in self._names.all(statement.keys)]
        sides = [each.name for each in self._sides.all(statement.keys)]
        header = list(map(ColumnHeading, names, sides))
        is_plain = len(set(header)) == len(names) == len(sides) and set(names) <= set(self._targets)
        return header if is_plain and {OLD, NEW} <= set(sides) else []

    def _column(self, heading: ColumnHeading) -> Sequence[str]:
        name = heading.name if heading.side == OLD else self._proof.rules.output_name(heading.name)
        return self._proof.outcome.table.columns[name]

    def _rows(self, heading: ColumnHeading, *keys: str) -> set[int]:
        if (name := " ".join(heading)) not in self._rows_with:
            index = self._rows_with[name] = {}
            for row, value in enumerate(self._column(heading)):
                for key in spellings(value) if value else ():
                    index.setdefault(key, set()).add(row)
        return set[int]().union(*(self._rows_with[name].get(key, ()) for key in keys))

    def check(self, statement: TextStatement) -> bool:
        """Whether it is a row under such a header."""
        numbers = [own for own, token in enumerate(statement.tokens) if token.sort is TokenSort.NUMBER]
        if not numbers:
            self._header = self._read_header(statement)
        if not self._header or len(numbers) != len(self._header) or statement.is_sentence:
            return False
        # Each cell narrows down the series; the old figures go first, as they tell which is meant.
        cells = sorted(zip(self._header, numbers, strict=True), key=lambda each: each[0].side != OLD)
        series: set[int] | None = None
        for heading, own in cells:
            token, words = statement.tokens[own], self._proof.words
            having = self._rows(heading, token.key, token.other)
            if fitting := having if series is None else having & series:
                series = fitting
                self._proof.findings.right(statement.first + own, "numbers")
            elif series is None:
                break  # The inventory need not hold every series that a notice lists.
            else:
                column = self._column(heading)
                values = dict.fromkeys(
                    words.grammar.number(column[row]) for row in sorted(series) if column[row]
                )
                label = f"{words.noun(heading.name).label} ({heading.side})"
                message = (
                    f"{label}: should be {listed(values, 'or', most=4)}, not {self._proof.written(token)}"
                )
                self._proof.findings.wrong(statement, statement.first + own, "numbers", message)
        return series is not None
