"""Tries the values that stand for all, one variable after the other, and gives up where they are too many."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, groupby
from typing import NamedTuple

from ecrules.language.model.expressions import Op
from ecrules.language.reasoning.claims import RELATIONS, Claim, Joined, Test
from ecrules.language.reasoning.values import Scale, Value, Variable, values_to_try

_MOST_STEPS = 5_000
_FEW_DAYS = 7

Example = dict[Variable, Value]


class Hole(NamedTuple):
    example: Example
    is_narrow: bool  # a single value or a few days


class _TooManyStepsError(Exception):
    pass


def holds(claim: Claim, values: Mapping[Variable, Value]) -> bool | None:
    """None while it hangs on a variable that has no value yet."""
    if isinstance(claim, bool):
        return claim
    if isinstance(claim, Test):
        value = values.get(claim.variable)
        return None if value is None else RELATIONS[claim.relation](value, claim.value)
    if claim.operator is Op.NOT:
        answer = holds(claim.parts[0], values)
        return None if answer is None else not answer
    deciding, is_open = claim.operator is Op.OR, False
    for part in claim.parts:
        answer = holds(part, values)
        if answer is deciding:
            return deciding
        is_open = is_open or answer is None
    return None if is_open else not deciding


def tests_in(claim: Claim) -> Iterator[Test]:
    if isinstance(claim, Test):
        yield claim
    elif isinstance(claim, Joined):
        for part in claim.parts:
            yield from tests_in(part)


def _is_given(variable: Variable, value: Value) -> bool:
    """That a value is given goes with any value of it."""
    return value is True and variable.label.endswith(" is given")


def is_possible(example: Example) -> bool:
    """Whether some input is sure to give all these values at once."""
    if not all(variable.surely_takes(value) for variable, value in example.items()):
        return False
    binding = [variable for variable, value in example.items() if not _is_given(variable, value)]
    return all(one.names.isdisjoint(other.names) for one, other in combinations(binding, 2))


def values_around(claim: Claim) -> dict[Variable, list[Value]]:
    """For each of its variables, those that stand for all."""
    compared: dict[Variable, list[Value]] = {}
    for test in tests_in(claim):
        compared.setdefault(test.variable, []).append(test.value)
    return {variable: values_to_try(variable, values) for variable, values in compared.items()}


class _Search:
    def __init__(self, claim: Claim) -> None:
        self.values = values_around(claim)
        self._claim, self._steps = claim, 0

    def step(self, values: Example) -> bool | None:
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise _TooManyStepsError
        return holds(self._claim, values)

    def completions(self, values: Example, rest: list[Variable]) -> Iterator[Example]:
        """Each way to give the `rest` values, as far as the claim may then still hold."""
        answer = self.step(values)
        if answer is True or (answer is None and not rest):
            yield values
        elif answer is None:
            for value in self.values[rest[0]]:
                yield from self.completions({**values, rest[0]: value}, rest[1:])


def _what_matters(claim: Claim, example: Example) -> Example:
    for variable in list(example):
        rest = {each: value for each, value in example.items() if each != variable}
        if holds(claim, rest):
            example = rest
    return example


def examples(claim: Claim) -> Iterator[Example]:
    """Also those that no input may give. Whoever asks must try them out."""
    search = _Search(claim)
    with suppress(_TooManyStepsError):
        for found in search.completions({}, list(search.values)):
            if all(variable.surely_takes(value) or not variable.is_free for variable, value in found.items()):
                yield _what_matters(claim, found)


def never_holds(claim: Claim) -> bool:
    """False also where it cannot be told."""
    search = _Search(claim)
    try:
        return next(search.completions({}, list(search.values)), None) is None
    except _TooManyStepsError:
        return False


def sure_example(claim: Claim) -> Example | None:
    """One that some input gives. None also where that cannot be told."""
    search = _Search(claim)
    with suppress(_TooManyStepsError):
        for found in search.completions({}, list(search.values)):
            if is_possible(example := _what_matters(claim, found)):
                return example
    return None


def _is_narrow(
    variable: Variable, before: Value, hole: list[Value], after: Value, limits: set[Value]
) -> bool:
    if variable.scale in (Scale.DAY, Scale.WHOLE):
        assert isinstance(before, Fraction) and isinstance(after, Fraction)
        return after - before - 1 <= (_FEW_DAYS if variable.scale is Scale.DAY else 1)
    return len(hole) == 1 and hole[0] in limits


def _holes_along(search: _Search, claim: Claim, variable: Variable, others: Example) -> Iterator[Hole]:
    answers = [(value, search.step({**others, variable: value})) for value in search.values[variable]]
    runs = [
        (answer, [value for value, _ in run]) for answer, run in groupby(answers, key=lambda each: each[1])
    ]
    limits = {test.value for test in tests_in(claim) if test.variable == variable}
    for (left, before), (middle, hole), (right, after) in zip(runs, runs[1:], runs[2:], strict=False):
        example = {**others, variable: hole[0]}
        if (left, middle, right) == (True, False, True) and is_possible(example):
            yield Hole(example, _is_narrow(variable, before[-1], hole, after[0], limits))


def holes(claim: Claim) -> Iterator[Hole]:
    """Values for which the claim fails, although it holds on both sides of them."""
    search = _Search(claim)
    try:
        for variable in (each for each in search.values if each.is_ordered):
            for others in search.completions({}, [each for each in search.values if each != variable]):
                yield from _holes_along(search, claim, variable, others)
    except _TooManyStepsError:
        return
