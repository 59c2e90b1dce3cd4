"""What the rules behind an authored text say, boiled down to digests, for a record of language 2.

A text is tied to rules, and only to one aspect of them. Each rule that bears on that aspect, within the
contract types, kinds and days for which the text is printed, is one Fact. Its digests leave out whatever
cannot make the text false: names, sources, comments, the rule's reach outside the text's own, and for
'change of' also the formula and the rounding. So the facts differ exactly when the text needs another look.

Users' records hold these digests, so what goes into a fact can never change. What else has to be watched
becomes a further fact, which is compared only with entries that have such facts; see `Fact.is_later`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple
from zlib import crc32

from attrs import evolve

from ecrules.diagnostics import Place
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Expression, Name, Rounding, names_in
from ecrules.language.model.rule_text import rounding_text, rule_text
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.types.contract_types import answer_for

_TOKEN = re.compile(r'"[^"]*"|\w+')
_OF_THE_CHANGE = (d.Aspect.ALL, d.Aspect.CHANGE)
_OF_THE_FORMULA = (d.Aspect.ALL, d.Aspect.FORMULA)
_OF_THE_ROUNDING = (d.Aspect.ALL, d.Aspect.ROUNDING)


class Reach(NamedTuple):
    """Where a rule applies, or a text is printed."""

    types: frozenset[str]
    kinds: frozenset[str]
    days: range

    @classmethod
    def of(cls, rules: Rulebook, node: d.Declaration) -> Reach:
        kinds = frozenset(name for name, kind in rules.kinds.items() if rules.applies_in(node, kind))
        return cls(rules.types_of(node), kinds, rules.period(node))

    def __and__(self, other: Reach) -> Reach:
        days = range(max(self.days.start, other.days.start), min(self.days.stop, other.days.stop))
        return Reach(self.types & other.types, self.kinds & other.kinds, days)

    def __or__(self, other: Reach) -> Reach:
        days = range(min(self.days.start, other.days.start), max(self.days.stop, other.days.stop))
        return Reach(self.types | other.types, self.kinds | other.kinds, days)

    def __bool__(self) -> bool:
        return bool(self.types and self.kinds and self.days)


class Fact(NamedTuple):
    name: str  # such as 'clause strike'
    where: str  # a digest of where the rule applies
    what: str  # a digest of what it does
    # A stored fact has none of the following.
    node: d.Declaration | None = None  # for all factors of a kind of event, the main one
    places: tuple[Place, ...] = ()  # of the rules that went into it
    is_later: bool = False  # release 2 did not record it

    @property
    def digests(self) -> tuple[str, str]:
        return self.where, self.what

    @property
    def sort(self) -> str:
        return self.name.partition(" ")[0]

    @property
    def subject(self) -> str:
        """A name. What belongs to one kind of event has the kind and a point before it."""
        return self.name.partition(" ")[2]

    @property
    def is_of_a_further_factor(self) -> bool:
        return self.sort == "factor" and "." in self.subject


def digest(*parts: object, digits: int = 5) -> str:
    return f"{crc32(repr(parts).encode()):08x}"[:digits]


def is_identity(formula: Expression | None, target: str) -> bool:
    return formula == Name(target)


def subject_of(rules: Rulebook, name: str) -> d.Declaration | None:
    """What a name after 'about' stands for. A figure goes before a clause of the same name."""
    groups = (rules.columns, rules.figures, rules.factors, rules.clauses, rules.actions, rules.exemptions)
    for group in (*groups, rules.timings, rules.lets):
        if name in group:
            return group[name]
    return next((let for kind in rules.kinds.values() for let in kind.lets if let.name == name), None)


class FactCollector:
    """Collects the facts for one text. A heading stays true where only some series are left out."""

    def __init__(
        self, rules: Rulebook, reach: Reach, is_heading: bool, former_names: Mapping[str, str]
    ) -> None:
        """`former_names` are those under which renamed lets stand in the record."""
        self._former_names = former_names
        self._rules, self._reach, self._is_heading = rules, reach, is_heading
        self._facts: dict[str, Fact] = {}
        self._factor_aspects: set[d.Aspect] = set()  # those that the text is tied to

    def finish(self) -> list[Fact]:
        """The later facts are added last, so that they are just those which release 2 did not have."""
        of_release_2 = set(self._facts)
        if self._factor_aspects - {d.Aspect.CHANGE}:
            for name in sorted(self._reach.kinds):
                self._further_factors(self._rules.kinds[name])
        for name in self._facts.keys() - of_release_2:
            self._facts[name] = self._facts[name]._replace(is_later=True)
        return [self._facts[name] for name in sorted(self._facts)]

    def _as_recorded(self, text: str) -> str:
        return _TOKEN.sub(lambda token: self._former_names.get(token[0], token[0]), text)

    def _text(self, formula: Expression | None) -> str:
        return self._as_recorded(rule_text(formula)) if formula else ""

    def _rounding(self, rounding: Rounding) -> str:
        return self._as_recorded(rounding_text(rounding))

    def _can_hold(self, node: d.Declaration, reach: Reach) -> bool:
        """A condition on the contract type may shut out all of these."""
        answers = (answer_for(self._rules, node.scope.condition, each) for each in reach.types)
        return bool(reach) and any(answer is not False for answer in answers)

    def _add(self, name: str, node: d.Declaration, where: str, what: tuple[object, ...]) -> None:
        earlier = self._facts.get(name)  # a second tie to another aspect of the same rule
        self._facts[name] = Fact(name, where, digest(earlier and earlier.what, *what), node, (node.place,))

    def _where(self, node: d.Declaration, reach: Reach, inside: Reach) -> str:
        """Put so that a further contract type or kind of event, which gets the usual rules, changes
        nothing.
        """
        both = reach & inside
        is_exception = isinstance(node, d.Exemption) or (isinstance(node, d.Clause) and node.exception_to)
        # A type that a workspace adds is no news to a rule that names other types.
        is_narrower = both.types != inside.types
        names_its_types = is_exception or isinstance(node, d.Action)
        types = both.types if names_its_types and is_narrower else inside.types - both.types
        kinds = both.kinds if node.scope.kinds and both.kinds != inside.kinds else frozenset()
        excluded = sorted(self._rules.expand(node.scope.excluded_kinds) & inside.kinds)
        start = both.days.start if both.days.start > inside.days.start else None
        stop = both.days.stop if both.days.stop < inside.days.stop else None
        self._names([node.scope.condition])
        return digest(sorted(types), sorted(kinds), excluded, start, stop, self._text(node.scope.condition))

    def _definitions(self, name: str) -> Iterator[tuple[str, d.Declaration, Expression | None]]:
        rules = self._rules
        if name in rules.lets:
            yield f"let {name}", rules.lets[name], rules.lets[name].formula
        if (field := rules.columns.get(name) or rules.terms.get(name)) and field.default:
            yield f"default {name}", field, field.default
        for kind in sorted(self._reach.kinds):
            for let in rules.kinds[kind].lets:
                if let.name == name:
                    yield f"let {kind}.{name}", let, let.formula

    def _names(self, formulas: Iterable[Expression | None]) -> None:
        """The lets and defaults behind formulas."""
        pending = [name for formula in formulas if formula for name in names_in(formula)]
        while pending:
            for label, node, formula in self._definitions(pending.pop()):
                if label not in self._facts and formula:
                    self._add(label, node, digest(), (self._text(formula),))
                    pending += names_in(formula)

    def _clause_reach(self, clause: d.Clause) -> Reach | None:
        found = None
        for lineage in self._rules.lineages(clause):
            reach = self._reach
            for each in lineage:
                reach &= Reach.of(self._rules, each)
            if all(self._can_hold(each, reach) for each in lineage):
                found = found | reach if found else reach
        return found

    def _turn(self, clause: d.Clause) -> tuple[str, ...]:
        """Whether a clause moves a figure that would stay without it, or keeps one that would move."""
        is_for_some_series = clause.exception_to and clause.scope.condition
        if not clause.formula or (self._is_heading and is_for_some_series):
            return ()
        target = self._rules.target_of[clause.name]
        keeps = is_identity(clause.formula, target)
        for lineage in self._rules.lineages(clause):
            overridden, _ = d.effective(lineage[:-1])
            would_stay = overridden is None or is_identity(overridden, target)
            if keeps != would_stay:
                return ("keeps" if keeps else "moves",)
        return ()

    def _effect(self, clause: d.Clause, aspect: d.Aspect) -> tuple[str, ...]:
        """What a clause does to this aspect of its figure; empty if nothing."""
        if aspect is d.Aspect.CHANGE:
            return self._turn(clause)
        effect = []
        if aspect in _OF_THE_FORMULA and clause.formula:
            effect.append(self._text(clause.formula))
            self._names([clause.formula])
        if aspect in _OF_THE_ROUNDING and clause.rounding:
            effect.append(self._rounding(clause.rounding))
            self._names([clause.rounding.precision])
        elif aspect in _OF_THE_ROUNDING and clause.keeps:
            effect.append("unrounded")
        return tuple(effect)

    def clauses(self, clauses: Iterable[d.Clause], aspect: d.Aspect) -> None:
        """`clauses` come after those that they are an exception to."""
        ancestors = self._rules.ancestors
        reaches: dict[str, Reach] = {}
        effects: dict[str, tuple[str, ...]] = {}
        for clause in clauses:
            reach = self._clause_reach(clause)
            if not reach:
                continue
            reaches[clause.name] = reach
            effect = self._effect(clause, aspect)
            if not effect:
                continue
            effects[clause.name] = effect
            # An exception is measured against the clause that its chain begins with.
            above = sorted(ancestors[clause.name] & reaches.keys(), key=lambda name: len(ancestors[name]))
            inside = reaches[above[0]] if above else self._reach
            overridden = sorted({effects[name] for name in above if name in effects} - {effect})
            self._add(
                f"clause {clause.name}", clause, self._where(clause, reach, inside), (effect, overridden)
            )

    def exemption(self, exemption: d.Exemption) -> None:
        name, reach = f"exemption {exemption.name}", Reach.of(self._rules, exemption)
        if self._can_hold(exemption, reach & self._reach) and name not in self._facts:
            self._add(name, exemption, self._where(exemption, reach, self._reach), ())

    def _all_exemptions(self) -> None:
        if not self._is_heading:
            for exemption in self._rules.exemptions.values():
                self.exemption(exemption)

    def timing(self, timing: d.Definition) -> None:
        self._add(f"timing {timing.name}", timing, digest(), (self._text(timing.formula),))
        self._names([timing.formula])

    def own_clause(self, clause: d.Clause) -> None:
        """Its wording spells out its condition."""
        self._names([clause.scope.condition, clause.formula])
        what = (self._text(clause.scope.condition), self._text(clause.formula))
        self._add(f"clause {clause.name}", clause, digest(), what)

    def own_action(self, action: d.Action) -> None:
        """Its wording follows its scope and details. Another timing may not fit into the sentence."""
        name = f"action {action.name}"
        where = self._facts[name].where if name in self._facts else digest()  # of a tie to its own name
        self._add(name, action, where, (action.audience.value, action.timing.name, action.ends_series))

    def action(self, action: d.Action, aspect: d.Aspect) -> None:
        name = f"action {action.name}"
        if aspect is d.Aspect.CHANGE and self._is_heading:
            return
        where = self._where(action, Reach.of(self._rules, action), self._reach)
        if aspect is d.Aspect.CHANGE:
            self._add(name, action, where, (action.audience.value,))
            return
        details = [detail.formula for detail in action.details]
        self._add(
            name, action, where, (action.audience.value, action.timing.name, [*map(self._text, details)])
        )
        self._names(details)
        if action.timing.name in self._rules.timings:
            self.timing(self._rules.timings[action.timing.name])
        if action.audience is not d.Audience.ALL:
            self._all_exemptions()

    def _factor(self, shared: d.Factor, aspect: d.Aspect) -> None:
        self._factor_aspects.add(aspect)
        if aspect is d.Aspect.CHANGE:
            return
        for name in sorted(self._reach.kinds):
            self._factors_of(self._rules.kinds[name], aspect)
        if shared.rounding and aspect in _OF_THE_ROUNDING:
            self._add(f"factor {shared.name}", shared, digest(), (self._rounding(shared.rounding),))

    def _types_of(self, factor: d.Factor) -> list[str]:
        return sorted(self._rules.types_of(factor) & self._reach.types)

    def _add_factor(self, name: str, main: d.Factor, factor: d.Factor, what: tuple[object, ...]) -> None:
        """The fact is that of the main factor, by which a draft knows the kind of event that it bears on."""
        earlier = self._facts[name].places if name in self._facts else ()
        self._add(name, main, digest(), what)
        self._facts[name] = self._facts[name]._replace(places=tuple(sorted({*earlier, factor.place})))

    def _factors_of(self, kind: d.EventKind, aspect: d.Aspect) -> None:
        """One fact for all factors of a kind."""
        name, main = f"factor {kind.name}", kind.factor
        if main is None:
            return
        if aspect in _OF_THE_FORMULA:
            self._add_factor(name, main, main, (self._text(main.formula),))
            self._names([main.formula])
        for further in kind.type_factors:
            if types := self._types_of(further):
                self._add_factor(name, main, further, (types, self._text(further.formula)))
        for dated in (*kind.dated_factors, *self._rules.dated_roundings):
            formula = self._text(dated.formula) if aspect in _OF_THE_FORMULA else ""
            rounding = dated.rounding and aspect in _OF_THE_ROUNDING and self._rounding(dated.rounding)
            if rounding or formula not in ("", self._text(main.formula)):
                self._add_factor(name, main, dated, (self._rules.period(dated), formula, rounding))
        if main.rounding and aspect in _OF_THE_ROUNDING:
            self._add_factor(name, main, main, (self._rounding(main.rounding),))

    def _further_factors(self, kind: d.EventKind) -> None:
        """What the kind's one fact leaves out of a factor for some types: its rounding, and the names in it.

        Each gets a fact even if it has no rounding, as that tells the entry from one of release 2.
        """
        for factor in kind.type_factors:
            types = self._types_of(factor)
            if not (types and kind.factor):
                continue
            rounding = ""
            if factor.rounding and self._factor_aspects.intersection(_OF_THE_ROUNDING):
                rounding = self._rounding(factor.rounding)
                self._names([factor.rounding.precision])
            if self._factor_aspects.intersection(_OF_THE_FORMULA):
                self._names([factor.formula])
            self._add_factor(f"factor {kind.name}.{types[0]}", kind.factor, factor, (types, rounding))

    def family(self, clause: d.Clause) -> list[d.Clause]:
        """A clause with those that it overrides and those that override it."""
        ancestors = self._rules.ancestors
        found = []
        for other in self._rules.clauses_for.get(self._rules.target_of.get(clause.name, ""), ()):
            if (
                other is clause
                or other.name in ancestors[clause.name]
                or clause.name in ancestors[other.name]
            ):
                found.append(other)
        return found

    def _figure(self, name: str, aspect: d.Aspect) -> None:
        self.clauses(self._rules.clauses_for.get(name, ()), aspect)
        if carry := self._rules.carries.get(name):
            # A carry also holds for exempt series.
            self._add(f"carry {name}", carry, digest(), (self._text(carry.formula),))
            self._names([carry.formula])
        elif aspect in _OF_THE_CHANGE:
            self._all_exemptions()

    def tie(self, tie: d.Tie) -> None:
        subject = subject_of(self._rules, tie.name)
        if tie.aspect is d.Aspect.PRESENCE:
            return
        if tie.aspect is d.Aspect.UNIT:
            tie = evolve(tie, aspect=d.Aspect.FORMULA)
        match subject:
            case d.Field():
                self._figure(tie.name, tie.aspect)
            case d.Clause():
                self.clauses(self.family(subject), tie.aspect)
                if tie.aspect in _OF_THE_CHANGE:
                    self._all_exemptions()
            case d.Factor():
                self._factor(subject, tie.aspect)
            case d.Action():
                self.action(subject, tie.aspect)
            case d.Exemption():
                self.exemption(subject)
            case d.Definition(role=d.Role.TIMING):
                self.timing(subject)
            case d.Definition():
                self._names([Name(tie.name)])
