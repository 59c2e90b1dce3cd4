"""How a text says what its values are counted in."""

from collections.abc import Sequence

from ecrules.circular.plan.planning import Planning, Slot
from ecrules.circular.plan.texts import filled
from ecrules.circular.statements import sayings as s
from ecrules.language.model import declarations as d
from ecrules.language.ties.units import counting


def _basis(planning: Planning, field: d.Field, rows: Sequence[int]) -> s.Saying:
    context, routes = planning.context, planning.facts.outcome.routes
    powers: set[int] = set()
    for route in {routes[row] for row in rows}:
        for step in route.steps:
            if step.target == field.name:
                powers |= counting(context.specialise(step.formula), context.symbols).positions
    if powers <= {0}:
        return s.phrase("per_share" if field.type.name == "price" else "per_contract")
    return s.phrase("per_series") if powers == {1} else planning.mark("gap")


def unit_slots(planning: Planning, text: d.Declaration, rows: Sequence[int]) -> dict[str, Slot]:
    """For the figure after 'about unit of', in these series."""
    fields = planning.rules.columns | planning.rules.figures
    for tie in text.ties:
        if tie.aspect is d.Aspect.UNIT and tie.name in fields:
            break
    else:
        return {}
    field = fields[tie.name]
    currency = planning.names.currency(planning.context.currency_of(field))
    return {
        "amount_currency": Slot(lambda: s.Label(currency)),
        "amount_basis": Slot(lambda: _basis(planning, field, rows)),
    }


def with_its_unit(planning: Planning, name: str, value: s.Saying) -> s.Saying:
    """Where the name's words give one, as an exchange rate's do."""
    wording = planning.context.symbols[name].declaration.wording(planning.purpose.language)
    unit = wording and wording.form("unit")
    return s.Run((value, filled(planning, unit)), " ") if unit and value else value
