"""Whether a pack or an edition is still what its records say."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import say, verbatim
from ecrules.editions.records import (
    APPROVALS,
    FINAL,
    ISSUE_AGAIN,
    MANIFEST_DIGEST,
    REJECTIONS,
    RESTORE,
    Edition,
    approval_of,
    is_edition,
    read_sealed,
    records_in,
)
from ecrules.files.litter import files_below
from ecrules.files.source import Source
from ecrules.pack.manifest import (
    MANIFEST,
    Record,
    changed_inputs,
    changed_outputs,
    file_differences,
    read_manifest,
)
from ecrules.pack.replay import replay_differences


def _edition_differences(folder: Path, manifest: Record) -> Iterator[str]:
    """Every file of an edition is accounted for."""
    if not read_sealed(folder / MANIFEST):
        yield f"{MANIFEST} has changed"
    yield from changed_outputs(folder, manifest)
    known = {MANIFEST, *manifest["outputs"]}
    digest = Source(str(folder / MANIFEST)).sha256()
    for name, record in (records_in(folder, APPROVALS) | records_in(folder, REJECTIONS)).items():
        known.add(name)
        if not record:
            yield f"{name} has changed"
        elif record.get(MANIFEST_DIGEST) != digest:
            yield f"{MANIFEST} is not the one that {name} is for"
        elif not known.issuperset(outputs := record.get("outputs", {})):
            known.update(outputs)
            for output, sha256 in outputs.items():
                yield from file_differences(output, folder / output, sha256)
    for name in files_below(folder):
        if name not in known:
            yield f"{name} is not part of this pack"


def differences(folder: Path, moved: Mapping[str, Path], replay: bool) -> list[str]:
    """An edition outlives its inputs, and a replay does without them, so then only the `moved` ones count."""
    record = read_manifest(folder)
    is_frozen = is_edition(folder, record)
    found = list(dict.fromkeys((_edition_differences if is_frozen else changed_outputs)(folder, record)))
    if moved or not (is_frozen or replay):
        found += changed_inputs(folder, record, moved)
    return [*found, *replay_differences(folder, record)] if replay else found


def refuse_changed(edition: Edition) -> None:
    """Looks at what was issued. What has become of the documents to send does not hold an event up."""
    for difference in changed_outputs(edition.folder, edition.manifest):
        hint = say("restore its folder from git or a backup, and move away what is not part of it")
        if not edition.approved_by:
            hint = say("{restore}; or {replace}", restore=hint, replace=ISSUE_AGAIN)
        message = say(
            "edition {edition} is not as it was issued: {difference}",
            edition=edition.name,
            difference=difference,
        )
        fail(Code.BAD_EDITION, message, Place(str(edition.folder)), hint)


def missing_documents(edition: Edition) -> list[str]:
    """Of those that its approval wrote, by their paths in the edition."""
    return [name for name in approval_of(edition).get("outputs", ()) if not (edition.folder / name).is_file()]


def unapproved_documents(edition: Edition) -> list[str]:
    """What lies among the documents to send, although the approval did not write it, or not so."""
    approved = approval_of(edition).get("outputs", {})
    paths = (f"{FINAL}/{name}" for name in files_below(edition.folder / FINAL))
    return [path for path in paths if approved.get(path) != Source(str(edition.folder / path)).sha256()]


def approved_documents(edition: Edition) -> dict[str, bytes]:
    """The documents to send, by name, if they are as they were approved."""
    documents = {}
    for name, sha256 in approval_of(edition).get("outputs", {}).items():
        for difference in file_differences(name, edition.folder / name, sha256):
            hint = say(
                "{restore}; or move the file away, and approving again writes it anew", restore=RESTORE
            )
            fail(Code.BAD_EDITION, verbatim(difference), Place(str(edition.folder)), hint)
        documents[Path(name).name] = (edition.folder / name).read_bytes()
    return documents
