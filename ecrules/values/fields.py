"""Turns one written value into the canonical text of its declared type."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple, NoReturn

from ecrules import exact, limits
from ecrules.diagnostics import suggestion
from ecrules.diagnostics.messages import Message, any_of, say
from ecrules.language.model.declarations import Bound, Choice, Field
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.model.uncovered import reason_and_way_out, uncovered_by_name
from ecrules.language.types.inference import UNITS
from ecrules.spelling import simplified
from ecrules.values.codes import NOT_CALCULATED, SPREADSHEET_ERROR, code, is_isin, trimmed
from ecrules.values.dates import read_date
from ecrules.values.numbers import POINT, BadValueError, read_number

_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "ja", "j", "wahr", "1", "x"), "yes"),
    **dict.fromkeys(("no", "n", "false", "nein", "falsch", "0"), "no"),
}
_CONTROL_CHARACTERS = r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]"


class Style(NamedTuple):
    """How a file writes numbers and dates, as far as that is known."""

    decimal: str | None = None
    day_first: bool | None = None
    in_table: bool = False
    settle: Message = say("write it without quotes, with a decimal point and no thousands separator")


def choice_named(text: str, choices: Iterable[Choice]) -> str | None:
    wanted = simplified(text)
    for choice in choices:
        if wanted in map(simplified, (choice.name, *choice.aliases)):
            return choice.name
    return None


def _check_bound(value: str, relation: Bound, bound: str, shown: str) -> None:
    difference = exact.compare(exact.parse(value), exact.parse(bound))
    if relation == Bound.ABOVE and difference <= 0:
        problem = say("must be above {bound}", bound=shown)
    elif relation == Bound.AT_LEAST and difference < 0:
        problem = say("must be at least {bound}", bound=shown)
    elif relation == Bound.AT_MOST and difference > 0:
        problem = say("must be at most {bound}", bound=shown)
    else:
        return
    raise BadValueError(problem, say("check the value"))


def percentage(value: str) -> str:
    """As people write it: '15%' for 0.15."""
    return exact.shortest(exact.multiply(exact.parse(value), (100, 1))) + "%"


def _percent(text: str, style: Style) -> str:
    """A spreadsheet stores 15 % as 0.15, so a table may have that. An event's 0.5 could mean either."""
    if text.endswith("%"):
        # It needs its quotes, so an event cannot settle 26.375 by leaving them out.
        has_a_point = not style.in_table and "," not in text
        mark = style.decimal or (POINT if has_a_point else None)
        settle = style.settle if style.in_table else say("write it with a decimal point")
        number = read_number(trimmed(text.removesuffix("%")), mark, settle)
        return exact.shortest(exact.divide(exact.parse(number), (100, 1)))
    value = read_number(text, style.decimal, style.settle)
    numerator, denominator = exact.parse(value)
    if numerator and not (style.in_table and abs(numerator) <= denominator):
        hint = say('write it with its sign, such as "15%"')
        raise BadValueError(say("is no percentage"), hint)
    return value


def _number(field: Field, text: str, style: Style) -> str:
    is_percent = field.type.name == "percent"
    value = _percent(text, style) if is_percent else read_number(text, style.decimal, style.settle)
    if field.type.name == "whole":
        value, _, places = value.partition(".")
        if places.strip("0"):
            raise BadValueError(
                say("is not a whole number"), say("check the value and the file's decimal mark")
            )
    for relation, bound in field.bounds:
        _check_bound(value, relation, bound, percentage(bound) if is_percent else bound)
    return value


def check_length(text: str) -> None:
    if len(text) > limits.FIELD_CHARACTERS:
        raise BadValueError(
            say("is longer than the limit of {limit:,} characters", limit=limits.FIELD_CHARACTERS),
            say("shorten it"),
        )


def _flag(text: str) -> str:
    if text.lower() not in _FLAGS:
        raise BadValueError(say("is neither yes nor no"), say("write yes or no"))
    return _FLAGS[text.lower()]


def _isin(text: str) -> str:
    if not is_isin(code(text)):
        hint = say("it has 12 characters, the last a check digit; look for a typo")
        raise BadValueError(say("is not a valid ISIN"), hint)
    return code(text)


def _currency(text: str) -> str:
    # 'GBp' is a common spelling of pence, so upper-casing could change the amount a hundredfold.
    if not re.fullmatch(r"[A-Z]{3}|[a-z]{3}", text):
        hint = say("write three capital letters, such as EUR, or GBX for pence")
        raise BadValueError(say("is not a currency code"), hint)
    return text.upper()


def _choice(text: str, choices: Sequence[Choice]) -> str:
    name = choice_named(text, choices)
    if not name:
        names = [choice.name for choice in choices]
        raise BadValueError(say("is not {names}", names=any_of(names, most=8)), suggestion(text, names))
    return name


def _contract_type(rules: Rulebook, text: str) -> str:
    types = tuple(rules.types.values())
    if not choice_named(text, types) and (uncovered := uncovered_by_name(rules, text)):
        reason, way_out = reason_and_way_out(uncovered)
        raise BadValueError(say("is not covered: {reason}", reason=reason), way_out)
    return _choice(text, types)


def _typed_text(text: str) -> str:
    if re.search(_CONTROL_CHARACTERS, text):
        raise BadValueError(say("holds a control character"), say("type the text again"))
    return " ".join(text.split())


def _refuse_spreadsheet_error(text: str) -> NoReturn:
    if text == NOT_CALCULATED:
        hint = say("open the workbook in Excel, let it recalculate, and save it")
        raise BadValueError(say("stands for a formula whose result the workbook does not hold"), hint)
    hint = say("mend the cell's formula, or type the value")
    raise BadValueError(say("is an error value of the spreadsheet"), hint)


def read_value(rules: Rulebook, field: Field, text: str, style: Style) -> str:
    text, type = trimmed(text), field.type.name
    check_length(text)
    if not text or (style.in_table and text in ("-", "–")):
        return ""
    if style.in_table and SPREADSHEET_ERROR.fullmatch(text):
        _refuse_spreadsheet_error(text)
    if type in UNITS:
        return _number(field, text, style)
    if type == "date":
        return read_date(text, style.day_first, months=style.in_table)
    text = str(text)  # From here on it does not matter whether the file stored a number.
    if type == "flag":
        return _flag(text)
    if type == "isin":
        return _isin(text)
    if type == "currency":
        return _currency(text)
    if type == "contract":
        return _contract_type(rules, text)
    if type == "choice":
        return _choice(text, field.choices)
    return text if style.in_table else _typed_text(text)
