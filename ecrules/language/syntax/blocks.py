"""Nests parsed lines into blocks: a line belongs to the last line above it that can hold it."""

from itertools import takewhile
from typing import Any, NamedTuple

from ecrules.diagnostics import Code, Diagnostic, Place, listed
from ecrules.language.syntax.parser import Line, Statement
from ecrules.language.syntax.tokens import Word, unquote

_WORDS = {"de", "en"}
_DAYS = {"from", "before", "until"}
_SCOPE = {"for", "in", "except_in", "when", *_DAYS}
_PROVENANCE = {"source", "certainty"}
_TIES = {"about", "claims"}
_ITEMS = {"paragraph", "bullet", "row", "table", "include", "show"}
_EXPECTATIONS = {f"expect_{about}" for about in ("value", "text", "warning", "action", "refusal", "draft")}

HOLDS: dict[str, set[str]] = {
    "phrase": _WORDS,
    "currency": _WORDS,
    "contract": {*_WORDS, "alias", "like", "cited"},
    "bands": {*_WORDS, *_PROVENANCE, "cells"},
    "choice": {*_WORDS, "alias"},
    "column": {*_WORDS, *_PROVENANCE, "alias", "example", "help", "choice"},
    "figure": {*_WORDS, "help"},
    "term": {*_WORDS, "in", "example", "help"},
    "let": {*_WORDS, *_PROVENANCE, "in", "step", "mention_never"},
    "carry": {"mention_never"},
    "factor_as": {*_WORDS, "round"},
    "factor": {"for", "round", *_PROVENANCE},
    "event": {
        *_WORDS,
        "help",
        "alias",
        "announced",
        "term",
        "let",
        "require",
        "warn",
        "factor",
        "cite",
        "paragraph",
        "bullet",
    },
    "provision": {*_DAYS, "in", "except_in"},
    "cite": _PROVENANCE,
    "clause": {
        *(*_WORDS, *_SCOPE, *_PROVENANCE, *_TIES),
        *("set", "keep", "round", "exception", "mention_always", "mention_never", "mention_review"),
    },
    "exemption": {*_WORDS, *_TIES, *_SCOPE, *_PROVENANCE},
    "check": {*_SCOPE, "require", "warn"},
    "timing": {*_WORDS, "about"},
    "action": {*_WORDS, "about", *_SCOPE, *_PROVENANCE, "at", "with", "also", "only", "gives", "ends"},
    "calendar": {"holidays", "closed", "open"},
    "market": {"holidays", "closed", "open", "country"},
    "document": {*_WORDS, *_TIES, *_ITEMS},
    "section": {*_WORDS, *_TIES, *_SCOPE, *_ITEMS, "numbered"},
    "paragraph": {*_WORDS, *_TIES, *_SCOPE, *_PROVENANCE},
    "bullet": {*_WORDS, *_TIES, *_SCOPE, *_PROVENANCE},
    "row": {*_WORDS, *_TIES, *_SCOPE},
    "table": {*_SCOPE, *_WORDS, "about", "claims"},
    "test": {"source", "given", "given_event", "given_inventory", "cells", *_EXPECTATIONS},
}
_ALWAYS_BLOCKS = {
    *("language", "contract", "group", "column", "figure", "factor_as", "event", "provision", "clause"),
    *("exemption", "check", "carry", "timing", "action", "calendar", "market", "document", "section"),
    *("test", "equivalent", "languages", "phrase", "bands", "currency"),
}
_FLAT_BLOCKS = {"clause", "exemption", "action", "timing"}
_BLOCKS_AT_THE_MARGIN = {"term", "let"}
_REPEATABLE = {
    *("alias", "choice", "term", "let", "require", "warn", "cite", "certainty", "with", "closed", "cells"),
    *("about", "open", "factor", *_ITEMS, *_EXPECTATIONS),
}


def is_repeatable(keyword: str) -> bool:
    return keyword in _REPEATABLE


class Block:
    """A statement with the statements that belong to it."""

    def __init__(self, statement: Statement, line: Line) -> None:
        self.keyword, self.values, self.place = statement
        self.line = line
        self.children: list[Block] = []

    def all(self, *keywords: str) -> list["Block"]:
        return [child for child in self.children if child.keyword in keywords]

    def first(self, *keywords: str) -> "Block | None":
        return next((child for child in self.children if child.keyword in keywords), None)

    def value(self, keyword: str, default: Any = None) -> Any:
        child = self.first(keyword)
        return child.values[0] if child else default

    def text(self, keyword: str) -> str:
        value = self.value(keyword)
        return "" if value is None else unquote(value) if isinstance(value, Word) else str(value.text)

    def descendants(self, depth: int = 0) -> list[tuple[int, "Block"]]:
        """This block and all below it, each with its depth."""
        return [(depth, self), *(each for child in self.children for each in child.descendants(depth + 1))]


