"""Checks that each contract type has just one factor, and one rounding of it, on every day."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import combinations

from ecrules.diagnostics import Code, Diagnostic
from ecrules.diagnostics.messages import say
from ecrules.language.model import declarations as d
from ecrules.language.model.rulebook import ALL_DAYS, Rulebook

Faults = Iterator[Diagnostic]


def _overlaps(rules: Rulebook, dated: Sequence[d.Factor]) -> Faults:
    for first, second in combinations(dated, 2):
        one, other = rules.period(first), rules.period(second)
        shared = range(max(one.start, other.start), min(one.stop, other.stop))
        if shared and first.scope.types == second.scope.types:
            day = date.fromordinal(shared.start or shared[-1])
            message = say("two factors hold for the ex-day {day}", day=day.isoformat())
            hint = say("end the earlier one with 'before', on the day on which the later one begins")
            yield Diagnostic(Code.CLASH, message, second.place, hint, (first.place,))


def _gap(rules: Rulebook, dated: Sequence[d.Factor]) -> Faults:
    """Among factors of which none holds on all days."""
    periods = [rules.period(factor) for factor in dated]
    for factor, period in zip(dated, periods, strict=True):
        for day in (period.start - 1, period.stop):
            if day > 0 and day in ALL_DAYS and not any(day in each for each in periods):
                message = say("no factor holds for the ex-day {day}", day=date.fromordinal(day).isoformat())
                hint = say("leave one factor without dates; it then holds wherever no dated one does")
                yield Diagnostic(Code.INCOMPLETE_BLOCK, message, factor.place, hint)
                return


def _of_contract_types(rules: Rulebook, kind: d.EventKind) -> Faults:
    for first, second in combinations(kind.type_factors, 2):
        if shared := rules.types_of(first) & rules.types_of(second):
            message = say("two factors are for the same {type}", type=min(shared))
            yield Diagnostic(
                Code.CLASH, message, second.place, say("name each contract type once"), (first.place,)
            )


def check_factors(rules: Rulebook) -> Faults:
    yield from _overlaps(rules, rules.dated_roundings)
    if rules.factor and rules.factor.scope.days:
        yield from _gap(rules, rules.dated_roundings)
    for rounding in rules.dated_roundings:
        if rounding.scope.types:
            message = say("a rounding for all kinds of event cannot be for single contract types")
            yield Diagnostic(Code.MISPLACED_LINE, message, rounding.place, say("move it into the event"))
    for kind in rules.kinds.values():
        yield from _overlaps(rules, kind.dated_factors)
        if kind.factor and kind.factor.scope.days:
            yield from _gap(
                rules, [each for each in kind.dated_factors if each.formula and not each.scope.types]
            )
        for on_a_day in rules.kind_on_each_day(kind):
            yield from _of_contract_types(rules, on_a_day)
