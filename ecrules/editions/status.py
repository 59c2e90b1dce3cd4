"""A workspace's events, each with its dates and its next step."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from pathlib import Path

from ecrules.diagnostics import Code, Diagnostic, EcrulesError, Place, fail, listed
from ecrules.diagnostics.messages import say
from ecrules.editions.comparing import as_announced, changed_values, late_columns
from ecrules.editions.finding import event_files
from ecrules.editions.following import had_earlier_events, other_events, outdated_start
from ecrules.editions.later_changes import is_made_from
from ecrules.editions.planning import last_words
from ecrules.editions.records import ISSUE_AGAIN, Edition, EditionKind, editions_folder, has_result
from ecrules.editions.steps import EventStatus, Step
from ecrules.editions.timeline import Timeline, rejection_text
from ecrules.editions.verifying import missing_documents, refuse_changed, unapproved_documents
from ecrules.editions.withdrawal import is_withdrawn, values_of_the_close
from ecrules.engine.event.context import Context
from ecrules.events.read_event import read_entries, read_event
from ecrules.files.source import Source
from ecrules.language.model.expressions import Name, names_in
from ecrules.language.model.rulebook import Rulebook
from ecrules.pack.manifest import REPLAY
from ecrules.pack.replay import replayed_job


def _with_hint(diagnostic: Diagnostic) -> str:
    return f"{diagnostic.message} ({diagnostic.hint})"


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


def _as_issued(edition: Edition, rules: Rulebook) -> Context:
    return Context(rules, read_event(rules, Source(str(edition.folder / REPLAY / "event.toml")), {}))


def _has_changed_since(edition: Edition, context: Context) -> bool:
    """What `--set` gave is not in the event file, and is no change."""
    if is_made_from(edition, Path(context.event.file)):
        return False
    before = _as_issued(edition, context.rules)
    if edition.has_figures:
        return bool(changed_values(before, context))
    return bool(changed_values(as_announced(before), as_announced(context)))


def _step_towards_the_result(context: Context, today: str) -> Step:
    close = context.last_cum_date
    if not close:
        return Step.AWAIT_EX_DAY
    if not _awaited(context) and any(name in context.event.values for name in context.late_terms):
        return Step.ISSUE_RESULT
    if today == close:
        return Step.CLOSE_TODAY
    return Step.AWAIT_CLOSE if today < close else Step.CLOSE_OVERDUE


def _step(context: Context, timeline: Timeline, today: str) -> tuple[Step, Edition | None]:
    """With the edition that it is about."""
    if timeline.cancellation and timeline.cancellation == timeline.standing[-1]:
        return Step.CANCELLED, timeline.cancellation
    if not timeline.standing:
        return Step.ANNOUNCE, None
    last, is_past_result = timeline.standing[-1], has_result(timeline.standing)
    if last.kind is EditionKind.CANCELLATION:
        return Step.APPROVE, last
    outdated = [each for each in last_words(timeline, timeline.standing) if _has_changed_since(each, context)]
    if outdated and is_past_result:
        had, has = values_of_the_close(_as_issued(outdated[0], context.rules)), values_of_the_close(context)
        goes_back = is_withdrawn(outdated[0], had, context, has, today)
        return Step.UPDATE if goes_back else Step.CORRECT, outdated[0]
    if last.blockers and not last.approved_by:
        return Step.MEND_EDITION, last
    if outdated:
        return Step.UPDATE, outdated[0]
    if not last.approved_by:
        return Step.APPROVE, last
    if timeline.unfounded(timeline.standing):
        return Step.ISSUE_RESULT, last
    return (Step.DONE if is_past_result else _step_towards_the_result(context, today)), last


def _remarks(timeline: Timeline, step: Step) -> Iterator[str]:
    yield from (str(rejection_text(each)) for each in timeline.fallen if each.rejected_by)
    yield from map(_with_hint, timeline.doubts())
    if not timeline.standing:
        return
    last = timeline.standing[-1]
    if step in (Step.UPDATE, Step.CORRECT) and not last.approved_by:
        yield f"{last.name} is not approved, so you may issue in place of it with --replace"
    unsent = [each.name for each in timeline.standing[:-1] if not each.approved_by]
    if unsent and last.approved_by and not last.has_the_whole_text and not timeline.cancellation:
        yield f"{last.name} builds on {listed(unsent)}, which nobody has approved (approve or reject that)"
    if unfounded := timeline.unfounded(timeline.standing):
        yield f"{unfounded.name} builds on an edition that is never sent, so readers need the whole text"
    if missing_documents(last):
        yield f"edition {last.name} is approved, but lacks documents to send (approve it again to write them)"
    if foreign := unapproved_documents(last):
        yield f"{last.name}/{foreign[0]} is not among the approved documents (move it away)"


def hold_up(path: Path, timeline: Timeline) -> Diagnostic | None:
    """What keeps the event from going on, whatever its file says."""
    if conflict := next(iter(timeline.conflicts), timeline.outdated_by_a_merge):
        return conflict
    try:
        # Reading all files of every event would be slow, and the next `issue` does it for an approved one.
        for edition in timeline.standing[-1:]:
            if not edition.approved_by:
                refuse_changed(edition)
        return _outdated_start(path, timeline)
    except EcrulesError as error:
        return error.diagnostics[0]


def _outdated_start(path: Path, timeline: Timeline) -> Diagnostic | None:
    """An approved announcement gives no figures that would need correcting."""
    if not timeline.standing:
        return None
    last = timeline.standing[-1]
    is_concerned = last.has_figures or not (last.approved_by or last.kind is EditionKind.CANCELLATION)
    if not (is_concerned and had_earlier_events(last)):
        return None
    job = replayed_job(last.folder)
    fault = outdated_start(job, other_events(job, path), issued=last.name)
    if not fault:
        return None
    again = say("issue again") if last.approved_by else ISSUE_AGAIN
    return Diagnostic(
        fault.code,
        fault.problem,
        Place(str(last.folder)),
        say("{hint}, and {again}", hint=fault.fix, again=again),
    )


def _held_up(path: Path, timeline: Timeline, step: Step, problem: str) -> EventStatus:
    """Gives what the event file says as it was written, as far as it can be read."""
    written: dict[str, str] = {}
    with suppress(EcrulesError):
        written = {name: str(entry.text) for name, entry in read_entries(Source(str(path))).items()}
    return EventStatus(
        file=path,
        company=written.get("company", ""),
        kind=written.get("kind", ""),
        issue_date=None,
        last_cum_date=None,
        ex_date=written.get("ex_date") or None,
        editions=tuple(timeline.editions),
        step=step,
        problem=problem,
        remarks=tuple(str(rejection_text(each)) for each in timeline.fallen if each.rejected_by),
    )


def _under_way(rules: Rulebook, path: Path, timeline: Timeline, today: date) -> EventStatus:
    context = Context(rules, read_event(rules, Source(str(path)), {}))
    step, edition = _step(context, timeline, today.isoformat())
    return EventStatus(
        file=path,
        company=context.event.company,
        kind=context.kind.name,
        issue_date=context.text(Name("issue_date")) or None,
        last_cum_date=context.last_cum_date or None,
        ex_date=context.text(Name("ex_date")) or None,
        editions=tuple(timeline.editions),
        step=step,
        edition=edition.name if edition else "",
        awaited=_awaited(context),
        remarks=tuple(_remarks(timeline, step)),
    )


def event_status(rules: Rulebook, path: Path, today: date) -> EventStatus:
    timeline = Timeline.read(editions_folder(path))
    if conflict := hold_up(path, timeline):
        return _held_up(path, timeline, Step.SETTLE_CONFLICT, _with_hint(conflict))
    if not path.exists():
        problem = f"the event file is gone (restore it, or rename {editions_folder(path).name} as you did it)"
        return _held_up(path, timeline, Step.MEND_EVENT, problem)
    try:
        return _under_way(rules, path, timeline, today)
    except EcrulesError as error:
        return _held_up(path, timeline, Step.MEND_EVENT, error.diagnostics[0].message)


def workspace_status(rules: Rulebook, root: Path, today: date) -> list[EventStatus]:
    """By ex-day; events without one come last."""
    if not root.is_dir():
        fail(Code.UNREADABLE_FILE, say("there is no such folder"), Place(str(root)), say("check the path"))
    found = [event_status(rules, path, today) for path in event_files(root)]
    return sorted(found, key=lambda each: (not each.ex_date, each.ex_date or "", str(each.file)))
