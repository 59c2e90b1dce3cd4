"""Fits a formula to one event. Figures and sentences both start from the result.

It is partial evaluation. Whatever the event alone decides is settled: a condition becomes yes or no, a choice
takes its branch, and a term at its default of 0 or 1 drops out with the operations that it makes needless.
Other numbers stay as names, so that a draft can still print the formula. As the evaluator and the phraser get
the same tree, the words cannot describe another calculation than the one that is run.
"""

from collections.abc import Callable
from enum import Enum, auto

from ecrules import exact
from ecrules.engine.formulas.bindings import Bindings
from ecrules.language.model.declarations import Role
from ecrules.language.model.dialect import Dialect
from ecrules.language.model.expressions import (
    NO,
    YES,
    Expression,
    Literal,
    Name,
    Op,
    Operation,
    Sort,
    with_parts,
)
from ecrules.language.model.namespace import Symbol
from ecrules.language.types.inference import EVENT

# Stand for a term at its default of 0 or 1. They are told from a written 0 or 1 by identity.
_ZERO, _ONE = Literal("0", Sort.NUMBER), Literal("1", Sort.NUMBER)

Keep = Callable[[Symbol], bool]


class _Is(Enum):
    """What an operand is, as far as it can make an operation needless."""

    ZERO = auto()
    ONE = auto()
    WRITTEN_ONE = auto()
    YES = auto()
    NO = auto()
    OTHER = auto()


_WRITTEN: dict[Expression, _Is] = {_ONE: _Is.WRITTEN_ONE, YES: _Is.YES, NO: _Is.NO}


def _what_is(operand: Expression) -> _Is:
    if operand is _ZERO:
        return _Is.ZERO
    if operand is _ONE:
        return _Is.ONE
    return _WRITTEN.get(operand, _Is.OTHER)


def _folded(node: Operation, dialect: Dialect) -> Expression:
    first, last = node.operands[0], node.operands[-1]
    match [node.operator, *map(_what_is, node.operands)]:
        case (Op.PLUS | Op.MINUS, _Is.WRITTEN_ONE, _Is.ZERO) | (Op.PLUS, _Is.ZERO, _Is.WRITTEN_ONE):
            return _ONE  # as in x * (1 - 0)
        case (Op.PLUS | Op.MINUS, _, _Is.ZERO) | (Op.TIMES | Op.DIVIDED, _, _Is.ONE):
            return first
        case (Op.PLUS, _Is.ZERO, _) | (Op.TIMES, _Is.ONE, _):
            return last
        case (Op.DIVIDED, _, _Is.ZERO):
            return node  # for the evaluator to refuse
        case (Op.TIMES | Op.DIVIDED, _Is.ZERO, _) | (Op.TIMES, _, _Is.ZERO):
            return _ZERO
        case (Op.AND, _Is.NO, _) | (Op.AND, _, _Is.NO) | (Op.NOT, _Is.YES):
            return NO
        case (Op.OR, _Is.YES, _) | (Op.OR, _, _Is.YES) | (Op.NOT, _Is.NO):
            return YES
        case (Op.AND, _Is.YES, _) | (Op.OR, _Is.NO, _):
            return last
        case (Op.AND, _, _Is.YES) | (Op.OR, _, _Is.NO):
            return first
        case (Op.IF, _Is.YES, _Is.WRITTEN_ONE, _) | (Op.IF, _Is.NO, _, _Is.WRITTEN_ONE) if (
            dialect.drops_a_chosen_one
        ):
            return _ONE  # A 1 that the event has chosen is as needless in a product as a default of 1.
        case (Op.IF, _Is.YES, _, _):
            return node.operands[1]
        case (Op.IF, _Is.NO, _, _):
            return last
    return node


def _neutral(context: Bindings, symbol: Symbol) -> Literal | None:
    """The 0 or 1 for a term that has this default, and is at it."""
    if context.is_general or symbol.role is not Role.TERM:
        return None
    default = symbol.formula
    for neutral in (_ZERO, _ONE):
        is_zero_percent = (
            isinstance(default, Literal) and default.is_percent and exact.same(default.text, "0")
        )
        is_its_default = default == neutral or (is_zero_percent and neutral is _ZERO)
        if is_its_default and exact.same(context.given(symbol) or neutral.text, neutral.text):
            return neutral
    return None


def _decided(context: Bindings, node: Expression) -> Literal | None:
    """Yes or no, for a condition that the event alone decides."""
    typed = context.typed(node)
    if typed.sort is not Sort.FLAG or typed.level != EVENT:
        return None
    answer = context.known(node)
    if answer is None:
        return None
    return YES if answer else NO


class _Specialiser:
    def __init__(self, context: Bindings, keep: Keep | None, decide: bool) -> None:
        self._context, self._keep, self._decide = context, keep, decide

    def whole(self, node: Expression) -> Expression:
        context = self._context
        if isinstance(node, Literal):
            return node
        answer = _decided(context, node) if self._decide else None
        if answer:
            return answer
        match node:
            case Name():
                return self._name(node)
            case Operation(Op.GIVEN | Op.MISSING):
                return node
            case Operation(Op.OTHERWISE, (first, fallback)) if self._belongs_to_the_event(first):
                return self._part(fallback if context.known(first) is None else first)
        node = with_parts(node, self._part)
        if isinstance(node, Operation):
            return _folded(node, context.rules.dialect)
        return node

    def _part(self, node: Expression) -> Expression:
        if self._decide and not self._keep and not isinstance(node, Literal):
            return self._context.specialise(node)  # which remembers
        return self.whole(node)

    def _belongs_to_the_event(self, node: Expression) -> bool:
        return not self._context.is_general and self._context.typed(node).level == EVENT

    def _name(self, node: Name) -> Expression:
        symbol = self._context.symbols[node.name]
        if symbol.role is not Role.LET or not symbol.formula:
            return _neutral(self._context, symbol) or node
        definition = self._part(symbol.formula)
        if self._keep and self._keep(symbol) and definition is not _ZERO:
            return node
        return definition


def specialise(
    context: Bindings, node: Expression, keep: Keep | None = None, decide: bool = True
) -> Expression:
    """Writes out each 'let' but those to `keep`, drops neutral terms, and settles what the event decides."""
    return _Specialiser(context, keep, decide).whole(node)
