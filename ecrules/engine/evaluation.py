"""Runs the clauses over the series."""

from collections import defaultdict
from collections.abc import Callable
from typing import NoReturn

from attrs import evolve

from ecrules import limits
from ecrules.diagnostics import Code, Diagnostic, EcrulesError, Place, counted, fail, listed, raise_errors
from ecrules.engine.context import Unconfirmed, unconfirmed
from ecrules.engine.formulas import Cells, Input, MissingValueError, as_text
from ecrules.engine.requirements import check_series
from ecrules.engine.routing import Route, Router, Step
from ecrules.engine.series import check_identities
from ecrules.engine.table import Memo, Table
from ecrules.language.declarations import Certainty, Trait
from ecrules.language.expressions import Aggregate, Rounded, names_in
from ecrules.language.inference import RESULT
from ecrules.language.namespace import EXEMPT
from ecrules.language.printing import rule_text
from ecrules.language.rulebook import PRODUCT, Rulebook

Progress = Callable[[str, int, int], None]  # what is being done, series done, series in all (0: not known)

STATUS, CLAUSES = "status", "clauses"
_CHUNK = 5_000


def result_columns(rules: Rulebook) -> list[str]:
    outputs = map(rules.output_name, rules.clauses_for)
    return [STATUS, *(each.column for each in rules.factors.values()), *outputs, CLAUSES]


class _RowError(Exception):
    def __init__(self, cells: Cells, cause: Exception) -> None:
        self.cells, self.cause = cells, cause


