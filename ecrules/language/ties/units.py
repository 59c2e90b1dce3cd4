"""What an amount is counted in, as far as its formula tells.

A plain number that multiplies or divides an amount changes what the amount means. The open interest makes it
one for a whole series, which a draft can say by itself. Anything else, such as a rate of exchange, is a
*scale* that only the author can put into words.
"""

from collections.abc import Mapping
from typing import NamedTuple

from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Expression, Literal, Name, Op, Operation, Rounded
from ecrules.language.model.namespace import Symbol
from ecrules.language.model.rule_text import rule_text


class Counting(NamedTuple):
    positions: frozenset[int] = (
        frozenset()
    )  # for each way through the formula, the power of the open interest
    scales: frozenset[str] = frozenset()

    def beside(self, other: "Counting") -> "Counting":
        return Counting(self.positions | other.positions, self.scales | other.scales)


def _of_a_name(symbol: Symbol) -> Counting:
    field = symbol.declaration
    if isinstance(field, d.Field) and d.Trait.NEEDED_TO_ADJUST in field.traits:
        return Counting(frozenset({1}))
    is_a_scale = symbol.type in ("number", "whole") and symbol.role is not d.Role.FACTOR
    return Counting(frozenset({0}), frozenset({symbol.name} if is_a_scale else ()))


def _of_a_product(node: Operation, symbols: Mapping[str, Symbol]) -> Counting:
    left, right = (counting(operand, symbols) for operand in node.operands)
    sign = 1 if node.operator is Op.TIMES else -1
    powers = {one + sign * other for one in left.positions or {0} for other in right.positions or {0}}
    numbers = [each for each in node.operands if isinstance(each, Literal) and not each.is_percent]
    return Counting(frozenset(powers), left.scales | right.scales | set(map(rule_text, numbers)))


def counting(node: Expression, symbols: Mapping[str, Symbol]) -> Counting:
    """Of a formula whose lets are written out. A written limit fits any way of counting."""
    match node:
        case Name(name) if name in symbols:
            return _of_a_name(symbols[name])
        case Rounded(value):
            return counting(value, symbols)
        case Operation(Op.TIMES | Op.DIVIDED):
            return _of_a_product(node, symbols)
        case Operation(operator, operands):
            found = Counting()
            for operand in operands[1:] if operator is Op.IF else operands:
                found = found.beside(counting(operand, symbols))
            return found
        case Literal():
            return Counting()
    return Counting(frozenset({0}), frozenset({rule_text(node)}))
