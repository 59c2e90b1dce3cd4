"""Completes each clause that replaces another, so that nothing else needs to know of its inheritance.

A replacement gets the lines that it leaves out, and the exceptions to the replaced clause become exceptions
to it too. Where both apply, the replaced one then only has to step aside: see `Rulebook.replaced_by`.
"""

from collections.abc import Callable, Mapping

from attrs import evolve

from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Expression, Name, Op, Operation

_ENDS = (d.DayLimit.BEFORE, d.DayLimit.UNTIL)


class Replacements:
    def __init__(
        self,
        clauses: Mapping[str, d.Clause],
        is_ever_in_force: Callable[[d.Declaration], bool],
        picks_series: Callable[[Expression], bool],
    ) -> None:
        self._written, self._is_ever_in_force, self._picks_series = clauses, is_ever_in_force, picks_series

    def replaced(self, name: str) -> list[str]:
        """The clause that this one replaces, the one which that replaces, and so on. It stops at a circle."""
        chain: list[str] = []
        while (named := self._written[name].replaces) and named.name in self._written:
            name = named.name
            if name in chain:
                break
            chain.append(name)
        return chain

    def _condition(self, own: Expression | None, inherited: Expression | None) -> Expression | None:
        """One on the event alone, such as on its market, must not widen the clause to all series."""
        if own and inherited and not self._picks_series(own):
            return Operation(Op.AND, (inherited, own), place=own.place)
        return own or inherited

    def _days(self, clause: d.Clause, model: d.Clause) -> tuple[tuple[d.DayLimit, Expression], ...]:
        own = clause.scope.days
        given_ends = {word in _ENDS for word, _ in own}
        days = (*own, *(limit for limit in model.scope.days if (limit[0] in _ENDS) not in given_ends))
        # The replaced clause may have been ended on the day on which this one begins.
        return days if self._is_ever_in_force(evolve(clause, scope=d.Scope(days=days))) else own

    def _scope(self, clause: d.Clause, model: d.Clause) -> d.Scope:
        own, inherited = clause.scope, model.scope
        return d.Scope(
            types=own.types or inherited.types,
            kinds=own.kinds or inherited.kinds,
            days=self._days(clause, model),
            condition=self._condition(own.condition, inherited.condition),
            excluded_kinds=own.excluded_kinds or inherited.excluded_kinds,
        )

    def _heir(self, clause: d.Clause, model: d.Clause) -> d.Clause:
        """The source and the certainty are not handed on, as they vouch for the old rule alone."""
        heir = evolve(
            clause,
            scope=self._scope(clause, model),
            target=clause.target or model.target,
            formula=clause.formula or model.formula,
            rounding=None if clause.keeps else clause.rounding or model.rounding,
            keeps=clause.keeps or (model.keeps and not (clause.formula or clause.rounding)),
            exception_to=clause.exception_to or model.exception_to,
            mention=clause.mention or model.mention,
        )
        if clause.words or clause.keeps:
            return heir
        ties = (evolve(tie, name=clause.name) if tie.name == model.name else tie for tie in model.ties)
        return evolve(heir, words=model.words, ties=tuple(ties), claims_nothing=model.claims_nothing)

    def completed(self) -> dict[str, d.Clause]:
        chains = {name: self.replaced(name) for name in self._written}
        clauses = dict(self._written)
        for name in sorted(chains, key=lambda each: len(chains[each])):
            if chains[name] and name not in chains[name]:
                clauses[name] = self._heir(clauses[name], clauses[chains[name][0]])
        for name, clause in clauses.items():
            parents = {parent.name for parent in clause.exception_to}
            heirs = [heir for heir, chain in chains.items() if parents.intersection(chain)]
            added = [Name(heir, place=clause.place) for heir in heirs if heir not in (name, *parents)]
            if added:
                clauses[name] = evolve(clause, exception_to=(*clause.exception_to, *added))
        return clauses
