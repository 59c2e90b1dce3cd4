"""The public Python API: load rules, adjust, draft."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from functools import partial
from pathlib import Path

from ecrules import limits
from ecrules.diagnostics import Diagnostic
from ecrules.editions.drafting import warned_of_outdated_start
from ecrules.editions.records import Edition
from ecrules.editions.steps import EventStatus
from ecrules.files.source import Source
from ecrules.job import Job
from ecrules.job_files import AnyPath, Inventories, Terms, open_job
from ecrules.language.loading.loader import load
from ecrules.language.model.expressions import Sort
from ecrules.language.model.rulebook import Rulebook
from ecrules.proofreading.findings import Report


def load_rules(folder: AnyPath | None = None) -> Rulebook:
    """Loads and checks a folder of rule files, or the bundled rules."""
    return load(None if folder is None else Path(folder))


class Adjustment:
    """The adjusted series. `adjust` makes it."""

    def __init__(self, job: Job) -> None:
        self._job, self._evaluation = job, job.evaluation

    @property
    def r_factor(self) -> Decimal | None:
        """None for a kind of event without a factor."""
        return Decimal(self._evaluation.factor) if self._evaluation.factor else None

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return (*self._job.warnings, *self._evaluation.warnings)

    @property
    def unconfirmed(self) -> tuple[str, ...]:
        """The names of the unconfirmed rules behind the figures."""
        return tuple(each.name for each in self._evaluation.unconfirmed())

    def rows(self) -> Iterator[dict[str, Decimal | str | None]]:
        """One mapping a series, with the columns of adjustments.csv. Numbers are Decimal, blanks None."""
        columns, sorts = self._job.adjustments, self._job.sorts()
        readers = [Decimal if sorts.get(name) is Sort.NUMBER else str for name in columns]
        for row in zip(*columns.values(), strict=True):
            yield {
                name: read(cell) if cell else None
                for name, read, cell in zip(columns, readers, row, strict=True)
            }


class Draft:
    """The draft of a circular. `draft` makes it."""

    def __init__(self, job: Job, language: str | None) -> None:
        self._job, self._document = job, job.document(language=language)

    @property
    def text(self) -> str:
        return self.render("txt").decode()

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return (*self._job.warnings, *self._document.warnings)

    @property
    def unconfirmed(self) -> tuple[str, ...]:
        """The names of the unconfirmed rules that the draft mentions."""
        return tuple(each.name for each in self._document.unconfirmed)

    def render(self, format: str, *, template: AnyPath | None = None) -> bytes:
        """The bytes of a txt, md, html, docx or pdf file. `template` gives a docx its house style."""
        from ecrules.circular.writers import render

        return render(self._document, format, Path(template) if template else self._job.template)


def adjust(
    event: AnyPath,
    inventory: Inventories = None,
    *,
    rules: Rulebook | None = None,
    terms: Terms | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    products: AnyPath | None = None,
) -> Adjustment:
    """Adjusts the series on the event's share. `terms` gives or overrides terms of the event file."""
    job = open_job(event, inventory, rules, terms, decimal, sheet, products)
    return Adjustment(warned_of_outdated_start(job, Path(event)))


def draft(
    event: AnyPath,
    inventory: Inventories = None,
    *,
    language: str | None = None,
    rules: Rulebook | None = None,
    terms: Terms | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    products: AnyPath | None = None,
) -> Draft:
    """Drafts the circular, by default in the rules' first language.

    It needs no price from after the close.
    """
    job = open_job(event, inventory, rules, terms, decimal, sheet, products)
    return Draft(warned_of_outdated_start(job, Path(event)), language)


def _log(warnings: Iterable[Diagnostic]) -> None:
    import logging

    for warning in warnings:
        logging.getLogger("ecrules").warning("%s", warning)


def _folder_of(edition: Edition | AnyPath) -> Path:
    return edition.folder if isinstance(edition, Edition) else Path(edition)


def issue(
    event: AnyPath,
    inventory: Inventories = None,
    *,
    by: str,
    cancel: bool = False,
    replace: bool = False,
    rules: Rulebook | None = None,
    terms: Terms | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    products: AnyPath | None = None,
    template: AnyPath | None = None,
) -> Edition:
    """Freezes the event's next edition. `by` is a record, not a login."""
    from ecrules.editions.issuing import Request, issue_edition, propose

    rules = rules or load_rules()
    job = partial(open_job, event, inventory, rules, terms, decimal, sheet, products, template)
    request = Request(Path(event), rules, job, cancel, replace, terms)
    proposal = propose(request)
    _log(proposal.warnings)
    return issue_edition(request, proposal, by)


def approve(edition: Edition | AnyPath, *, by: str, accept_unconfirmed: bool = False) -> Edition:
    """Records a second person's approval, and writes the documents to send into the edition's final/.

    What the approver should know goes to the logger 'ecrules' first.
    """
    from ecrules.editions.approving import Decision, Review, approve_edition

    def decide(review: Review) -> Decision:
        _log(review.cautions)
        return Decision(accept_unconfirmed, shown_in="log")

    return approve_edition(_folder_of(edition), by, decide).edition


def reject(edition: Edition | AnyPath, *, by: str, reason: str) -> Edition:
    """Sends an edition back. It can no longer be approved, and the next one takes its place."""
    from ecrules.editions.approving import reject_edition

    return reject_edition(_folder_of(edition), by, reason)


def verify(folder: AnyPath, *, replay: bool = False) -> list[str]:
    """What differs from the record of a pack or an edition; empty if nothing does."""
    from ecrules.editions.verifying import differences

    return differences(Path(folder), {}, replay)


def status(
    folder: AnyPath = ".", *, rules: Rulebook | None = None, today: date | None = None
) -> list[EventStatus]:
    """The events in a folder and below it, by ex-day."""
    from ecrules.editions.status import workspace_status

    return workspace_status(rules or load_rules(), Path(folder), today or date.today())


def proofread(
    file: AnyPath,
    event: AnyPath,
    inventory: Inventories = None,
    *,
    rules: Rulebook | None = None,
    terms: Terms | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    products: AnyPath | None = None,
) -> Report:
    """Holds a circular or a result notice against the event, the inventory and the rules."""
    from ecrules.proofreading.checking import proofread as check

    job = open_job(event, inventory, rules, terms, decimal, sheet, products)
    return check(job, Source.at(Path(file), limits.DOCUMENT_BYTES))
