"""What sum, any, only, min and max make of the values of a group of series."""

from collections.abc import Iterable
from decimal import Decimal
from functools import reduce

from ecrules import exact
from ecrules.cells import stretches
from ecrules.engine.event.context import Context
from ecrules.engine.formulas.operands import PartialSum
from ecrules.language.model.declarations import Bound, Field
from ecrules.language.model.expressions import Aggregate, Expression, GroupFunction, Name, Sort


def _never_negative(context: Context, expression: Expression) -> bool:
    field = context.symbols[expression.name].declaration if isinstance(expression, Name) else None
    return isinstance(field, Field) and any(word is not Bound.AT_MOST for word, _ in field.bounds)


def _sum(context: Context, node: Aggregate, values: list[str]) -> str:
    known = list(filter(None, values))
    if "".join(known).isdigit():
        total = sum(map(int, known)), 1
    else:
        total = reduce(exact.add, map(exact.parse, known), (0, 1))
    if len(known) == len(values):
        return exact.text(total)
    return PartialSum(total) if _never_negative(context, node.value) else ""


def _extreme(node: Aggregate, values: list[str], is_number: bool) -> str:
    if not (values and all(values)):
        return ""
    pick = min if node.function == GroupFunction.MIN else max
    if is_number:
        # Of equal numbers, such as 1.4 and 1.40, the first counts.
        return pick(
            (pick(dict.fromkeys(values[part]), key=Decimal) for part in stretches(len(values))), key=Decimal
        )
    return pick(values)


def combined(context: Context, node: Aggregate, values: Iterable[str]) -> str:
    """A value that is '' is not known, and so is a result that is."""
    is_number = context.typed(node).sort is Sort.NUMBER
    if node.function == GroupFunction.SUM:
        return _sum(context, node, list(values))
    if node.function in (GroupFunction.MIN, GroupFunction.MAX):
        return _extreme(node, list(values), is_number)
    distinct = set(values)
    if node.function == GroupFunction.ANY:
        if "yes" in distinct:
            return "yes"
        return "" if "" in distinct else "no"
    distinct.discard("")
    if is_number:
        distinct = {exact.trimmed(value) for value in distinct}
    return distinct.pop() if len(distinct) == 1 else ""
