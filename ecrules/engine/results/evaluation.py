"""Runs the clauses over the series."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from graphlib import TopologicalSorter
from typing import NamedTuple, NoReturn

from ecrules import limits
from ecrules.cells import Column, Packed, SomeRows, rows_by_key, stretches
from ecrules.diagnostics import Code, Diagnostic, Place, raise_errors
from ecrules.diagnostics.messages import all_of, say
from ecrules.engine.checks.bounds import check_results
from ecrules.engine.checks.duplicates import check_identities
from ecrules.engine.checks.requirements import check_series
from ecrules.engine.formulas.operands import Input, MissingValueError
from ecrules.engine.formulas.runs import Cells
from ecrules.engine.results.outcome import Outcome
from ecrules.engine.results.steps import add_steps
from ecrules.engine.series.refusals import refuse
from ecrules.engine.series.routing import Route, Router, Step
from ecrules.engine.series.table import Formula, Table
from ecrules.language.model.declarations import Certainty, Trait
from ecrules.language.model.expressions import Aggregate, Name, Sort, names_in, walk
from ecrules.language.model.namespace import STATUS
from ecrules.language.model.rule_text import rule_text
from ecrules.language.model.rulebook import PRODUCT, Rulebook
from ecrules.language.model.unconfirmed import Unconfirmed, unconfirmed
from ecrules.language.types.inference import RESULT
from ecrules.memo import Memo

Progress = Callable[[str, int, int], None]  # what is being done, series done, series in all (0: not known)

CLAUSES = "clauses"


def result_columns(rules: Rulebook) -> list[str]:
    outputs = map(rules.output_name, rules.clauses_for)
    return [STATUS, *(each.column for each in rules.factors.values()), *outputs, CLAUSES]


class _RowError(Exception):
    def __init__(self, cells: Cells, cause: Exception) -> None:
        self.cells, self.cause = cells, cause


class _Worker(NamedTuple):
    route: Route
    step: Step
    formula: Formula
    repeats: bool
    quick: Callable[[Cells], str]
    careful: Callable[[Cells], str]  # also where a value is missing or impossible


def _is_without(routes: Sequence[Route], having: set[Route], row: int) -> bool:
    return routes[row] not in having


class Evaluation(Outcome):
    """The figures for all series of a table. The results join the table as further columns."""

    def __init__(self, table: Table, progress: Progress | None = None) -> None:
        self._rules = rules = table.context.rules
        self.factor = table.context.require_factor()
        self.outputs = [rules.output_name(target) for target in rules.clauses_for]
        blank = [""] * table.size
        for target, output in zip(rules.clauses_for, self.outputs, strict=True):
            table.columns[output] = table.columns.get(target) or blank
        self.router = Router(table)
        super().__init__(table, self.router.routes())
        self._lacking: dict[str, dict[Input, None]] = defaultdict(dict)
        self._empty: dict[str, int] = defaultdict(int)
        self._filled: set[tuple[Route, str]] = set()
        self._evaluate(progress)
        found = check_series(table, RESULT, add_steps(table, self.routes))
        raise_errors(found)
        raise_errors(check_results(table, self.routes))
        self.warnings: list[Diagnostic] = [
            *self._empty_warning(),
            *found,
            *check_identities(table),
            *self._doubted_exemptions(),
            *table.context.trading_days.unknown_years(),
        ]

    def _in_order(self) -> list[str]:
        """Each figure is complete for all series before one that needs it begins, as a sum may need it."""
        needs: dict[str, dict[str, None]] = {}
        for step in (step for route in self.distinct_routes for step in route.steps):
            names = names_in(self.context.specialise(step.whole))
            needs.setdefault(step.output, {}).update(
                dict.fromkeys(name for name in names if name in self.outputs)
            )
        needs = {output: needs[output] for output in self.outputs if output in needs}
        return [output for output in TopologicalSorter(needs).static_order() if output in needs]

    def _evaluate(self, progress: Progress | None) -> None:
        table, outputs = self.table, self._in_order()
        pieces = [(part, rows_by_key(self.routes[part])) for part in stretches(table.size)]
        for output in self.outputs:
            table.is_without[output] = partial(_is_without, self.routes, set(self._steps_for(output)))
        for done, output in enumerate(outputs):
            workers = {route: self._worker(route, step) for route, step in self._steps_for(output).items()}
            old = table.columns[output]
            repeats = not isinstance(old, Packed) and all(worker.repeats for worker in workers.values())
            column: list[str] | Packed = [] if repeats else Packed()
            for part, rows_of in pieces:
                column.extend(self._adjusted_stretch(old, part, rows_of, workers))
                if progress:
                    progress("adjusting", (done * table.size + part.stop) // len(outputs), table.size)
            table.columns[output] = column

    def _adjusted_stretch(
        self, old: Column, part: slice, rows_of: Mapping[Route, SomeRows], workers: Mapping[Route, _Worker]
    ) -> list[str]:
        """A series whose route has no step for the figure keeps its old value."""
        cells = list(old[part])
        for route, rows in rows_of.items():
            if route in workers:
                rows.scatter(self._values(workers[route], part, rows), cells)
        return cells

    def _steps_for(self, output: str) -> dict[Route, Step]:
        return {
            route: step for route in self.distinct_routes for step in route.steps if step.output == output
        }

    def _worker(self, route: Route, step: Step) -> _Worker:
        formula = self.table.text_formula(step.whole, [route.type])
        careful, repeats = self._function(step, formula), self.table.repeats(formula.inputs)
        quick = Memo(careful).__getitem__ if repeats else formula.run
        return _Worker(route, step, formula, repeats, quick, careful)

    def _values(self, worker: _Worker, part: slice, rows: SomeRows) -> list[str]:
        """A figure for some series in a stretch of the table."""
        route, step, formula, *_ = worker
        columns = [rows.gather(self.table.column(each)[part]) for each in formula.inputs]

        def each_by(run: Callable[[Cells], str]) -> list[str]:
            return list(map(run, zip(*columns, strict=True) if columns else [()] * len(rows.positions)))

        try:
            try:
                values = each_by(worker.quick)
                if not worker.repeats and max(map(len, values)) > limits.NUMBER_DIGITS:
                    values = each_by(worker.careful)
            except (MissingValueError, ZeroDivisionError):
                values = each_by(worker.careful)
        except _RowError as error:
            self._refuse(error, step, formula, [part.start + each for each in rows.positions])
        self._empty[step.output] += (empty := values.count(""))
        if empty < len(values):
            self._filled.add((route, step.output))
        return values

    def _refuse(self, error: _RowError, step: Step, formula: Formula, rows: list[int]) -> NoReturn:
        row = rows[list(self.table.cells(formula.inputs, rows)).index(error.cells)]
        clause = next(each for each in reversed(step.lineage) if each.formula)
        if isinstance(error.cause, MissingValueError):
            terms, place = self.context.missing_terms(step.whole), self.table.inventory.place(row)
            if terms:
                self.context.wait_for(
                    terms, say("the clause '{rule}' ({place})", rule=clause.name, place=place)
                )
        refuse(
            self.table, error.cause, row, say("the clause '{rule}'", rule=clause.name), (step.formula.place,)
        )

    def _may_lack(self, source: Input) -> bool:
        if isinstance(source, Aggregate):
            return any(name in self.outputs for name in names_in(source))
        column = self._rules.columns.get(source)
        return source in self.outputs or bool(column and Trait.OPTIONAL in column.traits)

    def _function(self, step: Step, formula: Formula) -> Callable[[Cells], str]:
        run, lacking = formula.run, self._lacking[step.output]
        is_number = self.context.typed(Name(step.output)).sort is Sort.NUMBER

        def function(cells: Cells) -> str:
            try:
                text: str = run(cells)
            except MissingValueError as missing:
                if missing.source not in lacking and not self._may_lack(missing.source):
                    raise _RowError(cells, missing) from None
                lacking[missing.source] = None
                return ""
            except ZeroDivisionError as error:
                raise _RowError(cells, error) from None
            if len(text) > limits.NUMBER_DIGITS and is_number:
                raise _RowError(cells, OverflowError())
            return text

        return function

    def _empty_warning(self) -> list[Diagnostic]:
        empty = [output for output in self.outputs if self._empty[output]]
        if not empty:
            return []
        sources = (source for output in empty for source in self._lacking[output])
        lacking = list(dict.fromkeys(each if isinstance(each, str) else rule_text(each) for each in sources))
        causes = [name for name in lacking if name in self._rules.columns] or lacking
        figures = all_of(
            say("{figure} ({count} series)", figure=output, count=self._empty[output]) for output in empty
        )
        message = say("left empty for lack of {causes}: {figures}", causes=all_of(causes), figures=figures)
        return [Diagnostic(Code.LEFT_EMPTY, message, Place(self.table.inventory.file))]

    def _doubted_exemptions(self) -> list[Diagnostic]:
        """An exemption that looks at a whole product needs all its series."""
        hanging = [
            route
            for route in self.distinct_routes
            for each in route.exemptions
            if any(isinstance(part, Aggregate) for part in walk(self.context.condition(each)))
        ]
        gaps = self.table.inventory.gaps
        pairs = dict.fromkeys(zip(self.table.columns[PRODUCT], self.routes, strict=True)) if gaps else {}
        found = list(
            dict.fromkeys(gaps[product] for product, route in pairs if route in hanging and product in gaps)
        )
        raise_errors(found)
        return found

    def columns(self) -> dict[str, Column]:
        """The adjustments: the input columns, then the results."""

        def clauses(route: Route) -> str:
            applied = (*route.exemptions, *(clause for step in route.steps for clause in step.lineage))
            return " ".join(each.name for each in applied)

        factor = self._rules.factor
        return {
            **self.table.inventory.columns,
            STATUS: self.statuses,
            **({factor.column: self.factors()} if factor else {}),
            **{output: self.table.columns[output] for output in self.outputs},
            CLAUSES: Memo(clauses).map(self.routes),
        }

    def factors(self) -> Column:
        """Each series' factor."""
        if self.context.factor and self.context.type_factors:
            return self.table.texts(Name(self.context.factor.name))
        return [self.factor] * self.table.size

    def used(self) -> list[tuple[Route, Step]]:
        """The steps that gave a figure."""
        return [
            (r, step) for r in self.distinct_routes for step in r.steps if (r, step.output) in self._filled
        ]

    def unconfirmed(self) -> list[Unconfirmed]:
        context, factor = self.context, self.context.factor
        applied = [("", each) for each in (factor, *context.lets_behind(factor.formula))] if factor else []
        applied += [(route.type, each) for route in self.distinct_routes for each in route.exemptions]
        applied += [(name, each) for name, each in context.type_factors.items() if name in self.table.types]
        for route, step in self.used():
            applied += [(route.type, each) for each in (*step.lineage, *context.lets_behind(step.formula))]
        return sorted(
            {
                unconfirmed(node)
                for type, node in applied
                if self._rules.certainty(node, type) is Certainty.UNCONFIRMED
            }
        )
