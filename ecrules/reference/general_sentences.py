"""The sentence of each rule for no event in particular: nothing is decided, and no term drops out."""

from collections.abc import Iterator

from attrs import evolve

from ecrules.circular.actions import timing_words
from ecrules.circular.logic import all_hold, chain_of, negation
from ecrules.circular.marks import marked
from ecrules.circular.sentences import Parts, Sentences
from ecrules.circular.vocabulary import Vocabulary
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

_ANY_DAY = "2000-01-03"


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
        self._rules, self._words = rules, Vocabulary(Outcome(table, []), language)
        self.outdated = self._words.mark("outdated")

    def _sentences(self) -> Sentences:
        self._words.defined.clear()  # Each rule is read on its own.
        return Sentences(self._words, [0])

    def _opening(self, sentences: Sentences, rule: d.Declaration) -> tuple[str, Expression]:
        condition = sentences.formulas.shown(rule.scope.condition or YES)
        types = self._rules.types_of(rule) if rule.scope.types else ()
        return sentences.conditions.opening(condition, types), condition

    def wording(self, rule: d.Declaration, **known: str) -> str:
        """Authored text, with the name of each value that an event would fill in."""
        if not (wording := rule.wording(self._words.language)):
            return ""
        values = {name: known.get(name, f"‹{name}›") for name in analyse(wording.text).placeholders}
        text = capitalised(fill(wording.text, lambda _: Shown(str), values))
        return marked(text, self.outdated if record_of(self._rules).flag(rule, wording.language) else "")

    def _roundings(
        self, sentences: Sentences, name: str, rounding: Rounding | None
    ) -> tuple[Rounding | None, Parts]:
        """Where the places are a choice: the rounding of its last case, and a sentence for each other."""
        if not rounding or rounding.to_multiple:
            return rounding, ()
        cases, places = chain_of(self._words.context.specialise(rounding.precision))
        parts: Parts = ()
        for number, case in enumerate(cases):
            condition = all_hold([*map(negation, cases[:number]), case])
            opening = sentences.conditions.opening(sentences.formulas.shown(condition), ())
            parts += sentences.rounding_sentence(opening, name, evolve(rounding, precision=places[number]))
        return evolve(rounding, precision=places[-1]) if cases else rounding, parts

    def factors(self) -> Iterator[tuple[d.Factor, Parts]]:
        kind = self._words.context.kind
        for own in (kind.factor, *kind.type_factors) if kind.factor else ():
            if (factor := factor_of(self._rules, kind, own)) and factor.formula:
                sentences = self._sentences()
                shown, (opening, _) = (
                    sentences.formulas.shown(factor.formula),
                    self._opening(sentences, factor),
                )
                displayed = not isinstance(shown, Literal)
                rounding, other_cases = self._roundings(sentences, factor.name, factor.rounding)
                parts = sentences.sentence(opening, factor.name, shown, rounding, factor.name, displayed)
                yield factor, parts + other_cases + sentences.definitions(shown)

    def clause(self, clause: d.Clause) -> Parts:
        sentences, target = self._sentences(), self._rules.target_of[clause.name]
        opening, condition = self._opening(sentences, clause)
        output = self._rules.output_name(target)
        rounding, other_cases = self._roundings(sentences, output, clause.rounding)
        if clause.formula:
            shown = sentences.formulas.shown(clause.formula)
            parts = sentences.sentence(opening, target, shown, rounding) + other_cases
            parts += sentences.definitions(shown, condition)
        else:
            assert rounding
            parts = sentences.rounding_sentence(opening, output, rounding) + other_cases
        known = {"rounding": sentences.formulas.rounding(rounding, Name(output))} if rounding else {}
        return *parts, self.wording(clause, sentence="", **known)

    def exemption(self, exemption: d.Exemption) -> Parts:
        sentences = self._sentences()
        opening, condition = self._opening(sentences, exemption)
        clause = sentences.conditions.clause(
            condition, self._rules.types_of(exemption) if exemption.scope.types else ()
        )
        text = self.wording(exemption, condition=clause) or self._words.say(
            "exempt_if", opening=opening, condition=clause
        )
        return capitalised(text), *sentences.definitions(condition)

    def timing(self, timing: d.Definition) -> str:
        said = self.wording(timing) if timing.words else timing_words(self._words, timing)
        return said[:1].lower() + said[1:]

    def action(self, action: d.Action) -> Parts:
        return (self.wording(action, timing=self.timing(self._rules.timings[action.timing.name])),)
