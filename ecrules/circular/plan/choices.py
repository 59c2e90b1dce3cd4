"""Shows a choice between values as a table: bands of one quantity, or else one case a row."""

from decimal import Decimal
from itertools import pairwise

from ecrules.circular.facts.logic import chain_of
from ecrules.circular.plan.planning import Planning
from ecrules.circular.plan.terms import Terms
from ecrules.circular.statements import sayings as s
from ecrules.circular.statements.blocks import PlannedGrid, PlannedRow
from ecrules.circular.tree import Kind
from ecrules.language.model.expressions import Expression, Literal, Op, Operation, Sort

# The phrases for a band that ends at a limit, and for the next one, which begins there.
_EDGES = {Op.LESS: ("band_below", "band_from"), Op.AT_MOST: ("band_up_to", "band_above")}


def is_choice(node: Expression) -> bool:
    return isinstance(node, Operation) and node.operator is Op.IF


def _is_number(node: Expression) -> bool:
    return isinstance(node, Literal) and node.sort is Sort.NUMBER


def _upper_limits(conditions: list[Expression]) -> list[Operation]:
    """The conditions, if they give rising upper limits of one quantity."""
    limits, bounds = list[Operation](), list[Decimal]()
    for condition in conditions:
        match condition:
            case Operation(Op.LESS | Op.AT_MOST, (_, Literal(bound, Sort.NUMBER))):
                limits.append(condition)
                bounds.append(Decimal(bound))
            case _:
                return []
    rises = all(low < high for low, high in pairwise(bounds))
    is_one_quantity = len({limit.operands[0] for limit in limits}) == 1
    return limits if rises and is_one_quantity else []


def _bands(terms: Terms, limits: list[Operation]) -> list[s.Saying]:
    bands: list[s.Saying] = []
    lower_edge: tuple[s.Saying, ...] = ()
    for limit in limits:
        quantity, bound = limit.operands
        ends, begins = (s.phrase(name, b=terms.term(bound, quantity)) for name in _EDGES[limit.operator])
        bands.append(s.Listed((*lower_edge, ends)))
        lower_edge = (begins,)
    return [*bands, s.Listed(lower_edge)]


def _cases(terms: Terms, conditions: list[Expression]) -> list[s.Saying]:
    cases: list[s.Saying] = []
    for condition in conditions:
        case = s.phrase("else_if" if cases else "if_condition", condition=s.IfClause(terms.scope(condition)))
        cases.append(s.Stripped(case, ","))
    return [*cases, s.phrase("in_other_cases")]


def choice_table(
    planning: Planning, terms: Terms, label: s.Saying, node: Expression, like: Expression, beside: list[str]
) -> PlannedGrid:
    """`like` is what is chosen, and lends the values its unit."""
    is_amount = planning.names.measure(like).currency is not None

    def cell(value: Expression) -> s.Saying:
        # A plain number keeps the places that it was written with.
        if isinstance(value, Literal) and (is_amount or not _is_number(value)):
            return terms.term(value, like)
        return s.FormulaText(terms.term(value, beside=beside))

    conditions, values = chain_of(node)
    heading: s.Saying
    if limits := _upper_limits(conditions):
        heading, cases = (
            s.FormulaText(terms.term(limits[0].operands[0], beside=beside)),
            _bands(terms, limits),
        )
    else:
        heading, cases = s.phrase("case_heading"), _cases(terms, conditions)
    rows = (PlannedRow((case, cell(value)), node.place) for case, value in zip(cases, values, strict=True))
    header = s.capitalised(heading), s.capitalised(label)
    return PlannedGrid(tuple(rows), header, (False, all(map(_is_number, values))), Kind.TABLE)
