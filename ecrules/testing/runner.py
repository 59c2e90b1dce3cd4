"""Runs rule tests. The command line, pytest and the workbench all come here."""

import re
from collections.abc import Iterator
from difflib import get_close_matches, unified_diff
from typing import NamedTuple

from ecrules import exact, limits
from ecrules.circular.tree import Grid
from ecrules.circular.writers.markup import markup
from ecrules.diagnostics import Code, Diagnostic, EcrulesError, MissingTermError, Place, fail, listed, suggest
from ecrules.files.atomic import write_file
from ecrules.files.text import read_text
from ecrules.job import Job
from ecrules.language.model.expressions import Name
from ecrules.language.model.rule_tests import Case, Expectation
from ecrules.language.model.rulebook import CIRCULAR, PRODUCT, Rulebook
from ecrules.language.syntax.tokens import cell_place
from ecrules.language.types.inference import EVENT
from ecrules.testing.given import file_of_test, job_of
from ecrules.testing.scenario import Scenario

ANY = "any"  # in a table: this cell is not compared
Failures = Iterator[Diagnostic]


class Outcome(NamedTuple):
    case: Case
    failures: list[Diagnostic]
    reached: frozenset[tuple[str, str]]  # ('clause' | 'exemption', name)
    updated: list[str]

    def report(self) -> str:
        return "\n".join(map(str, self.failures))


def _failure(message: str, place: Place, hint: str = "", related: tuple[Place, ...] = ()) -> Diagnostic:
    return Diagnostic(Code.TEST_FAILED, message, place, hint, related)


def _mismatch(name: str, expected: str, actual: str) -> str:
    numbers = all(re.fullmatch(r"-?[0-9]{1,40}(?:\.[0-9]{1,40})?", each) for each in (expected, actual))
    remark = " (the places count too)" if numbers and exact.same(expected, actual) else ""
    return f"{name}: expected {expected or 'no value'}, got {actual or 'no value'}{remark}"


