"""Turns what a rule test gives into a job."""

import csv
import io
from itertools import chain
from pathlib import Path

from ecrules.diagnostics import Code, Place, fail, suggestion
from ecrules.diagnostics.messages import say
from ecrules.engine.results.evaluation import result_columns
from ecrules.events.read_event import bind_event, overrides, read_entries
from ecrules.files.source import Source
from ecrules.inventory.read_series import InventoryOptions
from ecrules.job import Job
from ecrules.language.model.rule_tests import Case
from ecrules.language.model.rulebook import PRODUCT, TYPE, UNDERLYING, Rulebook
from ecrules.testing.given_lets import lets_among, with_lets
from ecrules.values.numbers import POINT

_UNLESS_GIVEN = {"company": "Beispiel AG", "isin": "XS0000000009", "currency": "EUR"}


def file_of_test(rules: Rulebook, name: str, place: Place) -> Path:
    """A file that a test names. It lies beside the test, and never outside the rule folder."""
    path = (rules.folder / rules.relative(place.file)).parent / name
    if "\0" in name or not path.resolve().is_relative_to(rules.folder.resolve()):
        fail(
            Code.BAD_TEST_FILE,
            say("a test can only use files inside the rule folder"),
            place,
            say("copy the file beside the test"),
        )
    return path


def _check_table(rules: Rulebook, case: Case) -> None:
    header = case.table[0]
    known = [*rules.columns, *result_columns(rules)]
    for name in header.values:
        if name not in known:
            message = say("'{name}' is neither a column nor a result", name=name)
        elif header.values.count(name) > 1:
            message = say("'{name}' is named twice", name=name)
        else:
            continue
        fail(Code.UNKNOWN_IN_TEST, message, header.place, suggestion(name, known))
    if len(case.table) == 1:
        fail(
            Code.UNKNOWN_IN_TEST,
            say("the table has no series"),
            header.place,
            say("add a row below the header"),
        )


def _completed(rules: Rulebook, cells: dict[str, str], isin: str) -> dict[str, str]:
    """One series, with the rules' examples for what the test leaves out."""
    given = {name: value for name, value in cells.items() if name in rules.columns}
    type = given.get(TYPE) or next(iter(rules.types), "")
    series = {PRODUCT: type.upper(), TYPE: type, UNDERLYING: isin}
    for name, column in rules.columns.items():
        if column.example and (not column.needed_for or type in rules.expand(column.needed_for)):
            series[name] = column.example
    return series | given


def _series_by_line(rules: Rulebook, case: Case, isin: str) -> dict[int, dict[str, str]]:
    if not case.table:
        return {2: _completed(rules, {}, isin)}
    _check_table(rules, case)
    header, *rows = case.table
    return {
        row.place.line: _completed(rules, dict(zip(header.values, row.values, strict=True)), isin)
        for row in rows
    }


def _inventory(rules: Rulebook, case: Case, isin: str) -> Source:
    """The test's table, completed. Each row stands on the line number that it has in the rule file."""
    by_line = _series_by_line(rules, case, isin)
    names = dict.fromkeys(chain.from_iterable(by_line.values()))
    output = io.StringIO()
    writer = csv.DictWriter(output, list(names), lineterminator="\n")
    writer.writeheader()
    written = 1
    for line, series in by_line.items():
        output.write("\n" * (line - written - 1))
        writer.writerow(series)
        written = line
    return Source(case.place.file, output.getvalue().encode())


def job_of(rules: Rulebook, case: Case, home: Rulebook | None = None) -> Job:
    """`home` is the rulebook that the test comes from, if it runs under another."""
    home = home or rules
    settings = _UNLESS_GIVEN | dict(case.settings)
    if rules.dialect.issues_tests_on_the_ex_day and "ex_date" in settings:
        settings.setdefault("issue_date", settings["ex_date"])
    entries = overrides(settings)
    entries = {key: entry._replace(place=case.place) for key, entry in entries.items()}
    if case.event_file:
        from_file = read_entries(Source(str(file_of_test(home, case.event_file, case.place))))
        entries = from_file | {key: entries[key] for key, _ in case.settings}
    kind = str(entries["kind"].text) if "kind" in entries else ""
    if lets := lets_among(rules, kind, dict(case.settings)):
        rules = with_lets(rules, kind, lets, case.place)
        entries = {key: entry for key, entry in entries.items() if key not in lets}
    event = bind_event(rules, entries, case.place.file)
    if case.inventory_file:
        return Job(
            rules,
            event,
            [Source(str(file_of_test(home, case.inventory_file, case.place)))],
            InventoryOptions(),
        )
    return Job(rules, event, [_inventory(home, case, event.isin)], InventoryOptions(decimal=POINT))
