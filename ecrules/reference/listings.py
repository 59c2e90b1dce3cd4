"""The parts of the page that need no sentences: shared names, calendars, and texts to be checked."""

from collections.abc import Iterator

from ecrules.circular.facts.logic import chain_of
from ecrules.circular.tree import Block
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Literal, Op, Operation
from ecrules.language.model.rule_text import rule_text
from ecrules.language.model.rulebook import EXCHANGE_CALENDAR, Rulebook
from ecrules.language.ties.confirmations import record_of
from ecrules.reference.layout import heading, names, table

_LIMITS = {Op.LESS: "below", Op.AT_MOST: "up to"}


def _bands(let: d.Definition) -> list[Block]:
    """Empty unless the formula chooses a written value by upper limits of one quantity."""
    cases, values = chain_of(let.formula) if let.formula else ([], [])
    limits = [each for each in cases if isinstance(each, Operation) and each.operator in _LIMITS]
    quantities = {each.operands[0] for each in limits}
    if len(quantities) != 1 or limits != cases or not all(isinstance(each, Literal) for each in values):
        return []
    labels = [*(f"{_LIMITS[each.operator]} {rule_text(each.operands[1])}" for each in limits), "the rest"]
    rows = zip(labels, map(rule_text, values), strict=True)
    return [heading(let.name, 2), *table((rule_text(quantities.pop()), let.name), rows)]


def shared_names(rules: Rulebook) -> list[Block]:
    lets = [*rules.lets.values(), *rules.carries.values()]
    rows = (
        (
            each.name,
            each.role,
            names(each.scope.kinds),
            "by its table below" if _bands(each) else rule_text(each.formula),
        )
        for each in lets
        if each.formula
    )
    listing = table(("Name", "Is", "Only in", "Formula"), rows)
    return [*listing, *(block for each in lets for block in _bands(each))]


def calendars(rules: Rulebook) -> list[Block]:
    rows = (
        (
            "the exchange" if name == EXCHANGE_CALENDAR else name,
            each.country,
            each.holidays,
            ", ".join(each.closed),
            ", ".join(each.opened),
        )
        for name, each in rules.markets.items()
    )
    return table(("Market", "Country", "Holidays", "Also closed", "Open"), rows)


def flagged_texts(rules: Rulebook) -> list[Block]:
    """Those of the documents too, which the page does not print otherwise."""

    def rows() -> Iterator[tuple[str, ...]]:
        for each in record_of(rules).flagged:
            place = each.wording.place
            reasons = "; ".join(change.description for change in each.changes)
            yield f"{rules.relative(place.file)}:{place.line}", each.wording.text, reasons

    return table(("Place", "Text", "Why"), rows())
