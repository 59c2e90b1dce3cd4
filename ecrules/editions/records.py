"""One edition, as the records in its folder tell it.

The manifest says what was issued. An approval or a rejection is a record beside it, and counts only for the
manifest whose digest it holds. Each record is sealed with a digest of itself, so that a change to it shows.
"""

import hashlib
import json
from datetime import datetime
from enum import StrEnum
from pathlib import Path

from attrs import field, frozen

from ecrules.circular.notice import edition_name
from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import Control, on_the_page, say
from ecrules.engine.inputs import event_stamp
from ecrules.language.model.rulebook import AFTER_THE_CLOSE, CIRCULAR, UPDATE
from ecrules.pack.manifest import MANIFEST, Record, json_bytes, read_manifest

ENDING = ".editions"
APPROVAL, REJECTION, FINAL = "approval.json", "rejection.json", "final"
# These take in the copies that we keep, and those that a sync program makes in a conflict.
APPROVALS, REJECTIONS, MANIFESTS = "approval*.json", "rejection*.json", "manifest*.json"
EDITION, SEAL, MANIFEST_DIGEST = "edition", "seal", "manifest_sha256"
RESTORE = say("restore it from git or a backup; an edition is never edited")
ISSUE_AGAIN = on_the_page(Control.ISSUE_REPLACE, say("issue again with --replace"))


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
    replaces: int | None  # the first of the earlier editions that it was issued in place of
    blockers: tuple[str, ...] = field(repr=False)  # the passages with a gap or a flagged sentence
    unconfirmed: tuple[str, ...] = field(repr=False)  # those that an approver must accept
    rejected_by: str | None = None
    rejection_reason: str | None = None
    digest: str = field(default="", repr=False)  # of its manifest
    manifest: Record = field(factory=dict, repr=False, eq=False)

    @property
    def name(self) -> str:
        return edition_name(self.number)

    @property
    def full_name(self) -> str:
        """As 'x.editions/002'."""
        return f"{self.folder.resolve().parent.name}/{self.name}"

    @property
    def replaced(self) -> range:
        return range(self.replaces or self.number, self.number)

    @property
    def has_figures(self) -> bool:
        return not AFTER_THE_CLOSE.isdisjoint(self.documents)

    @property
    def has_the_whole_text(self) -> bool:
        """Whether readers can do without the editions before it."""
        return self.kind is not EditionKind.CORRECTION and not {CIRCULAR, UPDATE}.isdisjoint(self.documents)

    @property
    def withdraws_result(self) -> bool:
        return bool(self.manifest[EDITION].get("withdraws_result"))

    @property
    def issued_account(self) -> str | None:
        """Release 2 recorded none."""
        account: str | None = self.manifest[EDITION].get("issued_account")
        return account

    @property
    def follows(self) -> list[str] | None:
        """The digests of the editions that stood when it was issued. Release 2 recorded none."""
        digests: list[str] | None = self.manifest[EDITION].get("follows")
        return digests

    @property
    def beside(self) -> dict[str, str]:
        """By their digests, the last editions of the share's other events when it was issued."""
        return dict(self.manifest[EDITION].get("beside", {}))

    @property
    def stamp(self) -> str:
        event = self.manifest["event"]
        return event_stamp(event.get("ex_date"), event["kind"], event["isin"])

    @property
    def given_issue_date(self) -> str:
        """What its event had as `issue_date`."""
        return str(
            self.manifest[EDITION].get("given_issue_date", self.manifest["event"].get("issue_date", ""))
        )


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


def sealed(record: Record) -> Record:
    rest = {key: value for key, value in record.items() if key != SEAL}
    return rest | {SEAL: hashlib.sha256(json_bytes(rest)).hexdigest()}


def read_sealed(path: Path) -> Record | None:
    """None if the record has been changed."""
    data = path.read_bytes()
    try:
        record = json.loads(data)
    except (ValueError, RecursionError):
        return None
    return record if isinstance(record, dict) and json_bytes(sealed(record)) == data else None


def records_in(folder: Path, pattern: str) -> dict[str, Record | None]:
    """By the names of their files. The plain name comes before those of its copies."""
    paths = sorted(folder.glob(pattern), key=lambda path: (len(path.name), path.name))
    return {path.name: read_sealed(path) for path in paths if path.is_file()}


def _record_for(digest: str, folder: Path, pattern: str) -> Record:
    """Empty if none is for this manifest."""
    records = filter(None, records_in(folder, pattern).values())
    return next((each for each in records if each.get(MANIFEST_DIGEST) == digest), {})


def approval_of(edition: Edition) -> Record:
    """Empty if it is not approved."""
    return _record_for(edition.digest, edition.folder, APPROVALS)


def is_edition(folder: Path, record: Record) -> bool:
    return EDITION in record or SEAL in record or folder.resolve().parent.name.endswith(ENDING)


def read_edition(folder: Path) -> Edition:
    if not is_edition(folder, read_manifest(folder)):
        fail(
            Code.BAD_EDITION,
            say("this is a pack, but no edition"),
            Place(str(folder)),
            say("issue the event first"),
        )
    manifest = read_sealed(folder / MANIFEST)
    if not manifest:
        fail(Code.BAD_EDITION, say("this record has been changed"), Place(str(folder / MANIFEST)), RESTORE)
    own, digest = manifest[EDITION], hashlib.sha256(json_bytes(manifest)).hexdigest()
    rejection = _record_for(digest, folder, REJECTIONS)
    return Edition(
        folder=folder,
        number=own["number"],
        kind=EditionKind(own["kind"]),
        date=own["date"],
        documents=tuple(own["documents"]),
        issued_by=own["issued_by"],
        issued_on=own["issued_at"][: len("2000-01-01")],
        approved_by=_record_for(digest, folder, APPROVALS).get("approved_by"),
        replaces=own["replaces"],
        blockers=tuple(own["blockers"]),
        unconfirmed=tuple(own["unconfirmed"]),
        rejected_by=rejection.get("rejected_by"),
        rejection_reason=rejection.get("reason"),
        digest=digest,
        manifest=manifest,
    )


def since_the_last_withdrawal(editions: list[Edition]) -> list[Edition]:
    """A withdrawal takes an event back to the time before its close."""
    withdrawals = [position for position, each in enumerate(editions) if each.withdraws_result]
    return editions[withdrawals[-1] :] if withdrawals else editions


def has_result(editions: list[Edition]) -> bool:
    return any(each.has_figures for each in since_the_last_withdrawal(editions))


def editions_folder(event: Path) -> Path:
    return event.with_suffix(ENDING)


def folder_around(edition_folder: Path) -> Path | None:
    """The event's folder of editions, unless the edition was moved away from it."""
    for parent in (edition_folder.parent, edition_folder.resolve().parent):
        if parent.name.endswith(ENDING):
            return parent
    return None
