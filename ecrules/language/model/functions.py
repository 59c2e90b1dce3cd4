"""The functions that formulas can call on single values. All that is known of one is its entry here.

The parser, the type check, the evaluator, the drafts and the mutants read this table. So a new function is a
member of `Op`, an entry, and its phrases in rules/phrases.ecr.
"""

from collections.abc import Callable
from functools import cmp_to_key
from typing import Any, NamedTuple

from ecrules import exact
from ecrules.language.model.expressions import Op


class Arity(NamedTuple):
    least: int
    or_more: bool = False

    def allows(self, count: int) -> bool:
        return count == self.least or (self.or_more and count > self.least)


class TypeRule(NamedTuple):
    """The arguments are numbers of one unit, and the result is like them."""

    takes_dates: bool = False  # in place of numbers
    rounds: bool = False  # so that a product or a quotient may reach an output through it


class Phrases(NamedTuple):
    """The phrases in rules/phrases.ecr by which a draft says a function."""

    in_a_formula: str  # a name, which stands before the brackets
    as_a_noun: str  # with the placeholder 'values'
    as_a_noun_for_dates: str = ""


class FunctionEntry(NamedTuple):
    arity: Arity
    type_rule: TypeRule
    implementation: Callable[..., Any]  # a number is an exact.Ratio, and a date is its text
    phrases: Phrases
    mutates_to: Op | None  # without one, the mutant drops the call


def _order(value: Any) -> Any:
    if isinstance(value, tuple):
        return cmp_to_key(exact.compare)(value)
    return value


FUNCTIONS = {
    Op.MIN: FunctionEntry(
        arity=Arity(2, or_more=True),
        type_rule=TypeRule(takes_dates=True),
        implementation=lambda *values: min(values, key=_order),
        phrases=Phrases("least_of", "the_least", "the_earliest"),
        mutates_to=Op.MAX,
    ),
    Op.MAX: FunctionEntry(
        arity=Arity(2, or_more=True),
        type_rule=TypeRule(takes_dates=True),
        implementation=lambda *values: max(values, key=_order),
        phrases=Phrases("greatest_of", "the_greatest", "the_latest"),
        mutates_to=Op.MIN,
    ),
    Op.ABS: FunctionEntry(
        arity=Arity(1),
        type_rule=TypeRule(),
        implementation=exact.absolute,
        phrases=Phrases("absolute", "the_absolute"),
        mutates_to=None,
    ),
}


def example_call(function: Op) -> str:
    """'min(a, b)'."""
    arguments = "abcdefgh"[: FUNCTIONS[function].arity.least]
    return f"{function}({', '.join(arguments)})"
