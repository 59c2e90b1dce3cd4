"""Turns what a rule test gives into a job."""

import csv
import io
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


def _inventory(rules: Rulebook, case: Case, isin: str) -> Source:
    """The test's table, completed. Each row stands on the line number that it has in the rule file."""
    header, *rows = [each.values for each in case.table] or [(), ()]
    known = [*rules.columns, *result_columns(rules)]
    for name in header:
        if name not in known or header.count(name) > 1:
            message = say("'{name}' is named twice", name=name)
            if name not in known:
                message = say("'{name}' is neither a column nor a result", name=name)
            fail(Code.UNKNOWN_IN_TEST, message, case.table[0].place, suggestion(name, known))
    if not rows:
        fail(
            Code.UNKNOWN_IN_TEST,
            say("the table has no series"),
            case.table[0].place,
            say("add a row below the header"),
        )
    records = []
    for values in rows:
        given = {name: value for name, value in zip(header, values, strict=True) if name in rules.columns}
        type = given.get(TYPE) or next(iter(rules.types), "")
        examples = {
            name: column.example
            for name, column in rules.columns.items()
            if column.example and (not column.needed_for or type in rules.expand(column.needed_for))
        }
        records.append({PRODUCT: type.upper(), TYPE: type, UNDERLYING: isin} | examples | given)
    output = io.StringIO()
    writer = csv.DictWriter(
        output, list({name: None for each in records for name in each}), lineterminator="\n"
    )
    writer.writeheader()
    written = 1
    for line, record in zip([each.place.line for each in case.table[1:]] or [2], records, strict=True):
        output.write("\n" * (line - written - 1))
        writer.writerow(record)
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
    event = bind_event(rules, entries, case.place.file)
    if case.inventory_file:
        return Job(
            rules,
            event,
            [Source(str(file_of_test(home, case.inventory_file, case.place)))],
            InventoryOptions(),
        )
    return Job(rules, event, [_inventory(home, case, event.values["isin"])], InventoryOptions(decimal=POINT))
