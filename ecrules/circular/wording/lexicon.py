"""The words of one language: its phrases, its nouns, and its way to write a value."""

from collections.abc import Callable

from attrs import evolve, frozen

from ecrules import exact
from ecrules.circular.statements.values import Age, Measure, Quantity, Thing
from ecrules.language.model.declarations import Wording
from ecrules.language.model.dialect import Dialect
from ecrules.language.model.expressions import Sort
from ecrules.language.model.templates import Shown, fill
from ecrules.speech import GRAMMARS
from ecrules.speech.base import Grammar, Noun, capitalised

_CENTS = 2


def _padded(number: str, places: int) -> str:
    whole, _, own_places = number.partition(".")
    return f"{whole}.{own_places:0<{places}}"


@frozen
class Lexicon:
    language: str
    phrase: Callable[[str], Wording]  # by its name
    dialect: Dialect
    is_past: bool = False  # as a result notice is

    @property
    def grammar(self) -> Grammar:
        return GRAMMARS[self.language]

    def say(self, name: str, is_plural: bool = False, /, **values: object) -> str:
        """Fills a phrase."""
        wording, text = self.phrase(name), None
        if is_plural:
            text = wording.form("plural")
        elif self.is_past and self.dialect.has_past_tense:
            text = wording.form("past")
        return fill(text or wording.text, lambda _: Shown(str), values)

    def noun(self, thing: Thing) -> Noun:
        wording = self.phrase(thing.name) if thing.is_builtin else thing.wording(self.language)
        if wording is None:
            noun = Noun.fixed(thing.name, fits_a_sentence=False)
        elif thing.is_existing and wording.form("existing"):
            return self._existing(wording)
        else:
            noun = self.grammar.noun(wording.text, dict(wording.forms), thing.is_plural, thing.age is Age.NEW)
        return evolve(noun, label=self.say(thing.age, label=noun.label)) if thing.age else noun

    def _existing(self, wording: Wording) -> Noun:
        text = wording.form("existing") or ""
        plural = (wording.form("plural") or "").removeprefix("the ")
        return Noun.fixed(text, is_plural=bool(plural) and plural in text)

    def quantity(self, quantity: Quantity) -> str:
        text = self.value(quantity.text, quantity.measure, quantity.in_table)
        return self.say("about", value=text) if quantity.is_approximate else text

    def value(self, text: str, measure: Measure, in_table: bool = False) -> str:
        """In a table a number keeps its rule's places; elsewhere an amount has its currency."""
        if not text:
            return ""
        if measure.sort is Sort.NUMBER:
            return self._number(text, measure, in_table)
        if measure.sort is Sort.DATE:
            is_short = in_table and self.dialect.tidies_tables
            return self.grammar.short_day(text) if is_short else self.grammar.day(text)
        if measure.sort is Sort.FLAG:
            return self.say(text)
        thing = measure.thing_for(text)
        if thing is None:
            return text
        label = self.noun(thing).label
        return capitalised(label) if in_table and not measure.is_currency_code else label

    def _number(self, text: str, measure: Measure, in_table: bool) -> str:
        is_amount = measure.currency is not None or measure.groups_as_an_amount
        if "/" in text:
            return text
        if measure.is_percent:
            percentage = exact.shortest(exact.multiply(exact.parse(text), (100, 1)))
            return self.say("percent", number=self.grammar.number(percentage))
        if in_table and measure.table_places:
            return self.grammar.number(_padded(text, measure.table_places), is_amount=True)
        if in_table or measure.keeps_zeros:
            return self.grammar.number(text, is_amount)
        if measure.currency is None:
            return self.grammar.number(exact.trimmed(text), is_amount)
        number = self.grammar.number(_padded(exact.trimmed(text), _CENTS), is_amount=True)
        return self.say("amount", currency=self.noun(measure.currency).label, number=number)
