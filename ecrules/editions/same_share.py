"""What the editions of other events on the same share mean for this one."""

from collections.abc import Iterator

from ecrules.diagnostics import Code, Diagnostic, Place
from ecrules.diagnostics.messages import Message, all_of, in_a_row, say
from ecrules.editions.comparing import products_of
from ecrules.editions.following import NEXT_INVENTORY, Start, outdated_result
from ecrules.editions.isins import isin_faults
from ecrules.editions.later_changes import event_changes
from ecrules.editions.records import Edition, EditionKind
from ecrules.editions.timeline import Timeline
from ecrules.inventory.named_rows import APPLIED_EVENTS
from ecrules.job import Job
from ecrules.language.model.rulebook import PRODUCT, UNDERLYING
from ecrules.pack.replay import replayed_job, stored_rows

_Finding = tuple[Message, Message]  # a message and its hint


def _as_a_twin(job: Job, other: Timeline) -> _Finding | None:
    """If it may be the same event under another file's name."""
    last = other.standing[-1]
    its = last.manifest["event"]
    if (its["isin"], its["kind"]) != (job.event.isin, job.context.kind.name):
        return None
    hint = say("if it is the same event, go on with its file; if you renamed that, rename its editions too")
    if its.get("ex_date", "") == job.event.ex_date:
        if other.cancellation:
            hint = say("readers may have an edition with this number; tell them that this is a new event")
        return say(
            "the {kind} {last} has the same ISIN, kind and ex-day", kind=last.kind, last=last.full_name
        ), hint
    if not (other.cancellation or last.folder.parent.with_suffix(".toml").exists()):
        return say("{last} has the same ISIN and kind, and its event file is gone", last=last.full_name), hint
    return None


def _of_a_cancelled_twin(job: Job, other: Timeline) -> Iterator[_Finding]:
    """A cancellation names the company, the kind and the ex-day, which may fit another event too."""
    last = other.standing[-1]
    its = last.manifest["event"]
    is_twin = (its["isin"], its["kind"]) == (job.event.isin, job.context.kind.name)
    days = {its.get("ex_date", ""), job.event.ex_date} - {""}
    if is_twin and len(days) <= 1 and last.kind is not EditionKind.CANCELLATION:
        message = say(
            "this cancellation tells readers that the event does not take place, but {last} announces "
            "one with the same ISIN and kind, which still stands",
            last=last.full_name,
        )
        yield message, say("cancel that too; if it does take place, send no cancellation for a duplicate")


def _of_the_result_before(job: Job, result: Edition) -> Iterator[_Finding]:
    """The job starts from this result."""
    start = say("the inventory comes from the result {result}", result=result.full_name)
    if not result.approved_by:
        yield say("{start}, which nobody has approved", start=start), say("wait until it is approved")
    event_file = result.folder.parent.with_suffix(".toml")
    if changes := event_changes(result, replayed_job(result.folder), event_file):
        yield (
            say("{start}, whose event has changed since: {changes}", start=start, changes=in_a_row(changes)),
            say("correct that result first"),
        )
    rows = (row for row in stored_rows(result.folder / NEXT_INVENTORY) if row[UNDERLYING] == job.event.isin)
    adjusted = {row[PRODUCT] for row in rows if result.stamp in row.get(APPLIED_EVENTS, "")}
    if lacking := sorted(adjusted - products_of(job)):
        yield (
            say("{start}, but lacks its {lacking}", start=start, lacking=all_of(lacking)),
            say("check that the inventory is complete"),
        )


def _of_outdated_results(start: Start, other: Timeline) -> Iterator[_Finding]:
    """Without a stamp this is no reason to refuse, as the exchange may really have such series."""
    for edition in other.editions:
        fault = outdated_result(other, edition) if edition.has_figures else None
        if (
            fault
            and not start.bears_the_stamp_of(edition)
            and start.has_series_made_by(edition, other.valid_result)
        ):
            yield fault.problem, fault.fix
            return


def _of_the_same_series(job: Job, result: Edition) -> _Finding:
    """Both events start from the same series, so the second would undo the first."""
    its_day, name = result.manifest["event"].get("ex_date", ""), result.full_name
    if job.event.ex_date and job.event.ex_date <= its_day:
        message = say(
            "the result {result} adjusts the same series, with the ex-day {day}", result=name, day=its_day
        )
        return message, say("whichever event comes second must start from the inventory.csv of the first")
    message = say(
        "the inventory is from before the result {result}, whose ex-day is {day}", result=name, day=its_day
    )
    return message, say(
        "start from a later export, or from {result}/{file}", result=name, file=NEXT_INVENTORY
    )


def _of_an_open_event(last: Edition) -> _Finding:
    day = last.manifest["event"].get("ex_date") or say("open")
    message = say(
        "{last} announces another event on this share (ex-day: {day}), which has no result yet",
        last=last.full_name,
        day=day,
    )
    return message, say(
        "check that the later of the two has the ISIN and the series that the earlier one leaves"
    )


def _of_another_event(job: Job, other: Timeline) -> Iterator[_Finding]:
    last, result, start = other.standing[-1], other.valid_result, Start(job)
    if outdated := list(_of_outdated_results(start, other)):
        yield from outdated
    elif result and (start.bears_the_stamp_of(result) or start.has_series_made_by(result)):
        yield from _of_the_result_before(job, result)
    elif result and start.precedes(result):
        yield _of_the_same_series(job, result)
    elif not result and last.kind is not EditionKind.CANCELLATION:
        yield _of_an_open_event(last)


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


def _of_one_event(kind: EditionKind, job: Job, own: Timeline, other: Timeline) -> list[_Finding]:
    findings = list(_of_a_later_event(own, other))
    if kind is EditionKind.CANCELLATION:
        return [*findings, *_of_a_cancelled_twin(job, other)]
    if findings:
        return findings
    twin = _as_a_twin(job, other)
    return [twin] if twin else list(_of_another_event(job, other))


def about_the_share(
    kind: EditionKind, job: Job, own: Timeline, others: list[Timeline], place: Place
) -> Iterator[Diagnostic]:
    """`job` is that of an edition of this `kind`."""
    for other in others:
        if _is_on_the_share(job, other):
            for message, hint in _of_one_event(kind, job, own, other):
                yield Diagnostic(Code.ODD_EDITION, message, place, hint)
    hint = say(
        "each event must name the ISIN that the share has before its ex-day; mend the one that does not"
    )
    for message in isin_faults(kind, job, own, others):
        yield Diagnostic(Code.ODD_EDITION, message, place, hint)


def last_editions_on_the_share(job: Job, others: list[Timeline]) -> dict[str, str]:
    """Their names by their digests. The approver's copy must have them, to give the same warnings."""
    lasts = [other.standing[-1] for other in others if _is_on_the_share(job, other)]
    return {last.digest: last.full_name for last in lasts}


def unseen_editions(edition: Edition, others: list[Timeline], place: Place) -> Iterator[Diagnostic]:
    present = {each.digest for other in others for each in other.editions}
    for digest, name in edition.beside.items():
        if digest not in present:
            message = say("the issuer had {name} on the same share, which your copy lacks", name=name)
            yield Diagnostic(
                Code.ODD_EDITION, message, place, say("pull first, so that the two are compared")
            )
