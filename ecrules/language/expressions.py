"""The nodes of formulas and conditions. Two nodes are equal if they say the same, wherever they stand."""

from __future__ import annotations

from collections.abc import Iterator

from attrs import field, frozen

from ecrules.diagnostics import NOWHERE, Place

ARITHMETIC = ("+", "-", "*", "/")
COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")


@frozen
class Node:
    place: Place = field(default=NOWHERE, eq=False, repr=False, kw_only=True)


@frozen
class Literal(Node):
    text: str
    type: str  # number, date, text or flag


@frozen
class Name(Node):
    name: str


@frozen
class Operation(Node):
    """An operator with its operands.

    One operand: 'negative', 'not', 'given', 'missing'. Two: arithmetic, comparisons, 'and', 'or',
    'otherwise'. 'if' has (condition, then, else), and 'one of' has the value and its options.
    """

    operator: str
    operands: tuple[Expression, ...]


@frozen
class Rounding(Node):
    mode: str
    places: Expression


@frozen
class Rounded(Node):
    value: Expression
    rounding: Rounding


@frozen
class Aggregate(Node):
    """sum, any or only, over the series that share the column `per`, or else over all on the share."""

    function: str
    value: Expression
    where: Expression | None
    per: Name | None


Expression = Literal | Name | Operation | Rounded | Aggregate

YES = Literal("yes", "flag")
NO = Literal("no", "flag")


def parts(expression: Expression) -> tuple[Expression, ...]:
    if isinstance(expression, Operation):
        return expression.operands
    if isinstance(expression, Rounded):
        return expression.value, expression.rounding.places
    if isinstance(expression, Aggregate):
        return tuple(part for part in (expression.value, expression.where, expression.per) if part)
    return ()


def walk(expression: Expression) -> Iterator[Expression]:
    pending = [expression]
    while pending:
        yield (current := pending.pop())
        pending.extend(reversed(parts(current)))


def names_in(expression: Expression) -> list[str]:
    return list(dict.fromkeys(part.name for part in walk(expression) if isinstance(part, Name)))


def depth(expression: Expression) -> int:
    levels, current = 0, [expression]
    while current:
        levels += 1
        current = [part for each in current for part in parts(each)]
    return levels


def conjuncts(condition: Expression) -> list[Expression]:
    """The parts of 'a and b and c'."""
    if isinstance(condition, Operation) and condition.operator == "and":
        return [part for operand in condition.operands for part in conjuncts(operand)]
    return [condition]
