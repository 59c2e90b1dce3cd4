"""Fits a formula to one event. Figures and sentences both start from the result."""

from collections.abc import Callable

from attrs import evolve

from ecrules import exact
from ecrules.engine.bindings import Bindings
from ecrules.language.expressions import NO, YES, Aggregate, Expression, Literal, Name, Operation, Rounded
from ecrules.language.inference import EVENT
from ecrules.language.namespace import Symbol

# Stand for a term at its default of 0 or 1. They are told from a written 0 or 1 by identity.
_ZERO, _ONE = Literal("0", "number"), Literal("1", "number")

Keep = Callable[[Symbol], bool]


def _neutral(context: Bindings, symbol: Symbol) -> Literal | None:
    if symbol.role == "term" and (default := symbol.formula) in (_ZERO, _ONE):
        neutral = _ZERO if default == _ZERO else _ONE
        if exact.same(context.given(symbol) or neutral.text, neutral.text):
            return neutral
    return None


def _folded(node: Operation) -> Expression:
    symbol, (left, right) = node.operator, (node.operands[0], node.operands[-1])
    if (symbol in ("+", "-") and right is _ZERO) or (symbol in ("*", "/") and right is _ONE):
        return left
    if (symbol == "+" and left is _ZERO) or (symbol == "*" and left is _ONE):
        return right
    if (symbol == "*" and (left is _ZERO or right is _ZERO)) or (
        symbol == "/" and left is _ZERO is not right
    ):
        return _ZERO
    if symbol in ("and", "or"):
        decides, changes_nothing = (NO, YES) if symbol == "and" else (YES, NO)
        if decides in (left, right):
            return decides
        if changes_nothing in (left, right):
            return right if left == changes_nothing else left
    if symbol == "if" and left in (YES, NO):
        return node.operands[1 if left == YES else 2]
    return node


def specialise(context: Bindings, node: Expression, keep: Keep | None = None) -> Expression:
    """Writes out each 'let' but those to `keep`, drops neutral terms, and settles what the event decides."""

    def inner(part: Expression) -> Expression:
        return specialise(context, part, keep)

    if isinstance(node, Literal):
        return node
    typed = context.typed(node)
    if typed.sort == "flag" and typed.level == EVENT and (known := context.known(node)) is not None:
        return YES if known else NO
    if isinstance(node, Name):
        symbol = context.symbols[node.name]
        if symbol.role == "let" and symbol.formula:
            definition = inner(symbol.formula)
            return node if keep and keep(symbol) and definition is not _ZERO else definition
        return _neutral(context, symbol) or node
    if isinstance(node, Rounded):
        rounding = evolve(node.rounding, places=inner(node.rounding.places))
        return evolve(node, value=inner(node.value), rounding=rounding)
    if isinstance(node, Aggregate):
        return evolve(node, value=inner(node.value), where=node.where and inner(node.where))
    if node.operator in ("given", "missing"):
        return node
    first = node.operands[0]
    if node.operator == "otherwise" and context.typed(first).level == EVENT:
        return inner(first if context.known(first) is not None else node.operands[1])
    return _folded(evolve(node, operands=tuple(map(inner, node.operands))))
