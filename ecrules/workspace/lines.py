"""A block as a tree of lines, and which lines of two versions of it are the same line."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from ecrules.language.model.declarations import LANGUAGES
from ecrules.language.syntax.blocks import is_repeatable

_NAMED = ("term", "let", "choice", "with")
_LEAST_LIKENESS = 0.4


class BlockLine(NamedTuple):
    """With the lines that continue it, so that a wording is one line however long it is."""

    comments: tuple[str, ...]  # and empty lines, above it
    text: str
    below: tuple[BlockLine, ...] = ()

    @property
    def said(self) -> str:
        """The text, however it is wrapped."""
        return " ".join(re.sub(r'"\n\s*"', " ", self.text).split())

    @property
    def keyword(self) -> str:
        word = self.said.partition(" ")[0]
        return "set" if word == "keep" else word

    @property
    def slot(self) -> str:
        """What no other line beside it can have; empty for a bullet, a table row and the like."""
        if self.keyword in _NAMED:
            return " ".join(re.findall(r"\w+", self.said)[:2])
        is_listed = self.keyword in ("|", "expect") or is_repeatable(self.keyword)
        return "" if is_listed else self.keyword

    @property
    def content(self) -> tuple[object, ...]:
        return self.comments, self.said, *(each.content for each in self.below)

    def texts(self) -> Iterator[str]:
        yield from (*self.comments, *filter(None, [self.text]))
        for each in self.below:
            yield from each.texts()


def _is_comment(text: str) -> bool:
    return not text or text.lstrip().startswith("#")


def tree_of(lines: Sequence[str]) -> BlockLine:
    """From the lines of a Piece. Comments at its end stand above a line without text."""
    flat: list[BlockLine] = []
    for line in lines:
        rows = line.split("\n")
        own = [number for number, row in enumerate(rows) if not _is_comment(row)]
        flat.append(BlockLine(tuple(rows[: own[0]]), "\n".join(rows[own[0] : own[-1] + 1])))
        if closing := rows[own[-1] + 1 :]:
            flat.append(BlockLine(tuple(closing), ""))

    def depth(line: BlockLine) -> int:
        return len(line.text) - len(line.text.lstrip()) if line.text else 1

    def nested(line: BlockLine) -> BlockLine:
        below = []
        while flat and depth(flat[0]) > depth(line) and (flat[0].text or not depth(line)):
            below.append(nested(flat.pop(0)))
        return line._replace(below=tuple(below))

    return nested(flat.pop(0))


def _ratio(first: str, second: str) -> float:
    old, new = (re.findall(r"\w+", each.lower()) for each in (first, second))
    return SequenceMatcher(None, old, new, autojunk=False).ratio()


def _likeness(old: BlockLine, new: BlockLine) -> float:
    """Above 1 for what is surely the same line."""
    if old.keyword != new.keyword or old.slot != new.slot:
        return 0
    if old.slot or old.content[1:] == new.content[1:]:
        return 2
    before, after = (
        {each.keyword: each.said.partition(" ")[2] for each in line.below if each.keyword in LANGUAGES}
        for line in (old, new)
    )
    # An item is known by the language that has changed least.
    ratios = [_ratio(before[language], after[language]) for language in before.keys() & after.keys()]
    return max(ratios, default=_ratio(old.said, new.said))


def origins(base: Sequence[BlockLine], changed: Sequence[BlockLine]) -> list[int | None]:
    """For each line of a changed version, its position in the base; None for a new one."""
    pairs = sorted(
        (-_likeness(old, new), was, now) for was, old in enumerate(base) for now, new in enumerate(changed)
    )
    found: list[int | None] = [None] * len(changed)
    for unlikeness, was, now in pairs:
        if -unlikeness >= _LEAST_LIKENESS and found[now] is None and was not in found:
            found[now] = was
    return found
