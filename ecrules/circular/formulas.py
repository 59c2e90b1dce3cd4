"""Shows a formula: typeset, or as a noun inside a sentence.

It starts from the formula as `specialise` fitted it to the event, but keeps each 'let' that has words. Names
become nouns from the rules.
"""

from collections.abc import Callable, Collection, Mapping, Sequence

from attrs import evolve

from ecrules.circular.roundings import rounding_words
from ecrules.circular.tree import Math, Shape
from ecrules.circular.vocabulary import Vocabulary
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import (
    DAY_SHIFTS,
    Aggregate,
    Expression,
    Function,
    Literal,
    Name,
    Op,
    Operation,
    Rounded,
    Rounding,
    Sort,
    names_in,
)
from ecrules.language.model.namespace import Symbol
from ecrules.language.model.rule_text import binding
from ecrules.language.model.rulebook import PRODUCT
from ecrules.speech.base import Noun

_SIGNS = {Op.PLUS: "+", Op.MINUS: "−", Op.TIMES: "×"}
_CALLS = {Op.MIN: "least_of", Op.MAX: "greatest_of", Op.ABS: "absolute"}
_CALL_NOUNS = {Op.MIN: "the_least", Op.MAX: "the_greatest", Op.ABS: "the_absolute"}
_DATE_CALLS = {Op.MIN: "the_earliest", Op.MAX: "the_latest"}
_ZERO, _ONE = Literal("0", Sort.NUMBER), Literal("1", Sort.NUMBER)


def word(text: str) -> Math:
    return Math(Shape.WORD, text)


def row(*parts: Math) -> Math:
    return Math(Shape.ROW, parts=parts)


def bracketed(part: Math) -> Math:
    return Math(Shape.BRACKETS, parts=(part,))


def equation(left: str, right: Math) -> Math:
    return row(word(left), Math(Shape.SIGN, "="), right)


def _is(node: Expression, operator: Op) -> bool:
    return isinstance(node, Operation) and node.operator is operator


def _as_multiple(count: Expression, step: Expression) -> Rounded | None:
    """Knows '(x / step rounded to 0 places) * step' for what it is."""
    if not (isinstance(count, Rounded) and isinstance(quotient := count.value, Operation)):
        return None
    to_whole = count.rounding == Rounding(count.rounding.mode, _ZERO)
    if (
        to_whole
        and quotient.operator is Op.DIVIDED
        and quotient.operands[1] == step
        and isinstance(step, Name | Literal)
    ):
        return Rounded(quotient.operands[0], Rounding(count.rounding.mode, step, to_multiple=True))
    return None


def tidied(node: Expression) -> Expression:
    """The same value, written as people would: b / a for 1 / (a / b), and a rounding to a multiple as
    such.
    """
    if isinstance(node, Rounded):
        return evolve(node, value=tidied(node.value))
    if not isinstance(node, Operation):
        return node
    operands = tuple(map(tidied, node.operands))
    first, last = operands[0], operands[-1]
    if (
        node.operator is Op.DIVIDED
        and first == _ONE
        and isinstance(last, Operation)
        and _is(last, Op.DIVIDED)
    ):
        return evolve(last, operands=last.operands[::-1])
    if node.operator is Op.TIMES and (multiple := _as_multiple(first, last) or _as_multiple(last, first)):
        return multiple
    return evolve(node, operands=operands)


def _without_idle_signs(node: Expression) -> Expression:
    """x for -(-x), and 0 for -0, which a term at its default leaves behind."""
    if isinstance(node, Rounded):
        return evolve(node, value=_without_idle_signs(node.value))
    if not isinstance(node, Operation):
        return node
    first, *_ = operands = tuple(map(_without_idle_signs, node.operands))
    if node.operator is Op.NEGATIVE and first == _ZERO:
        return first
    if node.operator is Op.NEGATIVE and isinstance(first, Operation) and first.operator is Op.NEGATIVE:
        return first.operands[0]
    return evolve(node, operands=operands)


