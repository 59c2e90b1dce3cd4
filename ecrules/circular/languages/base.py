"""What a language must supply to phrase clauses."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from ecrules.diagnostics import listed
from ecrules.language.declarations import Wording


class Noun(NamedTuple):
    """A noun phrase with its article, in each case. `label` is its bare form, for tables and formulas."""

    label: str
    nominative: str
    accusative: str
    dative: str
    genitive: str
    is_plural: bool = False
    fits_a_sentence: bool = True

    @classmethod
    def fixed(cls, text: str, fits_a_sentence: bool = True) -> "Noun":
        return cls(text, text, text, text, text, False, fits_a_sentence)

    @property
    def bare_dative(self) -> str:
        return self.dative.split(" ", 1)[-1] if self.dative != self.label else self.label

    @property
    def bare_nominative(self) -> str:
        return self.nominative.split(" ", 1)[-1] if self.nominative != self.label else self.label


class Predicate(NamedTuple):
    singular: str
    plural: str
    rest: str  # a pattern with the operands {a} and {b}


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


class Language(ABC):
    code: str
    locale: str
    decimal_mark: str
    group_mark: str
    months: Sequence[str]
    small_numbers: Sequence[str]
    phrases: Mapping[str, str]
    predicates: Mapping[str, Predicate]

    @abstractmethod
    def noun(self, wording: Wording, plural: bool, is_new: bool) -> Noun:
        """The plural is used if it is asked for and the wording has one."""

    @abstractmethod
    def indefinite(self, noun: Noun) -> str:
        """As an object with the indefinite article."""

    @abstractmethod
    def clause(self, opening: str, subject: str, verb: str, rest: str) -> str:
        """A main clause, in the word order that follows this opening."""

    def say(self, phrase: str, **parts: object) -> str:
        return self.phrases[phrase].format(**parts)

    def listed(self, items: Sequence[str], word: str = "and") -> str:
        return listed(items, self.say(word))

    def number(self, text: str, is_amount: bool = False) -> str:
        """Counts are grouped from five digits on, amounts of money from four."""
        if "/" in text:
            return text
        whole, _, places = text.removeprefix("-").partition(".")
        if len(whole) > (3 if is_amount else 4):
            whole = f"{int(whole):,}".replace(",", self.group_mark)
        return ("−" if text.startswith("-") else "") + whole + (self.decimal_mark + places if places else "")

    def spelt(self, count: int) -> str:
        return self.small_numbers[count] if count < len(self.small_numbers) else str(count)

    def day(self, text: str) -> str:
        """A date, or a contract month."""
        day = date.fromisoformat(f"{text}-01"[:10])
        month = f"{self.months[day.month - 1]} {day.year}"
        return self.say("day", day=day.day, month=month) if text == day.isoformat() else month

    def statement(
        self, opening: str, subject: Noun, shape: str, operands: Sequence[Noun], rounding: str
    ) -> str:
        """A sentence about a calculation, without its closing mark."""
        predicate, passive = self.predicates[shape], self.predicates["rounded"]
        verb = predicate.plural if subject.is_plural else predicate.singular
        rest = predicate.rest.format(rounding=rounding, **dict(zip("ab", operands, strict=False)))
        if rounding and shape != "rounded":
            auxiliary = passive.plural if subject.is_plural else passive.singular
            rest += f" {self.say('and')} {'' if verb == auxiliary else auxiliary + ' '}{rounding}"
        return capitalised(self.clause(opening, subject.nominative, verb, rest))
