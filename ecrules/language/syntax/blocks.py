"""Nests parsed lines into blocks: a line belongs to the last line above it that can hold it.

So keywords decide, by the table in outline.py. Indentation counts only where they leave a doubt: whether a
'term' or 'let' is shared, which of two open blocks is meant, and which lines are lost with an unreadable one.
"""

from itertools import takewhile
from typing import Any, NamedTuple

from ecrules.diagnostics import Code, Diagnostic, Place, quoted
from ecrules.diagnostics.messages import any_of, say
from ecrules.language.syntax.outline import (
    ALWAYS_BLOCKS,
    BLOCKS_AT_THE_MARGIN,
    FLAT_BLOCKS,
    HOLDS,
    REPEATABLE,
)
from ecrules.language.syntax.parser import LogicalLine, Statement
from ecrules.language.syntax.tokens import Word, unquote


def is_repeatable(keyword: str) -> bool:
    return keyword in REPEATABLE


class Block:
    """A statement with the statements that belong to it."""

    def __init__(self, statement: Statement, line: LogicalLine) -> None:
        self.keyword, self.values, self.place = statement
        self.line = line
        self.children: list[Block] = []

    @property
    def end(self) -> Place:
        """Just after its last word, or that of the last line below it."""
        if self.children:
            return self.children[-1].end
        last = self.line.words[-1].place
        return last._replace(column=last.column + last.length, length=0)

    def all(self, *keywords: str) -> list["Block"]:
        return [child for child in self.children if child.keyword in keywords]

    def first(self, *keywords: str) -> "Block | None":
        return next((child for child in self.children if child.keyword in keywords), None)

    def value(self, keyword: str, default: Any = None) -> Any:
        child = self.first(keyword)
        return child.values[0] if child else default

    def text(self, keyword: str) -> str:
        value = self.value(keyword)
        if value is None:
            return ""
        return unquote(value) if isinstance(value, Word) else str(value.text)

    def descendants(self, depth: int = 0) -> list[tuple[int, "Block"]]:
        """This block and all below it, each with its depth."""
        found = [(depth, self)]
        for child in self.children:
            found += child.descendants(depth + 1)
        return found


class Nesting(NamedTuple):
    blocks: list[Block]  # those at the top level
    faults: list[Diagnostic]
    damaged: list[Place]  # of the blocks that lost a line to a fault
    headless: list[LogicalLine]  # the lines of blocks whose first line is missing


def _spoken(keyword: str) -> str:
    return "|" if keyword == "cells" else keyword.split("_")[0]


def _misplaced(block: Block, top: Block | None) -> Diagnostic:
    keyword = _spoken(block.keyword)
    if top:
        problem = say("'{keyword}' cannot stand under '{owner}'", keyword=keyword, owner=_spoken(top.keyword))
    else:
        problem = say("'{keyword}' cannot stand on its own", keyword=keyword)
    if block.keyword in BLOCKS_AT_THE_MARGIN:
        fix = say("start it at the left margin")
    else:
        homes = {quoted(_spoken(owner)) for owner, held in HOLDS.items() if block.keyword in held}
        fix = say("put it under {owners}", owners=any_of(sorted(homes), most=6))
    return Diagnostic(Code.MISPLACED_LINE, problem, block.place, fix)


def _unclear_owner(block: Block, holders: list[Block]) -> Diagnostic | None:
    """Where the author shows nesting by indentation, it must agree with the keywords."""
    outer, inner = holders[0], holders[-1]
    if outer is inner or block.line.indent > inner.line.indent:
        return None
    indents = {below.line.indent for depth, below in outer.descendants() if depth}
    if len(indents) <= 1:
        return None
    problem = say(
        "this line could belong to the '{outer}' or to the '{inner}' above it",
        outer=_spoken(outer.keyword),
        inner=_spoken(inner.keyword),
    )
    fix = say("indent it, or move it right under the '{outer}' line", outer=_spoken(outer.keyword))
    return Diagnostic(Code.UNCLEAR_OWNER, problem, block.place, fix)


