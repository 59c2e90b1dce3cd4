"""Refuses 'strike - 5%' and 'dividend < 5%', which take 5% for 0.05 but read as a share of a price."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import permutations

from ecrules.diagnostics import Code, Diagnostic
from ecrules.diagnostics.messages import say
from ecrules.language.checks.references import declarations
from ecrules.language.checks.slips import operations
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import (
    COMPARISONS,
    Expression,
    Literal,
    Name,
    Op,
    Operation,
    Sort,
    names_in,
    walk,
)
from ecrules.language.model.namespace import TERM_PREFIX
from ecrules.language.model.rule_text import as_factor, rule_text
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.types.inference import UNITS, Inference


def _is_percentage(types: Inference, node: Expression) -> bool:
    """Also through a let, a choice or a sum."""
    match node:
        case Literal():
            return node.is_percent
        case Name(name) if name in types.symbols:
            symbol = types.symbols[name]
            if symbol.role is d.Role.LET and symbol.formula:
                return _is_percentage(types, symbol.formula)
            return symbol.type == "percent"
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


def _is_above_one(node: Expression) -> bool:
    is_bare = isinstance(node, Literal) and node.sort is Sort.NUMBER and not node.is_percent
    return is_bare and isinstance(node, Literal) and Decimal(node.text) > 1


def _check_comparison(types: Inference, node: Operation) -> Iterator[Diagnostic]:
    for other, share in permutations(node.operands, 2):
        if not _is_percentage(types, share):
            continue
        found = types.infer(other)
        if any(found.unit or ()) and not any(types.infer(share).unit or ()):
            problem = say(
                "{value} is {found}, and cannot be compared with the percentage {share}",
                value=rule_text(other),
                found=found.described,
                share=rule_text(share),
            )
            whole = "closing_price" if found.unit == UNITS["price"] else "..."
            fix = say(
                "say of what it is a share, as in {share} * {whole}", share=as_factor(share), whole=whole
            )
            yield Diagnostic(Code.WRONG_TYPE, problem, node.place, fix)
        elif _is_above_one(other) and isinstance(share, Name):
            problem = say(
                "{share} is a percentage, but {value} is none", share=share.name, value=rule_text(other)
            )
            fix = say("write {value}%", value=rule_text(other))
            yield Diagnostic(Code.WRONG_TYPE, problem, node.place, fix)


def _may_hold_a_percentage(rules: Rulebook) -> Callable[[Expression], bool]:
    """A quick test that spares most formulas the look at each kind of event."""
    nodes = list(declarations(rules))
    names = {node.name for node in nodes if isinstance(node, d.Field) and node.type.name == "percent"}
    names |= {prefix + name for name in names for prefix in ("new_", TERM_PREFIX)}

    def may_hold(formula: Expression) -> bool:
        has_a_sign = any(isinstance(part, Literal) and part.is_percent for part in walk(formula))
        return has_a_sign or not names.isdisjoint(names_in(formula))

    lets = [(node.name, node.formula) for node in nodes if isinstance(node, d.Definition) and node.formula]
    while further := {name for name, formula in lets if name not in names and may_hold(formula)}:
        names |= further
    return may_hold


def check_percentages(rules: Rulebook) -> Iterator[Diagnostic]:
    """The rules must be free of circles."""
    candidates = list(filter(_may_hold_a_percentage(rules), operations(rules)))
    for kind in rules.kinds.values():
        types = Inference(rules, kind)
        for node in candidates:
            if node.operator in (Op.PLUS, Op.MINUS):
                yield from _check_sum(types, node)
            elif (
                node.operator in (*COMPARISONS, Op.MIN, Op.MAX) and rules.dialect.checks_compared_percentages
            ):
                yield from _check_comparison(types, node)
