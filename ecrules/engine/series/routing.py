"""Decides for a series which exemption or which clauses apply.

Only a few cells decide that: the contract type, and what the conditions in force name. Series that get the
same answers share one Route, so clashes are checked once for each route, not for each
series. Within a route the clauses for one figure form a chain in which each exception overrides the formula
or the rounding of the one before.
"""

from collections.abc import Collection, Sequence
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from attrs import frozen

from ecrules.diagnostics import EcrulesError
from ecrules.diagnostics.messages import Message, say
from ecrules.engine.event.context import Context
from ecrules.engine.formulas.operands import Input, MissingValueError
from ecrules.engine.formulas.runs import Cells, Run
from ecrules.engine.series.refusals import refuse
from ecrules.engine.series.table import Table
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import NO, Expression, Name, Rounded, Rounding
from ecrules.language.model.rulebook import TYPE
from ecrules.memo import Memo


class Verdict(StrEnum):
    """Why a clause or an exemption does or does not apply to a series."""

    APPLIES = "applies"
    NOT_IN_FORCE = "not in force"
    OTHER_TYPE = "other contract type"
    NO_PARENT = "its base clause does not apply"
    CONDITION_FALSE = "condition is false"
    REPLACED = "another clause replaces it"
    UNDECIDED = "condition cannot be told yet"


class Step(NamedTuple):
    """How one figure comes about: a clause with the exceptions that override it, in that order."""

    target: str
    output: str
    lineage: tuple[d.Clause, ...]
    formula: Expression
    rounding: Rounding | None
    keeps: bool  # leaves its column as it is

    @property
    def whole(self) -> Expression:
        return Rounded(self.formula, self.rounding) if self.rounding else self.formula


@frozen(eq=False)
class Route:
    """What happens to all series for which the same rules apply."""

    type: str
    exemptions: list[d.Exemption]
    steps: list[Step]
    undecided: frozenset[str]  # the targets of clauses whose conditions cannot be told yet
    status: d.Status  # by the clauses alone; the status of a series is in Outcome.statuses


def step_of(context: Context, lineage: Sequence[d.Clause]) -> Step:
    rules = context.rules
    target = rules.target_of[lineage[0].name]
    for first, second in pairwise(lineage):
        if first.name not in rules.ancestors[second.name]:
            from ecrules.language.checks.clauses import clash  # The checks are slow to import.

            raise EcrulesError([clash(first, second, target, say("the same series"))])
    formula, rounding = d.effective(lineage)
    assert formula
    keeps = not rounding and context.specialise(formula) == Name(target)
    return Step(target, rules.output_name(target), tuple(lineage), formula, rounding, keeps)


class _RowError(Exception):
    def __init__(self, cells: Cells, rule: d.Declaration | None, cause: Exception) -> None:
        self.cells, self.rule, self.cause = cells, rule, cause


def _work_on(rule: d.Declaration | None) -> Message:
    if rule is None:
        return say("choosing the rules")
    if isinstance(rule, d.Clause):
        return say("the condition of the clause '{rule}'", rule=rule.name)
    return say("the condition of the exemption '{rule}'", rule=rule.name)


class Router:
    """A lenient one takes an unknown value for 'undecided' instead of refusing.

    It skips the `ignored` rules.
    """

    def __init__(self, table: Table, lenient: bool = False, ignored: Collection[d.Exemption] = ()) -> None:
        self._table, self._lenient = table, lenient
        self._rules = rules = table.context.rules
        compiler = table.compiler()
        compiler.inputs.append(TYPE)
        self._clauses = [clause for clauses in rules.clauses_for.values() for clause in clauses]
        self._exemptions = sorted(rules.exemptions.values(), key=lambda each: each.name)
        self._conditions: dict[int, Run] = {}
        for node in (*self._exemptions, *self._clauses):
            parents = node.exception_to if isinstance(node, d.Clause) else ()
            has_parent = not parents or any(
                id(rules.clauses[each.name]) in self._conditions for each in parents
            )
            if has_parent and node not in ignored and (condition := table.context.condition(node)) != NO:
                self._conditions[id(node)] = compiler.compile(condition)
        self.inputs: list[Input] = compiler.inputs
        self._routes: dict[tuple[object, ...], Route] = {}

    def _verdict(self, node: d.Declaration, cells: Cells, has_parent: bool = True) -> Verdict:
        if id(node) not in self._conditions:
            return Verdict.NOT_IN_FORCE
        if cells[0] not in self._rules.types_of(node):
            return Verdict.OTHER_TYPE
        if not has_parent:
            return Verdict.NO_PARENT
        try:
            return Verdict.APPLIES if self._conditions[id(node)](cells) else Verdict.CONDITION_FALSE
        except (MissingValueError, ZeroDivisionError, EcrulesError) as error:
            if self._lenient and isinstance(error, MissingValueError):
                return Verdict.UNDECIDED
            raise _RowError(cells, node, error) from None

    def exemption_verdicts(self, cells: Cells) -> dict[str, Verdict]:
        return {each.name: self._verdict(each, cells) for each in self._exemptions}

    def clause_verdicts(self, cells: Cells) -> dict[str, Verdict]:
        verdicts: dict[str, Verdict] = {}
        for clause in self._clauses:
            parents = [verdicts[each.name] for each in clause.exception_to]
            verdicts[clause.name] = self._verdict(clause, cells, not parents or Verdict.APPLIES in parents)
        if self._rules.replaced_by:
            applying = [name for name, verdict in verdicts.items() if verdict is Verdict.APPLIES]
            verdicts |= dict.fromkeys(self._rules.replaced_among(applying), Verdict.REPLACED)
        return verdicts

    def routes(self) -> list[Route]:
        """One for each series."""
        table = self._table
        try:
            return Memo(self._route).map(table.cells(self.inputs))
        except _RowError as error:
            row = list(table.cells(self.inputs)).index(error.cells)
            rule = error.rule
            refuse(table, error.cause, row, _work_on(rule), (rule.place,) if rule else ())

    def _route(self, cells: Cells) -> Route:
        exempt = [name for name, said in self.exemption_verdicts(cells).items() if said is Verdict.APPLIES]
        verdicts = {} if exempt else self.clause_verdicts(cells)
        key = (cells[0], tuple(exempt), tuple(verdicts.values()))
        if key not in self._routes:
            try:
                self._routes[key] = self._new_route(cells[0], exempt, verdicts)
            except EcrulesError as error:
                raise _RowError(cells, None, error) from None
        return self._routes[key]

    def _new_route(self, contract_type: str, exempt: list[str], verdicts: dict[str, Verdict]) -> Route:
        rules = self._rules
        lineages: dict[str, list[d.Clause]] = {}
        for name, verdict in verdicts.items():
            if verdict is Verdict.APPLIES:
                lineages.setdefault(rules.target_of[name], []).append(rules.clauses[name])
        steps = [step_of(self._table.context, lineage) for lineage in lineages.values()]
        undecided = frozenset(
            rules.target_of[name] for name, said in verdicts.items() if said is Verdict.UNDECIDED
        )
        moved = undecided.union(step.target for step in steps if not step.keeps)
        status = d.Status.UNCHANGED if moved.isdisjoint(rules.columns) else d.Status.ADJUSTED
        exemptions = [rules.exemptions[name] for name in exempt]
        return Route(contract_type, exemptions, steps, undecided, d.Status.EXEMPT if exempt else status)
