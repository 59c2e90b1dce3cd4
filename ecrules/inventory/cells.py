"""Turns the cells of an inventory into canonical text."""

import re
from collections.abc import Iterable, Sequence
from functools import cache

from ecrules import limits
from ecrules.cells import SEPARATOR, Column, Packed, stretches
from ecrules.language.model.declarations import Bound
from ecrules.language.model.rulebook import PRODUCT, Rulebook
from ecrules.language.types.inference import UNITS
from ecrules.tables.read_csv import unguarded
from ecrules.values.codes import code
from ecrules.values.fields import Style, check_length, read_value
from ecrules.values.numbers import COMMA, POINT, BadValueError, StoredNumber

_WHOLE, _POSITIVE = r"[1-9][0-9]{0,15}+", r"[1-9][0-9]{0,15}+(?:M[0-9]{1,15}+)?+|0M0{0,7}+[1-9][0-9]{0,14}+"


@cache
def _plain_numbers(mark: str | None) -> tuple[re.Pattern[str], re.Pattern[str]]:
    """Matches a positive number that needs no checking, and a row of such numbers and blanks."""
    number = _POSITIVE.replace("M", re.escape(mark)) if mark else _WHOLE
    return re.compile(number), re.compile(f"(?:(?:{number})?+{SEPARATOR})*+")


class CellReader:
    """Reads the cells of one column. Most prices, which rarely repeat, are spared the full reading."""

    def __init__(self, rules: Rulebook, name: str, style: Style) -> None:
        self._rules, self._name, self._style = rules, name, style
        self._field = field = rules.columns.get(name)
        self._takes_any_positive = bool(
            field
            and field.type.name in UNITS
            and field.type.name != "percent"
            and all(b == "0" and w is not Bound.AT_MOST for w, b in field.bounds)
        )
        is_whole = bool(field and field.type.name == "whole")
        self._mark = None if is_whole else style.decimal
        self._stored_mark = None if is_whole else POINT
        self.bad: dict[str, BadValueError] = {}

    def __call__(self, text: str) -> str:
        """A cell that cannot be read stays as it is, and is noted."""
        mark = self._stored_mark if type(text) is StoredNumber else self._mark
        if self._takes_any_positive and _plain_numbers(mark)[0].fullmatch(text):
            return str(text).replace(COMMA, POINT)
        try:
            check_length(text)
            if self._field is None:
                return unguarded(str(text))
            value = read_value(self._rules, self._field, unguarded(text), self._style)
        except BadValueError as error:
            if len(self.bad) <= limits.REPORTED_FAULTS:
                self.bad[text] = error
            return str(text)
        return code(value) if self._name == PRODUCT else value

    def at_once(self, cells: Sequence[str]) -> list[str] | None:
        """The cells read, if all are plain numbers."""
        if not self._takes_any_positive:
            return None
        text, mark = SEPARATOR.join(cells) + SEPARATOR, self._mark
        if mark != self._stored_mark and POINT in text:
            typed = "".join(cell for cell in cells if type(cell) is str)
            mark = mark if POINT in typed else self._stored_mark
        if not _plain_numbers(mark)[1].fullmatch(text) or text.count(SEPARATOR) != len(cells):
            return None
        return text.replace(COMMA, POINT).split(SEPARATOR)[:-1]

    def column(self, raw: Column, values: Iterable[str]) -> Column:
        """`values` has each of its cells at least once."""
        if not isinstance(raw, Packed):
            changed = {text: value for text in values if (value := self(text)) != text}
            return list(map(changed.get, raw, raw)) if changed else raw
        read = Packed()
        for part in stretches(len(raw)):
            read.extend(self.at_once(raw[part]) or map(self, raw[part]))
        return read
