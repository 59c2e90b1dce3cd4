"""The nodes of formulas and conditions. Two nodes are equal if they say the same, wherever they stand."""

from __future__ import annotations

from collections.abc import Iterator
from enum import StrEnum

from attrs import field, frozen

from ecrules.diagnostics import NOWHERE, Place
from ecrules.exact import Mode


class Sort(StrEnum):
    """What kind of value a formula gives. It is unknown after a fault."""

    NUMBER = "number"
    DATE = "date"
    TEXT = "text"
    FLAG = "flag"
    UNKNOWN = "unknown"


class Op(StrEnum):
    """An operator, with the sign or word that rule text has for it."""

    PLUS = "+"
    MINUS = "-"
    TIMES = "*"
    DIVIDED = "/"
    EQUAL = "="
    UNEQUAL = "!="
    LESS = "<"
    AT_MOST = "<="
    GREATER = ">"
    AT_LEAST = ">="
    AND = "and"
    OR = "or"
    OTHERWISE = "otherwise"
    # With one operand.
    NEGATIVE = "negative"
    NOT = "not"
    GIVEN = "given"
    MISSING = "missing"
    # With (condition, then, else), and with a value and its options.
    IF = "if"
    ONE_OF = "one of"


class Function(StrEnum):
    SUM = "sum"
    ANY = "any"
    ONLY = "only"


ARITHMETIC = (Op.PLUS, Op.MINUS, Op.TIMES, Op.DIVIDED)
ORDERINGS = (Op.LESS, Op.AT_MOST, Op.GREATER, Op.AT_LEAST)
COMPARISONS = (Op.EQUAL, Op.UNEQUAL, *ORDERINGS)


@frozen
class Node:
    place: Place = field(default=NOWHERE, eq=False, repr=False, kw_only=True)


@frozen
class Literal(Node):
    text: str
    sort: Sort


@frozen
class Name(Node):
    name: str


@frozen
class Operation(Node):
    operator: Op
    operands: tuple[Expression, ...]


@frozen
class Rounding(Node):
    mode: Mode
    precision: Expression  # the places, or the step
    to_multiple: bool = False


@frozen
class Rounded(Node):
    value: Expression
    rounding: Rounding


@frozen
class Aggregate(Node):
    """sum, any or only, over the series that share the column `per`, or else over all on the share."""

    function: str  # a Function, once the rules are checked
    value: Expression
    where: Expression | None
    per: Name | None


Expression = Literal | Name | Operation | Rounded | Aggregate

YES = Literal("yes", Sort.FLAG)
NO = Literal("no", Sort.FLAG)


def parts(expression: Expression) -> tuple[Expression, ...]:
    if isinstance(expression, Operation):
        return expression.operands
    if isinstance(expression, Rounded):
        return expression.value, expression.rounding.precision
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
    if isinstance(condition, Operation) and condition.operator is Op.AND:
        return [part for operand in condition.operands for part in conjuncts(operand)]
    return [condition]
