"""Puts expressions into words: as a displayed formula, a rounding or a condition.

It starts from the formula as `specialise` fitted it to the event, but keeps each 'let' that has words. Names
become nouns from the rules, and operators become the patterns of the language. A negation is pushed down to
the comparisons, since prose has no brackets to hold it.
"""

from collections.abc import Collection, Mapping, Sequence

from ecrules.circular.languages.base import Noun
from ecrules.circular.tree import Math
from ecrules.circular.vocabulary import Vocabulary
from ecrules.language.expressions import (
    Aggregate,
    Expression,
    Literal,
    Name,
    Op,
    Operation,
    Rounded,
    Rounding,
    Sort,
    conjuncts,
    names_in,
)
from ecrules.language.namespace import Symbol
from ecrules.language.printing import binding

_SIGNS = {"+": "+", "-": "−", "*": "×"}
_OPPOSITES: dict[str, str] = {"=": "!=", "<": ">=", ">": "<=", "given": "missing", "and": "or"}
_OPPOSITES |= {opposite: operator for operator, opposite in _OPPOSITES.items()}


def uninverted(node: Operation) -> tuple[Expression, ...]:
    """The operands, with 1 / (a / b) turned into b / a."""
    first, last = node.operands[0], node.operands[-1]
    is_reciprocal = node.operator == "/" and first == Literal("1", Sort.NUMBER)
    if is_reciprocal and isinstance(last, Operation) and last.operator == "/":
        return last.operands[::-1]
    return node.operands


