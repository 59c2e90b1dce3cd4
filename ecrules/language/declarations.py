"""The nodes of everything that a rule file declares."""

from __future__ import annotations

from collections.abc import Iterable

from attrs import frozen

from ecrules.language.expressions import Expression, Name, Node, Rounding

LANGUAGES = ("de", "en")


@frozen
class Wording(Node):
    """A noun or a sentence in one language, with further forms such as the plural."""

    language: str
    text: str
    forms: tuple[tuple[str, str], ...] = ()

    @property
    def texts(self) -> tuple[str, ...]:
        return self.text, *dict(self.forms).values()

    def form(self, name: str) -> str | None:
        return dict(self.forms).get(name)


@frozen
class Scope:
    """Where and when something applies. What is not said does not restrict."""

    types: tuple[Name, ...] = ()
    kinds: tuple[Name, ...] = ()
    days: tuple[tuple[str, Expression], ...] = ()  # ('from' | 'before' | 'until', day)
    condition: Expression | None = None


@frozen
class Provenance:
    source: str = ""
    certainty: str = "unconfirmed"
    by_type: tuple[tuple[str, tuple[Name, ...]], ...] = ()


@frozen(kw_only=True)
class Declaration(Node):
    name: str
    words: tuple[Wording, ...] = ()
    scope: Scope = Scope()
    provenance: Provenance = Provenance()

    def wording(self, language: str) -> Wording | None:
        return next((each for each in self.words if each.language == language), None)


@frozen(kw_only=True)
class Choice(Declaration):
    """A contract type, or one value of a column."""

    aliases: tuple[str, ...] = ()


@frozen(kw_only=True)
class Group(Declaration):
    members: tuple[Name, ...]


@frozen(kw_only=True)
class Field(Declaration):
    """A typed value: a column of the inventory, a term of the event, or a figure that clauses set."""

    role: str
    type: Name
    default: Expression | None = None
    traits: frozenset[str] = frozenset()
    bounds: tuple[tuple[str, str], ...] = ()  # ('above' | 'at least' | 'at most', number)
    paid_in: Name | None = None
    needed_for: tuple[Name, ...] = ()
    aliases: tuple[str, ...] = ()
    choices: tuple[Choice, ...] = ()
    example: str = ""
    help: str = ""

    @property
    def required(self) -> bool:
        """Whether a file that lacks it cannot be used at all."""
        lenient = self.traits & {"optional", "known_after_close", "needed_to_adjust"}
        return not (lenient or self.default or self.needed_for)


@frozen(kw_only=True)
class Definition(Declaration):
    """A name for a formula: a 'let', a 'carry', a 'timing' or an action's 'with'."""

    role: str
    formula: Expression | None
    step: str = ""


@frozen(kw_only=True)
class Factor(Declaration):
    """The shared declaration has the column, an event kind's has the formula. Either may round."""

    column: str = ""
    formula: Expression | None = None
    rounding: Rounding | None = None


@frozen
class Requirement(Node):
    """'require' refuses where its condition is false; 'warn' warns where it is true."""

    refuses: bool
    condition: Expression
    message: Wording


@frozen(kw_only=True)
class Check(Declaration):
    requirements: tuple[Requirement, ...]


@frozen(kw_only=True)
class Provision(Declaration):
    """A section of the contract specifications; inside an event kind, its paragraph."""

    number: str


@frozen(kw_only=True)
class Item(Declaration):
    """A piece of a document. `name` is paragraph, bullet, row, table, include, or what to show."""

    names: tuple[Name, ...] = ()


@frozen(kw_only=True)
class EventKind(Declaration):
    terms: tuple[Field, ...]
    lets: tuple[Definition, ...]
    requirements: tuple[Requirement, ...]
    factor: Factor | None
    citations: tuple[Provision, ...]
    announcement: tuple[Item, ...]
    help: str


@frozen(kw_only=True)
class Clause(Declaration):
    target: Name | None
    formula: Expression | None
    rounding: Rounding | None
    keeps: bool
    exception_to: tuple[Name, ...]
    mention: str  # 'always', 'never' or ''
    reason: str


def effective(lineage: Iterable[Clause]) -> tuple[Expression | None, Rounding | None]:
    """The formula and the rounding that remain when each clause overrides the one before."""
    formula, rounding = None, None
    for clause in lineage:
        formula = clause.formula or formula
        rounding = None if clause.keeps else clause.rounding or rounding
    return formula, rounding


@frozen(kw_only=True)
class Exemption(Declaration):
    pass


@frozen(kw_only=True)
class Action(Declaration):
    timing: Name
    details: tuple[Definition, ...]
    also_when_exempt: bool


@frozen(kw_only=True)
class Market(Declaration):
    """A trading calendar. The exchange's own has the name 'calendar'."""

    holidays: str
    closed: tuple[str, ...]
    country: str


@frozen(kw_only=True)
class Section(Declaration):
    """A document, or a section of one."""

    role: str
    numbered: bool
    items: tuple[Item, ...]
