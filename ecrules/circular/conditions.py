"""Puts a condition into prose: as a clause after 'if', or as the opening of a sentence."""

from collections.abc import Collection, Mapping, Sequence
from functools import reduce

from ecrules.circular.descriptions import OPPOSITES, Descriptions, subject_first
from ecrules.circular.formulas import Formulas
from ecrules.circular.logic import alternatives, flattened, is_junction, junction, operands_of, split_negation
from ecrules.circular.vocabulary import Vocabulary
from ecrules.language.model.expressions import (
    YES,
    Aggregate,
    Expression,
    Function,
    Literal,
    Name,
    Op,
    Operation,
    Sort,
)
from ecrules.language.model.rulebook import PRODUCT
from ecrules.language.types.contract_types import answer_for
from ecrules.speech.base import Noun

_MOST_CASES = 12  # beyond them, brackets are the lesser evil
_COMPARISONS = {
    Op.EQUAL: "equal",
    Op.UNEQUAL: "unequal",
    Op.LESS: "less",
    Op.AT_MOST: "at_most",
    Op.GREATER: "greater",
    Op.AT_LEAST: "at_least",
}
_BY_SORT = {
    Sort.DATE: {Op.LESS: "earlier", Op.AT_MOST: "not_later", Op.GREATER: "later", Op.AT_LEAST: "not_earlier"},
    Sort.TEXT: {Op.EQUAL: "is_text", Op.UNEQUAL: "is_not_text"},
}