class Phraser:
    """Phrases for some series: their values tell how many places a column stands for."""

    def __init__(
        self, words: Vocabulary, rows: Sequence[int] | None = None, steps: Mapping[str, str] | None = None
    ) -> None:
        self.words, self.rows, self._steps = words, rows, steps or {}
        self._context, self._language = words.context, words.language

    def _keeps(self, symbol: Symbol) -> bool:
        """Whether a 'let' is shown by its name. One that shrank to another name is not."""
        if getattr(symbol.declaration, "step", "") and symbol.name not in self._steps:
            return False
        if not (symbol.formula and (symbol.declaration.words or symbol.name in self._steps)):
            return False
        return isinstance(symbol.formula, Name | Literal) or not isinstance(self.shown(symbol.formula), Name)

    def shown(self, expression: Expression) -> Expression:
        return self._context.specialise(expression, self._keeps)

    def lets_in(self, shown: Expression) -> dict[str, Expression]:
        """The lets that a shown formula names, each after those that it needs, with their shown formulas."""
        found: dict[str, Expression] = {}
        for name in names_in(shown):
            symbol = self._context.symbols[name]
            if symbol.role == "let" and symbol.formula and name not in found:
                definition = self.shown(symbol.formula)
                found |= {**self.lets_in(definition), name: definition}
        return found

    def label(self, name: str, beside: Collection[str] = ()) -> str:
        return self._steps.get(name) or self.words.noun(name, beside=beside).label

    def math(self, node: Expression, beside: Collection[str] = ()) -> Math:
        def inner(part: Expression, least: int = 0) -> Math:
            found = self.math(part, beside)
            return Math("brackets", parts=(found,)) if binding(part) < least else found

        if isinstance(node, Name):
            return Math("word", self.label(node.name, beside))
        if isinstance(node, Literal):
            return Math(
                "number" if node.sort == "number" else "word", self.words.formatted(node, node.text, True)
            )
        if isinstance(node, Rounded):
            note = Math("word", f"({self.rounding(node.rounding)})")
            return Math("brackets", parts=(Math("row", parts=(inner(node.value), note)),))
        if isinstance(node, Aggregate):
            return Math("word", self._operand(node).nominative.split(" ", 1)[-1])
        operator, (first, *rest) = node.operator, uninverted(node)
        if operator == "/":
            return Math("fraction", parts=(inner(first), inner(rest[0])))
        if operator in _SIGNS:
            right = inner(rest[0], binding(node) + (operator == "-"))
            return Math("row", parts=(inner(first, binding(node)), Math("sign", _SIGNS[operator]), right))
        if operator == "negative":
            return Math("row", parts=(Math("sign", "−"), inner(first, binding(node))))
        if operator == "if":
            choice = Math("word", self._language.say("choose", condition=self.condition(first)))
            return Math("row", parts=(inner(rest[0], 1), choice, inner(rest[1])))
        if operator == "otherwise":
            return Math(
                "row", parts=(inner(first, 1), Math("word", self._language.say("otherwise")), inner(rest[0]))
            )
        return Math("word", self.condition(node))

    def rounding(self, rounding: Rounding | None) -> str:
        if rounding is None:
            return ""
        language = self._language
        counts = sorted(
            {
                int(text.partition(".")[0])
                for text in self.words.table.texts(rounding.places, self.rows)
                if text.replace(".", "").isdigit()
            }
        )
        spelt = language.listed([language.spelt(count) for count in counts], "respectively")
        places = language.say("place" if counts == [1] else "places", count=spelt)
        if counts == [0]:
            places = language.say("whole number")
        elif isinstance(source := self._context.specialise(rounding.places), Name):
            noun = self.words.noun(source.name)
            if self._context.symbols[source.name].role == "column" and (noun.fits_a_sentence or not counts):
                places = noun.accusative + (f" ({places})" if counts else "")
        return language.say(rounding.mode, places=places)

    def _operand(self, node: Expression, like: Expression | None = None) -> Noun:
        """`like` is what a literal is compared with or added to, and lends it its unit."""
        language = self._language
        if isinstance(node, Name):
            return (
                Noun.fixed(self._steps[node.name], False)
                if node.name in self._steps
                else self.words.noun(node.name)
            )
        if isinstance(node, Literal):
            text = self.words.formatted(like or node, node.text)
            noun = Noun.fixed(language.say("quoted", text=text) if node.sort == "text" else text)
            return noun._replace(dative=language.say("the day", day=text)) if node.sort == "date" else noun
        if isinstance(node, Aggregate) and node.function != "any":
            value = (
                self.words.noun(node.value.name, True)
                if isinstance(node.value, Name)
                else self._operand(node.value)
            )
            text = language.say(node.function, noun=value)
            text = language.say("per", what=text, noun=self.words.noun(node.per.name)) if node.per else text
            text = (
                language.say("among", what=text, condition=self.condition(node.where)) if node.where else text
            )
            return Noun.fixed(text, False)
        return Noun.fixed(str(self.math(node)), False)

    def _class(self, node: Expression) -> Noun | None:
        """The series that a condition picks, if they have a name: 'LEPOs', 'Puts'."""
        noun = self.words.noun(node.name, plural=True) if isinstance(node, Name) else None
        if (
            isinstance(node, Operation)
            and node.operator == "="
            and isinstance(value := node.operands[1], Literal)
        ):
            choice = self.words.choice(node.operands[0], value.text)
            noun = self.words.declared_noun(choice, plural=True) if choice else None
        return noun if noun and noun.is_plural else None

    def condition(self, node: Expression, negated: bool = False) -> str:
        """As it reads after 'if'."""
        language = self._language
        if noun := self._class(node):
            return language.say("is no" if negated else "is a", what=noun.label)
        if isinstance(node, Aggregate) and node.function == "any":
            inner = Operation(Op.AND, (node.where, node.value)) if node.where else node.value
            text = language.say("not any" if negated else "any", condition=self.condition(inner))
            return (
                f"{text} ({language.say('per', what='', noun=self.words.noun(node.per.name)).strip()})"
                if node.per
                else text
            )
        if not isinstance(node, Operation) or node.operator in ("if", "otherwise"):
            subject = self._operand(node).nominative
            return language.say(
                "=", a=subject, b=language.say("no" if negated else "yes"), be=language.say("is")
            )
        if node.operator == "not":
            return self.condition(node.operands[0], not negated)
        operator = _OPPOSITES.get(node.operator, "none of") if negated else node.operator
        if operator in ("and", "or"):
            return language.listed([self._side(each, negated, operator) for each in node.operands], operator)
        return self._comparison(operator, node.operands[0], node.operands[1:])

    def _side(self, node: Expression, negated: bool, operator: str) -> str:
        text = self.condition(node, negated)
        mixed = isinstance(node, Operation) and node.operator == (
            operator if negated else _OPPOSITES[operator]
        )
        return f"({text})" if mixed else text

    def _comparison(self, operator: str, left: Expression, others: Sequence[Expression]) -> str:
        language = self._language
        if (
            operator == "="
            and others[0] == Literal("0", Sort.NUMBER)
            and isinstance(left, Aggregate)
            and left.function == "sum"
            and not left.where
            and (noun := self._class(left.value))
        ):
            within = (
                language.say("within", what=language.indefinite(self.words.noun(left.per.name)))
                if left.per
                else ""
            )
            return language.say("there are none", noun=noun, within=within)
        subject, values = self._operand(left), [self._operand(each, left) for each in others]
        if self._context.typed(left).sort == "date" and operator[0] in "<>":
            return language.say(f"date {operator}", a=subject.nominative, b=values[0].dative)
        value = language.listed([each.nominative for each in values], "or" if operator == "one of" else "and")
        be = language.say("are" if subject.is_plural else "is")
        return language.say(
            {"one of": "=", "none of": "!="}.get(operator, operator), a=subject.nominative, b=value, be=be
        )

    def conditions(self, types: Collection[str], conditions: Sequence[Expression]) -> str:
        """`types` is empty where the statement holds for all contract types at hand."""
        language = self._language
        labels = [noun.label for noun in self.words.type_nouns(types)]
        parts = [language.say("is a", what=language.listed(labels, "or"))] if labels else []
        plain = len(conditions) + len(parts) == 1
        parts += [self.condition(each) if plain else self._side(each, False, "and") for each in conditions]
        return language.listed(parts)

    def opening(self, types: Collection[str], conditions: Sequence[Expression]) -> str:
        language = self._language
        parts = [part for each in conditions for part in conjuncts(each)]
        if not parts:
            nouns = self.words.type_nouns(types)
            return (
                language.say("for", what=language.listed([each.bare_dative for each in nouns]))
                if nouns
                else ""
            )
        if not types and len(parts) == 1:
            negated = (
                parts[0].operands[0]
                if isinstance(parts[0], Operation) and parts[0].operator == "not"
                else None
            )
            if noun := self._class(negated or parts[0]):
                return language.say("except for" if negated else "for", what=noun.bare_dative)
        return language.say("if", condition=self.conditions(types, parts))
