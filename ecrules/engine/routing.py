"""Decides for a series which exemption or which clauses apply.

Only a few cells decide that: the contract type, and what the conditions in force name. Series that get the
same answers share one Route, so clashes are checked and formulas compiled once for each route, not for each
series. Within a route the clauses for one figure form a chain in which each exception overrides the formula
or the rounding of the one before, and the steps run in the order in which they need each other's results.
"""

from enum import StrEnum
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from ecrules.diagnostics import EcrulesError
from ecrules.engine.formulas import Cells, Input, Run
from ecrules.engine.table import Formula, Table
from ecrules.language import declarations as d
from ecrules.language.checks.clauses import clash
from ecrules.language.expressions import NO, Expression, Rounded, Rounding
from ecrules.language.rulebook import TYPE


class Verdict(StrEnum):
    """Why a clause or an exemption does or does not apply to a series."""

    APPLIES = "applies"
    NOT_IN_FORCE = "not in force"
    OTHER_TYPE = "other contract type"
    NO_PARENT = "its base clause does not apply"
    CONDITION_FALSE = "condition is false"


class Status(StrEnum):
    ADJUSTED = "adjusted"
    EXEMPT = "exempt"


class Step(NamedTuple):
    """How one figure comes about: a clause with the exceptions that override it, in that order."""

    output: str
    lineage: tuple[d.Clause, ...]
    formula: Expression
    rounding: Rounding | None
    compiled: Formula


class Route:
    """What happens to all series for which the same clauses apply."""

    def __init__(self, contract_type: str, exemptions: list[d.Exemption], steps: list[Step]) -> None:
        self.type, self.exemptions, self.steps = contract_type, exemptions, steps
        self.status = Status.EXEMPT if exemptions else Status.ADJUSTED


class Router:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._rules = rules = table.context.rules
        compiler = table.compiler()
        compiler.inputs.append(TYPE)
        self._clauses = [clause for clauses in rules.clauses_for.values() for clause in clauses]
        self._exemptions = sorted(rules.exemptions.values(), key=lambda each: each.name)
        self._conditions: dict[int, Run] = {}
        for node in (*self._exemptions, *self._clauses):
            has_parent = (
                not isinstance(node, d.Clause)
                or not node.exception_to
                or any(id(rules.clauses[each.name]) in self._conditions for each in node.exception_to)
            )
            if has_parent and (condition := table.context.condition(node)) != NO:
                self._conditions[id(node)] = compiler.compile(condition)
        self.inputs: list[Input] = compiler.inputs
        self._routes: dict[tuple[str, ...], Route] = {}

    def _verdict(self, node: d.Declaration, cells: Cells, has_parent: bool = True) -> Verdict:
        if id(node) not in self._conditions:
            return Verdict.NOT_IN_FORCE
        if cells[0] not in self._rules.types_of(node):
            return Verdict.OTHER_TYPE
        if not has_parent:
            return Verdict.NO_PARENT
        return Verdict.APPLIES if self._conditions[id(node)](cells) else Verdict.CONDITION_FALSE

    def exemption_verdicts(self, cells: Cells) -> dict[str, Verdict]:
        return {each.name: self._verdict(each, cells) for each in self._exemptions}

    def clause_verdicts(self, cells: Cells) -> dict[str, Verdict]:
        verdicts: dict[str, Verdict] = {}
        for clause in self._clauses:
            parents = [verdicts[each.name] for each in clause.exception_to]
            verdicts[clause.name] = self._verdict(clause, cells, not parents or Verdict.APPLIES in parents)
        return verdicts

    def route(self, cells: Cells) -> Route:
        exempt = [
            name for name, verdict in self.exemption_verdicts(cells).items() if verdict is Verdict.APPLIES
        ]
        names = (
            []
            if exempt
            else [name for name, said in self.clause_verdicts(cells).items() if said is Verdict.APPLIES]
        )
        key = (cells[0], *exempt, "", *names)
        if key not in self._routes:
            self._routes[key] = Route(
                cells[0], [self._rules.exemptions[name] for name in exempt], self._steps(names)
            )
        return self._routes[key]

    def _steps(self, names: list[str]) -> list[Step]:
        rules = self._rules
        lineages: dict[str, list[d.Clause]] = {}
        for name in names:
            lineages.setdefault(rules.target_of[name], []).append(rules.clauses[name])
        steps = {}
        for target, lineage in lineages.items():
            for first, second in pairwise(lineage):
                if first.name not in rules.ancestors[second.name]:
                    raise EcrulesError([clash(first, second, target, "the same series")])
            formula, rounding = d.effective(lineage)
            assert formula
            compiled = self._table.formula(Rounded(formula, rounding) if rounding else formula)
            output = rules.output_name(target)
            steps[output] = Step(output, tuple(lineage), formula, rounding, compiled)
        needs = {
            output: [each for each in steps if each in step.compiled.inputs] for output, step in steps.items()
        }
        return [steps[output] for output in TopologicalSorter(needs).static_order()]
