"""What a pack carries so that it stands alone, and working its figures out again from that."""

import csv
import io
import json
from collections.abc import Iterator
from itertools import islice, zip_longest
from pathlib import Path

from ecrules import limits
from ecrules.circular.notice import Notice
from ecrules.circular.writers import render
from ecrules.diagnostics import Code, EcrulesError, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.events.edit_event import event_text
from ecrules.files.atomic import Content
from ecrules.files.source import Source
from ecrules.job import Job
from ecrules.job_files import open_job
from ecrules.language.loading.loader import load
from ecrules.language.model.rule_tests import Case, Equivalent
from ecrules.language.model.rulebook import PRODUCT, RECORD, Rulebook
from ecrules.pack.manifest import REPLAY, Record, json_bytes
from ecrules.tables.columns import Columns, pieces
from ecrules.tables.write_csv import csv_bytes
from ecrules.values.numbers import POINT
from ecrules.version import __version__

_EVENT, _SERIES, _RULES = f"{REPLAY}/event.toml", f"{REPLAY}/series.csv", f"{REPLAY}/rules"
_TEMPLATE, _NOTICE = f"{REPLAY}/template.docx", f"{REPLAY}/notice.json"
_SHOWN = 20


def replay_files(job: Job) -> Iterator[tuple[str, Content]]:
    """The event as it was used, the share's series, and the rules without their tests."""
    rules = job.rules
    yield _EVENT, event_text(rules, job.event).encode()
    yield _SERIES, csv_bytes(pieces(job.file.inventory.columns))
    used = {
        rules.relative(each.place.file) for each in rules.nodes if not isinstance(each, Case | Equivalent)
    }
    yield from (
        (f"{_RULES}/{name}", rules.texts[name].encode())
        for name in sorted(rules.texts)
        if name in (*used, RECORD)
    )
    if job.template:
        from ecrules.circular.writers.word import house_style_bytes

        yield _TEMPLATE, house_style_bytes(job.template)
    if job.notice:
        yield _NOTICE, json_bytes(job.notice.as_json())


def replayed_job(folder: Path, rules: Rulebook | None = None) -> Job:
    """The pack's job, under its own rules or else under these."""
    if not (folder / _EVENT).is_file():
        hint = say("a pack of release 1 holds only hashes; verify it without --replay, or run it again")
        fail(Code.BAD_MANIFEST, say("this pack does not carry its inputs"), Place(str(folder)), hint)
    template = folder / _TEMPLATE if (folder / _TEMPLATE).is_file() else None
    job = open_job(
        folder / _EVENT, folder / _SERIES, rules or load(folder / _RULES), decimal=POINT, template=template
    )
    return job.with_notice(notice) if (notice := read_notice(folder)) else job


def stored_rows(path: Path) -> Iterator[dict[str, str]]:
    """Of a table that a pack holds. One that is gone has none, which `verify` reports."""
    if path.is_file():
        with path.open(encoding="utf-8", errors="replace", newline="") as file:
            yield from csv.DictReader(file, restval="")


def replayed_series(folder: Path) -> Iterator[dict[str, str]]:
    """The share's series before the event."""
    return stored_rows(folder / _SERIES)


def read_notice(folder: Path) -> Notice | None:
    if not (folder / _NOTICE).is_file():
        return None
    try:
        return Notice.from_json(json.loads(Source(str(folder / _NOTICE)).text(limits.JSON_BYTES)))
    except (ValueError, TypeError, KeyError, RecursionError):
        fail(
            Code.BAD_MANIFEST,
            say("this file is damaged"),
            Place(str(folder / _NOTICE)),
            say("restore it from a copy"),
        )


def _rows(text: str) -> list[dict[str, str]]:
    return list(csv.DictReader(io.StringIO(text, newline="")))


def _table_differences(path: Path, columns: Columns) -> Iterator[str]:
    """A later release may add columns, so only those of both are compared."""
    try:
        stored = _rows(path.read_bytes().decode("utf-8", "replace"))
    except csv.Error:
        yield f"{path.name} cannot be read"
        return
    replayed = _rows(b"".join(csv_bytes(pieces(columns))).decode())
    if len(stored) != len(replayed):
        yield f"{path.name} has {len(stored):,} rows, but the replay gives {len(replayed):,}"
        return
    for number, (old, new) in enumerate(zip(stored, replayed, strict=True), 2):
        for name in (each for each in new if each in old and old[each] != new[each]):
            values = f"is {old[name] or 'empty'}, but the replay gives {new[name] or 'no value'}"
            yield f"{path.name}, row {number} ({new[PRODUCT]}): {name} {values}"


def _text_differences(job: Job, path: Path) -> Iterator[str]:
    name, language, _ = path.name.split(".")
    replayed = render(job.document(name, language), "txt").decode()
    pairs = zip_longest(
        path.read_bytes().decode("utf-8", "replace").split("\n"), replayed.split("\n"), fillvalue=""
    )
    for old, new in islice((pair for pair in pairs if pair[0] != pair[1]), 1):
        yield f'{path.name} has "{" ".join(old.split())}", but the replay gives "{" ".join(new.split())}"'


def _differences(job: Job, folder: Path, record: Record, with_texts: bool) -> Iterator[str]:
    if (factor := job.context.factor_value()) != record.get("r_factor"):
        yield f"the factor is {record.get('r_factor')}, but the replay gives {factor}"
    present = (each for each in record["outputs"] if (folder / each).is_file())
    for name in sorted(present, key=lambda each: not each.endswith(".csv")):
        if name in ("adjustments.csv", "actions.csv"):
            yield from _table_differences(
                folder / name, job.adjustments if name == "adjustments.csv" else job.actions
            )
        elif name.endswith(".txt") and with_texts:
            yield from _text_differences(job, folder / name)


def replay_differences(
    folder: Path, record: Record, always_texts: bool = False, job: Job | None = None
) -> list[str]:
    """Another release may word the same rules differently, so it compares only the figures.

    `job` is the pack's replay, if the caller has it already.
    """
    if not any(name.startswith(f"{REPLAY}/") for name in record["outputs"]):
        replayed_job(folder)
    try:
        with_texts = always_texts or record["ecrules_version"] == __version__
        found = list(_differences(job or replayed_job(folder), folder, record, with_texts))
    except EcrulesError as error:
        first = error.diagnostics[0]
        return [f"the replay is refused: {first.place}: {first.message}"]
    return (
        found if len(found) <= _SHOWN else [*found[:_SHOWN], f"and {len(found) - _SHOWN:,} more differences"]
    )
