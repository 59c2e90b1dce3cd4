"""Reads dates and contract months."""

import re
from datetime import date, timedelta

from ecrules.diagnostics.messages import say
from ecrules.values.numbers import BadValueError

_MONTH_NAMES = (
    "january januar jänner", "february februar", "march märz maerz mrz", "april", "may mai", "june juni",
    "july juli", "august", "september sept", "october oktober", "november", "december dezember",
)  # fmt: skip
_MONTHS = {
    form: n for n, names in enumerate(_MONTH_NAMES, 1) for name in names.split() for form in (name, name[:3])
}
_TIME = re.compile(
    r"(?:T|,? +)\d{1,2}:\d{2}(?::\d{2}(?:[.,]\d+)?)? ?(?:[AP]M|Uhr)? ?(?:Z|UTC|[+-]\d{2}:?\d{2})?$", re.I
)
_YEAR, _NAME = r"(?P<year>\d{4}|\d{2})", r"(?P<name>[^\W\d]+)\.?"
_DAYS = (
    r"(?P<year>\d{4})[-/.](?P<month>\d{1,2})[-/.](?P<day>\d{1,2})",
    r"(?P<year>\d{4})(?P<month>\d{2})(?P<day>\d{2})",
    rf"(?P<day>\d{{1,2}})\. ?(?P<month>\d{{1,2}})\. ?{_YEAR}",
    rf"(?P<day>\d{{1,2}})\.?[ -]?{_NAME}[ -]?{_YEAR}",
    rf"{_NAME} (?P<day>\d{{1,2}}),? (?P<year>\d{{4}})",
)
_CONTRACT_MONTHS = (
    rf"{_NAME}[ '/-]?{_YEAR}",
    r"(?P<year>\d{4})-?(?P<month>\d{2})",
    r"(?P<month>\d{1,2})[./](?P<year>\d{4})",
)
_SLASHED = re.compile(rf"(\d{{1,2}})(?:/(\d{{1,2}})/|-(\d{{1,2}})-(?=\d{{4}})){_YEAR}")
_EXCEL_EPOCH = date(1899, 12, 30)
_EXCEL_DAYS = range(20_000, 80_000)  # 1954 to 2119: other numbers are no dates
_YEARS = range(1900, 2200)
_HINT = say("write a date as year-month-day or day.month.year")


def _day(year: str, month: int | str, day: int | str) -> str:
    try:
        found = date(int(year) + (2000 if len(year) == 2 else 0), int(month), int(day))
    except ValueError:
        raise BadValueError(say("is not a day of the calendar"), _HINT) from None
    if found.year not in _YEARS:
        raise BadValueError(
            say("lies outside the years {first} to {last}", first=_YEARS[0], last=_YEARS[-1]), _HINT
        )
    return found.isoformat()


def _slashed(text: str) -> tuple[int, int, str] | None:
    match = _SLASHED.fullmatch(_TIME.sub("", text))
    return (int(match[1]), int(match[2] or match[3]), match[4]) if match else None


def day_comes_first(text: str) -> bool | None:
    """What a date such as 18/12/2026 shows of its file's order of day and month."""
    parts = _slashed(text)
    return None if not parts or max(parts[:2]) <= 12 else parts[0] > 12


def read_date(text: str, day_first: bool | None = None, months: bool = False) -> str:
    """An ISO date. With `months`, a contract month is read too, and stays a month: '2026-12'."""
    text = _TIME.sub("", str(text))
    if parts := _slashed(text):
        first, second, year = parts
        day_first = day_comes_first(text) if day_first is None else day_first
        if day_first is None and first != second:
            raise BadValueError(say("leaves open which is the day and which the month"), _HINT)
        return _day(year, second, first) if day_first else _day(year, first, second)
    for pattern in (*_DAYS, *(_CONTRACT_MONTHS if months else ())):
        if match := re.fullmatch(pattern, text):
            found = match.groupdict()
            if month := found.get("month") or _MONTHS.get(found["name"].lower()):
                return _day(found["year"], month, found.get("day", 1))[: 10 if "day" in found else 7]
    if months and re.fullmatch(r"[0-9]{5}(?:[.,][0-9]+)?", text) and int(text[:5]) in _EXCEL_DAYS:
        return (_EXCEL_EPOCH + timedelta(int(text[:5]))).isoformat()
    raise BadValueError(say("is not a date"), _HINT)
