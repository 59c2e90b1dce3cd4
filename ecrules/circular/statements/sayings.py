"""Everything that becomes a piece of text. A plain string stands for itself, and '' for nothing.

They nest: a statement has an opening, the opening a condition, the condition a formula. None holds a word of
any language, but for `Authored`. Where the choice between two ways to say a thing hangs on the words at hand,
such as whether a noun has a plural, the node holds what both need, and the wording chooses.
"""

from __future__ import annotations

from enum import Enum, auto

from attrs import frozen

from ecrules.circular.statements.values import Quantity, Thing
from ecrules.language.model.expressions import Op, Sort
from ecrules.printable import Printable

# Phrases, and ways to join texts


@frozen(repr=False)
class Phrase(Printable):
    """A pattern from the phrasebook, with what fills its placeholders."""

    name: str
    operands: tuple[tuple[str, Saying], ...] = ()
    is_plural: bool = False


def phrase(name: str, is_plural: bool = False, /, **operands: Saying) -> Phrase:
    return Phrase(name, tuple(operands.items()), is_plural)


Marks = tuple[Phrase, ...]


class Joiner(Enum):
    AND = auto()
    OR = auto()
    RESPECTIVELY = auto()


@frozen(repr=False)
class Listed(Printable):
    """'a, b and c'."""

    items: tuple[Saying, ...]
    joiner: Joiner = Joiner.AND


@frozen(repr=False)
class Nouns(Printable):
    """'a, b and c' as one noun, which a phrase can decline."""

    items: tuple[Saying, ...]


@frozen(repr=False)
class Run(Printable):
    """Texts one after the other."""

    items: tuple[Saying, ...]
    between: str = ""


@frozen(repr=False)
class Label(Printable):
    """A thing as tables and formulas name it."""

    thing: Thing


@frozen(repr=False)
class Bare(Printable):
    """A thing without its article."""

    thing: Thing


@frozen(repr=False)
class CountedFrom(Printable):
    """A day as 'one month after the ex-day'."""

    day: Operated


@frozen(repr=False)
class Contracted(Printable):
    """With 'am' for 'an dem', and the like."""

    saying: Saying


@frozen(repr=False)
class Spaced(Printable):
    """Sentences with single spaces, also where a placeholder in them is empty."""

    items: tuple[Saying, ...]


@frozen(repr=False)
class Capitalised(Printable):
    saying: Saying


def capitalised(saying: Saying) -> Saying:
    return Capitalised(saying) if saying else ""


@frozen(repr=False)
class Stripped(Printable):
    saying: Saying
    characters: str


@frozen(repr=False)
class Marked(Printable):
    saying: Saying
    marks: Marks


@frozen(repr=False)
class Placeholder(Printable):
    value: Saying  # '' if the text does not print it
    is_present: bool = True  # the answer to {% if name %}
    is_one: bool = False
    whole_number: int | None = None  # for the filter 'spelt'


@frozen(repr=False)
class Authored(Printable):
    """A text from the rules, with the values of its placeholders."""

    text: str
    placeholders: tuple[tuple[str, Placeholder], ...] = ()
    leads_on: bool = False  # it ends with a colon, and so belongs to what follows

    def prints(self, name: str) -> bool:
        return any(own == name and placeholder.value for own, placeholder in self.placeholders)


# Formulas. As a saying, a term is a noun inside a sentence.


@frozen(repr=False)
class Named(Printable):
    name: str
    thing: Thing
    step: str = ""  # such as S1, which then stands for it
    is_column: bool = False
    is_summed: bool = False  # like open interest, of which one usually means a product's sum


@frozen(repr=False)
class Written(Printable):
    """A literal."""

    own: Quantity
    in_context: Quantity  # in the unit of what it is compared with or added to


@frozen(repr=False)
class Operated(Printable):
    operator: Op
    operands: tuple[Term, ...]
    binding: int  # a looser term needs brackets inside a tighter one
    sort: Sort
    known_days: str = ""  # of a step by trading days, if the event tells their number


