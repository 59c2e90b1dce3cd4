"""What the documents of a numbered edition say beyond the event: its number, and what has changed.

An edition stores this, since its replay has only its own inputs and not those of the edition before.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from attrs import asdict, evolve, field, frozen

from ecrules.circular.stored_blocks import block_from_json, block_json, texts
from ecrules.circular.tree import Block

TYPE_FACTOR = "factor of "  # with a contract type, the name of its own factor among the changed values
Changed = tuple[str, str]  # a value as it was, and as it is


class FigureChanges(NamedTuple):
    """Those of one column of the adjustments."""

    name: str
    identifying: list[str]  # the columns that tell the series
    rows: list[list[str]]  # their values, then the figure as it was and as it is


class Correction(NamedTuple):
    """What 'show changes' gives in a correction, in one language."""

    blocks: list[Block]
    marks: list[str]  # those in its text that stand in the way of an approval
    doubts: list[str]  # the marks of unconfirmed statements, which an approved document loses

    def as_json(self) -> dict[str, Any]:
        return self._asdict() | {"blocks": [block_json(each) for each in self.blocks]}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Correction":
        blocks = [block_from_json(each) for each in data["blocks"]]
        return cls(blocks, list(texts(data["marks"])), list(texts(data["doubts"])))


@frozen
class Notice:
    number: int
    day: str = ""  # for an update, a correction or a cancellation
    previous_number: int = 0
    previous_day: str = ""
    earlier: int = 0  # how many editions stand before it
    follows_result: bool = False
    values: dict[str, Changed] = field(factory=dict)  # keys, terms and the factor, by name
    passages: dict[str, list[Changed]] = field(factory=dict)  # by language
    figures: list[FigureChanges] = field(factory=list)
    # By language. Without one, as from release 2, a correction lists the three above.
    corrections: dict[str, Correction] = field(factory=dict)
    withdraws_result: bool = False

    def as_json(self) -> dict[str, Any]:
        data = asdict(self, recurse=False)
        if not self.withdraws_result:  # Release 2 can then still read it.
            del data["withdraws_result"]
        corrections = {language: each.as_json() for language, each in data.pop("corrections").items()}
        return data | {"corrections": corrections} if corrections else data

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Notice":
        notice = cls(**data)
        stored = dict(data.get("corrections", {}))
        return evolve(
            notice,
            figures=[FigureChanges(*each) for each in data["figures"]],
            corrections={language: Correction.from_json(each) for language, each in stored.items()},
        )


def edition_name(number: int) -> str:
    return f"{number:03}"


def without_marks(text: str, marks: Sequence[str]) -> str:
    for mark in marks:
        text = text.replace(f" {mark}", "").replace(mark, "")
    return text
