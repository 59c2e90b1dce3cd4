"""Sees to it that each clause, action and exemption is said once for each contract type.

It is said where the layout asks for it by name, else at the first plain 'show' that covers the type, else at
the end. So a rule cannot be missing from a draft because the layout does not know it.
"""

from collections.abc import Sequence

from ecrules.language.model import declarations as d

Spot = tuple[d.Part, str, str]  # what is shown, its name, and a contract type


class Placement:
    def __init__(self) -> None:
        self._said: set[Spot] = set()
        self._reserved: set[Spot] = set()

    def reserve(self, item: d.Item, types: Sequence[str]) -> None:
        """Keeps what an item asks for by name from any plain 'show'."""
        self._reserved.update((item.name, name.name, each) for name in item.names for each in types)

    def drop_reservations(self) -> None:
        self._reserved.clear()

    def has_said_any(self, part: d.Part) -> bool:
        return any(spot[0] is part for spot in self._said)

    def take(self, item: d.Item, name: str, types: Sequence[str]) -> list[str]:
        """The types for which this item is the place to speak of `name`. They then count as said."""
        if item.names and name not in (each.name for each in item.names):
            return []
        taken = self._said if item.names else self._said | self._reserved
        free = [each for each in types if (item.name, name, each) not in taken]
        self._said.update((item.name, name, each) for each in free)
        return free