@frozen(repr=False)
class RoundedTerm(Printable):
    value: Term
    rounding: Saying


@frozen(repr=False)
class GroupValue(Printable):
    """A sum or the like over series."""

    function: str
    value: Term
    where: Scope | None
    per: tuple[Thing, ...]
    spans_products: bool


@frozen(repr=False)
class ConditionTerm(Printable):
    scope: Scope


Term = Named | Written | Operated | RoundedTerm | GroupValue | ConditionTerm


@frozen(repr=False)
class FormulaText(Printable):
    """A term with its signs, in a line of text."""

    term: Term


# Roundings. `mode` is the name of a phrase.


@frozen(repr=False)
class ToStep(Printable):
    mode: str
    step: Term


@frozen(repr=False)
class ToPlaces(Printable):
    mode: str
    usual: tuple[int, ...]  # none if no series tells them
    whole: Phrase  # what 0 places are called
    source: Named | None  # the column or 'let' that gives them
    differing: tuple[tuple[Saying, int], ...] = ()  # series, and their own places


# Conditions. Each 'not' is pushed down to a single test, and a test begins with its subject.


@frozen(repr=False)
class Junction(Printable):
    operator: Op  # AND or OR
    parts: tuple[Condition, ...]


@frozen(repr=False)
class Comparison(Printable):
    operator: Op
    subject: Term
    values: tuple[Term, ...]
    sort: Sort  # of the subject
    is_negated: bool = False


@frozen(repr=False)
class FlagTest(Printable):
    term: Term
    is_negated: bool = False


@frozen(repr=False)
class Existence(Printable):
    """Whether any series meets a condition."""

    condition: Condition
    per: tuple[Thing, ...]
    is_per_product: bool
    is_negated: bool = False


@frozen(repr=False)
class Decided(Printable):
    holds: bool


Condition = Junction | Comparison | FlagTest | Existence | Decided
ALWAYS = Decided(holds=True)


@frozen(repr=False)
class Scope(Printable):
    """The series that a statement is about. Without `types`, it is about all those at hand."""

    condition: Condition
    types: tuple[Thing, ...] = ()

    @property
    def is_everything(self) -> bool:
        return self.condition == ALWAYS and not self.types


@frozen(repr=False)
class Opening(Printable):
    """'For LEPOs', or 'If the strike is below 10,'."""

    scope: Scope


def opening(scope: Scope) -> Saying:
    return "" if scope.is_everything else Opening(scope)


@frozen(repr=False)
class IfClause(Printable):
    """A scope as it reads after 'if'."""

    scope: Scope


@frozen(repr=False)
class SeriesOf(Printable):
    """A scope as a noun."""

    scope: Scope


# Sentences


@frozen(repr=False)
class Statement(Printable):
    """A main clause about a figure. `predicate` names the phrase that begins with its verb."""

    opening: Saying
    subject: Saying
    predicate: str
    operands: tuple[Saying, ...] = ()
    rounding: Saying = ""
    end: str = "."


@frozen(repr=False)
class Overriding(Printable):
    """That a case wins over these others."""

    losers: tuple[Scope, ...]


@frozen(repr=False)
class Scoped(Printable):
    """An author's sentence, opened with its scope unless it names just those series itself."""

    scope: Scope
    sentence: Saying


@frozen(repr=False)
class ExemptIf(Printable):
    scope: Scope
    must_name_the_series: bool


Joining = (
    Listed | Nouns | Run | Spaced | Label | Bare | CountedFrom | Contracted | Capitalised | Stripped | Marked
)
Prose = Opening | IfClause | SeriesOf | Statement | Overriding | Scoped | ExemptIf
Saying = str | Thing | Quantity | Phrase | Authored | Joining | Term | FormulaText | ToStep | ToPlaces | Prose


def label(thing: Thing) -> Saying:
    """For the head of a column or a row."""
    return Capitalised(Label(thing))
