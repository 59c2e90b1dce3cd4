"""Plans a whole document."""

from ecrules.circular.facts.event import Facts
from ecrules.circular.facts.names import declared
from ecrules.circular.notice import Notice, edition_name
from ecrules.circular.plan.changes import correction_of
from ecrules.circular.plan.header import day, document_slots
from ecrules.circular.plan.layout import Layout
from ecrules.circular.plan.marks import outdated_marks
from ecrules.circular.plan.missing_words import missing_nouns
from ecrules.circular.plan.planning import Planning, Purpose
from ecrules.circular.plan.texts import authored
from ecrules.circular.plan.values import with_value_grids_joined, with_values
from ecrules.circular.statements import sayings as s
from ecrules.circular.statements.blocks import Planned, PlannedDocument, passage
from ecrules.circular.statements.values import Thing
from ecrules.circular.tree import Kind
from ecrules.diagnostics import Code
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Name
from ecrules.language.model.rulebook import CIRCULAR, RESULT_NOTICE

_NO_DAY = "2000-01-01"  # where the event has no date at all


def _event_day(planning: Planning) -> str:
    """For a file's properties."""
    is_of_the_close = planning.purpose.is_result and planning.dialect.dates_the_result_by_the_close
    names = ("last_cum_date",) if is_of_the_close else ("issue_date", "ex_date")
    days = (planning.context.text(Name(name)) for name in names)
    return next(filter(None, days), _NO_DAY)


def _imprint(planning: Planning, date: str, notice: Notice | None) -> tuple[tuple[s.Saying, s.Saying], ...]:
    """A day that only stands in for a missing date of issue is left out."""
    true_days = [planning.context.text(Name(name)) for name in ("issue_date", "last_cum_date")]
    is_dated = date in true_days or bool(notice and notice.day == date)
    values = {
        "company": planning.names.value("company"),
        "isin": planning.names.value("isin"),
        "edition_number": edition_name(notice.number) if notice else "",
        "issue_date": day(date) if is_dated else "",
        "ex_date": planning.names.value("ex_date"),
        "currency": planning.names.value("currency"),
    }
    return tuple((s.label(Thing(name, is_builtin=True)), value) for name, value in values.items() if value)


def _notes(planning: Planning, layout: d.Section, notice: Notice | None) -> list[Planned]:
    """They stand at the top, and explain the marks."""
    ledger, correction, notes = planning.ledger, correction_of(planning, notice), list[Planned]()
    has_doubts = ledger.unconfirmed or (correction and correction.doubts)
    if has_doubts and planning.purpose.marks_doubts:
        notes += passage([s.phrase("unconfirmed_note")], layout.place, Kind.NOTE)
    if ledger.has_outdated_text:
        notes += passage([s.phrase("outdated_note")], layout.place, Kind.NOTE)
    return notes


def plan_document(
    facts: Facts, layout: d.Section, purpose: Purpose, notice: Notice | None = None, is_undated: bool = False
) -> PlannedDocument:
    planning, rules = Planning(facts, purpose), facts.rules
    own_day = notice.day if notice and layout.name not in (CIRCULAR, RESULT_NOTICE) else None
    planning.document_slots = document_slots(planning, notice, "" if is_undated else own_day)
    # The values in the kind's title count as given, wherever the layout prints it.
    planning.document_slots["kind"].plan()

    blocks = with_values(planning, Layout(planning, layout, notice).blocks())
    if planning.dialect.tidies_tables:
        blocks = with_value_grids_joined(blocks)
    title = s.Marked(authored(planning, layout), outdated_marks(planning, [layout], facts.table.types))
    blocks = _notes(planning, layout, notice) + blocks

    ledger, date = planning.ledger, own_day or _event_day(planning)
    if any(warning.code == Code.MISSING_WORDS for warning in rules.warnings):
        ledger.warnings += missing_nouns([title, blocks], purpose.language)
    # A correction quotes the result word for word.
    abbreviations = (
        () if correction_of(planning, notice) else (*rules.columns.values(), *rules.types.values())
    )
    return PlannedDocument(
        title=title,
        subject=facts.context.event.company,
        date=date,
        draft_mark="" if purpose.is_final else s.phrase("draft_mark"),
        blocks=tuple(blocks),
        abbreviations=tuple(map(declared, abbreviations)),
        imprint=_imprint(planning, date, notice),
        marks=tuple(dict.fromkeys(ledger.marks)),
        warnings=tuple(dict.fromkeys(ledger.warnings)),
        unconfirmed=tuple(sorted(set(ledger.unconfirmed))),
    )
