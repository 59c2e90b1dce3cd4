"""Whole sentences about a calculation."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

from ecrules import exact
from ecrules.circular.choices import choice_table, is_choice
from ecrules.circular.conditions import Conditions
from ecrules.circular.formulas import equation
from ecrules.circular.logic import junction
from ecrules.circular.marks import marked
from ecrules.circular.tree import Block, Claim, Grid, Kind, Math, Paragraph
from ecrules.circular.vocabulary import Vocabulary
from ecrules.diagnostics import Place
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
from ecrules.speech.base import Noun, capitalised

Parts = tuple[str | Math | Grid, ...]

_CHANGES = {Op.TIMES: "multiplied", Op.DIVIDED: "divided", Op.PLUS: "raised", Op.MINUS: "lowered"}
_COMBINATIONS = {
    Op.TIMES: "product_of",
    Op.DIVIDED: "quotient_of",
    Op.PLUS: "sum_of",
    Op.MINUS: "difference_of",
}


def _is_percent(node: Expression) -> bool:
    return isinstance(node, Literal) and node.is_percent


def statement(
    words: Vocabulary, opening: str, subject: Noun, phrase: str, rounding: str = "", **operands: object
) -> str:
    """A sentence about a figure, without its closing mark."""
    predicate = words.say(phrase, subject.is_plural, rounding=rounding, **operands)
    if rounding and phrase not in ("rounded_instead", "only_rounded"):
        rounded = words.say("rounded", subject.is_plural, rounding=rounding)
        # 'is multiplied and is rounded' needs its auxiliary once.
        auxiliary = rounded.partition(rounding)[0]
        shares_it = auxiliary and predicate.startswith(auxiliary)
        predicate = words.grammar.all_of(
            [predicate, rounded.removeprefix(auxiliary) if shares_it else rounded]
        )
    return capitalised(words.grammar.clause(opening, subject.nominative, predicate))


def as_subject(words: Vocabulary, noun: Noun) -> Noun:
    return noun if noun.fits_a_sentence else Noun.fixed(words.say("value_of", label=noun.label))


def flag_sentence(words: Vocabulary, opening: str, name: str, is_set: bool) -> str:
    subject = Noun.fixed(words.say("attribute", label=words.noun(name).label))
    return statement(words, opening, subject, "assigned" if is_set else "removed") + "."


def as_blocks(
    parts: Parts, marks: Sequence[str], origin: Place, kind: Kind, claim: Claim, uses: Iterable[str] = ()
) -> list[Block]:
    """Runs neighbouring sentences together and marks each run. A table ends a paragraph."""
    blocks: list[Block] = []
    for is_table, group in groupby(parts, key=lambda part: isinstance(part, Grid)):
        if is_table:
            blocks += [each._replace(claim=claim) for each in group if isinstance(each, Grid)]
            continue
        joined: list[str | Math] = []
        for is_text, run in groupby(group, key=lambda part: isinstance(part, str)):
            if not is_text:
                joined += [each for each in run if isinstance(each, Math)]
            elif text := " ".join(str(each).strip() for each in run).strip():
                joined.append(marked(text, *marks))
        if joined:
            blocks.append(
                Paragraph(tuple(joined), origin, Kind.PARAGRAPH if blocks else kind, claim, tuple(uses))
            )
    return blocks


class Sentences:
    def __init__(
        self, words: Vocabulary, rows: Sequence[int] | None = None, steps: Mapping[str, str] | None = None
    ) -> None:
        self._words, self._context = words, words.context
        self.conditions = Conditions(words, rows, steps)
        self.formulas = self.conditions.formulas
        self._rounded_to: dict[str, Expression] = {}  # for a 'let' that is a step: what lends it its unit

    def _pattern(
        self, shown: Expression, old: Name | None, unit: Expression | None
    ) -> tuple[str, list[Noun]]:
        """The phrase that says a formula exactly, with its operands; 'by_formula' if none does."""
        if shown == old:
            return "unchanged", []
        if isinstance(shown, Operation) and shown.operator in DAY_SHIFTS:
            return "is_day", [self.formulas.operand(shown)]
        if (
            (share := self.formulas.share(shown))
            and isinstance(shown, Operation)
            and old not in shown.operands
        ):
            return "amounts", [share]
        phrase, operands, like = "by_formula", list[Expression](), None
        if isinstance(shown, Name):
            phrase, operands = "equals", [shown]
        elif isinstance(shown, Literal):
            phrase, operands, like = "amounts" if shown.sort is Sort.NUMBER else "becomes", [shown], unit
            if shown.sort is Sort.TEXT:
                phrase = "changed_to" if old else "is_value"
        elif isinstance(shown, Operation) and shown.operator in _CHANGES:
            operator, (left, right) = shown.operator, shown.operands
            if operator in (Op.PLUS, Op.MINUS) and any(map(_is_percent, shown.operands)):
                return "by_formula", []  # 'reduced by 5 %' would be a share of the value
            if right == old and operator in (Op.PLUS, Op.TIMES):
                left, right = right, left
            phrase, operands = (
                (_CHANGES[operator], [right]) if left == old else (_COMBINATIONS[operator], [left, right])
            )
            like = left if operator in (Op.PLUS, Op.MINUS) and isinstance(left, Name) else None
        if not all(isinstance(each, Name | Literal) for each in operands):
            return "by_formula", []
        nouns = [self.formulas.operand(each, like) for each in operands]
        return (phrase, nouns) if all(noun.fits_a_sentence for noun in nouns) else ("by_formula", [])

    def _roundings(
        self, shown: Expression, last: Rounding | None, like: Expression
    ) -> tuple[Expression, str]:
        """Takes a rounding around the whole formula out of it, so that the sentence can say it."""
        for each in (last, shown.rounding if isinstance(shown, Rounded) else None):
            if each and each.to_multiple and isinstance(each.precision, Name):
                self._rounded_to[each.precision.name] = like
        said = [self.formulas.rounding(last, like)] if last else []
        if isinstance(shown, Rounded):
            said.insert(0, self.formulas.rounding(shown.rounding, like))
            shown = shown.value
        if len(said) == 2:
            return shown, self._words.say("rounded_twice", first=said[0], second=said[1])
        return shown, "".join(said)

    def separately(self, opening: str, output: str) -> Parts:
        """In place of a formula that is for the reviewer."""
        return (
            statement(
                self._words, opening, as_subject(self._words, self._words.noun(output)), "set_separately"
            )
            + ".",
        )

    def rounding_sentence(self, opening: str, output: str, rounding: Rounding) -> Parts:
        subject = as_subject(self._words, self._words.noun(output, plural=True))
        _, said = self._roundings(Name(output), rounding, Name(output))
        return (statement(self._words, opening, subject, "rounded_instead", said) + ".",)

    def sentence(
        self,
        opening: str,
        name: str,
        shown: Expression,
        rounding: Rounding | None,
        label: str = "",
        displayed: bool = False,
    ) -> Parts:
        """Says how a name gets its value, or a column its new one: in words if a phrase fits, else
        displayed.
        """
        words, symbol = self._words, self._context.symbols[name]
        if shown in (YES, NO) and not words.is_release_1:
            return (flag_sentence(words, opening, name, shown == YES),)
        old = Name(name) if symbol.role is d.Role.COLUMN else None
        noun = words.column_noun(symbol.declaration, is_new=True) if old else words.noun(name)
        if rounding and not displayed and (limited := self._limited(opening, name, shown, rounding)):
            return limited
        inner = shown.rounding if isinstance(shown, Rounded) else rounding
        shown, said = self._roundings(shown, rounding, Name(name))
        like = Name(name) if old else self._rounded_to.get(name, Name(name))
        unit = old if words.is_release_1 else like
        phrase, nouns = ("by_formula", []) if displayed else self._pattern(shown, old, unit)
        if is_choice(shown):
            phrase = "by_table"
        elif phrase == "unchanged" and said:
            phrase = "only_rounded"
        elif (
            phrase == "amounts"
            and all(self._is_exact(shown, each) for each in (inner, rounding))
            and not (words.is_release_1 and not label)
        ):
            said = ""
        is_change = old and phrase in ("unchanged", "only_rounded", *_CHANGES.values())
        if is_change:  # an opening already says which series are meant
            noun = words.noun(name, plural=True) if opening else words.existing(name)
        elif phrase == "changed_to":
            noun = words.noun(name)
        subject = as_subject(words, noun)
        text = statement(words, opening, subject, phrase, said, **dict(zip("ab", nouns, strict=False)))
        beside = [words.rules.output_name(name), *names_in(shown)]
        if phrase == "by_table":
            return f"{text}:", choice_table(words, self.conditions, label or noun.label, shown, like, beside)
        if phrase == "by_formula":
            return f"{text}:", equation(label or noun.label, self.formulas.math(shown, beside))
        return (f"{text}.",)

    def _limited(self, opening: str, name: str, shown: Expression, rounding: Rounding) -> Parts:
        """Says max(formula, 0.01) as the formula with a floor, and min as one with a cap, if words can."""
        if not (
            isinstance(shown, Operation) and shown.operator in (Op.MIN, Op.MAX) and len(shown.operands) == 2
        ):
            return ()
        formula, limit = sorted(shown.operands, key=lambda each: isinstance(each, Literal))
        if not (
            isinstance(limit, Literal) and isinstance(formula, Operation) and formula.operator in _CHANGES
        ):
            return ()
        text, *more = self.sentence(opening, name, formula, rounding)
        phrase = "at_least_value" if shown.operator is Op.MAX else "at_most_value"
        return (
            ()
            if more
            else (self._words.say(phrase, sentence=text, a=self.formulas.operand(limit, Name(name))),)
        )

    def _is_exact(self, literal: Expression, rounding: Rounding | None) -> bool:
        """Whether rounding leaves a written number as it is, and so needs no mention."""
        if not rounding or not isinstance(literal, Literal):
            return False
        value = self._context.known(literal)
        results = set(self._words.table.texts(Rounded(literal, rounding)))
        return isinstance(value, tuple) and all(
            text and exact.same(text, exact.text(value)) for text in results
        )

    def definitions(self, *shown: Expression) -> Parts:
        """Sentences for the lets that formulas name."""
        lets = {name: formula for each in shown for name, formula in self.formulas.lets_in(each).items()}
        if not self._words.is_release_1:
            lets = {name: formula for name, formula in lets.items() if name not in self._words.defined}
            self._words.defined.update(lets)
        self._words.printed.update(name for name, formula in lets.items() if isinstance(formula, Literal))
        return tuple(
            part
            for name, formula in reversed(lets.items())
            for part in self.sentence("", name, formula, None)
        )

    def old_values(self, condition: Expression) -> Parts:
        """A condition on a column that is adjusted could be read for the old value or for the new."""
        rules = self._words.rules
        is_doubtful = any(name in rules.columns and name in rules.clauses_for for name in names_in(condition))
        return (self._words.say("old_values_count"),) if is_doubtful and not self._words.is_release_1 else ()

    def because(self, reasons: Sequence[Expression]) -> tuple[Parts, list[Expression]]:
        """The sentence for what the event has decided, with the conditions as it shows them."""
        shown = [self.formulas.undecided(each) for each in reasons]
        if not shown:
            return (), []
        return (self._words.say("because", condition=self.conditions.clause(junction(Op.AND, shown))),), shown
