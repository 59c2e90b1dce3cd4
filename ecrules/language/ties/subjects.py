"""What a text is about, with its behaviour in all kinds of event and contract types, and on all days.

There are thousands of such cells, but few differ. So kinds and types that the rules behind a subject cannot
tell apart are observed once, and cells with one behaviour are put together as a `Stretch`.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import NO, Expression, Name
from ecrules.language.model.fitting import Fitting
from ecrules.language.model.rulebook import ALL_DAYS, TYPE, Rulebook
from ecrules.language.model.templates import analyse
from ecrules.language.ties.authored_texts import AuthoredText, is_loose, states_its_scope
from ecrules.language.ties.behaviour import Behaviour, Cell, Observer
from ecrules.language.ties.digests import Reach, digest, subject_of

OWN = "own"  # in place of an aspect: the rule whose wording the text is
_OWN_RULES = {d.Clause: "clause", d.Action: "action", d.Exemption: "exemption", d.Definition: "timing"}


class Subject(NamedTuple):
    aspect: str
    name: str  # for an own rule, with its keyword
    details: tuple[str, ...] = ()  # the names regarded, or the parts of a clause that its wording leaves out

    @property
    def key(self) -> str:
        return " ".join([self.aspect, self.name, *self.details])


class Stretch(NamedTuple):
    reach: Reach
    behaviour: Behaviour


class Survey(NamedTuple):
    """How one subject behaves everywhere."""

    key: str
    stretches: tuple[Stretch, ...]

    @property
    def version(self) -> str:
        reaches = [
            (sorted(reach.kinds), sorted(reach.types), reach.days, *how[:2]) for reach, how in self.stretches
        ]
        return digest(self.key, sorted(map(repr, reaches)), digits=8)


def _unprinted(clause: d.Clause) -> tuple[str, ...]:
    if clause.ties:
        aspects = {tie.aspect for tie in clause.ties if tie.name == clause.name}
        names_what_it_does = not aspects.isdisjoint((d.Aspect.ALL, d.Aspect.CHANGE))
        return ("condition",) * states_its_scope(clause) + ("own_formula",) * names_what_it_does
    used = {name for wording in clause.words for name in analyse(wording.text).placeholders}
    return tuple(part for part in ("formula", "rounding") if part not in used and "sentence" not in used)


def subjects_of(text: AuthoredText) -> list[Subject]:
    """A heading is printed only with what it names, and says no more than that it is there."""
    node, found = text.node, []
    if node.claims_nothing or is_loose(node):
        return []
    for tie in node.ties:
        only_heads = isinstance(node, d.Section) and tie.aspect is d.Aspect.CHANGE
        if tie.aspect is not d.Aspect.PRESENCE and not only_heads:
            found.append(Subject(tie.aspect.value, tie.name, tuple(name.name for name in tie.regarding)))
    keyword = _OWN_RULES.get(type(node))
    unprinted = _unprinted(node) if isinstance(node, d.Clause) else ()
    prints_its_condition = isinstance(node, d.Exemption) and all(
        "condition" in analyse(wording.text).placeholders and not wording.form("reason")
        for wording in node.words
    )
    if keyword and (unprinted or not (isinstance(node, d.Clause) or prints_its_condition)):
        found.append(Subject(OWN, f"{keyword} {node.name}", unprinted))
    return found


def _formulas_of(rule: d.Declaration) -> list[Expression | None]:
    formulas = [rule.scope.condition]
    if isinstance(rule, d.Clause | d.Factor):
        formulas += [rule.formula, rule.rounding.precision if rule.rounding else None]
    elif isinstance(rule, d.Definition):
        formulas += [rule.formula, Name(rule.name) if rule.role is d.Role.LET else None]
    elif isinstance(rule, d.Action):
        formulas += [detail.formula for detail in rule.details]
    return formulas


def _groups(names: Iterable[str], signature: Callable[[str], Hashable]) -> list[list[str]]:
    groups: dict[Hashable, list[str]] = {}
    for name in names:
        groups.setdefault(signature(name), []).append(name)
    return list(groups.values())


def _joined(stretches: Iterable[Stretch], axis: str) -> list[Stretch]:
    """Puts together those that differ in nothing but their kinds, or their types."""
    found: dict[object, Stretch] = {}
    for reach, behaviour in stretches:
        key = behaviour[:2], reach.days, reach.types if axis == "kinds" else reach.kinds
        found[key] = Stretch(found[key].reach | reach if key in found else reach, behaviour)
    return list(found.values())


class Surveyor:
    def __init__(self, rules: Rulebook) -> None:
        self._rules, self._fitting = rules, Fitting(rules)
        self.survey = cache(self._survey)

    def where_printed(self, text: AuthoredText) -> Reach:
        """Without the kinds of event that switch it off by a 'let'."""
        condition, fitting = text.node.scope.condition, self._fitting
        if not (condition and isinstance(text.node, d.Item | d.Section)):
            return text.reach
        kinds = [
            kind
            for kind in text.reach.kinds
            if fitting.settled(fitting.written_out(condition, kind), kind, None) != NO
        ]
        return text.reach._replace(kinds=frozenset(kinds))

    def _rule(self, subject: Subject) -> d.Declaration | None:
        if subject.aspect != OWN:
            return subject_of(self._rules, subject.name)
        keyword, name = subject.name.split()
        rule: d.Declaration | None = getattr(self._rules, f"{keyword}s").get(name)
        return rule

    def _involved(self, rule: d.Declaration) -> list[d.Declaration]:
        """All rules that can take part in its behaviour."""
        rules, exemptions = self._rules, list(self._rules.exemptions.values())
        match rule:
            case d.Field():
                carry = [rules.carries[rule.name]] if rule.name in rules.carries else []
                return [*rules.clauses_for.get(rule.name, ()), *carry, *exemptions]
            case d.Clause():
                return [*rules.clauses_for.get(rules.target_of.get(rule.name, ""), ()), *exemptions]
            case d.Factor():
                own = [factor for kind in rules.kinds.values() for factor in kind.all_factors]
                return [rule, *own, *rules.dated_roundings]
            case d.Action():
                return [rule, rules.timings[rule.timing.name], *exemptions]
        return [rule]

    def _observed(self, subject: Subject, rule: d.Declaration, cell: Cell) -> Behaviour | None:
        is_own = subject.aspect == OWN
        observer = Observer(self._rules, self._fitting, cell, () if is_own else subject.details)
        aspect = d.Aspect.ALL if is_own else d.Aspect(subject.aspect)
        match rule:
            case d.Clause() if is_own:
                observer.own_clause(rule, subject.details)
            case d.Action() if is_own:
                observer.own_action(rule)
            case d.Field():
                observer.figure(rule.name, aspect)
            case d.Clause():
                observer.clause(rule.name, aspect)
            case d.Factor():
                observer.factor(aspect)
            case d.Action():
                observer.action(rule, aspect)
            case d.Exemption():
                observer.exemption(rule)
            case d.Definition(role=d.Role.TIMING):
                observer.timing(rule)
            case d.Definition():
                observer.value(rule.name)
        return observer.finish()

    def _over_time(
        self, subject: Subject, rule: d.Declaration, kind: str, contract_type: str, limits: list[int]
    ) -> Iterator[tuple[range, Behaviour]]:
        runs: list[tuple[range, Behaviour | None]] = []
        for start, stop in pairwise(limits):
            behaviour = self._observed(subject, rule, Cell(kind, contract_type, start))
            if runs and runs[-1][1] == behaviour:
                start = runs.pop()[0].start
            runs.append((range(start, stop), behaviour))
        return ((days, behaviour) for days, behaviour in runs if behaviour)

    def _survey(self, subject: Subject) -> Survey:
        rules, rule = self._rules, self._rule(subject)
        if rule is None:
            return Survey(subject.key, ())
        involved = self._involved(rule)
        formulas = [formula for each in involved for formula in _formulas_of(each) if formula]
        names = frozenset().union(*map(self._fitting.names_behind, formulas))

        def of_a_kind(name: str) -> Hashable:
            if isinstance(rule, d.Factor):
                return name
            applying = tuple(rules.applies_in(each, rules.kinds[name]) for each in involved)
            return applying, self._fitting.signature(names, name)

        def of_a_type(name: str) -> Hashable:
            return TYPE in names and name, tuple(name in rules.types_of(each) for each in involved)

        periods = [ALL_DAYS, *map(rules.period, involved)]
        limits = sorted({limit for period in periods for limit in (period.start, period.stop)})
        stretches = []
        for kinds in _groups(rules.kinds, of_a_kind):
            for types in _groups(rules.types, of_a_type):
                for days, behaviour in self._over_time(subject, rule, kinds[0], types[0], limits):
                    stretches.append(Stretch(Reach(frozenset(types), frozenset(kinds), days), behaviour))
        return Survey(subject.key, tuple(_joined(_joined(stretches, "types"), "kinds")))
