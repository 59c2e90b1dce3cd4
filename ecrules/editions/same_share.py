"""What the editions of other events on the same share mean for this one."""

from collections.abc import Iterator
from pathlib import Path

from ecrules.diagnostics import Code, Diagnostic, Place
from ecrules.diagnostics.messages import Message, all_of, in_a_row, say
from ecrules.editions.comparing import products_of
from ecrules.editions.following import NEXT_INVENTORY, Start, other_events, outdated_result, stamp_of
from ecrules.editions.later_changes import event_changes
from ecrules.editions.records import Edition, EditionKind
from ecrules.editions.timeline import Timeline
from ecrules.inventory.named_rows import APPLIED_EVENTS
from ecrules.job import Job
from ecrules.language.model.rulebook import PRODUCT
from ecrules.pack.replay import replayed_job, stored_rows

_Finding = tuple[Message, Message]  # a message and its hint

_IDENTITY = ("isin", "kind", "ex_date")


def _of_a_twin(job: Job, other: Timeline) -> Iterator[_Finding]:
    last = other.standing[-1]
    own = {**job.event.values, "kind": job.context.kind.name}
    if all(last.manifest["event"].get(key) == own.get(key) for key in _IDENTITY):
        message = say(
            "the {kind} {last} has the same ISIN, kind and ex-day", kind=last.kind, last=last.full_name
        )
        hint = say(
            "if it is the same event, go on with its file; if you renamed that, rename its editions too"
        )
        if other.cancellation:
            hint = say(
                "readers may have an edition with this number already; tell them that this is a new event"
            )
        yield message, hint


def _of_the_result_before(job: Job, result: Edition) -> Iterator[_Finding]:
    """The job starts from this result."""
    start = say("the inventory comes from the result {result}", result=result.full_name)
    if not result.approved_by:
        yield say("{start}, which nobody has approved", start=start), say("approve that first")
    event_file = result.folder.parent.with_suffix(".toml")
    if changes := list(event_changes(result, replayed_job(result.folder), event_file)):
        yield (
            say("{start}, whose event has changed since: {changes}", start=start, changes=in_a_row(changes)),
            say("correct that result first"),
        )
    rows = stored_rows(result.folder / NEXT_INVENTORY)
    adjusted = {row[PRODUCT] for row in rows if stamp_of(result) in row.get(APPLIED_EVENTS, "")}
    if lacking := sorted(adjusted - products_of(job)):
        yield (
            say("{start}, but lacks its {lacking}", start=start, lacking=all_of(lacking)),
            say("check that the inventory is complete"),
        )


def _of_an_earlier_event(kind: EditionKind, job: Job, other: Timeline) -> Iterator[_Finding]:
    last, result, start = other.standing[-1], other.valid_result, Start(job)
    for outdated in other.editions:
        fault = outdated_result(other, outdated) if outdated.has_figures else None
        # Without a stamp this is no reason to refuse, as the exchange may really have such series.
        if fault and not start.bears_the_stamp_of(outdated) and start.has_series_made_by(outdated, result):
            yield fault.problem, fault.fix
            return
    if result and (start.bears_the_stamp_of(result) or start.has_series_made_by(result)):
        yield from _of_the_result_before(job, result)
        return
    its_day, own_day = last.manifest["event"].get("ex_date"), job.event.values.get("ex_date")
    is_earlier = its_day and own_day and its_day < own_day
    if not is_earlier or last.kind is EditionKind.CANCELLATION:
        return
    if result and start.precedes(result):
        message = say(
            "the inventory is from before the result {result}, whose ex-day is {its_day}",
            result=result.full_name,
            its_day=its_day,
        )
        yield (
            message,
            say(
                "start from a later export, or from {result}/{next_inventory}",
                result=result.full_name,
                next_inventory=NEXT_INVENTORY,
            ),
        )
    if not result and kind is EditionKind.RESULT:
        message = say(
            "{last} is about an event with the earlier ex-day {its_day}, which has no result",
            last=last.full_name,
            its_day=its_day,
        )
        yield message, say("check that the inventory is from after that event")


def _of_a_later_event(own: Timeline, other: Timeline) -> Iterator[_Finding]:
    last, results = other.standing[-1], [edition for edition in own.editions if edition.has_figures]
    if not results or last.kind is EditionKind.CANCELLATION:
        return
    start = Start(replayed_job(last.folder))
    if any(start.bears_the_stamp_of(result) or start.has_series_made_by(result) for result in results):
        message = say("{last} starts from this event's result", last=last.full_name)
        yield message, say("see to that event next, as it may need a new inventory and a new edition")


def _is_on_the_share(job: Job, other: Timeline) -> bool:
    if not other.standing:
        return False
    manifest = other.standing[-1].manifest
    its_values = [*manifest["event"].values(), *manifest["terms"].values()]
    return job.event.isin in its_values or manifest["event"]["isin"] in job.event.values.values()


def about_the_share(kind: EditionKind, job: Job, event: Path, own: Timeline) -> Iterator[Diagnostic]:
    """`job` is that of an edition of this `kind`, and `event` its event file."""
    for other in other_events(job, event):
        if not _is_on_the_share(job, other):
            continue
        findings = list(_of_a_later_event(own, other))
        if kind is not EditionKind.CANCELLATION:
            findings += [*_of_a_twin(job, other), *_of_an_earlier_event(kind, job, other)]
        for message, hint in findings:
            yield Diagnostic(Code.ODD_EDITION, message, Place(str(event)), hint)
