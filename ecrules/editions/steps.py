"""What is next for an event."""

from enum import StrEnum
from pathlib import Path

from attrs import field, frozen

from ecrules.diagnostics import listed
from ecrules.editions.records import Edition


class Step(StrEnum):
    MEND_EVENT = "mend_event"
    SETTLE_CONFLICT = "settle_conflict"
    ANNOUNCE = "announce"
    MEND_EDITION = "mend_edition"
    APPROVE = "approve"
    UPDATE = "update"
    AWAIT_EX_DAY = "await_ex_day"
    AWAIT_CLOSE = "await_close"
    CLOSE_TODAY = "close_today"
    CLOSE_OVERDUE = "close_overdue"
    ISSUE_RESULT = "issue_result"
    CORRECT = "correct"
    DONE = "done"
    CANCELLED = "cancelled"


_SENTENCES = {
    Step.MEND_EVENT: "needs mending: {what}",
    Step.SETTLE_CONFLICT: "needs mending: {what}",
    Step.ANNOUNCE: "announcement to be issued",
    Step.MEND_EDITION: "edition {edition} has a gap or a flagged sentence: mend it and issue again",
    Step.APPROVE: "edition {edition} awaits approval",
    Step.UPDATE: "changed since edition {edition}: update to be issued",
    Step.AWAIT_EX_DAY: "waiting for the ex-day to be fixed",
    Step.AWAIT_CLOSE: "{what} due on {day}",
    Step.CLOSE_TODAY: "{what} due today",
    Step.CLOSE_OVERDUE: "{what} overdue since {day}",
    Step.ISSUE_RESULT: "result to be issued",
    Step.CORRECT: "changed since edition {edition}: correction to be issued",
    Step.DONE: "done",
    Step.CANCELLED: "cancelled",
}


@frozen
class EventStatus:
    """`status` makes it. A date that is not known is None."""

    file: Path
    company: str
    kind: str
    issue_date: str | None
    last_cum_date: str | None
    ex_date: str | None
    editions: tuple[Edition, ...]
    step: Step
    edition: str = ""  # the one that the step is about
    awaited: tuple[str, ...] = ()  # the terms or columns that the result needs
    problem: str = field(default="", repr=False)
    remarks: tuple[str, ...] = ()  # what a person should know beside the step, such as a rejection

    @property
    def next_step(self) -> str:
        what = self.problem or listed(name.replace("_", " ") for name in self.awaited) or "result"
        step = _SENTENCES[self.step].format(what=what, edition=self.edition, day=self.last_cum_date)
        return "; ".join([step, *self.remarks])
