"""The bullets about the clauses in force: one for each case of a figure, and one for what stays as it is."""

from collections.abc import Sequence

from ecrules.circular.facts.cases import Case, Lineage
from ecrules.circular.facts.figures import UNCHANGED, Adjusted, Unchanged, adjusted, unchanged
from ecrules.circular.facts.logic import all_hold, junction
from ecrules.circular.plan.calculations import Calculations
from ecrules.circular.plan.codes import changed_codes
from ecrules.circular.plan.marks import doubt_marks, outdated_marks
from ecrules.circular.plan.planning import Planning, Slot
from ecrules.circular.plan.texts import filled
from ecrules.circular.statements import sayings as s
from ecrules.circular.statements.blocks import AuthoredAround, Planned, Sentence, passage
from ecrules.circular.tree import Claim, Kind
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Expression, Name, Op, Rounded, names_in
from ecrules.language.model.rulebook import TYPE
from ecrules.language.model.templates import analyse
from ecrules.language.ties.authored_texts import states_its_scope


def _stay_unchanged(planning: Planning, opening: s.Saying, targets: Sequence[str]) -> s.Statement:
    subjects = s.Nouns(tuple(planning.names.thing(target).in_plural for target in targets))
    return s.Statement(opening, subjects, UNCHANGED)


def _unchanged_bullet(planning: Planning, fact: Unchanged, at_hand: Sequence[str]) -> list[Planned]:
    named = fact.types if len(fact.types) < len(at_hand) else ()
    opening = s.opening(s.Scope(s.ALWAYS, planning.names.types(named)))
    place, claim = planning.rules.columns[fact.targets[0]].place, Claim.about(fact.targets, fact.types)
    return passage([_stay_unchanged(planning, opening, fact.targets)], place, Kind.BULLET, claim)


def _possible_authors(case: Case) -> list[d.Clause]:
    """The clauses whose own words can stand for a case."""
    if not case.usual:
        return list(case.own)
    authors = []
    for position, clause in enumerate(case.own, 1):
        is_overridden = any(later.formula or not clause.formula for later in case.own[position:])
        # Its words would name its own scope in place of the combination.
        names_too_few = case.is_combined and states_its_scope(clause)
        if not (is_overridden or names_too_few):
            authors.append(clause)
    return authors


