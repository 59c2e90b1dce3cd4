"""The sentences about the clauses in force, one for each way in which a figure comes about.

Exceptions that the event alone decides, such as one from a date on, are folded into the usual sentence. Each
exception that depends on the series gets a sentence of its own: assume its condition, see which chain of
clauses then applies, and say how that differs from the usual one. Contract types with the same chain share
a sentence.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from ecrules.circular.sentences import Parts, SentencePhraser
from ecrules.circular.tree import Math, Paragraph
from ecrules.circular.vocabulary import Vocabulary, marked
from ecrules.language import declarations as d
from ecrules.language.expressions import NO, YES, Expression, Op, Operation
from ecrules.language.wording import Shown

_SENTENCE = "\0"  # holds the place of the derived sentence, which may contain formulas


class _Case(NamedTuple):
    """The clauses that decide a figure where the conditions hold, beside those that decide it elsewhere."""

    lineage: tuple[d.Clause, ...]
    usual: tuple[d.Clause, ...]
    conditioned: tuple[d.Clause, ...]


def _all_of(conditions: Sequence[Expression]) -> Expression:
    return Operation(Op.AND, (conditions[0], _all_of(conditions[1:]))) if conditions else YES


class ClauseSentences:
    def __init__(self, words: Vocabulary) -> None:
        self._words, self._context, self._rules = words, words.context, words.rules
        self._conditions = {
            name: self._context.condition(clause) for name, clause in self._rules.clauses.items()
        }

    def _fits(self, clause: d.Clause, contract_type: str) -> bool:
        return self._conditions[clause.name] != NO and contract_type in self._rules.types_of(clause)

    def _lineage(
        self, target: str, contract_type: str, assumed: Collection[Expression]
    ) -> tuple[d.Clause, ...]:
        applying: dict[str, d.Clause] = {}
        for clause in self._rules.clauses_for[target]:
            has_parent = not clause.exception_to or any(each.name in applying for each in clause.exception_to)
            if (
                has_parent
                and self._fits(clause, contract_type)
                and self._conditions[clause.name] in (YES, *assumed)
            ):
                applying[clause.name] = clause
        return tuple(applying.values())

    def _cases(self, target: str, contract_type: str) -> Iterator[_Case]:
        if usual := self._lineage(target, contract_type, ()):
            yield _Case(usual, (), ())
        for clause in self._rules.clauses_for[target]:
            if self._conditions[clause.name] in (YES, NO):
                continue
            ways = [
                tuple(each for each in lineage if self._conditions[each.name] != YES)
                for lineage in self._rules.lineages(clause)
                if all(self._fits(each, contract_type) for each in lineage)
            ]
            for way in ways:
                # A way through further conditions adds nothing to a shorter one that it contains.
                if any(len(other) < len(way) and all(each in way for each in other) for other in ways):
                    continue
                conditions = [self._conditions[each.name] for each in way]
                if clause.mention == "always" or self._rows(conditions, [contract_type]):
                    yield _Case(self._lineage(target, contract_type, conditions), usual, way)

    def _rows(self, conditions: Sequence[Expression], types: Collection[str]) -> list[int]:
        return self._words.rows(_all_of(conditions), tuple(types), ("yes", ""))

    def about(self, target: str, types: Sequence[str], at_hand: Collection[str]) -> Iterator[Paragraph]:
        """`at_hand` are the section's types; a sentence names its own types if they are fewer."""
        types_of: dict[_Case, dict[str, None]] = {}
        for contract_type in types:
            for case in self._cases(target, contract_type):
                types_of.setdefault(case, {})[contract_type] = None
        for case, own in sorted(types_of.items(), key=lambda each: len(each[0].conditioned)):
            if paragraph := self._paragraph(target, case, own, own if len(own) < len(at_hand) else ()):
                yield paragraph

    def _paragraph(
        self, target: str, case: _Case, types: Collection[str], named: Collection[str]
    ) -> Paragraph | None:
        own = [each for each in case.lineage if each not in case.usual]
        spoken = tuple(each for each in case.lineage if each.mention != "never")
        if not own or (own[-1].mention == "never" and (case.usual or case.lineage[0].mention == "never")):
            return None
        formula, rounding = d.effective(spoken)
        formula = formula or d.effective(case.lineage)[0]
        assert formula
        conditions = [self._conditions[each.name] for each in case.conditioned]
        phraser = SentencePhraser(self._words, self._rows(conditions, types) or self._rows([], types))
        opening, output = phraser.opening(named, conditions), self._rules.output_name(target)
        shown = phraser.shown(formula)
        if rounding and formula == d.effective(case.usual)[0]:
            parts = phraser.rounding_sentence(opening, output, rounding)
        else:
            parts = phraser.sentence(opening, output, shown, rounding) + phraser.definitions(shown)
        if author := next((each for each in reversed(own) if each.wording(self._words.language.code)), None):
            values = {
                "sentence": Shown(lambda: _SENTENCE),
                "formula": Shown(lambda: str(phraser.math(shown, [output]))),
                "rounding": Shown(lambda: phraser.rounding(rounding), bool(rounding)),
                "condition": Shown(lambda: phraser.conditions(named, conditions), bool(opening)),
            }
            before, found, after = self._words.authored(author, phraser.rows, values).partition(_SENTENCE)
            parts = (before, *(parts if found else ()), after.replace(_SENTENCE, ""))
        mark = self._words.mark([*spoken, *self._context.lets_behind(formula)], types)
        return Paragraph(_joined(parts, mark), own[-1].place, "bullet")


def _joined(parts: Parts, mark: str) -> Parts:
    """Runs neighbouring sentences together, and marks each run."""
    joined: list[str | Math] = []
    for is_text, run in groupby(parts, key=lambda part: isinstance(part, str)):
        if not is_text:
            joined += run
        elif text := " ".join(str(part).strip() for part in run).strip():
            joined.append(marked(text, mark))
    return tuple(joined)
