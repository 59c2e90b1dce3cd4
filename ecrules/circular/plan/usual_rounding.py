"""The sentence on the usual way of rounding, which the other sentences then leave out."""

from attrs import evolve

from ecrules.circular.plan.planning import Planning
from ecrules.circular.statements import sayings as s
from ecrules.circular.statements.blocks import Calculation, Passage, Planned, passage
from ecrules.circular.tree import Claim
from ecrules.diagnostics import Place


class UsualRounding:
    def __init__(self, planning: Planning) -> None:
        self._planning, self._is_said = planning, False

    def _phrase(self, beginning: str) -> s.Saying:
        mode = self._planning.usual_mode
        return s.phrase(f"{beginning}_{mode.replace(' ', '_')}") if mode else ""

    def on_its_own(self, place: Place) -> list[Planned]:
        planning, rules = self._planning, self._planning.rules
        if planning.dialect.rounds_beside_the_figure:
            return []
        claim = Claim.about([*rules.clauses_for, *rules.factors], planning.table.types)
        return passage([self._phrase("always")], place, claim=claim)

    def added_to(self, blocks: list[Planned]) -> list[Planned]:
        """If these are the first to round in that way: after the first calculation among them."""
        planning = self._planning
        if self._is_said or not (
            planning.dialect.rounds_beside_the_figure and planning.ledger.has_rounded_as_usual
        ):
            return blocks
        passages = [block for block in blocks if isinstance(block, Passage)]
        calculating = (
            block for block in passages if any(isinstance(each, Calculation) for each in block.sentences)
        )
        first = next(calculating, passages[0] if passages else None)
        if first is None:
            return blocks
        self._is_said = True
        completed = evolve(first, afterword=self._phrase("usually"))
        return [completed if block is first else block for block in blocks]
