"""Whether the event, the inventory or the rules have changed since an edition was issued."""

from collections.abc import Iterator
from pathlib import Path, PurePath

from ecrules import bundled, exact
from ecrules.diagnostics import Code, Diagnostic, EcrulesError, Place
from ecrules.diagnostics.messages import Message, all_of, in_a_row, say
from ecrules.editions.finding import workspace_around
from ecrules.editions.records import Edition, EditionKind, folder_around
from ecrules.engine.inputs import Event
from ecrules.events.read_event import read_event
from ecrules.files.source import Source
from ecrules.job import Job
from ecrules.job_files import beside
from ecrules.language.loading.loader import read_rule_texts
from ecrules.language.model.rulebook import RECORD
from ecrules.pack.manifest import REPLAY, rule_hashes
from ecrules.tables.columns import NUMBER

_HINT = say("the documents say what was issued; if that no longer holds, reject the edition")


def is_made_from(edition: Edition, event_file: Path) -> bool:
    """Whether the event file is, byte for byte, the one that was issued."""
    recorded = edition.manifest["inputs"].get("event", {}).get("sha256")
    return bool(recorded == Source(str(event_file)).sha256())


def _recorded_path(edition: Edition, path: str) -> Path:
    return (edition.folder.resolve() / path).resolve()


def _is_same(old: str, new: str) -> bool:
    are_numbers = NUMBER.fullmatch(old) and NUMBER.fullmatch(new)
    return exact.same(old, new) if are_numbers else old == new


def _changed_values(edition: Edition, job: Job, present: Event) -> Iterator[Message]:
    issued = job.event
    overridden = edition.manifest["options"]["set"]
    for name in {**issued.values, **present.values}:
        old, new = issued.values.get(name, ""), present.values.get(name, "")
        was_never_in_the_file = name in overridden and not new
        is_the_awaited_close = name in job.context.late_terms and not (old or edition.has_figures)
        dates_the_cancellation = name == "issue_date" and edition.kind is EditionKind.CANCELLATION
        if not (
            _is_same(old, new) or was_never_in_the_file or is_the_awaited_close or dates_the_cancellation
        ):
            not_given = say("not given")
            yield say(
                "{name} was {old} and is now {new}", name=name, old=old or not_given, new=new or not_given
            )
    if issued.products != present.products:
        yield say("it lists other products")


def _present_event(edition: Edition, job: Job, event_file: Path) -> Event:
    try:
        return read_event(job.rules, Source(str(event_file)), {})
    except EcrulesError:  # It may need what --set gave.
        settings = {name: job.event.values.get(name, "") for name in edition.manifest["options"]["set"]}
        return read_event(job.rules, Source(str(event_file)), settings)


def _unreadable(error: EcrulesError) -> Message:
    return say("it can no longer be read ({problem})", problem=error.diagnostics[0].problem)


def _names_another_inventory(edition: Edition, present: Event) -> bool:
    inputs = edition.manifest["inputs"]
    used = {PurePath(entry["path"]).name for role, entry in inputs.items() if role.startswith("inventory")}
    named = {path.name for each in present.inputs.inventory if (path := beside(present.file, each))}
    return bool(named) and named != used


def _edits(edition: Edition, job: Job, present: Event) -> Iterator[Message]:
    if is_made_from(edition, Path(present.file)) and not edition.manifest["options"]["set"]:
        return
    yield from _changed_values(edition, job, present)
    if _names_another_inventory(edition, present):
        yield say("it names the inventory {inventory}", inventory=all_of(present.inputs.inventory))


def event_changes(edition: Edition, job: Job, event_file: Path) -> list[Message]:
    try:
        return list(_edits(edition, job, _present_event(edition, job, event_file)))
    except EcrulesError as error:
        return [_unreadable(error)]


def _changed_files(edition: Edition, present: Event | None) -> Iterator[Message]:
    """A file that is not there tells nothing, as it may lie on the issuer's computer alone."""
    inputs = {role: entry for role, entry in edition.manifest["inputs"].items() if role != "event"}
    paths = {role: _recorded_path(edition, entry["path"]) for role, entry in inputs.items()}
    for role, path in paths.items():
        if path.is_file() and Source(str(path)).sha256() != inputs[role]["sha256"]:
            yield say(
                "the {role} file {name} has changed since this edition was issued",
                role=role.split()[0],
                name=path.name,
            )
    if not present:
        return
    # The edition may have been made from another file, or the event may have been moved.
    digests = {entry["sha256"] for entry in inputs.values()}
    for name in present.inputs.inventory:
        named = beside(present.file, name)
        is_another_file = named and named.is_file() and named.resolve() not in paths.values()
        if is_another_file and Source(str(named)).sha256() not in digests:
            yield say(
                "the event names the inventory {name}, which is not what this edition was made from",
                name=name,
            )


def _changes_to_inputs(edition: Edition, job: Job, event_file: Path) -> Iterator[Message]:
    try:
        present = _present_event(edition, job, event_file)
        edits = list(_edits(edition, job, present))
    except EcrulesError as error:
        present, edits = None, [_unreadable(error)]
    if edition.kind is EditionKind.CANCELLATION:
        # It rests on the edition before it, so the event file may well be gone.
        if present and (changes := in_a_row(_changed_values(edition, job, present))):
            yield say("the event file differs from what is cancelled: {changes}", changes=changes)
        return
    if edits:
        yield say("the event has changed since this edition was issued: {changes}", changes=in_a_row(edits))
    yield from _changed_files(edition, present)


def _changed_rule_files(edition: Edition) -> list[Message | str]:
    """Without those that only hold tests."""
    recorded = edition.manifest["rules"]
    folder = _recorded_path(edition, recorded["path"]) if recorded["path"] else bundled.RULES
    if not folder.is_dir():
        # The event may have been moved within its workspace.
        workspace = workspace_around(edition.folder.resolve().parent)
        folder = workspace / "rules" if workspace else folder
    try:
        present = rule_hashes(read_rule_texts(folder))
    except EcrulesError:
        return [say("they can no longer be read where they were")]
    issued = recorded["sha256"]
    used = [name for name in issued if f"{REPLAY}/rules/{name}" in edition.manifest["outputs"]]
    added = [name for name in present if name not in issued and not name.startswith("tests/")]
    return [name for name in (*used, *added) if name != RECORD and present.get(name) != issued.get(name)]


def changes_since(edition: Edition, job: Job) -> Iterator[Diagnostic]:
    """`job` is the edition's replay."""
    parent = folder_around(edition.folder)
    if not parent:
        return

    def caution(message: Message) -> Diagnostic:
        return Diagnostic(Code.ODD_EDITION, message, Place(str(edition.folder)), _HINT)

    yield from map(caution, _changes_to_inputs(edition, job, parent.with_suffix(".toml")))
    if files := _changed_rule_files(edition):
        yield caution(
            say("the rules have changed since this edition was issued: {files}", files=all_of(files, most=5))
        )
