"""Runs rule tests. The command line, pytest and the workbench all come here."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from difflib import get_close_matches, unified_diff
from typing import NamedTuple

from ecrules import exact, limits
from ecrules.circular.tree import Document, Grid
from ecrules.circular.writers.markup import markup
from ecrules.diagnostics import Code, Diagnostic, EcrulesError, MissingTermError, Place, fail, suggestion
from ecrules.diagnostics.messages import NOTHING, Control, Message, all_of, on_the_page, say, verbatim
from ecrules.files.atomic import write_file
from ecrules.files.text import read_text
from ecrules.job import Job
from ecrules.language.model.expressions import Name, Sort
from ecrules.language.model.rule_tests import Case, Expectation
from ecrules.language.model.rulebook import CIRCULAR, PRODUCT, Rulebook
from ecrules.language.syntax.tokens import cell_place
from ecrules.language.ties.changes import TEXT_FLAGS
from ecrules.language.types.inference import EVENT
from ecrules.tables.columns import NUMBER, Columns
from ecrules.testing.given import file_of_test, job_of
from ecrules.testing.reach import factors_in_use, reached_as
from ecrules.testing.renewals import Renewal, counterpart, quoted, turned_round, with_cell, with_value
from ecrules.testing.scenario import Scenario
from ecrules.values.fields import percentage

ANY = "any"  # in a table: this cell is not compared
Failures = Iterator[Diagnostic]


class CaseResult(NamedTuple):
    case: Case
    failures: list[Diagnostic]
    reached: frozenset[tuple[str, str]]  # each as `reached_as` gives it
    updated: list[str]
    renewals: list[Renewal | None]  # for each failure
    kind: str  # of its event, if that can be read

    def report(self) -> str:
        return "\n".join(map(str, self.failures))


def _failure(
    message: Message, place: Place, hint: Message = NOTHING, related: tuple[Place, ...] = ()
) -> Diagnostic:
    return Diagnostic(Code.TEST_FAILED, message, place, hint, related)


def _mismatch(name: str, expected: str, actual: str) -> Message:
    are_numbers = all(re.fullmatch(r"-?[0-9]{1,40}(?:\.[0-9]{1,40})?", text) for text in (expected, actual))
    if are_numbers and exact.same(expected, actual):
        return say(
            "{name}: expected {expected}, got {actual} (the places count too)",
            name=name,
            expected=expected,
            actual=actual,
        )
    blank = say("no value")
    return say(
        "{name}: expected {expected}, got {actual}",
        name=name,
        expected=expected or blank,
        actual=actual or blank,
    )


def _is_as_percentage(expected: str, actual: str) -> bool:
    return expected.endswith("%") and bool(NUMBER.fullmatch(actual)) and expected == percentage(actual)


def _changes(approved: str, actual: str) -> Message:
    """The lines that differ, each indented on a line of its own."""
    # A wider figure moves a whole table, which is not the news.
    old, new = ([" ".join(line.split()) for line in text.splitlines()] for text in (approved, actual))
    changes = list(unified_diff(old, new, lineterm="", n=0))[2:]
    if not changes:
        return say("\n        (only the spacing differs)")
    return verbatim("".join(f"\n        {line}" for line in changes if not line.startswith("@@")))


def _is_flagged(document: Document) -> bool:
    return any(warning.code in TEXT_FLAGS for warning in document.warnings)


def _text_renewal(expected: Expectation, lines: list[str], document: Document) -> Renewal | None:
    is_a_figure = any(character.isdigit() for character in expected.subject)
    words = counterpart(" ".join(expected.subject.split()), lines)
    if any(mark in words for mark in document.marks if mark not in expected.subject):
        return None
    renewal = with_value(expected, quoted(words), is_a_figure) if words else turned_round(expected)
    return renewal._replace(is_a_figure=is_a_figure)


def _new_marks(document: Document, actual: str, approved: str | None) -> Message:
    """Why a draft must not be approved as it is. The mark on an unconfirmed rule may be meant."""
    if _is_flagged(document):
        return say("it has a flagged text")
    gaps = [warning for warning in document.warnings if warning.code in (Code.GAP, Code.MISSING_WORDS)]
    if (
        gaps
        and approved is not None
        and any(mark in actual and mark not in approved for mark in document.marks)
    ):
        return say("it has a new gap: {problem}", problem=gaps[0].problem)
    return NOTHING


class _Run:
    def __init__(self, rules: Rulebook, case: Case, update: bool, scenario: Scenario) -> None:
        self.rules, self.case, self._update, self._scenario = rules, case, update, scenario
        self.updated: list[str] = []
        self.checked_figures = False
        self.renewals: dict[Diagnostic, Renewal | None] = {}
        header = case.table[0].values if case.table else ()
        self._compared = [name for name in header if case.inventory_file or name not in rules.columns]

    @property
    def job(self) -> Job:
        return self._scenario.job

    def _renewable(self, failure: Diagnostic, renewal: Renewal | None) -> Diagnostic:
        self.renewals[failure] = renewal
        return failure

    def failures(self) -> Failures:
        cells = [
            v
            for row in self.case.table[1:]
            for n, v in zip(self.case.table[0].values, row.values, strict=True)
            if n in self._compared
        ]
        if not self.case.expectations and all(cell == ANY for cell in cells):
            hint = say("add an 'expect' line, or a result column to its table")
            yield Diagnostic(
                Code.EXPECTS_NOTHING,
                say("this test expects nothing, so it cannot fail"),
                self.case.place,
                hint,
            )
        seen: set[Diagnostic] = set()
        for expectation in (*self.case.expectations, None):
            try:
                yield from (
                    getattr(self, f"_{expectation.about}")(expectation) if expectation else self._table()
                )
            except EcrulesError as error:
                yield from (each for each in error.diagnostics if each not in seen)
                seen.update(error.diagnostics)

    def _table(self) -> Failures:
        if not self._compared:
            return
        columns = self.job.adjustments
        self.checked_figures = True
        header, *rows = self.case.table
        numbers = list(self.job.file.inventory.rows)
        if self.case.inventory_file and len(rows) != len(numbers):
            message = say(
                "series: expected {expected}, got {actual}", expected=len(rows), actual=len(numbers)
            )
            yield _failure(message, header.place)
            return
        for position, row in enumerate(rows):
            if self.case.inventory_file:
                yield from self._row(columns, row.values, row.place, position)
            elif row.place.line in numbers:
                yield from self._row(columns, row.values, row.place, numbers.index(row.place.line))
            else:
                yield _failure(
                    say("this series is not on the event's share"), row.place, say("check its ISIN")
                )

    def _row(self, columns: Columns, cells: Sequence[str], place: Place, series: int) -> Failures:
        header = self.case.table[0]
        for position, (name, expected) in enumerate(zip(header.values, cells, strict=True)):
            if name not in self._compared:
                continue
            if name not in columns:
                message = say("'{name}' is neither a column nor a result", name=name)
                fail(Code.UNKNOWN_IN_TEST, message, header.place, suggestion(name, columns))
            actual = columns[name][series]
            if expected not in (ANY, actual) and not _is_as_percentage(expected, actual):
                (hint, related), cell = self._origin(name, series), cell_place(place, position)
                failure = _failure(_mismatch(name, expected, actual), cell, hint, related)
                # Beside an inventory file, a cell of an input column tells which series is meant.
                yield self._renewable(
                    failure, None if name in self.rules.columns else with_cell(cell, actual)
                )

    def _origin(self, name: str, series: int) -> tuple[Message, tuple[Place, ...]]:
        route = self.job.evaluation.routes[series]
        if route.exemptions:
            return say("exempt by '{name}'", name=route.exemptions[0].name), (route.exemptions[0].place,)
        for step in route.steps:
            if step.output == name:
                names = all_of(f"'{clause.name}'" for clause in step.lineage)
                return say("from the clause {names}", names=names), tuple(
                    clause.place for clause in step.lineage
                )
        return say("no clause sets it for this series"), ()

    def _value(self, expected: Expectation) -> Failures:
        context, name = self.job.context, Name(expected.subject)
        is_factor = name.name in self.rules.factors
        if name.name not in context.symbols or not (is_factor or context.typed(name).level == EVENT):
            known = [
                each
                for each in context.symbols
                if context.typed(Name(each)).level == EVENT and "." not in each
            ]
            fail(
                Code.UNKNOWN_IN_TEST,
                say("'{name}' is no value of the event", name=name.name),
                expected.place,
                suggestion(name.name, known),
            )
        actual = context.text(name)
        if actual != expected.detail and not _is_as_percentage(expected.detail, actual):
            rule = context.symbols[name.name].declaration
            places = (
                rule.place,
                *([rounding.place] if (rounding := getattr(rule, "rounding", None)) else []),
            )
            related = tuple(place for place in places if place.file)
            failure = _failure(_mismatch(name.name, expected.detail, actual), expected.place, related=related)
            is_plain = context.typed(name).sort is not Sort.TEXT and "/" not in actual
            renewal = with_value(expected, actual if is_plain else quoted(actual), is_a_figure=True)
            yield self._renewable(failure, renewal if actual else None)

    def _text(self, expected: Expectation) -> Failures:
        document = self.job.document(expected.document, expected.language)
        rows = [
            " | ".join(row.cells)
            for block in document.blocks
            if isinstance(block, Grid)
            for row in block.rows
        ]
        lines = [" ".join(line.split()) for line in (*document.lines(), *rows)]
        wanted = " ".join(expected.subject.split())
        found = [line for line in lines if wanted in line]
        if expected.present and not found:
            words = set(wanted.split())
            closest = get_close_matches(wanted, lines, 1, 0.6) or [
                max(lines, key=lambda line: len(words & set(line.split())))
            ]
            message = say('the {document} lacks "{text}"', document=expected.document, text=wanted)
            failure = _failure(message, expected.place, say('closest: "{line}"', line=closest[0]))
            yield self._renewable(failure, _text_renewal(expected, lines, document))
        elif found and not expected.present:
            message = say('the {document} has "{text}"', document=expected.document, text=wanted)
            failure = _failure(message, expected.place, say('in: "{line}"', line=found[0]))
            yield self._renewable(failure, None if _is_flagged(document) else turned_round(expected))

    def _warnings(self) -> Iterator[Diagnostic]:
        yield from self.job.warnings
        if self.job.is_ready():
            yield from self.job.evaluation.warnings
        with suppress(MissingTermError):
            yield from self.job.document(CIRCULAR).warnings

    def _warning(self, expected: Expectation) -> Failures:
        warnings = self._warnings()
        if not expected.subject and self.rules.dialect.keeps_tests_apart:
            of_the_rules = {*TEXT_FLAGS, *(each.code for each in self.rules.warnings)}
            warnings = (each for each in warnings if each.code not in of_the_rules)
        found = next((each for each in warnings if expected.subject in f"{each.code} {each.message}"), None)
        if expected.present and not found:
            given = all_of(say('"{problem}"', problem=warning.problem) for warning in self._warnings())
            message = say(
                'expected a warning with "{text}", got {given}',
                text=expected.subject,
                given=given or say("none"),
            )
            yield _failure(message, expected.place)
        elif found and not expected.present:
            yield _failure(
                say('expected no such warning, got "{problem}"', problem=found.problem), expected.place
            )

    def _action(self, expected: Expectation) -> Failures:
        actions, products = self.job.actions, set(self.job.table.columns[PRODUCT])
        name, product = expected.subject, expected.detail
        if name and name not in self.rules.actions:
            message = say("unknown action '{name}'", name=name)
            fail(Code.UNKNOWN_IN_TEST, message, expected.place, suggestion(name, self.rules.actions))
        if product and product not in products:
            message = say("unknown product '{name}'", name=product)
            fail(Code.UNKNOWN_IN_TEST, message, expected.place, suggestion(product, products))
        taken_for = [
            code for code, action in zip(actions[PRODUCT], actions["action"], strict=True) if action == name
        ]
        is_taken = product in taken_for if product else bool(taken_for)
        if is_taken == expected.present:
            return
        found = all_of(taken_for) or say("no product")
        if expected.present:
            message = say("expected the action {name}; it is taken for {products}", name=name, products=found)
        else:
            message = say("expected no action {name}; it is taken for {products}", name=name, products=found)
        failure = _failure(message, expected.place, related=(self.rules.actions[name].place,))
        yield self._renewable(failure, turned_round(expected)._replace(is_a_figure=True))

    def _refusal(self, expected: Expectation) -> Failures:
        error = self._scenario.attempt(Job.require_figures)
        if not isinstance(error, EcrulesError):
            yield _failure(
                say('expected a refusal with "{text}", but the event was adjusted', text=expected.subject),
                expected.place,
            )
        elif not any(
            expected.subject in f"{each.code} {each.message}; {each.hint}" for each in error.diagnostics
        ):
            yield _failure(
                say(
                    'expected a refusal with "{text}", got "{problem}"',
                    text=expected.subject,
                    problem=error.diagnostics[0].problem,
                ),
                expected.place,
            )

    def _draft(self, expected: Expectation) -> Failures:
        path = file_of_test(self.rules, expected.subject, expected.place)
        if path.resolve().suffix != ".txt":
            fail(
                Code.BAD_TEST_FILE,
                say("an approved draft is a .txt file"),
                expected.place,
                say("change the file's ending"),
            )
        document = self.job.document(
            expected.document, expected.language, hides_open_points=expected.hides_open_points
        )
        actual = markup(document, "txt")
        approved = read_text(path, limits.RULE_FILE_BYTES) if path.exists() else None
        if approved == actual:
            return
        renewal = Renewal(draft=(path, actual))
        if obstacle := _new_marks(document, actual, approved):
            message = say(
                "the draft for {file} cannot be approved yet, as {reason}",
                file=expected.subject,
                reason=obstacle,
            )
            hint = say("mend that first{changes}", changes=_changes(approved or "", actual))
            yield _failure(message, expected.place, hint)
        elif self._update:
            write_file(path, actual.encode())
            self.updated.append(expected.subject)
        elif approved is None:
            hint = on_the_page(Control.CHANGED_DRAFTS, say("write it with --update, then read it"))
            failure = _failure(say("{file} does not exist yet", file=expected.subject), expected.place, hint)
            yield self._renewable(failure, renewal)
        else:
            approve = on_the_page(Control.CHANGED_DRAFTS, say("if it is right, approve it with --update"))
            hint = say("{hint}{changes}", hint=approve, changes=_changes(approved, actual))
            failure = _failure(
                say("the draft differs from {file}", file=expected.subject), expected.place, hint
            )
            yield self._renewable(failure, renewal)

    def reached(self) -> frozenset[tuple[str, str]]:
        """What took part in figures that the test looked at."""
        if not self.checked_figures:
            return frozenset()
        evaluation = self.job.evaluation
        clauses = {
            ("clause", c.name)
            for _, step in evaluation.used()
            if step.output in self._compared
            for c in step.lineage
        }
        exemptions = [each for route in evaluation.distinct_routes for each in route.exemptions]
        return frozenset(clauses.union(map(reached_as, [*exemptions, *factors_in_use(self.job)])))


def scenario_of(rules: Rulebook, case: Case, home: Rulebook | None = None) -> Scenario:
    return Scenario(lambda: job_of(rules, case, home))


def run_case(rules: Rulebook, case: Case, update: bool = False) -> CaseResult:
    scenario = scenario_of(rules, case)
    run = _Run(rules, case, update, scenario)
    failures, kind = list(run.failures()), scenario.attempt(lambda job: job.event.kind.name)
    renewals = [run.renewals.get(failure) for failure in failures]
    return CaseResult(
        case, failures, run.reached(), run.updated, renewals, kind if isinstance(kind, str) else ""
    )


def fails(rules: Rulebook, case: Case, scenario: Scenario) -> bool:
    return next(_Run(rules, case, False, scenario).failures(), None) is not None


def select_cases(rules: Rulebook, name_filter: str = "") -> list[Case]:
    cases = [case for name, case in rules.cases.items() if name_filter.casefold() in name.casefold()]
    place = Place(rules.prefix.rstrip("/"))
    if not rules.cases:
        fail(
            Code.NO_TEST, say("found no test"), place, say('add one: test "its name", then given and expect')
        )
    if not cases:
        message = say("no test has '{text}' in its name", text=name_filter)
        fail(Code.NO_TEST, message, place, suggestion(name_filter, rules.cases))
    return cases
