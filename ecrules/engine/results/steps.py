"""The step to which each result was rounded, by which a check can allow for the rounding."""

from collections import Counter
from itertools import chain, compress, islice, repeat
from math import ceil
from operator import eq

from ecrules import exact, limits
from ecrules.engine.event.context import Context
from ecrules.engine.series.routing import Route, Step
from ecrules.engine.series.table import Table
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Rounded, names_in
from ecrules.language.model.namespace import Symbol
from ecrules.memo import Memo

_UNROUNDED = "0"


def _step_of_places(places: str) -> str:
    return places and exact.text((1, exact.POWERS[int(places.partition(".")[0])]))


def _steps(table: Table, step: Step, rows: list[int]) -> list[str]:
    """Of a formula that rounds twice, the inner and coarser one."""
    rounded = table.context.specialise(step.whole)
    if not isinstance(rounded, Rounded):
        return [_UNROUNDED] * len(rows)
    rounding = rounded.value.rounding if isinstance(rounded.value, Rounded) else rounded.rounding
    precisions = table.texts(rounding.precision, rows)
    return list(precisions) if rounding.to_multiple else Memo(_step_of_places).map(precisions)


def _wanted(context: Context) -> list[Symbol]:
    checks = context.in_force(context.rules.checks.values())
    conditions = [context.written_out(each.condition) for check in checks for each in check.requirements]
    symbols = {name: context.symbols[name] for condition in conditions for name in names_in(condition)}
    return [symbol for symbol in symbols.values() if symbol.role is d.Role.STEP]


def _spread(routes: list[Route]) -> dict[Route, list[int]]:
    """The rows of each route, or as many of them as the limit allows, at even distances."""
    distance = {route: ceil(count / limits.SERIES_PER_STEP_CHECK) for route, count in Counter(routes).items()}
    rows_of: dict[Route, list[int]] = {}
    for route in distance:
        rows = compress(range(len(routes)), map(eq, routes, repeat(route)))
        rows_of[route] = list(islice(rows, 0, None, distance[route]))
    return rows_of


def add_steps(table: Table, routes: list[Route]) -> list[int]:
    """Gives the table a column for each step that a check in force names. Returns the rows that it fills.

    Such a check judges the clauses and not the series, so it needs only some of those that take one route.
    """
    wanted = _wanted(table.context)
    rows_of = _spread(routes) if wanted else {}
    for symbol in wanted:
        column = [_UNROUNDED] * table.size
        for route, rows in rows_of.items():
            step = next((each for each in route.steps if each.output == symbol.declaration.name), None)
            for row, text in zip(rows, _steps(table, step, rows), strict=True) if step else ():
                column[row] = text
        table.columns[symbol.name] = column
    return sorted(chain.from_iterable(rows_of.values()))
