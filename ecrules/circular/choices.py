"""Shows a choice between values as a table: bands of one quantity, or else one case a row."""

from decimal import Decimal
from itertools import pairwise

from ecrules.circular.conditions import Conditions
from ecrules.circular.logic import chain_of
from ecrules.circular.tree import Grid, Kind, Row
from ecrules.circular.vocabulary import Vocabulary
from ecrules.language.model.expressions import Expression, Literal, Op, Operation, Sort
from ecrules.speech.base import capitalised


def is_choice(node: Expression) -> bool:
    return isinstance(node, Operation) and node.operator is Op.IF


def _upper_limits(conditions: list[Expression]) -> list[Operation]:
    """The conditions, if they give rising upper limits of one quantity."""
    limits = [
        each for each in conditions if isinstance(each, Operation) and each.operator in (Op.LESS, Op.AT_MOST)
    ]
    bounds = [
        bound
        for each in limits
        if isinstance(bound := each.operands[1], Literal) and bound.sort is Sort.NUMBER
    ]
    rises = all(Decimal(low.text) < Decimal(high.text) for low, high in pairwise(bounds))
    is_one_quantity = len({each.operands[0] for each in limits}) == 1
    return limits if len(bounds) == len(conditions) and rises and is_one_quantity else []


def _bands(words: Vocabulary, conditions: Conditions, limits: list[Operation]) -> list[str]:
    def edge(limit: Operation, if_less: str, if_at_most: str) -> str:
        quantity, bound = limit.operands
        return words.say(
            if_less if limit.operator is Op.LESS else if_at_most,
            b=conditions.formulas.operand(bound, quantity),
        )

    lower = ["", *(edge(each, "band_from", "band_above") for each in limits)]
    upper = [*(edge(each, "band_below", "band_up_to") for each in limits), ""]
    return [
        words.grammar.all_of([each for each in edges if each]) for edges in zip(lower, upper, strict=True)
    ]


def choice_table(
    words: Vocabulary,
    conditions: Conditions,
    label: str,
    node: Expression,
    like: Expression,
    beside: list[str],
) -> Grid:
    """`like` is what is chosen, and lends the values its unit."""

    def shown(value: Expression) -> str:
        # A plain number keeps the places that it was written with.
        if isinstance(value, Literal) and (is_amount or value.sort is not Sort.NUMBER):
            return str(formulas.operand(value, like))
        return str(formulas.math(value, beside))

    formulas, unit = conditions.formulas, words.context.typed(like).unit
    is_amount = bool(unit and unit[0] == 1)
    cases, values = chain_of(node)
    if limits := _upper_limits(cases):
        heading, labels = str(formulas.math(limits[0].operands[0], beside)), _bands(words, conditions, limits)
    else:
        heading = words.say("case_heading")
        phrases = ["if_condition", *("else_if" for _ in cases[1:])]
        labels = [
            words.say(phrase, condition=conditions.clause(case))
            for phrase, case in zip(phrases, cases, strict=True)
        ]
        labels = [*(each.removesuffix(",") for each in labels), words.say("in_other_cases")]
    rows = [Row((text, shown(value)), node.place) for text, value in zip(labels, values, strict=True)]
    is_numeric = all(isinstance(each, Literal) and each.sort is Sort.NUMBER for each in values)
    return Grid(tuple(rows), (capitalised(heading), capitalised(label)), (False, is_numeric), Kind.TABLE)
