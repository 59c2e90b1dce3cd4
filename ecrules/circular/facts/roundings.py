"""To how many places the series at hand are rounded, where a column or a choice gives them."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ecrules.circular.facts.event import Facts
from ecrules.circular.facts.logic import all_hold, chain_of, negation
from ecrules.exact import Mode
from ecrules.language.model.expressions import Aggregate, Expression, Name, Op, Operation, Rounding, walk
from ecrules.language.model.rulebook import PRODUCT, TYPE


class OwnPlaces(NamedTuple):
    """Series that have other places than the rest. At most one of the three tells them apart."""

    places: int
    condition: Expression | None = None
    types: Sequence[str] = ()
    products: Sequence[str] = ()


class Places(NamedTuple):
    usual: list[int]
    differing: list[OwnPlaces]


def _rows_by_places(facts: Facts, rounding: Rounding, rows: Sequence[int] | None) -> dict[int, list[int]]:
    """In the order of the contract types."""
    table = facts.table
    rank = {name: position for position, name in enumerate(table.types)}
    rows = sorted(range(table.size) if rows is None else rows, key=lambda row: rank[table.columns[TYPE][row]])
    found: dict[int, list[int]] = {}
    for row, text in zip(rows, table.texts(rounding.precision, rows), strict=True):
        if text.replace(".", "").isdigit():
            found.setdefault(int(text.partition(".")[0]), []).append(row)
    return found


def _asks_about_a_product(condition: Expression) -> bool:
    """Such series are better named by their products."""
    for part in walk(condition):
        if isinstance(part, Aggregate) or (isinstance(part, Operation) and part.operator is Op.OTHERWISE):
            return True
    return False


def _written_cases(facts: Facts, precision: Expression) -> list[Expression]:
    """Where the places are a choice in the rules: the condition of each of its cases but the last."""
    context = facts.context
    formula = context.specialise(precision)
    if isinstance(formula, Name) and (default := context.symbols[formula.name].formula):
        formula = context.specialise(default)
    cases: list[Expression] = []
    none_before: list[Expression] = []
    for condition in chain_of(formula)[0]:
        cases.append(all_hold([*none_before, condition]))
        none_before.append(negation(condition))
    return [case for case in cases if not _asks_about_a_product(case)]


def _own_places(
    facts: Facts, cases: list[Expression], rows_of: dict[int, list[int]], count: int
) -> OwnPlaces:
    table, own = facts.table, rows_of[count]
    others = [row for other, rows in rows_of.items() if other != count for row in rows]
    for case in cases:
        if set(table.texts(case, own)) == {"yes"} and "yes" not in table.texts(case, others):
            return OwnPlaces(count, condition=case)

    def telling_values(column: str) -> list[str]:
        cells = table.columns[column]
        values = list(dict.fromkeys(cells[row] for row in own))
        return values if {cells[row] for row in others}.isdisjoint(values) else []

    if types := telling_values(TYPE):
        return OwnPlaces(count, types=types)
    return OwnPlaces(count, products=telling_values(PRODUCT))


def places_of(facts: Facts, rounding: Rounding, rows: Sequence[int] | None) -> Places:
    """Without `rows`, of all series."""
    rows_of = _rows_by_places(facts, rounding, rows)
    if len(rows_of) < 2 or not facts.dialect.tells_whose_value:
        return Places(sorted(rows_of), [])
    cases = _written_cases(facts, rounding.precision)
    found = [_own_places(facts, cases, rows_of, count) for count in rows_of]
    # The usual places are those that no written case picks.
    usual = next((each for each in found if each.condition is None), found[0])
    return Places([usual.places], [each for each in found if each is not usual])


def usual_mode(facts: Facts) -> Mode | None:
    """The way of rounding ties that most rules of a document share."""
    factor = facts.context.factor
    roundings = [factor.rounding] if factor else []
    roundings += [step.rounding for route in facts.outcome.distinct_routes for step in route.steps]
    modes = Counter(each.mode for each in roundings if each and each.mode in (Mode.HALF_UP, Mode.HALF_EVEN))
    return modes.most_common(1)[0][0] if modes else None
