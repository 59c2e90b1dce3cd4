"""A second person's decision on an edition: an approval with the documents to send, or a rejection.

The approver reads without a lock, and may take their time. So under the lock that issuing also takes, all is
looked at again, and the approval is refused if there is now something else to see. Writing the record is the
moment of approval. The documents follow it, and if they are lost or a kill came between, approving again
writes the same bytes.
"""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, NoReturn

from ecrules.diagnostics import Code, Diagnostic, Place, fail
from ecrules.diagnostics.messages import Control, Message, on_the_page, say, say_by_count
from ecrules.editions.cautions import cautions
from ecrules.editions.final_files import final_files
from ecrules.editions.following import other_events, refuse_outdated_start
from ecrules.editions.people import account, is_same_person, person
from ecrules.editions.records import (
    APPROVAL,
    FINAL,
    MANIFEST_DIGEST,
    REJECTION,
    SEAL,
    Edition,
    EditionKind,
    approval_of,
    folder_around,
    now,
    read_edition,
    sealed,
)
from ecrules.editions.staging import leftovers, put_in_place, staged
from ecrules.editions.timeline import Timeline, timeline_around
from ecrules.editions.verifying import approved_documents, missing_documents, refuse_changed
from ecrules.files.atomic import remove, reporting_failure, write_file
from ecrules.files.locks import locked
from ecrules.job import Job
from ecrules.pack.manifest import Record, json_bytes
from ecrules.pack.replay import replay_differences, replayed_job

_LONGEST_REASON = 2_000
_NAMES_NOTE = "The names are as they were given: a record, not a login."


class Review(NamedTuple):
    """What an approver is to see before deciding."""

    edition: Edition
    cautions: list[Diagnostic]

    @property
    def fingerprint(self) -> str:
        shown = [self.edition.digest, *(each.message for each in self.cautions)]
        return hashlib.sha256(repr(shown).encode()).hexdigest()


class Decision(NamedTuple):
    accepts_unconfirmed: bool
    shown_in: str | None  # where the review was put before the approver, if it was


class Approval(NamedTuple):
    edition: Edition
    is_new: bool  # or else only its documents were written again


def _refuse(edition: Edition, message: Message, hint: Message) -> NoReturn:
    fail(Code.NOT_APPROVED, message, Place(str(edition.folder)), hint)


def _refuse_passages(
    edition: Edition, code: Code, message: Message, passages: tuple[str, ...], hint: Message
) -> NoReturn:
    lines = "".join(f"\n    {passage}" for passage in passages)
    fail(code, say("{message}:{lines}", message=message, lines=lines), Place(str(edition.folder)), hint)


def _refuse_approved(edition: Edition) -> NoReturn:
    message = say(
        "edition {edition} is already approved by {approver}",
        edition=edition.name,
        approver=edition.approved_by,
    )
    _refuse(edition, message, say("its documents are in {final}/", final=FINAL))


def refuse_as_overtaken(edition: Edition) -> NoReturn:
    _refuse(edition, say("something has changed while you were reading"), say("look at the edition again"))


def _refuse_fallen(timeline: Timeline, edition: Edition) -> None:
    if timeline.replacement(edition):
        _refuse(edition, timeline.obstacles[edition.number], say("look at the event's last edition instead"))
    if obstacle := timeline.obstacles.get(edition.number):
        hint = say("the next edition takes its place")
        if timeline.outdated_by_a_merge and edition in timeline.fallen:
            hint = timeline.outdated_by_a_merge.fix
        _refuse(edition, obstacle, hint)


def _refuse_unapprovable(timeline: Timeline, edition: Edition, by: str) -> None:
    if edition.approved_by:
        _refuse_approved(edition)
    _refuse_fallen(timeline, edition)
    if is_same_person(by, edition.issued_by):
        _refuse(
            edition,
            say("{issuer} has issued this edition", issuer=edition.issued_by),
            say("a second person must approve it"),
        )
    refuse_changed(edition)
    if edition.blockers:
        message = say_by_count(
            len(edition.blockers),
            "{count} passage with a gap or a flagged sentence",
            "{count} passages with a gap or a flagged sentence",
        )
        hint = say("mend the event or the rules, and issue again")
        _refuse_passages(edition, Code.NOT_APPROVED, message, edition.blockers, hint)


def _review(timeline: Timeline, edition: Edition, job: Job) -> Review:
    parent = folder_around(edition.folder)
    others = other_events(job, parent.with_suffix(".toml")) if parent else []
    if edition.kind is not EditionKind.CANCELLATION:
        refuse_outdated_start(job, others)
    return Review(edition, cautions(edition, timeline, others, job))


def _refuse_another_replay(edition: Edition, job: Job) -> None:
    for difference in replay_differences(edition.folder, edition.manifest, always_texts=True, job=job):
        _refuse(
            edition,
            say("the replay differs: {difference}", difference=difference),
            say("issue the event again with --replace"),
        )


@contextmanager
def _locked_event(folder: Path) -> Iterator[tuple[Timeline, Edition]]:
    with reporting_failure(folder), locked(folder_around(folder) or folder):
        yield timeline_around(folder)


def _write_copies(edition: Edition, record: Record) -> None:
    """One outlives a merge that takes another's file of the usual name, and one the loss of the folder."""
    stem, seal = Path(APPROVAL).stem, record[SEAL][:12]
    write_file(edition.folder / f"{stem}-{seal}.json", json_bytes(record))
    if parent := folder_around(edition.folder):
        write_file(parent / f"{stem}-{edition.name}-{seal}.json", json_bytes(record))


