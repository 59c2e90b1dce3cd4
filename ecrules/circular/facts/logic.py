"""Rearranges a condition so that prose can say it: prose has no brackets, and no 'not' before a list."""

from collections.abc import Iterable

from ecrules.language.model.expressions import NO, YES, Expression, Op, Operation

_OTHER = {Op.AND: Op.OR, Op.OR: Op.AND}


def operands_of(node: Expression, operator: Op) -> tuple[Expression, ...]:
    return node.operands if isinstance(node, Operation) and node.operator is operator else (node,)


def junction(operator: Op, parts: Iterable[Expression]) -> Expression:
    """One 'and' or 'or' with any number of operands."""
    decides, changes_nothing = (NO, YES) if operator is Op.AND else (YES, NO)
    flat = [each for part in parts for each in operands_of(part, operator) if each != changes_nothing]
    flat = list(dict.fromkeys(flat))
    if decides in flat or not flat:
        return decides if flat else changes_nothing
    return flat[0] if len(flat) == 1 else Operation(operator, tuple(flat))


def negation(node: Expression) -> Expression:
    return Operation(Op.NOT, (node,))


def split_negation(node: Expression) -> tuple[Expression, bool]:
    is_negated = isinstance(node, Operation) and node.operator is Op.NOT
    return operands_of(node, Op.NOT)[0], is_negated


def flattened(node: Expression, negated: bool = False) -> Expression:
    """With each 'not' pushed down to a single statement, and without '= yes' or a choice."""
    if node in (YES, NO):
        return NO if (node == YES) == negated else YES
    if isinstance(node, Operation):
        operator, operands = node.operator, node.operands
        if operator is Op.NOT:
            return flattened(operands[0], not negated)
        if operator in _OTHER:
            return junction(
                _OTHER[operator] if negated else operator, (flattened(each, negated) for each in operands)
            )
        if operator in (Op.EQUAL, Op.UNEQUAL) and {YES, NO} & set(operands):
            answer, flag = operands if operands[0] in (YES, NO) else operands[::-1]
            return flattened(flag, negated ^ (answer == NO) ^ (operator is Op.UNEQUAL))
        if operator is Op.IF:
            condition, then, otherwise = operands
            cases = Operation(Op.AND, (condition, then)), Operation(Op.AND, (negation(condition), otherwise))
            return flattened(Operation(Op.OR, cases), negated)
    return negation(node) if negated else node


def chain_of(node: Expression) -> tuple[list[Expression], list[Expression]]:
    """The conditions of a chain of choices, and its values; the last value has no condition."""
    conditions, values = [], []
    while isinstance(node, Operation) and node.operator is Op.IF:
        conditions.append(node.operands[0])
        values.append(node.operands[1])
        node = node.operands[2]
    return conditions, [*values, node]


def all_hold(conditions: list[Expression]) -> Expression:
    """Their 'and' as the engine takes it, two operands at a time."""
    joined: Expression = YES
    for condition in conditions:
        joined = Operation(Op.AND, (joined, condition))
    return joined
