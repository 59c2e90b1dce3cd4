"""Fits a formula to one event. Figures and sentences both start from the result.

It is partial evaluation. Whatever the event alone decides is settled: a condition becomes yes or no, a choice
takes its branch, and a term at its default of 0 or 1 drops out with the operations that it makes needless.
Other numbers stay as names, so that a draft can still print the formula. As the evaluator and the phraser get
the same tree, the words cannot describe another calculation than the one that is run.
"""

from collections.abc import Callable

from attrs import evolve

from ecrules import exact
from ecrules.engine.formulas.bindings import Bindings
from ecrules.language.model.declarations import Role
from ecrules.language.model.dialect import Dialect
from ecrules.language.model.expressions import (
    NO,
    YES,
    Aggregate,
    Expression,
    Literal,
    Name,
    Op,
    Operation,
    Rounded,
    Sort,
)
from ecrules.language.model.namespace import Symbol
from ecrules.language.types.inference import EVENT

# Stand for a term at its default of 0 or 1. They are told from a written 0 or 1 by identity.
_ZERO, _ONE = Literal("0", Sort.NUMBER), Literal("1", Sort.NUMBER)

Keep = Callable[[Symbol], bool]


def _neutral(context: Bindings, symbol: Symbol) -> Literal | None:
    if symbol.role is Role.TERM and (default := symbol.formula) in (_ZERO, _ONE):
        neutral = _ZERO if default == _ZERO else _ONE
        if exact.same(context.given(symbol) or neutral.text, neutral.text):
            return neutral
    return None


def _folded(node: Operation, dialect: Dialect) -> Expression:
    operator, (left, right) = node.operator, (node.operands[0], node.operands[-1])
    if operator in (Op.PLUS, Op.MINUS) and right is _ZERO and left == _ONE:
        return _ONE  # as in x * (1 - 0)
    if (operator in (Op.PLUS, Op.MINUS) and right is _ZERO) or (
        operator in (Op.TIMES, Op.DIVIDED) and right is _ONE
    ):
        return left
    if operator is Op.PLUS and left is _ZERO and right == _ONE:
        return _ONE
    if (operator is Op.PLUS and left is _ZERO) or (operator is Op.TIMES and left is _ONE):
        return right
    if (operator is Op.TIMES and (left is _ZERO or right is _ZERO)) or (
        operator is Op.DIVIDED and left is _ZERO is not right
    ):
        return _ZERO
    if operator in (Op.AND, Op.OR):
        decides, changes_nothing = (NO, YES) if operator is Op.AND else (YES, NO)
        if decides in (left, right):
            return decides
        if changes_nothing in (left, right):
            return right if left == changes_nothing else left
    if operator is Op.NOT and left in (YES, NO):
        return NO if left == YES else YES
    if operator is Op.IF and left in (YES, NO):
        chosen = node.operands[1 if left == YES else 2]
        # A 1 that the event has chosen is as needless in a product as a default of 1.
        return _ONE if chosen == _ONE and dialect.drops_a_chosen_one else chosen
    return node


def specialise(
    context: Bindings, node: Expression, keep: Keep | None = None, decide: bool = True
) -> Expression:
    """Writes out each 'let' but those to `keep`, drops neutral terms, and settles what the event decides."""

    def inner(part: Expression) -> Expression:
        if decide and not keep and not isinstance(part, Literal):
            return context.specialise(part)  # which remembers
        return specialise(context, part, keep, decide)

    if isinstance(node, Literal):
        return node
    typed = context.typed(node)
    is_condition = typed.sort is Sort.FLAG
    if decide and is_condition and typed.level == EVENT and (known := context.known(node)) is not None:
        return YES if known else NO
    if isinstance(node, Name):
        symbol = context.symbols[node.name]
        if symbol.role is Role.LET and symbol.formula:
            definition = inner(symbol.formula)
            return node if keep and keep(symbol) and definition is not _ZERO else definition
        return node if context.is_general else _neutral(context, symbol) or node
    if isinstance(node, Rounded):
        rounding = evolve(node.rounding, precision=inner(node.rounding.precision))
        return evolve(node, value=inner(node.value), rounding=rounding)
    if isinstance(node, Aggregate):
        return evolve(node, value=inner(node.value), where=node.where and inner(node.where))
    if node.operator in (Op.GIVEN, Op.MISSING):
        return node
    first = node.operands[0]
    if node.operator is Op.OTHERWISE and not context.is_general and context.typed(first).level == EVENT:
        return inner(first if context.known(first) is not None else node.operands[1])
    return _folded(evolve(node, operands=tuple(map(inner, node.operands))), context.rules.dialect)
