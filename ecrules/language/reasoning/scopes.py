"""The claim that a rule applies: by its contract types, its days and its condition."""

from collections.abc import Iterable

from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Expression, names_in
from ecrules.language.model.fitting import Fitting
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.reasoning.claims import Claim, Claims, all_hold, any_holds, fails


class Scopes:
    """In one kind of event."""

    def __init__(self, rules: Rulebook, fitting: Fitting, kind: str) -> None:
        self._rules, self._fitting, self.kind = rules, fitting, kind
        self.claims = Claims(rules, kind, fitting.symbols(kind))

    def knows(self, formula: Expression) -> bool:
        """A text that this kind never prints may use names of another."""
        written = self._fitting.written_out(formula, self.kind)
        return all(name in self._fitting.symbols(self.kind) for name in names_in(written))

    def condition(self, condition: Expression | None) -> Claim:
        return self.claims.of(self._fitting.written_out(condition, self.kind)) if condition else True

    def around(self, rule: d.Declaration) -> Claim:
        """Its scope without its condition."""
        rules = self._rules
        if not rules.applies_in(rule, rules.kinds[self.kind]):
            return False
        types = self.claims.of_types(rules.types_of(rule)) if rule.scope.types else True
        return all_hold([types, self.claims.of_days(rules.period(rule))])

    def own(self, rule: d.Declaration) -> Claim:
        around = self.around(rule)
        return around and all_hold([around, self.condition(rule.scope.condition)])

    def _all_apply(self, lineage: Iterable[d.Clause]) -> Claim:
        scopes = []
        for clause in lineage:
            if self.around(clause) is False:
                return False
            scopes.append(clause)
        return all_hold(map(self.own, scopes))

    def above(self, clause: d.Clause) -> Claim:
        """That a clause applies to which it is an exception."""
        return any_holds(self._all_apply(lineage[:-1]) for lineage in self._rules.lineages(clause))

    def reaches(self, clause: d.Clause) -> Claim:
        return any_holds(map(self._all_apply, self._rules.lineages(clause)))

    def applies(self, clause: d.Clause) -> Claim:
        """It reaches the series, and no clause that replaces it does."""
        heirs = (self._rules.clauses[name] for name in self._rules.replaced_by.get(clause.name, ()))
        return all_hold([self.reaches(clause), fails(any_holds(map(self.reaches, heirs)))])

    def exempt(self) -> Claim:
        return any_holds(map(self.own, self._rules.exemptions.values()))


def unlike_kinds(rules: Rulebook, fitting: Fitting, nodes: Iterable[d.Declaration]) -> list[list[str]]:
    """The kinds of event, in groups that these rules cannot tell apart."""
    nodes = list(nodes)
    conditions = [node.scope.condition for node in nodes if node.scope.condition]
    names = frozenset().union(*map(fitting.names_behind, conditions))
    groups: dict[object, list[str]] = {}
    for name, kind in rules.kinds.items():
        applying = tuple(rules.applies_in(node, kind) for node in nodes)
        groups.setdefault((applying, fitting.signature(names, name)), []).append(name)
    return list(groups.values())
