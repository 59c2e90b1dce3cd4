"""Things that have a noun, and values that carry their unit."""

from enum import StrEnum

from attrs import evolve, field, frozen

from ecrules import exact
from ecrules.diagnostics import NOWHERE, Place
from ecrules.language.model.declarations import Wording
from ecrules.language.model.expressions import Sort
from ecrules.printable import Printable


class Age(StrEnum):
    """Which value of an adjusted column is meant. Each is also the name of a phrase."""

    OLD = "old"
    NEW = "new"


@frozen(cache_hash=True, repr=False)
class Thing(Printable):
    """A column, a term, a contract type or the like, with its words in every language."""

    name: str
    words: tuple[Wording, ...] = ()
    is_builtin: bool = False  # its words are then those of the phrase of its name
    is_plural: bool = False
    age: Age | None = None
    is_existing: bool = False  # as the subject of its adjustment: 'the strikes of the existing series'
    place: Place = field(default=NOWHERE, eq=False)

    def wording(self, language: str) -> Wording | None:
        return next((each for each in self.words if each.language == language), None)

    @property
    def in_plural(self) -> "Thing":
        return evolve(self, is_plural=True)


@frozen(cache_hash=True, repr=False)
class Measure(Printable):
    """How the values of a name or a formula are to be read."""

    sort: Sort
    currency: Thing | None = None  # of an amount
    is_percent: bool = False
    keeps_zeros: bool = False  # as a factor does, whose places are part of its rule
    table_places: int = 0  # the least that a table shows
    groups_as_an_amount: bool = False  # its digits
    is_currency_code: bool = False
    names_markets: bool = False
    named_values: tuple[Thing, ...] = ()  # the choices or currencies that have words

    def thing_for(self, text: str) -> Thing | None:
        return next((each for each in self.named_values if each.name == text), None)


@frozen(repr=False)
class Quantity(Printable):
    """A value as the engine writes it, such as '12.50' or '2027-04-27', with its measure."""

    text: str
    measure: Measure
    in_table: bool = False  # a number then keeps its places, and has no currency
    is_approximate: bool = False

    def without_idle_zeros(self) -> "Quantity":
        """Two that read the same in a sentence are then equal."""
        is_decimal = self.measure.sort is Sort.NUMBER and "/" not in self.text
        return (
            evolve(self, text=exact.trimmed(self.text))
            if is_decimal and not self.measure.keeps_zeros
            else self
        )


def count(number: int) -> Quantity:
    return Quantity(str(number), Measure(Sort.NUMBER))
