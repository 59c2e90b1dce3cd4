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
    if operator is Op.TIMES:
        return _product(left, right)
    if operator is Op.MINUS:
        return _difference(left, right)
    return lambda cells: apply(left(cells), right(cells))


# The three below do what exact.py does, with fewer calls for each series.


def _product(left: Run, right: Run) -> Run:
    def run(cells: Cells) -> exact.Ratio:
        (a, b), (c, d) = left(cells), right(cells)
        return a * c, b * d

    return run


def _difference(left: Run, right: Run) -> Run:
    def run(cells: Cells) -> exact.Ratio:
        minuend, (numerator, denominator) = left(cells), right(cells)
        return exact.add(minuend, (-numerator, denominator))

    return run


def _scaled(value: Run, factor: exact.Ratio) -> Run:
    """Most clauses multiply or divide by the event's factor."""
    times, over = factor

    def run(cells: Cells) -> exact.Ratio:
        numerator, denominator = value(cells)
        return numerator * times, denominator * over

    return run
