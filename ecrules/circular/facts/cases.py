"""The ways in which a figure comes about, as a document must tell them apart.

Exceptions that the event alone decides, such as one from a date on, belong to the usual case. Each exception
that depends on the series is a case of its own: assume its condition, and see which chain of clauses then
applies. Where the inventory has series that meet two such conditions at once, either the later case wins
outright, and says so, or the two combine into a further case. The last case that a series meets decides.
"""

from collections.abc import Collection, Iterator
from functools import cache
from typing import NamedTuple

from ecrules.circular.facts.logic import all_hold
from ecrules.circular.facts.series import Series
from ecrules.engine.event.context import Context
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import NO, YES, Expression, conjuncts

Lineage = tuple[d.Clause, ...]


class Case(NamedTuple):
    lineage: Lineage  # the clauses that decide the figure here; none where it stays as it is
    usual: Lineage = ()  # those that decide it where no condition holds
    conditioned: Lineage = ()  # those whose conditions make the case
    overrides: tuple[Lineage, ...] = ()  # other cases, by their `conditioned`, over which it wins
    is_combined: bool = False  # of several exceptions

    @property
    def own(self) -> Lineage:
        return tuple(each for each in self.lineage if each not in self.usual)


class Cases:
    def __init__(self, context: Context, series: Series) -> None:
        self._context, self._rules, self._series = context, context.rules, series
        self.of = cache(self._of)  # Each language and each document asks for the same.

    def _condition(self, clause: d.Clause) -> Expression:
        return self._context.condition(clause)

    def _fits(self, clause: d.Clause, contract_type: str) -> bool:
        return self._condition(clause) != NO and contract_type in self._rules.types_of(clause)

    def _conditioned(self, lineage: Lineage) -> Lineage:
        return tuple(clause for clause in lineage if self._condition(clause) != YES)

    def _lineage(self, target: str, contract_type: str, assumed: Collection[Expression]) -> Lineage:
        """The clauses that apply to a series which meets the `assumed` conditions and no others."""
        holding = {YES, *assumed}
        for condition in assumed:
            holding.update(conjuncts(condition))
        applying: dict[str, d.Clause] = {}
        for clause in self._rules.clauses_for[target]:
            parents = [parent.name for parent in clause.exception_to]
            has_a_parent = not parents or any(name in applying for name in parents)
            holds = holding.issuperset(conjuncts(self._condition(clause)))
            if has_a_parent and holds and self._fits(clause, contract_type):
                applying[clause.name] = clause
        replaced = self._rules.replaced_among(applying)
        return tuple(clause for clause in applying.values() if clause.name not in replaced)

    def _ways(self, clause: d.Clause, contract_type: str) -> list[Lineage]:
        """The sets of conditions under which a clause applies. One that contains another adds nothing."""
        ways = []
        for lineage in self._rules.lineages(clause):
            if all(self._fits(member, contract_type) for member in lineage):
                ways.append(self._conditioned(lineage))
        return [way for way in dict.fromkeys(ways) if not any(set(other) < set(way) for other in ways)]

    def _is_exempt(self, conditions: list[Expression], contract_type: str) -> bool:
        for exemption in self._rules.exemptions.values():
            is_for_the_type = contract_type in self._rules.types_of(exemption)
            if is_for_the_type and self._context.condition(exemption) in conditions:
                return True
        return False

    def _may_change(self, conditions: list[Expression]) -> bool:
        """Open interest changes until the close, so today's series do not tell whom such a rule meets."""
        is_open = self._rules.dialect.announces_without_the_close and not self._context.is_after_close
        return is_open and any(map(self._context.hangs_on_the_close, conditions))

    def _is_worth_saying(self, clause: d.Clause, conditions: list[Expression], contract_type: str) -> bool:
        if clause.mention is d.Mention.ALWAYS and not self._is_exempt(conditions, contract_type):
            return True
        return self._may_change(conditions) or bool(
            self._series.live_rows(all_hold(conditions), [contract_type])
        )

    def _single_cases(self, target: str, contract_type: str, usual: Lineage) -> Iterator[Case]:
        for clause in self._rules.clauses_for[target]:
            if self._condition(clause) in (YES, NO):
                continue
            for way in self._ways(clause, contract_type):
                conditions = list(map(self._condition, way))
                if self._is_worth_saying(clause, conditions, contract_type):
                    yield Case(self._lineage(target, contract_type, conditions), usual, way)

    def _combined_cases(self, target: str, contract_type: str, usual: Lineage) -> list[Case]:
        """One for each chain of clauses that a series of the inventory takes."""
        lineages: list[Lineage] = []
        for route in self._series.live_routes([contract_type]):
            lineages += [step.lineage for step in route.steps if step.target == target]
        return [
            Case(chain, usual, self._conditioned(chain), is_combined=True)
            for chain in dict.fromkeys(lineages)
        ]

    def is_always_overridden(self, usual: Case, contract_type: str, part: str) -> bool:
        """Whether the exceptions leave no series, real or possible, to the usual `formula` or `rounding`."""
        steps = (step for route in self._series.live_routes([contract_type]) for step in route.steps)
        if any(step.lineage == usual.lineage for step in steps):
            return False
        from ecrules.language.reasoning.claims import Claims, any_holds, fails
        from ecrules.language.reasoning.search import never_holds

        claims = Claims(self._rules, self._context.kind.name, self._context.symbols)
        overriding = []
        for clause in self._rules.clauses_for[self._rules.target_of[usual.lineage[0].name]]:
            if clause not in usual.lineage and (clause.keeps or getattr(clause, part)):
                ways = filter(None, self._ways(clause, contract_type))
                overriding += [claims.of(all_hold(list(map(self._condition, way)))) for way in ways]
        return never_holds(fails(any_holds(overriding)))

    def rank(self, target: str, conditioned: Lineage) -> list[int]:
        """Later clauses win, so a case that says 'the rules above' stands below all that it overrides."""
        order = self._rules.clauses_for[target]
        return sorted(map(order.index, conditioned), reverse=True)

    def _of(self, target: str, contract_type: str) -> list[Case]:
        usual = self._lineage(target, contract_type, ())

        def rank(case: Case) -> list[int]:
            return self.rank(target, case.conditioned)

        # Clauses with one and the same condition make one case.
        singles = sorted(self._single_cases(target, contract_type, usual), key=rank)
        cases = sorted({case.lineage: case for case in singles}.values(), key=rank)
        # In this order, each combination is known before a wider one that must override it.
        for combined in sorted(self._combined_cases(target, contract_type, usual), key=rank):
            met = [case for case in cases if set(case.conditioned) <= set(combined.lineage)]
            if len(met) > 1:
                self._settle(cases, met, combined)
                cases.sort(key=rank)
        return [Case(usual), *cases] if usual else cases

    def _settle(self, cases: list[Case], met: list[Case], combined: Case) -> None:
        """Makes the cases say what becomes of series that meet several of them."""
        result = d.effective(combined.lineage)
        winner = met[-1]
        if d.effective(winner.lineage) != result:
            winner = combined
            cases.append(combined)
        losers = [case.conditioned for case in met if d.effective(case.lineage) != result]
        cases[cases.index(winner)] = winner._replace(
            overrides=tuple(dict.fromkeys((*winner.overrides, *losers)))
        )
