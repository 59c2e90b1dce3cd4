"""Issuing, reading, comparing, approving and downloading an event's editions."""

from pathlib import Path

from ecrules.circular.notice import edition_name
from ecrules.circular.writers.markup import markup
from ecrules.diagnostics import Code, EcrulesError, MissingTermError, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.editions.approving import Decision, Review, approve_edition, refuse_as_overtaken, reject_edition
from ecrules.editions.cautions import cautions
from ecrules.editions.comparing import changed_figures, changed_passages, changed_values
from ecrules.editions.following import NEXT_INVENTORY, other_events, outdated_result, outdated_start
from ecrules.editions.isins import NEW_ISIN
from ecrules.editions.issuing import Request, issue_edition, propose
from ecrules.editions.records import FINAL, Edition, editions_folder
from ecrules.editions.status import hold_up
from ecrules.editions.timeline import Timeline, timeline_around
from ecrules.editions.verifying import approved_documents, differences, missing_documents, refuse_changed
from ecrules.files.litter import files_below
from ecrules.files.zips import zip_bytes
from ecrules.job import Job
from ecrules.language.model.rulebook import CIRCULAR
from ecrules.pack.replay import replayed_job
from ecrules.workbench.folder import EVENT_ENDINGS
from ecrules.workbench.labels import label_of, spoken
from ecrules.workbench.open_workspace import OpenWorkspace
from ecrules.workbench.preview import messages
from ecrules.workbench.requests import PageState, Reply

_MOST_ROWS = 200


def _pages(job: Job, documents: tuple[str, ...], language: str, is_final: bool = False) -> list[str]:
    known = (name for name in documents if name in job.rules.documents)
    return [
        markup(job.document(name, spoken(job.rules, language), is_final=is_final), "html") for name in known
    ]


def _card(timeline: Timeline, edition: Edition) -> Reply:
    keys = ("number", "name", "kind", "date", "issued_by", "approved_by", "blockers", "unconfirmed")
    is_standing, valid_result = edition in timeline.standing, timeline.valid_result
    is_corrected = edition.has_figures and is_standing and valid_result not in (None, edition)
    return {
        **{key: getattr(edition, key) for key in (*keys, "rejected_by", "rejection_reason")},
        "replaced": list(edition.replaced),
        "has_inventory": (edition.folder / NEXT_INVENTORY).is_file(),
        "is_standing": is_standing,
        "is_replaced": bool(timeline.replacement(edition)),
        "is_corrected": is_corrected,
        "is_valid_result": edition == valid_result,
        "lacks_documents": bool(missing_documents(edition)),
    }


