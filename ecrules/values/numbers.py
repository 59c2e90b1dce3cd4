"""Reads numbers as people and spreadsheets write them, exactly."""

import re
from decimal import Decimal

from ecrules import exact, limits
from ecrules.diagnostics.messages import NOTHING, Message, say, verbatim

POINT, COMMA = ".", ","

_APOSTROPHES_AND_SPACES = "'’ \xa0\u202f\u2009"
_PATTERNS = {
    mark: re.compile(
        rf"([+\-−]?)([0-9]*|[1-9][0-9]{{0,2}}([{other}{_APOSTROPHES_AND_SPACES}])[0-9]{{3}}(?:\3[0-9]{{3}})*)"
        rf"(?:[{mark}]([0-9]+))?(?:[eE]([+-]?[0-9]+))?"
    )
    for mark, other in ((POINT, COMMA), (COMMA, POINT))
}


class StoredNumber(str):
    """A value that its file stores as a number, so that no decimal mark needs deciding.

    It never equals typed text: in a German workbook the number 1.125 and the text '1.125' differ.
    """

    __slots__ = ()
    __hash__ = str.__hash__

    def __eq__(self, other: object) -> bool:
        return isinstance(other, StoredNumber) and str.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def strip(self, chars: str | None = None, /) -> "StoredNumber":
        return self


class BadValueError(ValueError):
    """A value that cannot be read. The caller knows its place, and makes it the subject of `problem`."""

    def __init__(self, problem: Message, hint: Message) -> None:
        self.problem, self.hint = problem, hint


def _with_mark(text: str, mark: str) -> str | None:
    match = _PATTERNS[mark].fullmatch(text)
    if not match or not (match[2] or match[4]):
        return None
    sign, whole, separator, places, exponent = match.groups("")
    whole = whole.replace(separator, "").lstrip("0") or "0"
    if (
        len(whole + places) > limits.NUMBER_DIGITS
        or len(exponent) > 4
        or abs(int(exponent or 0)) > limits.NUMBER_EXPONENT
    ):
        problem = say(
            "is past the limit of {digits} digits and an exponent of {exponent}",
            digits=limits.NUMBER_DIGITS,
            exponent=limits.NUMBER_EXPONENT,
        )
        raise BadValueError(problem, say("check the value"))
    plain = f"{whole}.{places}" if places else whole
    if exponent:
        plain = format(Decimal(f"{plain}E{exponent}"), "f")
    return f"-{plain}" if sign in ("-", "−") and plain.strip("0.") else plain


def possible_marks(text: str) -> list[str]:
    """The decimal marks with which typed text is a number."""
    if isinstance(text, StoredNumber):
        return []
    return [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text)]


def read_number(text: str, mark: str | None, settle: Message = NOTHING) -> str:
    """Plain decimal text. Without a mark, the text must be clear by itself; `settle` says what else to do."""
    if isinstance(text, StoredNumber):
        mark = POINT
    readings = {}
    for possible_mark in (POINT, COMMA):
        reading = _with_mark(text, possible_mark)
        if reading is not None:
            readings[possible_mark] = reading
    if not readings:
        hint = say("write digits only, such as 12.50, without a currency or unit")
        raise BadValueError(say("is not a number"), hint)
    if mark in readings:
        return readings[mark]
    if mark:
        hint = say("use one decimal mark throughout")
        if mark == POINT:
            raise BadValueError(say("does not fit the decimal point used here"), hint)
        raise BadValueError(say("does not fit the decimal comma used here"), hint)
    meanings = sorted({exact.trimmed(value) for value in readings.values()}, key=Decimal)
    if len(meanings) > 1:
        problem = say("can mean {lower} or {higher}", lower=meanings[0], higher=meanings[1])
        raise BadValueError(problem, settle if isinstance(settle, Message) else verbatim(settle))
    return next(iter(readings.values()))
