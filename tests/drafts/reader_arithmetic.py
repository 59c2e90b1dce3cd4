"""What the trees of `reader_grammar.py` come to, and which condition asks more than another."""

import math
import operator
from fractions import Fraction
from functools import cache
from itertools import product

from tests.drafts.reader_grammar import ALWAYS, Unreadable

OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "negative": operator.neg,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
    "and": operator.and_,
    "or": operator.or_,
    "not": operator.not_,
    "always": lambda: True,
}


def rounded(value, mode, step):
    whole = {
        "half up": lambda size: math.floor(size + Fraction(1, 2)),
        "half to even": round,
        "up": math.ceil,
        "down": math.floor,
    }[mode](abs(value) / step)
    return (-whole if value < 0 else whole) * step


def with_roundings(formula, roundings):
    for rounding in roundings:
        formula = ("round", formula, rounding)
    return formula


def values(tree, known):
    """All that a tree can come to. `known` has a tree for each name."""
    operation, *parts = tree
    if operation == "value":
        return {parts[0]}
    if operation == "name":
        if parts[0] not in known:
            raise Unreadable(f"the draft does not say what the {parts[0]} is")
        return values(known[parts[0]], known)
    if operation == "readings":
        return values(parts[0], known) | values(parts[1], known)
    if operation == "round":
        formula, (mode, step) = parts
        return {rounded(each, mode, size) for each in values(formula, known) for size in values(step, known)}
    if operation == "if":
        return {each for holds in values(parts[0], known) for each in values(parts[1 if holds else 2], known)}
    if operation == "no row":
        raise Unreadable("no row of the table fits")
    return {OPERATIONS[operation](*each) for each in product(*(values(part, known) for part in parts))}


def ways(condition, negated=False):
    """The sets of single tests of which a series must pass one in full."""
    operation, *parts = condition
    if operation == "not":
        return ways(parts[0], not negated)
    if operation == "readings":
        return ways(parts[0], negated)
    if operation not in ("and", "or"):
        return {frozenset() if condition == ALWAYS else frozenset([(condition, negated)])}
    first, second = (ways(each, negated) for each in parts)
    return {a | b for a in first for b in second} if (operation == "and") != negated else first | second


@cache
def implies(narrow, wide):
    return all(any(other <= way for other in ways(wide)) for way in ways(narrow))
