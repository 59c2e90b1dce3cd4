"""The series as columns of text. A formula runs once for each distinct combination of its inputs."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import reduce
from itertools import chain, compress, groupby, repeat
from typing import Generic, NamedTuple, TypeVar

from ecrules import exact
from ecrules.diagnostics import Code, fail
from ecrules.engine.context import Context
from ecrules.engine.formulas import (
    Cells,
    Compiler,
    Input,
    MissingValueError,
    PartialSum,
    Run,
    as_text,
    extreme,
)
from ecrules.engine.inputs import Inventory
from ecrules.language.declarations import Bound, Field
from ecrules.language.expressions import YES, Aggregate, Expression, Function, Name, Sort, names_in
from ecrules.language.printing import rule_text
from ecrules.language.rulebook import TYPE

K = TypeVar("K")
V = TypeVar("V")

_MEMO_SIZE = 100_000


class Memo(dict[K, V], Generic[K, V]):
    """Remembers a function's results; it forgets them when values do not repeat enough to pay."""

    def __init__(self, function: Callable[[K], V]) -> None:
        self._function = function

    def __missing__(self, key: K) -> V:
        if len(self) > _MEMO_SIZE:
            self.clear()
        value = self[key] = self._function(key)
        return value

    def map(self, keys: Iterable[K]) -> list[V]:
        return list(map(self.__getitem__, keys))


class Formula(NamedTuple):
    inputs: list[Input]
    run: Run


