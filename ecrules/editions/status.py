"""A workspace's events, each with its dates and its next step."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from pathlib import Path

from ecrules import limits
from ecrules.diagnostics import Code, EcrulesError, Place, fail
from ecrules.editions.comparing import as_announced, changed_values, late_columns
from ecrules.editions.planning import has_result
from ecrules.editions.records import ENDING, Edition, EditionKind, editions_folder, editions_in, standing
from ecrules.editions.steps import EventStatus, Step
from ecrules.engine.context import Context
from ecrules.events.read_event import read_entries, read_event
from ecrules.files.source import Source
from ecrules.language.expressions import Name, names_in
from ecrules.language.rulebook import Rulebook
from ecrules.pack.manifest import MANIFEST, REPLAY

_HAS_KIND = re.compile(r"""^\s*["']?kind["']?\s*=""", re.MULTILINE)
_NOT_SEARCHED = ("rules", "node_modules", "venv")


def _searched(root: Path) -> Iterator[tuple[Path, list[str]]]:
    """The folders that may hold events, with their files and folders of editions."""
    for folder, subfolders, files in os.walk(root):
        yield Path(folder), sorted([*files, *(name for name in subfolders if name.endswith(ENDING))])
        skipped = (*_NOT_SEARCHED, *[REPLAY] * (MANIFEST in files))
        subfolders[:] = sorted(
            name
            for name in subfolders
            if name not in skipped and name[0] != "." and not name.endswith(ENDING)
        )


def _is_event(path: Path) -> bool:
    with suppress(EcrulesError):
        return editions_folder(path).is_dir() or bool(
            _HAS_KIND.search(Source(str(path)).text(limits.EVENT_FILE_BYTES))
        )
    return False


def event_files(root: Path) -> list[Path]:
    """Also those that are gone, but have left their editions."""
    paths = (folder / name for folder, names in _searched(root) for name in names if name[0] != ".")
    events = (path.with_suffix(".toml") if path.suffix == ENDING else path for path in paths)
    return [path for path in dict.fromkeys(events) if path.suffix.lower() == ".toml" and _is_event(path)]


def all_editions(root: Path) -> list[Edition]:
    folders = (folder / name for folder, names in _searched(root) for name in names if name.endswith(ENDING))
    return [edition for folder in folders for edition in editions_in(folder)]


def _awaited(context: Context) -> tuple[str, ...]:
    if context.factor:
        return tuple(context.missing_terms(Name(context.factor.name)))
    demanded = {
        name
        for check in context.in_force(context.rules.checks.values())
        for each in check.requirements
        for name in names_in(each.condition)
    }
    return tuple(name for name in late_columns(context.rules) if name in demanded)


def _step(context: Context, editions: list[Edition], today: str) -> tuple[Step, str]:
    if not editions:
        return Step.ANNOUNCE, ""
    last = editions[-1]
    if last.kind is EditionKind.CANCELLATION:
        return (Step.CANCELLED if last.approved_by else Step.APPROVE), last.name
    before = Context(
        context.rules, read_event(context.rules, Source(str(last.folder / REPLAY / "event.toml")), {})
    )
    if has_result(editions) and changed_values(before, context):
        return Step.CORRECT, last.name
    if last.blockers:
        return Step.MEND_EDITION, last.name
    if changed_values(as_announced(before), as_announced(context)):
        return Step.UPDATE, last.name
    if not last.approved_by:
        return Step.APPROVE, last.name
    close = context.text(Name("last_cum_date"))
    if has_result(editions) or not close:
        return (Step.DONE if close else Step.AWAIT_EX_DAY), last.name
    if not _awaited(context) and any(name in context.event.values for name in context.late_terms):
        return Step.ISSUE_RESULT, last.name
    return (
        Step.AWAIT_CLOSE if today < close else Step.CLOSE_TODAY if today == close else Step.CLOSE_OVERDUE
    ), last.name


def event_status(rules: Rulebook, path: Path, today: date) -> EventStatus:
    written: dict[str, str] = {}
    editions: list[Edition] = []
    try:
        editions = editions_in(editions_folder(path))
        written = {name: str(entry.text) for name, entry in read_entries(Source(str(path))).items()}
        context = Context(rules, read_event(rules, Source(str(path)), {}))
        step, edition = _step(context, standing(editions), today.isoformat())
        days = (context.text(Name(name)) or None for name in ("issue_date", "last_cum_date", "ex_date"))
        issued, close, ex_day = days
        company = context.event.values["company"]
        return EventStatus(
            path,
            company,
            context.kind.name,
            issued,
            close,
            ex_day,
            tuple(editions),
            step,
            edition,
            _awaited(context),
        )
    except EcrulesError as error:
        company, kind, problem = (
            written.get("company", ""),
            written.get("kind", ""),
            error.diagnostics[0].message,
        )
        return EventStatus(
            path,
            company,
            kind,
            None,
            None,
            written.get("ex_date") or None,
            tuple(editions),
            Step.MEND_EVENT,
            problem=problem,
        )


def workspace_status(rules: Rulebook, root: Path, today: date) -> list[EventStatus]:
    """By ex-day; events without one come last."""
    if not root.is_dir():
        fail(Code.UNREADABLE_FILE, "there is no such folder", Place(str(root)), "check the path")
    found = [event_status(rules, path, today) for path in event_files(root)]
    return sorted(found, key=lambda each: (not each.ex_date, each.ex_date or "", str(each.file)))
