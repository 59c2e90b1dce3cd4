"""Which clauses, exceptions and exemptions no passing test reaches."""

from collections.abc import Iterable
from typing import NamedTuple

from ecrules.language.model.rulebook import Rulebook
from ecrules.testing.runner import CaseResult


class Coverage(NamedTuple):
    total: int
    missed: list[str]

    @property
    def percent(self) -> int:
        """Rounded down, so that 100 means all."""
        return 100 * (self.total - len(self.missed)) // self.total if self.total else 100

    def __str__(self) -> str:
        reached = f"{self.total - len(self.missed)} of {self.total} clauses, exceptions and exemptions"
        return "\n".join(
            [f"Coverage: {self.percent}% ({reached})", *(f"  not reached: {each}" for each in self.missed)]
        )


def coverage(rules: Rulebook, outcomes: Iterable[CaseResult]) -> Coverage:
    reached = {each for outcome in outcomes if not outcome.failures for each in outcome.reached}
    declared = [
        *(("clause", c) for c in rules.clauses.values()),
        *(("exemption", e) for e in rules.exemptions.values()),
    ]
    missed = [
        f"{role} {node.name} ({node.place.file_and_line})"
        for role, node in declared
        if (role, node.name) not in reached
    ]
    return Coverage(len(declared), missed)
