"""Makes a rulebook of the texts of its files, and reports all their faults at once."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from attrs import evolve

from ecrules.diagnostics import Code, Diagnostic, EcrulesError, raise_errors
from ecrules.language.checks import check
from ecrules.language.checks.clauses import check_clashes, check_exceptions
from ecrules.language.checks.formulas import check_formulas
from ecrules.language.checks.references import check_references
from ecrules.language.model.expressions import Node
from ecrules.language.model.rulebook import RECORD, Rulebook
from ecrules.language.syntax.blocks import nest
from ecrules.language.syntax.builder import build
from ecrules.language.syntax.parser import parse_lines
from ecrules.language.ties.confirmations import record_of

_UNKNOWN = (Code.UNKNOWN_REFERENCE, Code.UNKNOWN_NAME)
_MOST_RELATED = 3


class ParsedFile(NamedTuple):
    nodes: tuple[Node, ...]
    faults: tuple[Diagnostic, ...]
    damaged: tuple[range, ...]  # the lines of blocks that lost a line to a fault
    lost_names: frozenset[str]  # what the lost lines may have declared


@lru_cache(maxsize=128)
def parse_file(file: str, text: str, with_tests: bool = True) -> ParsedFile:
    lines, faults = parse_lines(file, text, with_tests)
    blocks, misplaced, hurt, headless = nest(lines)
    faults += misplaced
    lost = {str(word) for line in lines if not line.statements for word in line.words[1:2]}
    # A lost line that sets a column takes the column's new value with it.
    for line in (*headless, *(each for each in lines if not each.statements)):
        if line.words[0] in ("set", "keep"):
            lost.update(name for word in line.words[1:2] for name in (str(word), f"new_{word}"))
    nodes, damaged = [], []
    for block in blocks:
        if block.place in hurt:
            damaged.append(range(block.place.line, block.descendants()[-1][1].line.words[-1].place.line + 1))
        try:
            nodes.append(build(block))
        except EcrulesError as error:
            faults += [] if block.place in hurt else error.diagnostics
            lost.update(map(str, block.line.words[1:2]))
    return ParsedFile(tuple(nodes), tuple(faults), tuple(damaged), frozenset(lost))


def _follows_from(fault: Diagnostic, files: Mapping[str, ParsedFile]) -> bool:
    """Whether a fault may vanish by itself once the unreadable lines are mended."""
    if fault.code in _UNKNOWN:
        return any(f"'{name}'" in fault.message for file in files.values() for name in file.lost_names)
    if fault.code == Code.INCOMPLETE_RULES:
        return any(file.faults for file in files.values())
    places = [place for place in (fault.place, *fault.related) if place.file in files]
    return any(place.line in lines for place in places for lines in files[place.file].damaged)


def _one_for_each_cause(faults: Iterable[Diagnostic]) -> list[Diagnostic]:
    """An unknown name is one fault, however often it is used."""
    found: dict[object, Diagnostic] = {}
    for fault in faults:
        cause = fault.message if fault.code in _UNKNOWN else fault
        if (first := found.setdefault(cause, fault)).place != fault.place and len(
            first.related
        ) < _MOST_RELATED:
            found[cause] = evolve(first, related=(*first.related, fault.place))
    return list(found.values())


def compile_rules(
    texts: Mapping[str, str],
    folder: Path,
    prefix: str,
    with_tests: bool = True,
    notes: Iterable[Diagnostic] = (),
) -> Rulebook:
    """A rulebook from the texts of its files, keyed by their paths inside `folder`."""
    names = sorted(name for name in texts if name != RECORD)
    files = {prefix + name: parse_file(prefix + name, texts[name], with_tests) for name in names}
    rules = Rulebook((node for file in files.values() for node in file.nodes), texts, folder, prefix)
    found = [*notes, *(fault for fault in check(rules) if not _follows_from(fault, files))]
    # What cannot be read comes first, as it may be the cause of the rest.
    unreadable = [fault for file in files.values() for fault in file.faults]
    if not unreadable and not any(each.is_error for each in found):
        found += record_of(rules).warnings()
    unreadable.sort(key=lambda each: each.place[:3])
    found.sort(key=lambda each: (each.severity, *each.place[:3]))
    found = [*unreadable, *_one_for_each_cause(found)]
    if any(each.is_error for each in found):
        raise EcrulesError(found)
    rules.warnings = tuple(found)
    return rules


class Variant:
    """Checked rules with one file changed, for trying many small changes.

    It skips the checks that only warn, and checks the formulas of a kind of event only on request.
    """

    def __init__(self, original: Rulebook, file: str, text: str) -> None:
        texts, prefix = original.texts | {file: text}, original.prefix
        files = [parse_file(prefix + name, texts[name], True) for name in sorted(texts) if name != RECORD]
        raise_errors([fault for each in files for fault in each.faults])
        self.rules = Rulebook((node for each in files for node in each.nodes), texts, original.folder, prefix)
        self.rules.warnings = original.warnings
        raise_errors([*check_references(self.rules), *check_exceptions(self.rules)])
        raise_errors(list(check_clashes(self.rules)))
        self._unchecked = dict(self.rules.kinds)

    def check_for(self, kind: str | None) -> None:
        """Without a kind, for all."""
        for name in [each for each in self._unchecked if kind in (None, each)]:
            raise_errors(check_formulas(self.rules, self._unchecked.pop(name)))
