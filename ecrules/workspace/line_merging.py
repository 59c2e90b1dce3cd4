"""Merges a block that both sides have changed, item by item and line by line."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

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
    for each in second:
        if each not in found:
            found.insert(position, each)
        position = found.index(each) + 1
    return found


def _merged_items(base: Sequence[str], mine: Sequence[str], theirs: Sequence[str]) -> list[str]:
    if base in (mine, theirs):
        return list(theirs if mine == base else mine)
    removed = set(base) - (set(mine) & set(theirs))
    return [each for each in interleaved(theirs, mine) if each not in removed]


def _merged_text(base: BlockLine, mine: BlockLine, theirs: BlockLine) -> str | None:
    """None if only the user can decide."""
    if mine.said in (base.said, theirs.said):
        return theirs.text
    if theirs.said == base.said:
        return mine.text
    lists = [found for each in (base, mine, theirs) if (found := _LIST.fullmatch(each.said))]
    if len(lists) == 3 and (names := _merged_items(*(each[2].split(", ") for each in lists))):
        indent = theirs.text[: len(theirs.text) - len(theirs.text.lstrip())]
        return indent + lists[2][1] + ", ".join(names)
    return None


def _identified(base: Sequence[BlockLine], lines: Sequence[BlockLine]) -> dict[_Identity, BlockLine]:
    found: dict[_Identity, BlockLine] = {}
    for origin, line in zip(origins(base, lines), lines, strict=True):
        name = line.slot or repr(line.content[1:])
        while name in found:
            name += "'"
        found[name if origin is None else origin] = line
    return found


def _clashes(base: BlockLine | None, mine: BlockLine | None, theirs: BlockLine | None) -> bool:
    if base and mine and theirs:
        return not (base.below or mine.below or theirs.below) and _merged_text(base, mine, theirs) is None
    # Comments alone make no choice.
    return len({each.content[1:] if each else None for each in (base, mine, theirs)}) == 3


def _calculation(lines: dict[_Identity, BlockLine]) -> frozenset[str]:
    return frozenset(each.said for each in lines.values() if each.keyword in _CALCULATION)


def merged_block(base: BlockLine, mine: BlockLine, theirs: BlockLine, asks: Asks) -> BlockLine:
    """The lines that clash under one line are one choice, so that the languages of a text stay alike.

    An item that one side has deleted and the other has changed is a choice of its own.
    """
    old: dict[_Identity, BlockLine] = dict(enumerate(base.below))
    own, new = (_identified(base.below, each.below) for each in (mine, theirs))
    positions = [each for each in own if isinstance(each, int)]
    order = interleaved(new, own) if positions == sorted(positions) else interleaved(own, new)
    versions = {key: (old.get(key), own.get(key), new.get(key)) for key in order}
    clashing = {key for key in order if _clashes(*versions[key])}
    items = {key for key in clashing if any(each and each.below for each in versions[key])}
    clashing -= items
    if len({_calculation(each) for each in (old, own, new)}) == 3:
        clashing |= {key for key, line in (own | new).items() if line.keyword in _CALCULATION}
    text = _merged_text(base, mine, theirs)

    def is_mine(keys: set[_Identity], with_head: bool = False) -> bool:
        def shown(head: BlockLine, lines: dict[_Identity, BlockLine]) -> str:
            below = tuple(line for key, line in lines.items() if key in keys)
            return (
                "\n".join(filter(None, BlockLine((), head.text, below).texts())) if below or with_head else ""
            )

        return asks(shown(mine, own), shown(theirs, new))

    keeps_mine = bool(clashing or text is None) and is_mine(clashing, with_head=text is None)

    def merged(key: _Identity) -> BlockLine | None:
        was, ours, other = versions[key]
        if key in items:
            return ours if is_mine({key}) else other
        if key in clashing:
            return ours if keeps_mine else other
        if was and ours and other:
            return merged_block(was, ours, other, asks)
        return None if was else other or ours

    return BlockLine(
        tuple(_merged_items(base.comments, mine.comments, theirs.comments)),
        (mine if keeps_mine else theirs).text if text is None else text,
        tuple(filter(None, map(merged, order))),
    )
