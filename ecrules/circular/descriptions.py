"""Describes the series that a condition picks as a noun: 'flexible series with a strike above EUR 10.00'."""

from collections.abc import Sequence

from ecrules.circular.formulas import Formulas
from ecrules.circular.logic import operands_of, split_negation
from ecrules.circular.vocabulary import Vocabulary
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Expression, Literal, Name, Op, Operation, Sort
from ecrules.speech.base import NOUN_FORMS, Noun

OPPOSITES = {Op.EQUAL: Op.UNEQUAL, Op.LESS: Op.AT_LEAST, Op.GREATER: Op.AT_MOST, Op.GIVEN: Op.MISSING}
OPPOSITES |= {opposite: operator for operator, opposite in OPPOSITES.items()}
_MIRRORED = {Op.LESS: Op.GREATER, Op.AT_MOST: Op.AT_LEAST, Op.EQUAL: Op.EQUAL, Op.UNEQUAL: Op.UNEQUAL}
_MIRRORED |= {mirrored: operator for operator, mirrored in _MIRRORED.items()}
_BOUNDS = {
    Sort.NUMBER: {
        Op.EQUAL: "value_equal",
        Op.LESS: "value_less",
        Op.AT_MOST: "value_at_most",
        Op.GREATER: "value_greater",
        Op.AT_LEAST: "value_at_least",
    },
    Sort.DATE: {
        Op.EQUAL: "value_on",
        Op.LESS: "value_earlier",
        Op.AT_MOST: "value_not_later",
        Op.GREATER: "value_later",
        Op.AT_LEAST: "value_not_earlier",
    },
}
_FOR_LITERALS_ONLY = ("value_equal", "value_at_most", "value_at_least", "value_on")


def subject_first(node: Operation) -> Operation:
    """'strike > 10' for '10 < strike'."""
    if node.operator in _MIRRORED and isinstance(node.operands[0], Literal):
        return Operation(_MIRRORED[node.operator], node.operands[::-1])
    return node


class Descriptions:
    def __init__(self, words: Vocabulary, formulas: Formulas) -> None:
        self._words, self._context, self._formulas = words, words.context, formulas

    def classes(self, node: Expression) -> list[Noun]:
        """The names of the series that a condition picks, such as 'LEPOs' or 'puts'; none if they have
        none.
        """
        words, nouns = self._words, []
        if isinstance(node, Name):
            nouns = [words.noun(node.name, plural=True)]
        elif isinstance(node, Operation) and node.operator is Op.OR:
            found = [self.classes(each) for each in node.operands]
            return [noun for each in found for noun in each] if all(found) else []
        elif isinstance(node, Operation) and node.operator in (Op.EQUAL, Op.ONE_OF):
            column, *values = subject_first(node).operands
            choices = [
                words.choice(column, each.text) if isinstance(each, Literal) else None for each in values
            ]
            nouns = (
                [words.declared_noun(each, plural=True) for each in choices if each] if all(choices) else []
            )
        return nouns if all(noun.is_plural for noun in nouns) else []

    def excluded_classes(self, node: Expression) -> list[Noun]:
        inner, is_negated = split_negation(node)
        if isinstance(inner, Operation) and inner.operator is Op.UNEQUAL and not self._words.is_release_1:
            return [] if is_negated else self.classes(Operation(Op.EQUAL, inner.operands))
        return self.classes(inner) if is_negated else []

    def _is_column(self, node: Expression) -> bool:
        return isinstance(node, Name) and self._context.symbols[node.name].role is d.Role.COLUMN

    def feature(self, node: Expression) -> Noun | None:
        """A yes/no column that names something a series has, such as 'cash settlement'."""
        if isinstance(node, Name) and self._is_column(node) and not self.classes(node):
            return self._words.noun(node.name)
        return None

    def _value(self, node: Expression, named: set[Expression]) -> str:
        """As it reads after 'with'; empty if it cannot be said so. A column is named once."""
        if feature := self.feature(node):
            return feature.bare_dative
        inner, is_negated = split_negation(node)
        if not (isinstance(inner, Operation) and inner.operator in _MIRRORED):
            return ""
        inner = subject_first(inner)
        column, bound = inner.operands
        operator = OPPOSITES[inner.operator] if is_negated else inner.operator
        phrase = _BOUNDS.get(self._context.typed(column).sort, {}).get(operator)
        fits = isinstance(bound, Literal) or (isinstance(bound, Name) and phrase not in _FOR_LITERALS_ONLY)
        if not (phrase and fits and self._is_column(column)):
            return ""
        noun = Noun.fixed("") if column in named else self._formulas.operand(column)
        named.clear()
        named.add(column)
        return self._words.say(phrase, a=noun, b=self._formulas.operand(bound, column))

    def series(self, types: Sequence[Noun], condition: Expression) -> Noun | None:
        """None where a condition needs a clause of its own. The condition must be flattened."""
        words = self._words
        heads = [list(types)] if types else []
        excluded: list[Noun] = []
        values: list[str] = []
        named: set[Expression] = set()
        for part in operands_of(condition, Op.AND):
            if nouns := self.classes(part):
                heads.append(nouns)
            elif nouns := self.excluded_classes(part):
                excluded += nouns
            elif value := self._value(part, named):
                values.append(value)
            else:
                return None
        # In 'calls and puts with ...', the end may or may not speak of the calls.
        if len(heads) > 1 or (heads and len(heads[0]) > 1 and (values or excluded)):
            return None
        noun = words.grammar.joined(heads[0]) if heads else words.phrase_noun("series", plural=True)
        if values:
            noun = self._extended(noun, "series_with", values=words.grammar.all_of(values))
        if excluded:
            noun = self._extended(noun, "series_except", excluded=words.grammar.joined(excluded))
        return noun

    def _extended(self, noun: Noun, phrase: str, **values: object) -> Noun:
        forms = {
            form: self._words.say(phrase, False, what=getattr(noun, form), **values) for form in NOUN_FORMS
        }
        return Noun(**forms, is_plural=True, fits_a_sentence=True)
