"""Builds the node for a name with brackets behind it."""

from ecrules.diagnostics import Code, fail
from ecrules.language.model import expressions as nodes
from ecrules.language.model.expressions import Expression, Name, Op, Operation
from ecrules.language.syntax.tokens import Word


def function_call(
    function: Word, arguments: list[Expression], where: Expression | None, per: tuple[Name, ...] | None
) -> Expression:
    """With one value, min and max run over series, as sum does."""
    is_plain = function == Op.ABS or (function in nodes.CALLS and len(arguments) > 1)
    if is_plain and not (where or per) and (function != Op.ABS or len(arguments) == 1):
        return Operation(Op(function), tuple(arguments), place=function.place)
    if is_plain or (len(arguments) > 1 and function in list(nodes.Function)):
        hint = "write min(a, b), max(a, b), abs(a), or sum(a where ...) per product"
        fail(Code.UNREADABLE_WORD, f"'{function}' cannot be used in this way", function.place, hint)
    return nodes.Aggregate(str(function), arguments[0], where, per or (), place=function.place)
