"""The functions that formulas can call on single values. All that is known of one is its entry here."""

from typing import NamedTuple

from ecrules.language.model.expressions import Op


class Phrases(NamedTuple):
    """The phrases in rules/phrases.ecr by which a draft says a function."""

    in_a_formula: str  # stands before the brackets
    as_a_noun: str  # with the placeholder 'values'
    as_a_noun_for_dates: str = ""


class FunctionEntry(NamedTuple):
    phrases: Phrases


FUNCTIONS = {
    Op.MIN: FunctionEntry(Phrases("least_of", "the_least", "the_earliest")),
    Op.MAX: FunctionEntry(Phrases("greatest_of", "the_greatest", "the_latest")),
    Op.ABS: FunctionEntry(Phrases("absolute", "the_absolute")),
}
