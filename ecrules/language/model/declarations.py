"""The nodes of everything that a rule file declares."""

from __future__ import annotations

from collections.abc import Iterable
from enum import StrEnum

from attrs import field, frozen

from ecrules.diagnostics import Place
from ecrules.language.model.expressions import Expression, Name, Node, Rounded, Rounding
from ecrules.language.model.quoted_texts import Span, place_in
from ecrules.printable import Printable
from ecrules.speech import GRAMMARS

LANGUAGES = tuple(GRAMMARS)

SYNONYMS = "also"  # the form of a wording that only proofreading reads
# What may follow the first text of a wording, after a comma.
FORMS = (
    *(SYNONYMS, "plural", "label", "accusative", "dative", "genitive", "plural_dative"),
    *("value", "note", "reason", "existing", "basis", "introduced", "past", "result", "last_day"),
    *("effective_day", "unit", "unchanged"),
)
NUMBER_TYPES = ("number", "whole", "shares", "price", "money", "percent")


class Role(StrEnum):
    """What a name stands for."""

    COLUMN = "column"
    FIGURE = "figure"
    TERM = "term"
    LET = "let"
    CARRY = "carry"
    TIMING = "timing"
    DETAIL = "with"
    DOCUMENT = "document"
    SECTION = "section"
    KEY = "key"  # at the top of every event file
    FACTOR = "factor"
    RESULT = "result"  # of the clauses
    STEP = "step"  # to which a result was rounded
    OUTCOME = "outcome"  # whether a series is adjusted
    BUILTIN = "builtin"


class Certainty(StrEnum):
    STATED = "stated"
    RECONSTRUCTED = "reconstructed"
    UNCONFIRMED = "unconfirmed"


class Status(StrEnum):
    """What becomes of a series."""

    ADJUSTED = "adjusted"
    UNCHANGED = "unchanged"
    EXEMPT = "exempt"


class Mention(StrEnum):
    IF_MET = ""
    ALWAYS = "always"
    NEVER = "never"
    REVIEW = "review"  # in an appendix that is not sent


class Audience(StrEnum):
    """The series that call for an action."""

    NOT_EXEMPT = "not exempt"
    ALL = "also when exempt"
    ADJUSTED = "only when adjusted"


class Trait(StrEnum):
    OPTIONAL = "optional"
    KNOWN_AFTER_CLOSE = "known_after_close"
    NEEDED_TO_ADJUST = "needed_to_adjust"
    IDENTIFIES_SERIES = "identifies_series"
    LAPSES = "lapses"


class Bound(StrEnum):
    ABOVE = "above"
    AT_LEAST = "at least"
    AT_MOST = "at most"


class DayLimit(StrEnum):
    FROM = "from"
    BEFORE = "before"
    UNTIL = "until"


class Part(StrEnum):
    """What an item of a document is, or what it shows."""

    PARAGRAPH = "paragraph"
    BULLET = "bullet"
    ROW = "row"
    TABLE = "table"
    CHANGES = "changes"
    INCLUDE = "include"
    ANNOUNCEMENT = "announcement"
    PRODUCTS = "products"
    FACTOR = "factor"
    CLAUSES = "clauses"
    FORMULA = "formula"
    ACTIONS = "actions"
    EXEMPTIONS = "exemptions"
    OUTCOME = "outcome"
    VALUES = "values"
    ROUNDING = "rounding"
    SHARED_FACTOR = "shared_factor"


class Aspect(StrEnum):
    """Which side of a figure a text speaks of."""

    ALL = "all"
    CHANGE = "change"  # that it is adjusted or worked out at all
    FORMULA = "formula"
    ROUNDING = "rounding"
    UNIT = "unit"  # of an amount: its currency, and whether it is for a share, a contract or a series
    TIMING = "timing"  # of an action, with its details
    PRESENCE = "presence"  # 'only with': the text needs the rule, but says nothing of it


