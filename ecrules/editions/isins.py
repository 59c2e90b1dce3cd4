"""Follows a share's ISIN from event to event, so that no edition names one that does not hold on its day."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ecrules.diagnostics.messages import Message, say
from ecrules.editions.records import EditionKind
from ecrules.editions.timeline import Timeline
from ecrules.job import Job

NEW_ISIN = "new_isin"


class IsinUse(NamedTuple):
    """What an event's last edition says of the ISIN."""

    edition: Message | str
    company: str
    isin: str
    new_isin: str  # empty if it stays
    ex_date: str
    is_cancelled: bool
    once_announced: set[str]  # the new ISINs of all its editions, also of those that no longer hold


def _use(name: Message | str, values: Mapping[str, str], is_cancelled: bool, event: Timeline) -> IsinUse:
    return IsinUse(
        edition=name,
        company=values["company"],
        isin=values["isin"],
        new_isin=values.get(NEW_ISIN, ""),
        ex_date=values.get("ex_date", ""),
        is_cancelled=is_cancelled,
        once_announced={edition.manifest["terms"].get(NEW_ISIN, "") for edition in event.editions},
    )


def _last_use(other: Timeline) -> IsinUse:
    last = (other.standing or other.editions)[-1]
    is_cancelled = last.kind is EditionKind.CANCELLATION or not other.standing
    return _use(last.full_name, last.manifest["event"] | last.manifest["terms"], is_cancelled, other)


def _out_of_its_time(user: IsinUse, changer: IsinUse) -> str:
    """The ISIN that `user` names although the change has replaced it by then, or brings it only later."""
    if changer.is_cancelled or changer.new_isin in ("", changer.isin) or not changer.ex_date:
        return ""
    if not user.ex_date or changer.ex_date < user.ex_date:
        follows_the_change = user.isin == changer.new_isin
        return changer.isin if changer.isin in (user.isin, user.new_isin) and not follows_the_change else ""
    # In a share exchange the new ISIN is another company's, which had it all along.
    is_too_early = user.ex_date < changer.ex_date and user.company == changer.company
    return user.isin if is_too_early and user.isin == changer.new_isin else ""


def _fault(user: IsinUse, changer: IsinUse, valid_isins: set[str]) -> Message | None:
    """In the ISIN that `user` names, by what `changer` does to it."""
    if user.is_cancelled:
        return None
    if user.isin in changer.once_announced and user.isin not in (changer.isin, *valid_isins):
        return say(
            "{edition} names the ISIN {isin}, but by {changer} the change to it does not hold",
            edition=user.edition,
            isin=user.isin,
            changer=changer.edition,
        )
    if isin := _out_of_its_time(user, changer):
        return say(
            "{edition} names the ISIN {isin}, but {changer} changes {old} to {new} on {day}",
            edition=user.edition,
            isin=isin,
            changer=changer.edition,
            old=changer.isin,
            new=changer.new_isin,
            day=changer.ex_date,
        )
    return None


def isin_faults(kind: EditionKind, job: Job, own: Timeline, others: list[Timeline]) -> Iterator[Message]:
    """Both those of this edition and those that it causes in the other events."""
    mine = _use(say("this edition"), job.event.values, kind is EditionKind.CANCELLATION, own)
    theirs = [_last_use(other) for other in others if other.editions]
    valid_isins = {use.new_isin for use in (mine, *theirs) if not use.is_cancelled}
    for other in theirs:
        yield from filter(None, (_fault(mine, other, valid_isins), _fault(other, mine, valid_isins)))
