"""The type rules of a rounding: what can be rounded, and to which places or step."""

from ecrules import limits
from ecrules.diagnostics import Code
from ecrules.diagnostics.messages import Message, say
from ecrules.language.model.expressions import Expression, Literal, Name, Rounded, Rounding, Sort
from ecrules.language.types.checker import Checker
from ecrules.language.types.typed import NUMBER, RESULT, UNITS, UNKNOWN, Level, Typed, declared, joined

_SPELT = (
    *("zero", "null", "one", "eine", "two", "zwei", "three", "drei", "four", "vier"),
    *("five", "fuenf", "six", "sechs", "seven", "sieben", "eight", "acht"),
)


def rounded_type(types: Checker, node: Rounded) -> Typed:
    value = types.expect(node.value, NUMBER, say("what is rounded"))
    precision = precision_type(types, node.rounding, RESULT, value if value.sort is Sort.NUMBER else UNKNOWN)
    return joined(value, [value, precision])._replace(unrounded=None)


def precision_type(types: Checker, rounding: Rounding, latest: Level, value: Typed = NUMBER) -> Typed:
    if value.sort not in (Sort.NUMBER, Sort.UNKNOWN):
        problem = say("{found} cannot be rounded", found=value.described)
        return types.report(Code.WRONG_TYPE, problem, rounding.place, say("remove the rounding"))
    if rounding.to_multiple:
        return _step(types, rounding.precision, value, latest)
    return _places(types, rounding.precision, latest)


def _places(types: Checker, places: Expression, latest: Level) -> Typed:
    if isinstance(places, Literal) and not places.is_whole_up_to(limits.ROUNDING_PLACES):
        problem = say("cannot round to {places} places", places=places.text)
        return types.report(Code.WRONG_TYPE, problem, places.place, _places_hint(places.text))
    if isinstance(places, Name) and places.name not in types.symbols and places.name in _SPELT:
        fix = say("write {number}", number=_SPELT.index(places.name) // 2)
        return types.report(Code.UNKNOWN_NAME, say("the places are written in digits"), places.place, fix)
    return types.expect(places, declared("whole"), say("the number of places"), latest)


def _places_hint(written: str) -> Message:
    fix = say("write a whole number from 0 to {limit}, such as 2 for cents", limit=limits.ROUNDING_PLACES)
    if "." in written:
        return say("{fix}; for a step, write 'to a multiple of {step}'", fix=fix, step=written)
    return fix


def _step(types: Checker, step: Expression, value: Typed, latest: Level) -> Typed:
    if isinstance(step, Literal) and not step.text.strip("0."):
        problem = say("cannot round to a multiple of 0")
        return types.report(Code.WRONG_TYPE, problem, step.place, say("give a step above 0"))
    # A step that is declared as a plain number fits any unit, as a bare number does.
    is_plain = types.infer(step).unit == UNITS["number"]
    found = types.expect(step, NUMBER if is_plain else value, say("the step"), latest)
    if found.unrounded:
        problem = say("this reaches a step unrounded")
        types.report(Code.UNROUNDED, problem, found.unrounded, say("round it first"))
    return found
