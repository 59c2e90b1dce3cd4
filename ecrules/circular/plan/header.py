"""What a document's header derives: the products, the provisions that it cites, its number and its date."""

import re
from collections.abc import Sequence
from functools import cache

from ecrules.circular.facts.names import declared
from ecrules.circular.notice import Notice, edition_name
from ecrules.circular.plan.marks import doubt_marks
from ecrules.circular.plan.placeholders import slot_of
from ecrules.circular.plan.planning import Planning, Slot
from ecrules.circular.plan.texts import authored
from ecrules.circular.statements import sayings as s
from ecrules.circular.statements.blocks import PlannedRow
from ecrules.circular.statements.values import Measure, Quantity
from ecrules.circular.tree import NO_VALUE
from ecrules.diagnostics import Code, Diagnostic, Place
from ecrules.diagnostics.messages import all_of, indefinite, say
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Name, Sort
from ecrules.language.model.rulebook import PRODUCT, TYPE


def product_rows(planning: Planning, types: Sequence[str]) -> list[PlannedRow]:
    """A type without a product keeps its row while one of its provisions is in force."""
    pairs = sorted(set(planning.table.cells([TYPE, PRODUCT])))
    in_force = {each.name for each in planning.context.in_force(planning.rules.provisions.values())}
    rows = []
    for contract in planning.rules.types.values():
        if contract.name in types or any(each.name in in_force for each in contract.provisions):
            products = ", ".join(product for type, product in pairs if type == contract.name)
            if planning.dialect.sets_tables_for_readers:
                products = products or NO_VALUE
            rows.append(PlannedRow((s.label(declared(contract)), products), contract.place))
    return rows


def _warn_of_unknown_paragraphs(planning: Planning, numbers: Sequence[str]) -> None:
    kind = planning.context.kind
    message = say(
        "no paragraph of {sections} is known for {kind}, so the section alone is cited",
        sections=all_of(numbers),
        kind=indefinite(kind.name),
    )
    hint = say("look it up in the contract specifications; 'ecrules check --open-points' shows what to write")
    place = Place(kind.place.file, kind.place.line)
    planning.ledger.warnings.append(Diagnostic(Code.UNKNOWN_PARAGRAPH, message, place, hint))


def _number(planning: Planning, section: d.Provision, paragraph: s.Saying = "") -> s.Saying:
    return s.Marked(
        s.Run((section.number, paragraph), " "),
        doubt_marks(planning, [section], planning.table.types, "section"),
    )


def _provisions(planning: Planning) -> s.Saying:
    """A section without its paragraph is true, so it is marked as a doubt and not as a gap."""
    citations = {each.name: each for each in planning.context.in_force(planning.context.kind.citations)}
    sections = planning.context.in_force(planning.rules.provisions.values())
    sections.sort(key=lambda section: [int(part) for part in re.findall(r"\d{1,9}", section.number)])
    if planning.purpose.hides_open_points or not sections:
        return ", ".join(section.number for section in sections)
    unknown = [section.number for section in sections if section.name not in citations]
    cited = [citations[section.name] for section in sections if section.name in citations]
    if unknown:
        _warn_of_unknown_paragraphs(planning, unknown)
    marks_unknown = bool(unknown) and planning.purpose.marks_doubts and planning.dialect.marks_every_doubt
    if marks_unknown and len(unknown) > 1 and not cited:
        return s.Marked(
            s.Run(tuple(_number(planning, each) for each in sections), ", "),
            (planning.mark("paragraph_gaps"),),
        )
    instead = planning.mark("paragraph_gap") if marks_unknown else ""
    paragraphs = {name: citation.number for name, citation in citations.items()}
    numbers = (_number(planning, section, paragraphs.get(section.name, instead)) for section in sections)
    doubtful = [citation for citation in cited if citation.provenance.certainty is d.Certainty.UNCONFIRMED]
    return s.Marked(
        s.Run(tuple(numbers), ", "), doubt_marks(planning, doubtful[:1], planning.table.types, "citation")
    )


def day(text: str) -> s.Saying:
    return Quantity(text, Measure(Sort.DATE)) if text else ""


def _fixed(value: s.Saying) -> Slot:
    return Slot(lambda: value, is_present=bool(value))


def _answer(holds: bool) -> Slot:
    return Slot(lambda: "", is_present=holds)


def _edition_slots(notice: Notice | None) -> dict[str, Slot]:
    previous = notice.previous_number if notice else 0
    return {
        "edition": _fixed(edition_name(notice.number) if notice else ""),
        "previous_edition": _fixed(edition_name(previous) if previous else ""),
        "previous_date": _fixed(day(notice.previous_day) if notice else ""),
        "has_earlier_editions": _answer(bool(notice and notice.earlier > 1)),
        "follows_result": _answer(bool(notice and notice.follows_result)),
        "withdraws_result": _answer(bool(notice and notice.withdraws_result)),
    }


def _words_of_the_kind(planning: Planning) -> dict[str, Slot]:
    wording = planning.context.kind.wording(planning.purpose.language)
    forms = dict(wording.forms) if wording else {}
    return {
        "result_title": _fixed(forms.get("result", "")),
        "last_day_label": _fixed(forms.get("last_day", "")),
    }


def document_slots(
    planning: Planning, notice: Notice | None = None, own_day: str | None = None
) -> dict[str, Slot]:
    """The placeholders that every text may use. Without `own_day`, the event dates the document."""
    if own_day is None:
        date = slot_of(planning, Name("last_cum_date" if planning.purpose.is_result else "issue_date"))
    else:
        date = _fixed(day(own_day))
    # These came after release 1, so a user's name of the same spelling goes first.
    later = {"document_date": date, **_edition_slots(notice), **_words_of_the_kind(planning)}
    slots = {name: slot for name, slot in later.items() if name not in planning.context.symbols}
    slots["provisions"] = Slot(lambda: _provisions(planning))
    # In the kind's own title, 'kind' is the event's key.
    as_a_key = {"kind": slot_of(planning, Name("kind"))}
    slots["kind"] = Slot(cache(lambda: authored(planning, planning.context.kind, own=as_a_key)))
    return slots
