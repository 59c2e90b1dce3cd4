"""The sentences about the clauses in force: one for each case of a figure, and one for what stays as it
is.
"""

from collections.abc import Collection, Sequence

from ecrules.circular.cases import Case, Cases, Lineage
from ecrules.circular.logic import all_hold, junction
from ecrules.circular.marks import Marks
from ecrules.circular.presence import Presence
from ecrules.circular.sentences import Parts, Sentences, as_blocks, as_subject, statement
from ecrules.circular.tree import Block, Claim, Kind
from ecrules.circular.vocabulary import Vocabulary
from ecrules.engine.event.reasons import choices_made, reasons
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import YES, Expression, Name, Op, Rounded, Rounding, names_in
from ecrules.language.model.rulebook import TYPE
from ecrules.language.model.templates import Shown, analyse, fill_around
from ecrules.language.ties.authored_texts import states_its_scope
from ecrules.language.types.inference import UNITS
from ecrules.speech.base import capitalised


def _spoken(lineage: Lineage) -> tuple[Expression | None, Rounding | None]:
    """The formula and the rounding that apply, but none that comes from a clause which drafts leave out."""
    formula, rounding = d.effective(lineage)
    if next(each for each in reversed(lineage) if each.formula).mention is d.Mention.NEVER:
        formula = None
    if rounding and next(each for each in reversed(lineage) if each.rounding).mention is d.Mention.NEVER:
        rounding = None
    return formula, rounding


def _speakers(case: Case) -> list[d.Clause]:
    """The clauses whose own words can stand for a case: not one that another exception has overridden,
    nor one that would name its own scope in place of a combination.
    """
    if not case.usual:
        return list(case.own)
    return [
        clause
        for position, clause in enumerate(case.own, 1)
        if not any(later.formula or not clause.formula for later in case.own[position:])
        and not (case.is_combined and states_its_scope(clause))
    ]


