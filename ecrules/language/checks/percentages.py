"""Refuses 'strike - 5%', which subtracts 0.05 but reads as five percent less."""

from collections.abc import Iterator

from ecrules.diagnostics import Code, Diagnostic
from ecrules.diagnostics.messages import say
from ecrules.language.checks.slips import operations
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Expression, Literal, Name, Op, Operation
from ecrules.language.model.rule_text import as_factor, rule_text
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.types.inference import Inference


def _is_percentage(types: Inference, node: Expression) -> bool:
    """Also through a let, a choice or a sum."""
    match node:
        case Literal():
            return node.is_percent
        case Name(name) if name in types.symbols:
            symbol = types.symbols[name]
            if symbol.role is d.Role.LET and symbol.formula:
                return _is_percentage(types, symbol.formula)
        case Operation(Op.IF, (_, then, otherwise)):
            return _is_percentage(types, then) or _is_percentage(types, otherwise)
        case Operation(operator, operands) if operator not in (Op.TIMES, Op.DIVIDED):
            return any(_is_percentage(types, operand) for operand in operands)
    return False


def _check_sum(types: Inference, node: Operation) -> Iterator[Diagnostic]:
    for amount, share in (node.operands, node.operands[::-1]):
        if not _is_percentage(types, share):
            continue
        found = types.infer(amount)
        if any(found.unit or ()):
            problem = say(
                "{share} is a plain number here, and no share of {found}",
                share=rule_text(share),
                found=found.described,
            )
            meant = f"{as_factor(amount)} * (1 {node.operator} {as_factor(share)})"
            fix = say("write {formula}, and round it", formula=meant)
            yield Diagnostic(Code.WRONG_TYPE, problem, node.place, fix)


def check_percentages(rules: Rulebook) -> Iterator[Diagnostic]:
    """The rules must be free of circles."""
    sums = [node for node in operations(rules) if node.operator in (Op.PLUS, Op.MINUS)]
    for kind in rules.kinds.values():
        types = Inference(rules, kind)
        for node in sums:
            yield from _check_sum(types, node)
