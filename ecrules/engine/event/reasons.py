"""Recovers what `specialise` settles: the conditions that the event has decided, as the reasons for a
rule.

Fitting a condition to an event leaves only 'yes' or 'no', but a document has to say why. So the condition
is taken apart as written, through each 'let' and 'not', down to the parts that the event decides.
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
    Sort,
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
    if isinstance(condition, Literal) or _is_silenced(context, condition):
        return []
    if formula := _let_formula(context, condition):
        return reasons(context, formula, holds)
    match condition:
        case Operation(operator=Op.NOT):
            return reasons(context, condition.operands[0], not holds)
        case Operation(operator=Op.AND | Op.OR):
            grounds = _deciding_operands(context, condition, holds)
            return [reason for operand in grounds for reason in reasons(context, operand, holds)]
        case Operation(operator=Op.GIVEN | Op.MISSING):
            return []
    if not _is_decided(context, condition, holds) or set(names_in(condition)) <= set(_EVIDENT):
        return []
    return [condition if holds else Operation(Op.NOT, (condition,))]


def _is_decided(context: Context, condition: Expression, holds: bool) -> bool:
    return context.specialise(condition) == (YES if holds else NO)


def _deciding_operands(context: Context, junction: Operation, holds: bool) -> list[Expression]:
    """A true 'and' and a false 'or' rest on all their operands. Otherwise the first that decides will do."""
    needs_all = junction.operator is (Op.AND if holds else Op.OR)
    if needs_all:
        return list(junction.operands)
    deciding = [operand for operand in junction.operands if _is_decided(context, operand, holds)]
    return deciding[:1]


def _is_just_another(reason: Expression) -> bool:
    """That the market or the currency is not the one with a rule of its own tells readers nothing."""
    match reason:
        case Operation(Op.NOT, (Operation(Op.EQUAL | Op.ONE_OF, operands),)):
            return any(isinstance(operand, Literal) and operand.sort is Sort.TEXT for operand in operands)
    return False


def choices_made(context: Context, formula: Expression) -> list[Expression]:
    """The reasons for the branches that the event has chosen inside a formula."""
    if _is_silenced(context, formula):
        return []
    if definition := _let_formula(context, formula):
        return choices_made(context, definition)
    if isinstance(formula, Operation) and formula.operator is Op.IF:
        condition, then, otherwise = formula.operands
        answer = context.specialise(condition)
        if answer in (YES, NO):
            holds = answer == YES
            branch = then if holds else otherwise
            grounds = reasons(context, condition, holds)
            if not holds and context.rules.dialect.gives_only_telling_reasons:
                grounds = [ground for ground in grounds if not _is_just_another(ground)]
            return grounds + choices_made(context, branch)
    return [reason for part in parts(formula) for reason in choices_made(context, part)]
