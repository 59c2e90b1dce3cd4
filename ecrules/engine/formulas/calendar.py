"""Trading days: the exchange's calendar, together with that of the share's home market."""

from collections.abc import Callable
from datetime import date, timedelta
from functools import cache, cached_property
from typing import TYPE_CHECKING

from ecrules.diagnostics import Code, Diagnostic, fail, suggestion
from ecrules.diagnostics.messages import Message, say
from ecrules.engine.inputs import Event
from ecrules.language.model.declarations import Market
from ecrules.language.model.rulebook import EXCHANGE_CALENDAR, Rulebook

if TYPE_CHECKING:
    from holidays import HolidayBase

_WEEKDAYS = (
    say("Monday"),
    say("Tuesday"),
    say("Wednesday"),
    say("Thursday"),
    say("Friday"),
    say("Saturday"),
    say("Sunday"),
)
_SATURDAY = 5
_MARGIN = 366  # the days within which the next trading day is sought


@cache
def _library_calendar(name: str) -> "HolidayBase | None":
    import holidays

    try:
        return holidays.financial_holidays(name, language="en_US")
    except (NotImplementedError, TypeError, ValueError):
        return None


def _holidays(market: Market) -> "HolidayBase | None":
    days = _library_calendar(market.holidays) if market.holidays else None
    if market.holidays and days is None:
        hint = say('name a market that the holidays library knows, such as "XSWX"')
        fail(
            Code.UNKNOWN_REFERENCE,
            say("unknown holiday calendar '{name}'", name=market.holidays),
            market.place,
            hint,
        )
    return days


def _closes(market: Market, day: date) -> bool:
    """A single day goes before one of every year, and both go before the weekend and the holidays."""
    for written in (day.isoformat(), day.isoformat()[5:]):
        if written in market.opened or written in market.closed:
            return written in market.closed
    days = _holidays(market)
    return day.weekday() >= _SATURDAY or (days is not None and day in days)


def is_closed(day: date, markets: list[Market]) -> bool:
    return any(_closes(market, day) for market in markets) if markets else day.weekday() >= _SATURDAY


def _lacks_year(market: Market, year: int) -> bool:
    """The library answers 'no holiday' for a year that it has no data for."""
    days = _holidays(market)
    is_listed = any(day.startswith(f"{year}-") for day in market.closed)
    return days is not None and not days.start_year <= year <= days.end_year and not is_listed


def _list_the_days(market: Market) -> Message:
    return say("list that year's days under '{market}' with 'closed'", market=market.name)


def _set_or_list_the_days(market: Market) -> Message:
    return say(
        "set last_cum_date, or list that year's days under '{market}' with 'closed'", market=market.name
    )


class TradingDays:
    def __init__(self, rules: Rulebook, event: Event) -> None:
        self._event = event
        self._years: set[int] = set()  # those in which days were counted
        self._reported: set[int] = set()  # those that the event's check has covered
        self._ex_date = date.fromisoformat(event.ex_date) if "ex_date" in event.values else None
        self._homes = {name: each for name, each in rules.markets.items() if name != EXCHANGE_CALENDAR}
        self._markets = [each for name, each in rules.markets.items() if name == EXCHANGE_CALENDAR]
        if home := event.values.get("home_market"):
            if home not in self._homes:
                hint = say(
                    "{suggestion} Or leave it out and set last_cum_date",
                    suggestion=suggestion(home, self._homes),
                )
                fail(
                    Code.UNKNOWN_KIND_OR_MARKET,
                    say("unknown home market '{name}'", name=home),
                    event.place("home_market"),
                    hint,
                )
            self._markets.append(self._homes[home])

    def shifted(self, day: date, count: int) -> date:
        """So many trading days later, or earlier."""
        step, start = timedelta(1 if count > 0 else -1), day
        for _ in range(abs(count)):
            if not _MARGIN < day.toordinal() < date.max.toordinal() - _MARGIN:
                message = say(
                    "cannot count trading days from {day}, which is at the end of the calendar", day=start
                )
                fail(Code.IMPOSSIBLE_DAYS, message, self._event.place(), say("check the date"))
            day = next(
                (each for n in range(1, _MARGIN + 1) if not is_closed(each := day + n * step, self._markets)),
                day,
            )
            if is_closed(day, self._markets) or day == start:
                fail(
                    Code.IMPOSSIBLE_DAYS,
                    say("no day within a year of {day} is a trading day", day=day),
                    self._markets[0].place,
                    say("check the closed days"),
                )
        self._years.update((start.year, day.year))
        return day

    def unknown_years(self) -> list[Diagnostic]:
        """For what the rules have counted since the event was checked."""
        return self._unknown(self._years - self._reported, _list_the_days)

    def _unknown(self, years: set[int], fix: Callable[[Market], Message]) -> list[Diagnostic]:
        return [
            Diagnostic(
                Code.NO_HOLIDAY_DATA,
                (
                    say(
                        "the holidays of {market} in {year} are not known, so a closed day "
                        "may be counted as a trading day",
                        market=market.name,
                        year=year,
                    )
                ),
                self._event.place("home_market" if market.name != EXCHANGE_CALENDAR else "ex_date"),
                fix(market),
            )
            for market in self._markets
            for year in sorted(years)
            if _lacks_year(market, year)
        ]

    @cached_property
    def last_cum_date(self) -> date | None:
        given = self._event.values.get("last_cum_date")
        return date.fromisoformat(given) if given else self._ex_date and self.shifted(self._ex_date, -1)

    def faults(self) -> list[Diagnostic]:
        event, found = self._event, list[Diagnostic]()
        if not (self._ex_date and self.last_cum_date):
            return found
        if self.last_cum_date >= self._ex_date:
            message = say(
                "the last cum day {cum_day} is not before the ex-day {ex_day}",
                cum_day=self.last_cum_date,
                ex_day=self._ex_date,
            )
            found.append(
                Diagnostic(
                    Code.IMPOSSIBLE_DAYS,
                    message,
                    event.place("last_cum_date"),
                    say("correct one of the dates"),
                )
            )
        for key, what, day in (
            ("ex_date", say("the ex-day"), self._ex_date),
            ("last_cum_date", say("the last cum day"), self.last_cum_date),
        ):
            if is_closed(day, self._markets):
                message = say(
                    "{what} {day} ({weekday}) is not a trading day: the market is closed",
                    what=what,
                    day=day,
                    weekday=_WEEKDAYS[day.weekday()],
                )
                found.append(Diagnostic(Code.CLOSED_DAY, message, event.place(key), say("check the date")))
        if not event.values.keys() & {"home_market", "last_cum_date"}:
            for name, market in self._homes.items():
                if market.country == event.isin[:2] and is_closed(self.last_cum_date, [market]):
                    message = say(
                        "the last cum day is taken to be {day}, but {market} is closed then",
                        day=self.last_cum_date,
                        market=name,
                    )
                    found.append(
                        Diagnostic(
                            Code.HOME_MARKET_CLOSED,
                            message,
                            event.place("isin"),
                            say('set home_market = "{market}"', market=name),
                        )
                    )
        self._reported = set(self._years)
        return found + self._unknown(self._years, _set_or_list_the_days)
