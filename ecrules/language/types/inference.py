"""Works out the type and unit of every formula, and reports what does not fit.

One walk up each formula collects four things. Its sort and its unit, the latter as exponents of money and
shares, so that a price cannot be added to a size. Its level, the latest moment at which one of its names is
known. And the place of a product or quotient that nothing has rounded yet. A name is followed to its
definition once and then remembered, which also finds circles. After a fault the type is 'unknown', which fits
everything, so that one slip gives one message.

This module follows the names. The rules for the other nodes are in operations.py and roundings.py.
"""

from ecrules import limits
from ecrules.diagnostics import Code, Place
from ecrules.diagnostics.messages import say
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Expression, Literal, Name, Operation, Rounded
from ecrules.language.model.namespace import Symbol
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.types.checker import Checker
from ecrules.language.types.name_hints import unknown_name_words
from ecrules.language.types.operations import aggregate_type, operation_type
from ecrules.language.types.roundings import precision_type, rounded_type
from ecrules.language.types.typed import (
    AMOUNT,
    DATE,
    EVENT,
    FLAG,
    OUTCOME,
    RESULT,
    SERIES,
    TYPES,
    UNITS,
    UNKNOWN,
    Level,
    Typed,
    declared,
)

__all__ = [
    "DATE",
    "EVENT",
    "FLAG",
    "OUTCOME",
    "RESULT",
    "SERIES",
    "TYPES",
    "UNITS",
    "UNKNOWN",
    "Inference",
    "Level",
    "Typed",
    "declared",
]

_LEVELS = {d.Role.COLUMN: SERIES, d.Role.OUTCOME: OUTCOME, d.Role.RESULT: RESULT, d.Role.STEP: RESULT}


class Inference(Checker):
    """Types for one kind of event. Faults collect in `faults`.

    The limits on size are for formulas as written. A normal form may be larger, and is typed without them.
    """

    def __init__(self, rules: Rulebook, kind: d.EventKind, limits_size: bool = True) -> None:
        super().__init__(rules, kind)
        self._limits_size = limits_size
        self._known: dict[str, Typed] = {}
        self._open: list[str] = []
        self._nesting = 0

    def infer(self, expression: Expression) -> Typed:
        if isinstance(expression, Literal):
            return Typed(expression.sort, AMOUNT if expression.currency else None)
        if self._nesting > 2 * limits.EXPRESSION_DEPTH:
            return self._too_large(expression.place)
        self._nesting += 1
        match expression:
            case Name():
                found = self.name(expression)
            case Operation():
                found = operation_type(self, expression)
            case Rounded():
                found = rounded_type(self, expression)
            case _:
                found = aggregate_type(self, expression)
        self._nesting -= 1
        is_too_large = found.parts > limits.EXPRESSION_PARTS or found.depth > limits.EXPRESSION_DEPTH
        if is_too_large and self._limits_size:
            return self._too_large(expression.place)
        return found

    def _too_large(self, place: Place) -> Typed:
        problem = say(
            "with its names written out, the formula passes the limit of {levels} levels or {parts:,} parts",
            levels=limits.EXPRESSION_DEPTH,
            parts=limits.EXPRESSION_PARTS,
        )
        return self.report(Code.RULE_LIMIT, problem, place, say("write a simpler formula"))

    def unknown_name(self, name: str, place: Place) -> Typed:
        if len(self.faults) > limits.REPORTED_FAULTS:
            # Looking for hints is slow.
            problem, fix = say("unknown name '{name}'", name=name), say("check its spelling, or declare it")
        else:
            problem, fix = unknown_name_words(self.rules, name)
        return self.report(Code.UNKNOWN_NAME, problem, place, fix)

    def name(self, node: Name) -> Typed:
        symbol = self.symbols.get(node.name)
        if symbol is None:
            return self.unknown_name(node.name, node.place)
        if node.name in self._open:
            circle = " -> ".join([*self._open[self._open.index(node.name) :], node.name])
            problem = say("'{name}' depends on itself: {circle}", name=node.name, circle=circle)
            return self.report(Code.CIRCLE, problem, node.place, say("break the circle"))
        if node.name not in self._known:
            self._open.append(node.name)
            found = self._symbol(symbol)
            self._known[node.name] = found._replace(depth=found.depth + 1)
            self._open.pop()
        return self._known[node.name]

    def _symbol(self, symbol: Symbol) -> Typed:
        if symbol.role is d.Role.LET and symbol.formula:
            return self.infer(symbol.formula)
        own = declared(symbol.type)._replace(level=_LEVELS.get(symbol.role, EVENT))
        if symbol.role is d.Role.FACTOR:
            return self._factor(symbol, own)
        if symbol.role is d.Role.RESULT:
            return self._result(symbol, own)
        if not symbol.formula:
            return _as_large_as(own, [])
        what = say("the default of '{name}'", name=symbol.name)
        default = self.expect(symbol.formula, own, what, own.level)
        return _as_large_as(own, [default])._replace(unrounded=default.unrounded)

    def _factor(self, symbol: Symbol, own: Typed) -> Typed:
        sources = []
        if symbol.formula:
            what = say("the formula of '{name}'", name=symbol.name)
            sources.append(self.expect(symbol.formula, own, what, EVENT))
        if isinstance(symbol.declaration, d.Factor) and symbol.declaration.rounding:
            sources.append(precision_type(self, symbol.declaration.rounding, EVENT))
        for factor in self.kind.type_factors:
            if factor.formula:
                sources.append(self.expect(factor.formula, own, say("a factor"), EVENT))
            if factor.rounding:
                sources.append(precision_type(self, factor.rounding, EVENT))
        # It is worked out once for the event, and is a plain number to the formulas that use it.
        return _as_large_as(own, sources)._replace(parts=1, level=SERIES if self.kind.type_factors else EVENT)

    def _result(self, symbol: Symbol, own: Typed) -> Typed:
        target, sources = symbol.declaration.name, []
        for clause in filter(self.applies, self.rules.clauses_for.get(target, ())):
            if clause.formula:
                sources.append(self.expect(clause.formula, own, say("'{name}'", name=target)))
            if clause.rounding:
                sources.append(precision_type(self, clause.rounding, SERIES, own))
        return _as_large_as(own, sources)

    def applies(self, clause: d.Clause) -> bool:
        for lineage in self.rules.lineages(clause):
            if all(self.rules.applies_in(member, self.kind) for member in lineage):
                return True
        return False


def _as_large_as(own: Typed, sources: list[Typed]) -> Typed:
    """A name counts as the largest of the formulas that can give its value."""
    return own._replace(
        parts=max((source.parts for source in sources), default=1),
        depth=max((source.depth for source in sources), default=0),
    )
