"""Which of an event's editions stand, and which can never be sent.

An approved edition always stands, since readers may have it. One that is not approved falls away when a later
one replaces it, when it is rejected, or when what it rests on is no longer so. The last can happen where two
people work on two copies: each edition records the editions that stood when it was issued, and after a merge
those may not be the ones that stand.
"""

from collections.abc import Iterator
from pathlib import Path

from ecrules.diagnostics import Code, Diagnostic, EcrulesError, Place
from ecrules.diagnostics.messages import NOTHING, Message, all_of, say
from ecrules.editions.conflicts import conflicts_within, read_editions, rival_approvals
from ecrules.editions.records import (
    ISSUE_AGAIN,
    Edition,
    EditionKind,
    folder_around,
    read_edition,
    since_the_last_withdrawal,
)


def _names(editions: list[Edition]) -> Message:
    return all_of(each.name for each in editions)


def rejection_text(edition: Edition) -> Message:
    return say(
        'edition {edition} was rejected by {rejecter}: "{reason}"',
        edition=edition.name,
        rejecter=edition.rejected_by,
        reason=edition.rejection_reason,
    )


class Timeline:
    def __init__(self, editions: list[Edition], conflicts: list[Diagnostic]) -> None:
        self.editions, self.conflicts = editions, conflicts
        self.standing: list[Edition] = []
        self.obstacles: dict[int, Message] = {}  # by number, why an edition can never be approved
        for edition in editions:
            if obstacle := self._obstacle(edition):
                self.obstacles[edition.number] = obstacle
            else:
                self.standing.append(edition)

    @classmethod
    def read(cls, folder: Path) -> "Timeline":
        """From an event's folder of editions."""
        return cls(*read_editions(folder))

    def refuse_conflicts(self) -> None:
        if self.conflicts:
            raise EcrulesError(self.conflicts)

    def replacement(self, edition: Edition) -> Edition | None:
        if edition.approved_by:
            return None
        return next((each for each in self.editions if edition.number in each.replaced), None)

    def _followed(self, edition: Edition) -> list[str]:
        """The digests of the editions that stood when this one was issued."""
        if edition.follows is not None:
            return edition.follows
        known = [each for each in self.editions if each.number <= edition.number]
        replaced = {number for each in known for number in each.replaced}
        return [each.digest for each in known[:-1] if each.number not in replaced]

    def overlooked(self, edition: Edition) -> list[Edition]:
        """The approved editions before this one that its issuer did not take for sent."""
        followed = self._followed(edition)
        earlier = [each for each in self.editions if each.number < edition.number]
        return [each for each in earlier if each.approved_by and each.digest not in followed]

    def _obstacle(self, edition: Edition) -> Message:
        """`standing` holds the earlier editions by now."""
        if edition.approved_by:
            return NOTHING
        if later := self.replacement(edition):
            return say(
                "edition {later} has replaced edition {edition}", later=later.name, edition=edition.name
            )
        if edition.rejected_by:
            return rejection_text(edition)
        if overlooked := self.overlooked(edition):
            if overlooked[-1].number in edition.replaced:
                return say(
                    "edition {edition} was issued in place of {approved}, which is approved",
                    edition=edition.name,
                    approved=_names(overlooked),
                )
            return say(
                "edition {edition} was issued without knowledge of {approved}, which is approved",
                edition=edition.name,
                approved=_names(overlooked),
            )
        followed = self._followed(edition)
        is_apart = self.editions == [edition]
        if followed and not is_apart and followed[-1] not in (each.digest for each in self.standing):
            return say(
                "edition {edition} follows an edition that was rejected or has given way to another",
                edition=edition.name,
            )
        for later in self.editions:
            passes_it_over = later.number > edition.number and edition.digest not in self._followed(later)
            if later.approved_by and passes_it_over:
                return say(
                    "the approved edition {later} was issued without knowledge of {edition}",
                    later=later.name,
                    edition=edition.name,
                )
        return NOTHING

    @property
    def cancellation(self) -> Edition | None:
        """The one that has ended the event, by being the last to be approved."""
        approved = [each for each in self.standing if each.approved_by]
        return approved[-1] if approved and approved[-1].kind is EditionKind.CANCELLATION else None

    def unfounded(self, editions: list[Edition]) -> Edition | None:
        """An approved result or correction among these that builds on an edition which readers never get."""
        standing = [each.digest for each in self.standing]
        found = None
        for edition in editions:
            followed = self._followed(edition)
            if edition.has_the_whole_text:
                found = None
            elif edition.approved_by and edition.has_figures and followed and followed[-1] not in standing:
                found = edition
        return found

    @property
    def fallen(self) -> list[Edition]:
        """The last editions, as far as they can never be sent and wait for one to take their place."""
        last = self.standing[-1].number if self.standing else 0
        return [each for each in self.editions if each.number > last and not self.replacement(each)]

    @property
    def outdated_by_a_merge(self) -> Diagnostic | None:
        """Nobody has yet decided what is to become of such an edition."""
        if not self.fallen or self.fallen[0].rejected_by:
            return None
        edition = self.fallen[0]
        hint = say("reject {edition}", edition=edition.name)
        if not self.cancellation:
            hint = say("{reject}, or {replace}", reject=hint, replace=ISSUE_AGAIN)
        return Diagnostic(
            Code.EDITIONS_CONFLICT, self.obstacles[edition.number], Place(str(edition.folder)), hint
        )

    def doubts(self) -> Iterator[Diagnostic]:
        """Where approvals from two copies contradict each other. The next edition puts that right."""
        approved = [each for each in self.standing if each.approved_by]
        if not approved:
            return
        last = approved[-1]
        place = Place(str(last.folder))
        yield from rival_approvals(last)
        if overlooked := self.overlooked(last):
            message = say(
                "editions {both} are approved, although {last} was issued as if {overlooked} would not "
                "be sent",
                both=_names([*overlooked, last]),
                last=last.name,
                overlooked=_names(overlooked),
            )
            hint = say("readers may have both; if they differ, issue the next edition, which says what holds")
            if self.cancellation:
                hint = say(
                    "cancel once more, so that all editions are void; if the event goes on, copy its file",
                )
            yield Diagnostic(Code.ODD_EDITION, message, place, hint)
        if last.rejected_by:
            message = say(
                "{approver} has approved it, but {rejection_text}",
                approver=last.approved_by,
                rejection_text=rejection_text(last),
            )
            hint = say("the approval stands; if the reason holds, mend that and issue the next edition")
            yield Diagnostic(Code.ODD_EDITION, message, place, hint)

    @property
    def valid_result(self) -> Edition | None:
        """The result or its last correction, unless it is withdrawn or the event is cancelled."""
        if self.standing and self.standing[-1].kind is EditionKind.CANCELLATION:
            return None
        recent = since_the_last_withdrawal(self.standing)
        return next((each for each in reversed(recent) if each.has_figures), None)


def timeline_around(folder: Path) -> tuple[Timeline, Edition]:
    """Of the event to which an edition belongs, which must be free of conflicts, and that edition."""
    if parent := folder_around(folder):
        timeline = Timeline.read(parent)
        timeline.refuse_conflicts()
        return timeline, read_edition(folder)
    edition = read_edition(folder)
    timeline = Timeline([edition], list(conflicts_within(edition))[:1])
    timeline.refuse_conflicts()
    return timeline, edition
