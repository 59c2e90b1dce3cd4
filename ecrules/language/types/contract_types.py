"""What the contract type alone says about a condition."""

from ecrules.language.model.expressions import Expression, Op, Operation
from ecrules.language.model.normal_form import normal_form, types_passing
from ecrules.language.model.rulebook import Rulebook


def answer_for(rules: Rulebook, condition: Expression | None, contract_type: str) -> bool | None:
    """None where it takes more than the type to tell. A let stays closed, as a draft may show it by name."""
    if condition is None:
        return None
    return _answer(rules, normal_form(condition, {}), contract_type)


def _answer(rules: Rulebook, condition: Expression, contract_type: str) -> bool | None:
    match condition:
        case Operation(Op.IS_TYPE):
            return contract_type in types_passing(rules, condition)
        case Operation(Op.NOT, (negated,)):
            answer = _answer(rules, negated, contract_type)
            if answer is not None:
                return not answer
        case Operation(Op.AND | Op.OR, operands):
            answers = {_answer(rules, operand, contract_type) for operand in operands}
            deciding = condition.operator is Op.OR
            if deciding in answers:
                return deciding
            if None not in answers:
                return not deciding
    return None
