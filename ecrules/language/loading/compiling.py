"""Makes a rulebook of the texts of its files, and finds all their faults at once.

A fault costs as little as it can: an unreadable line is left out of its block, and a block that cannot be
built is left out of the rulebook. The checks then run on what remains. What they find only because something
was left out is dropped, so that one slip gives one message.
"""

from collections.abc import Iterable, Mapping
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from attrs import evolve

from ecrules.diagnostics import Code, Diagnostic, EcrulesError, raise_errors
from ecrules.language.checks import advise, check
from ecrules.language.checks.clauses import check_clashes, check_exceptions
from ecrules.language.checks.factors import check_factors
from ecrules.language.checks.formulas import check_formulas
from ecrules.language.checks.references import check_references
from ecrules.language.model.expressions import Node
from ecrules.language.model.rulebook import RECORD, Rulebook
from ecrules.language.syntax.blocks import Block, Nesting, nest
from ecrules.language.syntax.builder import build
from ecrules.language.syntax.outline import TEST_BLOCKS
from ecrules.language.syntax.parser import LogicalLine, TooManyFaultsError, parse_lines
from ecrules.language.ties.confirmations import record_of

if TYPE_CHECKING:
    from ecrules.language.loading.uses import Use

_UNKNOWN = (Code.UNKNOWN_REFERENCE, Code.UNKNOWN_NAME)
_MOST_RELATED = 3


class _ReadFile(NamedTuple):
    lines: list[LogicalLine]
    nesting: Nesting
    faults: list[Diagnostic]  # of the lines alone
    is_given_up: bool


class ParsedFile(NamedTuple):
    nodes: tuple[Node, ...]
    faults: tuple[Diagnostic, ...] = ()
    damaged: tuple[range, ...] = ()  # the lines of blocks that lost a line to a fault
    lost_names: frozenset[str] = frozenset()  # what the lost lines may have declared
    is_given_up: bool = False  # after too many faults, so the rest of it is unread


def _read(file: str, text: str, with_tests: bool) -> _ReadFile:
    try:
        lines, faults = parse_lines(file, text, with_tests)
    except TooManyFaultsError as error:
        return _ReadFile(error.lines, nest(error.lines), list(error.diagnostics), is_given_up=True)
    return _ReadFile(lines, nest(lines), faults, is_given_up=False)


def _names_in_lost_lines(read: _ReadFile) -> set[str]:
    names = set()
    unreadable = [line for line in read.lines if not line.statements]
    for line in (*unreadable, *read.nesting.headless):
        if len(line.words) < 2:
            continue
        keyword, name = line.words[0], str(line.words[1])
        if keyword in ("set", "keep"):
            names |= {name, f"new_{name}"}  # The column's new value is lost with the line.
        elif not line.statements:
            names.add(name)
    return names


@lru_cache(maxsize=128)
def parse_file(file: str, text: str, with_tests: bool = True) -> ParsedFile:
    read = _read(file, text, with_tests)
    faults = [*read.faults, *read.nesting.faults]
    lost_names = _names_in_lost_lines(read)
    nodes, damaged = [], []
    for block in read.nesting.blocks:
        if block.keyword in TEST_BLOCKS and not with_tests:
            continue
        is_damaged = block.place in read.nesting.damaged
        if is_damaged:
            damaged.append(range(block.place.line, block.end.line + 1))
        try:
            nodes.append(build(block))
        except EcrulesError as error:
            if not is_damaged:
                faults += error.diagnostics
            lost_names.update(map(str, block.line.words[1:2]))
    if read.is_given_up:
        faults = read.faults
    return ParsedFile(tuple(nodes), tuple(faults), tuple(damaged), frozenset(lost_names), read.is_given_up)


def _follows_from(fault: Diagnostic, files: Mapping[str, ParsedFile]) -> bool:
    """Whether a fault may vanish by itself once the unreadable lines are mended."""
    if fault.code in _UNKNOWN:
        name = dict(fault.problem.arguments).get("name")
        return any(name in file.lost_names for file in files.values())
    if fault.code == Code.INCOMPLETE_RULES:
        return any(file.faults for file in files.values())
    places = [place for place in (fault.place, *fault.related) if place.file in files]
    return any(place.line in lines for place in places for lines in files[place.file].damaged)


def _one_for_each_cause(faults: Iterable[Diagnostic]) -> list[Diagnostic]:
    """An unknown name is one fault, however often it is used."""
    by_cause: dict[object, Diagnostic] = {}
    for fault in faults:
        cause = fault.problem if fault.code in _UNKNOWN else fault
        first = by_cause.setdefault(cause, fault)
        if first.place != fault.place and len(first.related) < _MOST_RELATED:
            by_cause[cause] = evolve(first, related=(*first.related, fault.place))
    return list(by_cause.values())


def _has_errors(findings: Iterable[Diagnostic]) -> bool:
    return any(finding.is_error for finding in findings)


def _in_order(findings: Iterable[Diagnostic]) -> list[Diagnostic]:
    return sorted(dict.fromkeys(findings), key=lambda finding: (finding.severity, *finding.place[:3]))


