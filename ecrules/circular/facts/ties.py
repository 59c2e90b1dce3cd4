"""Whether an authored text has anything left to speak of in this event."""

from collections.abc import Collection, Sequence

from ecrules.circular.facts.event import Facts
from ecrules.engine.results.actions import action_rows
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import NO, names_in
from ecrules.language.ties.authored_texts import is_loose
from ecrules.language.ties.digests import subject_of


class Ties:
    """An announcement also speaks of actions that may yet be taken."""

    def __init__(self, facts: Facts, is_announcement: bool) -> None:
        self._facts, self._is_announcement = facts, is_announcement

    def _figure_is_set(self, tie: d.Tie, types: Collection[str]) -> bool:
        for route in self._facts.series.live_routes(types):
            steps = [step for step in route.steps if step.target == tie.name and not step.keeps]
            if tie.aspect is d.Aspect.ROUNDING:
                steps = [step for step in steps if step.rounding]
            if steps or tie.name in route.undecided:
                return True
        return False

    def _applies(self, rule: d.Declaration, types: Sequence[str]) -> bool:
        context = self._facts.context
        return context.may_apply(rule, types) and context.condition(rule) != NO

    def _is_in_force(self, tie: d.Tie, types: Sequence[str]) -> bool:
        facts = self._facts
        subject = subject_of(facts.rules, tie.name)
        match subject:
            case d.Field() if tie.name in facts.rules.carries:
                formula = facts.rules.carries[tie.name].formula
                return formula is not None and any(facts.table.texts(formula))
            case d.Field() if tie.aspect is d.Aspect.UNIT and tie.name in facts.rules.columns:
                return True
            case d.Field():
                return self._figure_is_set(tie, types)
            case d.Factor():
                return facts.context.factor is not None and not facts.series.nothing_is_adjusted
            case d.Action():
                return bool(action_rows(facts.outcome, subject, types, self._is_announcement))
            case d.Clause():
                return self._applies(subject, facts.series.live_types(types))
            case d.Exemption():
                return self._applies(subject, types)
        return True

    def all_hold(self, text: d.Declaration, types: Sequence[str]) -> bool:
        """Whether all that a text speaks of is in force."""
        return all(self._is_in_force(tie, types) for tie in text.ties)

    def belied_by(self, text: d.Declaration, types: Sequence[str]) -> list[str]:
        """The contract types for which a clause keeps each figure that the text takes to be adjusted."""
        of_its_change = (d.Aspect.PRESENCE, d.Aspect.CHANGE, d.Aspect.ALL)
        ties = [tie for tie in text.ties if tie.aspect in of_its_change]
        figures = [tie for tie in ties if tie.name in self._facts.rules.clauses_for]

        def is_kept(tie: d.Tie, name: str) -> bool:
            steps = (step for route in self._facts.series.live_routes([name]) for step in route.steps)
            return any(step.target == tie.name for step in steps) and not self._figure_is_set(tie, [name])

        return [name for name in types if figures and all(is_kept(tie, name) for tie in figures)]

    def is_printed(self, text: d.Declaration, types: Sequence[str]) -> bool:
        """A sentence needs all that it speaks of; a section needs some of what its heading speaks of."""
        if text.ties and isinstance(text, d.Section):
            return any(self._is_in_force(tie, types) for tie in text.ties)
        if text.ties:
            return self.all_hold(text, types)
        if not is_loose(text) or self._asks_for_the_outcome(text):
            return True
        # Nothing says what this text is about, so it is taken to describe the adjustment.
        series = self._facts.series
        return bool(series.live_types(types)) and not series.nothing_is_adjusted

    def _asks_for_the_outcome(self, text: d.Declaration) -> bool:
        context = self._facts.context
        return any(context.symbols[name].role is d.Role.OUTCOME for name in names_in(context.condition(text)))
