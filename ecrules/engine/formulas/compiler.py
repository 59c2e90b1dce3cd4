"""Compiles a formula into a function of one series' cells. This is the only evaluator."""

import operator
from collections.abc import Callable, Collection, Mapping
from datetime import date
from typing import Any

from ecrules import exact, limits
from ecrules.cells import Column, Packed
from ecrules.diagnostics import Code, fail
from ecrules.engine.formulas.arithmetic import OPERATORS, Arithmetic, Cells, Number, Run
from ecrules.engine.formulas.bindings import Bindings, Value
from ecrules.engine.formulas.operands import Input, MissingValueError, PartialSum, as_text, extreme
from ecrules.language.model.declarations import PER_SERIES, Field, Role, Trait
from ecrules.language.model.expressions import (
    DAY_SHIFTS,
    Aggregate,
    Expression,
    Literal,
    Name,
    Op,
    Operation,
    Rounded,
    Sort,
)
from ecrules.language.model.rulebook import TYPE

_COMPARISONS: dict[Op, Callable[[Any, Any], bool]] = {
    Op.EQUAL: operator.eq,
    Op.UNEQUAL: operator.ne,
    Op.LESS: operator.lt,
    Op.AT_MOST: operator.le,
    Op.GREATER: operator.gt,
    Op.AT_LEAST: operator.ge,
}
_READERS: dict[Sort, Callable[[str], Value]] = {Sort.NUMBER: exact.parse, Sort.FLAG: "yes".__eq__}


class _Constant:
    """A formula whose value needs no series."""

    def __init__(self, value: Value) -> None:
        self._value = value

    def __call__(self, _: Cells) -> Any:
        return self._value


def _is_constant(run: Run) -> bool:
    return isinstance(run, _Constant)


def _is_arithmetic(node: Expression) -> bool:
    if isinstance(node, Rounded):
        return not node.rounding.to_multiple
    return isinstance(node, Operation) and node.operator in OPERATORS


def _missing(source: Input) -> Run:
    def run(_: Cells) -> None:
        raise MissingValueError(source)

    return run


def _relation(symbol: Op) -> Callable[[Any, Any], bool]:
    test = _COMPARISONS[symbol]
    return lambda a, b: test(exact.compare(a, b), 0) if isinstance(a, tuple) else test(a, b)


def absent_text(context: Bindings, node: Operation) -> str:
    """The optional text that a comparison asks about, if the event does not give it.

    It then equals nothing.
    """
    name = node.operands[0]
    if node.operator not in (Op.EQUAL, Op.UNEQUAL, Op.ONE_OF) or not isinstance(name, Name):
        return ""
    symbol = context.symbols[name.name]
    if symbol.role not in (Role.KEY, Role.TERM) or symbol.type != "text" or symbol.formula:
        return ""
    assert isinstance(symbol.declaration, Field)
    is_optional = symbol.role is Role.KEY or Trait.OPTIONAL in symbol.declaration.traits
    return symbol.name if is_optional and not context.given(symbol) else ""