def _faults(
    rules: Rulebook, files: Mapping[str, ParsedFile], notes: Iterable[Diagnostic]
) -> list[Diagnostic]:
    unreadable: list[Diagnostic] = []
    for file in files.values():
        if file.is_given_up:
            return list(file.faults)
        unreadable += file.faults
    found = [*notes, *(fault for fault in check(rules) if not _follows_from(fault, files))]
    if not unreadable and not _has_errors(found):
        try:
            record_of(rules)  # which may be unreadable
        except EcrulesError as error:
            return list(error.diagnostics)
    # What cannot be read comes first, as it may be the cause of the rest.
    unreadable.sort(key=lambda fault: fault.place[:3])
    return list(dict.fromkeys([*unreadable, *_one_for_each_cause(_in_order(found))]))


class Analysis:
    """All that can be told of a rule folder, however faulty. Never run `rules` that have errors."""

    def __init__(self, rules: Rulebook, faults: Iterable[Diagnostic], with_tests: bool) -> None:
        self.rules = rules  # as far as they could be built
        self._faults = tuple(faults)
        self._with_tests = with_tests

    @property
    def has_errors(self) -> bool:
        return _has_errors(self._faults)

    @cached_property
    def findings(self) -> tuple[Diagnostic, ...]:
        """With the advice and the flagged texts, which take as long to find as all the rest."""
        if self.has_errors:
            return self._faults
        advice = [*advise(self.rules, self._faults), *record_of(self.rules).warnings()]
        return tuple(_in_order([*self._faults, *advice]))

    def checked_rules(self, with_advice: bool = True) -> Rulebook:
        """Raises if they have errors. Figures and drafts are the same without the advice."""
        if self.has_errors:
            raise EcrulesError(self._faults)
        if with_advice:
            self.rules.warnings = self.findings
        elif not self.rules.warnings:
            self.rules.warnings = self._faults
        return self.rules

    @cached_property
    def _files(self) -> dict[str, _ReadFile]:
        """Read a second time, so that loading need not keep the words of each line."""
        files = {}
        for name, text in sorted(self.rules.rule_texts.items()):
            file = self.rules.prefix + name
            files[file] = _read_for_editing(file, text, self._with_tests)
        return files

    @property
    def blocks(self) -> dict[str, list[Block]]:
        """Those at the top level, also if they could not be built, by the file as a place names it."""
        return {file: read.nesting.blocks for file, read in self._files.items()}

    @cached_property
    def uses(self) -> "list[Use]":
        """Each name in each line that can be read, in the order of the files and their text."""
        from ecrules.language.loading.uses import UseFinder

        finder = UseFinder(self.rules)
        return [
            use for read in self._files.values() for use in finder.in_file(read.lines, read.nesting.blocks)
        ]


_read_for_editing = lru_cache(maxsize=128)(_read)  # An edit changes one file of many.


def _unchanged_files(earlier: Rulebook, texts: Mapping[str, str]) -> dict[str, ParsedFile]:
    nodes: dict[str, list[Node]] = {
        earlier.prefix + name: [] for name, text in earlier.rule_texts.items() if texts.get(name) == text
    }
    for node in earlier.written:
        nodes.get(node.place.file, []).append(node)
    return {file: ParsedFile(tuple(own)) for file, own in nodes.items()}


def analyse(
    texts: Mapping[str, str],
    folder: Path,
    prefix: str,
    with_tests: bool = True,
    notes: Iterable[Diagnostic] = (),
    earlier: Rulebook | None = None,
) -> Analysis:
    """`texts` are those of the files, keyed by their paths inside `folder`. No text makes this raise.

    Files that `earlier` rules have too are not parsed again. Those must have been loaded in the same way.
    """
    unchanged = _unchanged_files(earlier, texts) if earlier else {}
    files = {}
    for name in sorted(texts.keys() - {RECORD}):
        file = prefix + name
        files[file] = unchanged.get(file) or parse_file(file, texts[name], with_tests)
    rules = Rulebook((node for file in files.values() for node in file.nodes), texts, folder, prefix)
    return Analysis(rules, _faults(rules, files, notes), with_tests)


def compile_rules(
    texts: Mapping[str, str],
    folder: Path,
    prefix: str,
    with_tests: bool = True,
    notes: Iterable[Diagnostic] = (),
    earlier: Rulebook | None = None,
) -> Rulebook:
    """The rulebook of `analyse`, if it has no errors."""
    return analyse(texts, folder, prefix, with_tests, notes, earlier).checked_rules()


class Variant:
    """Checked rules with one file changed, for trying many small changes.

    It skips the checks that only warn, and checks the formulas of a kind of event only on request.
    """

    def __init__(self, original: Rulebook, file: str, text: str) -> None:
        texts, prefix = original.texts | {file: text}, original.prefix
        files = [parse_file(prefix + name, texts[name], True) for name in sorted(texts) if name != RECORD]
        raise_errors([fault for parsed in files for fault in parsed.faults])
        self.rules = Rulebook(
            (node for parsed in files for node in parsed.nodes), texts, original.folder, prefix
        )
        self.rules.warnings = original.warnings
        raise_errors(
            [*check_references(self.rules), *check_factors(self.rules), *check_exceptions(self.rules)]
        )
        raise_errors(list(check_clashes(self.rules)))
        self._unchecked = dict(self.rules.kinds)

    def check_for(self, kind: str | None) -> None:
        """Without a kind, for all."""
        for name in [each for each in self._unchecked if kind in (None, each)]:
            raise_errors(check_formulas(self.rules, self._unchecked.pop(name)))
