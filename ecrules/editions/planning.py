"""Decides from what has changed which edition is due, and what it says.

First it settles which editions readers are taken to have: those that stand, without those to be replaced.
The event is then compared with the last of them.
"""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import NamedTuple, NoReturn

from attrs import evolve

from ecrules.circular.notice import Notice
from ecrules.diagnostics import Code, EcrulesError, Place, fail
from ecrules.diagnostics.messages import Control, Message, all_of, on_the_page, say
from ecrules.editions import gaps
from ecrules.editions.comparing import (
    as_announced,
    changed_passages,
    changed_type_factors,
    changed_values,
    products_of,
)
from ecrules.editions.correcting import with_corrections
from ecrules.editions.records import Edition, EditionKind, has_result
from ecrules.editions.timeline import Timeline
from ecrules.editions.verifying import refuse_changed
from ecrules.editions.withdrawal import is_withdrawn, values_of_the_close
from ecrules.job import Job
from ecrules.language.model.rulebook import (
    CANCELLATION,
    CIRCULAR,
    CORRECTION,
    RESULT_NOTICE,
    UPDATE,
    Rulebook,
)
from ecrules.pack.replay import replayed_job


class Plan(NamedTuple):
    number: int
    kind: EditionKind
    documents: tuple[str, ...]
    job: Job  # with its notice
    date: str
    given_issue_date: str  # the event's own
    follows: list[Edition]
    replaces: int | None


class _Content(NamedTuple):
    kind: EditionKind
    documents: tuple[str, ...]
    notice: Notice
    date: str


def last_words(timeline: Timeline, editions: list[Edition]) -> list[Edition]:
    """The editions whose word readers may take for the last. Only a merge of two copies gives several."""
    candidates = [editions[-1], *reversed(timeline.overlooked(editions[-1]))]
    if has_result(editions):
        with_figures = [each for each in editions if each.has_figures]
        return [each for each in candidates if each.has_figures] or with_figures[-1:]
    return candidates


def _without_last(editions: list[Edition], is_unsent: Callable[[Edition], bool]) -> list[Edition]:
    kept = list(editions)
    while kept and not kept[-1].approved_by and is_unsent(kept[-1]):
        kept.pop()
    return kept


def _close(job: Job) -> str:
    return job.context.last_cum_date


def _issue_date(job: Job) -> str:
    return job.event.issue_date


def _gives_the_close(job: Job) -> bool:
    return bool(values_of_the_close(job.context, job))


def _inventories_differ(before: Job, after: Job) -> bool:
    old, new = (
        {name: list(cells) for name, cells in each.file.inventory.columns.items()} for each in (before, after)
    )
    return old != new


def _rules_differ(before: Job, after: Job) -> bool:
    return any(after.rules.texts.get(name) != text for name, text in before.rules.texts.items())


def _is_mended(before: Job, job: Job, last: Edition) -> bool:
    """Whether an edition with a gap may have none if it is issued again."""
    if not last.blockers:
        return False
    inputs_differ = before.event.values != job.event.values or _inventories_differ(before, job)
    # Release 2 took a section without its paragraph for a gap.
    return _rules_differ(before, job) or inputs_differ or not gaps.blockers(before, last.documents)


def _only_fills_gaps(content: _Content) -> bool:
    """An edition with a gap could not be sent, so filling the gap is no news to readers."""
    notice = content.notice
    changes_a_value = bool(notice.figures) or any(was for was, _ in notice.values.values())
    return not changes_a_value and content.kind is not EditionKind.RESULT


def _withdrawal(before: Job, job: Job, notice: Notice) -> _Content:
    values = changed_values(before.context, job.context)
    notice = evolve(notice, values=values, withdraws_result=True)
    return _Content(EditionKind.UPDATE, (UPDATE,), notice, notice.day)


def _correction(before: Job, job: Job, last: Edition, notice: Notice) -> _Content | None:
    corrected = with_corrections(notice, before, job)
    if corrected == notice and not _is_mended(before, job, last):
        return None
    # Only the circular says what becomes of a product's orders and expiries.
    passages = changed_passages(before, job, CIRCULAR) if products_of(before) != products_of(job) else {}
    documents = (UPDATE, CORRECTION) if passages and UPDATE in job.rules.documents else (CORRECTION,)
    return _Content(EditionKind.CORRECTION, documents, evolve(corrected, passages=passages), notice.day)


