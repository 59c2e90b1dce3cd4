"""The values that formulas take and give, and how one is missing."""

from collections.abc import Sequence
from functools import cmp_to_key
from typing import Any

from ecrules import exact
from ecrules.engine.formulas.bindings import Value
from ecrules.language.model.expressions import Aggregate, Op

Input = str | Aggregate


class PartialSum(str):
    """The cell of a sum that lacks some of its parts. Its text is for people to read."""

    known: exact.Ratio

    def __new__(cls, known: exact.Ratio) -> "PartialSum":
        cell = super().__new__(cls, f">={exact.text(known)}")
        cell.known = known
        return cell


class MissingValueError(Exception):
    """A formula needs a value that is not there. `at_least` is what is known of an incomplete sum."""

    def __init__(self, source: Input, at_least: exact.Ratio | None = None) -> None:
        self.source, self.at_least = source, at_least


def as_text(value: Value) -> str:
    if isinstance(value, tuple):
        return exact.text(value)
    return value if isinstance(value, str) else "yes" if value else "no"


def extreme(function: str, values: Sequence[Any]) -> Any:
    """The least or the greatest of numbers or of dates."""
    pick = min if function == Op.MIN else max
    return pick(values, key=cmp_to_key(exact.compare)) if isinstance(values[0], tuple) else pick(values)
