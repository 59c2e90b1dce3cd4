"""Plans the sentence on how a name gets its value.

A formula of one step can be said in words: 'is multiplied by R', 'is the sum of A and B'. Anything else is
displayed, a choice as a table. Whether the words at hand fit such a sentence is known only to the wording, so
the plan gives it both.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from attrs import evolve

from ecrules import exact
from ecrules.circular.facts.figures import UNCHANGED, VERBS, change_of
from ecrules.circular.facts.logic import junction
from ecrules.circular.facts.names import aged
from ecrules.circular.plan.choices import choice_table, is_choice
from ecrules.circular.plan.planning import Planning
from ecrules.circular.plan.terms import Terms
from ecrules.circular.statements import sayings as s
from ecrules.circular.statements.blocks import Calculation, Equation, InWords
from ecrules.circular.statements.values import Age, Thing
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import (
    DAY_SHIFTS,
    NO,
    YES,
    Expression,
    Literal,
    Name,
    Op,
    Operation,
    Rounded,
    Rounding,
    Sort,
    names_in,
)
from ecrules.language.types.inference import EVENT

_COMBINATIONS = {
    Op.TIMES: "product_of",
    Op.DIVIDED: "quotient_of",
    Op.PLUS: "sum_of",
    Op.MINUS: "difference_of",
}
_LIMITS = {Op.MAX: "at_least_value", Op.MIN: "at_most_value"}
_EXACT_LIMITS = {Op.MAX: "with_a_floor", Op.MIN: "with_a_cap"}


class _Predicate(NamedTuple):
    phrase: str
    operands: tuple[s.Term, ...] = ()
    nouns: tuple[s.Term, ...] = ()  # those that must fit into a sentence


class _Assignment(NamedTuple):
    """A formula with its rounding taken out of it, so that a sentence can say that."""

    opening: s.Saying
    name: str
    formula: Expression
    rounding: s.Saying
    roundings: tuple[Rounding | None, ...]  # the inner and the outer one
    label: str  # that stands for the name in a formula, if not its noun


def _is_percent(node: Expression) -> bool:
    return isinstance(node, Literal) and node.is_percent


def flag_statement(thing: Thing, opening: s.Saying, is_set: bool) -> s.Statement:
    subject = s.phrase("attribute", label=s.Label(thing))
    return s.Statement(opening, subject, "assigned" if is_set else "removed")


class Calculations:
    """For some series, or without `rows` for all. Formulas must come from `self.formulas`."""

    def __init__(
        self, planning: Planning, rows: Sequence[int] | None = None, steps: Mapping[str, str] | None = None
    ) -> None:
        self._planning, self._names, self._dialect = planning, planning.names, planning.dialect
        self.terms = Terms(planning, rows, steps)
        self.formulas = self.terms.formulas
        self._rounded_by: dict[str, Expression] = {}  # for a 'let' that is a step: what lends it its unit

    def _is_column(self, name: str) -> bool:
        return self._planning.context.symbols[name].role is d.Role.COLUMN

    def _result(self, name: str) -> Thing:
        if self._is_column(name):
            return aged(self._planning.context.symbols[name].declaration, Age.NEW)
        return self._names.thing(name)

    def _like(self, name: str) -> Expression:
        return Name(name) if self._is_column(name) else self._rounded_by.get(name, Name(name))

    def _rounding(self, rounding: Rounding, name: str) -> s.Saying:
        if rounding.to_multiple and isinstance(rounding.precision, Name):
            self._rounded_by[rounding.precision.name] = Name(name)
        return self.terms.rounding(rounding, Name(name))

    def _assignment(
        self, opening: s.Saying, name: str, shown: Expression, outer: Rounding | None, label: str = ""
    ) -> _Assignment:
        said = self._rounding(outer, name) if outer else ""
        if not isinstance(shown, Rounded):
            return _Assignment(opening, name, shown, said, (outer,), label)
        first = self._rounding(shown.rounding, name)
        said = s.phrase("rounded_twice", first=first, second=said) if outer else first
        return _Assignment(opening, name, shown.value, said, (shown.rounding, outer), label)

    # In words

    def _simple(
        self, phrase: str, operands: Sequence[Expression], like: Expression | None
    ) -> _Predicate | None:
        if not all(isinstance(each, Name | Literal) for each in operands):
            return None
        terms = tuple(self.terms.term(operand, like) for operand in operands)
        return _Predicate(phrase, terms, terms)

    def _of_a_literal(self, name: str, literal: Literal) -> _Predicate | None:
        phrase = "amounts" if literal.sort is Sort.NUMBER else "becomes"
        if literal.sort is Sort.TEXT:
            phrase = "changed_to" if self._is_column(name) else "is_value"
        has_a_unit = self._is_column(name) or self._dialect.words_each_sort_of_value
        return self._simple(phrase, [literal], self._like(name) if has_a_unit else None)

    def _of_a_step(self, name: str, step: Operation) -> _Predicate | None:
        """Of +, −, × or /."""
        left, right = step.operands
        is_a_sum = step.operator in (Op.PLUS, Op.MINUS)
        if is_a_sum and any(map(_is_percent, step.operands)):
            return None  # 'reduced by 5 %' would be a share of the value
        change = change_of(step, name) if self._is_column(name) else None
        if change and change.by:
            return self._simple(change.verb, [change.by], Name(name) if is_a_sum else None)
        for rate, whole in ((left, right), (right, left)):
            if step.operator is Op.TIMES and _is_percent(rate) and isinstance(whole, Name):
                return _Predicate("amounts", (self.terms.term(step),), (self.terms.term(whole),))
        like = left if is_a_sum and isinstance(left, Name) else None
        return self._simple(_COMBINATIONS[step.operator], step.operands, like)

    def _predicate(self, name: str, formula: Expression) -> _Predicate | None:
        """The phrase that says a formula exactly, with its operands."""
        match formula:
            case Name() if formula.name == name and self._is_column(name):
                return _Predicate(UNCHANGED)
            case Name():
                return self._simple("equals", [formula], None)
            case Literal():
                return self._of_a_literal(name, formula)
            case Operation() if formula.operator in DAY_SHIFTS:
                return _Predicate("is_day", (self.terms.term(formula),))
            case Operation() if formula.operator in VERBS:
                return self._of_a_step(name, formula)
        return None

    def _leaves_it_as_it_is(self, literal: Literal, rounding: Rounding | None) -> bool:
        value = self._planning.context.known(literal)
        if rounding is None or not isinstance(value, tuple):
            return False
        results = set(self._planning.table.texts(Rounded(literal, rounding)))
        return all(text and exact.same(text, exact.text(value)) for text in results)

    def _rounds_idly(self, assignment: _Assignment) -> bool:
        """Whether the rounding leaves a written number as it is, and so needs no mention."""
        formula = assignment.formula
        may_drop_it = self._dialect.tidies_formulas or bool(assignment.label)
        if not (may_drop_it and isinstance(formula, Literal)):
            return False
        return all(self._leaves_it_as_it_is(formula, rounding) for rounding in assignment.roundings)

    def _subject(self, assignment: _Assignment, phrase: str) -> Thing:
        name = assignment.name
        if phrase in (UNCHANGED, *VERBS.values()):
            # An opening already says which series are meant.
            return evolve(self._names.thing(name).in_plural, is_existing=not assignment.opening)
        return self._names.thing(name) if phrase == "changed_to" else self._result(name)

    def _in_words(self, assignment: _Assignment) -> InWords | None:
        predicate = self._predicate(assignment.name, assignment.formula)
        if predicate is None:
            return None
        subject, phrase = self._subject(assignment, predicate.phrase), predicate.phrase
        rounding = "" if self._rounds_idly(assignment) else assignment.rounding
        if phrase == UNCHANGED and rounding:
            phrase = "only_rounded"
        return InWords(
            s.Statement(assignment.opening, subject, phrase, predicate.operands, rounding), predicate.nouns
        )

    def _with_a_limit(
        self, opening: s.Saying, name: str, shown: Expression, rounding: Rounding
    ) -> InWords | None:
        """Says max(formula, 0.01) as the formula with a floor, and min as one with a cap."""
        if not (isinstance(shown, Operation) and shown.operator in _LIMITS and len(shown.operands) == 2):
            return None
        formula, limit = sorted(shown.operands, key=lambda operand: isinstance(operand, Literal))
        if not (isinstance(limit, Literal) and isinstance(formula, Operation) and formula.operator in VERBS):
            return None
        unlimited = self._in_words(self._assignment(opening, name, formula, rounding))
        if unlimited is None:
            return None
        sentence = s.phrase(
            _LIMITS[shown.operator], sentence=unlimited.sentence, a=self.terms.term(limit, Name(name))
        )
        return InWords(sentence, unlimited.nouns)

    def _is_a_limit(self, node: Expression) -> bool:
        return isinstance(node, Literal | Name) and self._planning.context.typed(node).level == EVENT

    def _without_limits(self, shown: Expression) -> tuple[Expression, dict[Op, Expression]]:
        """A formula, and the floor and the cap around it."""
        limits: dict[Op, Expression] = {}
        while isinstance(shown, Operation) and shown.operator in _LIMITS.keys() - limits.keys():
            formula, *others = sorted(shown.operands, key=self._is_a_limit)
            if len(others) != 1 or self._is_a_limit(formula) or not self._is_a_limit(others[0]):
                break
            limits[shown.operator], shown = others[0], formula
        return shown, limits

    def _limited(
        self, opening: s.Saying, name: str, core: Expression, limits: dict[Op, Expression], rounding: Rounding
    ) -> Calculation:
        like = self._like(name)
        terms = {operator: self.terms.term(limit, like) for operator, limit in limits.items()}
        if core == Name(name) and self._is_column(name) and len(terms) == 1:
            ((operator, term),) = terms.items()
            subject = self._names.thing(name).in_plural
            predicate = "raised_to" if operator is Op.MAX else "capped_at"
            statement = s.Statement(opening, subject, predicate, (term,), self._rounding(rounding, name))
            return evolve(self.calculation(opening, name, core, rounding), attempts=(InWords(statement),))
        if len(terms) == 1:
            ((operator, term),) = terms.items()
            sentence = s.phrase(_LIMITS[operator], sentence="", a=term)
        else:
            sentence = s.phrase("between_values", a=terms[Op.MAX], b=terms[Op.MIN])
        return evolve(self.calculation(opening, name, core, rounding), afterwards=(sentence,))

    def _limited_exactly(
        self, opening: s.Saying, name: str, core: Expression, limits: dict[Op, Expression]
    ) -> Calculation:
        sentences = (
            s.phrase(_EXACT_LIMITS[operator], a=self.terms.term(limit, Name(name)))
            for operator, limit in limits.items()
        )
        return evolve(self.calculation(opening, name, core, None), afterwards=tuple(sentences))

    # The whole

    def _displayed(self, assignment: _Assignment, attempts: Sequence[InWords | None]) -> Calculation:
        name, formula = assignment.name, assignment.formula
        result = self._result(name)
        label = assignment.label or s.Label(result)
        beside = [self._planning.rules.output_name(name), *names_in(formula)]
        phrase = "by_table" if is_choice(formula) else "by_formula"
        introduction = s.Statement(assignment.opening, result, phrase, rounding=assignment.rounding, end=":")
        possible = tuple(attempt for attempt in attempts if attempt)
        if is_choice(formula):
            table = choice_table(self._planning, self.terms, label, formula, self._like(name), beside)
            return Calculation(possible, introduction, table)
        return Calculation(possible, introduction, Equation(label, self.terms.term(formula, beside=beside)))

    def calculation(
        self,
        opening: s.Saying,
        name: str,
        shown: Expression,
        rounding: Rounding | None,
        label: str = "",
        is_displayed: bool = False,
    ) -> Calculation:
        """How a name gets its value, or a column its new one."""
        if rounding and self._dialect.speaks_plainly and not is_displayed:
            core, limits = self._without_limits(shown)
            if limits:
                return self._limited(opening, name, core, limits, rounding)
        if self._dialect.speaks_plainly and name in self._planning.rules.figures and not rounding:
            core, limits = self._without_limits(shown)
            if limits and all(
                isinstance(limit, Literal) and limit.sort is Sort.NUMBER for limit in limits.values()
            ):
                return self._limited_exactly(opening, name, core, limits)
        assignment = self._assignment(opening, name, shown, rounding, label)
        attempts: list[InWords | None] = []
        if shown in (YES, NO) and self._dialect.words_each_sort_of_value:
            attempts.append(InWords(flag_statement(self._names.thing(name), opening, shown == YES)))
        elif not is_displayed:
            if rounding:
                attempts.append(self._with_a_limit(opening, name, shown, rounding))
            attempts.append(self._in_words(assignment))
        return self._displayed(assignment, attempts)

    def rounded_otherwise(self, opening: s.Saying, output: str, rounding: Rounding) -> s.Statement:
        subject = self._names.thing(output).in_plural
        return s.Statement(opening, subject, "rounded_instead", rounding=self._rounding(rounding, output))

    def definitions(self, *shown: Expression) -> list[Calculation]:
        """Of the lets that formulas name, the outer ones first."""
        ledger, lets = self._planning.ledger, dict[str, Expression]()
        for formula in shown:
            lets |= self.formulas.lets_in(formula)
        if self._dialect.defines_a_name_once:
            lets = {name: formula for name, formula in lets.items() if name not in ledger.defined}
            ledger.defined.update(lets)
        ledger.given.update(name for name, formula in lets.items() if isinstance(formula, Literal))
        return [self.calculation("", name, formula, None) for name, formula in reversed(lets.items())]

    def because(self, reasons: Sequence[Expression]) -> tuple[s.Saying, list[Expression]]:
        """The sentence on what the event has decided, with those conditions as it shows them."""
        shown = [self.formulas.undecided(reason) for reason in reasons]
        if not shown:
            return "", []
        return s.phrase("because", condition=s.IfClause(self.terms.scope(junction(Op.AND, shown)))), shown
