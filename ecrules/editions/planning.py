"""Decides from what has changed which edition is due, and what it says."""

from collections.abc import Callable
from datetime import date
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple, NoReturn

from attrs import evolve

from ecrules.circular.notice import Notice
from ecrules.diagnostics import Code, MissingTermError, Place, fail, listed
from ecrules.editions.comparing import (
    as_announced,
    changed_passages,
    changed_values,
    late_columns,
)
from ecrules.editions.correcting import with_corrections
from ecrules.editions.records import Edition, EditionKind, refuse_changed, standing
from ecrules.job import Job
from ecrules.language.expressions import Name
from ecrules.language.rulebook import (
    AFTER_THE_CLOSE,
    CANCELLATION,
    CIRCULAR,
    CORRECTION,
    RESULT_NOTICE,
    UPDATE,
)
from ecrules.pack.replay import replayed_job


class Plan(NamedTuple):
    kind: EditionKind
    documents: tuple[str, ...]
    job: Job  # with its notice
    date: str
    replaces: int | None = None


def has_result(editions: list[Edition]) -> bool:
    return any(not AFTER_THE_CLOSE.isdisjoint(each.documents) for each in editions)


def _has_figures(job: Job) -> bool:
    try:
        return bool(job.evaluation)
    except MissingTermError:
        return False


def _gives_the_close(job: Job) -> bool:
    """Whether the event or the inventory has a value that is known only after it."""
    terms = list(job.context.late_terms)
    if job.context.factor and job.context.without_the_close().factor_value() is None:
        terms.append(job.context.factor.column)
    has_term = any(name in job.event.values for name in terms)
    return has_term or any(any(job.table.columns.get(name, ())) for name in late_columns(job.rules))


