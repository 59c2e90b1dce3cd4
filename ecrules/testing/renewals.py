"""How a failing expectation would read if today's outcome were right, and writing that into the test."""

from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from pathlib import Path
from typing import NamedTuple

from ecrules.diagnostics import Place
from ecrules.files.atomic import write_file
from ecrules.language.model.rule_tests import Expectation
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.syntax.formatter import format_rules
from ecrules.testing.edits import Edit

_LEAST_LIKENESS = 0.5


class Renewal(NamedTuple):
    """Edits to a rule file, or else an approved draft's file with its new text."""

    edits: tuple[Edit, ...] = ()
    draft: tuple[Path, str] | None = None
    is_a_figure: bool = False


def quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def with_value(expected: Expectation, written: str, is_a_figure: bool) -> Renewal:
    first, *others = expected.value_places
    return Renewal(((first, written), *((place, "") for place in others)), is_a_figure=is_a_figure)


def turned_round(expected: Expectation) -> Renewal:
    """'expect' becomes 'expect no', and the other way."""
    if expected.present:
        return Renewal(((expected.place, "expect no"),))
    return Renewal(((expected.negation_place, ""),))


def with_cell(place: Place, text: str) -> Renewal | None:
    return None if "|" in text or "#" in text else Renewal(((place, text),), is_a_figure=True)


def counterpart(wanted: str, lines: Sequence[str]) -> str:
    """The words of a draft that stand where the wanted ones stood. Empty if none are like them."""
    words, best, likeness = wanted.split(), "", _LEAST_LIKENESS
    for line in lines:
        own = line.split()
        *matches, _ = SequenceMatcher(None, words, own, autojunk=False).get_matching_blocks()
        if not matches:
            continue
        first, last = matches[0], matches[-1]
        start, stop = first.b - first.a, last.b + len(words) - last.a
        stretch = " ".join(own[max(start, 0) : stop])
        if (ratio := SequenceMatcher(None, wanted, stretch).ratio()) > likeness:
            best, likeness = stretch, ratio
    return best


def _edited(text: str, edits: Iterable[Edit]) -> str:
    lines = text.split("\n")
    touched = set()
    for place, new in sorted(edits, key=lambda edit: edit[0][1:3], reverse=True):
        line, start = lines[place.line - 1], place.column - 1
        lines[place.line - 1] = line[:start] + new + line[start + place.length :]
        touched.add(place.line)
    return "\n".join(line for number, line in enumerate(lines, 1) if line.strip() or number not in touched)


def renew(rules: Rulebook, renewals: Iterable[Renewal]) -> None:
    edits_of: dict[str, list[Edit]] = {}
    contents: dict[Path, str] = {}
    for edits, draft, _ in renewals:
        contents |= dict([draft] if draft else [])
        for edit in edits:
            edits_of.setdefault(rules.relative(edit[0].file), []).append(edit)
    # All is worked out first, so that a fault leaves every file as it was.
    for name, own in edits_of.items():
        contents[rules.folder / name] = format_rules(_edited(rules.texts[name], own), rules.prefix + name)
    for path, text in contents.items():
        write_file(path, text.encode())
