"""Writes an expression as rule text, for messages, explanations and the reference page."""

from collections.abc import Callable

from ecrules.language.model.expressions import (
    COMPARISONS,
    DAY_SHIFTS,
    Aggregate,
    Expression,
    Literal,
    Name,
    Op,
    Operation,
    Rounded,
    Rounding,
    Sort,
)
from ecrules.language.model.functions import FUNCTIONS

_BINDING = {
    **dict.fromkeys((Op.IF, Op.OTHERWISE), 0),
    Op.OR: 1,
    Op.AND: 2,
    Op.NOT: 3,
    **dict.fromkeys((*COMPARISONS, Op.GIVEN, Op.MISSING, Op.ONE_OF), 4),
    **dict.fromkeys((Op.PLUS, Op.MINUS), 5),
    **dict.fromkeys((Op.TIMES, Op.DIVIDED), 6),
    **dict.fromkeys(DAY_SHIFTS, 5),
    Op.NEGATIVE: 7,
    **dict.fromkeys(FUNCTIONS, 8),
}

Substitute = Callable[[Name | Aggregate], str | None]


def binding(expression: Expression) -> int:
    """How tightly an expression holds together; a looser one needs brackets inside a tighter one."""
    return _BINDING[expression.operator] if isinstance(expression, Operation) else 8


def rounding_text(rounding: Rounding, substitute: Substitute | None = None) -> str:
    places = rule_text(rounding.precision, substitute)
    if rounding.to_multiple:
        return f"{rounding.mode} to a multiple of {places}"
    return f"{rounding.mode} to {places} {'place' if places == '1' else 'places'}"


def _bracketed(part: Expression, least: int, substitute: Substitute | None = None) -> str:
    text = rule_text(part, substitute)
    return f"({text})" if binding(part) < least else text


def as_factor(expression: Expression) -> str:
    return _bracketed(expression, _BINDING[Op.TIMES])


def rule_text(expression: Expression, substitute: Substitute | None = None) -> str:
    """`substitute` may put a value in the place of a name or an aggregate."""
    if substitute and isinstance(expression, Name | Aggregate):
        value = substitute(expression)
        if value:
            return value
    match expression:
        case Literal(is_percent=True):
            return f"{expression.percentage}%"
        case Literal(text, currency=currency) if currency:
            return f"{currency} {text}"
        case Literal(text, sort):
            return f'"{text}"' if sort is Sort.TEXT else text
        case Name(name):
            return name
        case Rounded(unrounded, rounding):
            return f"({rule_text(unrounded, substitute)} rounded {rounding_text(rounding, substitute)})"
        case Aggregate():
            return _aggregate_text(expression)
    return _operation_text(expression, substitute)


def _aggregate_text(node: Aggregate) -> str:
    selection = f" where {_bracketed(node.where, 1)}" if node.where else ""
    call = f"{node.function}({rule_text(node.value)}{selection})"
    columns = ", ".join(column.name for column in node.per)
    if len(node.per) > 1:
        return f"{call} per ({columns})"
    return f"{call} per {columns}" if columns else call


def _operation_text(expression: Operation, substitute: Substitute | None) -> str:
    def inner(part: Expression, least: int = 0) -> str:
        return _bracketed(part, least, substitute)

    operator, operands, own = expression.operator, expression.operands, binding(expression)
    if operator in FUNCTIONS:
        return f"{operator}({', '.join(map(inner, operands))})"
    if shift := DAY_SHIFTS.get(operator):
        sign, count = "+" if shift.is_forward else "-", inner(operands[1], own + 1)
        return f"{inner(operands[0], own)} {sign} {count} {shift.period}{'' if count == '1' else 's'}"
    match operator:
        case Op.NEGATIVE:
            return f"-{inner(operands[0], own)}"
        case Op.NOT:
            return f"not {inner(operands[0], own)}"
        case Op.GIVEN | Op.MISSING:
            return f"{rule_text(operands[0])} is {operator}"
        case Op.ONE_OF:
            return f"{inner(operands[0])} is one of ({', '.join(map(inner, operands[1:]))})"
        case Op.IF:
            return f"{inner(operands[1], 1)} if {inner(operands[0], 1)} else {inner(operands[2])}"
        case Op.OTHERWISE:
            return f"{inner(operands[0], 1)} otherwise {inner(operands[1])}"
    return f"{inner(operands[0], own + (operator in COMPARISONS))} {operator} {inner(operands[1], own + 1)}"
