"""What the exchange does with the contracts."""

from collections.abc import Sequence
from typing import NamedTuple

from ecrules.circular.facts.event import Facts
from ecrules.engine.results.actions import action_rows
from ecrules.language.model import declarations as d


class Action(NamedTuple):
    rule: d.Action
    rows: list[int]
    types: list[str]
    spares_other_types: bool  # among those at hand, so that its own must be named


def _concerned(facts: Facts, rule: d.Action, at_hand: Sequence[str]) -> Sequence[str]:
    """The types at hand that have a series in the action's audience."""
    if rule.audience is d.Audience.ALL:
        return at_hand
    if rule.audience is d.Audience.ADJUSTED:
        return facts.series.adjusted_types(at_hand)
    return facts.series.live_types(at_hand)


def action_on(
    facts: Facts, rule: d.Action, types: Sequence[str], at_hand: Sequence[str], is_announcement: bool
) -> Action | None:
    """None if no series of these types calls for it."""
    rows = action_rows(facts.outcome, rule, types, is_announcement)
    if not rows:
        return None
    concerned = _concerned(facts, rule, at_hand)
    own = [name for name in types if name in concerned and name in facts.rules.types_of(rule)]
    return Action(rule, rows, own, spares_other_types=len(own) < len(concerned))


def action_on_a_product(facts: Facts, rule: d.Action, contract_type: str, rows: list[int]) -> Action:
    """`rows` are the product's series."""
    meant = set(facts.series.rows(facts.context.condition(rule), [contract_type]))
    return Action(
        rule, [row for row in rows if row in meant] or rows, [contract_type], spares_other_types=False
    )


def in_groups(facts: Facts, action: Action) -> list[Action]:
    """One for each combination of the values after its 'per'."""
    if not action.rule.per:
        return [action]
    found = []
    for rows in facts.series.groups(action.rows, action.rule.per):
        present = {facts.outcome.routes[row].type for row in rows}
        found.append(action._replace(rows=rows, types=[name for name in action.types if name in present]))
    return found
