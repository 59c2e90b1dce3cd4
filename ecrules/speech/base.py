"""What the grammar of a language must supply."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from datetime import date

from attrs import frozen

from ecrules.diagnostics import listed

Forms = Mapping[str, str]  # what a rule file gives beside a noun, such as its plural

# The forms of a noun that a phrase can ask for, as in {{ a | dative }}.
NOUN_FORMS = (
    "label", "nominative", "accusative", "dative", "genitive",
    "bare", "bare_dative", "without_article", "indefinite", "indefinite_dative", "same", "same_dative",
)  # fmt: skip


@frozen(kw_only=True)
class Noun:
    label: str  # in tables and formulas
    nominative: str  # der neue Preis
    accusative: str
    dative: str
    genitive: str
    bare: str  # neuer Preis
    bare_dative: str  # (bei) neuem Preis
    without_article: str  # (keine) neuen Preise
    indefinite: str  # (für) einen neuen Preis
    indefinite_dative: str  # (mit) einem neuen Preis
    same: str  # derselbe neue Preis
    same_dative: str  # (bei) demselben neuen Preis
    is_plural: bool = False
    fits_a_sentence: bool = True

    @classmethod
    def fixed(cls, text: str, fits_a_sentence: bool = True, is_plural: bool = False) -> "Noun":
        """A number, a code or the like, which is the same in every case."""
        return cls(**dict.fromkeys(NOUN_FORMS, text), is_plural=is_plural, fits_a_sentence=fits_a_sentence)

    @property
    def is_one(self) -> bool:
        return not self.is_plural

    def __str__(self) -> str:
        return self.nominative


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


class Grammar(ABC):
    name: str
    locale: str
    decimal_mark: str
    group_mark: str
    day_pattern: str
    short_day_pattern = "{day.day} {month} {day.year}"
    months: Sequence[str]
    ends_with_its_verb = False  # a clause may
    stray_commas: Sequence[str] = ()  # patterns
    small_numbers: Sequence[str]
    ordinals: Sequence[str]  # from the first on
    and_: str
    or_: str

    @abstractmethod
    def noun(self, text: str, forms: Forms, plural: bool = False, is_new: bool = False) -> Noun:
        """The plural is used if it is asked for and the forms have one."""

    def doubtful_forms(self, text: str, forms: Forms) -> list[str]:
        """The forms that are not given and that the grammar cannot be sure of."""
        return []

    @abstractmethod
    def clause(self, opening: str, subject: str, predicate: str) -> str:
        """A main clause, in the word order that follows this opening. A predicate begins with its verb."""

    @abstractmethod
    def ordinal_in_digits(self, count: int) -> str: ...

    def ordinal(self, count: int) -> str:
        return self.ordinals[count - 1] if count <= len(self.ordinals) else self.ordinal_in_digits(count)

    def contracted(self, text: str) -> str:
        """With a preposition and an article at its start run together, where the language does that."""
        return text

    def all_of(self, items: Sequence[str]) -> str:
        return listed(items, self.and_)

    def any_of(self, items: Sequence[str]) -> str:
        return listed(items, self.or_)

    def joined(self, nouns: Sequence[Noun], word: str = "") -> Noun:
        """Several nouns as one, in each of its forms."""
        if len(nouns) == 1:
            return nouns[0]
        forms = {
            form: listed([getattr(each, form) for each in nouns], word or self.and_) for form in NOUN_FORMS
        }
        return Noun(**forms, is_plural=True, fits_a_sentence=all(each.fits_a_sentence for each in nouns))

    def number(self, text: str, is_amount: bool = False) -> str:
        """Counts are grouped from five digits on, amounts of money from four."""
        if "/" in text:
            return text
        whole, _, places = text.removeprefix("-").partition(".")
        if len(whole) > (3 if is_amount else 4):
            whole = f"{int(whole):,}".replace(",", self.group_mark)
        return ("−" if text.startswith("-") else "") + whole + (self.decimal_mark + places if places else "")

    def short_day(self, text: str) -> str:
        """For tables."""
        if len(text) < len("2000-01-01"):
            return self.day(text)
        day = date.fromisoformat(text)
        return self.short_day_pattern.format(day=day, month=self.months[day.month - 1][:3])

    def spelt(self, count: int) -> str:
        return self.small_numbers[count] if count < len(self.small_numbers) else str(count)

    def day(self, text: str) -> str:
        """A date, or a contract month."""
        day = date.fromisoformat(f"{text}-01"[:10])
        month = f"{self.months[day.month - 1]} {day.year}"
        return self.day_pattern.format(day=day.day, month=month) if text == day.isoformat() else month
