"""The nodes of formulas and conditions. Two nodes are equal if they say the same, wherever they stand."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import StrEnum
from functools import lru_cache
from operator import is_
from typing import NamedTuple

from attrs import evolve, field, frozen

from ecrules.diagnostics import NOWHERE, Place
from ecrules.exact import Mode, multiply, parse, shortest
from ecrules.printable import Printable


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
    # Only in the normal form: with the column 'type' and a written value.
    IS_TYPE = "is type"
    # Written as functions. Each has its entry in functions.py.
    MIN = "min"
    MAX = "max"
    ABS = "abs"
    # With a date and a number of trading days.
    DAYS_AFTER = "days after"
    DAYS_BEFORE = "days before"
    # With a date and a number of steps of the calendar.
    DAYS_LATER = "days later"
    DAYS_EARLIER = "days earlier"
    WEEKS_LATER = "weeks later"
    WEEKS_EARLIER = "weeks earlier"
    MONTHS_LATER = "months later"
    MONTHS_EARLIER = "months earlier"
    YEARS_LATER = "years later"
    YEARS_EARLIER = "years earlier"


class Period(StrEnum):
    """What a date moves by, as rule text has it."""

    TRADING_DAY = "trading day"
    DAY = "day"
    WEEK = "week"
    MONTH = "month"
    YEAR = "year"


class Shift(NamedTuple):
    period: Period
    is_forward: bool


class GroupFunction(StrEnum):
    """Those over several series. A function of single values is an `Op`."""

    SUM = "sum"
    ANY = "any"
    ONLY = "only"
    MIN = "min"
    MAX = "max"


ORDERINGS = (Op.LESS, Op.AT_MOST, Op.GREATER, Op.AT_LEAST)
DAY_SHIFTS = {
    Op.DAYS_AFTER: Shift(Period.TRADING_DAY, is_forward=True),
    Op.DAYS_BEFORE: Shift(Period.TRADING_DAY, is_forward=False),
    Op.DAYS_LATER: Shift(Period.DAY, is_forward=True),
    Op.DAYS_EARLIER: Shift(Period.DAY, is_forward=False),
    Op.WEEKS_LATER: Shift(Period.WEEK, is_forward=True),
    Op.WEEKS_EARLIER: Shift(Period.WEEK, is_forward=False),
    Op.MONTHS_LATER: Shift(Period.MONTH, is_forward=True),
    Op.MONTHS_EARLIER: Shift(Period.MONTH, is_forward=False),
    Op.YEARS_LATER: Shift(Period.YEAR, is_forward=True),
    Op.YEARS_EARLIER: Shift(Period.YEAR, is_forward=False),
}
COMPARISONS = (Op.EQUAL, Op.UNEQUAL, *ORDERINGS)


@frozen(repr=False)
class Node(Printable):
    place: Place = field(default=NOWHERE, eq=False, repr=False, kw_only=True)


@frozen(cache_hash=True, repr=False)
class Literal(Node):
    text: str
    sort: Sort
    is_percent: bool = False  # the text is then 0.05 for 5%
    currency: str = ""  # of an amount, such as EUR 0.05

    @property
    def percentage(self) -> str:
        return shortest(multiply(parse(self.text), (100, 1)))

    def is_whole_up_to(self, limit: int) -> bool:
        return self.text.isdigit() and int(self.text) <= limit


def percent(number: str, place: Place) -> Literal:
    numerator, denominator = parse(number)
    return Literal(shortest((numerator, denominator * 100)), Sort.NUMBER, is_percent=True, place=place)


@frozen(cache_hash=True, repr=False)
class Name(Node):
    name: str


@frozen(cache_hash=True, repr=False)
class Operation(Node):
    operator: Op
    operands: tuple[Expression, ...]


@frozen(cache_hash=True, repr=False)
class Rounding(Node):
    mode: Mode
    precision: Expression  # the places, or the step
    to_multiple: bool = False


@frozen(cache_hash=True, repr=False)
class Rounded(Node):
    value: Expression
    rounding: Rounding


@frozen(cache_hash=True, repr=False)
class Aggregate(Node):
    """A GroupFunction over the series that share the columns `per`, or else over all on the share."""

    function: str  # a GroupFunction, once the rules are checked
    value: Expression
    where: Expression | None
    per: tuple[Name, ...]


Expression = Literal | Name | Operation | Rounded | Aggregate

YES = Literal("yes", Sort.FLAG)
NO = Literal("no", Sort.FLAG)


def parts(expression: Expression) -> tuple[Expression, ...]:
    if isinstance(expression, Operation):
        return expression.operands
    if isinstance(expression, Rounded):
        return expression.value, expression.rounding.precision
    if isinstance(expression, Aggregate):
        return tuple(part for part in (expression.value, expression.where, *expression.per) if part)
    return ()


def with_parts(node: Expression, rewrite: Callable[[Expression], Expression]) -> Expression:
    """The node with each formula directly below it rewritten. Every rewriting of a tree goes through this."""
    match node:
        case Operation(operator, operands):
            rewritten = tuple(map(rewrite, operands))
            # A node that stays the same object keeps its hash, and is found at once by what remembers it.
            is_the_same = all(map(is_, rewritten, operands))
            return node if is_the_same else Operation(operator, rewritten, place=node.place)
        case Rounded(value, rounding):
            rounding = evolve(rounding, precision=rewrite(rounding.precision))
            return evolve(node, value=rewrite(value), rounding=rounding)
        case Aggregate(value=value, where=where):
            return evolve(node, value=rewrite(value), where=where and rewrite(where))
    return node


def walk(expression: Expression) -> Iterator[Expression]:
    pending = [expression]
    while pending:
        current = pending.pop()
        yield current
        pending.extend(reversed(parts(current)))


def names_in(expression: Expression) -> list[str]:
    return list(_names_in(expression))


@lru_cache(maxsize=8192)
def _names_in(expression: Expression) -> tuple[str, ...]:
    return tuple(dict.fromkeys(part.name for part in walk(expression) if isinstance(part, Name)))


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


def amounts_in(expression: Expression) -> list[Literal]:
    return [part for part in walk(expression) if isinstance(part, Literal) and part.currency]
