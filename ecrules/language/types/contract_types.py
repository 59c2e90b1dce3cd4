"""What the contract type alone says about a condition."""

from ecrules.language.model.expressions import Expression, Literal, Name, Op, Operation
from ecrules.language.model.rulebook import TYPE, Rulebook


def answer_for(rules: Rulebook, condition: Expression | None, contract_type: str) -> bool | None:
    """None where it takes more than the type to tell."""
    if not isinstance(condition, Operation):
        return None
    operator, (first, *others) = condition.operator, condition.operands
    if operator in (Op.EQUAL, Op.UNEQUAL, Op.ONE_OF):
        names = tuple(Name(each.text) for each in others if isinstance(each, Literal))
        if first != Name(TYPE) or len(names) < len(others):
            return None
        return (contract_type in rules.expand(names)) != (operator is Op.UNEQUAL)
    if operator not in (Op.NOT, Op.AND, Op.OR):
        return None
    answers = {answer_for(rules, each, contract_type) for each in condition.operands}
    if operator is Op.NOT:
        return None if None in answers else False in answers
    deciding = operator is Op.OR
    if deciding in answers:
        return deciding
    return None if None in answers else not deciding
