"""Merges a block that both sides have changed, item by item and line by line.

There are three versions: the base that the workspace started from, the user's (mine) and the release's
(theirs). Each is a tree of lines. The lines under a line are matched with those of the base, and a change
that only one side has made is taken. Where both have changed a line in different ways, the user chooses.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from ecrules.workspace.lines import BlockLine, origins

T = TypeVar("T")

Asks = Callable[[str, str], bool]  # given the user's lines and the release's, whether the user's stay
_Identity = int | str  # a position in the base, or what a new line says

_LIST = re.compile(r"((?:include|in|except in|exception to|group \w+ =) )(\w+(?:, \w+)*)")
# A formula and its rounding give one figure, which neither side has seen if each has changed one of them.
_CALCULATION = ("set", "round")


def interleaved(first: Iterable[T], second: Iterable[T]) -> list[T]:
    """In the order of the first. What only the second has follows its neighbour there."""
    found, position = list(first), 0
    for item in second:
        if item not in found:
            found.insert(position, item)
        position = found.index(item) + 1
    return found


def _merged_items(base: Sequence[str], mine: Sequence[str], theirs: Sequence[str]) -> list[str]:
    if mine == base:
        return list(theirs)
    if theirs == base:
        return list(mine)
    removed = set(base) - (set(mine) & set(theirs))
    return [item for item in interleaved(theirs, mine) if item not in removed]


def _merged_text(base: BlockLine, mine: BlockLine, theirs: BlockLine) -> str | None:
    """None if only the user can decide."""
    if mine.said in (base.said, theirs.said):
        return theirs.text
    if theirs.said == base.said:
        return mine.text
    return _merged_list(base, mine, theirs)


def _merged_list(base: BlockLine, mine: BlockLine, theirs: BlockLine) -> str | None:
    """A line that lists names takes the additions and removals of both sides."""
    old, own, new = (_LIST.fullmatch(line.said) for line in (base, mine, theirs))
    if not (old and own and new):
        return None
    names = _merged_items(old[2].split(", "), own[2].split(", "), new[2].split(", "))
    if not names:
        return None
    indent = theirs.text.removesuffix(theirs.text.lstrip())
    return indent + new[1] + ", ".join(names)


def _identified(base: Sequence[BlockLine], lines: Sequence[BlockLine]) -> dict[_Identity, BlockLine]:
    found: dict[_Identity, BlockLine] = {}
    for origin, line in zip(origins(base, lines), lines, strict=True):
        name = line.slot or repr(line.content[1:])
        while name in found:
            name += "'"
        found[name if origin is None else origin] = line
    return found


class _Versions(NamedTuple):
    """One line in the three versions; None where a version lacks it."""

    base: BlockLine | None
    mine: BlockLine | None
    theirs: BlockLine | None

    @property
    def is_item(self) -> bool:
        """Whether it has lines under it, as a bullet has its languages."""
        return any(line and line.below for line in self)

    @property
    def clashes(self) -> bool:
        if self.base and self.mine and self.theirs:
            # An item that all three have is merged line by line.
            return not self.is_item and _merged_text(self.base, self.mine, self.theirs) is None
        # Comments alone make no choice.
        return len({line.content[1:] if line else None for line in self}) == 3


def _calculation(lines: dict[_Identity, BlockLine]) -> frozenset[str]:
    return frozenset(line.said for line in lines.values() if line.keyword in _CALCULATION)


def _shown(head: BlockLine, lines: dict[_Identity, BlockLine], keys: set[_Identity], with_head: bool) -> str:
    """One side of a choice; empty if that side has deleted all that the choice is about."""
    below = tuple(line for key, line in lines.items() if key in keys)
    if not below and not with_head:
        return ""
    return "\n".join(filter(None, BlockLine((), head.text, below).texts()))


class _LinesBelow:
    """The lines directly under one line, matched across the three versions."""

    def __init__(self, base: BlockLine, mine: BlockLine, theirs: BlockLine) -> None:
        self._my_head, self._their_head = mine, theirs
        self._base: dict[_Identity, BlockLine] = dict(enumerate(base.below))
        self._mine = _identified(base.below, mine.below)
        self._theirs = _identified(base.below, theirs.below)
        self.versions = {
            key: _Versions(self._base.get(key), self._mine.get(key), self._theirs.get(key))
            for key in self._order()
        }

    def _order(self) -> list[_Identity]:
        """The release's, unless the user has moved lines."""
        positions = [key for key in self._mine if isinstance(key, int)]
        if positions == sorted(positions):
            return interleaved(self._theirs, self._mine)
        return interleaved(self._mine, self._theirs)

    def chosen_together(self) -> set[_Identity]:
        """The lines that clash are one choice, so that the languages of a text stay alike."""
        keys = {key for key, line in self.versions.items() if line.clashes and not line.is_item}
        calculations = {_calculation(lines) for lines in (self._base, self._mine, self._theirs)}
        if len(calculations) == 3:
            keys |= {key for key, line in (self._mine | self._theirs).items() if line.keyword in _CALCULATION}
        return keys

    def sides(self, keys: set[_Identity], with_head: bool = False) -> tuple[str, str]:
        """What the user chooses between."""
        return _shown(self._my_head, self._mine, keys, with_head), _shown(
            self._their_head, self._theirs, keys, with_head
        )


def _merged_without_choice(line: _Versions, asks: Asks) -> BlockLine | None:
    if line.base is None:
        return line.theirs or line.mine  # added
    if line.mine is None or line.theirs is None:
        return None  # deleted
    return merged_block(line.base, line.mine, line.theirs, asks)


def merged_block(base: BlockLine, mine: BlockLine, theirs: BlockLine, asks: Asks) -> BlockLine:
    below = _LinesBelow(base, mine, theirs)
    together = below.chosen_together()
    head = _merged_text(base, mine, theirs)
    keeps_mine = False
    if together or head is None:
        keeps_mine = asks(*below.sides(together, with_head=head is None))
    if head is None:
        head = mine.text if keeps_mine else theirs.text

    merged = []
    for key, line in below.versions.items():
        if line.is_item and line.clashes:
            # One side has deleted the item and the other has changed it: a choice of its own.
            merged.append(line.mine if asks(*below.sides({key})) else line.theirs)
        elif key in together:
            merged.append(line.mine if keeps_mine else line.theirs)
        else:
            merged.append(_merged_without_choice(line, asks))
    comments = _merged_items(base.comments, mine.comments, theirs.comments)
    return BlockLine(tuple(comments), head, tuple(filter(None, merged)))
