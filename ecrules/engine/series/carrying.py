"""What a 'carry' writes into the next inventory."""

from collections.abc import Sequence

from ecrules import exact
from ecrules.engine.series.table import Table
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Name, Sort


def carried_values(table: Table, carry: d.Definition) -> Sequence[str]:
    """For each series the new value, or '' where the old one stays."""
    assert carry.formula
    return table.texts(carry.formula)


def changed_rows(table: Table, carry: d.Definition) -> list[int]:
    """The series in which a value is replaced by another. Filling a blank only records what was so."""
    is_number = table.context.typed(Name(carry.name)).sort is Sort.NUMBER
    pairs = list(zip(table.texts(Name(carry.name)), carried_values(table, carry), strict=True))
    differing = {
        (old, new)
        for old, new in set(pairs)
        if old and new and not (exact.same(old, new) if is_number else old == new)
    }
    return [row for row, pair in enumerate(pairs) if pair in differing] if differing else []
