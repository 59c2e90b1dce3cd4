"""The sentence of each rule for no event in particular: nothing is decided, and no term drops out."""

import re
from collections.abc import Iterator

from attrs import evolve

from ecrules.circular.facts.event import Facts
from ecrules.circular.facts.logic import all_hold, chain_of, negation
from ecrules.circular.glossary import Glossary
from ecrules.circular.plan.actions import timing_saying
from ecrules.circular.plan.calculations import Calculations
from ecrules.circular.plan.planning import Purpose
from ecrules.circular.statements import sayings as s
from ecrules.circular.statements.blocks import Sentence, passage
from ecrules.circular.tree import Block, Kind
from ecrules.circular.wording.blocks import worded_blocks
from ecrules.circular.wording.sentences import marked
from ecrules.diagnostics import NOWHERE
from ecrules.engine.event.context import Context
from ecrules.engine.formulas.bindings import Value
from ecrules.engine.formulas.operands import MissingValueError
from ecrules.engine.formulas.specialise import Keep
from ecrules.engine.inputs import Event, Inventory, Part
from ecrules.engine.results.outcome import Outcome
from ecrules.engine.series.table import Table
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import YES, Expression, Literal, Name, Rounding, names_in
from ecrules.language.model.namespace import Symbol, factor_of
from ecrules.language.model.rulebook import PRODUCT, TYPE, Rulebook
from ecrules.language.model.templates import Shown, analyse, fill
from ecrules.language.ties.confirmations import record_of
from ecrules.speech.base import capitalised

_BRANCH = re.compile(r"\{%-?\s*(?P<keyword>if|elif|else|endif)\b(?P<condition>[^%{}]*?)-?%\}")
_BRANCH_MARKS = {"if": "[if {}: ", "elif": " | if {}: ", "else": " | else: ", "endif": "]"}
_ANY_DAY = "2000-01-03"


def _with_all_branches(text: str) -> str:
    """Which of them is printed hangs on the event, so each stands in brackets, after its condition."""

    def shown(tag: re.Match[str]) -> str:
        return _BRANCH_MARKS[tag["keyword"]].format(tag["condition"].strip())

    return _BRANCH.sub(shown, text)


class _AnyEvent(Context):
    is_general = True

    def given(self, symbol: Symbol) -> str:
        return ""

    def value(self, expression: Expression) -> Value:
        if names_in(self.specialise(expression)):
            raise MissingValueError("")
        return super().value(expression)

    def specialise(self, expression: Expression, keep: Keep | None = None) -> Expression:
        return self.written_out(expression, keep)