class Compiler:
    """Compiles expressions that share one tuple of cells; `inputs` names those cells.

    `present` are the columns at hand, and `types` the contract types that the series can have.
    """

    def __init__(
        self, context: Bindings, present: Mapping[str, Column] | None = None, types: Collection[str] = ()
    ) -> None:
        self._context, self._present, self._types = context, present or {}, types
        self.inputs: list[Input] = []

    def compile(self, node: Expression) -> Run:
        if isinstance(node, Literal):
            return _Constant(_READERS.get(node.sort, str)(node.text))
        if isinstance(node, Name):
            return self._name(node)
        if isinstance(node, Aggregate):
            return self._aggregate(node)
        if _is_arithmetic(node):
            steps = Arithmetic()
            return steps.giving_ratio(self._number(node, steps))
        if isinstance(node, Rounded):
            return self._to_multiple(node)
        return self._type_test(node) or self._operation(node)

    def compile_to_text(self, node: Expression) -> Callable[[Cells], str]:
        if _is_arithmetic(node):
            steps = Arithmetic()
            return steps.giving_text(self._number(node, steps))
        run = self.compile(node)
        if self._context.typed(node).sort is Sort.FLAG:
            return lambda cells: "yes" if run(cells) else "no"
        return lambda cells: as_text(run(cells))

    def _number(self, node: Expression, steps: Arithmetic) -> Number:
        if isinstance(node, Rounded) and _is_arithmetic(node):
            value = self._number(node.value, steps)
            return steps.rounded(value, node.rounding.mode, self._places(node.rounding.precision))
        if isinstance(node, Operation) and _is_arithmetic(node):
            left, right = (self._number(each, steps) for each in node.operands)
            return steps.operation(node.operator, left, right)
        if isinstance(node, Name) and self._is_in_cells(node):
            if_blank = self._default(node)
            repeats = not isinstance(self._present[node.name], Packed)
            return steps.cell(self._position(node.name), if_blank, repeats)
        run = self.compile(node)
        return steps.constant(run(())) if _is_constant(run) else steps.call(run)

    def _is_in_cells(self, node: Name) -> bool:
        return self._context.symbols[node.name].role in PER_SERIES and node.name in self._present

    def _is_absent(self, node: Name) -> bool:
        symbol = self._context.symbols[node.name]
        return symbol.role is Role.COLUMN and not (symbol.formula or node.name in self._present)

    def _default(self, node: Name) -> Run:
        formula = self._context.symbols[node.name].formula
        return self.compile(self._context.specialise(formula)) if formula else _missing(node.name)

    def _position(self, source: Input) -> int:
        if source not in self.inputs:
            self.inputs.append(source)
        return self.inputs.index(source)

    def _reader(self, node: Expression) -> Callable[[str], Value]:
        return _READERS.get(self._context.typed(node).sort, str)

    def _name(self, node: Name) -> Run:
        symbol = self._context.symbols[node.name]
        if symbol.role is Role.FACTOR and self._context.type_factors and TYPE in self._present:
            return self._factor_by_type(node)
        if symbol.role not in PER_SERIES:
            try:
                if text := self._context.given(symbol):
                    return _Constant(self._reader(node)(text))
            except MissingValueError as missing:
                return _missing(missing.source)
        fallback = self._default(node)
        if not self._is_in_cells(node):
            return fallback
        position, read = self._position(node.name), self._reader(node)
        return lambda cells: read(cells[position]) if cells[position] else fallback(cells)

    def _factor_by_type(self, node: Name) -> Run:
        context, position = self._context, self._position(TYPE)
        for_the_event = Compiler(context)
        usual = for_the_event.compile(node)
        own = {
            name: for_the_event.compile(context.specialise(each.whole))
            for name, each in context.type_factors.items()
        }
        return lambda cells: own.get(cells[position], usual)(())

    def _to_multiple(self, node: Rounded) -> Run:
        value, step, mode = (
            self.compile(node.value),
            self.compile(node.rounding.precision),
            node.rounding.mode,
        )

        def run(cells: Cells) -> Value:
            unrounded, size = value(cells), step(cells)
            if size[0] <= 0:
                message = f"cannot round to a multiple of {as_text(size)}"
                fail(
                    Code.IMPOSSIBLE_ROUNDING,
                    message,
                    node.rounding.precision.place,
                    "the step must be above 0",
                )
            return exact.multiply(exact.rounded(exact.divide(unrounded, size), mode, 0), size)

        return run

    def _day_shift(self, node: Operation, day: Run, count: Run) -> Run:
        sign, calendar = 1 if node.operator is Op.DAYS_AFTER else -1, self._context.trading_days

        def run(cells: Cells) -> Value:
            start, (numerator, denominator) = day(cells), count(cells)
            days, rest = divmod(numerator, denominator)
            if rest or abs(days) > limits.TRADING_DAYS or len(start) < len("2000-01-01"):
                message = f"cannot count {as_text(count(cells))} trading days from {start}"
                fail(
                    Code.IMPOSSIBLE_ROUNDING,
                    message,
                    node.place,
                    "it needs a day, not a month, and a whole number",
                )
            return calendar.shifted(date.fromisoformat(start), sign * days).isoformat()

        return run

    def _type_test(self, node: Operation) -> Run | None:
        """A contract type also answers to those that it is like."""
        column, *values = node.operands
        names = [Name(each.text) for each in values if isinstance(each, Literal)]
        if (
            column != Name(TYPE)
            or node.operator not in (Op.EQUAL, Op.UNEQUAL, Op.ONE_OF)
            or len(names) < len(values)
        ):
            return None
        wanted, types = node.operator is not Op.UNEQUAL, self._context.rules.expand(tuple(names))
        if len(answers := {(each in types) is wanted for each in self._types}) == 1:
            return _Constant(answers.pop())
        type = self.compile(column)
        return lambda cells: (type(cells) in types) is wanted

    def _aggregate(self, node: Aggregate) -> Run:
        position, read = self._position(node), self._reader(node)

        def run(cells: Cells) -> Value:
            cell = cells[position]
            if isinstance(cell, PartialSum):
                raise MissingValueError(node, cell.known)
            if not cell:
                raise MissingValueError(node)
            return read(cell)

        return run

    def _places(self, precision: Expression) -> int | Run:
        places = self.compile(precision)

        def count(cells: Cells) -> int:
            numerator, denominator = places(cells)
            whole, rest = divmod(numerator, denominator)
            if rest or not 0 <= whole <= limits.ROUNDING_PLACES:
                message = f"cannot round to {as_text(places(cells))} places"
                hint = f"the places must be a whole number from 0 to {limits.ROUNDING_PLACES}"
                fail(Code.IMPOSSIBLE_ROUNDING, message, precision.place, hint)
            return int(whole)

        is_fixed = (
            _is_constant(places) and places(())[1] == 1 and 0 <= places(())[0] <= limits.ROUNDING_PLACES
        )
        return count(()) if is_fixed else count

    def _is_given(self, node: Expression) -> Run:
        """A default does not count as given."""
        assert isinstance(node, Name)
        symbol = self._context.symbols[node.name]
        if symbol.role in PER_SERIES:
            if node.name not in self._present:
                return _Constant(False)
            position = self._position(node.name)
            return lambda cells: cells[position] != ""
        if isinstance(symbol.declaration, Field):
            return _Constant(bool(self._context.given(symbol)))
        value = self.compile(node)
        return _otherwise(lambda cells: value(cells) is not None, _Constant(False))

    def _decision(self, node: Operation) -> Run:
        """A part that cannot matter is not compiled, so that its columns and sums are not needed."""
        op, first = node.operator, self.compile(node.operands[0])
        if _is_constant(first):
            if op is Op.IF:
                return self.compile(node.operands[1 if first(()) else 2])
            return first if first(()) == (op is Op.OR) else self.compile(node.operands[1])
        second, *others = map(self.compile, node.operands[1:])
        if op is Op.AND:
            return lambda cells: first(cells) and second(cells)
        if op is Op.OR:
            return lambda cells: first(cells) or second(cells)
        return lambda cells: second(cells) if first(cells) else others[0](cells)

    def _operation(self, node: Operation) -> Run:
        op = node.operator
        if op in (Op.GIVEN, Op.MISSING):
            given = self._is_given(node.operands[0])
            return given if op is Op.GIVEN else _negated(given)
        if op in (Op.AND, Op.OR, Op.IF):
            return self._decision(node)
        first = node.operands[0]
        if (
            op in _COMPARISONS
            and self._context.typed(first).sort is Sort.NUMBER
            and not isinstance(first, Aggregate)
        ):
            steps = Arithmetic()
            return steps.comparing(op, *(self._number(each, steps) for each in node.operands))
        if op is Op.OTHERWISE and isinstance(first, Name) and self._is_absent(first):
            return self.compile(node.operands[1])
        left, *rest = map(self.compile, node.operands)
        if absent_text(self._context, node):
            left = _Constant("")
        if op is Op.NOT:
            return _negated(left)
        if op is Op.NEGATIVE:
            return lambda cells: exact.subtract((0, 1), left(cells))
        if op is Op.ABS:
            return lambda cells: exact.absolute(left(cells))
        if op in (Op.MIN, Op.MAX):
            return lambda cells: extreme(op, [each(cells) for each in (left, *rest)])
        right = rest[0]
        if op in DAY_SHIFTS:
            return self._day_shift(node, left, right)
        if op is Op.OTHERWISE:
            return left if _is_constant(left) else _otherwise(left, right)
        if op is Op.ONE_OF:
            equal = _relation(Op.EQUAL)
            if _is_constant(left) and all(map(_is_constant, rest)):
                return _Constant(any(equal(left(()), option(())) for option in rest))
            return lambda cells: any(equal(left(cells), option(cells)) for option in rest)
        if self._context.typed(node.operands[0]).sort is Sort.DATE:
            return lambda cells: _COMPARISONS[op](*_same_precision(left(cells), right(cells)))
        comparison = _comparison(op, left, right, isinstance(first, Aggregate))
        return _Constant(comparison(())) if _is_constant(left) and _is_constant(right) else comparison


def _negated(run: Run) -> Run:
    return _Constant(not run(())) if _is_constant(run) else lambda cells: not run(cells)


def _same_precision(first: str, second: str) -> tuple[str, str]:
    """A contract month lies neither before nor after one of its days."""
    return first[: len(second)], second[: len(first)]


def _otherwise(first: Run, second: Run) -> Run:
    def run(cells: Cells) -> Any:
        try:
            return first(cells)
        except MissingValueError:
            return second(cells)

    return run


def _comparison(symbol: Op, left: Run, right: Run, of_aggregate: bool) -> Run:
    holds = _relation(symbol)

    def run(cells: Cells) -> bool:
        try:
            value = left(cells)
        except MissingValueError as missing:
            # Once the known part of a sum is past the other side, the unknown part cannot change the answer.
            if not (of_aggregate and missing.at_least and exact.compare(missing.at_least, right(cells)) > 0):
                raise
            value = missing.at_least
        return holds(value, right(cells))

    return run
