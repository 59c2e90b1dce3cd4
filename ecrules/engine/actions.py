"""What the exchange does with each product, and when."""

from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from ecrules.diagnostics import listed
from ecrules.engine.table import Table
from ecrules.language import declarations as d
from ecrules.language.expressions import YES, Name, Op, Operation
from ecrules.language.namespace import EXEMPT
from ecrules.language.printing import rule_text
from ecrules.language.rulebook import PRODUCT, TYPE


class ProductAction(NamedTuple):
    product: str
    type: str
    action: d.Action
    date: str
    details: dict[str, str]
    only_where: str  # the condition, if it picks some of the product's series


def action_rows(
    table: Table, action: d.Action, types: Collection[str], answers: Collection[str] = ("yes",)
) -> list[int]:
    """The series of these types that call for an action. The table must hold the outcome."""
    condition = table.context.condition(action)
    if not action.also_when_exempt:
        condition = Operation(Op.AND, (Operation(Op.NOT, (Name(EXEMPT),)), condition))
    return table.rows_where(condition, table.context.rules.types_of(action).intersection(types), answers)


def product_actions(table: Table) -> list[ProductAction]:
    """In the inventory's order of products. The table must hold the results."""
    context, rules = table.context, table.context.rules
    products = table.columns[PRODUCT]
    sizes = Counter(products)
    found: dict[str, list[ProductAction]] = {product: [] for product in dict.fromkeys(products)}
    for action in context.in_force(rules.actions.values()):
        rows_of: dict[str, list[int]] = {}
        for row in action_rows(table, action, table.types):
            rows_of.setdefault(products[row], []).append(row)
        day = rules.timings[action.timing.name].formula
        for product, rows in rows_of.items():
            details = {
                each.name: listed(filter(None, dict.fromkeys(table.texts(each.formula, rows))))
                for each in action.details
                if each.formula
            }
            is_partial = action.scope.condition is not None and len(rows) < sizes[product]
            only_where = (
                rule_text(condition) if is_partial and (condition := context.condition(action)) != YES else ""
            )
            date = table.texts(day, rows[:1])[0] if day else ""
            found[product].append(
                ProductAction(product, table.columns[TYPE][rows[0]], action, date, details, only_where)
            )
    return [each for actions in found.values() for each in actions]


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