def _write_approval(review: Review, job: Job, by: str, decision: Decision) -> None:
    edition, folder = review.edition, review.edition.folder
    files = final_files(job, edition.name, edition.documents)
    record = sealed(
        {
            "approved_by": by,
            "approved_account": account(),
            "approved_at": now(),
            "issued_by": edition.issued_by,
            "issued_account": edition.issued_account,
            "note": _NAMES_NOTE,
            "accepted_unconfirmed": edition.unconfirmed,
            "warnings": [{"code": each.code, "message": each.message} for each in review.cautions],
            "warnings_shown_in": decision.shown_in,
            MANIFEST_DIGEST: edition.digest,
            "outputs": {f"{FINAL}/{name}": hashlib.sha256(files[name]).hexdigest() for name in sorted(files)},
        }
    )
    with staged(folder, files.items()) as staging:
        write_file(folder / APPROVAL, json_bytes(record))
        _write_copies(edition, record)
        put_in_place(staging, folder / FINAL)


def _lost_documents(edition: Edition) -> dict[str, bytes]:
    """With the very bytes that the approval records: from what a kill has left, or made anew."""
    left = [path for folder in leftovers(edition.folder) for path in folder.iterdir() if path.is_file()]
    made = final_files(replayed_job(edition.folder), edition.name, edition.documents)
    candidates = [*made.values(), *(path.read_bytes() for path in left)]
    by_digest = {hashlib.sha256(content).hexdigest(): content for content in candidates}
    digests, found = approval_of(edition)["outputs"], {}
    for name in missing_documents(edition):
        if digests[name] not in by_digest:
            message = say(
                "edition {edition} is approved, but {name} cannot be made again here as it was",
                edition=edition.name,
                name=name,
            )
            hint = say(
                "bring it back, or approve again on the approver's computer; the event goes on without it"
            )
            _refuse(edition, message, hint)
        found[name] = by_digest[digests[name]]
    return found


def _write_documents_again(folder: Path) -> Edition:
    with _locked_event(folder) as (_, edition):
        if not missing_documents(edition):
            approved_documents(edition)  # refuses one that has been edited
            _refuse_approved(edition)
        refuse_changed(edition)
        documents = _lost_documents(edition)
        _write_copies(edition, approval_of(edition))
        for name, content in documents.items():
            write_file(folder / name, content)
        for leftover in leftovers(folder):
            remove(leftover)
    return edition


def review_for(folder: Path, by: str) -> tuple[Review, Job]:
    """With the edition's replay. It refuses an edition that this person cannot approve."""
    timeline, edition = timeline_around(folder)
    _refuse_unapprovable(timeline, edition, person(by))
    job = replayed_job(folder)
    _refuse_another_replay(edition, job)
    return _review(timeline, edition, job), job


def approve_edition(folder: Path, by: str, decide: Callable[[Review], Decision]) -> Approval:
    """`decide` shows the review, and raises if the approver declines."""
    by = person(by)
    if timeline_around(folder)[1].approved_by:
        return Approval(_write_documents_again(folder), is_new=False)
    review, job = review_for(folder, by)
    decision, unconfirmed = decide(review), review.edition.unconfirmed
    if unconfirmed and not decision.accepts_unconfirmed:
        message = say_by_count(
            len(unconfirmed),
            "no source confirms {count} statement, and the approved documents will not mark that",
            "no source confirms {count} statements, and the approved documents will not mark that",
        )
        hint = say(
            "check each, and {accept}",
            accept=on_the_page(Control.APPROVE, say("accept them with --accept-unconfirmed")),
        )
        _refuse_passages(review.edition, Code.UNCONFIRMED_NOT_ACCEPTED, message, unconfirmed, hint)
    with _locked_event(folder) as (timeline, edition):
        _refuse_unapprovable(timeline, edition, by)
        if _review(timeline, edition, job).fingerprint != review.fingerprint:
            refuse_as_overtaken(edition)
        _write_approval(review, job, by, decision)
    return Approval(read_edition(folder), is_new=True)


def _reason(text: str) -> str:
    tidy = " ".join(text.split())
    if not (tidy and tidy.isprintable() and len(tidy) <= _LONGEST_REASON):
        hint = say(
            "say what is to be mended, in plain text of up to {longest_reason:,} characters",
            longest_reason=_LONGEST_REASON,
        )
        fail(Code.BAD_VALUE, say("this is no reason"), hint=hint)
    return tidy


def reject_edition(folder: Path, by: str, reason: str) -> Edition:
    """Its issuer may do so too, to withdraw it."""
    by, reason = person(by), _reason(reason)
    timeline_around(folder)  # says what is wrong with a path better than the lock would
    with _locked_event(folder) as (timeline, edition):
        if edition.approved_by:
            message = say(
                "edition {edition} is approved by {approver}, and may have been sent",
                edition=edition.name,
                approver=edition.approved_by,
            )
            _refuse(edition, message, say("mend the event and issue the next edition, or cancel it"))
        if edition.rejected_by or timeline.replacement(edition):
            _refuse_fallen(timeline, edition)
        record = {
            "rejected_by": by,
            "rejected_account": account(),
            "rejected_at": now(),
            "reason": reason,
            "note": _NAMES_NOTE,
            MANIFEST_DIGEST: edition.digest,
        }
        write_file(folder / REJECTION, json_bytes(sealed(record)))
    return read_edition(folder)
