"""Finds what is correct rule text, yet hardly what its author meant."""

import re
from collections.abc import Iterator

from ecrules.diagnostics import Code, Diagnostic, suggest
from ecrules.language.checks.references import declarations
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import (
    COMPARISONS,
    Expression,
    Literal,
    Op,
    Operation,
    Sort,
    names_in,
    walk,
)
from ecrules.language.model.namespace import BUILTINS, STATUS, TERM_PREFIX
from ecrules.language.model.rulebook import EXCHANGE_CALENDAR, PRODUCT, Rulebook

_GROUPED = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}")
_SHAPES = {
    "currency": (r"[A-Z]{3}", "a currency is three capital letters, such as EUR"),
    "isin": (r"[A-Z]{2}[A-Z0-9]{9}[0-9]", "an ISIN is 12 capital letters and digits"),
}


def _formulas(node: d.Declaration) -> Iterator[Expression | None]:
    yield node.scope.condition
    if isinstance(node, d.Clause | d.Definition | d.Factor):
        yield node.formula
    if isinstance(node, d.Field):
        yield node.default
    if isinstance(node, d.EventKind) and node.factor:
        yield node.factor.formula
    if isinstance(node, d.EventKind | d.Check):
        yield from (each.condition for each in node.requirements)
    if isinstance(node, d.Action):
        yield from (each.formula for each in node.details)


class _Slips:
    def __init__(self, rules: Rulebook) -> None:
        self._rules = rules
        fields = [node for node in declarations(rules) if isinstance(node, d.Field)]
        self._types = {name: symbol.type for name, symbol in BUILTINS.items()}
        self._types |= {
            prefix + each.name: each.type.name for each in fields for prefix in ("", "new_", TERM_PREFIX)
        }
        self._values = {
            "home_market": sorted(rules.markets.keys() - {EXCHANGE_CALENDAR}),
            "kind": list(rules.kinds),
        }
        if not any(node.name == STATUS for node in declarations(rules)):
            self._values[STATUS] = [
                *d.Status,
                *(each.status for each in rules.actions.values() if each.status),
            ]

    def _text(self, name: str, text: str) -> str:
        """Why a name never has this value; empty if it may."""
        if name in self._values:
            return "" if text in self._values[name] else suggest(text, self._values[name])
        if name == PRODUCT and text.isascii() and text.isalnum() and text != text.upper():
            return f'product codes are compared in capitals: write "{text.upper()}"'
        pattern, hint = _SHAPES.get(self._types.get(name, ""), (".*", ""))
        return "" if re.fullmatch(pattern, text) else hint

    def operation(self, node: Operation) -> Iterator[Diagnostic]:
        is_comparison = node.operator in (*COMPARISONS, Op.ONE_OF)
        names = names_in(node)
        for literal in (each for each in node.operands if isinstance(each, Literal)):
            if literal.sort is Sort.TEXT and is_comparison and len(names) == 1:
                if hint := self._text(names[0], literal.text):
                    message = f"'{names[0]}' is never \"{literal.text}\""
                    yield Diagnostic(Code.NEVER_MATCHES, message, literal.place, hint)
            elif literal.sort is Sort.NUMBER and _GROUPED.fullmatch(literal.text):
                counts = {self._types.get(name) for name in names} & {"whole", "shares"}
                is_like_a_count = counts and (is_comparison or node.operator in (Op.PLUS, Op.MINUS))
                if is_like_a_count or (is_comparison and literal.text.endswith(".000")):
                    plain = literal.text.rstrip("0").rstrip(".")
                    message = f"{literal.text} is read as {plain}, since the point is a decimal point"
                    unmistakable = plain + "0" if plain == literal.text else plain
                    hint = f"write {literal.text.replace('.', '')}, or else {unmistakable}"
                    yield Diagnostic(Code.POINT_AS_SEPARATOR, message, literal.place, hint)


def operations(rules: Rulebook) -> Iterator[Operation]:
    for node in declarations(rules):
        for formula in filter(None, _formulas(node)):
            yield from (part for part in walk(formula) if isinstance(part, Operation))


def check_slips(rules: Rulebook) -> Iterator[Diagnostic]:
    slips = _Slips(rules)
    for node in operations(rules):
        yield from slips.operation(node)
