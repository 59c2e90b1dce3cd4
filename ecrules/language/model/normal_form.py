"""One spelling for each comparison, so that what a formula means cannot depend on how it is written.

    10 < strike                 strike > 10             a written value stands behind its subject
    x is one of (1, 2)          x = 1 or x = 2
    side = "P"                  call_put = "P"          after 'let side = call_put'
    type != "option"            not IS_TYPE "option"    which also holds for a type that is like it

Whatever asks what a formula means reads this form. Whatever shows a formula to a person, or records it in
confirmed.lock, keeps the tree as written.
"""

from collections import Counter
from collections.abc import Mapping

from ecrules.language.model.expressions import (
    COMPARISONS,
    Aggregate,
    Expression,
    Literal,
    Name,
    Op,
    Operation,
    with_parts,
)
from ecrules.language.model.rulebook import TYPE, Rulebook

Lets = Mapping[str, Expression | None]  # the formula of each

_MIRRORED = {
    Op.EQUAL: Op.EQUAL,
    Op.UNEQUAL: Op.UNEQUAL,
    Op.LESS: Op.GREATER,
    Op.AT_MOST: Op.AT_LEAST,
    Op.GREATER: Op.LESS,
    Op.AT_LEAST: Op.AT_MOST,
}


def normal_form(node: Expression, lets: Lets) -> Expression:
    """An aggregate stays as written. It names a column of values, and its parts are formulas of their own."""
    if isinstance(node, Aggregate):
        return node
    node = with_parts(node, lambda part: normal_form(part, lets))
    alternatives = tuple(map(_with_explicit_type_test, comparisons_of(node, lets)))
    if not alternatives:
        return node
    if len(alternatives) == 1:
        return alternatives[0]
    return Operation(Op.OR, alternatives, place=node.place)


def comparisons_of(node: Expression, lets: Lets) -> list[Operation]:
    """The comparisons of two values that this node itself makes, each with its subject first."""
    if not isinstance(node, Operation) or node.operator not in (*COMPARISONS, Op.ONE_OF):
        return []
    operator = Op.EQUAL if node.operator is Op.ONE_OF else node.operator
    left, *others = (_behind_lets(operand, lets) for operand in node.operands)
    found = []
    for right in others:
        if isinstance(left, Literal) and not isinstance(right, Literal):
            found.append(Operation(_MIRRORED[operator], (right, left), place=node.place))
        else:
            found.append(Operation(operator, (left, right), place=node.place))
    return found


def _behind_lets(node: Expression, lets: Lets) -> Expression:
    """Looks through each let that only gives another name to a name or to a written value."""
    seen = set()  # Unchecked rules may hold a circle.
    while isinstance(node, Name) and node.name not in seen:
        seen.add(node.name)
        formula = lets.get(node.name)
        if isinstance(formula, Name | Literal):
            node = formula
    return node


def _with_explicit_type_test(comparison: Operation) -> Operation:
    subject, value = comparison.operands
    is_about_the_type = subject == Name(TYPE) and isinstance(value, Literal)
    if not is_about_the_type or comparison.operator not in (Op.EQUAL, Op.UNEQUAL):
        return comparison
    test = Operation(Op.IS_TYPE, comparison.operands, place=comparison.place)
    if comparison.operator is Op.UNEQUAL:
        return Operation(Op.NOT, (test,), place=comparison.place)
    return test


def types_passing(rules: Rulebook, test: Operation) -> frozenset[str]:
    """The contract types for which an IS_TYPE holds."""
    _, value = test.operands
    assert isinstance(value, Literal)
    return rules.expand((Name(value.text),))


def unambiguous_lets(rules: Rulebook) -> Lets:
    """Those that mean the same in each kind of event, so that a check may judge by their formula."""
    lets = list(rules.lets.values())
    other_names = [*rules.columns, *rules.terms]
    for kind in rules.kinds.values():
        lets += kind.lets
        other_names += [term.name for term in kind.terms]
    declarations = Counter([let.name for let in lets] + other_names)
    return {let.name: let.formula for let in lets if declarations[let.name] == 1}