PER_SERIES = (Role.COLUMN, Role.OUTCOME, Role.RESULT, Role.STEP)
AUTHORED = (Part.PARAGRAPH, Part.BULLET, Part.ROW)
PARTS_WITH_A_KEYWORD = (*AUTHORED, Part.TABLE, Part.INCLUDE)
SHOWN = tuple(part for part in Part if part not in PARTS_WITH_A_KEYWORD)  # each is written 'show NAME'
SHOWN_WITH_A_LIST = (Part.CLAUSES, Part.FORMULA, Part.ACTIONS)


@frozen(repr=False)
class Wording(Node):
    """A noun or a sentence in one language, with further forms such as the plural."""

    language: str
    text: str
    forms: tuple[tuple[str, str], ...] = ()
    # For the text and then for each form, the places of its quoted pieces.
    pieces: tuple[tuple[Place, ...], ...] = field(default=(), eq=False, repr=False, kw_only=True)

    @property
    def texts(self) -> tuple[str, ...]:
        return self.text, *dict(self.forms).values()

    def form(self, name: str) -> str | None:
        return dict(self.forms).get(name)

    def place_of(self, text: str, span: Span | None) -> Place:
        """Where a stretch of one of its texts stands in the rule file. Without one, the whole wording."""
        if span is None or not self.pieces:
            return self.place
        written = [self.text, *(form for _, form in self.forms)]
        return place_in(self.pieces[written.index(text)], span)


@frozen(repr=False)
class Scope(Printable):
    """Where and when something applies. What is not said does not restrict."""

    types: tuple[Name, ...] = ()
    kinds: tuple[Name, ...] = ()
    days: tuple[tuple[DayLimit, Expression], ...] = ()
    condition: Expression | None = None
    excluded_kinds: tuple[Name, ...] = ()


@frozen(repr=False)
class Provenance(Printable):
    source: str = ""
    certainty: Certainty = Certainty.UNCONFIRMED
    by_type: tuple[tuple[Certainty, tuple[Name, ...]], ...] = ()


@frozen(repr=False)
class Tie(Node):
    """A rule that authored text speaks of."""

    name: str
    aspect: Aspect = Aspect.ALL
    regarding: tuple[Name, ...] = ()  # only as far as these names take part


@frozen(repr=False)
class Version(Node):
    number: int


@frozen(repr=False)
class Languages(Node):
    codes: tuple[Name, ...]


@frozen(kw_only=True, repr=False)
class Declaration(Node):
    name: str
    words: tuple[Wording, ...] = ()
    scope: Scope = Scope()
    provenance: Provenance = Provenance()
    ties: tuple[Tie, ...] = ()
    claims_nothing: bool = False
    mention: Mention = Mention.IF_MET

    def wording(self, language: str) -> Wording | None:
        return next((each for each in self.words if each.language == language), None)


@frozen(kw_only=True, repr=False)
class Phrase(Declaration):
    """A pattern from which sentences are derived, or a fixed word of the documents."""


@frozen(kw_only=True, repr=False)
class Currency(Declaration):
    """The words for a currency that drafts do not call by its code."""


@frozen(kw_only=True, repr=False)
class Choice(Declaration):
    """A contract type, or one value of a column."""

    aliases: tuple[str, ...] = ()
    like: Name | None = None
    provisions: tuple[Name, ...] = ()  # while one is in force, the header has a row for the type


@frozen(kw_only=True, repr=False)
class Group(Declaration):
    members: tuple[Name, ...]


@frozen(kw_only=True, repr=False)
class Field(Declaration):
    """A typed value: a column of the inventory, a term of the event, or a figure that clauses set."""

    role: Role
    type: Name
    default: Expression | None = None
    traits: frozenset[Trait] = frozenset()
    bounds: tuple[tuple[Bound, str], ...] = ()
    paid_in: Expression | None = None
    needed_for: tuple[Name, ...] = ()
    aliases: tuple[str, ...] = ()
    choices: tuple[Choice, ...] = ()
    shown_places: int = 0  # the least that a document's table shows
    example: str = ""
    help: str = ""

    @property
    def required(self) -> bool:
        """Whether a file that lacks it cannot be used at all."""
        lenient = self.traits & {Trait.OPTIONAL, Trait.KNOWN_AFTER_CLOSE, Trait.NEEDED_TO_ADJUST}
        return not (lenient or self.default or self.needed_for)


