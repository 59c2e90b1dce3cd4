"""A variable of a condition, and the few values that stand for all that it can have.

Between two neighbouring limits every test gives one answer. So the limits themselves, and one value from each
stretch between and beyond them, are all that need be tried. A day is its ordinal, and so a whole number.
"""

from collections.abc import Collection
from datetime import date
from enum import Enum, auto
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor
from typing import NamedTuple

from ecrules import exact
from ecrules.language.model.declarations import Bound

Value = Fraction | str | bool
OTHER = "\0other"  # a text that no test names


class Scale(Enum):
    NUMBER = auto()
    PERCENT = auto()
    WHOLE = auto()
    DAY = auto()
    ORDER = auto()  # how two formulas compare: -1, 0 or 1
    TEXT = auto()
    FLAG = auto()


class Variable(NamedTuple):
    label: str
    scale: Scale
    names: frozenset[str]  # those that its value rests on
    is_free: bool = True  # whether it is sure to take each of its values for some input
    bounds: tuple[tuple[Bound, Fraction], ...] = ()
    choices: tuple[str, ...] = ()  # all texts that it can have, if they are few
    is_derived: bool = False  # from its names; it is then sure to take only its values above 0
    other_side: str = ""  # of an ORDER

    def __hash__(self) -> int:
        return hash(self.label)  # A search looks it up very often.

    @property
    def is_ordered(self) -> bool:
        return self.scale not in (Scale.TEXT, Scale.FLAG)

    def allows(self, value: Fraction) -> bool:
        for relation, limit in self.bounds:
            is_beyond = value > limit if relation is Bound.AT_MOST else value < limit
            if is_beyond or (relation is Bound.ABOVE and value == limit):
                return False
        return True

    def surely_takes(self, value: Value) -> bool:
        return self.is_free and not (self.is_derived and isinstance(value, Fraction) and value <= 0)


def _numbers(variable: Variable, limits: list[Fraction]) -> list[Fraction]:
    if variable.scale in (Scale.WHOLE, Scale.DAY):
        near = {step for limit in limits for step in (ceil(limit) - 1, floor(limit), floor(limit) + 1)}
        return sorted(map(Fraction, near))
    between = [(low + high) / 2 for low, high in pairwise(limits)]
    return sorted([limits[0] - 1, *limits, *between, limits[-1] + 1])


def values_to_try(variable: Variable, compared_with: Collection[Value]) -> list[Value]:
    """In rising order, if it has one."""
    if variable.scale is Scale.FLAG:
        return [False, True]
    if variable.scale is Scale.ORDER:
        return [Fraction(-1), Fraction(0), Fraction(1)]
    if variable.scale is Scale.TEXT:
        return [*(variable.choices or (*sorted(map(str, set(compared_with))), OTHER))]
    limits = {value for value in compared_with if isinstance(value, Fraction)}
    if variable.scale is not Scale.DAY:  # The ends of the calendar make no example.
        limits |= {limit for _, limit in variable.bounds}
    if variable.is_derived:
        limits.add(Fraction(0))
    return [value for value in _numbers(variable, sorted(limits)) if variable.allows(value)]


def written(variable: Variable, value: Value) -> str:
    """As a rule or a test would have it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    if variable.scale is Scale.DAY:
        return date.fromordinal(int(value)).isoformat()
    if variable.scale is Scale.PERCENT:
        return exact.shortest((100 * value).as_integer_ratio()) + "%"
    return exact.shortest(value.as_integer_ratio())
