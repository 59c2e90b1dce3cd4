"""What 'show changes' gives: the text that a correction has stored, or else tables of what has changed."""

from collections.abc import Iterable, Sequence
from functools import partial

from ecrules.circular.notice import Correction, FigureChanges, Notice
from ecrules.circular.tree import Block, Grid, Heading, Kind, Paragraph, Row
from ecrules.circular.vocabulary import Vocabulary
from ecrules.diagnostics import Place
from ecrules.language.expressions import Name, Sort
from ecrules.language.namespace import STATUS
from ecrules.language.phrases import PHRASES
from ecrules.memo import Memo
from ecrules.speech.base import capitalised

_NONE = "–"


def _label(words: Vocabulary, name: str, beside: Sequence[str] = ()) -> str:
    """An earlier edition may have had a name that the rules no longer know."""
    return capitalised(words.noun(name, beside=beside).label) if name in words.context.symbols else name


def _value(words: Vocabulary, name: str, in_table: bool, text: str) -> str:
    if name == STATUS and f"status_{text}" in PHRASES:
        return words.say(f"status_{text}")
    if name == "kind" and text in words.rules.kinds:
        if text == words.context.kind.name:
            return words.authored(words.context.kind)
        # The title of another kind may hold placeholders that this event cannot fill.
        former = words.wording(words.rules.kinds[text])
        return former.text if former and "{" not in former.text else text
    return (words.formatted(Name(name), text, in_table) if name in words.context.symbols else text) or _NONE


def _grid(
    header: Sequence[str], rows: Iterable[Sequence[str]], numeric: Sequence[bool], place: Place
) -> Grid:
    return Grid(tuple(Row(tuple(cells), place) for cells in rows), tuple(header), tuple(numeric), Kind.TABLE)


def _figures(words: Vocabulary, changes: FigureChanges, sides: Sequence[str], place: Place) -> list[Block]:
    names = [*changes.identifying, changes.name, changes.name]
    formatters = [Memo(partial(_value, words, name, True)) for name in names]
    rows = (
        [formatter[text] for formatter, text in zip(formatters, row, strict=True)] for row in changes.rows
    )
    outputs = [words.rules.output_name(target) for target in words.rules.clauses_for]
    header = [*(_label(words, name, outputs) for name in changes.identifying), *sides]
    numeric = [
        name in words.context.symbols and words.context.typed(Name(name)).sort is Sort.NUMBER
        for name in names
    ]
    grid = _grid(header, rows, numeric, place)._replace(keys=len(changes.identifying), batch=changes.name)
    return [Paragraph((f"{_label(words, changes.name)}:",), place), grid]


def without_marks(text: str, marks: Sequence[str]) -> str:
    for mark in marks:
        text = text.replace(f" {mark}", "").replace(mark, "")
    return text


def _stored(words: Vocabulary, correction: Correction, place: Place, level: int) -> list[Block]:
    """With the marks that are due in this version of the document."""
    words.marks.update(correction.marks, correction.doubts if words.marks_doubts else ())
    unwanted = [] if words.marks_doubts else correction.doubts
    blocks: list[Block] = []
    for block in correction.blocks:
        if isinstance(block, Heading):
            blocks.append(block._replace(origin=place, level=level + block.level - 1))
        elif isinstance(block, Grid):
            blocks.append(block._replace(rows=tuple(Row(row.cells, place) for row in block.rows)))
        elif block.parts[0] not in unwanted:
            parts = (without_marks(each, unwanted) if isinstance(each, str) else each for each in block.parts)
            blocks.append(Paragraph(tuple(parts), place))
    return blocks


def correction_of(words: Vocabulary, notice: Notice | None) -> Correction | None:
    return notice.corrections.get(words.language) if notice and words.is_result else None


def change_blocks(words: Vocabulary, notice: Notice, place: Place, level: int) -> list[Block]:
    """`level` is that of a heading in this place."""
    if correction := correction_of(words, notice):
        return _stored(words, correction, place, level)
    sides = [words.say("heading_before"), words.say("heading_correct" if words.is_result else "heading_now")]
    blocks: list[Block] = []
    if notice.values:
        rows = [
            [_label(words, name), *(_value(words, name, False, text) for text in pair)]
            for name, pair in notice.values.items()
        ]
        blocks.append(_grid([words.say("heading_item"), *sides], rows, [False] * 3, place))
    if passages := notice.passages.get(words.language):
        blocks.append(
            _grid(sides, ([text or _NONE for text in pair] for pair in passages), [False] * 2, place)
        )
    return [*blocks, *(block for each in notice.figures for block in _figures(words, each, sides, place))]
