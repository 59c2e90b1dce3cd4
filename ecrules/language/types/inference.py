"""Works out the type and unit of every formula, and reports what does not fit.

One walk up each formula collects four things. Its sort and its unit, the latter as exponents of money and
shares, so that a price cannot be added to a size. Its level, the latest moment at which one of its names is
known. And the place of a product or quotient that nothing has rounded yet. A name is followed to its
definition once and then remembered, which also finds circles. After a fault the type is 'unknown', which fits
everything, so that one slip gives one message.
"""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

from ecrules import limits
from ecrules.diagnostics import Code, Diagnostic, Place, suggest
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import (
    CALLS,
    COMPARISONS,
    DAY_SHIFTS,
    ORDERINGS,
    Aggregate,
    Expression,
    Function,
    Literal,
    Name,
    Op,
    Operation,
    Rounded,
    Rounding,
    Sort,
)
from ecrules.language.model.namespace import Symbol, namespace
from ecrules.language.model.rule_text import rule_text
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.types.name_hints import unknown_name_words


class Level(IntEnum):
    """When a value is known: with the event, with a series, once its rules are chosen, or after they ran."""

    EVENT = 0
    SERIES = 1
    OUTCOME = 2
    RESULT = 3


EVENT, SERIES, OUTCOME, RESULT = Level

# Exponents of (money, shares): a price is money per share.
UNITS = {"number": (0, 0), "whole": (0, 0), "shares": (0, 1), "price": (1, -1), "money": (1, 0)}
TYPES = (*UNITS, "date", "flag", "text", "isin", "currency", "choice", "contract")
_UNIT_NAMES = {
    (0, 0): "a plain number",
    (0, 1): "a share count",
    (1, -1): "a price",
    (1, 0): "an amount of money",
}
_SORT_NAMES = {Sort.DATE: "a date", Sort.TEXT: "a text", Sort.FLAG: "a condition"}
_SPELT = (
    *("zero", "null", "one", "eine", "two", "zwei", "three", "drei", "four", "vier"),
    *("five", "fuenf", "six", "sechs", "seven", "sieben", "eight", "acht"),
)


class Typed(NamedTuple):
    """What is known of a formula without running it."""

    sort: Sort
    unit: tuple[int, int] | None = None  # none for a bare number, which fits any unit
    level: Level = EVENT
    unrounded: Place | None = None  # a product or quotient that nothing has rounded yet
    parts: int = 1
    depth: int = 1

    def __str__(self) -> str:
        if self.sort is not Sort.NUMBER:
            return _SORT_NAMES[self.sort]
        unit = self.unit or (0, 0)
        return _UNIT_NAMES.get(unit, f"a mixed unit (money^{unit[0]} * shares^{unit[1]})")

    def fits(self, other: Typed) -> bool:
        if Sort.UNKNOWN in (self.sort, other.sort):
            return True
        return self.sort == other.sort and (self.unit == other.unit or None in (self.unit, other.unit))


UNKNOWN, FLAG, NUMBER, DATE = Typed(Sort.UNKNOWN), Typed(Sort.FLAG), Typed(Sort.NUMBER), Typed(Sort.DATE)


def declared(type: str) -> Typed:
    if type in UNITS:
        return Typed(Sort.NUMBER, UNITS[type])
    return Typed(Sort(type) if type in ("date", "flag") else Sort.TEXT) if type in TYPES else UNKNOWN


