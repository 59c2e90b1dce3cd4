"""Runs on dates. A date is its text: a day such as '2027-06-18', or a contract month such as '2027-06'."""

from datetime import date

from ecrules import exact, limits
from ecrules.diagnostics import Code, fail
from ecrules.diagnostics.messages import say
from ecrules.engine.formulas.calendar import TradingDays
from ecrules.engine.formulas.runs import Cells, Run
from ecrules.language.model.expressions import Op, Operation


def same_precision(first: str, second: str) -> tuple[str, str]:
    """A contract month lies neither before nor after one of its days."""
    return first[: len(second)], second[: len(first)]


def day_shift(node: Operation, calendar: TradingDays, day: Run, count: Run) -> Run:
    sign = 1 if node.operator is Op.DAYS_AFTER else -1

    def run(cells: Cells) -> str:
        start, wanted = day(cells), count(cells)
        days, rest = divmod(wanted[0], wanted[1])
        is_a_month = len(start) < len("2000-01-01")
        if rest or abs(days) > limits.TRADING_DAYS or is_a_month:
            problem = say("cannot count {count} trading days from {day}", count=exact.text(wanted), day=start)
            fix = say("it needs a day, not a month, and a whole number")
            fail(Code.IMPOSSIBLE_ROUNDING, problem, node.place, fix)
        return calendar.shifted(date.fromisoformat(start), sign * days).isoformat()

    return run
