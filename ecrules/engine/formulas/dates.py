"""Runs on dates. A date is its text: a day such as '2027-06-18', or a contract month such as '2027-06'."""

from calendar import monthrange
from contextlib import suppress
from datetime import date, timedelta

from ecrules import exact, limits
from ecrules.diagnostics import Code, fail
from ecrules.diagnostics.messages import say
from ecrules.engine.formulas.calendar import TradingDays
from ecrules.engine.formulas.runs import Cells, Run
from ecrules.language.model.expressions import DAY_SHIFTS, Operation, Period

_DAY = len("2000-01-01")
_DAYS = {Period.DAY: 1, Period.WEEK: 7}
_MONTHS = {Period.MONTH: 1, Period.YEAR: 12}


def same_precision(first: str, second: str) -> tuple[str, str]:
    """A contract month lies neither before nor after one of its days."""
    return first[: len(second)], second[: len(first)]


def _months_later(start: str, months: int) -> str:
    """The 31st becomes the last day of a shorter month, and a contract month stays one."""
    day = date.fromisoformat(f"{start}-01"[:_DAY])
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    first = date(year, month + 1, 1)
    return first.replace(day=min(day.day, monthrange(first.year, first.month)[1])).isoformat()[: len(start)]


def _shifted(start: str, count: int, period: Period, calendar: TradingDays) -> str:
    """Raises ValueError or OverflowError where there is no such day."""
    if period in _MONTHS:
        return _months_later(start, count * _MONTHS[period])
    day = date.fromisoformat(start)
    if period is Period.TRADING_DAY:
        return calendar.shifted(day, count).isoformat()
    return (day + timedelta(count * _DAYS[period])).isoformat()


def day_shift(node: Operation, calendar: TradingDays, day: Run, count: Run) -> Run:
    period, is_forward = DAY_SHIFTS[node.operator]

    def run(cells: Cells) -> str:
        start, wanted = day(cells), count(cells)
        steps, rest = divmod(wanted[0], wanted[1])
        if not rest and abs(steps) <= limits.TRADING_DAYS:
            with suppress(ValueError, OverflowError):
                return _shifted(start, steps if is_forward else -steps, period, calendar)
        problem = say(
            "cannot count {count} {period}s from {day}", count=exact.text(wanted), period=period, day=start
        )
        fail(
            Code.IMPOSSIBLE_ROUNDING,
            problem,
            node.place,
            say("it needs a day, not a month, and a whole number"),
        )

    return run
