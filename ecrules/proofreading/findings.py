"""What proofreading has found, and what it has looked at."""

from collections import Counter
from typing import TYPE_CHECKING, Literal

from attrs import frozen

if TYPE_CHECKING:
    from ecrules.proofreading.passages import TextStatement

Severity = Literal["error", "note"]


@frozen
class Finding:
    severity: Severity
    quote: str
    message: str


@frozen
class Report:
    """`proofread` makes it."""

    findings: tuple[Finding, ...]
    checked: dict[str, int]  # how many facts of each kind were compared
    not_understood: tuple[str, ...]

    @property
    def has_errors(self) -> bool:
        return any(each.severity == "error" for each in self.findings)


class Findings:
    """Tokens are named by their position in the text. Each is judged once."""

    def __init__(self) -> None:
        self._found: list[tuple[int, Finding]] = []
        self.judged: set[int] = set()
        self.checked = Counter[str]()

    def right(self, position: int, kind: str) -> None:
        if position not in self.judged:
            self.judged.add(position)
            self.checked[kind] += 1

    def wrong(self, statement: "TextStatement", position: int, kind: str, message: str) -> None:
        if position not in self.judged:
            self.right(position, kind)
            self._found.append((position, Finding("error", statement.quote, message)))

    def note(self, position: int, quote: str, message: str) -> None:
        self._found.append((position, Finding("note", quote, message)))

    def in_order(self) -> tuple[Finding, ...]:
        ordered = sorted(self._found, key=lambda each: (each[1].severity, each[0]))
        return tuple(dict.fromkeys(finding for _, finding in ordered))
