"""Which series a document speaks of. A *live* series is one that is not exempt."""

from collections.abc import Collection, Sequence
from functools import cache, cached_property

from ecrules import exact
from ecrules.engine.results.outcome import Outcome
from ecrules.engine.series.routing import Route
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import YES, Expression, Name, Sort
from ecrules.language.model.rulebook import ALL, PRODUCT

_MAY_HOLD = ("yes", "")


class Series:
    def __init__(self, outcome: Outcome) -> None:
        self._outcome, self._context, self._rules = outcome, outcome.context, outcome.context.rules
        self._rows_where = cache(outcome.table.rows_where)  # Most sentences ask for the same series.
        self._live_routes = [route for route in outcome.distinct_routes if not route.exemptions]

    def rows(self, condition: Expression, types: Collection[str]) -> list[int]:
        """Those of these types for which a condition holds."""
        return self._rows_where(condition, tuple(types))

    def live_rows(self, condition: Expression, types: Collection[str]) -> list[int]:
        """Those for which a condition holds, or may yet hold."""
        routes = self._outcome.routes
        rows = self._rows_where(condition, tuple(types), _MAY_HOLD)
        return [row for row in rows if not routes[row].exemptions]

    def groups(self, rows: Sequence[int], per: Sequence[Name]) -> list[list[int]]:
        """These series by their values of some names, in the order of the inventory."""
        if not (per and rows):
            return [list(rows)]
        columns = []
        for name in per:
            texts = self._outcome.table.texts(name, rows)
            is_number = self._context.typed(name).sort is Sort.NUMBER
            columns.append([exact.trimmed(text) if is_number and "." in text else text for text in texts])
        found: dict[tuple[str, ...], list[int]] = {}
        for row, key in zip(rows, zip(*columns, strict=True), strict=True):
            found.setdefault(key, []).append(row)
        return list(found.values())

    def live_routes(self, types: Collection[str]) -> list[Route]:
        return [route for route in self._live_routes if route.type in types]

    def live_types(self, types: Sequence[str]) -> list[str]:
        return [name for name in types if self.live_routes([name])]

    def adjusted_types(self, types: Sequence[str]) -> list[str]:
        adjusted = {route.type for route in self._live_routes if route.status is d.Status.ADJUSTED}
        return [name for name in types if name in adjusted]

    def all_end(self, contract_type: str) -> bool:
        """Whether the event takes every series of this type off the market."""
        for action in self._rules.actions.values():
            is_for_the_type = action.ends_series and contract_type in self._rules.types_of(action)
            if is_for_the_type and self._context.condition(action) == YES:
                return True
        return False

    @cached_property
    def live_products(self) -> set[str]:
        pairs = set(zip(self._outcome.table.columns[PRODUCT], self._outcome.routes, strict=True))
        return {product for product, route in pairs if not route.exemptions}

    @cached_property
    def exempt_products(self) -> set[str]:
        """Those of which no series is left."""
        return set(self._outcome.table.columns[PRODUCT]) - self.live_products

    @cached_property
    def nothing_is_adjusted(self) -> bool:
        if any(route.status is not d.Status.UNCHANGED for route in self._live_routes):
            return False
        return not (self._live_routes and self._has_own_procedure())

    def _has_own_procedure(self) -> bool:
        """A kind without a factor may change contracts in ways that no figure shows."""
        rules: list[d.Declaration] = [*self._rules.actions.values()]
        if not self._rules.dialect.needs_an_action_without_a_factor:
            rules += self._rules.sections.values()
        for_some_kinds = [rule for rule in rules if any(kind.name != ALL for kind in rule.scope.kinds)]
        return not self._context.factor and bool(self._context.in_force(for_some_kinds))
