"""The series as columns of text. A formula runs once for each distinct combination of its inputs."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import compress, product, repeat
from math import prod
from typing import NamedTuple

from ecrules.cells import PIECE, Column, Packed, rows_by_key, stretches
from ecrules.diagnostics import Code, EcrulesError, fail
from ecrules.diagnostics.messages import say
from ecrules.engine.event.context import Context
from ecrules.engine.formulas.compiler import Compiler
from ecrules.engine.formulas.operands import Input, MissingValueError
from ecrules.engine.formulas.runs import Cells, Run
from ecrules.engine.inputs import Inventory
from ecrules.engine.series.aggregates import combined
from ecrules.language.model.expressions import Aggregate, Expression, Literal, Name, Sort, names_in
from ecrules.language.model.rule_text import rule_text
from ecrules.language.model.rulebook import TYPE
from ecrules.memo import Memo


class Formula(NamedTuple):
    inputs: list[Input]
    run: Run


def _without_trailing_zeros(numbers: Iterable[str]) -> list[str]:
    return [text.rstrip("0").rstrip(".") if "." in text else text for text in numbers]


class Table:
    def __init__(self, context: Context, inventory: Inventory) -> None:
        self.context, self.inventory = context, inventory
        self.size = len(inventory.rows)
        declared = context.rules.columns
        self.columns = {name: cells for name, cells in inventory.columns.items() if name in declared}
        self._aggregates: dict[Aggregate, Column] = {}
        self._selection: tuple[Expression, Column] | None = None  # several sums often share the last one
        # For each result, whether none of its clauses applies to a series. A blank there is void.
        self.is_without: dict[str, Callable[[int], bool]] = {}
        present = set(self.columns[TYPE])
        self.types = [name for name in context.rules.types if name in present]

    def column(self, source: Input) -> Column:
        if isinstance(source, str):
            return self.columns[source]
        if source not in self._aggregates:
            self._aggregates[source] = self._aggregate(source)
        return self._aggregates[source]

    def compiler(self, types: Collection[str] = ()) -> Compiler:
        return Compiler(self.context, self.columns, types or self.types)

    def formula(self, expression: Expression) -> Formula:
        compiler = self.compiler()
        run = compiler.compile(self.context.specialise(expression))
        return Formula(compiler.inputs, run)

    def text_formula(self, expression: Expression, types: Collection[str] = ()) -> Formula:
        """With `types`, it is right for series of these types alone."""
        compiler = self.compiler(types)
        run = compiler.compile_to_text(self.context.specialise(expression))
        return Formula(compiler.inputs, run)

    def cells(self, inputs: Sequence[Input], rows: Sequence[int] | None = None) -> Iterator[Cells]:
        if not inputs:
            return repeat((), self.size if rows is None else len(rows))
        columns = map(self.column, inputs)
        return zip(
            *(columns if rows is None else (map(each.__getitem__, rows) for each in columns)), strict=True
        )

    def repeats(self, inputs: Sequence[Input]) -> bool:
        """Whether remembering the results for these inputs pays."""
        return not any(isinstance(self.column(each), Packed) for each in inputs)

    def _lenient(self, expression: Expression) -> Formula:
        inputs, run = self.text_formula(expression)

        def text(cells: Cells) -> str:
            try:
                return str(run(cells))
            except MissingValueError:
                return ""
            except ZeroDivisionError:
                row = self.inventory.place(list(self.cells(inputs)).index(cells))
                message = say("{what} divides by zero", what=rule_text(expression))
                fail(Code.IMPOSSIBLE_CALCULATION, message, expression.place, say("see {place}", place=row))

        return Formula(inputs, text)

    def _each(self, formula: Formula, rows: Sequence[int] | None = None) -> Iterator[str]:
        inputs, text = formula
        return map(Memo(text).__getitem__ if self.repeats(inputs) else text, self.cells(inputs, rows))

    def texts(self, expression: Expression, rows: Sequence[int] | None = None) -> Column:
        """The value for each series, or '' where something that it needs is missing."""
        name = expression.name if isinstance(expression, Name) else ""
        if name in self.columns and not self.context.symbols[name].formula:
            return self.columns[name] if rows is None else list(map(self.columns[name].__getitem__, rows))
        formula = self._lenient(expression)
        if not formula.inputs and (size := self.size if rows is None else len(rows)):
            return [formula.run(())] * size
        if rows is None and not self.repeats(formula.inputs):
            return self._unrepeating(expression, formula)
        return list(self._each(formula, rows))

    def _unrepeating(self, expression: Expression, formula: Formula) -> list[str]:
        """The contract type often decides without the cells that do not repeat, so it is asked first."""
        fixed = {}
        for each in self.types:
            inputs, run = self.text_formula(expression, [each])
            if not inputs:
                with suppress(MissingValueError, ZeroDivisionError):
                    fixed[each] = run(())
        texts: list[str] = []
        for part in stretches(self.size):
            cells = [fixed.get(each, "") for each in self.columns[TYPE][part]]
            for type, rows in rows_by_key(self.columns[TYPE][part]).items():
                if type not in fixed:
                    columns = [rows.gather(self.column(each)[part]) for each in formula.inputs]
                    rows.scatter(list(map(formula.run, zip(*columns, strict=True))), cells)
            texts += cells
        return texts

    def _cannot_give(self, condition: Expression, types: Collection[str], answers: Collection[str]) -> bool:
        """Tries the combinations of the inputs' values, where they are far fewer than the series."""
        inputs, run = self.text_formula(condition, types)
        if not self.repeats(inputs):
            return False
        values = [set(self.column(each)) for each in inputs]
        if inputs and prod(map(len, values)) > self.size // 10:
            return False
        for cells in product(*values):
            try:
                if run(cells) in answers:
                    return False
            except MissingValueError:
                if "" in answers:
                    return False
            except (ZeroDivisionError, EcrulesError):  # no series need have this combination
                return False
        return True

    def rows_where(
        self, condition: Expression, types: Collection[str], answers: Collection[str] = ("yes",)
    ) -> list[int]:
        """The series of these types for which a condition gives one of the answers ('' is unknown)."""
        wanted = {each for each in self.types if each in types}
        if isinstance(condition, Literal):
            rows = (row for row, each in enumerate(self.columns[TYPE]) if each in wanted)
            return list(rows) if condition.text in answers else []
        if not wanted or (self.size > PIECE and self._cannot_give(condition, wanted, answers)):
            return []
        hits = map(frozenset(answers).__contains__, self.texts(condition))
        type_of = self.columns[TYPE]
        return [row for row in compress(range(self.size), hits) if type_of[row] in wanted]

    def comparable(self, name: str) -> Column:
        """A column in which equal values have equal text: 1.4 and 1.40, or a blank and its default."""
        cells = self.columns.get(name) or self.texts(Name(name))
        if self.context.symbols[name].formula and not all(cells):
            cells = self.texts(Name(name))
        if self.context.typed(Name(name)).sort is not Sort.NUMBER:
            return cells
        if isinstance(cells, Packed):
            short = Packed()
            for part in stretches(self.size):
                short.extend(_without_trailing_zeros(cells[part]))
            return short
        distinct = set(cells)
        short_of = dict(zip(distinct, _without_trailing_zeros(distinct), strict=True))
        if len(set(short_of.values())) == len(distinct):
            return cells  # no number is written in two ways
        return list(map(short_of.__getitem__, cells))

    def _selected(self, node: Aggregate) -> Column | None:
        """For each series whether it counts: yes, no, or '' where that is not known."""
        if node.where and not (self._selection and self._selection[0] == node.where):
            self._selection = node.where, self.texts(node.where)
        selected = self._selection[1] if node.where and self._selection else None
        for name in (each for each in names_in(node.value) if each in self.is_without):
            pairs = enumerate(zip(selected or repeat("yes"), self.columns[name], strict=False))
            selected = [
                "no" if not cell and self.is_without[name](row) else answer for row, (answer, cell) in pairs
            ]
        return selected

    def _aggregate(self, node: Aggregate) -> Column:
        columns = [self.comparable(each.name) for each in node.per]
        keys: Sequence[object] = columns[0] if len(columns) == 1 else list(zip(*columns, strict=True))
        counted_keys: Iterable[object] = keys
        values: Iterable[str] = self.texts(node.value)
        if selected := self._selected(node):
            if "" in selected:
                values = (value if answer else "" for value, answer in zip(values, selected, strict=True))
            counts = list(map("no".__ne__, selected))
            values, counted_keys = compress(values, counts), compress(keys, counts)
        if not columns:
            return [combined(self.context, node, values)] * self.size
        groups: dict[object, list[str]] = defaultdict(list)
        for key, value in zip(counted_keys, values, strict=True):
            groups[key].append(value)
        return Memo[object, str](lambda key: combined(self.context, node, groups[key])).map(keys)
