"""What the exchange does with each product, and when."""

from collections import Counter
from collections.abc import Collection
from itertools import chain
from typing import NamedTuple

from ecrules.diagnostics import listed
from ecrules.engine.results.outcome import Outcome
from ecrules.engine.series.table import Table
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import YES
from ecrules.language.model.rule_text import rule_text
from ecrules.language.model.rulebook import PRODUCT, TYPE

_STATUSES = {
    d.Audience.NOT_EXEMPT: (d.Status.ADJUSTED, d.Status.UNCHANGED),
    d.Audience.ADJUSTED: (d.Status.ADJUSTED,),
}


class ProductAction(NamedTuple):
    product: str
    type: str
    action: d.Action
    date: str
    details: dict[str, str]
    only_where: str  # the condition, if it picks some of the product's series


def action_rows(
    outcome: Outcome, action: d.Action, types: Collection[str], is_announcement: bool = False
) -> list[int]:
    """The series of these types that call for an action; in an announcement, also those that may yet."""
    table, answers = outcome.table, ("yes", "") if is_announcement else ("yes",)
    condition = table.context.condition(action)
    is_open = is_announcement and table.context.rules.dialect.announces_without_the_close
    if is_open and table.context.hangs_on_the_close(condition):
        condition = YES
    rows = table.rows_where(condition, table.context.rules.types_of(action).intersection(types), answers)
    if action.audience is d.Audience.ALL:
        return rows
    wanted = _STATUSES[action.audience]
    return [row for row in rows if outcome.routes_at_close[row].status in wanted]


def product_actions(outcome: Outcome) -> list[ProductAction]:
    """In the inventory's order of products."""
    table, context, rules = outcome.table, outcome.context, outcome.context.rules
    products = table.columns[PRODUCT]
    sizes = Counter(products)
    found: dict[str, list[ProductAction]] = {product: [] for product in dict.fromkeys(products)}
    for action in context.in_force(rules.actions.values()):
        rows_of: dict[str, list[int]] = {}
        for row in action_rows(outcome, action, table.types):
            rows_of.setdefault(products[row], []).append(row)
        for product, rows in rows_of.items():
            found[product].append(_product_action(table, action, product, rows, sizes[product]))
    return list(chain.from_iterable(found.values()))


def _product_action(
    table: Table, action: d.Action, product: str, rows: list[int], size: int
) -> ProductAction:
    """The rows are those that call for the action, among the `size` series of the product."""
    details = {}
    for detail in action.details:
        if detail.formula:
            values = dict.fromkeys(table.texts(detail.formula, rows))
            details[detail.name] = listed(filter(None, values))
    only_where = ""
    if action.scope.condition is not None and len(rows) < size:
        condition = table.context.condition(action)
        if condition != YES:
            only_where = rule_text(condition)
    day = table.context.rules.timings[action.timing.name].formula
    date = table.texts(day, rows[:1])[0] if day else ""
    return ProductAction(product, table.columns[TYPE][rows[0]], action, date, details, only_where)


def action_columns(table: Table, actions: list[ProductAction]) -> dict[str, list[str]]:
    rules = table.context.rules
    details = dict.fromkeys(each.name for action in rules.actions.values() for each in action.details)
    return {
        PRODUCT: [each.product for each in actions],
        TYPE: [each.type for each in actions],
        "action": [each.action.name for each in actions],
        "timing": [each.action.timing.name for each in actions],
        "date": [each.date for each in actions],
        **{name: [each.details.get(name, "") for each in actions] for name in details},
        **(
            {"only_where": [each.only_where for each in actions]}
            if any(each.only_where for each in actions)
            else {}
        ),
        "certainty": [rules.certainty(each.action, each.type).value for each in actions],
    }


def ended_rows(outcome: Outcome) -> set[int]:
    """The series that an action takes off the market."""
    ending = [each for each in outcome.context.rules.actions.values() if each.ends_series]
    return {
        row
        for action in outcome.context.in_force(ending)
        for row in action_rows(outcome, action, outcome.table.types)
    }