class Evaluation:
    """The figures for all series of a table. The results join the table as further columns."""

    def __init__(self, table: Table, progress: Progress | None = None) -> None:
        self.table, self.context = table, table.context
        self._rules = rules = table.context.rules
        self.warnings: list[Diagnostic] = []
        self.factor = self.context.require_factor()
        self.outputs = [rules.output_name(target) for target in rules.clauses_for]
        for target, output in zip(rules.clauses_for, self.outputs, strict=True):
            table.columns[output] = list(table.columns.get(target) or [""] * table.size)
        self.router = Router(table)
        self.routes = self._route()
        self.distinct_routes = list(dict.fromkeys(self.routes))
        table.columns[EXEMPT] = Memo[Route, str](lambda route: as_text(bool(route.exemptions))).map(
            self.routes
        )
        self._memos: dict[tuple[Route, str], Memo[Cells, str]] = {}
        self._lacking: dict[str, dict[Input, None]] = defaultdict(dict)
        self._empty: dict[str, int] = defaultdict(int)
        self._filled: set[tuple[Route, str]] = set()
        for start in range(0, table.size, _CHUNK):
            self._evaluate(start, min(start + _CHUNK, table.size))
            if progress:
                progress("adjusting", min(start + _CHUNK, table.size), table.size)
        self._memos.clear()
        found = check_series(table, RESULT)
        raise_errors(found)
        self.warnings += [*self._empty_warning(), *found, *check_identities(table)]

    def _route(self) -> list[Route]:
        def route(cells: Cells) -> Route:
            try:
                return self.router.route(cells)
            except (MissingValueError, ZeroDivisionError, EcrulesError) as error:
                raise _RowError(cells, error) from None

        try:
            return Memo(route).map(self.table.cells(self.router.inputs))
        except _RowError as error:
            row = list(self.table.cells(self.router.inputs)).index(error.cells)
            self._refuse(error.cause, row, "deciding which rules apply", ())

    def _evaluate(self, start: int, stop: int) -> None:
        rows_of: dict[Route, list[int]] = defaultdict(list)
        for row, route in enumerate(self.routes[start:stop], start):
            rows_of[route].append(row)
        for route, rows in rows_of.items():
            for step in route.steps:
                values = self._values(route, step, rows)
                column = self.table.columns[step.output]
                for row, value in zip(rows, values, strict=True):
                    column[row] = value
                empty = values.count("")
                self._empty[step.output] += empty
                if empty < len(rows):
                    self._filled.add((route, step.output))

    def _values(self, route: Route, step: Step, rows: list[int]) -> list[str]:
        if (route, step.output) not in self._memos:
            self._memos[route, step.output] = Memo(self._function(step))
        try:
            return self._memos[route, step.output].map(self.table.cells(step.compiled.inputs, rows))
        except _RowError as error:
            row = rows[list(self.table.cells(step.compiled.inputs, rows)).index(error.cells)]
            clause = next(each for each in reversed(step.lineage) if each.formula)
            whole = Rounded(step.formula, step.rounding) if step.rounding else step.formula
            if isinstance(error.cause, MissingValueError) and (terms := self.context.missing_terms(whole)):
                self.context.wait_for(
                    terms, f"the clause '{clause.name}' ({self.table.inventory.place(row)})"
                )
            self._refuse(error.cause, row, f"the clause '{clause.name}'", (step.formula.place,))

    def _function(self, step: Step) -> Callable[[Cells], str]:
        run, lacking = step.compiled.run, self._lacking[step.output]
        may_lack = {name for name, column in self._rules.columns.items() if Trait.OPTIONAL in column.traits}
        may_lack.update(self.outputs)

        def function(cells: Cells) -> str:
            try:
                text = as_text(run(cells))
            except MissingValueError as missing:
                if missing.source not in may_lack:
                    raise _RowError(cells, missing) from None
                lacking[missing.source] = None
                return ""
            except ZeroDivisionError as error:
                raise _RowError(cells, error) from None
            if len(text) > limits.NUMBER_DIGITS:
                raise _RowError(cells, OverflowError())
            return text

        return function

    def _refuse(self, cause: Exception, row: int, what: str, related: tuple[Place, ...]) -> NoReturn:
        inventory = self.table.inventory
        if isinstance(cause, EcrulesError):
            raise EcrulesError(
                evolve(d, message=f"{d.message} ({inventory.place(row)})") for d in cause.diagnostics
            )
        if isinstance(cause, MissingValueError):
            self._refuse_missing(cause.source, row, what)
        message = f"{what} divides by zero"
        if isinstance(cause, OverflowError):
            message = f"{what} gives a number with more than {limits.NUMBER_DIGITS} digits"
        hint = "check this series and the event's terms"
        raise EcrulesError(
            [Diagnostic(Code.IMPOSSIBLE_CALCULATION, message, inventory.place(row), hint, related)]
        )

    def _refuse_missing(self, source: Input, row: int, what: str) -> NoReturn:
        table, rows = self.table, [row]
        name = source if isinstance(source, str) else rule_text(source)
        if isinstance(source, Aggregate) and (needed := names_in(source.value)):
            cells, unknown = table.column(source), table.texts(source.value)
            blank = [each for each in range(table.size) if not unknown[each] and cells[each] == cells[row]]
            name, rows = (needed[0], blank) if blank else (name, rows)
        if name in self.context.symbols and name not in self._rules.columns:
            self.context.wait_for([self.context.symbols[name].name], what)
        if name in self._rules.columns and name not in table.columns:
            message = f"the column '{name}' is missing, and {what} needs it"
            fail(
                Code.MISSING_COLUMN,
                message,
                Place(table.inventory.file),
                "add the column; an unknown value is never taken as zero",
            )
        raise EcrulesError(
            Diagnostic(
                Code.UNKNOWN_VALUE,
                f"'{name}' is unknown for {table.columns[PRODUCT][each]}, and {what} needs it",
                table.inventory.place(each, name),
                "fill it in; a blank is never taken as zero",
            )
            for each in rows[: limits.REPORTED_FAULTS]
        )

    def _empty_warning(self) -> list[Diagnostic]:
        empty = [output for output in self.outputs if self._empty[output]]
        if not empty:
            return []
        lacking = list(dict.fromkeys(str(name) for output in empty for name in self._lacking[output]))
        causes = [name for name in lacking if name in self._rules.columns] or lacking
        figures = listed(f"{output} ({counted(self._empty[output], 'series')})" for output in empty)
        message = f"left empty for lack of {listed(causes)}: {figures}"
        return [Diagnostic(Code.LEFT_EMPTY, message, Place(self.table.inventory.file))]

    def columns(self) -> dict[str, list[str]]:
        """The adjustments: the input columns, then the results."""

        def clauses(route: Route) -> str:
            steps = sorted(route.steps, key=lambda step: self.outputs.index(step.output))
            applied = (*route.exemptions, *(clause for step in steps for clause in step.lineage))
            return " ".join(each.name for each in applied)

        factor = self._rules.factor
        return {
            **self.table.inventory.columns,
            STATUS: Memo[Route, str](lambda route: route.status.value).map(self.routes),
            **({factor.column: [self.factor] * self.table.size} if factor else {}),
            **{output: self.table.columns[output] for output in self.outputs},
            CLAUSES: Memo(clauses).map(self.routes),
        }

    def used(self) -> list[tuple[Route, Step]]:
        """The steps that gave a figure."""
        return [
            (r, step) for r in self.distinct_routes for step in r.steps if (r, step.output) in self._filled
        ]

    def unconfirmed(self) -> list[Unconfirmed]:
        context, factor = self.context, self.context.factor
        applied = [("", each) for each in (factor, *context.lets_behind(factor.formula))] if factor else []
        applied += [(route.type, each) for route in self.distinct_routes for each in route.exemptions]
        for route, step in self.used():
            applied += [(route.type, each) for each in (*step.lineage, *context.lets_behind(step.formula))]
        return sorted(
            {
                unconfirmed(node)
                for type, node in applied
                if self._rules.certainty(node, type) is Certainty.UNCONFIRMED
            }
        )
