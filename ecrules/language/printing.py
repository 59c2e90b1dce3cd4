"""Writes an expression as rule text, for messages, explanations and the reference page."""

from collections.abc import Callable

from ecrules.language.expressions import (
    COMPARISONS,
    Aggregate,
    Expression,
    Literal,
    Name,
    Operation,
    Rounded,
    Rounding,
)

_BINDING = {
    **dict.fromkeys(("if", "otherwise"), 0),
    "or": 1,
    "and": 2,
    "not": 3,
    **dict.fromkeys((*COMPARISONS, "given", "missing", "one of"), 4),
    **dict.fromkeys("+-", 5),
    **dict.fromkeys("*/", 6),
    "negative": 7,
}

Substitute = Callable[[Name | Aggregate], str | None]


def binding(expression: Expression) -> int:
    """How tightly an expression holds together; a looser one needs brackets inside a tighter one."""
    return _BINDING[expression.operator] if isinstance(expression, Operation) else 8


def rounding_text(rounding: Rounding, substitute: Substitute | None = None) -> str:
    places = rule_text(rounding.places, substitute)
    return f"{rounding.mode} to {places} {'place' if places == '1' else 'places'}"


def _bracketed(part: Expression, least: int, substitute: Substitute | None = None) -> str:
    text = rule_text(part, substitute)
    return f"({text})" if binding(part) < least else text


def rule_text(expression: Expression, substitute: Substitute | None = None) -> str:
    """`substitute` may put a value in the place of a name or an aggregate."""

    def inner(part: Expression, least: int = 0) -> str:
        return _bracketed(part, least, substitute)

    if substitute and isinstance(expression, Name | Aggregate) and (value := substitute(expression)):
        return value
    match expression:
        case Literal(text, type):
            return f'"{text}"' if type == "text" else text
        case Name(name):
            return name
        case Rounded(value_, rounding):
            return f"({inner(value_)} rounded {rounding_text(rounding, substitute)})"
        case Aggregate(function, value_, where, per):
            selection = f" where {_bracketed(where, 1)}" if where else ""
            return f"{function}({rule_text(value_)}{selection})" + (f" per {per.name}" if per else "")
    operator, operands, own = expression.operator, expression.operands, binding(expression)
    match operator:
        case "negative":
            return f"-{inner(operands[0], own)}"
        case "not":
            return f"not {inner(operands[0], own)}"
        case "given" | "missing":
            return f"{rule_text(operands[0])} is {operator}"
        case "one of":
            return f"{inner(operands[0])} is one of ({', '.join(map(inner, operands[1:]))})"
        case "if":
            return f"{inner(operands[1], 1)} if {inner(operands[0], 1)} else {inner(operands[2])}"
        case "otherwise":
            return f"{inner(operands[0], 1)} otherwise {inner(operands[1])}"
    return f"{inner(operands[0], own + (operator in COMPARISONS))} {operator} {inner(operands[1], own + 1)}"