@frozen(kw_only=True, repr=False)
class Definition(Declaration):
    """A name for a formula: a 'let', a 'carry', a 'timing' or an action's 'with'."""

    role: Role
    formula: Expression | None
    step: str = ""


@frozen(kw_only=True, repr=False)
class Factor(Declaration):
    """The shared declaration has the column, an event kind's has the formula. Either may round."""

    column: str = ""
    formula: Expression | None = None
    rounding: Rounding | None = None

    @property
    def whole(self) -> Expression:
        assert self.formula
        return Rounded(self.formula, self.rounding, place=self.place) if self.rounding else self.formula


@frozen(repr=False)
class Requirement(Node):
    """'require' refuses where its condition is false; 'warn' warns where it is true."""

    refuses: bool
    condition: Expression
    message: Wording


@frozen(kw_only=True, repr=False)
class Check(Declaration):
    requirements: tuple[Requirement, ...]


@frozen(kw_only=True, repr=False)
class Provision(Declaration):
    """A section of the contract specifications; inside an event kind, its paragraph."""

    number: str


@frozen(kw_only=True, repr=False)
class Item(Declaration):
    """A piece of a document."""

    name: Part
    names: tuple[Name, ...] = ()
    per: tuple[Name, ...] = ()  # it is given once for each combination of their values


@frozen(kw_only=True, repr=False)
class EventKind(Declaration):
    terms: tuple[Field, ...]
    lets: tuple[Definition, ...]
    requirements: tuple[Requirement, ...]
    factor: Factor | None
    type_factors: tuple[Factor, ...]  # for the contract types that have their own
    dated_factors: tuple[Factor, ...]  # `Rulebook.kind_on` works them into the two above
    part_of: tuple[Name, ...]  # the groups that it joins
    citations: tuple[Provision, ...]
    announcement: tuple[Item, ...]
    aliases: tuple[str, ...]  # other words for it, which lead to a hint
    day_may_be_open: bool
    help: str

    @property
    def all_factors(self) -> list[Factor]:
        """As written. Where all are dated, the first is also the main one."""
        main = [self.factor] if self.factor and self.factor not in self.dated_factors else []
        return [*main, *self.type_factors, *self.dated_factors]


@frozen(kw_only=True, repr=False)
class Clause(Declaration):
    target: Name | None
    formula: Expression | None
    rounding: Rounding | None
    keeps: bool
    exception_to: tuple[Name, ...]
    replaces: Name | None = None


def effective(lineage: Iterable[Clause]) -> tuple[Expression | None, Rounding | None]:
    """The formula and the rounding that remain when each clause overrides the one before."""
    formula, rounding = None, None
    for clause in lineage:
        formula = clause.formula or formula
        rounding = None if clause.keeps else clause.rounding or rounding
    return formula, rounding


@frozen(kw_only=True, repr=False)
class Exemption(Declaration):
    pass


@frozen(kw_only=True, repr=False)
class Action(Declaration):
    timing: Name
    details: tuple[Definition, ...]
    audience: Audience
    status: str  # what it makes of a series that no clause moves
    ends_series: bool
    per: tuple[Name, ...] = ()  # its sentence is said once for each combination of their values


@frozen(kw_only=True, repr=False)
class Uncovered(Declaration):
    """Something that occurs, but for which there is no rule. Input that asks for it is refused."""

    aliases: tuple[str, ...]  # of a kind of event or a contract type
    several: tuple[str, ...]  # the keys of an event that would need several values
    help: str  # why, and after a semicolon what to do


@frozen(kw_only=True, repr=False)
class Market(Declaration):
    """A trading calendar. The exchange's own has the name 'calendar'."""

    holidays: str
    closed: tuple[str, ...]
    opened: tuple[str, ...]
    country: str


@frozen(kw_only=True, repr=False)
class Section(Declaration):
    """A document, or a section of one."""

    role: Role
    numbered: bool
    items: tuple[Item, ...]
    part_of: tuple[Name, ...] = ()  # the sections and documents at whose end it stands

    @property
    def included(self) -> list[Name]:
        """The sections that it names after 'include'."""
        return [name for item in self.items if item.name is Part.INCLUDE for name in item.names]