def _said_twice(block: Block, owner: Block) -> Diagnostic | None:
    earlier = None if block.keyword in REPEATABLE else owner.first(block.keyword)
    if earlier is None:
        return None
    problem = say("'{keyword}' is said twice", keyword=_spoken(block.keyword))
    fix = (
        say("join the conditions with 'and'") if block.keyword == "when" else say("keep one of the two lines")
    )
    return Diagnostic(Code.SAID_TWICE, problem, block.place, fix, (earlier.place,))


def _begins_a_block(block: Block) -> bool:
    return block.keyword in ALWAYS_BLOCKS or (block.keyword in BLOCKS_AT_THE_MARGIN and not block.line.indent)


def _repeats(group: list[LogicalLine], block: Block) -> bool:
    """Whether these lines say something that the block has said already."""
    keywords = {statement.keyword for line in group for statement in line.statements}
    if "set" in keywords and block.first("keep"):
        return True
    return any(block.first(keyword) for keyword in keywords - REPEATABLE)


class _Nester:
    def __init__(self, lines: list[LogicalLine]) -> None:
        self.result = Nesting([], [], [], [])
        self._lines = lines
        self._open: list[Block] = []  # from the top level down to the last line that was placed

    @property
    def _top(self) -> Block | None:
        return self._open[0] if self._open else None

    def run(self) -> None:
        position = 0
        follows_unreadable = False
        while position < len(self._lines):
            line = self._lines[position]
            headless = [] if follows_unreadable else self._headless_group(position)
            follows_unreadable = not (headless or line.statements)
            if headless:
                self._set_aside(headless)
                position += len(headless)
            elif line.statements:
                self._place(line)
                position += 1
            else:
                position = self._pass_unreadable(position)

    def _headless_group(self, start: int) -> list[LogicalLine]:
        """The indented lines from `start` on, if they stand apart and repeat what the block above says."""
        top, first = self._top, self._lines[start]
        if top is None or top.keyword not in FLAT_BLOCKS or not first.indent:
            return []
        stands_apart = first.place.line > self._lines[start - 1].words[-1].place.line + 1
        if not stands_apart:
            return []
        group = list(takewhile(lambda line: line.indent, self._lines[start:]))
        return group if len(group) > 1 and _repeats(group, top) else []

    def _set_aside(self, headless: list[LogicalLine]) -> None:
        keyword = self._open[0].keyword
        problem = say(
            "these lines seem to begin a new {keyword}, but its first line is missing", keyword=keyword
        )
        fix = say("add '{keyword} NAME' above", keyword=keyword)
        self.result.faults.append(Diagnostic(Code.INCOMPLETE_BLOCK, problem, headless[0].place, fix))
        self.result.headless.extend(headless)

    def _pass_unreadable(self, position: int) -> int:
        """Where to read on. The lines under an unreadable one would only give follow-up faults."""
        indent = self._lines[position].indent
        if indent:
            self._note_damage()
        position += 1
        while position < len(self._lines) and self._lines[position].indent > indent:
            position += 1
        return position

    def _note_damage(self) -> None:
        if self._top:
            self.result.damaged.append(self._top.place)

    def _place(self, line: LogicalLine) -> None:
        for statement in line.statements:
            block = Block(statement, line)
            if _begins_a_block(block):
                self.result.blocks.append(block)
                self._open = [block]
            elif fault := self._attach(block):
                self.result.faults.append(fault)
                self._note_damage()

    def _attach(self, block: Block) -> Diagnostic | None:
        holders = [above for above in self._open if block.keyword in HOLDS.get(above.keyword, ())]
        if not holders:
            return _misplaced(block, self._top)
        owner = holders[-1]
        fault = _unclear_owner(block, holders) or _said_twice(block, owner)
        if not fault:
            owner.children.append(block)
            self._open = [*self._open[: self._open.index(owner) + 1], block]
        return fault


def nest(lines: list[LogicalLine]) -> Nesting:
    nester = _Nester(lines)
    nester.run()
    return nester.result
