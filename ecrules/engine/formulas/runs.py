"""A compiled formula is a Run: a function of one series' cells. These join runs by logic and choice."""

from collections.abc import Callable, Iterable
from typing import Any

from ecrules.engine.formulas.bindings import Value
from ecrules.engine.formulas.operands import Input, MissingValueError

Cells = tuple[str, ...]
Run = Callable[[Cells], Any]


class Constant:
    """A formula whose value needs no series."""

    def __init__(self, value: Value) -> None:
        self.value = value

    def __call__(self, _: Cells) -> Any:
        return self.value


def missing(source: Input) -> Run:
    def run(_: Cells) -> None:
        raise MissingValueError(source)

    return run


def negated(condition: Run) -> Run:
    if isinstance(condition, Constant):
        return Constant(not condition.value)
    return lambda cells: not condition(cells)


def junction(conditions: Iterable[Run], deciding: bool) -> Run:
    """'or' where one yes is deciding, and 'and' where one no is. What cannot matter is not asked for."""
    asked = []
    for condition in conditions:
        if not isinstance(condition, Constant):
            asked.append(condition)
        elif condition.value == deciding:
            asked.append(condition)
            break
    if not asked:
        return Constant(not deciding)
    if len(asked) == 1:
        return asked[0]

    def run(cells: Cells) -> bool:
        for condition in asked:
            if condition(cells) == deciding:
                return deciding
        return not deciding

    return run


def otherwise(first: Run, fallback: Run) -> Run:
    if isinstance(first, Constant):
        return first

    def run(cells: Cells) -> Any:
        try:
            return first(cells)
        except MissingValueError:
            return fallback(cells)

    return run
