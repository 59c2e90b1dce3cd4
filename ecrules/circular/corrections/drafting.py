"""Puts a correction in order: what is corrected, each changed value, then the result's changed sections."""

from collections.abc import Mapping

from ecrules.circular.corrections.published import Published, Value
from ecrules.circular.corrections.sections import SectionChanges, in_both_orders
from ecrules.circular.corrections.series import figure_sentences, inventory_sentences, product_sentences
from ecrules.circular.corrections.terms import term_sentences
from ecrules.circular.notice import Changed, Correction
from ecrules.circular.tree import NO_VALUE, Block, Grid, Kind, Paragraph, Row, lines_of
from ecrules.circular.wording.speaker import Speaker
from ecrules.diagnostics import NOWHERE

_ABSENT = Value("", "", is_number=True)


def _paragraphs(*runs: list[str]) -> list[Block]:
    return [Paragraph((" ".join(sentences),), NOWHERE) for sentences in runs if sentences]


def _values_table(before: Published, after: Published) -> list[Block]:
    """The lines of the result's header and of its tables of values."""
    rows, is_numeric = [], True
    for name in in_both_orders(list(before.values), list(after.values)):
        was, now = before.values.get(name, _ABSENT), after.values.get(name, _ABSENT)
        if was.text != now.text:
            rows.append(Row((now.label or was.label, was.text or NO_VALUE, now.text or NO_VALUE), NOWHERE))
            is_numeric = is_numeric and was.is_number and now.is_number
    header = tuple(map(after.words.say, ("heading_item", "heading_before", "heading_correct")))
    return [Grid(tuple(rows), header, (False, is_numeric, is_numeric), Kind.TABLE)] if rows else []


def _opening(
    before: Published, after: Published, values: Mapping[str, Changed], changes: SectionChanges
) -> list[Block]:
    """The corrected inputs. Without any, the figures that a corrected rule has moved."""
    terms = term_sentences(before.words, after.words, values)
    series = inventory_sentences(before, after, changes, has_other_cause=bool(terms))
    if not (terms or series):
        series = figure_sentences(after, changes)
    return _paragraphs(terms, [*series, *product_sentences(before, after)])


def _occurring(marks: list[str], blocks: list[Block]) -> list[str]:
    text = "\n".join(line for block in blocks for line in lines_of(block)) if marks else ""
    return [mark for mark in marks if mark in text]


def draft_correction(
    before: Published, after: Published, values: Mapping[str, Changed], follows_correction: bool
) -> Correction:
    """It has no blocks if readers would see no difference."""
    say, changes = after.words.say, SectionChanges(before, after)
    opening, table = _opening(before, after, values, changes), _values_table(before, after)
    if not (opening or table or changes.blocks):
        return Correction([], [], [])
    hints = []
    if any(isinstance(block, Grid) for block in changes.blocks):
        hints.append(say("only_changed_rows"))
    if follows_correction and (table or changes.blocks):
        hints.append(say("since_last_correction"))
    if not (values or table or changes.blocks):
        hints.append(say("only_the_list"))
    opening = opening or _paragraphs([say("statements_corrected")])
    blocks = [*opening, *table, *_paragraphs(hints), *changes.blocks]
    return Correction(
        blocks, _occurring(sorted(after.document.marks), blocks), _occurring(after.doubts, blocks)
    )


def correction_of_another_language(speaker: Speaker) -> Correction:
    return Correction(_paragraphs([speaker.say("other_language_corrected")]), [], [])
