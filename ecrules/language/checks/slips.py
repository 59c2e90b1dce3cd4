"""Finds what is correct rule text, yet hardly what its author meant."""

import re
from collections.abc import Iterator

from ecrules.diagnostics import Code, Diagnostic, suggestion
from ecrules.diagnostics.messages import NOTHING, Message, say
from ecrules.language.checks.references import declarations
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import (
    Expression,
    Literal,
    Op,
    Operation,
    Sort,
    names_in,
    walk,
)
from ecrules.language.model.namespace import BUILTINS, STATUS, TERM_PREFIX
from ecrules.language.model.normal_form import comparisons_of, unambiguous_lets
from ecrules.language.model.rulebook import EXCHANGE_CALENDAR, PRODUCT, Rulebook
from ecrules.language.types.choices import is_written_in, unknown_choice

_GROUPED = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}")
_SHAPES = {
    "currency": (r"[A-Z]{3}", say("a currency is three capital letters, such as EUR")),
    "isin": (r"[A-Z]{2}[A-Z0-9]{9}[0-9]", say("an ISIN is 12 capital letters and digits")),
}


def _formulas(node: d.Declaration) -> Iterator[Expression | None]:
    yield node.scope.condition
    if isinstance(node, d.Clause | d.Definition | d.Factor):
        yield node.formula
    if isinstance(node, d.Field):
        yield node.default
    if isinstance(node, d.EventKind) and node.factor and not node.factor.scope.days:
        yield node.factor.formula
    if isinstance(node, d.EventKind | d.Check):
        yield from (requirement.condition for requirement in node.requirements)
    if isinstance(node, d.Action):
        yield from (detail.formula for detail in node.details)


def _declared_types(rules: Rulebook) -> dict[str, str]:
    types = {name: symbol.type for name, symbol in BUILTINS.items()}
    for node in declarations(rules):
        if isinstance(node, d.Field):
            for prefix in ("", "new_", TERM_PREFIX):
                types[prefix + node.name] = node.type.name
    return types


def _possible_texts(rules: Rulebook) -> dict[str, list[str]]:
    """For the built-in names that have only a few."""
    texts = {"home_market": sorted(rules.markets.keys() - {EXCHANGE_CALENDAR}), "kind": list(rules.kinds)}
    if not any(node.name == STATUS for node in declarations(rules)):
        texts[STATUS] = [*d.Status, *(action.status for action in rules.actions.values() if action.status)]
    return texts


def _literals(node: Operation, sort: Sort) -> list[Literal]:
    return [operand for operand in node.operands if isinstance(operand, Literal) and operand.sort is sort]


def _point_as_separator(number: Literal) -> Diagnostic:
    plain = number.text.rstrip("0").rstrip(".")
    unmistakable = plain + "0" if plain == number.text else plain
    problem = say(
        "{written} is read as {plain}, since the point is a decimal point", written=number.text, plain=plain
    )
    fix = say("write {large}, or else {small}", large=number.text.replace(".", ""), small=unmistakable)
    return Diagnostic(Code.POINT_AS_SEPARATOR, problem, number.place, fix)


class _Slips:
    def __init__(self, rules: Rulebook) -> None:
        self._rules = rules
        self._types = _declared_types(rules)
        self._texts = _possible_texts(rules)
        self._lets = unambiguous_lets(rules)

    def operation(self, node: Operation) -> Iterator[Diagnostic]:
        if node.operator in (Op.PLUS, Op.MINUS):
            yield from self._grouped_numbers(node, is_comparison=False)
        for comparison in comparisons_of(node, self._lets):
            yield from self._grouped_numbers(comparison, is_comparison=True)
            yield from self._impossible_texts(comparison)
            subject, value = comparison.operands
            if not is_written_in(node, value):  # or else the type check refuses it
                yield from unknown_choice(self._rules, Code.NEVER_MATCHES, subject, value, allows_groups=True)

    def _grouped_numbers(self, node: Operation, is_comparison: bool) -> Iterator[Diagnostic]:
        """Such as 2.000 for two thousand."""
        for number in _literals(node, Sort.NUMBER):
            if not _GROUPED.fullmatch(number.text):
                continue
            is_beside_a_count = any(self._types.get(name) in ("whole", "shares") for name in names_in(node))
            if is_beside_a_count or (is_comparison and number.text.endswith(".000")):
                yield _point_as_separator(number)

    def _impossible_texts(self, comparison: Operation) -> Iterator[Diagnostic]:
        names = names_in(comparison)
        if len(names) != 1:
            return
        for value in _literals(comparison, Sort.TEXT):
            fix = self._why_never(names[0], value.text)
            if fix:
                problem = say("'{subject}' is never \"{name}\"", subject=names[0], name=value.text)
                yield Diagnostic(Code.NEVER_MATCHES, problem, value.place, fix)

    def _why_never(self, name: str, text: str) -> Message:
        """Why a name never has this value; nothing if it may."""
        if name in self._texts:
            return NOTHING if text in self._texts[name] else suggestion(text, self._texts[name])
        if name == PRODUCT and text.isascii() and text.isalnum() and text != text.upper():
            return say('product codes are compared in capitals: write "{code}"', code=text.upper())
        pattern, fix = _SHAPES.get(self._types.get(name, ""), (".*", NOTHING))
        return NOTHING if re.fullmatch(pattern, text) else fix


def operations(rules: Rulebook) -> Iterator[Operation]:
    for node in declarations(rules):
        for formula in filter(None, _formulas(node)):
            yield from (part for part in walk(formula) if isinstance(part, Operation))


def check_slips(rules: Rulebook) -> Iterator[Diagnostic]:
    slips = _Slips(rules)
    for node in operations(rules):
        yield from slips.operation(node)
