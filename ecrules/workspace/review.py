"""All that a rule edit entails, step by step. The command line and the workbench only show it and ask.

The order matters. A flagged text puts a mark into the drafts, so texts are settled before drafts are
approved. A clause counts as reached only by a test that passes, so new tests come last.
"""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from ecrules.diagnostics import Code, Diagnostic, Place
from ecrules.diagnostics.messages import NOTHING, Message, say
from ecrules.files.atomic import write_file
from ecrules.language.model import declarations as d
from ecrules.language.model.rule_text import rule_text
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.syntax.formatter import format_rules
from ecrules.language.ties.confirmations import old_and_new, record_of
from ecrules.testing.diff import Difference, brief_difference, new_objections
from ecrules.testing.offers.choosing import Offer, offer_for
from ecrules.testing.offers.probes import events_that_all_meet, probes
from ecrules.testing.offers.samples import FILE
from ecrules.testing.reach import reached_as
from ecrules.testing.renewals import renew
from ecrules.testing.runner import CaseResult, run_case, scenario_of
from ecrules.workspace.confirming import write_record
from ecrules.workspace.earlier_rules import EarlierRules

_HEAD_OF_NEW_TESTS = (
    "# Tests that 'ecrules review' has offered. Their figures are what the rules gave then.\n"
)
PUBLISHED = say(
    "a figure with a source is never renewed; if the rule is new, leave the old one as it was, "
    "and write a clause with 'replaces' and 'from'"
)


class Changes(NamedTuple):
    difference: Difference
    doubts: list[Diagnostic]  # They may be meant, so they leave nothing to do.


class FlaggedText(NamedTuple):
    node: d.Declaration
    warning: Diagnostic
    was: list[str]  # lines of the rule
    now: list[str]


class FailingTest(NamedTuple):
    result: CaseResult
    obstacle: Message  # why it cannot be renewed, if that is so
    alike: int = 0  # further tests that the same rule stops


class Untested(NamedTuple):
    rule: str  # with its keyword
    place: Place
    offer: Offer | None

    @property
    def label(self) -> str:
        return f"{self.rule} ({self.place.file_and_line})"


def _obstacle(result: CaseResult) -> Message:
    if result.case.source and any(each and each.is_a_figure for each in result.renewals):
        return PUBLISHED
    return (
        NOTHING if all(result.renewals) else say("this must be mended by hand, in the rules or in the test")
    )


class Review:
    """Of one state of the rules. After a step has written anything, the next needs a new one."""

    def __init__(self, rules: Rulebook) -> None:
        self.rules, self._record = rules, record_of(rules)

    @cached_property
    def _results(self) -> list[CaseResult]:
        return [run_case(self.rules, case) for case in self.rules.cases.values()]

    def changes(self, earlier: EarlierRules) -> Changes:
        """On the tests' events, on those that reach the untested rules, and after each new date."""
        if earlier.rules.rule_texts == self.rules.rule_texts:
            return Changes(Difference(len(self.rules.cases), [], {}), [])
        offered = [each.offer.cases[0] for each in self.untested if each.offer]
        cases = [*offered, *probes(self.rules, earlier.rules), *self.rules.cases.values()]
        pairs = {
            case.name: (scenario_of(earlier.rules, case, self.rules), scenario_of(self.rules, case))
            for case in cases
        }
        doubts = [*new_objections(pairs), *self._met_by_all(earlier.rules)]
        return Changes(brief_difference(pairs, self.rules.languages), doubts)

    def _met_by_all(self, earlier: Rulebook) -> Iterator[Diagnostic]:
        known = {rule.scope.condition for rule in (*earlier.clauses.values(), *earlier.exemptions.values())}
        for rule in (*self.rules.clauses.values(), *self.rules.exemptions.values()):
            condition = rule.scope.condition
            if condition and condition not in known and (count := events_that_all_meet(self.rules, rule)):
                message = say(
                    "'{condition}' holds in each of the tests' {count} events",
                    condition=rule_text(condition),
                    count=count,
                )
                yield Diagnostic(
                    Code.NEVER_HOLDS, message, condition.place, say("check its limit, and its unit")
                )

    @property
    def warnings(self) -> list[Diagnostic]:
        """Those of `check` that no later step deals with."""
        about_texts = self._record.warnings()
        return [warning for warning in self.rules.warnings if warning not in about_texts]

    @property
    def flagged(self) -> list[FlaggedText]:
        texts = []
        for node in self._record.flagged_texts():
            changes = [
                change for each in self._record.flagged if each.node is node for change in each.changes
            ]
            texts.append(FlaggedText(node, self._record.warning(node), *old_and_new(changes)))
        return texts

    def confirm(self, texts: Collection[FlaggedText] = ()) -> bool:
        """It also puts new and rewritten texts on record. Returns whether anything was written."""
        chosen = {id(text.node) for text in texts}
        return write_record(self.rules, [each for each in self._record.flagged if id(each.node) in chosen])

    @property
    def failing(self) -> list[FailingTest]:
        by_cause: dict[object, list[CaseResult]] = {}
        for result in (each for each in self._results if each.failures):
            first = result.failures[0]
            is_of_a_rule = first.code != Code.TEST_FAILED and first.place.file != result.case.place.file
            by_cause.setdefault(first.place if is_of_a_rule else result.case.name, []).append(result)
        return [FailingTest(first, _obstacle(first), len(others)) for first, *others in by_cause.values()]

    def renew(self, tests: Iterable[FailingTest]) -> None:
        results = [test.result for test in tests if not test.obstacle]
        renew(self.rules, (renewal for result in results for renewal in result.renewals if renewal))

    @cached_property
    def untested(self) -> list[Untested]:
        """A test that fails counts here, as it is to be mended and not doubled."""
        rules = self.rules
        reached = {each for result in self._results for each in result.reached}
        reached |= {("event", result.kind) for result in self._results}
        factors = [factor for kind in rules.kinds.values() for factor in rules.further_factors(kind)]
        to_test = [*rules.kinds.values(), *factors, *rules.clauses.values(), *rules.exemptions.values()]
        missed = {reached_as(rule): rule for rule in to_test if reached_as(rule) not in reached}
        return [
            Untested(f"{keyword} {rule.name}", rule.place, offer_for(rules, rule))
            for (keyword, _), rule in missed.items()
        ]

    def add(self, tests: Iterable[Offer]) -> None:
        if texts := [test.text for test in tests]:
            path, before = self.rules.folder / FILE, self.rules.texts.get(FILE, _HEAD_OF_NEW_TESTS)
            path.parent.mkdir(exist_ok=True)
            write_file(path, format_rules("\n".join([before, *texts]), FILE).encode())

    def tidy(self) -> list[str]:
        """Gives the files their one layout, which changes only white space. Returns their names."""
        formatted = {name: format_rules(text, name) for name, text in self.rules.rule_texts.items()}
        names = [name for name, text in formatted.items() if text != self.rules.texts[name]]
        for name in names:
            write_file(self.rules.folder / name, formatted[name].encode())
        return names
