"""Tells how each figure came about, by asking the evaluator's own router and formulas."""

from collections.abc import Iterator
from typing import Any

from ecrules import exact
from ecrules.diagnostics import Place
from ecrules.engine.evaluation import Evaluation
from ecrules.engine.formulas import MissingValueError, as_text
from ecrules.engine.routing import APPLIES, CONDITION_FALSE, NOT_IN_FORCE, OTHER_TYPE, Step
from ecrules.language import declarations as d
from ecrules.language.expressions import Aggregate, Expression, Name, Rounding, names_in
from ecrules.language.printing import rounding_text, rule_text
from ecrules.language.rulebook import PRODUCT, TYPE

Data = dict[str, Any]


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

    def _calculation(self, formula: Expression, rounding: Rounding | None, row: int) -> Data:
        shown = self._context.specialise(formula, keep=lambda _: True)
        return {
            "formula": rule_text(shown),
            "with_values": self._filled(shown, row),
            "where": list(self._lets(shown, row, set())),
            "unrounded": self._value(formula, row),
            "rounding": rounding and rounding_text(rounding, lambda part: self._value(part, row)),
        }

    def _lets(self, expression: Expression, row: int, seen: set[str]) -> Iterator[Data]:
        for name in names_in(expression):
            symbol = self._context.symbols[name]
            if symbol.role == "let" and symbol.formula and name not in seen:
                seen.add(name)
                shown = self._context.specialise(symbol.formula, keep=lambda _: True)
                yield {"name": name, "formula": rule_text(shown), "value": self._value(shown, row)}
                yield from self._lets(shown, row, seen)

    def _rule(self, node: d.Declaration, contract_type: str) -> Data:
        return {
            "name": node.name,
            **_where(node.place),
            "certainty": self._rules.certainty(node, contract_type),
            "source": node.provenance.source,
        }

    def _verdict(self, node: d.Declaration, verdict: str, row: int) -> Data:
        scope, reason = node.scope, verdict
        if verdict in (APPLIES, CONDITION_FALSE) and scope.condition:
            reason = f"{rule_text(scope.condition)} (here: {self._filled(scope.condition, row)})"
            reason += " holds" if verdict == APPLIES else " is false"
        elif verdict == OTHER_TYPE:
            reason = f"it is for {', '.join(each.name for each in scope.types)}"
        elif self._context.ex_date.toordinal() not in self._rules.period(node) or (
            verdict == APPLIES and scope.days
        ):
            days = " ".join(f"{word} {self._rules.day(day)}" for word, day in scope.days)
            reason = f"it is in force {days}, and the ex-day is {self._context.ex_date}"
        elif not self._rules.applies_in(node, self._context.kind):
            reason = f"it is not for a {self._context.kind.name}"
        elif verdict == NOT_IN_FORCE:
            in_force = self._context.in_force([node]) or not scope.condition
            reason = (
                "its base clause is not in force"
                if in_force
                else f"{rule_text(scope.condition or Name(''))} is false"
            )
        return {"name": node.name, **_where(node.place), "applies": verdict == APPLIES, "reason": reason}

    def factor(self) -> Data | None:
        factor = self._context.factor
        if not (factor and factor.formula):
            return None
        calculation = self._calculation(factor.formula, factor.rounding, 0)
        return {
            "name": factor.name,
            "value": self._evaluation.factor,
            "given": calculation["unrounded"] is None,
            **calculation,
            "clauses": [self._rule(factor, "")],
            "not_applied": [],
        }

    def _figure(self, step: Step, row: int, verdicts: dict[str, str]) -> Data:
        contract_type = self._table.columns[TYPE][row]
        rivals = self._rules.clauses_for[self._rules.target_of[step.lineage[0].name]]
        return {
            "name": step.output,
            "value": self._table.columns[step.output][row] or None,
            **self._calculation(step.formula, step.rounding, row),
            "clauses": [self._rule(c, contract_type) | self._verdict(c, APPLIES, row) for c in step.lineage],
            "not_applied": [
                self._verdict(each, verdicts[each.name], row)
                for each in rivals
                if each.exception_to and verdicts[each.name] != APPLIES
            ],
        }

    def series(self, row: int) -> Data:
        router, route, columns = self._evaluation.router, self._evaluation.routes[row], self._table.columns
        cells = next(self._table.cells(router.inputs, [row]))
        verdicts = router.clause_verdicts(cells) if route.steps else {}
        identifying = self._rules.identifying_columns
        return {
            "row": self._table.inventory.rows[row],
            "product": columns[PRODUCT][row],
            "type": route.type,
            "series": {
                n: columns[n][row] for n in identifying if n != PRODUCT and n in columns and columns[n][row]
            },
            "status": route.status,
            "exemptions": [
                self._rule(self._rules.exemptions[name], route.type)
                | self._verdict(self._rules.exemptions[name], said, row)
                for name, said in router.exemption_verdicts(cells).items()
            ],
            "figures": [self._figure(step, row, verdicts) for step in route.steps],
        }


def _where(place: Place) -> Data:
    return {"file": place.file, "line": place.line}


def _named(rule: Data) -> str:
    return f"{rule['name']} ({rule['file']}:{rule['line']})"


def _figure_lines(figure: Data) -> Iterator[str]:
    yield f"{figure['name']} = {figure['value'] or 'empty, for lack of a value'}"
    if figure.get("given"):
        yield "  given in the event, whose terms do not suffice to compute it"
    yield f"  formula    {figure['formula']}"
    yield from (
        f"    where    {each['name']} = {each['formula']} = {each['value'] or 'unknown'}"
        for each in figure["where"]
    )
    yield f"  values     {figure['with_values']}"
    if figure["rounding"]:
        yield f"  unrounded  {figure['unrounded'] or 'unknown'}"
    yield f"  rounding   {figure['rounding'] or 'none'}"
    for position, clause in enumerate(figure["clauses"]):
        because = f", as {clause['reason']}" if clause.get("reason", APPLIES) != APPLIES else ""
        yield f"  {'exception' if position else 'clause':<10} {_named(clause)}{because}"
        yield f"             {clause['certainty']}" + (f": {clause['source']}" if clause["source"] else "")
    yield from (f"  not used   {_named(each)}: {each['reason']}" for each in figure["not_applied"])


def explanation_text(explanation: Data) -> str:
    parts = ["\n".join(_figure_lines(explanation["factor"]))] if explanation["factor"] else []
    for series in explanation["series"]:
        identity = ", ".join(f"{name} {value}" for name, value in series["series"].items())
        lines = [
            f"Row {series['row']}: {series['product']} ({series['type']}), {identity}: {series['status']}"
        ]
        for each in series["exemptions"]:
            verb = "applies" if each["applies"] else "does not apply"
            lines.append(f"  exemption {_named(each)} {verb}: {each['reason']}")
        lines += [f"  {line}" for figure in series["figures"] for line in _figure_lines(figure)]
        parts.append("\n".join(lines))
    return "\n\n".join(parts) + "\n"
