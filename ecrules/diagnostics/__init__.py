"""The one kind of message that the command line, pytest and the workbench show."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, NoReturn

from attrs import field, frozen

from ecrules import limits
from ecrules.diagnostics.catalogue import Code as Code
from ecrules.diagnostics.messages import NOTHING, Message, any_of, say, verbatim


class Place(NamedTuple):
    """A spot in a text file (line, column), or one that `detail` describes."""

    file: str = ""
    line: int = 0
    column: int = 0
    length: int = 0
    text: str = ""
    detail: str = ""
    row: int = 0

    @classmethod
    def in_table(cls, file: str, row: int, heading: str = "") -> "Place":
        column = f", column {quoted(heading)}" if heading else ""
        return cls(file, detail=f"row {row}{column}", row=row)

    def __str__(self) -> str:
        if self.detail:
            return f"{self.file}, {self.detail}"
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part)

    @property
    def file_and_line(self) -> str:
        return f"{self.file}:{self.line}"

    def quote(self, remark: str = "") -> list[str]:
        """The source line with a caret under the spot; a long line is cut around it."""
        start = max(0, self.column - 80)
        shown = printable(self.text.replace("\t", " ")[start : start + 160])
        caret = " " * max(0, self.column - 1 - start) + "^" * max(1, min(self.length, 80))
        return [f"{self.line:>5} | {shown}".rstrip(), f"      | {caret} {remark}".rstrip()]


NOWHERE = Place()


def _as_message(value: Message | str) -> Message:
    """A user's program may make a diagnostic from plain text."""
    return value if isinstance(value, Message) else verbatim(value)


@frozen
class Diagnostic:
    """An error or a warning: where it is, what is wrong and how to mend it."""

    code: str = field(converter=str)  # a Code, as plain text for users' programs
    problem: Message = field(converter=_as_message, alias="message")
    place: Place = NOWHERE
    fix: Message = field(converter=_as_message, alias="hint", default=NOTHING)
    related: tuple[Place, ...] = ()

    @property
    def message(self) -> str:
        return str(self.problem)

    @property
    def hint(self) -> str:
        return str(self.fix)

    @property
    def is_error(self) -> bool:
        return self.code.startswith("E")

    @property
    def severity(self) -> str:
        return "error" if self.is_error else "warning"

    def __str__(self) -> str:
        where = f"{self.place}: " if self.place.file else ""
        lines = [printable(f"{where}{self.severity} {self.code}: {self.message}")]
        if self.place.text:
            lines += self.place.quote(self.hint)
        elif self.hint:
            lines.append(f"  hint: {self.hint}")
        for other in self.related:
            lines += [f"  see {other}", *(other.quote() if other.text else [])]
        return "\n".join(lines)


class EcrulesError(Exception):
    """Bad rules or bad input. `diagnostics` holds every fault that was found."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(dict.fromkeys(diagnostics))
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        shown = [str(each) for each in self.diagnostics[: limits.REPORTED_FAULTS]]
        if more := len(self.diagnostics) - len(shown):
            shown.append(f"... and {more} more")
        return "\n".join(shown)


class MissingTermError(EcrulesError):
    """The work waits for a term, such as a price that is known only after the close."""

    def __init__(self, diagnostics: Iterable[Diagnostic], terms: Sequence[str] = ()) -> None:
        super().__init__(diagnostics)
        self.terms = tuple(terms)


def fail(code: Code, message: Message, place: Place = NOWHERE, hint: Message = NOTHING) -> NoReturn:
    raise EcrulesError([Diagnostic(code, message, place, hint)]) from None


def raise_errors(diagnostics: Iterable[Diagnostic]) -> None:
    if errors := [each for each in diagnostics if each.is_error]:
        raise EcrulesError(errors)


def nearest(word: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    from difflib import get_close_matches

    by_lower = {name.lower(): name for name in sorted(known)}
    matches = get_close_matches(word[:100].lower(), by_lower, n=1, cutoff=likeness)
    return by_lower[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str]) -> Message:
    """A hint with the nearest known word, or else the known ones."""
    names = sorted(known)
    if match := nearest(word, names):
        return say("did you mean '{name}'?", name=match)
    return say("choose from {names}", names=any_of(names, most=12)) if names else say("declare it first")


def listed(items: Iterable[str], last: str = "and", most: int = 0) -> str:
    """'a, b and c', cut off after `most` items."""
    words = list(items)
    if most and len(words) > most:
        words = [*words[:most], f"{len(words) - most} more"]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 or noun.endswith("s") else f"{number} {noun}s"


def quoted(value: str) -> str:
    return f"'{value}'" if len(value) <= 60 else f"'{value[:57]}...'"


def printable(text: str) -> str:
    """Keeps control characters in users' text from steering the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
