"""The ways in which a figure comes about, as a document must tell them apart.

Exceptions that the event alone decides, such as one from a date on, belong to the usual case. Each exception
that depends on the series is a case of its own: assume its condition, and see which chain of clauses then
applies. Where the inventory has series that meet two such conditions at once, either the later case wins
outright, and says so, or the two combine into a further case. The last case that a series meets decides.
"""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from ecrules.circular.logic import all_hold
from ecrules.circular.presence import Presence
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
    def __init__(self, context: Context, presence: Presence) -> None:
        self._context, self._rules, self._presence = context, context.rules, presence
        self._conditions = {name: context.condition(clause) for name, clause in self._rules.clauses.items()}

    def _fits(self, clause: d.Clause, contract_type: str) -> bool:
        return self._conditions[clause.name] != NO and contract_type in self._rules.types_of(clause)

    def _conditioned(self, lineage: Lineage) -> Lineage:
        return tuple(each for each in lineage if self._conditions[each.name] != YES)

    def _lineage(self, target: str, contract_type: str, assumed: Collection[Expression]) -> Lineage:
        applying: dict[str, d.Clause] = {}
        holding = {YES, *assumed, *(part for each in assumed for part in conjuncts(each))}
        for clause in self._rules.clauses_for[target]:
            has_parent = not clause.exception_to or any(each.name in applying for each in clause.exception_to)
            holds = holding.issuperset(conjuncts(self._conditions[clause.name]))
            if has_parent and holds and self._fits(clause, contract_type):
                applying[clause.name] = clause
        return tuple(applying.values())

    def _ways(self, clause: d.Clause, contract_type: str) -> list[Lineage]:
        """The sets of conditions under which a clause applies.

        One that contains a shorter one adds nothing.
        """
        ways = [
            self._conditioned(lineage)
            for lineage in self._rules.lineages(clause)
            if all(self._fits(each, contract_type) for each in lineage)
        ]
        return [way for way in dict.fromkeys(ways) if not any(set(other) < set(way) for other in ways)]

    def _is_exempt(self, conditions: list[Expression], contract_type: str) -> bool:
        exemptions = [
            each for each in self._rules.exemptions.values() if contract_type in self._rules.types_of(each)
        ]
        return any(self._context.condition(each) in conditions for each in exemptions)

    def _may_change(self, conditions: list[Expression]) -> bool:
        """Open interest changes until the close, so today's series do not tell whom a rule on it will
        meet.
        """
        is_open = self._rules.version > 1 and not self._context.is_after_close
        return is_open and any(map(self._context.hangs_on_the_close, conditions))

    def _single_cases(self, target: str, contract_type: str, usual: Lineage) -> Iterator[Case]:
        for clause in self._rules.clauses_for[target]:
            for way in (
                self._ways(clause, contract_type) if self._conditions[clause.name] not in (YES, NO) else ()
            ):
                conditions = [self._conditions[each.name] for each in way]
                always = clause.mention is d.Mention.ALWAYS and not self._is_exempt(conditions, contract_type)
                if (
                    always
                    or self._may_change(conditions)
                    or self._presence.live_rows(all_hold(conditions), [contract_type])
                ):
                    yield Case(self._lineage(target, contract_type, conditions), usual, way)

    def rank(self, target: str, conditioned: Lineage) -> list[int]:
        """Later clauses win, so a case that refers to 'the rules above' stands below all that it
        overrides.
        """
        order = self._rules.clauses_for[target]
        return sorted((order.index(each) for each in conditioned), reverse=True)

    def of(self, target: str, contract_type: str) -> list[Case]:
        usual = self._lineage(target, contract_type, ())

        def rank(case: Case) -> list[int]:
            return self.rank(target, case.conditioned)

        # Clauses with one and the same condition make one case.
        singles = sorted(self._single_cases(target, contract_type, usual), key=rank)
        cases = sorted({case.lineage: case for case in singles}.values(), key=rank)
        steps = (step for route in self._presence.routes([contract_type]) for step in route.steps)
        lineages = dict.fromkeys(step.lineage for step in steps if step.target == target)
        # In this order, each combination is known before a wider one that must override it.
        for combined in sorted(
            (Case(each, usual, self._conditioned(each), is_combined=True) for each in lineages), key=rank
        ):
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
            cases.append(winner := combined)
        losers = [case.conditioned for case in met if d.effective(case.lineage) != result]
        cases[cases.index(winner)] = winner._replace(
            overrides=tuple(dict.fromkeys((*winner.overrides, *losers)))
        )