class _Bullet:
    """Plans the bullet for one case: its calculation, remarks on other cases, reasons and definitions."""

    def __init__(self, planning: Planning, fact: Adjusted, at_hand: Sequence[str]) -> None:
        self._planning, self._fact, self._case = planning, fact, fact.case
        self._calculations = Calculations(planning, fact.rows)
        self._terms, self._formulas = self._calculations.terms, self._calculations.formulas
        self._output = planning.rules.output_name(fact.target)
        self._condition = self._condition_of(fact.case.conditioned)
        self._scope = self._terms.scope(self._condition, self._types_to_name(at_hand))
        self._opening = s.opening(self._scope)

    def _types_to_name(self, at_hand: Sequence[str]) -> Sequence[str]:
        """None where the others merely have no series that meets the condition."""
        planning, case = self._planning, self._case
        others = [name for name in at_hand if name not in self._fact.types]
        if planning.dialect.speaks_plainly and case.conditioned:
            is_for_all = all(planning.rules.types_of(clause).issuperset(others) for clause in case.lineage)
            condition = all_hold([planning.context.condition(clause) for clause in case.conditioned])
            if is_for_all and not planning.facts.series.live_rows(condition, others):
                return ()
        return self._fact.types if others else ()

    def _condition_of(self, clauses: Lineage) -> Expression:
        written = [clause.scope.condition for clause in clauses if clause.scope.condition]
        return junction(Op.AND, map(self._formulas.shown, written))

    def _repeats_the_formula(self, formula: Expression, above: Lineage) -> bool:
        """'Instead' is clear only right below the usual rule, and only if that rounds once."""
        is_withheld = any(each.formula and each.mention is d.Mention.REVIEW for each in self._case.usual)
        if is_withheld or not self._planning.dialect.repeats_a_distant_formula:
            return False
        return above != self._case.usual or isinstance(self._formulas.shown(formula), Rounded)

    def _calculation(self, above: Lineage) -> tuple[Sentence, list[Expression]]:
        """With the formulas that it shows."""
        fact, shown = self._fact, [self._condition]
        if fact.rounding and fact.rounding.to_multiple:
            shown.append(self._formulas.shown(fact.rounding.precision))
        if fact.formula and (
            not fact.only_rounds_otherwise or self._repeats_the_formula(fact.formula, above)
        ):
            formula = self._formulas.shown(fact.formula)
            return self._calculations.calculation(self._opening, fact.target, formula, fact.rounding), [
                formula,
                *shown,
            ]
        assert fact.rounding
        return self._calculations.rounded_otherwise(self._opening, self._output, fact.rounding), shown

    def _precedence(self) -> s.Saying:
        """Which case wins where a series meets this one and another."""
        case = self._case
        # That it wins over a case which it only narrows goes without saying.
        losers = [each for each in case.overrides if not set(each) < set(case.conditioned)]
        if losers and len(losers) == len(case.overrides):
            return s.Overriding(tuple(self._terms.scope(self._condition_of(loser)) for loser in losers))
        if losers or (case.overrides and len(case.conditioned) > 1):
            return s.phrase("overrides_above")
        return ""

    def _remarks(self) -> list[s.Saying]:
        planning, rules = self._planning, self._planning.rules
        remarks: list[s.Saying] = []
        # A condition on a column that is adjusted could be read for the old value or for the new.
        is_doubtful = any(
            name in rules.columns and name in rules.clauses_for for name in names_in(self._condition)
        )
        if is_doubtful and planning.dialect.avoids_two_readings:
            remarks.append(s.phrase("old_values_count"))
        remarks.append(self._precedence())
        if self._fact.has_unmentioned_exceptions:
            remarks.append(s.phrase("has_exceptions"))
        if self._fact.leaves_others_unchanged:
            remarks.append(_stay_unchanged(planning, s.phrase("elsewhere"), [self._fact.target]))
        return remarks

    def _doubts(self) -> s.Marks:
        """For the unconfirmed among its clauses, their lets, and the defaults that give its places."""
        planning, types = self._planning, self._fact.types
        formula, rounding = d.effective(self._case.lineage)
        mentioned = [clause for clause in self._case.lineage if clause.mention is not d.Mention.NEVER]
        marks = doubt_marks(planning, [*mentioned, *planning.context.lets_behind(formula)], types)
        for name in names_in(rounding.precision) if rounding else ():
            if name in planning.rules.columns:
                given, type_of = planning.table.columns.get(name), planning.table.columns[TYPE]
                assumed = {type_of[row] for row in self._fact.rows if not (given and given[row])}
                marks += doubt_marks(planning, [planning.rules.columns[name]], types, among=assumed)
        return tuple(dict.fromkeys(marks))

    def _author(self) -> d.Clause | None:
        planning = self._planning
        for clause in reversed(_possible_authors(self._case)):
            if clause.wording(planning.purpose.language) and planning.ties.is_printed(
                clause, self._fact.types
            ):
                return clause
        return None

    def _slots(self) -> dict[str, Slot]:
        terms, output, rounding = self._terms, self._output, self._fact.rounding
        formula, _ = d.effective(self._case.lineage)
        assert formula
        return {
            "sentence": Slot(lambda: "the derived sentence"),
            "formula": Slot(
                lambda: s.FormulaText(terms.term(self._formulas.shown(formula), beside=[output]))
            ),
            "rounding": Slot(
                lambda: terms.rounding(rounding, Name(output)) if rounding else "", bool(rounding)
            ),
            "condition": Slot(lambda: s.IfClause(self._scope) if self._opening else "", bool(self._opening)),
        }

    def _in_own_words(self, author: d.Clause, derived: Sentence) -> Sentence:
        wording = author.wording(self._planning.purpose.language)
        assert wording
        text = filled(self._planning, wording.text, self._fact.rows, self._slots())
        if isinstance(text, s.Authored) and text.prints("sentence"):
            return AuthoredAround(text, (derived,))
        says_its_scope = "condition" in analyse(wording.text).placeholders or states_its_scope(author)
        if self._opening and not says_its_scope:
            return s.Scoped(self._scope, text)
        return text

    def as_worked_out(self) -> list[Planned]:
        """The calculation, whatever an author says in its place. One that no source states is marked."""
        planning, fact = self._planning, self._fact
        main, shown = self._calculation(above=())
        marks = doubt_marks(planning, self._case.own, fact.types, also_reconstructed=True)
        sentences = [main, *self._calculations.definitions(*shown)]
        claim, uses = Claim.about([fact.target], fact.types), self._formulas.names_behind(*shown)
        return passage(sentences, self._case.own[-1].place, claim=claim, marks=marks, uses=uses)

    def planned(self, above: Lineage) -> tuple[list[Planned], list[Planned]]:
        """The bullet, and one for the reviewer's appendix. `above` is what the bullet before it speaks of."""
        planning, fact, calculations = self._planning, self._fact, self._calculations
        main, shown = self._calculation(above)
        because, decided = calculations.because(fact.reasons)
        remarks = self._remarks()
        details: list[Sentence] = [because, *calculations.definitions(*shown, *decided)]
        uses = self._formulas.names_behind(*shown, *decided)
        place, claim, marks = self._case.own[-1].place, Claim.about([fact.target], fact.types), self._doubts()
        for_review = []
        if not self._author() and (changes := changed_codes(planning, fact)):
            return passage([*changes, because], place, Kind.BULLET, claim, marks), []
        if fact.is_for_review:
            for_review = passage([main, *details], place, Kind.BULLET, claim, marks, uses)
            main = s.Statement(self._opening, planning.names.thing(self._output), "set_separately")
            details, uses = [], ()
        if author := self._author():
            main = self._in_own_words(author, main)
            marks += outdated_marks(planning, [author], fact.types)
        return passage([main, *remarks, *details], place, Kind.BULLET, claim, marks, uses), for_review