class _Run:
    def __init__(self, rules: Rulebook, case: Case, update: bool, scenario: Scenario) -> None:
        self.rules, self.case, self._update, self._scenario = rules, case, update, scenario
        self.updated: list[str] = []
        self.checked_figures = False
        header = case.table[0].values if case.table else ()
        self._compared = [name for name in header if case.inventory_file or name not in rules.columns]

    @property
    def job(self) -> Job:
        return self._scenario.job

    def failures(self) -> Failures:
        cells = [
            v
            for row in self.case.table[1:]
            for n, v in zip(self.case.table[0].values, row.values, strict=True)
            if n in self._compared
        ]
        if not self.case.expectations and all(cell == ANY for cell in cells):
            hint = "add an 'expect' line, or a result column to its table"
            yield Diagnostic(
                Code.EXPECTS_NOTHING, "this test expects nothing, so it cannot fail", self.case.place, hint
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
        columns, numbers = self.job.adjustments, list(self.job.file.inventory.rows)
        self.checked_figures = True
        header, *rows = self.case.table
        if self.case.inventory_file and len(rows) != len(numbers):
            yield _failure(_mismatch("series", str(len(rows)), str(len(numbers))), header.place)
            return
        for position, row in enumerate(rows):
            if not self.case.inventory_file and row.place.line not in numbers:
                yield _failure("this series is not on the event's share", row.place, "check its ISIN")
                continue
            index = position if self.case.inventory_file else numbers.index(row.place.line)
            for number, (name, expected) in enumerate(zip(header.values, row.values, strict=True)):
                if name not in self._compared:
                    continue
                if name not in columns:
                    fail(
                        Code.UNKNOWN_IN_TEST,
                        f"'{name}' is neither a column nor a result",
                        header.place,
                        suggest(name, columns),
                    )
                if expected not in (ANY, columns[name][index]):
                    hint, related = self._origin(name, index)
                    yield _failure(
                        _mismatch(name, expected, columns[name][index]),
                        cell_place(row.place, number),
                        hint,
                        related,
                    )

    def _origin(self, name: str, index: int) -> tuple[str, tuple[Place, ...]]:
        route = self.job.evaluation.routes[index]
        if route.exemptions:
            return f"exempt by '{route.exemptions[0].name}'", (route.exemptions[0].place,)
        for step in route.steps:
            if step.output == name:
                names = listed(f"'{each.name}'" for each in step.lineage)
                return f"from the clause {names}", tuple(each.place for each in step.lineage)
        return "no clause sets it for this series", ()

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
                f"'{name.name}' is no value of the event",
                expected.place,
                suggest(name.name, known),
            )
        if (actual := context.text(name)) != expected.detail:
            rule = context.symbols[name.name].declaration
            places = (
                rule.place,
                *([rounding.place] if (rounding := getattr(rule, "rounding", None)) else []),
            )
            yield _failure(
                _mismatch(name.name, expected.detail, actual),
                expected.place,
                related=tuple(p for p in places if p.file),
            )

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
            yield _failure(
                f'the {expected.document} lacks "{wanted}"', expected.place, f'closest: "{closest[0]}"'
            )
        elif found and not expected.present:
            yield _failure(f'the {expected.document} has "{wanted}"', expected.place, f'in: "{found[0]}"')

    def _warnings(self) -> Iterator[Diagnostic]:
        yield from self.job.warnings
        for stage in (lambda: self.job.evaluation.warnings, lambda: self.job.document(CIRCULAR).warnings):
            try:
                yield from stage()
            except MissingTermError:
                continue

    def _warning(self, expected: Expectation) -> Failures:
        found = next(
            (each for each in self._warnings() if expected.subject in f"{each.code} {each.message}"), None
        )
        if expected.present and not found:
            given = listed(f'"{each.message}"' for each in self._warnings()) or "none"
            yield _failure(f'expected a warning with "{expected.subject}", got {given}', expected.place)
        elif found and not expected.present:
            yield _failure(f'expected no such warning, got "{found.message}"', expected.place)

    def _action(self, expected: Expectation) -> Failures:
        actions, products = self.job.actions, set(self.job.table.columns[PRODUCT])
        for name, known, what in (
            (expected.subject, self.rules.actions, "action"),
            (expected.detail, products, "product"),
        ):
            if name and name not in known:
                fail(Code.UNKNOWN_IN_TEST, f"unknown {what} '{name}'", expected.place, suggest(name, known))
        taken = [
            p
            for p, action in zip(actions[PRODUCT], actions["action"], strict=True)
            if action == expected.subject
        ]
        if bool(expected.detail in taken if expected.detail else taken) != expected.present:
            wanted = f"{'the' if expected.present else 'no'} action {expected.subject}"
            message = f"expected {wanted}; it is taken for {listed(taken) or 'no product'}"
            yield _failure(message, expected.place, related=(self.rules.actions[expected.subject].place,))

    def _refusal(self, expected: Expectation) -> Failures:
        error = self._scenario.attempt(lambda job: job.evaluation)
        if not isinstance(error, EcrulesError):
            yield _failure(
                f'expected a refusal with "{expected.subject}", but the event was adjusted', expected.place
            )
        elif not any(
            expected.subject in f"{each.code} {each.message}; {each.hint}" for each in error.diagnostics
        ):
            yield _failure(
                f'expected a refusal with "{expected.subject}", got "{error.diagnostics[0].message}"',
                expected.place,
            )

    def _draft(self, expected: Expectation) -> Failures:
        path = file_of_test(self.rules, expected.subject, expected.place)
        if path.resolve().suffix != ".txt":
            fail(
                Code.BAD_TEST_FILE,
                "an approved draft is a .txt file",
                expected.place,
                "change the file's ending",
            )
        document = self.job.document(
            expected.document, expected.language, hides_open_points=expected.hides_open_points
        )
        actual = markup(document, "txt")
        approved = read_text(path, limits.RULE_FILE_BYTES) if path.exists() else None
        if approved == actual:
            return
        if self._update:
            write_file(path, actual.encode())
            self.updated.append(expected.subject)
        elif approved is None:
            yield _failure(
                f"{expected.subject} does not exist yet",
                expected.place,
                "write it with --update, then read it",
            )
        else:
            # A wider figure moves a whole table, which is not the news.
            old, new = ([" ".join(line.split()) for line in t.splitlines()] for t in (approved, actual))
            changes = list(unified_diff(old, new, lineterm="", n=0))[2:] or ["(only the spacing differs)"]
            shown = "".join(f"\n        {line}" for line in changes if not line.startswith("@@"))
            yield _failure(
                f"the draft differs from {expected.subject}",
                expected.place,
                f"if it is right, approve it with --update{shown}",
            )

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
        return frozenset(
            clauses
            | {("exemption", e.name) for route in evaluation.distinct_routes for e in route.exemptions}
        )


def scenario_of(rules: Rulebook, case: Case, home: Rulebook | None = None) -> Scenario:
    return Scenario(lambda: job_of(rules, case, home))


def run_case(rules: Rulebook, case: Case, update: bool = False) -> Outcome:
    run = _Run(rules, case, update, scenario_of(rules, case))
    return Outcome(case, list(run.failures()), run.reached(), run.updated)


def fails(rules: Rulebook, case: Case, scenario: Scenario) -> bool:
    return next(_Run(rules, case, False, scenario).failures(), None) is not None


def select_cases(rules: Rulebook, name_filter: str = "") -> list[Case]:
    cases = [case for name, case in rules.cases.items() if name_filter.casefold() in name.casefold()]
    if not cases:
        hint = (
            suggest(name_filter, rules.cases)
            if rules.cases
            else 'add one: test "its name", then given and expect'
        )
        message = f"no test has '{name_filter}' in its name" if rules.cases else "found no test"
        fail(Code.NO_TEST, message, Place(rules.prefix.rstrip("/")), hint)
    return cases
