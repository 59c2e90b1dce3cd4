"""Turns one written value into the canonical text of its declared type."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ecrules import exact, limits
from ecrules.diagnostics import listed, suggest
from ecrules.language.model.declarations import Bound, Choice, Field
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.types.inference import UNITS
from ecrules.spelling import simplified
from ecrules.values.codes import NOT_CALCULATED, SPREADSHEET_ERROR, code, is_isin, trimmed
from ecrules.values.dates import read_date
from ecrules.values.numbers import BadValueError, read_number

_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "ja", "j", "wahr", "1", "x"), "yes"),
    **dict.fromkeys(("no", "n", "false", "nein", "falsch", "0"), "no"),
}
_BOUNDS = {Bound.ABOVE: (1,), Bound.AT_LEAST: (0, 1), Bound.AT_MOST: (-1, 0)}


class Style(NamedTuple):
    """How a file writes numbers and dates, as far as that is known."""

    decimal: str | None = None
    day_first: bool | None = None
    in_table: bool = False
    settle: str = "write it without quotes, with a decimal point and no thousands separator"


def choice_named(text: str, choices: Iterable[Choice]) -> str | None:
    wanted = simplified(text)
    return next(
        (each.name for each in choices if wanted in map(simplified, (each.name, *each.aliases))), None
    )


def _number(field: Field, text: str, style: Style) -> str:
    value = read_number(text, style.decimal, style.settle)
    if field.type.name == "whole":
        value, _, places = value.partition(".")
        if places.strip("0"):
            raise BadValueError("is not a whole number", "check the value and the file's decimal mark")
    for word, bound in field.bounds:
        difference = exact.compare(exact.parse(value), exact.parse(bound))
        if (difference > 0) - (difference < 0) not in _BOUNDS[word]:
            raise BadValueError(f"must be {word} {bound}", "check the value")
    return value


def check_length(text: str) -> None:
    if len(text) > limits.FIELD_CHARACTERS:
        raise BadValueError(
            f"is longer than the limit of {limits.FIELD_CHARACTERS:,} characters", "shorten it"
        )


def read_value(rules: Rulebook, field: Field, text: str, style: Style) -> str:
    text, type = trimmed(text), field.type.name
    check_length(text)
    if not text or (style.in_table and text in ("-", "–")):
        return ""
    if style.in_table and text == NOT_CALCULATED:
        hint = "open the workbook in Excel, let it recalculate, and save it"
        raise BadValueError("stands for a formula whose result the workbook does not hold", hint)
    if style.in_table and SPREADSHEET_ERROR.fullmatch(text):
        raise BadValueError(
            "is an error value of the spreadsheet", "mend the cell's formula, or type the value"
        )
    if type in UNITS:
        return _number(field, text, style)
    if type == "date":
        return read_date(text, style.day_first, months=style.in_table)
    text = str(text)
    if type == "flag":
        if text.lower() not in _FLAGS:
            raise BadValueError("is neither yes nor no", "write yes or no")
        return _FLAGS[text.lower()]
    if type == "isin":
        if not is_isin(code(text)):
            raise BadValueError(
                "is not a valid ISIN", "it has 12 characters, the last a check digit; look for a typo"
            )
        return code(text)
    if type == "currency":
        # 'GBp' is a common spelling of pence, so upper-casing could change the amount a hundredfold.
        if not re.fullmatch(r"[A-Z]{3}|[a-z]{3}", text):
            raise BadValueError(
                "is not a currency code", "write three capital letters, such as EUR, or GBX for pence"
            )
        return text.upper()
    if type in ("choice", "contract"):
        choices = field.choices or tuple(rules.types.values())
        if name := choice_named(text, choices):
            return name
        names = [each.name for each in choices]
        raise BadValueError(f"is not {listed(names, 'or', most=8)}", suggest(text, names))
    if not style.in_table and re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]", text):
        raise BadValueError("holds a control character", "type the text again")
    return text if style.in_table else " ".join(text.split())
