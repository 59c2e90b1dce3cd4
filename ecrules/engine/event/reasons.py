"""Recovers what `specialise` settles: the conditions that the event has decided, as the reasons for a
rule.
"""

from ecrules.engine.event.context import Context
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import (
    NO,
    YES,
    Expression,
    Literal,
    Name,
    Op,
    Operation,
    names_in,
    parts,
)
from ecrules.language.model.namespace import HAS_FACTOR

_EVIDENT = ("kind", HAS_FACTOR)  # every document says these anyway


def _let_formula(context: Context, node: Expression) -> Expression | None:
    symbol = context.symbols[node.name] if isinstance(node, Name) else None
    return symbol.formula if symbol and symbol.role is d.Role.LET else None


def _is_silenced(context: Context, node: Expression) -> bool:
    return isinstance(node, Name) and context.symbols[node.name].declaration.mention is d.Mention.NEVER


def reasons(context: Context, condition: Expression, holds: bool = True) -> list[Expression]:
    """The decided parts on which it rests that a condition holds, or that it does not."""
    wanted = YES if holds else NO
    if isinstance(condition, Literal) or _is_silenced(context, condition):
        return []
    if formula := _let_formula(context, condition):
        return reasons(context, formula, holds)
    if isinstance(condition, Operation):
        operator, operands = condition.operator, condition.operands
        if operator is Op.NOT:
            return reasons(context, operands[0], not holds)
        if operator is (Op.AND if holds else Op.OR):
            return [reason for each in operands for reason in reasons(context, each, holds)]
        if operator in (Op.AND, Op.OR):
            deciding = [each for each in operands if context.specialise(each) == wanted]
            return reasons(context, deciding[0], holds) if deciding else []
        if operator in (Op.GIVEN, Op.MISSING):
            return []
    if context.specialise(condition) != wanted or set(names_in(condition)) <= set(_EVIDENT):
        return []
    return [condition if holds else Operation(Op.NOT, (condition,))]


def choices_made(context: Context, formula: Expression) -> list[Expression]:
    """The reasons for the branches that the event has chosen inside a formula."""
    if _is_silenced(context, formula):
        return []
    if definition := _let_formula(context, formula):
        return choices_made(context, definition)
    if isinstance(formula, Operation) and formula.operator is Op.IF:
        condition, then, otherwise = formula.operands
        if (answer := context.specialise(condition)) in (YES, NO):
            return reasons(context, condition, answer == YES) + choices_made(
                context, then if answer == YES else otherwise
            )
    return [reason for part in parts(formula) for reason in choices_made(context, part)]
