"""Reads an event's folder of editions, and finds where its files contradict each other.

One computer never writes such files. They come from a merge in git, from a sync program, or from a hand.
Nothing can then be said of what readers have got, so the event waits until a person has chosen. Each finding
names the way out.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from ecrules.circular.notice import edition_name
from ecrules.diagnostics import Code, Diagnostic, EcrulesError, Place
from ecrules.diagnostics.messages import Message, all_of, say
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
from ecrules.pack.manifest import LATER_FORMAT, MANIFEST, PACK_FILE

_GIT_MARK = b"\n======="
_COPY_OF_AN_APPROVAL = re.compile(r"approval-(?P<number>\d+)-")


def _conflict(folder: Path, message: Message, hint: Message) -> Diagnostic:
    return Diagnostic(Code.EDITIONS_CONFLICT, message, Place(str(folder)), hint)


def _take_one_side(folder: Path) -> Message:
    path = f'"{folder.parent.name}/{folder.name}"'
    return say(
        "take the whole folder from one side, the approved one if there is one, and issue the "
        "other change again; with git, beside the event file: git restore --source=COMMIT "
        "--staged --worktree {path}, where COMMIT is that side's latest in: git log "
        "--full-history --no-merges --all -- {path}",
        path=path,
    )


def _unreadable(folder: Path, name: str) -> Diagnostic:
    path = folder / name
    if path.is_file() and _GIT_MARK in path.read_bytes():
        message = say(
            "two people have written {folder}/{name}, and it holds git's marks of a conflict",
            folder=folder.name,
            name=name,
        )
        return _conflict(folder, message, _take_one_side(folder))
    file = f"{folder.name}/{name}"
    message = (
        say("{file} has been changed", file=file) if path.exists() else say("{file} is missing", file=file)
    )
    hint = say(
        "{restore}; if this is the last edition and was never sent, you may move its folder away instead",
        restore=RESTORE,
    )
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
            own = (
                say("approved by {approver}", approver=edition.approved_by)
                if edition.approved_by
                else say("not approved")
            )
            message = say(
                "two editions have the number {name}: {approver} has approved another one, and the "
                "{kind} that {issuer} issued is {own}",
                name=name,
                approver=approval.get("approved_by"),
                kind=edition.kind,
                issuer=edition.issued_by,
                own=own,
            )
            yield _conflict(folder, message, _take_one_side(folder))
    for file, record in (approvals | records_in(folder, REJECTIONS)).items():
        if record is None:
            yield _unreadable(folder, file)
    if not edition.approved_by and files_below(folder / FINAL):
        message = say(
            "{name}/{final} holds documents to send, but edition {name} has no approval",
            name=name,
            final=FINAL,
        )
        hint = say(
            "if they were sent, restore its approval from git or a backup; if not, move {final}/ away",
            final=FINAL,
        )
        yield _conflict(folder, message, hint)
    if foreign := _foreign_files(edition):
        message = say(
            "the folder {name} also holds files of another edition {name}: {foreign}",
            name=name,
            foreign=all_of(foreign, most=3),
        )
        yield _conflict(
            folder, message, say("move those away, or {take_one_side}", take_one_side=_take_one_side(folder))
        )


def _has_records(folder: Path) -> bool:
    return any(any(folder.glob(pattern)) for pattern in (MANIFESTS, APPROVALS))


def _second_folder(folder: Path) -> Diagnostic:
    """As '002 (conflicted copy)' or '002 - Copy'."""
    try:
        edition = read_edition(folder)
    except (EcrulesError, OSError):
        message = say("the folder '{folder}' holds a part of an edition", folder=folder.name)
        return _conflict(folder, message, say("move it out of {parent}", parent=folder.parent.name))
    state = (
        say("approved by {approver}", approver=edition.approved_by)
        if edition.approved_by
        else say("not approved")
    )
    if not _has_records(folder.with_name(edition.name)):
        message = say(
            "the folder '{folder}' holds edition {edition}", folder=folder.name, edition=edition.name
        )
        return _conflict(folder, message, say("rename it to {edition}", edition=edition.name))
    message = say(
        "the folder '{folder}' also holds an edition {edition} ({kind}, issued by {issuer}, {state})",
        folder=folder.name,
        edition=edition.name,
        kind=edition.kind,
        issuer=edition.issued_by,
        state=state,
    )
    hint = say(
        "keep one under the name {edition}, the approved one if there is one; move the other out "
        "of {parent}, and issue its change again",
        edition=edition.name,
        parent=folder.parent.name,
    )
    return _conflict(folder, message, hint)


def _is_a_number(name: str) -> bool:
    return name.isascii() and name.isdecimal() and name == edition_name(int(name)) and int(name) > 0


def _read_numbered(folder: Path) -> tuple[Edition | None, Diagnostic | None]:
    try:
        edition = read_edition(folder)
    except EcrulesError as error:
        is_later_format = error.diagnostics[0].problem == LATER_FORMAT
        return None, error.diagnostics[0] if is_later_format else _unreadable(folder, MANIFEST)
    if edition.name != folder.name:
        message = say(
            "the folder {folder} holds edition {edition}, and a number cannot be changed",
            folder=folder.name,
            edition=edition.name,
        )
        hint = say(
            "rename it back, or move it out of {parent} and issue its change again", parent=folder.parent.name
        )
        return None, _conflict(folder, message, hint)
    return edition, next(conflicts_within(edition), None)


def _lost_approvals(parent: Path, editions: list[Edition]) -> Iterator[Diagnostic]:
    """Each approval has a copy beside the editions. Of two approved ones with one number, either may stay."""
    approved = [each.name for each in editions if each.approved_by]
    for file, record in records_in(parent, APPROVALS).items():
        named = _COPY_OF_AN_APPROVAL.match(file)
        if record and named and named["number"] not in approved:
            message = say(
                "{approver} has approved an edition {number}, but that edition or its approval is no "
                "longer here",
                approver=record.get("approved_by"),
                number=named["number"],
            )
            hint = say(
                "restore it from git or a backup; if it was never sent, delete {parent}/{file}",
                parent=parent.name,
                file=file,
            )
            yield _conflict(parent, message, hint)


def rival_approvals(edition: Edition) -> Iterator[Diagnostic]:
    """Of another edition with this number, which a person has given up in a merge."""
    parent = edition.folder.parent
    for file, record in records_in(parent, f"approval-{edition.name}-*.json").items():
        if record and record.get(MANIFEST_DIGEST) != edition.digest:
            message = say(
                "{approver} has approved another edition {number}, which is no longer here",
                approver=record.get("approved_by"),
                number=edition.name,
            )
            hint = say(
                "if it was sent, the next edition must say what holds; if not, delete {folder}/{file}",
                folder=parent.name,
                file=file,
            )
            yield Diagnostic(Code.ODD_EDITION, message, Place(str(edition.folder)), hint)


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
            message = say("edition {edition} is missing", edition=edition_name(expected))
            hint = say("{restore}; if the event was moved, move these editions to it", restore=RESTORE)
            conflicts.append(Diagnostic(Code.BAD_EDITION, message, Place(str(parent)), hint))
        edition, conflict = _read_numbered(folder)
        if edition:
            editions.append(edition)
        if conflict:
            conflicts.append(conflict)
    return editions, conflicts or list(_lost_approvals(parent, editions))
