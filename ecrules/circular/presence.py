"""Decides which series a document speaks of, and whether an authored text has anything left to speak of."""

from collections.abc import Collection, Sequence
from functools import cached_property

from ecrules.circular.vocabulary import Vocabulary
from ecrules.engine.results.actions import action_rows
from ecrules.engine.series.routing import Route
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import NO, YES, Expression, names_in
from ecrules.language.model.rulebook import ALL, PRODUCT
from ecrules.language.ties.authored_texts import is_loose
from ecrules.language.ties.digests import subject_of

MAY_HOLD = ("yes", "")


class Presence:
    def __init__(self, words: Vocabulary) -> None:
        self._words, self._context, self._rules = words, words.context, words.rules
        self._routes = words.outcome.routes
        self._live_routes = [route for route in words.outcome.distinct_routes if not route.exemptions]

    def live_types(self, types: Sequence[str]) -> list[str]:
        """Those that have a series which is not exempt."""
        return [each for each in types if any(route.type == each for route in self._live_routes)]

    def live_rows(self, condition: Expression, types: Collection[str]) -> list[int]:
        """The series, not exempt, for which a condition holds or may yet hold."""
        return [
            row
            for row in self._words.rows(condition, tuple(types), MAY_HOLD)
            if not self._routes[row].exemptions
        ]

    def routes(self, types: Collection[str]) -> list[Route]:
        return [route for route in self._live_routes if route.type in types]

    def ends(self, contract_type: str) -> bool:
        """Whether the event takes every series of this type off the market."""
        ending = (each for each in self._rules.actions.values() if each.ends_series)
        return any(
            self._context.condition(each) == YES and contract_type in self._rules.types_of(each)
            for each in ending
        )

    @cached_property
    def exempt_products(self) -> set[str]:
        """Those of which no series is left."""
        pairs = set(zip(self._words.table.columns[PRODUCT], self._routes, strict=True))
        return {product for product, _ in pairs} - {
            product for product, route in pairs if not route.exemptions
        }

    @cached_property
    def adjusts_nothing(self) -> bool:
        if any(route.status is not d.Status.UNCHANGED for route in self._live_routes):
            return False
        return not (self._live_routes and self._has_own_procedure())

    def _has_own_procedure(self) -> bool:
        """A kind without a factor may change contracts in ways that no figure shows."""
        own: list[d.Declaration] = [*self._rules.actions.values()]
        if self._words.is_release_1:
            own += self._rules.sections.values()
        named = [each for each in own if any(kind.name != ALL for kind in each.scope.kinds)]
        return not self._context.factor and bool(self._context.in_force(named))

    def _figure_in_force(self, tie: d.Tie, target: str, types: Collection[str]) -> bool:
        for route in self.routes(types):
            steps = [step for step in route.steps if step.target == target and not step.keeps]
            if target in route.undecided or any(
                step.rounding or tie.aspect is not d.Aspect.ROUNDING for step in steps
            ):
                return True
        return False

    def _in_force(self, tie: d.Tie, types: Sequence[str]) -> bool:
        context = self._context
        match subject := subject_of(self._rules, tie.name):
            case d.Field() if tie.name in self._rules.carries:
                formula = self._rules.carries[tie.name].formula
                return bool(formula) and any(self._words.table.texts(formula or NO))
            case d.Field():
                return self._figure_in_force(tie, tie.name, types)
            case d.Factor():
                return context.factor is not None and not self.adjusts_nothing
            case d.Action():
                return bool(action_rows(self._words.outcome, subject, types, not self._words.is_result))
            case d.Clause():
                return context.may_apply(subject, self.live_types(types)) and context.condition(subject) != NO
            case d.Exemption():
                return context.may_apply(subject, types) and context.condition(subject) != NO
        return True

    def is_whole(self, node: d.Declaration, types: Sequence[str]) -> bool:
        """Whether all that a text speaks of is in force."""
        return all(self._in_force(tie, types) for tie in node.ties)

    def prints(self, node: d.Declaration, types: Sequence[str]) -> bool:
        """A sentence needs all that it speaks of; a section needs some of what its heading speaks of."""
        if node.ties and isinstance(node, d.Section):
            return any(self._in_force(tie, types) for tie in node.ties)
        if node.ties:
            return self.is_whole(node, types)
        if not is_loose(node) or self._asks_for_the_outcome(node):
            return True
        # Nothing says what this text is about, so it is taken to describe the adjustment.
        return bool(self.live_types(types)) and not self.adjusts_nothing

    def _asks_for_the_outcome(self, node: d.Declaration) -> bool:
        names = names_in(self._context.condition(node))
        return any(self._context.symbols[name].role is d.Role.OUTCOME for name in names)
