"""Builds a rule test from its block."""

from typing import Any

from attrs import evolve

from ecrules.diagnostics import Code, fail
from ecrules.diagnostics.messages import say
from ecrules.language.model import declarations as d
from ecrules.language.model.rule_tests import Case, Cells, Expectation, Expected
from ecrules.language.syntax.blocks import Block
from ecrules.language.syntax.tokens import Word, split_cells, unquote


def _setting(parts: list[Any]) -> tuple[str, str]:
    name, minus, value, percent = parts
    text = unquote(value) if value.type == "STRING" else str(value)
    return str(name), (minus or "") + text + (percent or "")


def _edition(words: list[Word] | None) -> dict[str, Any]:
    return {"language" if word in d.LANGUAGES else "document": str(word) for word in words or []}


def _expectation(line: Block) -> Expectation:
    about, values, place = Expected(line.keyword.removeprefix("expect_")), line.values, line.place
    if about is Expected.VALUE:
        return Expectation(about, *_setting(values[0]), place=place)
    if about is Expected.REFUSAL:
        return Expectation(about, values[0].text, place=place)
    if about is Expected.DRAFT:
        file, without_open_points, edition = values
        hides = without_open_points is not None
        return Expectation(about, unquote(file), **_edition(edition), hides_open_points=hides, place=place)
    if about is Expected.ACTION:
        return Expectation(about, str(values[1]), str(values[2] or "").strip('"'), not values[0], place=place)
    edition = _edition(values[2]) if about is Expected.TEXT else {}
    if about is Expected.TEXT and not values[1].text.strip():
        fail(
            Code.INCOMPLETE_BLOCK,
            say("every draft holds an empty text"),
            values[1].place,
            say("say which words to look for"),
        )
    return Expectation(
        about, values[1].text if values[1] else "", present=not values[0], **edition, place=place
    )


def _with_its_words(line: Block) -> Expectation:
    expected, words = _expectation(line), line.line.words
    values = (
        words[3:] if expected.about is Expected.VALUE else [word for word in words if word.type == "STRING"]
    )
    return evolve(expected, value_places=tuple(word.place for word in values), negation_place=words[1].place)


def build_case(block: Block) -> Case:
    events = block.all("given", "given_event")
    if len(events) != 1:
        fail(
            Code.INCOMPLETE_BLOCK,
            say("a test needs one event"),
            block.place,
            say("give one line 'given KIND on DATE with ...'"),
        )
    given = events[0]
    settings: list[tuple[str, str]] = []
    if given.keyword == "given":
        settings += [("kind", str(given.values[0])), ("ex_date", str(given.values[1]))]
    settings += map(_setting, given.values[-1] or [])
    if len(dict(settings)) < len(settings):
        fail(Code.SAID_TWICE, say("a term is given twice"), given.place, say("keep one of the two values"))
    table = tuple(Cells(split_cells(line.values[0]), place=line.place) for line in block.all("cells"))
    for row in table:
        if len(row.values) != len(table[0].values):
            message = say(
                "the row has {count} cells, but the header has {header_count}",
                count=len(row.values),
                header_count=len(table[0].values),
            )
            fail(Code.RAGGED_TABLE, message, row.place, say("give each column one cell between | and |"))
    return Case(
        unquote(block.values[0]),
        block.text("source"),
        block.text("given_event"),
        block.text("given_inventory"),
        tuple(settings),
        table,
        tuple(_with_its_words(line) for line in block.children if line.keyword.startswith("expect_")),
        place=block.values[0].place,
    )