class Inference:
    """Types for one kind of event. Faults collect in `faults`."""

    def __init__(self, rules: Rulebook, kind: d.EventKind) -> None:
        self.rules, self.kind = rules, kind
        self.symbols = namespace(rules, kind)
        self.faults: list[Diagnostic] = []
        self._known: dict[str, Typed] = {}
        self._open: list[str] = []
        self._nesting = 0

    def report(self, code: Code, message: str, place: Place, hint: str) -> Typed:
        self.faults.append(Diagnostic(code, message, place, hint))
        return UNKNOWN

    def expect(self, expression: Expression, wanted: Typed, what: str, latest: Level = RESULT) -> Typed:
        found = self.infer(expression)
        if not found.fits(wanted):
            hint = (
                "compare it with =, < or >" if wanted.sort is Sort.FLAG else "check the names and operators"
            )
            self.report(
                Code.WRONG_TYPE, f"{what} must be {wanted}, but this is {found}", expression.place, hint
            )
        if found.level > latest:
            source = "a series of the inventory" if found.level == SERIES else "a result of the clauses"
            hint = "use the event's terms" + (" and the inventory's columns" if latest >= SERIES else "")
            self.report(Code.KNOWN_TOO_LATE, f"{what} cannot depend on {source}", expression.place, hint)
        return found

    def infer(self, expression: Expression) -> Typed:
        if isinstance(expression, Literal):
            return Typed(expression.sort)
        if self._nesting > 2 * limits.EXPRESSION_DEPTH:
            return self._too_large(expression.place)
        self._nesting += 1
        if isinstance(expression, Name):
            found = self.name(expression)
        elif isinstance(expression, Operation):
            found = self._operation(expression)
        elif isinstance(expression, Rounded):
            found = self._rounded(expression)
        else:
            found = self._aggregate(expression)
        self._nesting -= 1
        if found.parts > limits.EXPRESSION_PARTS or found.depth > limits.EXPRESSION_DEPTH:
            return self._too_large(expression.place)
        return found

    def _too_large(self, place: Place) -> Typed:
        message = (
            f"with its names written out, the formula passes the limit of {limits.EXPRESSION_DEPTH} levels "
            f"or {limits.EXPRESSION_PARTS:,} parts"
        )
        return self.report(Code.RULE_LIMIT, message, place, "write a simpler formula")

    def unknown_name(self, name: str, place: Place) -> Typed:
        if len(self.faults) > limits.REPORTED_FAULTS:
            # Looking for hints is slow.
            return self.report(
                Code.UNKNOWN_NAME, f"unknown name '{name}'", place, "check its spelling, or declare it"
            )
        message, hint = unknown_name_words(self.rules, name)
        return self.report(Code.UNKNOWN_NAME, message, place, hint)

    def name(self, node: Name) -> Typed:
        symbol = self.symbols.get(node.name)
        if symbol is None:
            return self.unknown_name(node.name, node.place)
        if node.name in self._open:
            cycle = " -> ".join([*self._open[self._open.index(node.name) :], node.name])
            return self.report(
                Code.CIRCLE, f"'{node.name}' depends on itself: {cycle}", node.place, "break the circle"
            )
        if node.name not in self._known:
            self._open.append(node.name)
            found = self._symbol(symbol)
            self._known[node.name] = found._replace(depth=found.depth + 1)
            self._open.pop()
        return self._known[node.name]

    def _symbol(self, symbol: Symbol) -> Typed:
        if symbol.role is d.Role.LET and symbol.formula:
            return self.infer(symbol.formula)
        level = {d.Role.COLUMN: SERIES, d.Role.OUTCOME: OUTCOME, d.Role.RESULT: RESULT}.get(
            symbol.role, EVENT
        )
        own = declared(symbol.type)._replace(level=level)
        sources = []
        if symbol.formula:
            what = f"the {'formula' if symbol.role is d.Role.FACTOR else 'default'} of '{symbol.name}'"
            sources.append(self.expect(symbol.formula, own, what, level))
        if isinstance(symbol.declaration, d.Factor) and symbol.declaration.rounding:
            sources.append(self.rounding(symbol.declaration.rounding, EVENT))
        if symbol.role is d.Role.FACTOR and self.kind.type_factors:
            sources += [
                self.expect(each.formula, own, "a factor", EVENT)
                for each in self.kind.type_factors
                if each.formula
            ]
            sources += [
                self.rounding(each.rounding, EVENT) for each in self.kind.type_factors if each.rounding
            ]
            own = own._replace(level=SERIES)
        if symbol.role is d.Role.RESULT:
            for clause in self.rules.clauses_for.get(symbol.declaration.name, ()):
                if self.applies(clause):
                    sources += self._clause(clause, own)
        inherited = next(
            (each.unrounded for each in sources if symbol.role in (d.Role.TERM, d.Role.COLUMN)), None
        )
        # A factor for the whole event is worked out once, and is a plain number to the formulas that use it.
        is_number = symbol.role is d.Role.FACTOR and own.level == EVENT
        return own._replace(
            unrounded=inherited,
            parts=1 if is_number else max((each.parts for each in sources), default=1),
            depth=max((each.depth for each in sources), default=0),
        )

    def applies(self, clause: d.Clause) -> bool:
        lineages = self.rules.lineages(clause)
        return any(all(self.rules.applies_in(each, self.kind) for each in lineage) for lineage in lineages)

    def _clause(self, clause: d.Clause, target: Typed) -> list[Typed]:
        found = []
        if clause.formula:
            found.append(self.expect(clause.formula, target, f"'{self.rules.target_of[clause.name]}'"))
        if clause.rounding:
            found.append(self.rounding(clause.rounding, SERIES, target))
        return found

    def rounding(self, rounding: Rounding, latest: Level = RESULT, value: Typed = NUMBER) -> Typed:
        places = rounding.precision
        if value.sort not in (Sort.NUMBER, Sort.UNKNOWN):
            return self.report(
                Code.WRONG_TYPE, f"{value} cannot be rounded", rounding.place, "remove the rounding"
            )
        if rounding.to_multiple:
            return self._step(places, value, latest)
        if isinstance(places, Literal) and not (
            places.text.isdigit() and int(places.text) <= limits.ROUNDING_PLACES
        ):
            hint = f"write a whole number from 0 to {limits.ROUNDING_PLACES}, such as 2 for cents"
            if "." in places.text:
                hint += f"; for a step, write 'to a multiple of {places.text}'"
            return self.report(Code.WRONG_TYPE, f"cannot round to {places.text} places", places.place, hint)
        if isinstance(places, Name) and places.name not in self.symbols and places.name in _SPELT:
            hint = f"write {_SPELT.index(places.name) // 2}"
            return self.report(Code.UNKNOWN_NAME, "the places are written in digits", places.place, hint)
        return self.expect(places, declared("whole"), "the number of places", latest)

    def _step(self, step: Expression, value: Typed, latest: Level) -> Typed:
        if isinstance(step, Literal) and not step.text.strip("0."):
            return self.report(
                Code.WRONG_TYPE, "cannot round to a multiple of 0", step.place, "give a step above 0"
            )
        found = self.infer(step)
        # A step that is declared as a plain number fits any unit, as a bare number does.
        found = self.expect(step, NUMBER if found.unit == UNITS["number"] else value, "the step", latest)
        if found.unrounded:
            self.report(Code.UNROUNDED, "this reaches a step unrounded", found.unrounded, "round it first")
        return found

    def _rounded(self, node: Rounded) -> Typed:
        value = self.expect(node.value, NUMBER, "what is rounded")
        return _joined(
            value,
            [value, self.rounding(node.rounding, value=value if value.sort is Sort.NUMBER else UNKNOWN)],
        )._replace(unrounded=None)

    def _aggregate(self, node: Aggregate) -> Typed:
        if node.function not in list(Function):
            hint = suggest(node.function, {*Function, *CALLS})
            if node.function.lower().startswith(("round", "rund")):
                hint = "write (value rounded half up to 4 places), or give the clause a 'round' line"
            elif node.function in self.symbols:
                hint = f"write * to multiply: {node.function} * (...)"
            return self.report(Code.UNKNOWN_NAME, f"unknown function '{node.function}'", node.place, hint)
        wanted = {Function.SUM: NUMBER, Function.ANY: FLAG}.get(Function(node.function), UNKNOWN)
        found = [self.expect(node.value, wanted, f"the value of '{node.function}'")]
        if node.where:
            found.append(self.expect(node.where, FLAG, "what follows 'where'"))
        for column in node.per:
            found.append(self.name(column))
            if column.name in self.symbols and self.symbols[column.name].role not in d.PER_SERIES:
                self.report(Code.WRONG_TYPE, "'per' needs a column", column.place, "write 'per product'")
        if node.function in (Function.MIN, Function.MAX):
            self._require_order(found[0], node.place)
        if found[0].unrounded:
            self.report(
                Code.UNROUNDED, "this reaches a group's value unrounded", found[0].unrounded, "round it first"
            )
        return _joined(found[0], [*found, UNKNOWN._replace(level=SERIES)])._replace(unrounded=None)

    def _operation(self, node: Operation) -> Typed:
        operator, operands = node.operator, node.operands
        if operator in (Op.AND, Op.OR, Op.NOT):
            return _joined(FLAG, [self.expect(each, FLAG, f"each side of '{operator}'") for each in operands])
        if operator in (Op.GIVEN, Op.MISSING):
            return _joined(FLAG, [self.infer(operands[0])])
        if operator is Op.IF:
            condition = self.expect(operands[0], FLAG, "what follows 'if'")
            found = [self.infer(each) for each in operands[1:]]
            return _joined(self._alike(node, found, "choose between"), [condition, *found])
        if operator in (*COMPARISONS, Op.ONE_OF, Op.OTHERWISE):
            found = [self.infer(each) for each in operands]
            common = self._alike(node, found, "choose between" if operator is Op.OTHERWISE else "compare")
            self._check_choices(operands)
            if operator in ORDERINGS:
                self._require_order(common, node.place)
            return _joined(common if operator is Op.OTHERWISE else FLAG, found)
        if operator in (Op.MIN, Op.MAX):
            found = [self.infer(each) for each in operands]
            self._require_order(common := self._alike(node, found, "compare"), node.place)
            return _joined(common, found)
        if operator in DAY_SHIFTS:
            return self._day_shift(node)
        is_sum = operator in (Op.PLUS, Op.MINUS) and isinstance(operands[0], Name | Literal)
        if is_sum and self.infer(operands[0]).sort is Sort.DATE:
            count = operands[1].text if isinstance(operands[1], Literal) else "3"
            hint = f"write {rule_text(operands[0])} {operator} {count} trading days"
            return self.report(Code.WRONG_TYPE, "a date moves by trading days only", node.place, hint)
        found = [self.expect(each, NUMBER, "each part of a calculation") for each in operands]
        if any(each.sort is not Sort.NUMBER for each in found):
            return _joined(UNKNOWN, found)
        if operator in (Op.TIMES, Op.DIVIDED):
            sign = 1 if operator is Op.TIMES else -1
            left, right = (each.unit or (0, 0) for each in found)
            unit = (left[0] + sign * right[0], left[1] + sign * right[1])
            product = Typed(Sort.NUMBER, unit if any(each.unit for each in found) else None)
            return _joined(product, found)._replace(unrounded=node.place)
        return _joined(self._alike(node, found, "add" if operator is Op.PLUS else "subtract"), found)

    def _require_order(self, found: Typed, place: Place) -> None:
        if found.sort in (Sort.TEXT, Sort.FLAG):
            self.report(Code.WRONG_TYPE, f"{found} has no order", place, "compare with = or !=")

    def _day_shift(self, node: Operation) -> Typed:
        day, count = node.operands
        if isinstance(count, Literal) and not (
            count.text.isdigit() and int(count.text) <= limits.TRADING_DAYS
        ):
            hint = f"write a whole number up to {limits.TRADING_DAYS:,}"
            return self.report(Code.WRONG_TYPE, f"cannot count {count.text} trading days", count.place, hint)
        found = [
            self.expect(day, DATE, "what trading days are counted from"),
            self.expect(count, declared("whole"), "the number of days"),
        ]
        return _joined(DATE, found)

    def _alike(self, node: Operation, found: list[Typed], verb: str) -> Typed:
        common = next((each for each in found if each.unit), found[0])
        for each in found:
            if not each.fits(common):
                hint = "both sides need the same unit; check the names and the operator"
                if {each.sort, common.sort} == {Sort.FLAG, Sort.TEXT}:
                    hint = "write yes or no, without quotes"
                return self.report(Code.WRONG_TYPE, f"cannot {verb} {common} and {each}", node.place, hint)
        return common

    def _check_choices(self, operands: tuple[Expression, ...]) -> None:
        column = self.rules.columns.get(rule_text(operands[0])) if isinstance(operands[0], Name) else None
        if column is None or column.type.name not in ("choice", "contract"):
            return
        known = [each.name for each in column.choices] or list(self.rules.types)
        for each in operands[1:]:
            if isinstance(each, Literal) and each.text not in known:
                self.report(
                    Code.UNKNOWN_NAME,
                    f"'{column.name}' is never \"{each.text}\"",
                    each.place,
                    suggest(each.text, known),
                )


def _joined(result: Typed, parts: list[Typed]) -> Typed:
    return Typed(
        result.sort,
        result.unit,
        max(each.level for each in parts),
        next((each.unrounded for each in parts if each.unrounded), None)
        if result.sort is Sort.NUMBER
        else None,
        1 + sum(each.parts for each in parts),
        1 + max(each.depth for each in parts),
    )
