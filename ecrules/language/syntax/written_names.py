"""Finds the names that one line holds, and what its grammar says of each. It knows no rulebook."""

from collections.abc import Iterator
from enum import StrEnum
from typing import Any, NamedTuple

from ecrules.diagnostics import Place
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Expression, Literal, Name, Op, Operation, Rounding, Sort, walk
from ecrules.language.model.quoted_texts import place_in
from ecrules.language.model.templates import placeholder_spans
from ecrules.language.syntax.blocks import Block
from ecrules.language.syntax.tokens import Word, cell_place, quoted_texts, split_cells


class Meaning(StrEnum):
    """The sort of thing that a name stands for."""

    VALUE = "value"  # a column, figure, term, let, an action's 'with', the factor, or a built-in one
    CLAUSE = "clause"
    EXEMPTION = "exemption"
    CHECK = "check"
    ACTION = "action"
    TIMING = "timing"
    STATUS = "status"
    CONTRACT_TYPE = "contract type"
    KIND = "kind"
    GROUP = "group"
    CHOICE = "choice"
    PROVISION = "provision"
    DOCUMENT = "document"
    SECTION = "section"
    PHRASE = "phrase"
    CURRENCY = "currency"
    MARKET = "market"
    PLACEHOLDER = "placeholder"  # one that the program fills, such as {{ sentence }}


class Position(StrEnum):
    """Where a name stands, if that leaves open what it means, or narrows it."""

    FORMULA = "formula"
    WORDING = "wording"
    TARGET = "target"  # a column or a figure, by its own name
    SETTING = "setting"  # a key or a term that a test gives
    HEADER = "header"  # of a test's table
    ABOUT = "about"
    MEMBER = "member"  # of a group
    HOST = "host"  # a section, a document or a group
    TEXT = "text"  # a value of the name `of`, such as "option" in type = "option"


class WrittenName(NamedTuple):
    name: str
    place: Place
    means: Meaning | Position
    declares: bool = False
    of: str = ""


WrittenNames = Iterator[WrittenName]

# Lines whose first name is declared there.
_DECLARES = {
    **dict.fromkeys(("column", "figure", "term", "let", "bands", "with", "factor_as"), Meaning.VALUE),
    "clause": Meaning.CLAUSE,
    "exemption": Meaning.EXEMPTION,
    "check": Meaning.CHECK,
    "action": Meaning.ACTION,
    "timing": Meaning.TIMING,
    "gives": Meaning.STATUS,
    "contract": Meaning.CONTRACT_TYPE,
    "event": Meaning.KIND,
    "group": Meaning.GROUP,
    "choice": Meaning.CHOICE,
    "provision": Meaning.PROVISION,
    "document": Meaning.DOCUMENT,
    "section": Meaning.SECTION,
    "phrase": Meaning.PHRASE,
    "currency": Meaning.CURRENCY,
    "market": Meaning.MARKET,
}
# Lines that refer to something outside a formula: which of the line's values does, and to what.
_REFERS: dict[str, tuple[int, Meaning | Position]] = {
    **dict.fromkeys(("for", "like"), (0, Meaning.CONTRACT_TYPE)),
    **dict.fromkeys(("in", "except_in", "given"), (0, Meaning.KIND)),
    **dict.fromkeys(("set", "keep", "carry"), (0, Position.TARGET)),
    **dict.fromkeys(("factor", "factor_again", "announced"), (0, Position.FORMULA)),
    "certainty": (1, Meaning.CONTRACT_TYPE),
    "cited": (0, Meaning.PROVISION),
    **dict.fromkeys(("exception", "replaces"), (0, Meaning.CLAUSE)),
    "at": (0, Meaning.TIMING),
    "include": (0, Meaning.SECTION),
    "expect_action": (1, Meaning.ACTION),
    "only_with": (0, Position.ABOUT),
    "per": (0, Position.FORMULA),
    "several": (0, Position.SETTING),
    "part_of": (0, Position.HOST),
    "group": (1, Position.MEMBER),
}
_SHOWN_LISTS: dict[str, Meaning | Position] = {
    d.Part.CLAUSES: Position.TARGET,
    d.Part.FORMULA: Position.TARGET,
    d.Part.ACTIONS: Meaning.ACTION,
}


def _named(value: Word | tuple[Name, ...] | None, means: Meaning | Position) -> WrittenNames:
    if isinstance(value, Word):
        yield WrittenName(str(value), value.place, means)
    elif value:
        for name in value:
            yield WrittenName(name.name, name.place, means)


