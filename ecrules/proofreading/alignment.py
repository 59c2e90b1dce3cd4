"""Lays a text beside a document that the rules give. Where only a fact differs, that fact is wrong."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from ecrules.circular.tree import Document, Grid, lines_of
from ecrules.diagnostics import Place
from ecrules.proofreading.tokens import Token, tokenise

_ANCHOR = 5  # tokens that must agree after a jump
_REJOIN = 2  # and after a short difference
_REACH = 7  # of a short difference


class AgreeingRun(NamedTuple):
    """Tokens that agree."""

    given: int
    expected: int
    length: int


class Gap(NamedTuple):
    """Tokens that differ, between two runs."""

    given: range
    expected: range
    context: int  # the tokens that agree around it


class Reference:
    """A document as tokens, each with the place of the rule that it comes from."""

    def __init__(self, document: Document) -> None:
        self.document, self.tokens = document, list[Token]()
        self._lines: list[tuple[str, Place]] = []
        self._add(document.title, Place())
        for block in document.blocks:
            origins = [row.origin for row in block.rows] if isinstance(block, Grid) else []
            origins = [*origins[:1] * bool(isinstance(block, Grid) and block.header), *origins]
            for number, line in enumerate(lines_of(block)):
                self._add(line, origins[number] if isinstance(block, Grid) else block.origin)
        self.keys = [each.key for each in self.tokens]

    def _add(self, line: str, origin: Place) -> None:
        tokens = list(tokenise(line, self.document.language))
        self.tokens += tokens
        self._lines += [(line, origin)] * len(tokens)

    def written(self, position: int) -> str:
        token = self.tokens[position]
        return self._lines[position][0][token.start : token.end]

    def origin(self, position: int) -> Place:
        return self._lines[position][1]

    @cached_property
    def anchors(self) -> dict[tuple[str, ...], list[int]]:
        found: dict[tuple[str, ...], list[int]] = {}
        for position in range(len(self.keys) - _ANCHOR + 1):
            found.setdefault(tuple(self.keys[position : position + _ANCHOR]), []).append(position)
        return found


def _agreeing(keys: Sequence[str], given: int, reference: Reference, expected: int, most: int) -> int:
    most = min(most, len(keys) - given, len(reference.keys) - expected)
    return next((n for n in range(most) if keys[given + n] != reference.keys[expected + n]), max(most, 0))


def _rejoined(keys: Sequence[str], given: int, reference: Reference, expected: int) -> tuple[int, int] | None:
    """The best place shortly after a difference at which both go on alike."""
    if given + 1 == len(keys) and expected + 1 == len(reference.keys):
        return given + 1, expected + 1
    skips = [(a, b) for a in range(_REACH) for b in range(_REACH) if a or b]
    agreeing = {(a, b): _agreeing(keys, given + a, reference, expected + b, 12) for a, b in skips}
    # A value that is replaced is likelier than one that is added or left out.
    a, b = max(
        skips,
        key=lambda skip: (
            agreeing[skip] >= _REJOIN,
            agreeing[skip] - 2 * max(skip) - 2 * abs(skip[0] - skip[1]),
        ),
    )
    return (given + a, expected + b) if agreeing[a, b] >= _REJOIN else None


def _jumped(keys: Sequence[str], given: int, reference: Reference, expected: int) -> tuple[int, int] | None:
    for start in range(given, len(keys) - _ANCHOR + 1):
        if places := reference.anchors.get(tuple(keys[start : start + _ANCHOR])):
            nearest = sorted(places, key=lambda each: (each < expected - _ANCHOR, abs(each - expected)))[:20]
            return start, max(nearest, key=lambda each: _agreeing(keys, start, reference, each, 8))
    return None


def runs(keys: Sequence[str], reference: Reference) -> list[AgreeingRun]:
    found: list[AgreeingRun] = []
    place = _jumped(keys, 0, reference, 0)
    while place:
        given, expected = place
        found.append(
            AgreeingRun(given, expected, length := _agreeing(keys, given, reference, expected, len(keys)))
        )
        given, expected = given + length, expected + length
        if given >= len(keys):
            break
        place = _rejoined(keys, given, reference, expected) or _jumped(keys, given, reference, expected)
    return found


def gaps(found: Sequence[AgreeingRun]) -> Iterator[Gap]:
    for before, after in pairwise(found):
        given, expected = (
            range(before.given + before.length, after.given),
            range(before.expected + before.length, after.expected),
        )
        if given and expected and max(len(given), len(expected)) < _REACH:
            yield Gap(given, expected, before.length + after.length)
