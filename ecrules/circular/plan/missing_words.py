"""Finds the nouns of a plan that have words in some language, but not in the document's."""

from collections.abc import Iterator

import attrs

from ecrules.circular.plan.texts import missing_words
from ecrules.circular.statements.blocks import SeriesGrid
from ecrules.circular.statements.values import Measure, Quantity, Thing
from ecrules.diagnostics import Diagnostic


def _things_of_a_value(text: str, measure: Measure, in_table: bool) -> list[Thing]:
    currency = None if in_table else measure.currency
    return [thing for thing in (measure.thing_for(text), currency) if thing]


def _things_in(node: object) -> Iterator[Thing]:
    if isinstance(node, Thing):
        yield node
    elif isinstance(node, Quantity):
        yield from _things_of_a_value(node.text, node.measure, node.in_table)
    elif isinstance(node, SeriesGrid):
        yield from _things_in(node.header)
        for measure, cells in zip(node.measures, zip(*node.rows, strict=True), strict=False):
            for text in dict.fromkeys(cells):
                yield from _things_of_a_value(text, measure, in_table=True)
    elif isinstance(node, tuple | list):
        for item in node:
            yield from _things_in(item)
    elif attrs.has(type(node)):
        yield from _things_in(attrs.astuple(node, recurse=False))  # type: ignore[arg-type]


def missing_nouns(planned: object, language: str) -> list[Diagnostic]:
    lacking = (thing for thing in _things_in(planned) if thing.words and not thing.wording(language))
    return [missing_words(thing.name, language, thing.place) for thing in lacking]
