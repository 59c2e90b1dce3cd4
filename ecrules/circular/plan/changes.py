"""What 'show changes' gives: the text that a correction has stored, or else tables of what has changed."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from attrs import evolve

from ecrules.circular.notice import TYPE_FACTOR, Changed, Correction, FigureChanges, Notice, without_marks
from ecrules.circular.plan.planning import Planning
from ecrules.circular.plan.texts import authored
from ecrules.circular.statements import sayings as s
from ecrules.circular.statements.blocks import Planned, PlannedGrid, PlannedRow, passage
from ecrules.circular.statements.values import Quantity
from ecrules.circular.tree import NO_VALUE, Grid, Heading, Kind, Paragraph, Row
from ecrules.diagnostics import Place
from ecrules.language.model.declarations import Field
from ecrules.language.model.expressions import Name, Sort
from ecrules.language.model.namespace import STATUS, TERM_PREFIX
from ecrules.language.model.phrases import PHRASES
from ecrules.language.model.templates import analyse
from ecrules.memo import Memo

_OWN_DAYS = {"last_cum_date": "last_day", "ex_date": "effective_day"}


def status_saying(status: str) -> s.Saying:
    """A status that a user's action gives may have no phrase."""
    return s.phrase(f"status_{status}") if f"status_{status}" in PHRASES else status


def _label(planning: Planning, name: str, beside: Sequence[str] = ()) -> s.Saying:
    """An earlier edition may have had a name that the rules no longer know."""
    return s.label(planning.names.thing(name, beside)) if name in planning.context.symbols else name


def _term_label(planning: Planning, name: str) -> s.Saying:
    """A kind without an ex-day has its own words for its two days."""
    if name.startswith(TYPE_FACTOR) and planning.rules.factor:
        types = s.Nouns(planning.names.types([name.removeprefix(TYPE_FACTOR)]))
        factor = s.Label(planning.names.thing(planning.rules.factor.name))
        return s.capitalised(s.phrase("own_factor", label=factor, what=types))
    wording = planning.context.kind.wording(planning.purpose.language)
    own = wording.form(_OWN_DAYS[name]) if wording and name in _OWN_DAYS else None
    return own or _label(planning, name)


def _former_kind(planning: Planning, name: str) -> s.Saying:
    """Its title, unless that holds placeholders, which this event may be unable to fill."""
    wording = planning.rules.kinds[name].wording(planning.purpose.language)
    return wording.text if wording and not analyse(wording.text).placeholders else name


def _value(planning: Planning, name: str, in_table: bool, text: str) -> s.Saying:
    kind = planning.context.kind
    if not text:
        return NO_VALUE
    if name.startswith(TYPE_FACTOR) and planning.rules.factor:
        return planning.names.quantity(Name(planning.rules.factor.name), text)
    if name == STATUS:
        return status_saying(text)
    if name == "kind" and text in planning.rules.kinds:
        return authored(planning, kind) if text == kind.name else _former_kind(planning, text)
    return planning.names.quantity(Name(name), text, in_table) if name in planning.context.symbols else text


def _former_value(planning: Planning, name: str, values: Mapping[str, Changed]) -> s.Saying:
    """An amount keeps the currency that it had."""
    value, symbol = _value(planning, name, False, values[name][0]), planning.context.symbols.get(name)
    if not (symbol and isinstance(value, Quantity) and value.measure.currency):
        return value
    own_currency = symbol.declaration.paid_in if isinstance(symbol.declaration, Field) else None
    key = TERM_PREFIX + own_currency.name if isinstance(own_currency, Name) else ""
    if key not in values and value.measure.currency.name == planning.context.event.currency:
        key = "currency"
    former = values[key][0] if key in values else ""
    return (
        evolve(value, measure=evolve(value.measure, currency=planning.names.currency(former)))
        if former
        else value
    )


def _rows(rows: Iterable[Iterable[s.Saying]], place: Place) -> tuple[PlannedRow, ...]:
    return tuple(PlannedRow(tuple(cells), place) for cells in rows)


def _figures(
    planning: Planning, changes: FigureChanges, sides: Sequence[s.Saying], place: Place
) -> list[Planned]:
    context, names = planning.context, [*changes.identifying, changes.name, changes.name]
    columns = [Memo(partial(_value, planning, name, True)) for name in names]
    rows = ([values[text] for values, text in zip(columns, row, strict=True)] for row in changes.rows)
    outputs = [planning.rules.output_name(target) for target in planning.rules.clauses_for]
    grid = PlannedGrid(
        _rows(rows, place),
        header=(*(_label(planning, name, outputs) for name in changes.identifying), *sides),
        numeric=tuple(
            name in context.symbols and context.typed(Name(name)).sort is Sort.NUMBER for name in names
        ),
        kind=Kind.TABLE,
        keys=len(changes.identifying),
        batch=changes.name,
    )
    return [*passage([s.Run((_label(planning, changes.name), ":"))], place), grid]


def _stored(planning: Planning, correction: Correction, place: Place, level: int) -> list[Planned]:
    """With the marks that are due in this version of the document."""
    marks_doubts = planning.purpose.marks_doubts
    planning.ledger.marks += [*correction.marks, *(correction.doubts if marks_doubts else ())]
    unwanted = [] if marks_doubts else correction.doubts
    blocks: list[Planned] = []
    for block in correction.blocks:
        if isinstance(block, Heading):
            blocks.append(block._replace(origin=place, level=level + block.level - 1))
        elif isinstance(block, Grid):
            blocks.append(block._replace(rows=tuple(Row(row.cells, place) for row in block.rows)))
        elif block.parts[0] not in unwanted:
            parts = (without_marks(part, unwanted) if isinstance(part, str) else part for part in block.parts)
            blocks.append(Paragraph(tuple(parts), place))
    return blocks


def correction_of(planning: Planning, notice: Notice | None) -> Correction | None:
    return (
        notice.corrections.get(planning.purpose.language) if notice and planning.purpose.is_result else None
    )


def change_blocks(planning: Planning, notice: Notice | None, place: Place, level: int) -> list[Planned]:
    """`level` is that of a heading in this place."""
    if notice is None:
        return []
    if correction := correction_of(planning, notice):
        return _stored(planning, correction, place, level)
    sides = (
        s.phrase("heading_before"),
        s.phrase("heading_correct" if planning.purpose.is_result else "heading_now"),
    )
    blocks: list[Planned] = []
    if notice.values:
        values = [
            (
                _term_label(planning, name),
                _former_value(planning, name, notice.values),
                _value(planning, name, False, now),
            )
            for name, (_, now) in notice.values.items()
        ]
        blocks.append(
            PlannedGrid(_rows(values, place), (s.phrase("heading_item"), *sides), (False,) * 3, Kind.TABLE)
        )
    if passages := notice.passages.get(planning.purpose.language):
        pairs = ((was or NO_VALUE, now or NO_VALUE) for was, now in passages)
        blocks.append(PlannedGrid(_rows(pairs, place), sides, kind=Kind.TABLE))
    for changes in notice.figures:
        blocks += _figures(planning, changes, sides, place)
    return blocks
