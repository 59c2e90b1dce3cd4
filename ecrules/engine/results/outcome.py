"""Which series are adjusted, and by which rules. An announcement knows less of that than the result."""

from collections.abc import Sequence

from ecrules.engine.formulas.operands import as_text
from ecrules.engine.series.routing import Route, Router
from ecrules.engine.series.table import Table
from ecrules.language.model import declarations as d
from ecrules.language.model.namespace import EXEMPT, STATUS
from ecrules.memo import Memo


class Outcome:
    """A route for each series. It gives the table the columns 'exempt' and 'status'."""

    def __init__(self, table: Table, routes: list[Route], routes_at_close: Sequence[Route] = ()) -> None:
        """An announcement that has the close also knows the routes that open interest decides."""
        self.routes_at_close = routes_at_close or routes
        self.table, self.context, self.routes = table, table.context, routes
        self.distinct_routes = list(dict.fromkeys(routes))
        self.statuses = Memo[Route, str](lambda route: route.status.value).map(routes)
        table.columns[EXEMPT] = Memo[Route, str](lambda route: as_text(bool(route.exemptions))).map(routes)
        self._give_statuses()
        if self.context.symbols[STATUS].role is d.Role.OUTCOME:
            table.columns[STATUS] = self.statuses

    def _give_statuses(self) -> None:
        """An action's status goes before 'unchanged', and before 'adjusted' if it ends the series."""
        rules = self.context.rules
        for action in self.context.in_force(
            each for each in rules.actions.values() if each.status and self.routes
        ):
            yielding = [] if action.audience is d.Audience.ADJUSTED else [d.Status.UNCHANGED]
            if action.ends_series and rules.dialect.ends_adjusted_series:
                yielding.append(d.Status.ADJUSTED)
            for row in self.table.rows_where(self.context.condition(action), rules.types_of(action)):
                if self.statuses[row] in yielding:
                    self.statuses[row] = action.status


def outlook(table: Table) -> Outcome:
    """The outcome as far as an announcement can tell.

    Open interest changes until the close, so an exemption that rests on it stays a condition there. Only
    once the close is past, and nothing at all is left to adjust, does it count as decided.
    """
    context = table.context
    late = [
        each
        for each in context.rules.exemptions.values()
        if context.hangs_on_the_close(context.condition(each))
    ]
    routes_at_close: list[Route] = []
    if late and context.is_after_close:
        routes = Router(table, lenient=True).routes()
        if all(route.exemptions for route in set(routes)):
            return Outcome(table, routes)
        if context.rules.dialect.knows_idle_products:
            routes_at_close = routes
    return Outcome(table, Router(table, lenient=True, ignored=late).routes(), routes_at_close)
