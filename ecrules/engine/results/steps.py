"""The step to which each result was rounded, by which a check can allow for the rounding."""

from ecrules import exact
from ecrules.cells import rows_by_key
from ecrules.engine.series.routing import Route, Step
from ecrules.engine.series.table import Table
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Rounded, names_in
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


def add_steps(table: Table, routes: list[Route]) -> None:
    """Gives the table a column for each step that a check in force names."""
    context = table.context
    conditions = [
        each.condition
        for check in context.in_force(context.rules.checks.values())
        for each in check.requirements
    ]
    names = {name for condition in conditions for name in names_in(context.written_out(condition))}
    wanted = [context.symbols[name] for name in names if context.symbols[name].role is d.Role.STEP]
    rows_of = rows_by_key(routes) if wanted else {}
    for symbol in wanted:
        column = [_UNROUNDED] * table.size
        for route, rows in rows_of.items():
            step = next((each for each in route.steps if each.output == symbol.declaration.name), None)
            if step:
                rows.scatter(_steps(table, step, list(rows.positions)), column)
        table.columns[symbol.name] = column
