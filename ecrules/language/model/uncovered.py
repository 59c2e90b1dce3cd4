"""Finds out whether input asks for something that the rules declare as not covered."""

from ecrules.diagnostics import Code, Diagnostic, Place
from ecrules.diagnostics.messages import Message, say, verbatim
from ecrules.language.model.declarations import Uncovered
from ecrules.language.model.rulebook import Rulebook
from ecrules.spelling import simplified


def uncovered_by_name(rules: Rulebook, text: str) -> Uncovered | None:
    """`text` is given as a kind of event or as a contract type."""
    wanted = simplified(text)
    for each in rules.uncovered.values():
        if wanted in map(simplified, (each.name, *each.aliases)):
            return each
    return None


def uncovered_as_several(rules: Rulebook, key: str) -> Uncovered | None:
    return next((each for each in rules.uncovered.values() if key in each.several), None)


def reason_and_way_out(uncovered: Uncovered) -> tuple[Message, Message]:
    reason, _, way_out = uncovered.help.partition("; ")
    return verbatim(reason), verbatim(way_out)


def refusal(uncovered: Uncovered, what: Message, place: Place) -> Diagnostic:
    reason, way_out = reason_and_way_out(uncovered)
    message = say("{what} is not covered: {reason}", what=what, reason=reason)
    return Diagnostic(Code.NOT_COVERED, message, place, way_out)
