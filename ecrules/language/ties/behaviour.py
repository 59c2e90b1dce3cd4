"""How a rule behaves, in the one aspect that a text speaks of, for one kind of event, contract type and day.

A behaviour is a few lines of rule text for people to read, and a digest to compare. The digest leaves out
whatever cannot make a text false: the names of clauses and lets, the order of a product, a rule that another
overrides, and a condition that holds for all series of an event or for none. Where such a condition takes a
figure away, the text is not printed, so it needs no flag.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import (
    NO,
    YES,
    Aggregate,
    Expression,
    Name,
    Op,
    Operation,
    Rounding,
    conjuncts,
    names_in,
    walk,
)
from ecrules.language.model.fitting import Fitting
from ecrules.language.model.namespace import factor_of
from ecrules.language.model.normal_form import normal_form
from ecrules.language.model.rule_text import rounding_text, rule_text
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.model.templates import analyse
from ecrules.language.ties.digests import digest
from ecrules.language.ties.meanings import ANY_SIGN, canonical, roles_of
from ecrules.language.ties.units import counting


class Cell(NamedTuple):
    kind: str
    type: str
    day: int  # as an ordinal


class Behaviour(NamedTuple):
    digest: str
    lines: tuple[str, ...]
    conditioned: tuple[tuple[str, d.Declaration], ...] = ()  # the lines that hold under a rule's condition


class Observer:
    """Collects one behaviour. With names that are `regarded`, only what these take part in counts."""

    def __init__(self, rules: Rulebook, fitting: Fitting, cell: Cell, regarded: Sequence[str]) -> None:
        self._rules, self._fitting, self._cell, self._regarded = rules, fitting, cell, regarded
        self._kind = rules.kind_on(rules.kinds[cell.kind], cell.day)
        self._symbols = fitting.symbols(cell.kind)
        self._lines: dict[str, d.Declaration | None] = {}
        self._meanings: list[str] = []

    def finish(self) -> Behaviour | None:
        """None where the rule is not in force."""
        if not self._lines:
            return None
        conditioned = tuple((line, rule) for line, rule in self._lines.items() if rule)
        return Behaviour(digest(sorted(set(self._meanings)), digits=8), tuple(self._lines), conditioned)

    # Formulas

    def _fitted(self, formula: Expression | None, kept: Sequence[str] = ()) -> Expression:
        kind, contract_type, _ = self._cell
        return self._fitting.settled(
            self._fitting.written_out(formula or YES, kind, kept), kind, contract_type
        )

    def _meaning(self, formula: Expression | None) -> str:
        """With the defaults of the terms and columns in it."""
        fitted = self._fitted(formula)
        defaults = []
        for name in sorted(names_in(fitted)):
            symbol = self._symbols.get(name)
            if symbol and symbol.role in (d.Role.TERM, d.Role.COLUMN) and symbol.formula:
                defaults.append(f"{name} = {self._meaning(symbol.formula)}")
        return "; ".join([canonical(normal_form(fitted, {})), *defaults])

    def _regarded_meaning(self, formula: Expression, is_of_a_factor: bool = False) -> str:
        """A factor may convert several amounts, so it does not matter how often and with which sign."""
        if not self._regarded:
            return self._meaning(formula)
        fitted, meanings = self._fitted(formula, self._regarded), []
        for name in self._regarded:
            roles = set(roles_of(name, fitted, sign=ANY_SIGN)) if is_of_a_factor else roles_of(name, fitted)
            if own := sorted(roles):
                meanings.append((name, own, self._meaning(Name(name))))
        return repr(meanings)

    def _rounding_meaning(self, rounding: Rounding | None) -> str:
        if rounding is None:
            return "unrounded"
        return f"{rounding.mode} {rounding.to_multiple} {self._meaning(rounding.precision)}"

    def _explain(self, formula: Expression | None, rule: d.Declaration | None) -> None:
        """Adds the lines of the lets and defaults behind a formula, as the change may lie there."""
        for name in names_in(formula) if formula else ():
            symbol = self._symbols.get(name)
            if symbol and symbol.formula and symbol.role is not d.Role.FACTOR:
                word = "let" if symbol.role is d.Role.LET else "by default"
                line = f"{word} {symbol.name} = {rule_text(symbol.formula)}"
                if line not in self._lines:
                    self._lines[line] = rule
                    self._explain(symbol.formula, rule)

    def _note(
        self, line: str, meaning: str, formula: Expression | None = None, under: d.Declaration | None = None
    ) -> None:
        """`under` is a rule on whose condition it hangs."""
        condition = under.scope.condition if under and self._fitted(under.scope.condition) != YES else None
        if condition:
            line, meaning = f"when {rule_text(condition)}: {line}", f"{self._meaning(condition)}: {meaning}"
        self._lines[line] = under if condition else None
        self._meanings.append(meaning)
        self._explain(formula, self._lines[line])
        self._explain(condition, self._lines[line])

    # Which rules hold

    def _holds(self, rule: d.Declaration) -> bool:
        rules, cell = self._rules, self._cell
        is_in_scope = cell.type in rules.types_of(rule) and cell.day in rules.period(rule)
        return is_in_scope and rules.applies_in(rule, self._kind) and self._fitted(rule.scope.condition) != NO

    def _is_sure(self, rule: d.Declaration) -> bool:
        return self._fitted(rule.scope.condition) == YES

    def _picks_series(self, rule: d.Declaration) -> bool:
        condition = self._fitted(rule.scope.condition)
        names = [name for name in names_in(condition) if name in self._symbols]
        if self._regarded:
            return not set(self._regarded).isdisjoint(names)
        has_a_sum = any(isinstance(part, Aggregate) for part in walk(condition))
        return has_a_sum or any(self._symbols[name].role in d.PER_SERIES for name in names)

    def _yields_to(self, clause: d.Clause, later: d.Clause) -> bool:
        """Whether `later` applies wherever the clause does."""
        own, other = (self._fitted(each.scope.condition) for each in (clause, later))
        follows_it = later.replaces or Name(clause.name) in later.exception_to
        return bool(follows_it) and clause.name in self._rules.ancestors[later.name] and other in (YES, own)

    def _clauses(self, target: str) -> list[d.Clause]:
        applying: dict[str, d.Clause] = {}
        for clause in self._rules.clauses_for.get(target, ()):
            has_a_parent = not clause.exception_to or any(
                each.name in applying for each in clause.exception_to
            )
            if has_a_parent and self._holds(clause):
                applying[clause.name] = clause
        for name, clause in list(applying.items()):
            heirs = [applying[heir] for heir in self._rules.replaced_by.get(name, ()) if heir in applying]
            if any(self._yields_to(clause, heir) for heir in heirs):
                del applying[name]
        return list(applying.values())

    def _deciding(self, clauses: Sequence[d.Clause]) -> list[d.Clause]:
        """Of those that give one thing, such as a rounding, the ones that no other always overrides."""
        return [clause for clause in clauses if not any(self._yields_to(clause, later) for later in clauses)]

    def _around(self, name: str) -> list[d.Clause]:
        """A clause or what replaces it here, with the clauses above it and its exceptions."""
        rules = self._rules
        applying = self._clauses(rules.target_of.get(name, ""))
        own = {name, *rules.replaced_by.get(name, ())}.intersection(clause.name for clause in applying)
        above = {ancestor for each in own for ancestor in rules.ancestors[each]}
        around = [each for each in applying if each.name in own | above or own & rules.ancestors[each.name]]
        return [
            each
            for each in around
            if each.name in own or not self._exclude_each_other(each, rules.clauses[name])
        ]

    def _exclude_each_other(self, first: d.Clause, second: d.Clause) -> bool:
        """As far as one asks for the very opposite of the other."""
        one, other = (set(conjuncts(self._fitted(each.scope.condition))) for each in (first, second))
        return any(
            Operation(Op.NOT, (test,)) in tests for own, tests in ((one, other), (other, one)) for test in own
        )

    # The aspects

    def _exemptions(self) -> None:
        for exemption in self._rules.exemptions.values():
            if self._holds(exemption) and self._picks_series(exemption):
                self._note("exempt", "exempt", under=exemption)

    def _change(self, clauses: Sequence[d.Clause], target: str) -> None:
        setting = self._deciding([clause for clause in clauses if clause.formula])
        if all(clause.formula == Name(target) for clause in setting):
            return
        self._note(f"{target} is set", "set")
        has_a_keep = False
        for position, clause in enumerate(setting):
            keeps = clause.formula == Name(target)
            is_first = not any(each.name in self._rules.ancestors[clause.name] for each in setting[:position])
            if self._picks_series(clause) and (keeps or has_a_keep or is_first):
                self._note(f"{'keep' if keeps else 'set'} {target}", str(keeps), under=clause)
            has_a_keep = has_a_keep or keeps
        self._exemptions()

    def _telling(
        self, clauses: Sequence[d.Clause], meaning_of: Callable[[d.Clause], str]
    ) -> Iterator[tuple[d.Clause, str]]:
        """The deciding clauses with their meanings, but for those that repeat all that they override."""
        deciding = self._deciding(clauses)
        meanings = {clause.name: meaning_of(clause) for clause in deciding}
        for clause in deciding:
            overridden = {meanings[name] for name in self._rules.ancestors[clause.name] if name in meanings}
            if overridden != {meanings[clause.name]}:
                yield clause, meanings[clause.name]

    def _formulas(self, clauses: Sequence[d.Clause], target: str) -> None:
        setting = [clause for clause in clauses if clause.formula]
        for clause, meaning in self._telling(
            setting, lambda each: self._regarded_meaning(each.formula or YES)
        ):
            assert clause.formula
            only_waives = canonical(clause.formula) == "0" and not self._is_sure(clause)
            if not (self._regarded and only_waives):
                self._note(f"set {target} = {rule_text(clause.formula)}", meaning, clause.formula, clause)

    def _roundings(self, clauses: Sequence[d.Clause], target: str) -> None:
        deciding = [clause for clause in clauses if clause.rounding or clause.keeps]
        for clause, meaning in self._telling(deciding, lambda each: self._rounding_meaning(each.rounding)):
            rounding = clause.rounding
            line = f"round {rounding_text(rounding)}" if rounding else f"keep {target}"
            self._note(line, meaning, rounding.precision if rounding else None, clause)

    def _unit(self, clauses: Sequence[d.Clause], target: str) -> None:
        self._note(f"{target} is listed", "listed")
        for clause in self._deciding([clause for clause in clauses if clause.formula]):
            assert clause.formula
            positions, scales = counting(self._fitted(clause.formula), self._symbols)
            self._lines[f"set {target} = {rule_text(clause.formula)}"] = None
            self._meanings += [*scales, *(["mixed"] if positions not in ({0}, {1}, set()) else [])]

    def _aspect(self, clauses: Sequence[d.Clause], target: str, aspect: d.Aspect) -> None:
        if aspect in (d.Aspect.ALL, d.Aspect.CHANGE):
            self._change(clauses, target)
        if aspect in (d.Aspect.ALL, d.Aspect.FORMULA):
            self._formulas(clauses, target)
        if aspect in (d.Aspect.ALL, d.Aspect.ROUNDING):
            self._roundings(clauses, target)
        if aspect is d.Aspect.UNIT:
            self._unit(clauses, target)

    # What a text can be about

    def figure(self, name: str, aspect: d.Aspect) -> None:
        self._aspect(self._clauses(name), name, aspect)
        if (carry := self._rules.carries.get(name)) and carry.formula:
            self._note(
                f"carry {name} = {rule_text(carry.formula)}", self._meaning(carry.formula), carry.formula
            )

    def clause(self, name: str, aspect: d.Aspect) -> None:
        if clauses := self._around(name):
            self._aspect(clauses, self._rules.target_of[name], aspect)

    def factor(self, aspect: d.Aspect) -> None:
        own = [each for each in self._kind.type_factors if self._cell.type in self._rules.types_of(each)]
        factor = factor_of(self._rules, self._kind, next(iter(own), None))
        if not (factor and factor.formula):
            return
        if aspect in (d.Aspect.ALL, d.Aspect.FORMULA):
            meaning = self._regarded_meaning(factor.formula, is_of_a_factor=True)
            self._note(f"factor {factor.name} = {rule_text(factor.formula)}", meaning, factor.formula)
        if aspect in (d.Aspect.ALL, d.Aspect.ROUNDING):
            rounding = factor.rounding
            line = f"round {rounding_text(rounding)}" if rounding else "unrounded"
            self._note(line, self._rounding_meaning(rounding), rounding.precision if rounding else None)

    def value(self, name: str) -> None:
        """Of a let."""
        if name in self._symbols:
            self._note(name, self._meaning(Name(name)), Name(name))

    def timing(self, timing: d.Definition) -> None:
        day = f" = {rule_text(timing.formula)}" if timing.formula else ""
        self._note(f"timing {timing.name}{day}", self._meaning(timing.formula), timing.formula)

    def exemption(self, exemption: d.Exemption) -> None:
        if self._holds(exemption):
            self._note("exempt", "exempt", under=exemption)

    def action(self, action: d.Action, aspect: d.Aspect) -> None:
        if not self._holds(action):
            return
        if aspect in (d.Aspect.ALL, d.Aspect.CHANGE):
            under = action if self._picks_series(action) else None
            self._note(f"{action.name}: {action.audience}", action.audience, under=under)
        if aspect is d.Aspect.CHANGE:
            return
        self._note(f"at {action.timing.name}", "at" if self._regarded else action.timing.name)
        self.timing(self._rules.timings[action.timing.name])
        for detail in action.details:
            if detail.formula:
                line = f"with {detail.name} = {rule_text(detail.formula)}"
                self._note(line, self._meaning(detail.formula), detail.formula)
        if aspect is d.Aspect.ALL and action.audience is not d.Audience.ALL:
            self._exemptions()

    # A rule's own wording

    def own_action(self, action: d.Action) -> None:
        """Its wording follows its scope and its details, and its timing if it prints that."""
        if self._holds(action):
            prints_it = all("timing" in analyse(each.text).placeholders for each in action.words)
            timing = "" if prints_it else f", at {action.timing.name}"
            line = f"{action.audience}{timing}{', ends the series' * action.ends_series}"
            self._note(line, line)

    def own_clause(self, clause: d.Clause, unprinted: Collection[str]) -> None:
        """`unprinted` are the parts for which its wording has no placeholder."""
        around = self._around(clause.name)
        for speaker in (
            each for each in around if each.words and each.words[0].place == clause.words[0].place
        ):
            above = [each for each in around if each.name in self._rules.ancestors[speaker.name]]
            formula, rounding = d.effective([*filter(self._is_sure, above), speaker])
            self._note(f"clause {clause.name}", "clause", under=speaker if "condition" in unprinted else None)
            if "own_formula" in unprinted:
                formula = speaker.formula
            if formula and not {"formula", "own_formula"}.isdisjoint(unprinted):
                target = self._rules.target_of[speaker.name]
                self._note(f"set {target} = {rule_text(formula)}", self._meaning(formula), formula)
            if rounding and "rounding" in unprinted:
                self._note(
                    f"round {rounding_text(rounding)}", self._rounding_meaning(rounding), rounding.precision
                )