class Editions:
    def __init__(self, desk: OpenWorkspace) -> None:
        self._desk, self._folder = desk, desk.folder

    def _inside(self, path: Path) -> Path:
        return self._folder.path(path.relative_to(self._folder.root).as_posix())

    def _event(self, state: PageState) -> Path:
        path = self._folder.path(state.event, EVENT_ENDINGS)
        self._inside(editions_folder(path))
        return path

    def _timeline(self, state: PageState) -> Timeline:
        return Timeline.read(editions_folder(self._event(state)))

    def _one(self, state: PageState, number: int) -> Edition:
        for edition in (each for each in self._timeline(state).editions if each.number == number):
            self._inside(edition.folder)
            return edition
        fail(
            Code.BAD_EDITION,
            say("there is no edition {number}", number=number),
            Place(state.event),
            say("reload the page"),
        )

    def all(self, state: PageState) -> Reply:
        timeline = self._timeline(state)
        conflicts = timeline.conflicts or filter(None, [hold_up(self._event(state), timeline)])
        return {
            "editions": [_card(timeline, each) for each in timeline.editions],
            "messages": messages([*conflicts, *timeline.doubts()]),
        }

    def _request(self, state: PageState) -> Request:
        self._desk.refuse_unseen(state)
        rules, event = self._desk.rules({}), self._event(state)
        return Request(event, rules, lambda: self._desk.saved_job(state), state.cancel, state.replace)

    def plan(self, state: PageState) -> Reply:
        proposal = propose(self._request(state))
        plan = proposal.plan
        return {
            "number": plan.number,
            "kind": plan.kind,
            "pages": _pages(plan.job, plan.documents, state.language),
            "messages": messages(each for each in proposal.warnings if each.code != Code.EDITION_WITH_GAP),
            "blockers": proposal.blockers,
            "replaced": [edition_name(each) for each in range(plan.replaces or plan.number, plan.number)],
        }

    def issue(self, state: PageState) -> Reply:
        """`edition` is the number of the plan that the page has shown."""
        request = self._request(state)
        if state.edition != len(self._timeline(state).editions) + 1:
            message = say("someone else has just issued an edition")
            fail(
                Code.CANNOT_WRITE, message, Place(state.event), say("look at it, and issue again if need be")
            )
        proposal = propose(request)
        edition = issue_edition(request, proposal, state.by)
        return {"name": edition.name, "messages": messages(proposal.warnings)}

    def read(self, state: PageState) -> Reply:
        edition = self._one(state, state.edition)
        refuse_changed(edition)
        job = replayed_job(edition.folder)
        others = other_events(job, self._event(state))
        review = Review(edition, cautions(edition, self._timeline(state), others, job))
        refusal = outdated_start(job, others)
        return {
            "pages": _pages(job, edition.documents, state.language, bool(edition.approved_by)),
            "cautions": messages([refusal, *review.cautions] if refusal else review.cautions),
            "unconfirmed": edition.unconfirmed,
            "seen": review.fingerprint,
        }

    def approve(self, state: PageState) -> Reply:
        """A program written for release 2 does not say what it has `seen`."""

        def decide(review: Review) -> Decision:
            if state.seen and state.seen != review.fingerprint:
                refuse_as_overtaken(review.edition)
            return Decision(state.accept, shown_in="workbench" if state.seen else None)

        approve_edition(self._one(state, state.edition).folder, state.by, decide)
        return {}

    def reject(self, state: PageState) -> Reply:
        reject_edition(self._one(state, state.edition).folder, state.by, state.reason)
        return {}

    def verify(self, state: PageState) -> Reply:
        return {"differences": differences(self._one(state, state.edition).folder, {}, replay=True)}

    def compare(self, state: PageState) -> Reply:
        """With the edition `other`, or without one with what the page shows."""
        before = replayed_job(self._one(state, state.edition).folder)
        after = (
            replayed_job(self._one(state, state.other).folder) if state.other else self._desk.shown_job(state)
        )
        values = changed_values(before.context, after.context)
        try:
            figures = changed_figures(before, after)
        except MissingTermError:
            figures = []  # One of the two is from before the close.
        rows = [
            [f"{label_of(after, name, state.speaks)}: {' '.join(row[:-2])}", *row[-2:]]
            for name, _, changed in figures
            for row in changed
        ]
        return {
            "values": [[label_of(after, name, state.speaks), *pair] for name, pair in values.items()],
            "figures": rows[:_MOST_ROWS],
            "more": max(0, len(rows) - _MOST_ROWS),
            "passages": changed_passages(before, after, CIRCULAR).get(state.language, []),
        }

    def download(self, state: PageState) -> bytes:
        """`file` is 'final' for the documents to send, or empty for the whole edition."""
        edition = self._one(state, state.edition)
        refuse_changed(edition)
        paths = {name: self._inside(edition.folder / name) for name in files_below(edition.folder)}
        if state.file == FINAL:
            return zip_bytes(approved_documents(edition))
        return zip_bytes({name: path.read_bytes() for name, path in paths.items()})

    def follow(self, state: PageState) -> Reply:
        """The start of the next event on the share. It gets a copy, as renaming moves the editions."""
        timeline, edition = timeline_around(self._one(state, state.edition).folder)
        refuse_changed(edition)
        if edition.has_figures and (fault := outdated_result(timeline, edition)):
            raise EcrulesError([fault])
        content = self._inside(edition.folder / NEXT_INVENTORY).read_bytes()
        name = self._folder.add(f"{Path(state.event).stem}-{edition.name}-{NEXT_INVENTORY}", [content])
        given = replayed_job(edition.folder).event.values
        values = {
            key: given.get(key, "") for key in ("kind", "company", "currency", "home_market", "contact")
        }
        return {"values": values | {"isin": given.get(NEW_ISIN) or given["isin"]}, "inventory": name}
