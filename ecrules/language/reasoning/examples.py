"""Puts an example into words: 'a future with the ex-day 27 April 2027'."""

from datetime import date
from fractions import Fraction

from ecrules.diagnostics.messages import Message, all_of, indefinite, say
from ecrules.language.model.fitting import KIND
from ecrules.language.model.rulebook import TYPE
from ecrules.language.reasoning.claims import EX_DATE
from ecrules.language.reasoning.search import Example
from ecrules.language.reasoning.values import OTHER, Scale, Value, Variable, written
from ecrules.speech import GRAMMARS

_SIGNS = {-1: "<", 0: "=", 1: ">"}


def day_in_words(day: int) -> str:
    return GRAMMARS["en"].day(date.fromordinal(day).isoformat())


def _fact(variable: Variable, value: Value) -> Message | str:
    if variable.scale is Scale.ORDER:
        return f"{variable.label} {_SIGNS[int(value)]} {variable.other_side}"
    if variable.label == EX_DATE and isinstance(value, Fraction):
        return say("the ex-day {day}", day=day_in_words(int(value)))
    if variable.label.endswith(" is given"):
        name = variable.label.split()[0]
        return say("a value for {name}", name=name) if value else say("no {name}", name=name)
    if value == OTHER:
        return say("another {name}", name=variable.label)
    text = written(variable, value)
    return f'{variable.label} = "{text}"' if variable.scale is Scale.TEXT else f"{variable.label} = {text}"


def described(example: Example, contract_type: str = "", kind: str = "") -> Message:
    """`kind` is named if it matters."""
    by_label = {variable.label: value for variable, value in example.items()}
    series = indefinite(str(by_label.get(TYPE, contract_type or "series")))
    facts = [
        _fact(variable, value) for variable, value in example.items() if variable.label not in (TYPE, KIND)
    ]
    if facts:
        series = say("{series} with {facts}", series=series, facts=all_of(facts))
    return say("{series} in {kind}", series=series, kind=indefinite(kind)) if kind else series