def _text(text: str, quoted: Place, of: str) -> WrittenName:
    between_quotes = quoted._replace(column=quoted.column + 1, length=quoted.length - 2)
    return WrittenName(text, between_quotes, Position.TEXT, of=of)


def _compared_texts(node: Operation) -> WrittenNames:
    names = [operand.name for operand in node.operands if isinstance(operand, Name)]
    for operand in node.operands:
        if names and isinstance(operand, Literal) and operand.sort is Sort.TEXT:
            yield _text(operand.text, operand.place, names[0])


def _in_formula(value: object) -> WrittenNames:
    if isinstance(value, Rounding):
        value = value.precision
    if not isinstance(value, Expression):
        return
    for node in walk(value):
        if isinstance(node, Name):
            yield WrittenName(node.name, node.place, Position.FORMULA)
        elif isinstance(node, Operation) and node.operator in (Op.EQUAL, Op.UNEQUAL, Op.ONE_OF):
            yield from _compared_texts(node)


def _in_wording(line: Block) -> WrittenNames:
    if line.keyword in d.LANGUAGES:
        first, forms = line.values
        texts = [first, *forms[1::2]]
    else:
        texts = [line.values[-1]]  # the message of a 'require' or a 'warn'
    pieces_by_start = {pieces[0]: pieces for pieces in quoted_texts(line.line.words)}
    for text in texts:
        for span in placeholder_spans(text.text):
            yield WrittenName(span.text, place_in(pieces_by_start[text.place], span), Position.WORDING)


def _in_traits(traits: list[tuple[str, list[Any]]], field: str) -> WrittenNames:
    for trait, values in traits:
        if trait == "needed_for":
            yield from _named(values[0], Meaning.CONTRACT_TYPE)
        elif trait == "paid_in":
            yield from _in_formula(values[0])
        elif trait == "default":
            default = values[0]
            yield from _in_formula(default)
            if isinstance(default, Literal) and default.sort is Sort.TEXT:
                yield _text(default.text, default.place, field)


def _in_setting(setting: list[Any], means: Position) -> WrittenNames:
    name, _, value, _ = setting
    yield from _named(name, means)
    if value.type == "STRING":
        yield _text(value[1:-1], value.place, str(name))


def _in_table(rows: list[Block]) -> WrittenNames:
    if not rows:
        return
    header = split_cells(rows[0].values[0])
    for row in rows:
        for number, (heading, cell) in enumerate(zip(header, split_cells(row.values[0]), strict=False)):
            if cell and row is rows[0]:
                yield WrittenName(cell, cell_place(row.place, number), Position.HEADER)
            elif cell[:1].isalpha():
                yield WrittenName(cell, cell_place(row.place, number), Position.TEXT, of=heading)


def _in_lists(line: Block) -> WrittenNames:
    """The names in lines that have a shape of their own."""
    values = line.values
    match line.keyword:
        case "column" | "figure" | "term":
            yield from _in_traits(values[2], str(values[0]))
        case "factor_as":
            yield WrittenName(str(values[1]), values[1].place, Meaning.VALUE, declares=True)
        case "about" if len(values) == 1:
            yield from _named(values[0], Position.ABOUT)
        case "about":
            yield from _named(values[1], Position.ABOUT)
            yield from _named(values[2], Position.FORMULA)
        case "cite":
            for provision, _ in values:
                yield from _named(provision, Meaning.PROVISION)
        case "table":
            for columns in values:
                yield from _named(columns, Position.FORMULA)
        case "show" if values[0] in _SHOWN_LISTS:
            yield from _named(values[1], _SHOWN_LISTS[values[0]])
        case "test":
            yield from _in_table(line.all("cells"))
        case "given" | "given_event":
            for setting in values[-1] or ():
                yield from _in_setting(setting, Position.SETTING)
        case "expect_value":
            yield from _in_setting(values[0], Position.FORMULA)
        case "expect_text" | "expect_draft":
            for word in values[-1] or ():
                if word not in d.LANGUAGES:
                    yield from _named(word, Meaning.DOCUMENT)


def written_names(line: Block) -> WrittenNames:
    """Not those of the lines below it, except that a test gives those of its table."""
    if line.keyword in _DECLARES:
        name = line.values[0]
        yield WrittenName(str(name), name.place, _DECLARES[line.keyword], declares=True)
    if line.keyword in _REFERS:
        index, means = _REFERS[line.keyword]
        yield from _named(line.values[index], means)
    if line.keyword in (*d.LANGUAGES, "require", "warn"):
        yield from _in_wording(line)
    for value in line.values:
        yield from _in_formula(value)
    yield from _in_lists(line)
