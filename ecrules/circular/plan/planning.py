"""What the parts of the plan share while one document is planned."""

from collections.abc import Callable
from typing import NamedTuple

from attrs import define, field, frozen

from ecrules.circular.facts.event import Facts
from ecrules.circular.facts.ties import Ties
from ecrules.circular.statements.sayings import Phrase, Saying, phrase
from ecrules.diagnostics import Diagnostic
from ecrules.exact import Mode
from ecrules.language.model.expressions import Expression, Name
from ecrules.language.model.unconfirmed import Unconfirmed


@frozen
class Purpose:
    language: str  # chooses among the authors' texts
    is_result: bool = False
    is_final: bool = False  # approved: no draft mark, no appendix, and no marks of unconfirmed statements
    hides_open_points: bool = False  # so that settling one leaves the text as it is

    @property
    def marks_doubts(self) -> bool:
        return not (self.is_final or self.hides_open_points)


@define
class Ledger:
    """What has been planned so far, as far as later parts or the reader of a draft need to know."""

    warnings: list[Diagnostic] = field(factory=list)
    marks: list[Saying] = field(factory=list)
    unconfirmed: list[Unconfirmed] = field(factory=list)
    has_outdated_text: bool = False
    has_rounded_as_usual: bool = False
    given: set[str | tuple[str, Saying]] = field(factory=set)  # the names whose values the document gives
    defined: set[str] = field(factory=set)  # the lets whose formulas it gives


class Slot(NamedTuple):
    """What a placeholder stands for. Its value is planned only if the text prints it."""

    plan: Callable[[], Saying]
    is_present: bool = True
    is_one: bool = False
    whole_number: int | None = None


class Planning:
    def __init__(self, facts: Facts, purpose: Purpose) -> None:
        self.facts, self.purpose, self.ledger = facts, purpose, Ledger()
        self.rules, self.context, self.table = facts.rules, facts.context, facts.table
        self.names, self.dialect = facts.names, facts.dialect
        self.ties = Ties(facts, is_announcement=not purpose.is_result)
        self.usual_mode: Mode | None = None  # of rounding, if the document states it once
        self.document_slots: dict[str, Slot] = {}  # the placeholders that every text may use

    def mark(self, name: str, /, **operands: Saying) -> Phrase:
        mark = phrase(name, **operands)
        self.ledger.marks.append(mark)
        return mark

    def note_given(self, expression: Expression) -> None:
        """Also notes the name that a 'let' merely stands for."""
        for each in (expression, self.context.specialise(expression)):
            if isinstance(each, Name):
                self.ledger.given.add(self.context.symbols[each.name].name)
