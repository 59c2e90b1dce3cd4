"""Freezes an event's next edition, whole or not at all."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from ecrules.circular.notice import edition_name
from ecrules.circular.tree import Document
from ecrules.diagnostics import Code, Diagnostic, Place, fail
from ecrules.editions.cautions import cautions
from ecrules.editions.planning import Plan, Planner
from ecrules.editions.records import (
    EDITION,
    Edition,
    editions_folder,
    editions_in,
    now,
    person,
    read_edition,
    sealed,
)
from ecrules.files.atomic import Content, remove, reporting_failure, write_to_disk
from ecrules.files.locks import locked
from ecrules.files.source import Source
from ecrules.job import Job
from ecrules.language.rulebook import CIRCULAR, RESULT_NOTICE, Rulebook
from ecrules.pack.contents import Pack
from ecrules.pack.git import ATTRIBUTES, needs_attributes
from ecrules.pack.manifest import Record
from ecrules.pack.replay import replayed_job

_UNFINISHED = ".unfinished-"


class Issued(NamedTuple):
    edition: Edition
    warnings: list[Diagnostic]


@contextmanager
def staged(folder: Path, files: Iterable[tuple[str, Content]]) -> Iterator[Path]:
    """Writes the files to a hidden folder in a locked one. Unless it is renamed, it is removed again."""
    for leftover in folder.glob(f"{_UNFINISHED}*"):
        remove(leftover)
    staging = folder / f"{_UNFINISHED}{os.urandom(4).hex()}"
    staging.mkdir()
    try:
        for name, content in files:
            (staging / name).parent.mkdir(parents=True, exist_ok=True)
            write_to_disk(staging / name, content)
        yield staging
    finally:
        remove(staging)


def was_cut_short(folder: Path) -> bool:
    return any(folder.glob(f"{_UNFINISHED}*"))


def _marked(documents: Iterable[Document], marks_of: Callable[[Document], Iterable[str]]) -> list[str]:
    lines = (
        line for each in documents for line in each.lines() if any(mark in line for mark in marks_of(each))
    )
    return list(dict.fromkeys(lines))


def _findings(plan: Plan) -> tuple[list[str], list[str]]:
    """The passages that stand in the way of an approval, and those that an approver must accept."""
    job, names = plan.job, [each for each in plan.documents if each in plan.job.rules.documents]
    finals = [job.document(name, each, is_final=True) for name in names for each in job.rules.languages]
    lasting = {mark for each in finals for mark in each.marks}
    drafts = [job.document(name) for name in names]
    # A gap in the first language is most likely the same as in the others.
    first = [each for each in finals if each.language == job.rules.languages[0]]
    blockers = _marked(first, lambda each: each.marks) or _marked(finals, lambda each: each.marks)
    return blockers, _marked(drafts, lambda each: each.marks - lasting)


def _write(folder: Path, number: int, plan: Plan, by: str) -> Issued:
    for name in (
        each for each in plan.documents if each not in (CIRCULAR, RESULT_NOTICE, *plan.job.rules.documents)
    ):
        fail(
            Code.UNKNOWN_DOCUMENT,
            f"the rules have no 'document {name}'",
            hint="'ecrules upgrade' brings it in",
        )
    target, pack, (blockers, unconfirmed) = (
        folder / edition_name(number),
        Pack(plan.job, plan.documents),
        _findings(plan),
    )
    own = {
        "number": number,
        "kind": plan.kind.value,
        "date": plan.date,
        "documents": plan.documents,
        "issued_by": by,
        "issued_at": now(),
        "replaces": plan.replaces,
        "blockers": blockers,
        "unconfirmed": unconfirmed,
    }

    def completed(record: Record) -> Record:
        return sealed({**record, EDITION: own})

    with staged(folder, pack.files(target, completed)) as staging:
        if needs_attributes(folder):
            write_to_disk(folder / ATTRIBUTES, b"# The editions record the hashes of their files.\n* -text\n")
        try:
            # Where a drive has no locks, this still fails for the second of two people.
            staging.rename(target)
        except OSError:
            if not target.exists():
                raise
            message = f"someone else has just issued edition {target.name}"
            fail(
                Code.CANNOT_WRITE, message, Place(str(folder)), "look at it, and issue again if yours differs"
            )
    edition = read_edition(target)
    return Issued(edition, [*pack.warnings, *pack.notes, *cautions(edition, plan.job)])


def next_plan(
    event: Path, rules: Rulebook, open_job: Callable[[], Job], cancel: bool = False, replace: bool = False
) -> tuple[int, Plan]:
    editions = editions_in(editions_folder(event))
    planner = Planner(event, editions, date.today())
    if cancel:
        return len(editions) + 1, planner.cancellation(replayed_job(planner.to_cancel().folder, rules))
    return len(editions) + 1, planner.following(open_job(), replace)


def issue_edition(
    event: Path,
    rules: Rulebook,
    open_job: Callable[[], Job],
    by: str,
    cancel: bool = False,
    replace: bool = False,
) -> Issued:
    """A cancellation rests on the last edition, so it opens no job."""
    by, folder = person(by), editions_folder(event)
    Source(str(event)).open().close()
    with reporting_failure(folder), ExitStack() as afterwards:
        folder.mkdir(exist_ok=True)
        with locked(folder):
            # On Windows the lock is a file in the folder, so the folder can go only after it.
            afterwards.callback(_remove_if_empty, folder)
            return _write(folder, *next_plan(event, rules, open_job, cancel, replace), by)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
