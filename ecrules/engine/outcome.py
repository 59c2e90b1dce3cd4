"""Which series are adjusted, and by which rules. An announcement knows less of that than the result."""

from ecrules.engine.context import Context
from ecrules.engine.formulas import as_text
from ecrules.engine.routing import Route, Router
from ecrules.engine.table import Memo, Table
from ecrules.language import declarations as d
from ecrules.language.expressions import names_in
from ecrules.language.namespace import EXEMPT, STATUS


class Outcome:
    """A route for each series. It gives the table the columns 'exempt' and 'status'."""

    def __init__(self, table: Table, routes: list[Route]) -> None:
        self.table, self.context, self.routes = table, table.context, routes
        self.distinct_routes = list(dict.fromkeys(routes))
        self.statuses = Memo[Route, str](lambda route: route.status.value).map(routes)
        table.columns[EXEMPT] = Memo[Route, str](lambda route: as_text(bool(route.exemptions))).map(routes)
        if self.context.symbols[STATUS].role is d.Role.OUTCOME:
            table.columns[STATUS] = self.statuses


def _hangs_on_the_close(context: Context, exemption: d.Exemption) -> bool:
    return not context.rules.columns_needed_to_adjust.isdisjoint(names_in(context.condition(exemption)))


def outlook(table: Table) -> Outcome:
    """The outcome as far as an announcement can tell.

    Open interest changes until the close, so an exemption that rests on it stays a condition there. Only
    once the close is past, and nothing at all is left to adjust, does it count as decided.
    """
    context = table.context
    late = [each for each in context.rules.exemptions.values() if _hangs_on_the_close(context, each)]
    if late and context.is_after_close:
        routes = Router(table, lenient=True).routes()
        if all(route.exemptions for route in set(routes)):
            return Outcome(table, routes)
    return Outcome(table, Router(table, lenient=True, ignored=late).routes())
