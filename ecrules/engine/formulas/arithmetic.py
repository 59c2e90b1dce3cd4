"""Joins the arithmetic of a formula into one Python function, so that a series costs one call.

The source is made of the fixed lines below, numbered variables and positions. Every value of a rule file is
passed in as an argument, so no text of a rule can become code.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from ecrules import exact
from ecrules.language.model.expressions import Op
from ecrules.memo import Memo

Cells = tuple[str, ...]
Run = Callable[[Cells], Any]

_STEPS = {
    Op.PLUS: "{n}, {d} = ({a} + {c}, {b}) if {b} == {e} else add(({a}, {b}), ({c}, {e}))",
    Op.MINUS: "{n}, {d} = ({a} - {c}, {b}) if {b} == {e} else add(({a}, {b}), (-{c}, {e}))",
    Op.TIMES: "{n} = {a} * {c}; {d} = {b} * {e}",
    Op.DIVIDED: "{n}, {d} = ({a} * {e}, {b} * {c}) if {c} > 0 else divide(({a}, {b}), ({c}, {e}))",
}
_CELL = (
    "whole, _, places = cells[{position:d}].partition('.')",
    "if whole: {n} = int(whole + places); {d} = POWERS[len(places)]",
    "else: {n}, {d} = {run}(cells)",
)
_REMEMBERED_CELL = ("{n}, {d} = PARSED[cells[{position:d}]] or {run}(cells)",)
_RELATIONS = {
    Op.EQUAL: "==",
    Op.UNEQUAL: "!=",
    Op.LESS: "<",
    Op.AT_MOST: "<=",
    Op.GREATER: ">",
    Op.AT_LEAST: ">=",
}
_KNOWN = {
    "__builtins__": {"int": int, "len": len},
    **{each.__name__: each for each in (exact.add, exact.divide, exact.rounded, exact.text)},
    "POWERS": exact.POWERS,
    "PARSED": Memo[str, exact.Ratio | None](lambda text: exact.parse(text) if text else None),
}
OPERATORS = _STEPS.keys()


class Number(NamedTuple):
    """The names of the variables that hold a value."""

    numerator: str
    denominator: str


@lru_cache(maxsize=2048)
def _maker(source: str) -> Callable[..., Run]:
    """Formulas of the same shape share it."""
    found: dict[str, Any] = {}
    exec(source, dict(_KNOWN), found)
    maker: Callable[..., Run] = found["make"]
    return maker


class Arithmetic:
    """Each method adds a step, and gives the variables that then hold its value."""

    def __init__(self) -> None:
        self._lines: list[str] = []
        self._arguments: list[object] = []
        self._cells: dict[int, Number] = {}

    def _argument(self, value: object) -> str:
        self._arguments.append(value)
        return f"k{len(self._arguments)}"

    def _step(self, *lines: str, **names: object) -> Number:
        result = Number(f"n{len(self._lines)}", f"d{len(self._lines)}")
        self._lines += [line.format(n=result.numerator, d=result.denominator, **names) for line in lines]
        return result

    def constant(self, value: exact.Ratio) -> Number:
        return Number(*map(self._argument, value))

    def call(self, run: Run) -> Number:
        return self._step("{n}, {d} = {run}(cells)", run=self._argument(run))

    def cell(self, position: int, if_blank: Run, repeats: bool) -> Number:
        if position not in self._cells:
            lines = _REMEMBERED_CELL if repeats else _CELL
            self._cells[position] = self._step(*lines, position=position, run=self._argument(if_blank))
        return self._cells[position]

    def operation(self, operator: Op, left: Number, right: Number) -> Number:
        return self._step(
            _STEPS[operator], a=left.numerator, b=left.denominator, c=right.numerator, e=right.denominator
        )

    def rounded(self, value: Number, mode: exact.Mode, places: int | Run) -> Number:
        count = self._argument(places) + ("" if isinstance(places, int) else "(cells)")
        line = "{n}, {d} = rounded(({a}, {b}), {mode}, {count})"
        return self._step(
            line, a=value.numerator, b=value.denominator, mode=self._argument(mode), count=count
        )

    def _function(self, result: str) -> Run:
        arguments = ", ".join(f"k{number + 1}" for number in range(len(self._arguments)))
        body = "".join(f"  {line}\n" for line in (*self._lines, f"return {result}"))
        return _maker(f"def make({arguments}):\n def run(cells):\n{body} return run")(*self._arguments)

    def giving_ratio(self, value: Number) -> Run:
        return self._function(f"{value.numerator}, {value.denominator}")

    def giving_text(self, value: Number) -> Run:
        return self._function(f"text(({value.numerator}, {value.denominator}))")

    def comparing(self, operator: Op, left: Number, right: Number) -> Run:
        (a, b), (c, d) = left, right
        return self._function(f"{a} * {d} {_RELATIONS[operator]} {c} * {b}")
