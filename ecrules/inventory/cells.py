"""Turns the cells of an inventory into canonical text."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import filterfalse

from ecrules import limits
from ecrules.language.declarations import Bound, Field
from ecrules.language.inference import UNITS
from ecrules.language.rulebook import PRODUCT, Rulebook
from ecrules.tables.read_csv import unguarded
from ecrules.values.codes import code
from ecrules.values.fields import Style, check_length, read_value
from ecrules.values.numbers import POINT, BadValueError, StoredNumber


def cell_reader(rules: Rulebook, name: str, style: Style) -> Callable[[str], str]:
    field = rules.columns.get(name)
    is_canonical = _already_canonical(field, style)

    def read(text: str) -> str:
        if is_canonical(text):
            return str(text)
        check_length(text)
        if field is None:
            return unguarded(str(text))
        value = read_value(rules, field, unguarded(text), style)
        return code(value) if name == PRODUCT else value

    return read


def _already_canonical(field: Field | None, style: Style) -> Callable[[str], object]:
    """A quick test that spares most prices, which rarely repeat, the full reading."""
    if (
        not field
        or field.type.name not in UNITS
        or any(b != "0" or w is Bound.AT_MOST for w, b in field.bounds)
    ):
        return lambda _: False
    if field.type.name == "whole" or style.decimal != POINT:
        return re.compile(r"[1-9][0-9]{0,15}").fullmatch
    return re.compile(r"[1-9][0-9]{0,15}(?:\.[0-9]{1,15})?|0\.[0-9]{0,7}[1-9][0-9]{0,7}").fullmatch


def _to_read(field: Field | None, style: Style, cells: Collection[str]) -> Iterable[str]:
    """The cells that may change. A stored number always does: it becomes plain text."""
    if StoredNumber in set(map(type, cells)):
        return cells
    return filterfalse(_already_canonical(field, style), cells)


class Reading:
    """The canonical text of each distinct cell that needs changing, and the cells that cannot be read."""

    def __init__(self, rules: Rulebook, distinct: Mapping[str, Collection[str]], style: Style) -> None:
        self.changed: dict[str, dict[str, str]] = {name: {} for name in distinct}
        self.bad: dict[str, dict[str, BadValueError]] = {name: {} for name in distinct}
        for name, cells in distinct.items():
            read = cell_reader(rules, name, style)
            for text in _to_read(rules.columns.get(name), style, cells):
                try:
                    if (value := read(text)) != text:
                        self.changed[name][text] = value
                except BadValueError as error:
                    self.bad[name][text] = error
                    if len(self.bad[name]) > limits.REPORTED_FAULTS:
                        break
