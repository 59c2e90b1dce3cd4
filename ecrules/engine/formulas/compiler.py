"""Compiles a formula into a function of one series' cells. This is the only evaluator.

A formula is first put into normal form, so nothing here knows two spellings of one thing. Each node then
becomes a closure over those of its parts; the modules beside this one make them. What is left here is where a
name gets its value, and which parts need no compiling: one that cannot matter must not ask for its columns.
"""

from collections.abc import Callable, Collection, Mapping

from ecrules import exact
from ecrules.cells import Column, Packed
from ecrules.engine.formulas.arithmetic import OPERATORS, calculation, number_in_cell
from ecrules.engine.formulas.bindings import Bindings, Value
from ecrules.engine.formulas.comparisons import comparison
from ecrules.engine.formulas.dates import day_shift
from ecrules.engine.formulas.operands import Input, MissingValueError, PartialSum, as_text
from ecrules.engine.formulas.roundings import to_multiple, to_places, to_places_as_text
from ecrules.engine.formulas.runs import Cells, Constant, Run, junction, missing, negated, otherwise
from ecrules.language.model.declarations import PER_SERIES, Field, Role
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
from ecrules.language.model.functions import FUNCTIONS
from ecrules.language.model.normal_form import normal_form, types_passing
from ecrules.language.model.rulebook import TYPE

_READERS: dict[Sort, Callable[[str], Value]] = {Sort.NUMBER: exact.parse, Sort.FLAG: "yes".__eq__}


class Compiler:
    """Compiles expressions that share one tuple of cells; `inputs` names those cells.

    `present` are the columns at hand, and `types` the contract types that the series can have.
    """

    def __init__(
        self, context: Bindings, present: Mapping[str, Column] | None = None, types: Collection[str] = ()
    ) -> None:
        self._context, self._present, self._types = context, present or {}, types
        self.inputs: list[Input] = []

    def compile(self, formula: Expression) -> Run:
        return self._node(normal_form(formula, self._context.lets))

    def compile_to_text(self, formula: Expression) -> Callable[[Cells], str]:
        if isinstance(formula, Rounded) and not formula.rounding.to_multiple:
            value, places = self.compile(formula.value), self.compile(formula.rounding.precision)
            return to_places_as_text(value, places, formula.rounding)
        run = self.compile(formula)
        write = exact.text if self._context.typed(formula).sort is Sort.NUMBER else as_text
        return lambda cells: write(run(cells))

    def _node(self, node: Expression) -> Run:
        match node:
            case Literal(text, sort):
                return Constant(_READERS.get(sort, str)(text))
            case Name():
                return self._name(node)
            case Aggregate():
                return self._aggregate(node)
            case Rounded(value, rounding):
                rounder = to_multiple if rounding.to_multiple else to_places
                return rounder(self._node(value), self._node(rounding.precision), rounding)
        return self._operation(node)

    def _operation(self, node: Operation) -> Run:
        first = node.operands[0]
        match node.operator:
            case Op.IS_TYPE:
                return self._type_test(node)
            case Op.GIVEN:
                return self._is_given(first)
            case Op.MISSING:
                return negated(self._is_given(first))
            case Op.NOT:
                return negated(self._node(first))
            case Op.AND | Op.OR:
                return junction(map(self._node, node.operands), deciding=node.operator is Op.OR)
            case Op.IF:
                return self._choice(*node.operands)
            case Op.OTHERWISE:
                return self._otherwise(*node.operands)
            case Op.NEGATIVE:
                return calculation(Op.MINUS, Constant((0, 1)), self._node(first))
        operands = [self._node(operand) for operand in node.operands]
        if node.operator in FUNCTIONS:
            function = FUNCTIONS[node.operator].implementation
            return lambda cells: function(*[operand(cells) for operand in operands])
        if node.operator in OPERATORS:
            return calculation(node.operator, *operands)
        if node.operator in DAY_SHIFTS:
            return day_shift(node, self._context.trading_days, *operands)
        return comparison(self._context, node, *operands)

    def _choice(self, condition: Expression, then: Expression, else_: Expression) -> Run:
        holds = self._node(condition)
        if isinstance(holds, Constant):
            return self._node(then if holds.value else else_)
        first, second = self._node(then), self._node(else_)
        return lambda cells: first(cells) if holds(cells) else second(cells)

    def _otherwise(self, first: Expression, fallback: Expression) -> Run:
        if isinstance(first, Name) and self._is_absent_column(first):
            return self._node(fallback)
        return otherwise(self._node(first), self._node(fallback))

    def _type_test(self, node: Operation) -> Run:
        passing = types_passing(self._context.rules, node)
        answers = {name in passing for name in self._types}
        if len(answers) == 1:
            return Constant(answers.pop())
        contract_type = self._node(node.operands[0])
        return lambda cells: contract_type(cells) in passing

    # Where a name gets its value

    def _name(self, node: Name) -> Run:
        symbol = self._context.symbols[node.name]
        if symbol.role is Role.FACTOR and self._context.type_factors and TYPE in self._present:
            return self._factor_by_type(node)
        if symbol.role in PER_SERIES:
            return self._cell(node)
        try:
            text = self._context.given(symbol)
        except MissingValueError as error:
            return missing(error.source)
        if text:
            return Constant(self._reader(node)(text))
        return self._default(node)

    def _cell(self, node: Name) -> Run:
        if_blank = self._default(node)
        if node.name not in self._present:
            return if_blank
        position, read = self._position(node.name), self._reader(node)
        if self._context.typed(node).sort is Sort.NUMBER:
            repeats = not isinstance(self._present[node.name], Packed)
            return number_in_cell(position, if_blank, repeats)
        return lambda cells: read(cells[position]) if cells[position] else if_blank(cells)

    def _default(self, node: Name) -> Run:
        formula = self._context.symbols[node.name].formula
        if formula is None:
            return missing(node.name)
        return self.compile(self._context.specialise(formula))

    def _factor_by_type(self, node: Name) -> Run:
        context, position = self._context, self._position(TYPE)
        for_the_event = Compiler(context)
        usual = for_the_event.compile(node)
        own = {
            name: for_the_event.compile(context.specialise(factor.whole))
            for name, factor in context.type_factors.items()
        }
        return lambda cells: own.get(cells[position], usual)(())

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

    def _is_given(self, node: Expression) -> Run:
        """A default does not count as given."""
        assert isinstance(node, Name)
        symbol = self._context.symbols[node.name]
        if symbol.role in PER_SERIES:
            if node.name not in self._present:
                return Constant(False)
            position = self._position(node.name)
            return lambda cells: cells[position] != ""
        if isinstance(symbol.declaration, Field):
            return Constant(bool(self._context.given(symbol)))
        value = self._name(node)
        return otherwise(lambda cells: value(cells) is not None, Constant(False))

    def _is_absent_column(self, node: Name) -> bool:
        symbol = self._context.symbols[node.name]
        return symbol.role is Role.COLUMN and not (symbol.formula or node.name in self._present)

    def _position(self, source: Input) -> int:
        if source not in self.inputs:
            self.inputs.append(source)
        return self.inputs.index(source)

    def _reader(self, node: Expression) -> Callable[[str], Value]:
        return _READERS.get(self._context.typed(node).sort, str)