def _spoken(keyword: str) -> str:
    return "|" if keyword == "cells" else keyword.split("_")[0]


def _misplaced(block: Block, owner: Block | None) -> Diagnostic:
    word = _spoken(block.keyword)
    homes = listed(
        sorted({f"'{_spoken(k)}'" for k, held in HOLDS.items() if block.keyword in held}), "or", most=6
    )
    where = f"under '{_spoken(owner.keyword)}'" if owner else "on its own"
    hint = (
        "start it at the left margin" if block.keyword in _BLOCKS_AT_THE_MARGIN else f"put it under {homes}"
    )
    return Diagnostic(Code.MISPLACED_LINE, f"'{word}' cannot stand {where}", block.place, hint)


def _attach(block: Block, open_blocks: list[Block]) -> Diagnostic | None:
    holders = [each for each in open_blocks if block.keyword in HOLDS.get(each.keyword, ())]
    if not holders:
        return _misplaced(block, open_blocks[0] if open_blocks else None)
    owner = holders[-1]
    if len(holders) > 1 and block.line.indent <= owner.line.indent:
        indents = {each.line.indent for depth, each in holders[0].descendants() if depth}
        if len(indents) > 1:
            outer, inner = _spoken(holders[0].keyword), _spoken(owner.keyword)
            message = f"this line could belong to the '{outer}' or to the '{inner}' above it"
            return Diagnostic(
                Code.UNCLEAR_OWNER,
                message,
                block.place,
                f"indent it, or move it right under the '{outer}' line",
            )
    if block.keyword not in _REPEATABLE and (earlier := owner.first(block.keyword)):
        hint = "join the conditions with 'and'" if block.keyword == "when" else "keep one of the two lines"
        return Diagnostic(
            Code.SAID_TWICE, f"'{_spoken(block.keyword)}' is said twice", block.place, hint, (earlier.place,)
        )
    del open_blocks[open_blocks.index(owner) + 1 :]
    owner.children.append(block)
    open_blocks.append(block)
    return None


def _headless(lines: list[Line], start: int, open_blocks: list[Block]) -> list[Line]:
    """The lines from `start` on, if they stand apart and repeat what the block above has said already."""
    stands_apart = start and lines[start].place.line > lines[start - 1].words[-1].place.line + 1
    if not (stands_apart and lines[start].indent and open_blocks and open_blocks[0].keyword in _FLAT_BLOCKS):
        return []
    group = list(takewhile(lambda line: line.indent, lines[start:]))
    keywords = {statement.keyword for line in group for statement in line.statements}
    repeated = [each for each in keywords - _REPEATABLE if open_blocks[0].first(each)]
    if "set" in keywords and open_blocks[0].first("keep"):
        repeated.append("set")
    return group if repeated and len(group) > 1 else []


class Nesting(NamedTuple):
    blocks: list[Block]  # those at the top level
    faults: list[Diagnostic]
    damaged: list[Place]  # of the blocks that lost a line to a fault
    headless: list[Line]


def nest(lines: list[Line]) -> Nesting:
    blocks: list[Block] = []
    faults: list[Diagnostic] = []
    damaged: list[Place] = []
    open_blocks: list[Block] = []
    lost: Line | None = None
    headless: list[Line] = []
    for position, line in enumerate(lines):
        if not lost and (group := _headless(lines, position, open_blocks)):
            word = open_blocks[0].keyword
            message = f"these lines seem to begin a new {word}, but its first line is missing"
            faults.append(Diagnostic(Code.INCOMPLETE_BLOCK, message, line.place, f"add '{word} NAME' above"))
            headless += group
        if headless and line.place.line <= headless[-1].place.line:
            continue
        # The lines under an unreadable one would only give follow-up faults.
        if lost and line.indent > lost.indent:
            continue
        lost = None if line.statements else line
        if lost:
            damaged += [each.place for each in open_blocks[:1] if line.indent]
        for statement in line.statements:
            block = Block(statement, line)
            if block.keyword in _ALWAYS_BLOCKS or (
                block.keyword in _BLOCKS_AT_THE_MARGIN and not line.indent
            ):
                blocks.append(block)
                open_blocks = [block]
            elif fault := _attach(block, open_blocks):
                faults.append(fault)
                damaged += [each.place for each in open_blocks[:1]]
    return Nesting(blocks, faults, damaged, headless)
