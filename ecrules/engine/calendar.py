"""Trading days: the exchange's calendar, together with that of the share's home market."""

from collections.abc import Container
from datetime import date, timedelta
from functools import cache, cached_property

from ecrules.diagnostics import Code, Diagnostic, fail, suggest
from ecrules.engine.inputs import Event
from ecrules.language.declarations import Market
from ecrules.language.rulebook import EXCHANGE_CALENDAR, Rulebook

_SATURDAY = 5


@cache
def _holidays(name: str) -> Container[date] | None:
    import holidays

    try:
        return holidays.financial_holidays(name, language="en_US")
    except (NotImplementedError, TypeError, ValueError):
        return None


def is_closed(day: date, markets: list[Market]) -> bool:
    if day.weekday() >= _SATURDAY:
        return True
    for market in markets:
        days = _holidays(market.holidays) if market.holidays else ()
        if days is None:
            hint = 'name a market that the holidays library knows, such as "XSWX"'
            fail(Code.UNKNOWN_REFERENCE, f"unknown holiday calendar '{market.holidays}'", market.place, hint)
        if day in days or day.isoformat() in market.closed or day.isoformat()[5:] in market.closed:
            return True
    return False


def _day_before(day: date, markets: list[Market]) -> date:
    for back in range(1, 367):
        if not is_closed(earlier := day - timedelta(back), markets):
            return earlier
    fail(
        Code.IMPOSSIBLE_DAYS,
        f"no day in the year before {day} is a trading day",
        markets[0].place,
        "check the closed days",
    )


class TradingDays:
    def __init__(self, rules: Rulebook, event: Event) -> None:
        self._event = event
        self._ex_date = date.fromisoformat(event.values["ex_date"])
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

    @cached_property
    def last_cum_date(self) -> date:
        given = self._event.values.get("last_cum_date")
        return date.fromisoformat(given) if given else _day_before(self._ex_date, self._markets)

    def faults(self) -> list[Diagnostic]:
        event, found = self._event, []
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
        return found
