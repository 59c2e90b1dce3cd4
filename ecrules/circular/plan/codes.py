"""Names the old and the new text where a clause changes a code, as no formula would tell readers that."""

from ecrules.circular.facts.figures import Adjusted
from ecrules.circular.plan.planning import Planning
from ecrules.circular.statements import sayings as s
from ecrules.language.model.expressions import YES, Name, Sort

_MOST_CODES = 12


def changed_codes(planning: Planning, fact: Adjusted) -> list[s.Saying]:
    """A sentence for each. None unless every series with an old code gets the same new one."""
    column, table = Name(fact.target), planning.table
    is_a_code = fact.target in planning.rules.columns and planning.context.typed(column).sort is Sort.TEXT
    if not (planning.dialect.speaks_plainly and is_a_code and fact.formula) or fact.is_for_review:
        return []
    pairs = list(
        dict.fromkeys(zip(table.texts(column, fact.rows), table.texts(fact.formula, fact.rows), strict=True))
    )
    new_of = dict(pairs)
    if len(new_of) != len(pairs) or len(pairs) > _MOST_CODES or not all(old and new for old, new in pairs):
        return []
    routes, cells = planning.facts.outcome.routes, table.texts(column)
    for row in planning.facts.series.live_rows(YES, table.types):
        has_this_case = any(step.lineage == fact.case.lineage for step in routes[row].steps)
        if cells[row] in new_of and not has_this_case:
            return []
    thing = planning.names.thing(fact.target)
    sentences = (s.phrase("code_changed", a=thing, old=old, new=new) for old, new in pairs if old != new)
    return [s.capitalised(sentence) for sentence in sentences]
