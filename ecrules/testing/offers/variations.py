"""Samples around one that reaches a rule: at the limits of its scope, and where its rounding shows."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import islice

from ecrules.language.model import declarations as d
from ecrules.language.model.fitting import Fitting
from ecrules.language.model.rulebook import ALL_DAYS, PRODUCT, TYPE, Rulebook
from ecrules.language.reasoning.claims import EX_DATE
from ecrules.language.reasoning.scopes import Scopes
from ecrules.language.reasoning.search import values_around
from ecrules.language.reasoning.values import OTHER, Scale, written
from ecrules.testing.offers.first_sample import made_up, usual_events
from ecrules.testing.offers.samples import Sample, Values

_MOST_EVENTS = 14
# Added to a value, one of these makes a tie, or a rest below it, at each number of places.
_FRACTIONS = [Decimal(digits).scaleb(-places) for places in range(6) for digits in ("1", "0.25", "0.4")]
_COUNTS = ("0", "1", "7", "333", "10000")


def _near_its_limits(rules: Rulebook, scopes: Scopes, rule: d.Declaration) -> dict[str, list[str]]:
    """By name, the values at which the rule's condition may turn."""
    found: dict[str, list[str]] = {}
    for variable, values in values_around(scopes.condition(rule.scope.condition)).items():
        is_plain = (
            len(variable.names) == 1 and variable.scale is not Scale.ORDER and "given" not in variable.label
        )
        if is_plain:
            found[next(iter(variable.names))] = [
                written(variable, value) for value in values if value != OTHER
            ]
    return found


def _other_values(column: d.Field, text: str) -> list[str]:
    if column.type.name == "whole":
        return list(_COUNTS)
    if column.type.name in ("price", "shares", "money", "number") and text:
        return [f"{int(Decimal(text)) + fraction:f}" for fraction in _FRACTIONS]
    return made_up(column)


def _of_another_type(rules: Rulebook, row: Values, contract_type: str) -> Values:
    cells = {TYPE: contract_type}
    for name in row.keys() - {TYPE}:
        column = rules.columns[name]
        if column.needed_for:
            cells[name] = (
                (row[name] or made_up(column)[0]) if contract_type in rules.expand(column.needed_for) else ""
            )
    return {**row, **cells}


def _series(rules: Rulebook, row: Values, limits: dict[str, list[str]]) -> list[Values]:
    """Each is a product of its own, so that a sum over a product is that of the series."""
    rows = [row, *(_of_another_type(rules, row, name) for name in rules.types)]
    for name in (each for each in row if each not in (TYPE, PRODUCT)):
        values = [*limits.get(name, ()), *_other_values(rules.columns[name], row[name])]
        rows += [{**row, name: value} for value in values]
    distinct = {tuple(each.values()): each for each in rows}.values()
    return [{PRODUCT: f"P{number}", **each} for number, each in enumerate(distinct, 1)]


def _days_at_its_limits(rules: Rulebook, rule: d.Declaration) -> Iterator[str]:
    dated = rule.dated_factors if isinstance(rule, d.EventKind) else [rule]
    for period in map(rules.period, dated):
        for limit in {period.start, period.stop} - {ALL_DAYS.start, ALL_DAYS.stop}:
            yield from (date.fromordinal(day).isoformat() for day in (limit, limit - 1) if day)


def _events(
    rules: Rulebook, rule: d.Declaration, event: Values, limits: dict[str, list[str]]
) -> Iterator[Values]:
    yield event
    yield from ({**event, EX_DATE: day} for day in _days_at_its_limits(rules, rule))
    for name, values in limits.items():
        key = rules.factor.column if rules.factor and name == rules.factor.name else name
        yield from ({**event, key: value} for value in values if key in event)
    if rule.scope.kinds:
        for kind in rules.kinds.keys() - {event["kind"]}:
            yield from islice(({**each, EX_DATE: event[EX_DATE]} for each in usual_events(rules, kind)), 1)


def variations(rules: Rulebook, rule: d.Declaration, first: Sample) -> list[Sample]:
    """The first of them begins with the first sample's series."""
    limits = _near_its_limits(rules, Scopes(rules, Fitting(rules), first.event["kind"]), rule)
    series = _series(rules, first.series[0], limits)
    events = islice(_events(rules, rule, first.event, limits), _MOST_EVENTS)
    return [Sample(event, series if event is first.event else series[:1]) for event in events]
