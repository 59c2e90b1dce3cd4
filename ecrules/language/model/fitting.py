"""Writes a formula out for one kind of event, without an event at hand.

Lets give way to their formulas, and what the kind or the contract type decides is settled. Two formulas that
come out alike behave alike, whatever their lets are called and whatever they do in other kinds.
"""

from collections.abc import Collection, Mapping
from functools import cached_property

from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import (
    NO,
    YES,
    Aggregate,
    Expression,
    Literal,
    Name,
    Op,
    Operation,
    Sort,
    names_in,
    with_parts,
)
from ecrules.language.model.namespace import HAS_FACTOR, Symbol, namespace
from ecrules.language.model.rulebook import TYPE, Rulebook

KIND = "kind"


def _answer(holds: bool) -> Literal:
    return YES if holds else NO


def folded(node: Expression) -> Expression:
    """Without what a plain yes or no among its operands makes needless."""
    if not isinstance(node, Operation):
        return node
    first = node.operands[0]
    match node.operator:
        case Op.NOT if first in (YES, NO):
            return _answer(first == NO)
        case Op.IF if first in (YES, NO):
            return node.operands[1 if first == YES else 2]
        case Op.AND | Op.OR:
            deciding, idle = (NO, YES) if node.operator is Op.AND else (YES, NO)
            rest = tuple(operand for operand in node.operands if operand != idle)
            if deciding in rest or not rest:
                return deciding if rest else idle
            return rest[0] if len(rest) == 1 else Operation(node.operator, rest, place=node.place)
    return node


class Fitting:
    """The rules must be free of errors."""

    def __init__(self, rules: Rulebook) -> None:
        self._rules = rules
        self._symbols: dict[str, dict[str, Symbol]] = {}
        self._behind: dict[Expression, frozenset[str]] = {}

    def symbols(self, kind: str) -> Mapping[str, Symbol]:
        if kind not in self._symbols:
            self._symbols[kind] = namespace(self._rules, self._rules.kinds[kind])
        return self._symbols[kind]

    @cached_property
    def _formulas(self) -> dict[str, list[Expression]]:
        """Each that a name has in any kind."""
        rules, found = self._rules, dict[str, list[Expression]]()
        nodes: list[d.Definition | d.Field] = [
            *rules.lets.values(),
            *rules.terms.values(),
            *rules.columns.values(),
        ]
        for kind in rules.kinds.values():
            nodes += [*kind.lets, *kind.terms]
        for node in nodes:
            formula = node.formula if isinstance(node, d.Definition) else node.default
            found.setdefault(node.name, []).extend([formula] if formula else [])
        return found

    def names_behind(self, formula: Expression) -> frozenset[str]:
        """All that it may rest on, through the lets and defaults of any kind."""
        if formula not in self._behind:
            found: set[str] = set()
            pending = [formula]
            while pending:
                for name in set(names_in(pending.pop())) - found:
                    found.add(name)
                    pending += self._formulas.get(name.rpartition(".")[2], ())
            self._behind[formula] = frozenset(found)
        return self._behind[formula]

    def signature(self, names: Collection[str], kind: str) -> tuple[object, ...]:
        """It is the same for kinds in which these names mean the same."""
        symbols = self.symbols(kind)
        declared = (symbols[name].declaration for name in names if name in self._formulas and name in symbols)
        has_factor = HAS_FACTOR in names and self._rules.kinds[kind].factor is not None
        return KIND in names and kind, has_factor, frozenset(map(id, declared))

    def written_out(self, node: Expression, kind: str, kept: Collection[str] = ()) -> Expression:
        """With each let in its place, but for those that are `kept`."""
        if isinstance(node, Name):
            symbol = self.symbols(kind).get(node.name)
            if node.name == HAS_FACTOR:
                return _answer(self._rules.kinds[kind].factor is not None)
            if symbol and symbol.role is d.Role.LET and symbol.formula and node.name not in kept:
                return self.written_out(symbol.formula, kind, kept)
            return node
        if isinstance(node, Operation) and node.operator in (Op.GIVEN, Op.MISSING):
            return node
        return folded(with_parts(node, lambda part: self.written_out(part, kind, kept)))

    def _decided(self, node: Operation, kind: str, contract_type: str | None) -> Literal | None:
        if node.operator not in (Op.EQUAL, Op.UNEQUAL, Op.ONE_OF):
            return None
        texts = [each.text for each in node.operands if isinstance(each, Literal) and each.sort is Sort.TEXT]
        if len(texts) != len(node.operands) - 1:
            return None
        if Name(KIND) in node.operands:
            matches = kind in texts
        elif Name(TYPE) in node.operands and contract_type:
            matches = contract_type in self._rules.expand(tuple(map(Name, texts)))
        else:
            return None
        return _answer(matches != (node.operator is Op.UNEQUAL))

    def settled(self, node: Expression, kind: str, contract_type: str | None) -> Expression:
        """Of a formula that is written out. A sum over series spans all contract types."""
        if isinstance(node, Operation) and (answer := self._decided(node, kind, contract_type)):
            return answer
        inner_type = None if isinstance(node, Aggregate) else contract_type
        return folded(with_parts(node, lambda part: self.settled(part, kind, inner_type)))
