"""Refuses 'strike - 5%', which subtracts 0.05 but reads as five percent less."""

from collections.abc import Iterator

from ecrules.diagnostics import Code, Diagnostic
from ecrules.language.checks.slips import operations
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Expression, Literal, Name, Op, Operation
from ecrules.language.model.rule_text import as_factor, rule_text
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.types.inference import Inference


def _is_percentage(types: Inference, node: Expression) -> bool:
    """Also through a let, a choice or a sum."""
    if isinstance(node, Name) and (symbol := types.symbols.get(node.name)):
        return bool(symbol.role is d.Role.LET and symbol.formula and _is_percentage(types, symbol.formula))
    if isinstance(node, Operation) and node.operator not in (Op.TIMES, Op.DIVIDED):
        values = node.operands[1:] if node.operator is Op.IF else node.operands
        return any(_is_percentage(types, each) for each in values)
    return isinstance(node, Literal) and node.is_percent


def check_percentages(rules: Rulebook) -> Iterator[Diagnostic]:
    """The rules must be free of circles."""
    sums = [each for each in operations(rules) if each.operator in (Op.PLUS, Op.MINUS)]
    for kind in rules.kinds.values():
        types = Inference(rules, kind)
        for node in sums:
            for amount, share in (node.operands, node.operands[::-1]):
                if _is_percentage(types, share) and any((found := types.infer(amount)).unit or ()):
                    yield Diagnostic(
                        Code.WRONG_TYPE,
                        f"{rule_text(share)} is a plain number here, and no share of {found}",
                        node.place,
                        f"write {as_factor(amount)} * (1 {node.operator} {as_factor(share)}), and round it",
                    )