class ClauseSentences:
    def __init__(self, words: Vocabulary, presence: Presence, marks: Marks) -> None:
        self._words, self._context, self._rules = words, words.context, words.rules
        self._presence, self._marks = presence, marks
        self._cases = Cases(words.context, presence)
        self.for_review: list[Block] = []

    def blocks(self, types_of: dict[str, Sequence[str]], at_hand: Sequence[str]) -> list[Block]:
        """`types_of` says for which types to speak of each target.

        A sentence names them if more are at hand.
        """
        at_hand = self._presence.live_types(at_hand)
        blocks: list[Block] = []
        untouched: dict[tuple[str, ...], list[str]] = {}
        for target, types in types_of.items():
            cases = {each: self._cases.of(target, each) for each in types if each in at_hand}
            sharing: dict[Case, list[str]] = {}
            for contract_type, its_cases in cases.items():
                for case in its_cases:
                    sharing.setdefault(case, []).append(contract_type)
            above: Lineage = ()
            for case in sorted(sharing, key=lambda each: self._cases.rank(target, each.conditioned)):
                siblings = [other for each in sharing[case] for other in cases[each]]
                if said := self._case(target, case, sharing[case], at_hand, siblings, above):
                    blocks += said
                    above = case.lineage
            if without := tuple(
                each for each in cases if not cases[each] and self._is_news(target, each, at_hand)
            ):
                untouched.setdefault(without, []).append(target)
        for types, targets in untouched.items():
            blocks += self._untouched(targets, types, at_hand)
        return blocks

    def _is_news(self, target: str, contract_type: str, at_hand: Sequence[str]) -> bool:
        """Whether readers would expect this column of this type to be adjusted."""
        column, routes = self._rules.columns.get(target), self._presence.routes(at_hand)
        if (
            not column
            or self._presence.adjusts_nothing
            or self._presence.ends(contract_type)
            or (self._words.is_release_1 and not self._context.factor)
        ):
            return False
        if column.needed_for:
            cells = self._words.table.texts(Name(target), self._presence.live_rows(YES, [contract_type]))
            return contract_type in self._rules.expand(column.needed_for) or any(
                cell.strip("0.") for cell in cells
            )
        if column.required:
            return column.type.name in UNITS
        # An optional column is news where contracts of the same group have it adjusted.
        moved = {route.type for route in routes if any(step.target == target for step in route.steps)}
        groups = (self._rules.expand(group.members) for group in self._rules.groups.values())
        return any(contract_type in group and not group.isdisjoint(moved) for group in groups)

    def _unchanged(self, opening: str, targets: Sequence[str]) -> str:
        nouns = [as_subject(self._words, self._words.noun(each, plural=True)) for each in targets]
        return statement(self._words, opening, self._words.grammar.joined(nouns), "unchanged") + "."

    def _untouched(self, targets: list[str], types: Sequence[str], at_hand: Sequence[str]) -> list[Block]:
        opening = Sentences(self._words).conditions.opening(YES, types if len(types) < len(at_hand) else ())
        place, claim = self._rules.columns[targets[0]].place, Claim(frozenset(targets), frozenset(types))
        return as_blocks((self._unchanged(opening, targets),), [], place, Kind.BULLET, claim)

    def _condition(self, sentences: Sentences, conditioned: Lineage) -> Expression:
        conditions = [each.scope.condition for each in conditioned if each.scope.condition]
        return junction(Op.AND, map(sentences.formulas.shown, conditions))

    def _needs_its_formula(self, case: Case, above: Lineage) -> bool:
        """'Instead' is clear only right below the usual rule, and only if that rounds once."""
        formula = _spoken(case.lineage)[0]
        is_withheld = any(each.formula and each.mention is d.Mention.REVIEW for each in case.usual)
        if self._words.is_release_1 or not formula or is_withheld:
            return False
        return above != case.usual or isinstance(Sentences(self._words).formulas.shown(formula), Rounded)

    def _case(
        self,
        target: str,
        case: Case,
        types: list[str],
        at_hand: Sequence[str],
        siblings: list[Case],
        above: Lineage,
    ) -> list[Block]:
        """`above` is what the bullet before this one speaks of."""
        formula, rounding = _spoken(case.lineage)
        if not case.own or (case.usual and case.own[-1].mention is d.Mention.NEVER):
            return []
        rounds_only = bool(case.usual) and not any(each.formula for each in case.own)
        if not (rounding if rounds_only else formula):
            return []
        conditions = all_hold([self._context.condition(each) for each in case.conditioned])
        rows = self._presence.live_rows(conditions, types) or self._presence.live_rows(YES, types)
        sentences = Sentences(self._words, rows)
        named = types if len(types) < len(at_hand) else []
        condition = self._condition(sentences, case.conditioned)
        opening, output = sentences.conditions.opening(condition, named), self._rules.output_name(target)

        shown = [condition]
        if rounding and rounding.to_multiple:
            shown.append(sentences.formulas.shown(rounding.precision))
        if formula and (not rounds_only or self._needs_its_formula(case, above)):
            shown.insert(0, sentences.formulas.shown(formula))
            parts = sentences.sentence(opening, target, shown[0], rounding)
        else:
            assert rounding
            parts = sentences.rounding_sentence(opening, output, rounding)
        because, decided = sentences.because(self._reasons(case, None if rounds_only else formula))
        remarks: Parts = (*sentences.old_values(condition), *self._remarks(sentences, target, case, siblings))
        details = (*because, *sentences.definitions(*shown, *decided))
        uses = sentences.formulas.names_behind(*shown, *decided)
        claim, place = Claim(frozenset([target]), frozenset(types)), case.own[-1].place
        doubt = self._doubt(case.lineage, rows, types)

        is_for_review = not rounds_only and any(each.mention is d.Mention.REVIEW for each in case.own)
        if is_for_review:
            self.for_review += as_blocks((*parts, *details), [doubt], place, Kind.BULLET, claim, uses)
            parts, details, uses = sentences.separately(opening, output), (), ()
        authors = [
            each
            for each in _speakers(case)
            if each.wording(self._words.language) and self._presence.prints(each, types)
        ]
        if authors:
            values = self._placeholders(sentences, case, output, rounding)
            values["condition"] = Shown(
                lambda: sentences.conditions.clause(condition, named) if opening else "", bool(opening)
            )
            parts = self._in_own_words(authors[-1], rows, values, parts, opening)
        marks = [doubt, self._marks.outdated(authors[-1:], types)]
        return as_blocks((*parts, *remarks, *details), marks, place, Kind.BULLET, claim, uses)

    def _doubt(self, lineage: Lineage, rows: list[int], types: list[str]) -> str:
        """The mark for the unconfirmed among these clauses, their lets, and the defaults that stand in."""
        formula, rounding = d.effective(lineage)
        rules = [
            *(each for each in lineage if each.mention is not d.Mention.NEVER),
            *self._context.lets_behind(formula),
        ]
        columns, marks = self._words.table.columns, [self._marks.unconfirmed(rules, types)]
        for name in names_in(rounding.precision) if rounding else ():
            if column := self._rules.columns.get(name):
                assumed = {columns[TYPE][row] for row in rows if not (name in columns and columns[name][row])}
                marks.append(self._marks.unconfirmed([column], types, among=assumed))
        return " ".join(dict.fromkeys(filter(None, marks)))

    def _placeholders(
        self, sentences: Sentences, case: Case, output: str, rounding: Rounding | None
    ) -> dict[str, Shown]:
        formulas, formula = sentences.formulas, d.effective(case.lineage)[0]
        assert formula
        return {
            "formula": Shown(lambda: str(formulas.math(formulas.shown(formula), [output]))),
            "rounding": Shown(
                lambda: formulas.rounding(rounding, Name(output)) if rounding else "", bool(rounding)
            ),
        }

    def _reasons(self, case: Case, formula: Expression | None) -> list[Expression]:
        if self._words.is_release_1:
            return []
        conditions = [each.scope.condition for each in case.own if each.scope.condition]
        found = [reason for each in conditions for reason in reasons(self._context, each)]
        return found + (choices_made(self._context, formula) if formula else [])

    def _remarks(self, sentences: Sentences, target: str, case: Case, siblings: list[Case]) -> Parts:
        """How a case stands to the others of its figure."""
        say, remarks = self._words.say, []
        losers = [
            self._condition(sentences, each)
            for each in case.overrides
            if not set(each) < set(case.conditioned)
        ]
        # A list that named only some of the losers would leave the others in doubt.
        is_complete = losers and len(losers) == len(case.overrides)
        if is_complete and all(nouns := [sentences.conditions.described(each) for each in losers]):
            remarks.append(
                say("overrides", what=self._words.grammar.joined([each for each in nouns if each]))
            )
        elif losers or (case.overrides and len(case.conditioned) > 1):
            remarks.append(say("overrides_above"))
        if not case.conditioned and any(
            each.own and each.usual and each.own[-1].mention is d.Mention.NEVER for each in siblings
        ):
            remarks.append(say("has_exceptions"))
        has_no_usual = target in self._rules.columns and all(each.conditioned for each in siblings)
        if has_no_usual and case == siblings[-1] and self._has_series_without(target, siblings):
            remarks.append(self._unchanged(say("elsewhere"), [target]))
        return tuple(remarks)

    def _has_series_without(self, target: str, cases: list[Case]) -> bool:
        types = frozenset.intersection(*map(self._rules.types_of, cases[-1].lineage))
        routes = self._presence.routes(types)
        return any(all(step.target != target for step in route.steps) for route in routes)

    def _in_own_words(
        self, author: d.Clause, rows: Collection[int], values: dict[str, Shown], derived: Parts, opening: str
    ) -> Parts:
        wording = author.wording(self._words.language)
        assert wording
        before, *after = fill_around(
            wording.text, "sentence", lambda text, own: self._words.fill(text, list(rows), values | own)
        )
        if after:
            return before, *derived, *after
        if opening and "condition" not in analyse(wording.text).placeholders and not states_its_scope(author):
            before = capitalised(self._words.say("applies_to", opening=opening, sentence=before))
        return (before,)
