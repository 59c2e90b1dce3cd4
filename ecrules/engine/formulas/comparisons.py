"""Runs that compare two values. Both sides are treated alike, so a mirrored comparison means the same."""

import operator
from collections.abc import Callable
from typing import Any

from ecrules import exact
from ecrules.engine.formulas.bindings import Bindings
from ecrules.engine.formulas.dates import same_precision
from ecrules.engine.formulas.operands import MissingValueError
from ecrules.engine.formulas.runs import Cells, Constant, Run
from ecrules.language.model.declarations import Field, Role, Trait
from ecrules.language.model.expressions import Aggregate, Expression, Name, Op, Operation, Sort

Relation = Callable[[Any, Any], bool]

_RELATIONS: dict[Op, Relation] = {
    Op.EQUAL: operator.eq,
    Op.UNEQUAL: operator.ne,
    Op.LESS: operator.lt,
    Op.AT_MOST: operator.le,
    Op.GREATER: operator.gt,
    Op.AT_LEAST: operator.ge,
}


def absent_text(context: Bindings, side: Expression) -> str:
    """The name of the optional text that this side is, if the event does not give it. It equals no text."""
    if not isinstance(side, Name):
        return ""
    symbol = context.symbols[side.name]
    if symbol.role not in (Role.KEY, Role.TERM) or symbol.type != "text" or symbol.formula:
        return ""
    assert isinstance(symbol.declaration, Field)
    is_optional = symbol.role is Role.KEY or Trait.OPTIONAL in symbol.declaration.traits
    return symbol.name if is_optional and not context.given(symbol) else ""


def comparison(context: Bindings, node: Operation, left: Run, right: Run) -> Run:
    """`node` is in normal form, and the runs are those of its two sides."""
    first, second = node.operands
    holds = _relation(node.operator, context.typed(first).sort)
    # Of two absent texts, one stays missing: nothing tells whether they are equal.
    if absent_text(context, first):
        left = Constant("")
    elif absent_text(context, second):
        right = Constant("")
    if isinstance(left, Constant) and isinstance(right, Constant):
        return Constant(holds(left.value, right.value))
    lenient_left = _or_its_known_part(first, left, right)
    lenient_right = _or_its_known_part(second, right, left)
    return lambda cells: holds(lenient_left(cells), lenient_right(cells))


def _relation(symbol: Op, sort: Sort) -> Relation:
    holds = _RELATIONS[symbol]
    if sort is Sort.NUMBER:
        return lambda left, right: holds(exact.compare(left, right), 0)
    if sort is Sort.DATE:
        return lambda left, right: holds(*same_precision(left, right))
    return holds


def _or_its_known_part(side: Expression, value: Run, other_side: Run) -> Run:
    """Once the known part of a sum is past the other side, the unknown part cannot change the answer."""
    if not isinstance(side, Aggregate):
        return value

    def run(cells: Cells) -> Any:
        try:
            return value(cells)
        except MissingValueError as missing:
            if missing.at_least and exact.compare(missing.at_least, other_side(cells)) > 0:
                return missing.at_least
            raise

    return run
