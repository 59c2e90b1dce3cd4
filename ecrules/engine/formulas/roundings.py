"""Runs that round. Places or a step that a formula gives are checked for each series."""

from collections.abc import Callable

from ecrules import exact, limits
from ecrules.diagnostics import Code, fail
from ecrules.diagnostics.messages import say
from ecrules.engine.formulas.runs import Cells, Constant, Run
from ecrules.language.model.expressions import Rounding


def _count_of_places(places: exact.Ratio) -> int | None:
    count, rest = divmod(places[0], places[1])
    return count if not rest and 0 <= count <= limits.ROUNDING_PLACES else None


def _fixed_count(places: Run) -> int | None:
    return _count_of_places(places(())) if isinstance(places, Constant) else None


def to_places_as_text(value: Run, places: Run, rounding: Rounding) -> Callable[[Cells], str]:
    fixed = _fixed_count(places)
    if fixed is not None and rounding.mode is exact.Mode.HALF_UP:
        return lambda cells: exact.half_up_text(value(cells), fixed)
    run = to_places(value, places, rounding)
    return lambda cells: exact.text(run(cells))


def to_places(value: Run, places: Run, rounding: Rounding) -> Run:
    mode, fixed = rounding.mode, _fixed_count(places)
    if fixed is not None:
        return lambda cells: exact.rounded(value(cells), mode, fixed)

    def run(cells: Cells) -> exact.Ratio:
        unrounded, wanted = value(cells), places(cells)
        count = _count_of_places(wanted)
        if count is None:
            problem = say("cannot round to {places} places", places=exact.text(wanted))
            fix = say("the places must be a whole number from 0 to {limit}", limit=limits.ROUNDING_PLACES)
            fail(Code.IMPOSSIBLE_ROUNDING, problem, rounding.precision.place, fix)
        return exact.rounded(unrounded, mode, count)

    return run


def to_multiple(value: Run, step: Run, rounding: Rounding) -> Run:
    def run(cells: Cells) -> exact.Ratio:
        unrounded, size = value(cells), step(cells)
        if size[0] <= 0:
            problem = say("cannot round to a multiple of {step}", step=exact.text(size))
            fail(Code.IMPOSSIBLE_ROUNDING, problem, rounding.precision.place, say("the step must be above 0"))
        return exact.multiply(exact.rounded(exact.divide(unrounded, size), rounding.mode, 0), size)

    return run
