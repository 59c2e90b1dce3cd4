"""Follows a share's ISIN from event to event, so that no edition names one that does not hold on its day."""

from collections.abc import Iterator
from typing import NamedTuple

from ecrules.diagnostics.messages import Message, say
from ecrules.editions.records import Edition, EditionKind
from ecrules.editions.timeline import Timeline
from ecrules.job import Job

NEW_ISIN = "new_isin"


class IsinUse(NamedTuple):
    """What an event's last edition says of the ISIN."""

    edition: Message | str
    isin: str
    new_isin: str  # empty if it stays
    ex_date: str
    is_cancelled: bool
    once_announced: set[str]  # the new ISINs of all its editions, also of those that no longer hold


def _new_isin(edition: Edition) -> str:
    return str(edition.manifest["terms"].get(NEW_ISIN, ""))


def _once_announced(timeline: Timeline) -> set[str]:
    return {_new_isin(edition) for edition in timeline.editions}


def _own_use(kind: EditionKind, job: Job, own: Timeline) -> IsinUse:
    event, is_cancelled = job.event, kind is EditionKind.CANCELLATION
    new_isin = event.values.get(NEW_ISIN, "")
    return IsinUse(
        say("this edition"), event.isin, new_isin, event.ex_date, is_cancelled, _once_announced(own)
    )


def _use_of(other: Timeline) -> IsinUse:
    last = (other.standing or other.editions)[-1]
    event = last.manifest["event"]
    is_cancelled = last.kind is EditionKind.CANCELLATION or not other.standing
    ex_date = event.get("ex_date", "")
    return IsinUse(
        last.full_name, event["isin"], _new_isin(last), ex_date, is_cancelled, _once_announced(other)
    )


def _fault(user: IsinUse, changer: IsinUse, valid_isins: set[str]) -> Message | None:
    """In the ISIN that `user` names, by what `changer` does to it."""
    if user.is_cancelled:
        return None
    named = say("{edition} names the ISIN {isin}", edition=user.edition, isin=user.isin)
    if user.isin in changer.once_announced and user.isin not in (changer.isin, *valid_isins):
        return say(
            "{named}, but by {changer} the change to it does not hold", named=named, changer=changer.edition
        )
    if changer.is_cancelled or changer.new_isin in ("", changer.isin) or not changer.ex_date:
        return None
    comes_later = not user.ex_date or changer.ex_date < user.ex_date
    is_too_old = user.isin == changer.isin and comes_later
    is_too_new = user.isin == changer.new_isin and not comes_later and user.ex_date != changer.ex_date
    if is_too_old or is_too_new:
        return say(
            "{named}, but {changer} changes {old} to {new} on {day}",
            named=named,
            changer=changer.edition,
            old=changer.isin,
            new=changer.new_isin,
            day=changer.ex_date,
        )
    return None


def isin_faults(kind: EditionKind, job: Job, own: Timeline, others: list[Timeline]) -> Iterator[Message]:
    """Both those of this edition and those that it causes in the other events."""
    mine, theirs = _own_use(kind, job, own), [_use_of(other) for other in others if other.editions]
    valid_isins = {use.new_isin for use in (mine, *theirs) if not use.is_cancelled}
    for other in theirs:
        yield from filter(None, (_fault(mine, other, valid_isins), _fault(other, mine, valid_isins)))
