"""What an exemption leaves alone, and why."""

from collections.abc import Sequence
from typing import NamedTuple

from ecrules.circular.facts.event import Facts
from ecrules.engine.event.reasons import reasons
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import YES, Expression
from ecrules.language.model.rulebook import PRODUCT


class Exempt(NamedTuple):
    products: list[str]  # of which no series is left
    single_rows: list[int]  # the series of other products


def exempt(facts: Facts, exemption: d.Exemption, types: Sequence[str]) -> Exempt:
    outcome, products = facts.outcome, facts.table.columns[PRODUCT]
    routes = {
        route for route in outcome.distinct_routes if route.type in types and exemption in route.exemptions
    }
    if not routes:
        return Exempt([], [])
    rows = [row for row, route in enumerate(outcome.routes) if route in routes]
    whole = facts.series.exempt_products
    return Exempt(
        products=list(dict.fromkeys(products[row] for row in rows if products[row] in whole)),
        single_rows=[row for row in rows if products[row] not in whole],
    )


def decided_reasons(facts: Facts, exemption: d.Exemption) -> list[Expression]:
    """The parts of its condition that the event has decided."""
    return reasons(facts.context, exemption.scope.condition or YES)


def exempts_the_event(facts: Facts, exemption: d.Exemption) -> bool:
    """Whether the event alone leaves nothing to adjust by it, and no author has said so in own words."""
    is_for_all_types = facts.rules.types_of(exemption).issuperset(facts.table.types)
    is_decided = facts.context.condition(exemption) == YES and bool(decided_reasons(facts, exemption))
    return is_for_all_types and is_decided and not exemption.words


def exempt_at_the_close(facts: Facts, exemption: d.Exemption, types: Sequence[str]) -> list[str]:
    """The products that an announcement knows it to leave alone, although it states it as a condition."""
    outcome = facts.outcome
    if outcome.routes_at_close is outcome.routes or not facts.context.hangs_on_the_close(
        facts.context.condition(exemption)
    ):
        return []
    pairs = dict.fromkeys(zip(facts.table.columns[PRODUCT], outcome.routes_at_close, strict=True))
    others = {
        product for product, route in pairs if exemption not in route.exemptions or route.type not in types
    }
    return [product for product in dict.fromkeys(product for product, _ in pairs) if product not in others]
