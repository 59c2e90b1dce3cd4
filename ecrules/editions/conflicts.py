"""Reads an event's folder of editions, and finds where its files contradict each other.

One computer never writes such files. They come from a merge in git, from a sync program, or from a hand.
Nothing can then be said of what readers have got, so the event waits until a person has chosen. Each finding
names the way out.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from ecrules.circular.notice import edition_name
from ecrules.diagnostics import Code, Diagnostic, EcrulesError, Place, listed
from ecrules.editions.records import (
    APPROVALS,
    FINAL,
    MANIFEST_DIGEST,
    MANIFESTS,
    REJECTIONS,
    RESTORE,
    Edition,
    read_edition,
    records_in,
)
from ecrules.files.litter import files_below, is_litter
from ecrules.pack.manifest import MANIFEST, PACK_FILE

_GIT_MARK = b"\n======="
_COPY_OF_AN_APPROVAL = re.compile(r"approval-(?P<number>\d+)-")


def _conflict(folder: Path, message: str, hint: str) -> Diagnostic:
    return Diagnostic(Code.EDITIONS_CONFLICT, message, Place(str(folder)), hint)


def _take_one_side(folder: Path) -> str:
    path = f'"{folder.parent.name}/{folder.name}"'
    return (
        "take the whole folder from one side, the approved one if there is one, and issue the other change "
        f"again; with git, beside the event file: git restore --source=COMMIT --staged --worktree {path}, "
        f"where COMMIT is that side's latest in: git log --full-history --no-merges --all -- {path}"
    )


def _unreadable(folder: Path, name: str) -> Diagnostic:
    path = folder / name
    if path.is_file() and _GIT_MARK in path.read_bytes():
        message = f"two people have written {folder.name}/{name}, and it holds git's marks of a conflict"
        return _conflict(folder, message, _take_one_side(folder))
    message = f"{folder.name}/{name} {'has been changed' if path.exists() else 'is missing'}"
    hint = f"{RESTORE}; if this is the last edition and was never sent, you may move its folder away instead"
    return Diagnostic(Code.BAD_EDITION, message, Place(str(folder)), hint)


def _foreign_files(edition: Edition) -> list[str]:
    """Those that another edition with this number has left beside this one's."""
    folder = edition.folder
    documents = [path.name for path in folder.iterdir() if PACK_FILE.fullmatch(path.name)]
    foreign = [name for name in documents if name not in edition.manifest["outputs"] and not is_litter(name)]
    manifests = [path.name for path in folder.glob(MANIFESTS) if path.name != MANIFEST]
    return sorted([*foreign, *manifests])


def conflicts_within(edition: Edition) -> Iterator[Diagnostic]:
    """The first one tells most; the others may only follow from it."""
    folder, name = edition.folder, edition.name
    approvals = records_in(folder, APPROVALS)
    for approval in filter(None, approvals.values()):
        if approval.get(MANIFEST_DIGEST) != edition.digest:
            own = f"approved by {edition.approved_by}" if edition.approved_by else "not approved"
            message = (
                f"two editions have the number {name}: {approval.get('approved_by')} has approved another "
                f"one, and the {edition.kind} that {edition.issued_by} issued is {own}"
            )
            yield _conflict(folder, message, _take_one_side(folder))
    for file, record in (approvals | records_in(folder, REJECTIONS)).items():
        if record is None:
            yield _unreadable(folder, file)
    if not edition.approved_by and files_below(folder / FINAL):
        message = f"{name}/{FINAL} holds documents to send, but edition {name} has no approval"
        hint = f"if they were sent, restore its approval from git or a backup; if not, move {FINAL}/ away"
        yield _conflict(folder, message, hint)
    if foreign := _foreign_files(edition):
        message = f"the folder {name} also holds files of another edition {name}: {listed(foreign, most=3)}"
        yield _conflict(folder, message, f"move those away, or {_take_one_side(folder)}")


def _has_records(folder: Path) -> bool:
    return any(any(folder.glob(pattern)) for pattern in (MANIFESTS, APPROVALS))


def _second_folder(folder: Path) -> Diagnostic:
    """As '002 (conflicted copy)' or '002 - Copy'."""
    try:
        edition = read_edition(folder)
    except (EcrulesError, OSError):
        message = f"the folder '{folder.name}' holds a part of an edition"
        return _conflict(folder, message, f"move it out of {folder.parent.name}")
    state = f"approved by {edition.approved_by}" if edition.approved_by else "not approved"
    if not _has_records(folder.with_name(edition.name)):
        message = f"the folder '{folder.name}' holds edition {edition.name}"
        return _conflict(folder, message, f"rename it to {edition.name}")
    message = (
        f"the folder '{folder.name}' also holds an edition {edition.name} "
        f"({edition.kind}, issued by {edition.issued_by}, {state})"
    )
    hint = (
        f"keep one under the name {edition.name}, the approved one if there is one; move the other out of "
        f"{folder.parent.name}, and issue its change again"
    )
    return _conflict(folder, message, hint)


def _is_a_number(name: str) -> bool:
    return name.isascii() and name.isdecimal() and name == edition_name(int(name)) and int(name) > 0


def _read_numbered(folder: Path) -> tuple[Edition | None, Diagnostic | None]:
    try:
        edition = read_edition(folder)
    except EcrulesError as error:
        is_later_format = error.diagnostics[0].hint == "update ecrules"
        return None, error.diagnostics[0] if is_later_format else _unreadable(folder, MANIFEST)
    if edition.name != folder.name:
        message = f"the folder {folder.name} holds edition {edition.name}, and a number cannot be changed"
        hint = f"rename it back, or move it out of {folder.parent.name} and issue its change again"
        return None, _conflict(folder, message, hint)
    return edition, next(conflicts_within(edition), None)


def _lost_approvals(parent: Path, editions: list[Edition]) -> Iterator[Diagnostic]:
    """Each approval has a copy beside the editions. Of two approved ones with one number, either may stay."""
    approved = [each.name for each in editions if each.approved_by]
    for file, record in records_in(parent, APPROVALS).items():
        named = _COPY_OF_AN_APPROVAL.match(file)
        if record and named and named["number"] not in approved:
            message = (
                f"{record.get('approved_by')} has approved an edition {named['number']}, "
                "but that edition or its approval is no longer here"
            )
            hint = f"restore it from git or a backup; if it was never sent, delete {parent.name}/{file}"
            yield _conflict(parent, message, hint)


def read_editions(parent: Path) -> tuple[list[Edition], list[Diagnostic]]:
    """Those that can be read, by number, and the conflicts."""
    paths = sorted(parent.iterdir()) if parent.is_dir() else []
    folders = [path for path in paths if path.is_dir() and not is_litter(path.name)]
    # On a change of branch, git leaves a folder standing for the sake of its litter.
    numbered = [
        each for each in folders if _is_a_number(each.name) and (_has_records(each) or files_below(each))
    ]
    conflicts = [_second_folder(each) for each in folders if each not in numbered and _has_records(each)]
    editions = []
    for expected, folder in enumerate(sorted(numbered, key=lambda each: int(each.name)), 1):
        if int(folder.name) != expected and not conflicts:
            message = f"edition {edition_name(expected)} is missing"
            conflicts.append(Diagnostic(Code.BAD_EDITION, message, Place(str(parent)), RESTORE))
        edition, conflict = _read_numbered(folder)
        if edition:
            editions.append(edition)
        if conflict:
            conflicts.append(conflict)
    return editions, conflicts or list(_lost_approvals(parent, editions))