class Planner:
    def __init__(self, event: Path, timeline: Timeline, today: date, replace: bool, cancel: bool) -> None:
        self._place, self._timeline, self._today = Place(str(event)), timeline, today.isoformat()
        self._number = len(timeline.editions) + 1
        self._refuse_a_stuck_event(replace, cancel)
        self._earlier = _without_last(timeline.standing, lambda _: replace)
        if replace and not self._given_up(self._earlier):
            self._refuse_replacing()
        last = self._earlier[-1] if self._earlier else None
        if last and last.kind is EditionKind.CANCELLATION and not last.approved_by:
            message = say("edition {edition} has cancelled this event", edition=last.name)
            self._refuse(
                message,
                say(
                    "to take that back, reject it, or {replace}",
                    replace=on_the_page(Control.ISSUE_REPLACE, say("issue in place of it with --replace")),
                ),
            )

    def _refuse(self, message: Message, hint: Message) -> NoReturn:
        fail(Code.NOTHING_TO_ISSUE, message, self._place, hint)

    def _refuse_a_stuck_event(self, replace: bool, cancel: bool) -> None:
        self._timeline.refuse_conflicts()
        cancellation = self._timeline.cancellation
        # One that crossed an approval does not void that edition, so a second one must.
        if cancellation and not (cancel and self._timeline.overlooked(cancellation)):
            message = say("edition {cancellation} has cancelled this event", cancellation=cancellation.name)
            self._refuse(message, say("for a new attempt, copy the event file and give it a new issue_date"))
        if not replace and (outdated := self._timeline.outdated_by_a_merge):
            raise EcrulesError([outdated])

    def _refuse_replacing(self) -> NoReturn:
        if not self._earlier:
            self._refuse(say("there is no edition to replace"), say("issue the first one"))
        message = say(
            "edition {edition} is approved, so it cannot be replaced", edition=self._earlier[-1].name
        )
        self._refuse(message, say("issue the next one"))

    def _given_up(self, earlier: list[Edition]) -> list[Edition]:
        """The editions that the new one replaces if it follows the `earlier` ones."""
        last = earlier[-1].number if earlier else 0
        later = [each for each in self._timeline.editions if each.number > last]
        return [each for each in later if not self._timeline.replacement(each)]

    def _plan(self, job: Job, earlier: list[Edition], content: _Content, issue_date: str) -> Plan:
        given_up = self._given_up(earlier)
        return Plan(
            number=self._number,
            kind=content.kind,
            documents=content.documents,
            job=job.with_notice(content.notice),
            date=content.date,
            given_issue_date=issue_date,
            follows=earlier,
            replaces=given_up[0].number if given_up else None,
        )

    def _day(self, issue_date: str, close: str, last: Edition) -> str:
        """The date of a later edition: the event's `issue_date` if that is new, and otherwise today."""
        if issue_date and (issue_date != last.given_issue_date or issue_date > last.date):
            return issue_date
        # An event that is tried out ahead of its time keeps its order. A mistyped year must not last.
        is_plausible = last.date <= max(issue_date, close)
        return max(self._today, last.date if is_plausible else issue_date)

    def _notice(self, earlier: list[Edition], previous: Edition, day: str) -> Notice:
        return Notice(self._number, day, previous.number, previous.date, len(earlier), has_result(earlier))

    def cancellation(self, rules: Rulebook, issue_date: str) -> Plan:
        """It rests on the last edition, under today's rules, so it needs no inventory."""
        if not self._earlier:
            self._refuse(
                say("nothing was announced, so there is nothing to cancel"),
                say("delete the event file instead"),
            )
        voided = [edition for edition in self._earlier if edition.kind is not EditionKind.CANCELLATION]
        last = (voided or self._earlier)[-1]
        refuse_changed(last)
        job = replayed_job(last.folder, rules)
        notice = self._notice(voided, last, self._day(issue_date, _close(job), self._earlier[-1]))
        content = _Content(EditionKind.CANCELLATION, (CANCELLATION,), notice, notice.day)
        return self._plan(job, self._earlier, content, issue_date)

    def following(self, job: Job) -> Plan:
        earlier = self._earlier
        content = self._content(job, earlier)
        if earlier and earlier[-1].blockers and _only_fills_gaps(content):
            earlier = _without_last(earlier, lambda each: bool(each.blockers))
            content = self._content(job, earlier)
        return self._plan(job, earlier, content, _issue_date(job))

    def _content(self, job: Job, earlier: list[Edition]) -> _Content:
        if not earlier:
            return self._first(job)
        day = self._day(_issue_date(job), _close(job), earlier[-1])
        content: _Content | None
        for previous in last_words(self._timeline, earlier):
            refuse_changed(previous)
            before, notice = replayed_job(previous.folder), self._notice(earlier, previous, day)
            had, has = values_of_the_close(before.context, before), values_of_the_close(job.context, job)
            if has_result(earlier) and is_withdrawn(previous, had, job.context, has, self._today):
                content = _withdrawal(before, job, notice)
            elif has_result(earlier):
                content = _correction(before, job, previous, notice)
            else:
                content = self._update_or_result(before, job, previous, notice, earlier)
            if content:
                return content
        if self._timeline.unfounded(earlier):
            return _Content(EditionKind.RESULT, (CIRCULAR, RESULT_NOTICE), Notice(self._number), _close(job))
        self._refuse(
            say("nothing that it says has changed since edition {edition}", edition=earlier[-1].name),
            self._hint(job, earlier),
        )

    def _hint(self, job: Job, earlier: list[Edition]) -> Message:
        if unwanted := [each.name for each in self._given_up(earlier) if not each.rejected_by]:
            return say("to withdraw {unwanted} without a new edition, reject it", unwanted=all_of(unwanted))
        if has_result(earlier):
            return say("to correct it, change the event, the inventory or the rules")
        if missing := job.awaited_terms():
            return say("the result waits for {missing}", missing=all_of(missing))
        return say(
            "the result is due once the last cum day has come, with that day's inventory, "
            "a price of its close, or a new issue_date from that day on"
        )

    def _is_past_the_close(self, job: Job, day: str) -> bool:
        return bool(_close(job)) and _close(job) <= max(self._today, day)

    def _has_the_close(self, job: Job, earlier: list[Edition], day: str) -> bool:
        """Whether the result is due, whatever else has changed."""
        repeats_a_result = has_result(self._given_up(earlier)) and self._is_past_the_close(job, day)
        return (repeats_a_result or _gives_the_close(job)) and job.is_ready()

    def _first(self, job: Job) -> _Content:
        notice, day = Notice(self._number), _issue_date(job) or self._today
        if self._has_the_close(job, [], day):
            return _Content(EditionKind.RESULT, (CIRCULAR, RESULT_NOTICE), notice, _close(job))
        return _Content(EditionKind.ANNOUNCEMENT, (CIRCULAR,), notice, day)

    def _has_moved_on(self, before: Job, job: Job, last: Edition) -> bool:
        """Whether anything but the terms is new since the last edition, now that the close is past."""
        close, was, now = _close(job), last.given_issue_date, _issue_date(job)
        # A date of issue that lay after the close was a slip, and mending it is news too.
        is_redated = bool(was) and now != was and (close <= now or close < was)
        close_has_come = last.issued_on <= close <= self._today and last.issued_on < self._today
        was_a_late_update = last.kind is EditionKind.UPDATE and close <= last.date
        return is_redated or close_has_come or was_a_late_update or _inventories_differ(before, job)

    def _update_or_result(
        self, before: Job, job: Job, last: Edition, notice: Notice, earlier: list[Edition]
    ) -> _Content | None:
        old, new = as_announced(before.context), as_announced(job.context)
        if values := changed_values(old, new):
            values |= changed_type_factors(old, new, job.table.types)
        # Where the figures need no price, the calendar tells that the close is past.
        is_due_by_date = (
            not values
            and self._is_past_the_close(job, notice.day)
            and self._has_moved_on(before, job, last)
            and job.is_ready()
        )
        if is_due_by_date or self._has_the_close(job, earlier, notice.day):
            # Series come and go until the close, and the result tells of those.
            is_outdated = products_of(before) != products_of(job) or _rules_differ(before, job)
            passages = changed_passages(before, job, CIRCULAR) if is_outdated and not values else {}
            documents = (UPDATE, RESULT_NOTICE) if values or passages else (RESULT_NOTICE,)
            notice = evolve(notice, day=_close(job), values=values, passages=passages)
            return _Content(EditionKind.RESULT, documents, notice, notice.day)
        passages = {} if values else changed_passages(before, job, CIRCULAR)
        if not (values or passages or _is_mended(before, job, last)):
            return None
        notice = evolve(notice, values=values, passages=passages)
        return _Content(EditionKind.UPDATE, (UPDATE,), notice, notice.day)
