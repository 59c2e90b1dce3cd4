"""Trading days: the exchange's calendar, together with that of the share's home market."""

from datetime import date, timedelta
from functools import cache, cached_property
from typing import TYPE_CHECKING

from ecrules.diagnostics import Code, Diagnostic, fail, suggest
from ecrules.engine.inputs import Event
from ecrules.language.model.declarations import Market
from ecrules.language.model.rulebook import EXCHANGE_CALENDAR, Rulebook

if TYPE_CHECKING:
    from holidays import HolidayBase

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
        hint = 'name a market that the holidays library knows, such as "XSWX"'
        fail(Code.UNKNOWN_REFERENCE, f"unknown holiday calendar '{market.holidays}'", market.place, hint)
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


class TradingDays:
    def __init__(self, rules: Rulebook, event: Event) -> None:
        self._event = event
        self._years: set[int] = set()  # those in which days were counted
        self._reported: set[int] = set()  # those that the event's check has covered
        self._ex_date = date.fromisoformat(event.values["ex_date"]) if "ex_date" in event.values else None
        self._homes = {name: each for name, each in rules.markets.items() if name != EXCHANGE_CALENDAR}
        self._markets = [each for name, each in rules.markets.items() if name == EXCHANGE_CALENDAR]
        if home := event.values.get("home_market"):
            if home not in self._homes:
                hint = f"{suggest(home, self._homes)} Or leave it out and set last_cum_date"
                fail(
                    Code.UNKNOWN_KIND_OR_MARKET,
                    f"unknown home market '{home}'",
                    event.place("home_market"),
                    hint,
                )
            self._markets.append(self._homes[home])

    def shifted(self, day: date, count: int) -> date:
        """So many trading days later, or earlier."""
        step, start = timedelta(1 if count > 0 else -1), day
        for _ in range(abs(count)):
            if not _MARGIN < day.toordinal() < date.max.toordinal() - _MARGIN:
                message = f"cannot count trading days from {start}, which is at the end of the calendar"
                fail(Code.IMPOSSIBLE_DAYS, message, self._event.place(), "check the date")
            day = next(
                (each for n in range(1, _MARGIN + 1) if not is_closed(each := day + n * step, self._markets)),
                day,
            )
            if is_closed(day, self._markets) or day == start:
                fail(
                    Code.IMPOSSIBLE_DAYS,
                    f"no day within a year of {day} is a trading day",
                    self._markets[0].place,
                    "check the closed days",
                )
        self._years.update((start.year, day.year))
        return day

    def unknown_years(self) -> list[Diagnostic]:
        """For what the rules have counted since the event was checked."""
        return self._unknown(self._years - self._reported, "list")

    def _unknown(self, years: set[int], advice: str) -> list[Diagnostic]:
        return [
            Diagnostic(
                Code.NO_HOLIDAY_DATA,
                (
                    f"the holidays of {market.name} in {year} are not known, so a closed day "
                    "may be counted as a trading day"
                ),
                self._event.place("home_market" if market.name != EXCHANGE_CALENDAR else "ex_date"),
                f"{advice} that year's days under '{market.name}' with 'closed'",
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
            message = f"the last cum day {self.last_cum_date} is not before the ex-day {self._ex_date}"
            found.append(
                Diagnostic(
                    Code.IMPOSSIBLE_DAYS, message, event.place("last_cum_date"), "correct one of the dates"
                )
            )
        for key, name, day in (
            ("ex_date", "ex-day", self._ex_date),
            ("last_cum_date", "last cum day", self.last_cum_date),
        ):
            if is_closed(day, self._markets):
                message = f"the {name} {day} ({day:%A}) is not a trading day: the market is closed"
                found.append(Diagnostic(Code.CLOSED_DAY, message, event.place(key), "check the date"))
        if not event.values.keys() & {"home_market", "last_cum_date"}:
            for name, market in self._homes.items():
                if market.country == event.values["isin"][:2] and is_closed(self.last_cum_date, [market]):
                    message = (
                        f"the last cum day is taken to be {self.last_cum_date}, but {name} is closed then"
                    )
                    found.append(
                        Diagnostic(
                            Code.HOME_MARKET_CLOSED,
                            message,
                            event.place("isin"),
                            f'set home_market = "{name}"',
                        )
                    )
        self._reported = set(self._years)
        return found + self._unknown(self._years, "set last_cum_date, or list")
