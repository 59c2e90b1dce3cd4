"""What the rules behind an authored text say, boiled down to digests.

A text is tied to rules, and only to one aspect of them. Each rule that bears on that aspect, within the
contract types, kinds and days for which the text is printed, is one Fact. Its digests leave out whatever
cannot make the text false: names, sources, comments, the rule's reach outside the text's own, and for
'change of' also the formula and the rounding. So the facts differ exactly when the text needs another look.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple
from zlib import crc32

from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Expression, Name, Rounding, names_in
from ecrules.language.model.rule_text import rounding_text, rule_text
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.types.contract_types import answer_for

_TOKEN = re.compile(r'"[^"]*"|\w+')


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
    node: d.Declaration | None = None  # none in a stored fact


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


class Substance:
    """Collects the facts for one text. A heading stays true where only some series are left out."""

    def __init__(
        self, rules: Rulebook, reach: Reach, is_heading: bool, former_names: Mapping[str, str]
    ) -> None:
        """`former_names` are those under which renamed lets stand in the record."""
        self._former_names = former_names
        self._rules, self._reach, self._is_heading = rules, reach, is_heading
        self.facts: dict[str, Fact] = {}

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
        earlier = self.facts.get(name)  # a second tie to another aspect of the same rule
        self.facts[name] = Fact(name, where, digest(earlier and earlier.what, *what), node)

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
                if label not in self.facts and formula:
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

    def _effect(self, clause: d.Clause, aspect: d.Aspect) -> tuple[str, ...]:
        """What a clause does to this aspect of its figure; empty if nothing."""
        target = self._rules.target_of[clause.name]
        if aspect is d.Aspect.CHANGE:
            if self._is_heading and clause.exception_to and clause.scope.condition:
                return ()
            keeps = is_identity(clause.formula, target)
            overridden = (d.effective(lineage[:-1])[0] for lineage in self._rules.lineages(clause))
            turns = any(keeps != (formula is None or is_identity(formula, target)) for formula in overridden)
            return ("keeps" if keeps else "moves",) if clause.formula and turns else ()
        effect = []
        if aspect is not d.Aspect.ROUNDING and clause.formula:
            effect.append(self._text(clause.formula))
            self._names([clause.formula])
        if aspect is not d.Aspect.FORMULA and (clause.rounding or clause.keeps):
            effect.append(self._rounding(clause.rounding) if clause.rounding else "unrounded")
            self._names([clause.rounding.precision if clause.rounding else None])
        return tuple(effect)

    def clauses(self, clauses: Iterable[d.Clause], aspect: d.Aspect) -> None:
        """`clauses` come after those that they are an exception to."""
        rules = self._rules
        reaches: dict[str, Reach] = {}
        effects: dict[str, tuple[str, ...]] = {}
        for clause in clauses:
            if not (reach := self._clause_reach(clause)):
                continue
            reaches[clause.name] = reach
            if effect := self._effect(clause, aspect):
                effects[clause.name] = effect
                above = sorted(
                    rules.ancestors[clause.name] & reaches.keys(), key=lambda name: len(rules.ancestors[name])
                )
                inside = reaches[above[0]] if above else self._reach
                overridden = sorted({effects[name] for name in above if name in effects} - {effect})
                self._add(
                    f"clause {clause.name}", clause, self._where(clause, reach, inside), (effect, overridden)
                )

    def exemption(self, exemption: d.Exemption) -> None:
        name, reach = f"exemption {exemption.name}", Reach.of(self._rules, exemption)
        if self._can_hold(exemption, reach & self._reach) and name not in self.facts:
            self._add(name, exemption, self._where(exemption, reach, self._reach), ())

    def _all_exemptions(self) -> None:
        for exemption in () if self._is_heading else self._rules.exemptions.values():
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
        where = self.facts[name].where if name in self.facts else digest()  # of a tie to its own name
        self._add(name, action, where, (action.audience.value, action.timing.name, action.ends_series))

    def action(self, action: d.Action, aspect: d.Aspect) -> None:
        name = f"action {action.name}"
        if aspect is d.Aspect.CHANGE:
            if not self._is_heading:
                self._add(
                    name,
                    action,
                    self._where(action, Reach.of(self._rules, action), self._reach),
                    (action.audience.value,),
                )
            return
        details = [each.formula for each in action.details]
        where = self._where(action, Reach.of(self._rules, action), self._reach)
        self._add(
            name, action, where, (action.audience.value, action.timing.name, [*map(self._text, details)])
        )
        self._names(details)
        if action.timing.name in self._rules.timings:
            self.timing(self._rules.timings[action.timing.name])
        if action.audience is not d.Audience.ALL:
            self._all_exemptions()

    def _factor(self, shared: d.Factor, aspect: d.Aspect) -> None:
        for name in sorted(self._reach.kinds):
            if (own := self._rules.kinds[name].factor) and aspect in (d.Aspect.ALL, d.Aspect.FORMULA):
                self._add(f"factor {name}", own, digest(), (self._text(own.formula),))
                self._names([own.formula])
            for other in self._rules.kinds[name].type_factors if aspect is not d.Aspect.CHANGE else ():
                if types := sorted(self._rules.types_of(other) & self._reach.types):
                    self._add(f"factor {name}", other, digest(), (types, self._text(other.formula)))
            if own and own.rounding and aspect in (d.Aspect.ALL, d.Aspect.ROUNDING):
                self._add(f"factor {name}", own, digest(), (self._rounding(own.rounding),))
        if shared.rounding and aspect in (d.Aspect.ALL, d.Aspect.ROUNDING):
            self._add(f"factor {shared.name}", shared, digest(), (self._rounding(shared.rounding),))

    def family(self, clause: d.Clause) -> list[d.Clause]:
        """A clause with those that it overrides and those that override it."""
        rules = self._rules
        return [
            each
            for each in rules.clauses_for.get(rules.target_of.get(clause.name, ""), ())
            if each is clause
            or each.name in rules.ancestors[clause.name]
            or clause.name in rules.ancestors[each.name]
        ]

    def tie(self, tie: d.Tie) -> None:
        rules = self._rules
        match subject := subject_of(rules, tie.name):
            case d.Field() | d.Clause():
                is_clause = isinstance(subject, d.Clause)
                self.clauses(
                    self.family(subject)
                    if isinstance(subject, d.Clause)
                    else rules.clauses_for.get(tie.name, ()),
                    tie.aspect,
                )
                if not is_clause and tie.name in rules.carries:
                    carry = rules.carries[tie.name]
                    self._add(f"carry {tie.name}", carry, digest(), (self._text(carry.formula),))
                    self._names([carry.formula])
                if tie.name not in rules.carries and tie.aspect in (d.Aspect.ALL, d.Aspect.CHANGE):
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
