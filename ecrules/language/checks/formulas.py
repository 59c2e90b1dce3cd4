"""Checks every formula, condition and placeholder with the names of one kind of event."""

from collections.abc import Iterable
from typing import TypeVar

from attrs import evolve

from ecrules.diagnostics import Code, Diagnostic, Place
from ecrules.diagnostics.messages import Message, say
from ecrules.language.checks.words import DOCUMENT_PLACEHOLDERS, own_placeholders
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Expression, Name, names_in
from ecrules.language.model.namespace import factor_of
from ecrules.language.model.rulebook import AFTER_THE_CLOSE, Rulebook
from ecrules.language.model.templates import analyse, first_use
from ecrules.language.types.inference import (
    DATE,
    EVENT,
    FLAG,
    OUTCOME,
    RESULT,
    SERIES,
    UNKNOWN,
    Inference,
    Level,
    Typed,
    declared,
)

_ROUND_HINT = say("add a line such as 'round half up to 4 places'")

T = TypeVar("T", bound=d.Declaration)


class _Checker:
    def __init__(self, rules: Rulebook, kind: d.EventKind) -> None:
        self.rules, self.kind = rules, kind
        self.types = Inference(rules, kind)
        self._followed: set[str] = set()
        self._sound_placeholders: set[tuple[str, Level]] = set()

    def run(self) -> list[Diagnostic]:
        rules, kind = self.rules, self.kind
        self._symbols()
        self._factor()
        self._conditioned(kind, EVENT)
        self._requirements(kind.requirements, SERIES if kind.type_factors else EVENT)
        self._items(kind.announcement, OUTCOME)
        for clause in rules.clauses.values():
            if self.types.applies(clause):
                self._clause(clause)
        for exemption in self._applying(rules.exemptions.values()):
            self._conditioned(exemption, SERIES)
            self._named_if_checked_fully(exemption.scope.condition)
        for check in self._applying(rules.checks.values()):
            self._conditioned(check, RESULT)
            self._requirements(check.requirements, RESULT)
        for name, carry in rules.carries.items():
            column = rules.columns.get(name)
            self._output(carry, declared(column.type.name) if column else UNKNOWN, RESULT)
        for timing in rules.timings.values():
            self._output(timing, DATE, EVENT)
            self._conditioned(timing, EVENT)
        for action in self._applying(rules.actions.values()):
            self._conditioned(action, SERIES)
            self._named_if_checked_fully(action.scope.condition)
            self._per(action.per, SERIES)
            for detail in action.details:
                self._output(detail, UNKNOWN, SERIES)
        for name, document in rules.documents.items():
            self._section(document, RESULT if name in AFTER_THE_CLOSE else OUTCOME, set())
        for section in rules.unshown_sections if rules.dialect.finds_unshown_words else ():
            self._section(section, RESULT, set())
        return self.types.faults

    def _expect(self, formula: Expression, wanted: Typed, what: Message, latest: Level) -> Typed:
        return self.types.expect(formula, wanted, what, latest)

    def _report(self, code: Code, message: Message, place: Place, hint: Message) -> None:
        self.types.report(code, message, place, hint)

    def _applying(self, found: Iterable[T]) -> list[T]:
        return [each for each in found if self.rules.applies_in(each, self.kind)]

    def _symbols(self) -> None:
        for name, symbol in self.types.symbols.items():
            self.types.name(Name(name))
            for wording in symbol.declaration.words:
                if wording.form("note") or wording.form("unit"):
                    self._placeholders(wording, symbol.declaration, SERIES)
            if isinstance(term := symbol.declaration, d.Field) and term.paid_in:
                self._expect(term.paid_in, declared("currency"), say("what follows 'paid in'"), EVENT)

    def _factor(self) -> None:
        for own in (self.kind.factor, *self.kind.type_factors):
            if not (factor := factor_of(self.rules, self.kind, own)) or not factor.formula:
                continue
            if not factor.rounding and (place := self.types.infer(factor.formula).unrounded):
                self._report(
                    Code.UNROUNDED,
                    say("this reaches '{name}' unrounded", name=factor.name),
                    place,
                    _ROUND_HINT,
                )
            self._named(factor.formula)

    def _clause(self, clause: d.Clause) -> None:
        self._conditioned(clause, SERIES)
        for lineage in self.rules.lineages(clause):
            formula, rounding = d.effective(lineage)
            if formula and not rounding and (place := self.types.infer(formula).unrounded):
                message = say("this reaches '{name}' unrounded", name=self.rules.target_of.get(clause.name))
                self._report(Code.UNROUNDED, message, place, _ROUND_HINT)
        for name in self._steps_in(clause.formula):
            message = say("'{name}' is known only to checks, once all clauses have run", name=name)
            self._report(Code.KNOWN_TOO_LATE, message, clause.place, say("write the step as a number"))
        if clause.mention is not d.Mention.NEVER:
            for shown in (clause.target, clause.formula, clause.scope.condition):
                self._named(shown)

    def _steps_in(self, formula: Expression | None) -> list[str]:
        symbols = (self.types.symbols.get(name) for name in (names_in(formula) if formula else ()))
        return [symbol.name for symbol in symbols if symbol and symbol.role is d.Role.STEP]

    def _named_if_checked_fully(self, expression: Expression | None) -> None:
        if self.rules.dialect.checks_words_fully:
            self._named(expression)

    def _named(self, expression: Expression | None) -> None:
        """A draft can only print a name that has words."""
        for name in names_in(expression) if expression else ():
            symbol = self.types.symbols.get(name)
            field = symbol and symbol.declaration
            if isinstance(field, d.Definition) and name not in self._followed:
                self._followed.add(name)
                self._named_if_checked_fully(field.formula)
            if isinstance(field, d.Field) and field.place.file and not field.words:
                message = say("drafts need words for '{name}'", name=field.name)
                self._report(Code.MISSING_WORDS, message, field.place, say("add the lines 'de' and 'en'"))

    def _output(self, definition: d.Definition, wanted: Typed, latest: Level) -> None:
        if definition.formula:
            found = self._expect(definition.formula, wanted, say("'{name}'", name=definition.name), latest)
            if found.unrounded:
                hint = say("write (... rounded half up to 4 places)")
                self._report(
                    Code.UNROUNDED,
                    say("this reaches '{name}' unrounded", name=definition.name),
                    found.unrounded,
                    hint,
                )

    def _requirements(self, requirements: Iterable[d.Requirement], latest: Level) -> None:
        for each in requirements:
            self._expect(each.condition, FLAG, say("a requirement"), latest)
            self._placeholders(each.message, None, latest)

    def _conditioned(self, node: d.Declaration, latest: Level) -> None:
        if node.scope.condition:
            self._expect(node.scope.condition, FLAG, say("what follows 'when'"), latest)
        for wording in node.words:
            self._placeholders(wording, node, latest)

    def _placeholders(self, wording: d.Wording, owner: d.Declaration | None, latest: Level) -> None:
        derived = (*own_placeholders(owner), *DOCUMENT_PLACEHOLDERS) if owner else ()
        for text in wording.texts:
            for name in analyse(text).placeholders:
                if name not in derived and (name, latest) not in self._sound_placeholders:
                    self._placeholder(name, wording, text, latest)

    def _placeholder(self, name: str, wording: d.Wording, text: str, latest: Level) -> None:
        """Its place inside the wording is slow to find, so that is done only for a fault."""
        faults = self.types.faults
        earlier = len(faults)
        self._expect(Name(name, place=wording.place), UNKNOWN, say("this placeholder"), latest)
        if len(faults) == earlier:
            self._sound_placeholders.add((name, latest))
        for position in range(earlier, len(faults)):
            if faults[position].place == wording.place:
                place = wording.place_of(text, first_use(text, name))
                faults[position] = evolve(faults[position], place=place)

    def _items(self, items: Iterable[d.Item], latest: Level) -> None:
        for item in items:
            if self.rules.applies_in(item, self.kind):
                self._conditioned(item, latest)
                for column in (*item.names, *item.per) if item.name is d.Part.TABLE else ():
                    self._expect(column, UNKNOWN, say("a table's column"), latest)
                if item.name is not d.Part.TABLE:
                    self._per(item.per, latest)

    def _per(self, names: Iterable[Name], latest: Level) -> None:
        for name in names:
            self._expect(name, UNKNOWN, say("what follows 'per'"), latest)

    def _section(self, section: d.Section, latest: Level, seen: set[str]) -> None:
        if self.rules.applies_in(section, self.kind):
            self._conditioned(section, latest)
            self._items(section.items, latest)
            for name in (included.name for included in section.included):
                if name in self.rules.sections and name not in seen and len(seen) < 500:
                    seen.add(name)
                    self._section(self.rules.sections[name], latest, seen)


def check_formulas(rules: Rulebook, kind: d.EventKind) -> list[Diagnostic]:
    return [fault for on_a_day in rules.kind_on_each_day(kind) for fault in _Checker(rules, on_a_day).run()]
