"""Plans an author's text: which of its placeholders it prints, and their values.

A text may print a placeholder only under a condition. The plan must know which ones it does print, since a
missing value is a gap only then, and a value that is given here need not be given again. So the text is first
filled with stand-ins.
"""

from collections.abc import Mapping, Sequence

from ecrules.circular.plan.placeholders import slot_of
from ecrules.circular.plan.planning import Planning, Slot
from ecrules.circular.statements.sayings import Authored, Placeholder, Saying
from ecrules.diagnostics import Code, Diagnostic, Place
from ecrules.diagnostics.messages import say
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Name
from ecrules.language.model.templates import Shown, analyse, fill

_EDGE = "\0"  # stands around a stand-in; no rule file can hold it

Slots = Mapping[str, Slot]


def _stand_in(name: str, slot: Slot) -> Shown:
    return Shown(lambda: f"{_EDGE}{name}{_EDGE}", slot.is_present, slot.is_one)


def filled(
    planning: Planning, text: str, rows: Sequence[int] | None = None, own: Slots | None = None
) -> Saying:
    """'' if it prints nothing. `own` holds the placeholders that only this text has."""
    known = {**planning.document_slots, **(own or {})}
    slots = {
        name: known.get(name) or slot_of(planning, Name(name), rows) for name in analyse(text).placeholders
    }
    pieces = fill(text, lambda name: _stand_in(name, slots[name])).split(_EDGE)
    own_words, printed = pieces[::2], pieces[1::2]
    values = {name: slots[name].plan() for name in dict.fromkeys(printed)}
    if not ("".join(own_words).strip() or any(values.values())):
        return ""
    placeholders = tuple(
        (name, Placeholder(values.get(name, ""), slot.is_present, slot.is_one, slot.whole_number))
        for name, slot in slots.items()
    )
    return Authored(text, placeholders, leads_on=own_words[-1].endswith(":"))


def missing_words(name: str, language: str, place: Place) -> Diagnostic:
    message = say(
        "'{name}' has no wording in '{language}', so the draft has a gap", name=name, language=language
    )
    return Diagnostic(
        Code.MISSING_WORDS, message, place, say('add a line {language} "..."', language=language)
    )


def wording_of(planning: Planning, node: d.Declaration) -> d.Wording | None:
    """It warns if the document's language lacks one that is needed."""
    language = planning.purpose.language
    wording = node.wording(language)
    is_needed = node.words or isinstance(node, d.Item | d.Action | d.EventKind)
    if wording is None and is_needed:
        planning.ledger.warnings.append(missing_words(node.name, language, node.place))
    return wording


def authored(
    planning: Planning, node: d.Declaration, rows: Sequence[int] | None = None, own: Slots | None = None
) -> Saying:
    wording = wording_of(planning, node)
    if wording is None:
        return planning.mark("gap")
    past = wording.form("past") if planning.purpose.is_result else None
    return filled(planning, past or wording.text, rows, own)
