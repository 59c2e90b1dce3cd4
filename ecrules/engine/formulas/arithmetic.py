"""Runs that calculate, on the integer pairs of exact.py."""

from ecrules import exact
from ecrules.engine.formulas.runs import Cells, Constant, Run
from ecrules.language.model.expressions import Op
from ecrules.memo import Memo

OPERATORS = {Op.PLUS: exact.add, Op.MINUS: exact.subtract, Op.TIMES: exact.multiply, Op.DIVIDED: exact.divide}

_PARSED = Memo[str, exact.Ratio | None](lambda text: exact.parse(text) if text else None)


def number_in_cell(position: int, if_blank: Run, repeats: bool) -> Run:
    if repeats:
        return lambda cells: _PARSED[cells[position]] or if_blank(cells)

    def run(cells: Cells) -> object:
        # This is exact.parse, without the cost of a further call for each series.
        whole, _, places = cells[position].partition(".")
        return (int(whole + places), exact.POWERS[len(places)]) if whole else if_blank(cells)

    return run


def calculation(operator: Op, left: Run, right: Run) -> Run:
    apply = OPERATORS[operator]
    if operator in (Op.TIMES, Op.DIVIDED) and isinstance(right, Constant) and right(())[0]:
        return _scaled(left, apply((1, 1), right(())))
    return lambda cells: apply(left(cells), right(cells))


def _scaled(value: Run, factor: exact.Ratio) -> Run:
    """Most clauses multiply or divide by the event's factor, so that takes one call instead of three."""
    times, over = factor

    def run(cells: Cells) -> exact.Ratio:
        numerator, denominator = value(cells)
        return numerator * times, denominator * over

    return run
