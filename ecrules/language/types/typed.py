"""What is known of a formula without running it: its sort, its unit, and when its value is known."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

from ecrules.diagnostics import Place
from ecrules.diagnostics.messages import Message, say
from ecrules.language.model.expressions import Sort


class Level(IntEnum):
    """When a value is known: with the event, with a series, once its rules are chosen, or after they ran."""

    EVENT = 0
    SERIES = 1
    OUTCOME = 2
    RESULT = 3


EVENT, SERIES, OUTCOME, RESULT = Level

# Exponents of (money, shares): a price is money per share.
Unit = tuple[int, int | None]
UNITS: dict[str, Unit] = {
    "number": (0, 0),
    "whole": (0, 0),
    "percent": (0, 0),
    "shares": (0, 1),
    "price": (1, -1),
    "money": (1, 0),
}
AMOUNT: Unit = (1, None)  # as EUR 0.05, which may be a price or money
TYPES = (*UNITS, "date", "flag", "text", "isin", "currency", "choice", "contract")
_UNIT_NAMES: dict[Unit, Message] = {
    AMOUNT: say("an amount"),
    (0, 0): say("a plain number"),
    (0, 1): say("a share count"),
    (1, -1): say("a price"),
    (1, 0): say("an amount of money"),
}
_SORT_NAMES = {Sort.DATE: say("a date"), Sort.TEXT: say("a text"), Sort.FLAG: say("a condition")}


class Typed(NamedTuple):
    sort: Sort
    unit: Unit | None = None  # none for a bare number, which fits any unit
    level: Level = EVENT
    unrounded: Place | None = None  # a product or quotient that nothing has rounded yet
    parts: int = 1
    depth: int = 1
    may_be_money: bool = False  # as a count times a bare number, which may be a rate per contract

    @property
    def described(self) -> Message:
        if self.sort is not Sort.NUMBER:
            return _SORT_NAMES[self.sort]
        money, shares = self.unit or (0, 0)
        if (money, shares) in _UNIT_NAMES:
            return _UNIT_NAMES[money, shares]
        return say("a mixed unit (money^{money} * shares^{shares})", money=money, shares=shares or 0)

    def __str__(self) -> str:
        return str(self.described)

    def fits(self, other: Typed) -> bool:
        if Sort.UNKNOWN in (self.sort, other.sort):
            return True
        if self.sort != other.sort or self.unit is None or other.unit is None:
            return self.sort == other.sort
        if self.may_be_money and other.unit in (UNITS["money"], AMOUNT):
            return True
        (money, shares), (other_money, other_shares) = self.unit, other.unit
        return money == other_money and (shares == other_shares or None in (shares, other_shares))


UNKNOWN, FLAG, NUMBER, DATE = Typed(Sort.UNKNOWN), Typed(Sort.FLAG), Typed(Sort.NUMBER), Typed(Sort.DATE)


def declared(type: str) -> Typed:
    if type in UNITS:
        return Typed(Sort.NUMBER, UNITS[type])
    if type in ("date", "flag"):
        return Typed(Sort(type))
    return Typed(Sort.TEXT) if type in TYPES else UNKNOWN


def joined(result: Typed, parts: list[Typed]) -> Typed:
    """The sort and the unit of `result`, with all else as its parts hand it on."""
    unrounded = None
    if result.sort is Sort.NUMBER:
        unrounded = next((part.unrounded for part in parts if part.unrounded), None)
    return Typed(
        result.sort,
        result.unit,
        level=max(part.level for part in parts),
        unrounded=unrounded,
        parts=1 + sum(part.parts for part in parts),
        depth=1 + max(part.depth for part in parts),
        may_be_money=result.may_be_money,
    )
