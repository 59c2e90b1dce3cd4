"""Builds the node for a name with brackets behind it."""

from ecrules.diagnostics import Code, fail
from ecrules.diagnostics.messages import say
from ecrules.language.model.expressions import Aggregate, Expression, GroupFunction, Name, Op, Operation
from ecrules.language.model.functions import FUNCTIONS, example_call
from ecrules.language.syntax.tokens import Word


def function_call(
    function: Word, arguments: list[Expression], where: Expression | None, per: tuple[Name, ...] | None
) -> Expression:
    """With one value, min and max run over series, as sum does. The type check reports an unknown name."""
    name = str(function)
    takes_single_values, takes_series = name in FUNCTIONS, name in list(GroupFunction)
    if takes_single_values and FUNCTIONS[Op(name)].arity.allows(len(arguments)) and not (where or per):
        return Operation(Op(name), tuple(arguments), place=function.place)
    is_unknown = not (takes_single_values or takes_series)
    if is_unknown or (takes_series and len(arguments) == 1):
        return Aggregate(name, arguments[0], where, per or (), place=function.place)
    fail(
        Code.UNREADABLE_WORD,
        say("'{function}' cannot be used in this way", function=name),
        function.place,
        say("write {calls}, or sum(a where ...) per product", calls=list(map(example_call, FUNCTIONS))),
    )