class GeneralSentences:
    """In one language, with the names of one kind of event."""

    def __init__(self, rules: Rulebook, kind: d.EventKind, language: str) -> None:
        context = _AnyEvent(rules, Event("", kind, {"ex_date": _ANY_DAY, "currency": ""}, {}))
        types = list(rules.types)[:1]
        table = Table(
            context, Inventory([Part("", {}, frozenset())], {PRODUCT: types, TYPE: types}, [0] * len(types))
        )
        self._rules, self._context = rules, context
        self._words = Glossary(Facts(Outcome(table, [])), Purpose(language))
        self._text, self.outdated = self._words.speaker.text, self._words.say("outdated")

    def _calculations(self) -> Calculations:
        self._words.planning.ledger.defined.clear()  # Each rule is read on its own.
        return Calculations(self._words.planning, [0])

    def _bullet(self, *sentences: Sentence) -> list[Block]:
        planned = passage(sentences, NOWHERE, Kind.BULLET)
        return [block for each in planned for block in worded_blocks(self._words.speaker, each)]

    def _scope(self, calculations: Calculations, rule: d.Declaration) -> tuple[s.Scope, Expression]:
        """With its condition as it is shown."""
        condition = calculations.formulas.shown(rule.scope.condition or YES)
        types = self._rules.types_of(rule) if rule.scope.types else ()
        return calculations.terms.scope(condition, types), condition

    def wording(self, rule: d.Declaration, **known: str) -> str:
        """Authored text, with the name of each value that an event would fill in."""
        wording = rule.wording(self._words.language)
        if not wording:
            return ""
        written = wording.text if isinstance(rule, d.EventKind) else _with_all_branches(wording.text)
        values = {name: known.get(name, f"‹{name}›") for name in analyse(written).placeholders}
        text = capitalised(fill(written, lambda _: Shown(str), values))
        return marked(text, self.outdated if record_of(self._rules).flag(rule, wording.language) else "")

    def _roundings(
        self, calculations: Calculations, name: str, rounding: Rounding | None
    ) -> tuple[Rounding | None, list[Sentence]]:
        """Where the places are a choice: the rounding of its last case, and a sentence for each other."""
        if not rounding or rounding.to_multiple:
            return rounding, []
        cases, places = chain_of(self._context.specialise(rounding.precision))
        others: list[Sentence] = []
        for number, case in enumerate(cases):
            condition = calculations.formulas.shown(all_hold([*map(negation, cases[:number]), case]))
            opening = s.opening(calculations.terms.scope(condition))
            others.append(
                calculations.rounded_otherwise(opening, name, evolve(rounding, precision=places[number]))
            )
        return evolve(rounding, precision=places[-1]) if cases else rounding, others

    def _factor(self, factor: d.Factor, formula: Expression) -> list[Block]:
        calculations, name = self._calculations(), factor.name
        shown = calculations.formulas.shown(formula)
        scope, _ = self._scope(calculations, factor)
        rounding, other_cases = self._roundings(calculations, name, factor.rounding)
        is_displayed = not isinstance(shown, Literal)
        calculation = calculations.calculation(s.opening(scope), name, shown, rounding, name, is_displayed)
        return self._bullet(calculation, *other_cases, *calculations.definitions(shown))

    def factors(self) -> Iterator[tuple[d.Factor, list[Block]]]:
        rules, kind = self._rules, self._context.event.kind
        for own in kind.all_factors:
            amended = own if own.formula or not kind.factor else evolve(own, formula=kind.factor.formula)
            factor = factor_of(rules, kind, amended)
            if factor and factor.formula:
                yield factor, self._factor(factor, factor.formula)

    def clause(self, clause: d.Clause) -> list[Block]:
        calculations, target = self._calculations(), self._rules.target_of[clause.name]
        scope, condition = self._scope(calculations, clause)
        opening, output = s.opening(scope), self._rules.output_name(target)
        rounding, other_cases = self._roundings(calculations, output, clause.rounding)
        said: list[Sentence]
        if clause.formula:
            shown = calculations.formulas.shown(clause.formula)
            said = [calculations.calculation(opening, target, shown, rounding), *other_cases]
            said += calculations.definitions(shown, condition)
        else:
            assert rounding
            said = [calculations.rounded_otherwise(opening, output, rounding), *other_cases]
        known = (
            {"rounding": self._text(calculations.terms.rounding(rounding, Name(output)))} if rounding else {}
        )
        return self._bullet(*said, self.wording(clause, sentence="", **known))

    def exemption(self, exemption: d.Exemption) -> list[Block]:
        calculations = self._calculations()
        scope, condition = self._scope(calculations, exemption)
        own_words = self.wording(exemption, condition=self._text(s.IfClause(scope)))
        text = own_words or s.ExemptIf(scope, must_name_the_series=False)
        return self._bullet(s.capitalised(text), *calculations.definitions(condition))

    def timing(self, timing: d.Definition) -> str:
        said = (
            self.wording(timing) if timing.words else self._text(timing_saying(self._words.planning, timing))
        )
        return said[:1].lower() + said[1:]

    def action(self, action: d.Action) -> list[Block]:
        return self._bullet(self.wording(action, timing=self.timing(self._rules.timings[action.timing.name])))
