"""Issuing, reading, comparing, approving and downloading an event's editions."""

from pathlib import Path

from ecrules.circular.writers.markup import markup
from ecrules.diagnostics import Code, MissingTermError, Place, fail
from ecrules.editions.approving import approve_edition
from ecrules.editions.cautions import cautions
from ecrules.editions.comparing import changed_figures, changed_passages, changed_values
from ecrules.editions.issuing import issue_edition, next_plan
from ecrules.editions.records import FINAL, Edition, editions_folder, editions_in, refuse_changed
from ecrules.editions.verifying import differences
from ecrules.files.zips import zip_bytes
from ecrules.job import Job
from ecrules.language.rulebook import CIRCULAR
from ecrules.pack.manifest import files_below
from ecrules.pack.replay import replayed_job
from ecrules.workbench.desk import Desk
from ecrules.workbench.folder import EVENT_ENDINGS
from ecrules.workbench.labels import label_of, spoken
from ecrules.workbench.preview import messages
from ecrules.workbench.requests import PageState, Reply

_MOST_ROWS = 200
_NEXT_INVENTORY = "inventory.csv"


def _pages(job: Job, documents: tuple[str, ...], language: str, is_final: bool = False) -> list[str]:
    known = (name for name in documents if name in job.rules.documents)
    return [
        markup(job.document(name, spoken(job.rules, language), is_final=is_final), "html") for name in known
    ]


class Editions:
    def __init__(self, desk: Desk) -> None:
        self._desk, self._folder = desk, desk.folder

    def _inside(self, path: Path) -> Path:
        return self._folder.path(path.relative_to(self._folder.root).as_posix())

    def _event(self, state: PageState) -> Path:
        path = self._folder.path(state.event, EVENT_ENDINGS)
        self._inside(editions_folder(path))
        return path

    def _all(self, state: PageState) -> list[Edition]:
        return editions_in(editions_folder(self._event(state)))

    def _one(self, state: PageState, number: int) -> Edition:
        for edition in (each for each in self._all(state) if each.number == number):
            self._inside(edition.folder)
            return edition
        fail(Code.BAD_EDITION, f"there is no edition {number}", Place(state.event), "reload the page")

    def all(self, state: PageState) -> Reply:
        keys = ("number", "name", "kind", "date", "issued_by", "approved_by")
        return {
            "editions": [
                {key: getattr(each, key) for key in (*keys, "blockers", "unconfirmed")}
                | {
                    "replaced": list(each.replaced),
                    "has_inventory": (each.folder / _NEXT_INVENTORY).is_file(),
                }
                for each in self._all(state)
            ]
        }

    def plan(self, state: PageState) -> Reply:
        self._desk.refuse_unseen(state)
        rules, event = self._desk.rules({}), self._event(state)
        number, plan = next_plan(
            event, rules, lambda: self._desk.saved_job(state), state.cancel, state.replace
        )
        return {
            "number": number,
            "kind": plan.kind,
            "pages": _pages(plan.job, plan.documents, state.language),
        }

    def issue(self, state: PageState) -> Reply:
        """`edition` is the number of the plan that the page has shown."""
        self._desk.refuse_unseen(state)
        if state.edition != len(self._all(state)) + 1:
            message, hint = (
                "someone else has just issued an edition",
                "look at it, and issue again if need be",
            )
            fail(Code.CANNOT_WRITE, message, Place(state.event), hint)
        rules, event = self._desk.rules({}), self._event(state)
        issued = issue_edition(
            event, rules, lambda: self._desk.saved_job(state), state.by, state.cancel, state.replace
        )
        return {"name": issued.edition.name, "messages": messages(issued.warnings)}

    def read(self, state: PageState) -> Reply:
        edition = self._one(state, state.edition)
        refuse_changed(edition)
        job = replayed_job(edition.folder)
        return {
            "pages": _pages(job, edition.documents, state.language, bool(edition.approved_by)),
            "cautions": messages(cautions(edition, job)),
        }

    def approve(self, state: PageState) -> Reply:
        approve_edition(self._one(state, state.edition).folder, state.by, state.accept)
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
        folder = edition.folder / FINAL if state.file == FINAL else edition.folder
        names = (name for name in files_below(folder) if not name.startswith(".") and "/." not in name)
        return zip_bytes({name: self._inside(folder / name).read_bytes() for name in names})

    def follow(self, state: PageState) -> Reply:
        """The start of the next event on the share. It gets a copy, as renaming moves the editions."""
        edition = self._one(state, state.edition)
        refuse_changed(edition)
        content = self._inside(edition.folder / _NEXT_INVENTORY).read_bytes()
        name = self._folder.add(f"{Path(state.event).stem}-{edition.name}-{_NEXT_INVENTORY}", [content])
        given = replayed_job(edition.folder).event.values
        values = {
            key: given.get(key, "") for key in ("kind", "company", "currency", "home_market", "contact")
        }
        return {"values": values | {"isin": given.get("new_isin") or given["isin"]}, "inventory": name}
