"""Which of an event's editions stand, and which can never be sent.

An approved edition always stands, since readers may have it. One that is not approved falls away when a later
one replaces it, when it is rejected, or when what it rests on is no longer so. The last can happen where two
people work on two copies: each edition records the editions that stood when it was issued, and after a merge
those may not be the ones that stand.
"""

from collections.abc import Iterator
from pathlib import Path

from ecrules.diagnostics import Code, Diagnostic, EcrulesError, Place, listed
from ecrules.editions.conflicts import conflicts_within, read_editions
from ecrules.editions.records import (
    Edition,
    EditionKind,
    folder_around,
    read_edition,
    since_the_last_withdrawal,
)


def _names(editions: list[Edition]) -> str:
    return listed(each.name for each in editions)


def rejection_text(edition: Edition) -> str:
    return f'edition {edition.name} was rejected by {edition.rejected_by}: "{edition.rejection_reason}"'


class Timeline:
    def __init__(self, editions: list[Edition], conflicts: list[Diagnostic]) -> None:
        self.editions, self.conflicts = editions, conflicts
        self.standing: list[Edition] = []
        self.obstacles: dict[int, str] = {}  # by number, why an edition can never be approved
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

    def _obstacle(self, edition: Edition) -> str:
        """`standing` holds the earlier editions by now."""
        if edition.approved_by:
            return ""
        if later := self.replacement(edition):
            return f"edition {later.name} has replaced edition {edition.name}"
        if edition.rejected_by:
            return rejection_text(edition)
        if overlooked := self.overlooked(edition):
            how = "in place of" if overlooked[-1].number in edition.replaced else "without knowledge of"
            return f"edition {edition.name} was issued {how} {_names(overlooked)}, which is approved"
        followed = self._followed(edition)
        is_apart = self.editions == [edition]
        if followed and not is_apart and followed[-1] not in (each.digest for each in self.standing):
            return f"edition {edition.name} follows an edition that was rejected or has given way to another"
        for later in self.editions:
            passes_it_over = later.number > edition.number and edition.digest not in self._followed(later)
            if later.approved_by and passes_it_over:
                return f"the approved edition {later.name} was issued without knowledge of {edition.name}"
        return ""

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
        hint = f"reject {edition.name}" + ("" if self.cancellation else ", or issue again with --replace")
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
        if overlooked := self.overlooked(last):
            message = (
                f"editions {_names([*overlooked, last])} are approved, although {last.name} was issued as if "
                f"{_names(overlooked)} would not be sent"
            )
            hint = "readers may have both; if they differ, issue the next edition, which says what holds"
            if self.cancellation:
                hint = f"{self.cancellation.name} has cancelled the event; if it goes on, copy the event file"
            yield Diagnostic(Code.ODD_EDITION, message, place, hint)
        if last.rejected_by:
            message = f"{last.approved_by} has approved it, but {rejection_text(last)}"
            hint = "the approval stands; if the reason holds, mend that and issue the next edition"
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
