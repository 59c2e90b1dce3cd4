"""Whole sentences about a calculation."""

from ecrules.circular.languages.base import Noun
from ecrules.circular.phrasing import Phraser, uninverted
from ecrules.circular.tree import Math
from ecrules.language.expressions import (
    ARITHMETIC,
    Expression,
    Literal,
    Name,
    Operation,
    Rounded,
    Rounding,
    names_in,
)

Parts = tuple[str | Math, ...]

_CHANGES = {"*": "multiplied", "/": "divided", "+": "raised", "-": "lowered"}


def equation(left: str, right: Math) -> Math:
    return Math("row", parts=(Math("word", left), Math("sign", "="), right))


class SentencePhraser(Phraser):
    def _shape(self, shown: Expression, old: Name | None) -> tuple[str, list[Noun]]:
        """The sentence pattern that says a formula exactly; 'formula' if none does."""
        if shown == old:
            return "unchanged", []
        operands: list[Expression] = []
        shape, like = "formula", None
        if isinstance(shown, Name | Literal):
            shape, operands, like = "equals" if isinstance(shown, Name) else "amounts", [shown], old
        elif isinstance(shown, Operation) and shown.operator in ARITHMETIC:
            operator, (left, right) = shown.operator, uninverted(shown)
            if right == old and operator in "+*":
                left, right = right, left
            shape, operands = (_CHANGES[operator], [right]) if left == old else (operator, [left, right])
            like = left if operator in "+-" and isinstance(left, Name) else None
        if not all(isinstance(each, Name | Literal) for each in operands):
            return "formula", []
        nouns = [self._operand(each, like) for each in operands]
        return (shape, nouns) if all(noun.fits_a_sentence for noun in nouns) else ("formula", [])

    def _subject(self, name: str, plural: bool = True) -> Noun:
        noun = self.words.noun(name, plural)
        return noun if noun.fits_a_sentence else Noun.fixed(self._language.say("value of", label=noun.label))

    def rounding_sentence(self, opening: str, output: str, rounding: Rounding) -> Parts:
        return (
            self._language.statement(opening, self._subject(output), "rounded", [], self.rounding(rounding))
            + ".",
        )

    def sentence(
        self,
        opening: str,
        output: str,
        shown: Expression,
        rounding: Rounding | None,
        left: str = "",
        displayed: bool = False,
    ) -> Parts:
        """Says how `output` is calculated, in words if a pattern fits, else with a displayed formula."""
        declaration = self._context.symbols[output].declaration
        old = Name(declaration.name) if declaration.name != output else None
        shape, nouns = ("formula", []) if displayed else self._shape(shown, old)
        changes = old and shape in ("unchanged", *_CHANGES.values())
        subject = self._subject(declaration.name) if changes else self._subject(output, plural=False)
        text = self._language.statement(opening, subject, shape, nouns, self.rounding(rounding))
        if shape != "formula":
            return (f"{text}.",)
        return f"{text}:", equation(left or self.label(output), self.math(shown, [output, *names_in(shown)]))

    def definitions(self, shown: Expression) -> Parts:
        """Sentences for the lets that a formula names."""
        parts: Parts = ()
        for name, definition in reversed(self.lets_in(shown).items()):
            value, rounding = (
                (definition.value, definition.rounding)
                if isinstance(definition, Rounded)
                else (definition, None)
            )
            parts += self.sentence("", name, value, rounding)
        return parts