class Formulas:
    """Phrases for some series: their values tell how many places a column stands for."""

    def __init__(
        self,
        words: Vocabulary,
        condition: Callable[[Expression], str],
        series: Callable[[Expression], Noun],
        rows: Sequence[int] | None = None,
        steps: Mapping[str, str] | None = None,
    ) -> None:
        self._words, self._context, self._condition = words, words.context, condition
        self._series = series
        self._rows, self._steps = rows, steps or {}

    def _keeps(self, symbol: Symbol) -> bool:
        """Whether a 'let' is shown by its name. A condition is not, nor one that shrank to another name."""
        let = symbol.declaration
        assert isinstance(let, d.Definition) and let.formula
        has_name = symbol.name in self._steps or (let.words and not let.step)
        if not has_name or self._context.typed(let.formula).sort is Sort.FLAG:
            return False
        shown = self.shown(let.formula)
        if isinstance(shown, Name) and shown.name in self._steps and not self._words.is_release_1:
            return False  # 'S2 = S1'
        return isinstance(let.formula, Name | Literal) or not isinstance(shown, Name)

    def fitted(self, expression: Expression) -> Expression:
        return self._context.specialise(expression, self._keeps)

    def shown(self, expression: Expression) -> Expression:
        fitted = self.fitted(expression)
        return tidied(fitted if self._words.is_release_1 else _without_idle_signs(fitted))

    def undecided(self, condition: Expression) -> Expression:
        """A condition as it was written, although the event decides it."""
        return tidied(self._context.written_out(condition, self._keeps))

    def lets_in(self, shown: Expression) -> dict[str, Expression]:
        """The lets that a shown formula names, each after those that it needs, with their shown formulas."""
        found: dict[str, Expression] = {}
        for name in names_in(shown):
            symbol = self._context.symbols[name]
            if symbol.role is d.Role.LET and symbol.formula and name not in found:
                definition = self.shown(symbol.formula)
                found |= {**self.lets_in(definition), name: definition}
        return found

    def names_behind(self, *shown: Expression) -> tuple[str, ...]:
        """All that shown formulas name, also through their lets."""
        formulas = [formula for each in shown for formula in (each, *self.lets_in(each).values())]
        return tuple(dict.fromkeys(name for formula in formulas for name in names_in(formula)))

    def label(self, name: str, beside: Collection[str] = ()) -> str:
        return self._steps.get(name) or self._words.noun(name, beside=beside).label

    def rounding(self, rounding: Rounding, like: Expression | None = None) -> str:
        """`like` is what is rounded, and lends a step its unit."""
        step = self.operand(self.shown(rounding.precision), like) if rounding.to_multiple else None
        return rounding_words(
            self._words, rounding, self._rows, step, like, lambda each: self._series(self.shown(each))
        )

    def math(self, node: Expression, beside: Collection[str] = ()) -> Math:
        if isinstance(node, Name):
            return word(self.label(node.name, beside))
        if isinstance(node, Literal):
            text = self._words.formatted(node, node.text, in_table=node.sort is Sort.NUMBER)
            return Math(Shape.NUMBER if node.sort is Sort.NUMBER else Shape.WORD, text)
        if isinstance(node, Rounded):
            value = self.math(node.value, beside)
            value = bracketed(value) if isinstance(node.value, Operation) else value
            return bracketed(row(value, word(f"({self.rounding(node.rounding, node.value)})")))
        if isinstance(node, Aggregate) and node.function != Function.ANY:
            return word(self.operand(node).bare)
        if isinstance(node, Operation) and self._context.typed(node).sort is not Sort.FLAG:
            return self._operation(node, beside)
        return word(self._condition(node))

    def _operation(self, node: Operation, beside: Collection[str]) -> Math:
        def inner(part: Expression, least: int = 0) -> Math:
            found = self.math(part, beside)
            return bracketed(found) if binding(part) < least else found

        first, *rest = node.operands
        if node.operator in (Op.PLUS, Op.MINUS) and any(self._context.typed(node).unit or ()):
            # 'price − 5 %' would be read as a share of the price, but it takes off 0.05.
            first, *rest = (
                evolve(each, is_percent=False) if isinstance(each, Literal) else each
                for each in node.operands
            )
        own = binding(node)
        match node.operator:
            case Op.DIVIDED:
                return Math(Shape.FRACTION, parts=(inner(first), inner(rest[0])))
            case Op.NEGATIVE:
                return row(Math(Shape.SIGN, "−"), inner(first, own))
            case Op.MIN | Op.MAX | Op.ABS:
                return row(word(self._words.say(_CALLS[node.operator])), self._arguments(node, beside))
            case Op.DAYS_AFTER | Op.DAYS_BEFORE:
                return word(self.operand(node).bare)
            case Op.IF:
                choice = word(self._words.say("choose", condition=self._condition(first)))
                return row(inner(rest[0], 1), choice, inner(rest[1]))
            case Op.OTHERWISE:
                return row(inner(first, 1), word(self._words.say("otherwise")), inner(rest[0]))
        right = inner(rest[0], own + 1 if node.operator is Op.MINUS else own)
        if str(right).startswith(_SIGNS[Op.MINUS]) and not self._words.is_release_1:
            right = bracketed(right)
        return row(inner(first, own), Math(Shape.SIGN, _SIGNS[node.operator]), right)

    def operand(self, node: Expression, like: Expression | None = None) -> Noun:
        """`like` is what a literal is compared with or added to, and lends it its unit."""
        words = self._words
        if isinstance(node, Name):
            return (
                Noun.fixed(self._steps[node.name], False)
                if node.name in self._steps
                else words.noun(node.name)
            )
        if isinstance(node, Literal):
            text = words.formatted(node if node.is_percent else like or node, node.text)
            if node.sort is Sort.DATE:
                dative, accusative = (words.say(each, day=text) for each in ("the_day", "to_the_day"))
                return evolve(Noun.fixed(text), dative=dative, accusative=accusative)
            return Noun.fixed(words.say("quoted", text=text) if node.sort is Sort.TEXT else text)
        if isinstance(node, Aggregate) and node.function != Function.ANY:
            return self._aggregate(node)
        if isinstance(node, Operation) and node.operator in DAY_SHIFTS:
            return self._day(node)
        if isinstance(node, Operation) and node.operator in _CALLS:
            return self._call(node)
        if share := self.share(node):
            return share
        return Noun.fixed(str(self.math(node)), fits_a_sentence=False)

    def _call(self, node: Operation) -> Noun:
        is_date = self._context.typed(node).sort is Sort.DATE
        phrase = (_DATE_CALLS if is_date else _CALL_NOUNS)[node.operator]
        text = self._words.say(phrase, values=self._arguments(node))
        return evolve(self._words.grammar.noun(text, {}), fits_a_sentence=False)

    def _arguments(self, node: Operation, beside: Collection[str] = ()) -> Math:
        # A semicolon parts the values, as a comma may be the decimal mark.
        separator = Math(Shape.SEPARATOR, ";")
        parts = [part for each in node.operands for part in (separator, self.math(each, beside))]
        return bracketed(row(*parts[1:]))

    def share(self, node: Expression) -> Noun | None:
        """'5 % of the closing price', if that is what a product says."""
        if not (isinstance(node, Operation) and node.operator is Op.TIMES):
            return None
        for rate, whole in (node.operands, node.operands[::-1]):
            if (
                isinstance(rate, Literal)
                and rate.is_percent
                and isinstance(whole, Name)
                and self.operand(whole).fits_a_sentence
            ):
                return Noun.fixed(
                    self._words.say("percent_of", percent=self.operand(rate), a=self.operand(whole))
                )
        return None

    def _day(self, node: Operation) -> Noun:
        words, (day, count) = self._words, node.operands
        phrase = "after" if node.operator is Op.DAYS_AFTER else "before"
        number = self._context.text(count)
        if number.isdigit() and int(number) > 0:
            text = words.say(
                f"nth_day_{phrase}", count=words.grammar.ordinal(int(number)), a=self.operand(day)
            )
        else:
            text = words.say(
                f"days_{phrase}",
                count=number or words.say("quoted", text=self.math(count)),
                a=self.operand(day),
            )
        return words.grammar.noun(text, {})

    def columns(self, names: Sequence[Name]) -> Noun:
        return self._words.grammar.joined([self._words.noun(each.name) for each in names])

    def _aggregate(self, node: Aggregate) -> Noun:
        words = self._words
        if isinstance(node.value, Name):
            what = words.noun(node.value.name, plural=True)
        else:
            value = self.math(node.value)
            what = Noun.fixed(str(value if value.kind is Shape.BRACKETS else bracketed(value)))
        text = words.say(node.function, what.is_plural, what=what)
        if node.per:
            text = words.say("per", what=text, column=self.columns(node.per))
        if not words.is_release_1 and Name(PRODUCT) not in node.per:
            text = words.say("across_the_share", what=text)
        if node.where:
            text = words.say("among", what=text, condition=self._condition(node.where))
        return evolve(words.grammar.noun(text, {}), fits_a_sentence=False)
