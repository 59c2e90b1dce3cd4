"""What a formula means, apart from how it is written."""

from collections.abc import Iterator

from ecrules import exact
from ecrules.language.model.expressions import (
    Aggregate,
    Expression,
    Literal,
    Name,
    Op,
    Operation,
    Rounded,
    Sort,
    names_in,
    parts,
)
from ecrules.language.model.rule_text import rule_text

ANY_SIGN = "±"
_IN_ANY_ORDER = (Op.PLUS, Op.TIMES, Op.AND, Op.OR, Op.MIN, Op.MAX)


def _run_of(node: Expression, operator: Op) -> list[Expression]:
    if isinstance(node, Operation) and node.operator is operator:
        return [part for operand in node.operands for part in _run_of(operand, operator)]
    return [node]


def canonical(node: Expression) -> str:
    match node:
        case Literal(text, Sort.NUMBER):
            return node.currency + exact.trimmed(text)
        case Operation(operator) if operator in _IN_ANY_ORDER:
            return f"{operator}({', '.join(sorted(map(canonical, _run_of(node, operator))))})"
        case Operation(operator, operands):
            return f"{operator}({', '.join(map(canonical, operands))})"
        case Rounded(_, rounding):
            return f"{rounding.mode} {rounding.to_multiple}({', '.join(map(canonical, parts(node)))})"
        case Aggregate(function):
            return f"{function}({', '.join(map(canonical, parts(node)))})"
    return rule_text(node)


def _sign_below(node: Expression, position: int, sign: str) -> str:
    """Whether the formula rises or falls with this part of the node."""
    operator = node.operator if isinstance(node, Operation) else None
    if operator is Op.ABS or sign == ANY_SIGN:
        return ANY_SIGN
    turns = operator is Op.NEGATIVE or (operator in (Op.MINUS, Op.DIVIDED) and position == 1)
    return {"+": "-", "-": "+"}[sign] if turns else sign


def roles_of(name: str, node: Expression, is_rounded: bool = False, sign: str = "+") -> Iterator[str]:
    """What a formula does with a name, such as dividing by it."""
    if name not in names_in(node):
        return
    if node == Name(name):
        yield "is"
    is_rounded = is_rounded or isinstance(node, Rounded)
    for position, part in enumerate(parts(node)):
        below = _sign_below(node, position, sign)
        if part == Name(name):
            operator = node.operator if isinstance(node, Operation) else "in"
            yield f"{operator} {below}{' rounded' * is_rounded}"
        else:
            yield from roles_of(name, part, is_rounded, below)
