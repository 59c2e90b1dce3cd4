"""The editions of an event file, as they lie beside it."""

import hashlib
import json
from collections.abc import Iterator
from datetime import datetime
from enum import StrEnum
from pathlib import Path

from attrs import field, frozen

from ecrules.circular.notice import edition_name
from ecrules.diagnostics import Code, Place, fail
from ecrules.files.locks import LOCK_FILE
from ecrules.files.source import Source
from ecrules.pack.manifest import MANIFEST, Record, changed_outputs, files_below, json_bytes, read_manifest

ENDING = ".editions"
APPROVAL, FINAL = "approval.json", "final"
EDITION, SEAL = "edition", "seal"
RESTORE = "restore it from git or a backup; an edition is never edited"
_LONGEST_NAME = 200
_LEFT_BY_SYSTEMS = (".", "~$", "Thumbs.db", "desktop.ini")


class EditionKind(StrEnum):
    ANNOUNCEMENT = "announcement"
    UPDATE = "update"
    RESULT = "result"
    CORRECTION = "correction"
    CANCELLATION = "cancellation"


@frozen
class Edition:
    """A numbered, frozen pack. `issue` makes it."""

    folder: Path
    number: int
    kind: EditionKind
    date: str  # that of its latest document
    documents: tuple[str, ...]
    issued_by: str
    issued_on: str
    approved_by: str | None
    replaces: int | None  # the first of the earlier editions that it replaces; none was approved
    blockers: tuple[str, ...] = field(repr=False)  # the passages with a gap or a flagged sentence
    unconfirmed: tuple[str, ...] = field(repr=False)  # those that an approver must accept

    @property
    def name(self) -> str:
        return edition_name(self.number)

    @property
    def replaced(self) -> range:
        return range(self.replaces or self.number, self.number)


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


def person(name: str) -> str:
    tidy = " ".join(name.split())
    if not (any(map(str.isalnum, tidy)) and tidy.isprintable() and len(tidy) <= _LONGEST_NAME):
        fail(Code.BAD_VALUE, "this is no name", hint="give your name, as it is to stand in the record")
    return tidy


def sealed(record: Record) -> Record:
    """With a digest of itself, so that a change to the record shows too."""
    rest = {key: value for key, value in record.items() if key != SEAL}
    return rest | {SEAL: hashlib.sha256(json_bytes(rest)).hexdigest()}


def _read_sealed(path: Path) -> Record | None:
    data = path.read_bytes()
    try:
        record = json.loads(data)
    except (ValueError, RecursionError):
        return None
    return record if isinstance(record, dict) and json_bytes(sealed(record)) == data else None


def is_edition(folder: Path, record: Record) -> bool:
    return EDITION in record or SEAL in record or folder.resolve().parent.name.endswith(ENDING)


def read_edition(folder: Path) -> Edition:
    if not is_edition(folder, read_manifest(folder)):
        fail(Code.BAD_EDITION, "this is a pack, but no edition", Place(str(folder)), "issue the event first")
    has_approval = (folder / APPROVAL).is_file() and (folder / FINAL).is_dir()
    records = {name: _read_sealed(folder / name) for name in (MANIFEST, *[APPROVAL] * has_approval)}
    for name in (name for name, record in records.items() if record is None):
        fail(Code.BAD_EDITION, "this record has been changed", Place(str(folder / name)), RESTORE)
    own, approval = (records[MANIFEST] or {})[EDITION], records.get(APPROVAL) or {}
    return Edition(
        folder,
        own["number"],
        EditionKind(own["kind"]),
        own["date"],
        tuple(own["documents"]),
        own["issued_by"],
        own["issued_at"][: len("2000-01-01")],
        approval.get("approved_by"),
        own["replaces"],
        tuple(own["blockers"]),
        tuple(own["unconfirmed"]),
    )


def editions_folder(event: Path) -> Path:
    return event.with_suffix(ENDING)


def editions_in(folder: Path) -> list[Edition]:
    names = [path.name for path in folder.iterdir()] if folder.is_dir() else []
    numbers = sorted(int(name) for name in names if name.isdecimal() and name == edition_name(int(name)))
    found = [read_edition(folder / edition_name(number)) for number in numbers]
    for expected, edition in enumerate(found, 1):
        if (edition.number, edition.folder.name) != (expected, edition_name(expected)):
            fail(
                Code.BAD_EDITION, f"edition {edition_name(expected)} is missing", Place(str(folder)), RESTORE
            )
    return found


def standing(editions: list[Edition]) -> list[Edition]:
    """Without those that a later one has replaced."""
    replaced = {number for each in editions for number in each.replaced}
    return [each for each in editions if each.number not in replaced]


def siblings(edition: Edition) -> list[Edition]:
    """All editions of its event, unless it was moved away from them."""
    parent = edition.folder.resolve().parent
    return editions_in(parent) if parent.name.endswith(ENDING) else []


def _approval_differences(folder: Path) -> Iterator[str]:
    approval = _read_sealed(folder / APPROVAL)
    if not approval:
        yield f"{APPROVAL} has changed"
        return
    if approval["manifest_sha256"] != Source(str(folder / MANIFEST)).sha256():
        yield f"{MANIFEST} is not the one that was approved"
    for name, sha256 in approval["outputs"].items():
        if not (folder / name).is_file():
            yield f"{name} is missing"
        elif Source(str(folder / name)).sha256() != sha256:
            yield f"{name} has changed"


def edition_differences(folder: Path, record: Record) -> Iterator[str]:
    """Every file of an edition is accounted for."""
    if not _read_sealed(folder / MANIFEST):
        yield f"{MANIFEST} has changed"
    found = list(changed_outputs(folder, record))
    yield from found
    known = {MANIFEST, APPROVAL, LOCK_FILE, *record["outputs"]}
    if (folder / APPROVAL).is_file():
        yield from _approval_differences(folder)
        known.update((_read_sealed(folder / APPROVAL) or {}).get("outputs", ()))
    for name in files_below(folder):
        is_ignored = any(part.startswith(_LEFT_BY_SYSTEMS) for part in name.split("/"))
        if name not in known and not is_ignored and (line := f"{name} is not part of this pack") not in found:
            yield line


def refuse_changed(edition: Edition) -> None:
    if found := list(edition_differences(edition.folder, read_manifest(edition.folder))):
        fail(
            Code.BAD_EDITION,
            f"this edition is not as it was issued: {found[0]}",
            Place(str(edition.folder)),
            RESTORE,
        )