class Planner:
    def __init__(self, event: Path, editions: list[Edition], today: date) -> None:
        self._place, self._today = Place(str(event)), today.isoformat()
        self._number, self._editions = len(editions) + 1, standing(editions)

    def _refuse(self, message: str, hint: str) -> NoReturn:
        fail(Code.NOTHING_TO_ISSUE, message, self._place, hint)

    def _notice(self, job: Job, earlier: list[Edition]) -> Notice:
        """It is of today, unless the event has a later date of issue than the last edition."""
        if not earlier:
            return Notice(self._number)
        issued, last = job.event.values.get("issue_date", ""), earlier[-1]
        day = issued if issued > last.date else max(self._today, last.date)
        return Notice(self._number, day, last.number, last.date, len(earlier), has_result(earlier))

    def _last(self) -> Edition:
        last = self._editions[-1]
        refuse_changed(last)
        if last.kind is EditionKind.CANCELLATION:
            self._refuse(
                f"edition {last.name} has cancelled this event",
                "for a new attempt, copy the event file"
                if last.approved_by
                else "to take that back, issue in place of it",
            )
        return last

    def cancellation(self, job: Job) -> Plan:
        """`job` is that of the last edition, under today's rules."""
        notice = self._notice(job, self._editions)
        return Plan(EditionKind.CANCELLATION, (CANCELLATION,), job.with_notice(notice), notice.day)

    def to_cancel(self) -> Edition:
        if not self._editions:
            self._refuse(
                "nothing was announced, so there is nothing to cancel", "delete the event file instead"
            )
        return self._last()

    def following(self, job: Job, replace: bool) -> Plan:
        if not self._editions:
            if replace:
                self._refuse("there is no edition to replace", "issue the first one")
            return self._after(job, [])
        if replace:
            if (last := self._editions[-1]).approved_by:
                self._last()
                self._refuse(
                    f"edition {last.name} is approved, so it cannot be replaced", "issue the next one"
                )
            return self._replacing(job, lambda each: not each.approved_by)
        last = self._last()
        plan = self._after(job, self._editions)
        return (
            self._replacing(job, lambda each: bool(each.blockers)) if self._only_mends(last, plan) else plan
        )

    def _replacing(self, job: Job, is_unsent: Callable[[Edition], bool]) -> Plan:
        """In place of all the last editions that readers have not seen."""
        unsent = list(takewhile(is_unsent, reversed(self._editions)))
        plan = self._after(job, self._editions[: -len(unsent)], is_result_due=has_result(unsent))
        return plan._replace(replaces=unsent[-1].number)

    @staticmethod
    def _only_mends(last: Edition, plan: Plan) -> bool:
        """An edition with a gap could not be sent, so filling the gap is no news to readers."""
        notice = plan.job.notice
        changes_a_value = bool(notice and (notice.figures or any(was for was, _ in notice.values.values())))
        return bool(last.blockers) and not changes_a_value and plan.kind is not EditionKind.RESULT

    def _after(self, job: Job, earlier: list[Edition], is_result_due: bool = False) -> Plan:
        notice = self._notice(job, earlier)
        if has_result(earlier):
            return self._correction(job, earlier[-1], notice)
        close = job.context.text(Name("last_cum_date"))
        is_result_due = (is_result_due or _gives_the_close(job)) and _has_figures(job)
        if not earlier:
            if is_result_due:
                return Plan(EditionKind.RESULT, (CIRCULAR, RESULT_NOTICE), job.with_notice(notice), close)
            day = job.event.values.get("issue_date", self._today)
            return Plan(EditionKind.ANNOUNCEMENT, (CIRCULAR,), job.with_notice(notice), day)
        before = replayed_job(earlier[-1].folder)
        values = changed_values(as_announced(before.context), as_announced(job.context))
        # Where the figures need no price, the calendar tells that the close is past.
        old, new = (
            {name: list(cells) for name, cells in each.file.inventory.columns.items()}
            for each in (before, job)
        )
        is_past = bool(close) and close <= max(self._today, notice.day)
        is_news = old != new or self._has_moved_on(before, job, earlier[-1])
        if is_result_due or (not values and is_past and is_news and _has_figures(job)):
            documents = (UPDATE, RESULT_NOTICE) if values else (RESULT_NOTICE,)
            return Plan(
                EditionKind.RESULT,
                documents,
                job.with_notice(evolve(notice, day=close, values=values)),
                close,
            )
        passages = {} if values else changed_passages(before, job, CIRCULAR)
        if not (values or passages or self._is_mended(before, job, earlier[-1])):
            self._refuse(
                f"nothing that it says has changed since edition {earlier[-1].name}", self._awaited(job)
            )
        return Plan(
            EditionKind.UPDATE,
            (UPDATE,),
            job.with_notice(evolve(notice, values=values, passages=passages)),
            notice.day,
        )

    def _has_moved_on(self, before: Job, job: Job, last: Edition) -> bool:
        """Whether the last cum day has come since the last edition was made."""
        close, issued = job.context.text(Name("last_cum_date")), job.event.values.get("issue_date", "")
        is_redated = before.event.values.get("issue_date", issued) < close <= issued
        return is_redated or last.issued_on < close <= self._today

    @staticmethod
    def _is_mended(before: Job, job: Job, last: Edition) -> bool:
        return bool(last.blockers) and (before.event.values != job.event.values or _rules_differ(before, job))

    @staticmethod
    def _awaited(job: Job) -> str:
        try:
            job.evaluation  # noqa: B018 (raises while a term is missing)
        except MissingTermError as error:
            return f"the result waits for {listed(error.terms)}"
        return "the result is due with the inventory or a price of the last cum day"

    def _correction(self, job: Job, last: Edition, notice: Notice) -> Plan:
        before = replayed_job(last.folder)
        corrected = with_corrections(notice, before, job)
        if corrected == notice and not self._is_mended(before, job, last):
            self._refuse(
                f"nothing that it says has changed since edition {last.name}",
                "to correct it, change the event, the inventory or the rules",
            )
        return Plan(EditionKind.CORRECTION, (CORRECTION,), job.with_notice(corrected), notice.day)


def _rules_differ(before: Job, after: Job) -> bool:
    return any(after.rules.texts.get(name) != text for name, text in before.rules.texts.items())