def formula_paragraphs(planning: Planning, targets: Sequence[str], at_hand: Sequence[str]) -> list[Planned]:
    at_hand = planning.facts.series.live_types(at_hand)
    known = (target for target in targets if target in planning.rules.clauses_for)
    facts = (fact for target in known for fact in adjusted(planning.facts, target, at_hand))
    return [block for fact in facts for block in _Bullet(planning, fact, at_hand).as_worked_out()]


def _by_their_series(planning: Planning, facts: list[Adjusted]) -> list[Adjusted]:
    """The usual rules, and then all on each sort of series. The cases of one figure must keep their order."""

    def series_of(fact: Adjusted) -> tuple[Expression, ...]:
        return tuple(map(planning.context.condition, fact.case.conditioned))

    sorts = list(dict.fromkeys([(), *map(series_of, facts)]))
    grouped = sorted(facts, key=lambda fact: sorts.index(series_of(fact)))
    # Such a sentence speaks of 'the rules above' or of 'all other cases'.
    leans_on_its_place = any(
        fact.leaves_others_unchanged or fact.has_unmentioned_exceptions for fact in facts
    )
    by_figure = sorted(grouped, key=lambda fact: [each.target for each in facts].index(fact.target))
    return grouped if by_figure == facts and not leans_on_its_place else facts


def clause_bullets(
    planning: Planning, types_of: dict[str, Sequence[str]], at_hand: Sequence[str]
) -> tuple[list[Planned], list[Planned]]:
    """With those for the reviewer's appendix.

    `types_of` says for which types to speak of each target. A bullet names them if more are at hand.
    """
    at_hand = planning.facts.series.live_types(at_hand)
    live_types_of: dict[str, Sequence[str]] = {
        target: [name for name in types if name in at_hand] for target, types in types_of.items()
    }
    bullets: list[Planned] = []
    for_review: list[Planned] = []
    facts = [
        fact for target, types in live_types_of.items() for fact in adjusted(planning.facts, target, types)
    ]
    if planning.dialect.groups_exceptions:
        facts = _by_their_series(planning, facts)
    above: Lineage = ()
    for fact in facts:
        bullet, in_appendix = _Bullet(planning, fact, at_hand).planned(above)
        bullets += bullet
        for_review += in_appendix
        if bullet:
            above = fact.case.lineage
    for untouched in unchanged(planning.facts, live_types_of, at_hand):
        bullets += _unchanged_bullet(planning, untouched, at_hand)
    return bullets, for_review
