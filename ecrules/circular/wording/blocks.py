"""Words a planned document block by block, which gives the document tree."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ecrules.circular.statements import blocks as b
from ecrules.circular.tree import Block, Document, Grid, Heading, Kind, Math, Paragraph
from ecrules.circular.wording import formulas, sentences, tables
from ecrules.circular.wording.abbreviations import introduced
from ecrules.circular.wording.speaker import Speaker
from ecrules.language.model.templates import fill_around

Worded = str | Math | Grid


def _equation(speaker: Speaker, equation: b.Equation) -> Math:
    return formulas.equation(speaker.text(equation.left), formulas.math(speaker, equation.right))


def _calculation(speaker: Speaker, calculation: b.Calculation) -> list[Worded]:
    marks = [speaker.text(mark) for mark in calculation.marks]
    steps = [_equation(speaker, step) for step in calculation.steps]
    for attempt in calculation.attempts:
        if all(speaker.noun(term).fits_a_sentence for term in attempt.nouns):
            return [sentences.marked(speaker.text(attempt.sentence), *marks), *steps]
    introduction, display = (
        sentences.marked(speaker.text(calculation.introduction), *marks),
        calculation.display,
    )
    if isinstance(display, b.Equation):
        return [introduction, *steps, _equation(speaker, display)]
    return [introduction, *steps, tables.small_grid(speaker, display)]


def _around(speaker: Speaker, node: b.AuthoredAround) -> list[Worded]:
    before, *after = fill_around(
        node.text.text, "sentence", lambda _, stand_in: sentences.authored(speaker, node.text, stand_in)
    )
    return [before, *_worded(speaker, node.derived), *after]


def _worded(speaker: Speaker, planned: Sequence[b.Sentence]) -> Iterator[Worded]:
    for sentence in planned:
        match sentence:
            case b.Calculation():
                yield from _calculation(speaker, sentence)
                yield from map(speaker.text, sentence.afterwards)
            case b.Equation():
                yield _equation(speaker, sentence)
            case b.AuthoredAround():
                yield from _around(speaker, sentence)
            case _:
                yield speaker.text(sentence)


def _run_together(pieces: Sequence[str | Math], marks: Sequence[str]) -> tuple[str | Math, ...]:
    """Neighbouring sentences become one text, which gets the marks."""
    parts: list[str | Math] = []
    for is_text, run in groupby(pieces, key=lambda piece: isinstance(piece, str)):
        if not is_text:
            parts += run
        elif text := " ".join(str(sentence).strip() for sentence in run).strip():
            parts.append(sentences.marked(text, *marks))
    return tuple(parts)


def _paragraphs_and_tables(speaker: Speaker, passage: b.Passage) -> list[Block]:
    marks = [speaker.text(mark) for mark in passage.marks]
    blocks: list[Block] = []
    pending: list[str | Math] = []
    for piece in (*_worded(speaker, passage.sentences), None):
        if isinstance(piece, str | Math):
            pending.append(piece)
            continue
        # A table, or the end, closes the paragraph. Only the first one can be a bullet.
        if parts := _run_together(pending, marks):
            blocks.append(
                Paragraph(parts, passage.origin, Kind.PARAGRAPH if blocks else passage.kind, passage.claim)
            )
        pending = []
        if piece is not None:
            blocks.append(piece._replace(claim=passage.claim))
    return blocks


def _with_values(blocks: list[Block], values: str) -> list[Block]:
    """They end the first paragraph, unless that introduces a table."""
    first, *rest = blocks
    assert isinstance(first, Paragraph)
    *parts, last = first.parts
    if not isinstance(last, str):
        return [first._replace(parts=(*first.parts, values)), *rest]
    if rest:
        table, *others = rest
        return [first, table, first._replace(parts=(values,), kind=Kind.PARAGRAPH), *others]
    return [first._replace(parts=(*parts, f"{last} {values}"))]


def worded_blocks(speaker: Speaker, planned: b.Planned) -> list[Block]:
    match planned:
        case b.PlannedHeading():
            return [Heading(speaker.text(planned.text), planned.level, planned.origin, name=planned.name)]
        case b.PlannedGrid():
            return [tables.small_grid(speaker, planned)]
        case b.SeriesGrid():
            return [tables.series_grid(speaker, planned)]
        case b.Passage():
            blocks = _paragraphs_and_tables(speaker, planned)
            values = " ".join(map(speaker.text, filter(None, (*planned.values, planned.afterword))))
            return _with_values(blocks, values) if blocks and values else blocks
    return [planned]


def worded_document(speaker: Speaker, plan: b.PlannedDocument, all_draft_marks: tuple[str, ...]) -> Document:
    blocks = [block for planned in plan.blocks for block in worded_blocks(speaker, planned)]
    # The notes at the top are about the draft, and introduce nothing.
    notes = [block for block in blocks if block.kind is Kind.NOTE]
    return Document(
        language=speaker.lexicon.language,
        locale=speaker.grammar.locale,
        title=speaker.text(plan.title),
        subject=plan.subject,
        date=plan.date,
        draft_mark=speaker.text(plan.draft_mark),
        all_draft_marks=all_draft_marks,
        page_words=(speaker.say("page"), speaker.say("of_pages")),
        blocks=(*notes, *introduced(speaker.lexicon, plan.abbreviations, blocks[len(notes) :])),
        warnings=plan.warnings,
        unconfirmed=plan.unconfirmed,
        marks=frozenset(map(speaker.text, plan.marks)),
        imprint=tuple((speaker.text(label), speaker.text(value)) for label, value in plan.imprint),
    )
