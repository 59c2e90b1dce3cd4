"""What the documents of a numbered edition say beyond the event: its number, and what has changed."""

from typing import Any, NamedTuple

from attrs import asdict, evolve, field, frozen

Changed = tuple[str, str]  # a value as it was, and as it is


class FigureChanges(NamedTuple):
    """Those of one column of the adjustments."""

    name: str
    identifying: list[str]  # the columns that tell the series
    rows: list[list[str]]  # their values, then the figure as it was and as it is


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

    def as_json(self) -> dict[str, Any]:
        return asdict(self, recurse=False)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Notice":
        return evolve(cls(**data), figures=[FigureChanges(*each) for each in data["figures"]])


def edition_name(number: int) -> str:
    return f"{number:03}"
