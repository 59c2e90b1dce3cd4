"""The values that formulas take and give, and how one is missing."""

from ecrules import exact
from ecrules.engine.formulas.bindings import Value
from ecrules.language.model.expressions import Aggregate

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
    if isinstance(value, str):
        return value
    return "yes" if value else "no"
