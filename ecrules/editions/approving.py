"""A second person's approval of an edition, and the documents to send."""

import hashlib
import re
from pathlib import Path
from typing import NoReturn

from ecrules.diagnostics import Code, Diagnostic, EcrulesError, Place, counted, fail
from ecrules.editions.final_files import final_files
from ecrules.editions.issuing import staged, was_cut_short
from ecrules.editions.records import (
    APPROVAL,
    FINAL,
    Edition,
    now,
    person,
    read_edition,
    refuse_changed,
    sealed,
    siblings,
)
from ecrules.files.atomic import remove, reporting_failure, write_file
from ecrules.files.locks import locked
from ecrules.files.source import Source
from ecrules.pack.manifest import MANIFEST, json_bytes, read_manifest
from ecrules.pack.replay import replay_differences, replayed_job
from ecrules.spelling import simplified


def _refuse(edition: Edition, message: str, hint: str) -> NoReturn:
    fail(Code.NOT_APPROVED, message, Place(str(edition.folder)), hint)


def _is_same_person(first: str, second: str) -> bool:
    """'Meier, Anna' is 'anna meier'."""
    words = (sorted(map(simplified, re.findall(r"\w+", name))) for name in (first, second))
    return next(words) == next(words)


def _listing(
    edition: Edition, code: Code, message: str, passages: tuple[str, ...], hint: str
) -> EcrulesError:
    lines = "".join(f"\n    {passage}" for passage in passages)
    return EcrulesError([Diagnostic(code, f"{message}:{lines}", Place(str(edition.folder)), hint)])


def check_approvable(edition: Edition, by: str) -> None:
    if edition.approved_by:
        _refuse(
            edition,
            f"edition {edition.name} is already approved by {edition.approved_by}",
            f"its documents are in {FINAL}/",
        )
    if _is_same_person(by, edition.issued_by):
        _refuse(edition, f"{edition.issued_by} has issued this edition", "a second person must approve it")
    for later in (each for each in siblings(edition) if edition.number in each.replaced):
        _refuse(edition, f"edition {later.name} has replaced this one", "approve that one")
    refuse_changed(edition)
    if edition.blockers:
        message = f"{counted(len(edition.blockers), 'passage')} with a gap or a flagged sentence"
        raise _listing(
            edition,
            Code.NOT_APPROVED,
            message,
            edition.blockers,
            "mend the event or the rules, and issue again",
        )
    if found := replay_differences(edition.folder, read_manifest(edition.folder), always_texts=True):
        _refuse(edition, f"the replay differs: {found[0]}", "issue the event again, in place of this edition")


def approve_edition(folder: Path, by: str, accept_unconfirmed: bool) -> Edition:
    by = person(by)
    read_edition(folder)
    with reporting_failure(folder), locked(folder):
        edition = read_edition(folder)
        if not (folder / FINAL).exists() and was_cut_short(folder):
            remove(folder / APPROVAL)
        check_approvable(edition, by)
        if edition.unconfirmed and not accept_unconfirmed:
            message = (
                f"no source confirms {counted(len(edition.unconfirmed), 'statement')}, and "
                "the approved documents will not mark that"
            )
            raise _listing(
                edition,
                Code.UNCONFIRMED_NOT_ACCEPTED,
                message,
                edition.unconfirmed,
                "check each, and accept them with --accept-unconfirmed",
            )
        files = final_files(replayed_job(folder), edition.name, edition.documents)
        record = {
            "approved_by": by,
            "approved_at": now(),
            "note": "The names are as they were given: a record, not a login.",
            "accepted_unconfirmed": edition.unconfirmed,
            "manifest_sha256": Source(str(folder / MANIFEST)).sha256(),
            "outputs": {f"{FINAL}/{name}": hashlib.sha256(files[name]).hexdigest() for name in sorted(files)},
        }
        # The record comes first, so that there are never documents without one.
        with staged(folder, files.items()) as staging:
            try:
                write_file(folder / APPROVAL, json_bytes(sealed(record)))
                staging.rename(folder / FINAL)
            finally:
                if not (folder / FINAL).exists():
                    remove(folder / APPROVAL)
    return read_edition(folder)
