"""What each type rule needs: the names in reach, the type of a part, and a place for faults."""

from abc import ABC, abstractmethod
from functools import cached_property

from ecrules.diagnostics import Code, Diagnostic, Place
from ecrules.diagnostics.messages import Message, say
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Expression, Sort
from ecrules.language.model.namespace import namespace
from ecrules.language.model.normal_form import Lets, unambiguous_lets
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.types.typed import RESULT, SERIES, UNKNOWN, Level, Typed


class Checker(ABC):
    def __init__(self, rules: Rulebook, kind: d.EventKind) -> None:
        self.rules, self.kind = rules, kind
        self.symbols = namespace(rules, kind)
        self.faults: list[Diagnostic] = []

    @abstractmethod
    def infer(self, expression: Expression) -> Typed: ...

    @cached_property
    def unambiguous_lets(self) -> Lets:
        return unambiguous_lets(self.rules)

    def report(self, code: Code, message: Message, place: Place, hint: Message) -> Typed:
        self.faults.append(Diagnostic(code, message, place, hint))
        return UNKNOWN

    def expect(self, expression: Expression, wanted: Typed, what: Message, latest: Level = RESULT) -> Typed:
        found = self.infer(expression)
        if not found.fits(wanted):
            self._report_misfit(what, wanted, found, expression.place)
        if found.level > latest:
            self._report_too_late(what, latest, found.level, expression.place)
        return found

    def _report_misfit(self, what: Message, wanted: Typed, found: Typed, place: Place) -> None:
        problem = say(
            "{what} must be {wanted}, but this is {found}",
            what=what,
            wanted=say("a number") if wanted.sort is Sort.NUMBER and not wanted.unit else wanted.described,
            found=found.described,
        )
        fix = say("check the names and operators")
        if wanted.sort is Sort.FLAG:
            fix = say("compare it with =, < or >")
        elif found.unit and wanted.unit and (found.unit[0], wanted.unit[0]) == (0, 1):
            fix = say("check the names and operators; write an amount with its currency, as EUR 0.05")
        self.report(Code.WRONG_TYPE, problem, place, fix)

    def _report_too_late(self, what: Message, latest: Level, found: Level, place: Place) -> None:
        problem = say("{what} cannot depend on a result of the clauses", what=what)
        if found == SERIES:
            problem = say("{what} cannot depend on a series of the inventory", what=what)
        fix = say("use the event's terms")
        if latest >= SERIES:
            fix = say("use the event's terms and the inventory's columns")
        self.report(Code.KNOWN_TOO_LATE, problem, place, fix)