class Conditions:
    """Conditions must come from `formulas.shown` or `formulas.undecided`."""

    def __init__(
        self, words: Vocabulary, rows: Sequence[int] | None = None, steps: Mapping[str, str] | None = None
    ) -> None:
        self._words, self._grammar = words, words.grammar
        self.formulas = Formulas(words, self.clause, self._series, rows, steps)
        self._descriptions = Descriptions(words, self.formulas)

    def clause(self, condition: Expression, types: Collection[str] = ()) -> str:
        """As it reads after 'if'. `types` is empty where it holds for all contract types at hand."""
        node, first = self._negations_last(self._left_open(condition, types)), []
        if types:
            first = [
                self._words.say(
                    "is_a", what=self._grammar.joined(self._words.type_nouns(types), self._grammar.or_)
                )
            ]
        if node == YES and first:
            return first[0]
        if not first and not self._is_mixed(node):
            return self._list(node, merges=not self._words.is_release_1)
        return self._mixed(node, first)

    def _left_open(self, condition: Expression, types: Collection[str]) -> Expression:
        """Flattened, and without a test of the type that naming these types already makes."""
        parts = operands_of(flattened(condition), Op.AND)
        if types and not self._words.is_release_1:
            rules = self._words.rules
            parts = tuple(part for part in parts if not all(answer_for(rules, part, each) for each in types))
        return junction(Op.AND, parts)

    def _negations_last(self, node: Expression) -> Expression:
        """So that a 'not' cannot seem to reach over what follows it."""
        if self._words.is_release_1 or not (isinstance(node, Operation) and is_junction(node)):
            return node
        parts = map(self._negations_last, node.operands)
        return junction(
            node.operator, sorted(parts, key=lambda each: bool(self._descriptions.excluded_classes(each)))
        )

    def _is_single(self, node: Expression) -> bool:
        return not is_junction(node) or bool(self._descriptions.classes(node))

    def _is_mixed(self, node: Expression) -> bool:
        return isinstance(node, Operation) and is_junction(node) and any(map(is_junction, node.operands))

    def _list(self, node: Expression, merges: bool = True) -> str:
        """A single statement, or several joined by one and the same word."""
        if not (isinstance(node, Operation) and is_junction(node)) or (merges and self._is_single(node)):
            return self._statement(node)
        parts = [self._statement(each) for each in node.operands]
        return self._grammar.all_of(parts) if node.operator is Op.AND else self._grammar.any_of(parts)

    def _chained(self, phrase: str, parts: Sequence[str]) -> str:
        return reduce(lambda first, second: self._words.say(phrase, first=first, second=second), parts)

    def _mixed(self, node: Expression, first: list[str]) -> str:
        """A second 'if' shows where one group ends and the next begins."""
        parts = operands_of(node, Op.AND)
        groups = [each for each in parts if not self._is_single(each)]
        if all(self._is_single(part) for group in groups for part in operands_of(group, Op.OR)):
            singles = first + [self._statement(each) for each in parts if self._is_single(each)]
            opening = [self._grammar.all_of(singles)] if singles else []
            return self._chained("and_if", [*opening, *map(self._list, groups)])
        if cases := alternatives(node, _MOST_CASES):
            return self._chained(
                "or_if", [self._grammar.all_of([*first, *map(self._statement, case)]) for case in cases]
            )
        return self._grammar.all_of([*first, *map(self._in_brackets, parts)])

    def _in_brackets(self, node: Expression) -> str:
        if not isinstance(node, Operation) or self._is_single(node):
            return self._statement(node)
        parts = [self._in_brackets(each) for each in node.operands]
        return f"({self._grammar.all_of(parts) if node.operator is Op.AND else self._grammar.any_of(parts)})"

    def _statement(self, node: Expression) -> str:
        say, descriptions = self._words.say, self._descriptions
        for phrase, nouns in (
            ("is_a", descriptions.classes(node)),
            ("is_no", descriptions.excluded_classes(node)),
        ):
            if nouns:
                return say(phrase, what=self._grammar.joined(nouns, self._grammar.or_))
        inner, is_negated = split_negation(node)
        if isinstance(inner, Aggregate) and inner.function == Function.ANY:
            return self._existence(inner, is_negated)
        if isinstance(inner, Operation) and inner.operator is not Op.OTHERWISE:
            return self._comparison(subject_first(inner), is_negated)
        if isinstance(inner, Literal):
            return say(inner.text)
        return say("fails" if is_negated else "holds", a=self.formulas.operand(inner))

    def _existence(self, node: Aggregate, is_negated: bool) -> str:
        words = self._words
        wanted = flattened(junction(Op.AND, [node.where or YES, node.value]))
        within = words.say("in_the_same", column=self.formulas.columns(node.per)) if node.per else ""
        if node.per == (Name(PRODUCT),):
            within = words.say("in_the_same_product")
        if series := self._descriptions.series([], wanted):
            text = words.say("not_exist" if is_negated else "exist", what=series, within=within)
        else:
            text = words.say(
                "no_series" if is_negated else "any_series", condition=self.clause(wanted), within=within
            )
        return " ".join(text.split())

    def _none_open(self, operator: Op, left: Expression, right: Expression) -> str:
        """'there are no open positions', for a sum of 0."""
        is_sum = isinstance(left, Aggregate) and left.function == Function.SUM and not left.where
        if not (
            isinstance(left, Aggregate)
            and is_sum
            and operator is Op.EQUAL
            and right == Literal("0", Sort.NUMBER)
        ):
            return ""
        words = self._words
        if not isinstance(left.value, Name):
            return ""
        noun = words.noun(left.value.name)
        if not (noun.is_plural or left.value.name in words.rules.columns_needed_to_adjust):
            return ""
        within = words.say("within", column=self.formulas.columns(left.per)) if left.per else ""
        return words.say("none_open", what=noun, within=within)

    def _comparison(self, node: Operation, is_negated: bool) -> str:
        say, (left, *others) = self._words.say, node.operands
        operator: Op = Op.EQUAL if node.operator is Op.ONE_OF else node.operator
        operator = OPPOSITES[operator] if is_negated else operator
        subject = self.formulas.operand(left)
        is_summed = isinstance(left, Name) and left.name in self._words.rules.columns_needed_to_adjust
        if is_summed and not self._words.is_release_1:
            subject = Noun.fixed(say("of_the_series", a=subject), is_plural=subject.is_plural)
        if operator in (Op.GIVEN, Op.MISSING):
            return say(operator, a=subject)
        if len(others) == 1 and (text := self._none_open(operator, left, others[0])):
            return text
        if operator is Op.UNEQUAL and len(others) > 1 and not self._words.is_release_1:
            values = [self.formulas.operand(each, left) for each in others]
            return say("neither", a=subject, b=self._grammar.joined(values, say("nor")))
        sort = self._words.context.typed(left).sort
        phrase = _BY_SORT.get(sort, {}).get(operator, _COMPARISONS[operator])
        word = self._grammar.and_ if phrase == "unequal" else self._grammar.or_
        return say(
            phrase,
            a=subject,
            b=self._grammar.joined([self.formulas.operand(each, left) for each in others], word),
        )

    def described(self, condition: Expression, types: Collection[str] = ()) -> Noun | None:
        """The series of these types for which a condition holds, if a noun can say it."""
        node, nouns = self._left_open(condition, types), self._words.type_nouns(types)
        if node == YES:
            return self._grammar.joined(nouns) if nouns else None
        if not nouns and (feature := self._descriptions.feature(node)):
            return feature
        is_one_class = not nouns and len(self._descriptions.classes(node)) == 1
        needs_brackets = self._is_mixed(node) or (
            bool(nouns) and is_junction(node) and operands_of(node, Op.AND) == (node,)
        )
        if self._words.is_release_1 and not (is_one_class or needs_brackets):
            return None
        return self._descriptions.series(nouns, node)

    def _series(self, condition: Expression) -> Noun:
        return self.described(condition) or Noun.fixed(
            self._words.say("series_where", condition=self.clause(condition))
        )

    def opening(self, condition: Expression, types: Collection[str] = ()) -> str:
        """Empty where a statement holds for all series at hand."""
        say, node = self._words.say, self._left_open(condition, types)
        if node == YES and not types:
            return ""
        inner, is_negated = split_negation(node)
        feature = self._descriptions.feature(inner) if is_negated else None
        if not types and (excluded := [feature] if feature else self._descriptions.excluded_classes(node)):
            return say("except_for", what=self._grammar.joined(excluded))
        if series := self.described(node, types):
            return say("for_series", what=series)
        return say("if_condition", condition=self.clause(node, types))