class Table:
    def __init__(self, context: Context, inventory: Inventory) -> None:
        self.context, self.inventory = context, inventory
        self.size = len(inventory.rows)
        declared = context.rules.columns
        self.columns = {name: cells for name, cells in inventory.columns.items() if name in declared}
        self._aggregates: dict[Aggregate, list[str]] = {}
        # For each result, the series to which none of its clauses applies. A blank there is void.
        self.rows_without: dict[str, list[Sequence[int]]] = {}
        present = set(self.columns[TYPE])
        self.types = [name for name in context.rules.types if name in present]

    def column(self, source: Input) -> list[str]:
        if isinstance(source, str):
            return self.columns[source]
        if source not in self._aggregates:
            self._aggregates[source] = self._aggregate(source)
        return self._aggregates[source]

    def compiler(self) -> Compiler:
        return Compiler(self.context, self.columns)

    def formula(self, expression: Expression) -> Formula:
        compiler = self.compiler()
        run = compiler.compile(self.context.specialise(expression))
        return Formula(compiler.inputs, run)

    def cells(self, inputs: Sequence[Input], rows: Sequence[int] | None = None) -> Iterator[Cells]:
        if not inputs:
            return repeat((), self.size if rows is None else len(rows))
        columns = map(self.column, inputs)
        return zip(
            *(columns if rows is None else (map(each.__getitem__, rows) for each in columns)), strict=True
        )

    def _lenient(self, expression: Expression) -> tuple[list[Input], Callable[[Cells], str]]:
        inputs, run = self.formula(expression)

        def text(cells: Cells) -> str:
            try:
                return as_text(run(cells))
            except MissingValueError:
                return ""
            except ZeroDivisionError:
                row = self.inventory.place(list(self.cells(inputs)).index(cells))
                fail(
                    Code.IMPOSSIBLE_CALCULATION,
                    f"{rule_text(expression)} divides by zero",
                    expression.place,
                    f"see {row}",
                )

        return inputs, text

    def texts(self, expression: Expression, rows: Sequence[int] | None = None) -> list[str]:
        """The value for each series, or '' where something that it needs is missing."""
        name = expression.name if isinstance(expression, Name) else ""
        if rows is None and name in self.columns and not self.context.symbols[name].formula:
            return self.columns[name]
        inputs, text = self._lenient(expression)
        return Memo(text).map(self.cells(inputs, rows))

    def rows_where(
        self, condition: Expression, types: Collection[str], answers: Collection[str] = ("yes",)
    ) -> list[int]:
        """The series of these types for which a condition gives one of the answers ('' is unknown)."""
        inputs, text = self._lenient(condition)
        hits = {cells for cells in set(self.cells(inputs)) if text(cells) in answers}
        if not hits:
            return []
        rows = compress(range(self.size), map(hits.__contains__, self.cells(inputs)))
        type_of = self.columns[TYPE]
        return [row for row in rows if type_of[row] in types]

    def runs(self, *columns: str) -> dict[Cells, list[slice]]:
        """For each combination of the columns' values, the stretches of series that have it."""
        found = defaultdict(list)
        start = 0
        keys = zip(*map(self.comparable, columns), strict=True) if columns else repeat((), self.size)
        for key, run in groupby(keys):
            stop = start + len(list(run))
            found[key].append(slice(start, stop))
            start = stop
        return found

    def comparable(self, name: str) -> list[str]:
        """A column in which equal values have equal text: 1.4 and 1.40, or a blank and its default."""
        cells = self.columns.get(name) or self.texts(Name(name))
        distinct = set(cells)
        if "" in distinct and self.context.symbols[name].formula:
            distinct = set(cells := self.texts(Name(name)))
        if self.context.typed(Name(name)).sort is not Sort.NUMBER:
            return cells
        short = {text: text.rstrip("0").rstrip(".") if "." in text else text for text in distinct}
        return cells if len(set(short.values())) == len(distinct) else list(map(short.__getitem__, cells))

    def _selected(self, node: Aggregate) -> list[str] | None:
        void = [
            row
            for name in names_in(node.value)
            for row in chain.from_iterable(self.rows_without.get(name, ()))
            if not self.columns[name][row]
        ]
        if not (node.where or void):
            return None
        selected = list(self.texts(node.where or YES))
        for row in void:
            selected[row] = "no"
        return selected

    def _aggregate(self, node: Aggregate) -> list[str]:
        values = self.texts(node.value)
        selected = self._selected(node)
        result = [""] * self.size
        numbers = Memo(exact.parse)
        for stretches in self.runs(*(each.name for each in node.per)).values():
            group = list(chain.from_iterable(values[each] for each in stretches))
            if selected:
                answers = chain.from_iterable(selected[each] for each in stretches)
                group = [
                    value if answer else ""
                    for value, answer in zip(group, answers, strict=True)
                    if answer != "no"
                ]
            text = (
                self._sum(node, group, numbers)
                if node.function == Function.SUM
                else self._pick(node, set(group))
            )
            for each in stretches:
                result[each] = [text] * (each.stop - each.start)
        return result

    def _sum(self, node: Aggregate, group: list[str], numbers: Memo[str, exact.Ratio]) -> str:
        parts = numbers.map(filter(None, group))
        numerators, denominators = zip(*parts, strict=True) if parts else ((0,), (1,))
        alike = len(set(denominators)) == 1
        total = (sum(numerators), denominators[0]) if alike else reduce(exact.add, parts)
        if len(parts) == len(group):
            return exact.text(total)
        return PartialSum(total) if self._never_negative(node.value) else ""

    def _never_negative(self, expression: Expression) -> bool:
        field = self.context.symbols[expression.name].declaration if isinstance(expression, Name) else None
        return isinstance(field, Field) and any(word is not Bound.AT_MOST for word, _ in field.bounds)

    def _pick(self, node: Aggregate, values: set[str]) -> str:
        if node.function == Function.ANY:
            return "yes" if "yes" in values else "" if "" in values else "no"
        if node.function in (Function.MIN, Function.MAX):
            if not values or "" in values:
                return ""
            is_number = self.context.typed(node).sort is Sort.NUMBER
            return as_text(
                extreme(node.function, [exact.parse(each) if is_number else each for each in sorted(values)])
            )
        values.discard("")
        if self.context.typed(node).sort is Sort.NUMBER:
            values = {exact.shortest(exact.parse(value)) for value in values}
        return values.pop() if len(values) == 1 else ""
