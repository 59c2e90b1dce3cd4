"""Tells how each figure came about, by asking the evaluator's own router and formulas."""

from collections.abc import Iterator

from attrs import evolve

from ecrules import exact
from ecrules.engine.explaining.explanation import FigureExplanation, LetValue, RuleNote, SeriesExplanation
from ecrules.engine.formulas.operands import MissingValueError, as_text
from ecrules.engine.results.evaluation import Evaluation
from ecrules.engine.series.routing import Step, Verdict
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Aggregate, Expression, Name, Rounding, names_in
from ecrules.language.model.rule_text import rounding_text, rule_text
from ecrules.language.model.rulebook import PRODUCT, TYPE


class Explainer:
    def __init__(self, evaluation: Evaluation) -> None:
        self._evaluation, self._table = evaluation, evaluation.table
        self._context, self._rules = evaluation.context, evaluation.context.rules

    def _value(self, expression: Expression, row: int) -> str | None:
        inputs, run = self._table.formula(expression)
        try:
            value = run(next(self._table.cells(inputs, [row])))
        except (MissingValueError, ZeroDivisionError):
            return None
        text = as_text(value)
        return (
            exact.approximate(value) if isinstance(value, tuple) and ("/" in text or len(text) > 24) else text
        )

    def _filled(self, expression: Expression, row: int) -> str:
        def value(part: Name | Aggregate) -> str:
            if isinstance(part, Aggregate):
                return self._table.column(part)[row] or "unknown"
            return self._value(part, row) or "unknown"

        return rule_text(expression, value)

    def _shown(self, formula: Expression) -> Expression:
        return self._context.specialise(formula, keep=lambda _: True)

    def _calculation(
        self, name: str, value: str, formula: Expression, rounding: Rounding | None, row: int
    ) -> FigureExplanation:
        shown, seen = self._shown(formula), set[str]()
        lets = list(self._lets(shown, row, seen))
        if rounding and (rounding.to_multiple or self._rules.dialect.explains_places):
            lets += self._lets(self._shown(rounding.precision), row, seen)
        return FigureExplanation(
            name=name,
            value=value or None,
            given=False,
            formula=rule_text(shown),
            with_values=self._filled(shown, row),
            where=lets,
            unrounded=self._value(formula, row),
            rounding=rounding_text(rounding, lambda part: self._value(part, row)) if rounding else None,
            clauses=[],
            not_applied=[],
        )

    def _lets(self, expression: Expression, row: int, seen: set[str]) -> Iterator[LetValue]:
        for name in names_in(expression):
            symbol = self._context.symbols[name]
            own_factor = self._context.type_factors.get(self._table.columns[TYPE][row])
            if symbol.role is d.Role.FACTOR and own_factor and name not in seen:
                seen.add(name)
                yield LetValue(name, rule_text(self._shown(own_factor.whole)), self._value(Name(name), row))
            if symbol.role is d.Role.LET and symbol.formula and name not in seen:
                seen.add(name)
                shown = self._shown(symbol.formula)
                yield LetValue(name, rule_text(shown), self._value(shown, row))
                yield from self._lets(shown, row, seen)

    def _note(self, node: d.Declaration, verdict: Verdict, row: int, contract_type: str) -> RuleNote:
        return RuleNote(
            name=node.name,
            file=node.place.file,
            line=node.place.line,
            certainty=self._rules.certainty(node, contract_type),
            source=node.provenance.source,
            applies=verdict is Verdict.APPLIES,
            reason=self._reason(node, verdict, row),
        )

    def _reason(self, node: d.Declaration, verdict: Verdict, row: int) -> str:
        scope, context = node.scope, self._context
        if verdict in (Verdict.APPLIES, Verdict.CONDITION_FALSE) and scope.condition:
            answer = "holds" if verdict is Verdict.APPLIES else "is false"
            return f"{rule_text(scope.condition)} (here: {self._filled(scope.condition, row)}) {answer}"
        if verdict is Verdict.OTHER_TYPE:
            return f"it is for {', '.join(each.name for each in scope.types)}"
        in_period = context.ex_date.toordinal() in self._rules.period(node)
        if not in_period or (verdict is Verdict.APPLIES and scope.days):
            days = " ".join(f"{word} {self._rules.day(day)}" for word, day in scope.days)
            return f"it is in force {days}, and the ex-day is {context.ex_date}"
        if not self._rules.applies_in(node, context.kind):
            return f"it is not for a {context.kind.name}"
        if verdict is not Verdict.NOT_IN_FORCE:
            return verdict.value
        if scope.condition and not context.in_force([node]):
            return f"{rule_text(scope.condition)} is false"
        return "its base clause is not in force"

    def factor(self) -> FigureExplanation | None:
        factor = self._context.factor
        if not (factor and factor.formula):
            return None
        found = self._calculation(factor.name, self._evaluation.factor, factor.formula, factor.rounding, 0)
        return evolve(
            found, given=found.unrounded is None, clauses=[self._note(factor, Verdict.APPLIES, 0, "")]
        )

    def _figure(self, step: Step, row: int, verdicts: dict[str, Verdict]) -> FigureExplanation:
        columns = self._table.columns
        rivals = self._rules.clauses_for[self._rules.target_of[step.lineage[0].name]]
        alternatives = [
            each for each in rivals if each.exception_to or verdicts[each.name] is Verdict.REPLACED
        ]
        unused = [each for each in alternatives if verdicts[each.name] is not Verdict.APPLIES]
        return evolve(
            self._calculation(step.output, columns[step.output][row], step.formula, step.rounding, row),
            clauses=[self._note(each, Verdict.APPLIES, row, columns[TYPE][row]) for each in step.lineage],
            not_applied=[self._note(each, verdicts[each.name], row, columns[TYPE][row]) for each in unused],
        )

    def series(self, row: int) -> SeriesExplanation:
        router, route, columns = self._evaluation.router, self._evaluation.routes[row], self._table.columns
        cells = next(self._table.cells(router.inputs, [row]))
        verdicts = router.clause_verdicts(cells) if route.steps else {}
        identifying = [
            name for name in self._rules.identifying_columns if name != PRODUCT and name in columns
        ]
        return SeriesExplanation(
            row=self._table.inventory.row_of(row),
            product=columns[PRODUCT][row],
            type=route.type,
            series={name: columns[name][row] for name in identifying if columns[name][row]},
            status=self._evaluation.statuses[row],
            exemptions=[
                self._note(self._rules.exemptions[name], verdict, row, route.type)
                for name, verdict in router.exemption_verdicts(cells).items()
            ],
            figures=[self._figure(step, row, verdicts) for step in route.steps],
        )
