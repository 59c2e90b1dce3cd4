"""Freezes an event's next edition, whole or not at all."""

from collections.abc import Callable
from contextlib import ExitStack, suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from attrs import frozen

from ecrules.circular.notice import edition_name
from ecrules.diagnostics import Code, Diagnostic, EcrulesError, Place, fail
from ecrules.diagnostics.messages import Control, on_the_page, say
from ecrules.editions import gaps
from ecrules.editions.cautions import odd_changes, odd_dates, unsent_predecessors
from ecrules.editions.following import other_events, refuse_outdated_start
from ecrules.editions.people import account, person
from ecrules.editions.planning import Plan, Planner
from ecrules.editions.records import EDITION, Edition, EditionKind, editions_folder, now, read_edition, sealed
from ecrules.editions.same_share import about_the_share, last_editions_on_the_share
from ecrules.editions.staging import put_in_place, staged
from ecrules.editions.timeline import Timeline
from ecrules.events.read_event import Entry, overrides, read_entries
from ecrules.files.atomic import reporting_failure, write_to_disk
from ecrules.files.locks import locked
from ecrules.files.source import Source
from ecrules.job import Job
from ecrules.job_files import Terms
from ecrules.language.model.rulebook import CIRCULAR, RESULT_NOTICE, Rulebook
from ecrules.pack.contents import Pack
from ecrules.pack.git import ATTRIBUTES, needs_attributes
from ecrules.pack.manifest import Record
from ecrules.values.dates import read_date
from ecrules.values.numbers import BadValueError


@frozen
class Request:
    """What an issuer asks for."""

    event: Path
    rules: Rulebook
    open_job: Callable[[], Job]  # a cancellation opens none
    cancel: bool = False
    replace: bool = False
    terms: Terms | None = None


class Proposal(NamedTuple):
    """The next edition, before it uses up its number."""

    plan: Plan
    pack: Pack
    blockers: list[str]
    warnings: list[Diagnostic]
    editions: list[Edition]  # all so far
    beside: dict[str, str]  # as `Edition.beside`


def _given_issue_date(request: Request) -> str:
    """For a cancellation, which must be possible whatever else is wrong with the event file."""
    entries: dict[str, Entry] = {}
    with suppress(EcrulesError):
        entries = read_entries(Source(str(request.event)))
    entries |= overrides({name: str(value) for name, value in (request.terms or {}).items()})
    entry = entries.get("issue_date")
    if not (entry and entry.text.strip()):
        return ""
    try:
        return read_date(entry.text.strip())
    except BadValueError:
        fail(Code.BAD_TERM, say("issue_date is no date"), entry.place, say("write it as 2027-04-27"))


def _refuse_unknown_documents(plan: Plan) -> None:
    for name in plan.documents:
        if name not in (CIRCULAR, RESULT_NOTICE, *plan.job.rules.documents):
            message = say("the rules have no 'document {name}'", name=name)
            fail(
                Code.UNKNOWN_DOCUMENT,
                message,
                hint=on_the_page(Control.UPGRADE, say("'ecrules upgrade' brings it in")),
            )


def propose(request: Request) -> Proposal:
    Source(str(request.event)).open().close()
    folder = editions_folder(request.event)
    timeline = Timeline.read(folder)
    planner = Planner(request.event, timeline, date.today(), request.replace, request.cancel)
    if request.cancel:
        plan = planner.cancellation(request.rules, _given_issue_date(request))
        others = other_events(plan.job, request.event)
    else:
        job = request.open_job()
        others = other_events(job, request.event)
        refuse_outdated_start(job, others)
        plan = planner.following(job)
    _refuse_unknown_documents(plan)
    pack, place = Pack(plan.job, plan.documents), Place(str(folder / edition_name(plan.number)))
    warnings = [
        *(() if plan.kind is EditionKind.CANCELLATION else pack.warnings),
        *pack.notes,
        *timeline.doubts(),
        *unsent_predecessors(plan.follows, place),
        *odd_dates(plan.kind, plan.date, plan.job, place),
        *odd_changes(plan.kind, plan.follows, plan.job, place),
        *about_the_share(plan.kind, plan.job, timeline, others, Place(str(request.event))),
    ]
    blockers = gaps.blockers(plan.job, plan.documents)
    if blockers:
        message = say("edition {edition} has a gap or a flagged sentence", edition=edition_name(plan.number))
        hint = say("mend that first: nobody can approve such an edition, and it still uses up its number")
        warnings.append(Diagnostic(Code.EDITION_WITH_GAP, message, Place(str(request.event)), hint))
    return Proposal(
        plan, pack, blockers, warnings, timeline.editions, last_editions_on_the_share(plan.job, others)
    )


def _write(folder: Path, proposal: Proposal, by: str) -> Edition:
    plan = proposal.plan
    target = folder / edition_name(plan.number)
    own: Record = {
        "number": plan.number,
        "kind": plan.kind.value,
        "date": plan.date,
        "given_issue_date": plan.given_issue_date,
        "documents": plan.documents,
        "issued_by": by,
        "issued_account": account(),
        "issued_at": now(),
        "follows": [each.digest for each in plan.follows],
        "replaces": plan.replaces,
        "blockers": proposal.blockers,
        "unconfirmed": gaps.unconfirmed(plan.job, plan.documents),
    }
    if plan.job.notice and plan.job.notice.withdraws_result:
        own["withdraws_result"] = True
    if proposal.beside:
        own["beside"] = proposal.beside

    def completed(record: Record) -> Record:
        return sealed({**record, EDITION: own})

    with staged(folder, proposal.pack.files(target, completed)) as staging:
        if needs_attributes(folder):
            write_to_disk(folder / ATTRIBUTES, b"# The editions record the hashes of their files.\n* -text\n")
        # Looking last of all also serves a drive that has no locks.
        _refuse_if_overtaken(folder, proposal)
        put_in_place(staging, target)
    return read_edition(target)


def _refuse_if_overtaken(folder: Path, proposal: Proposal) -> None:
    timeline = Timeline.read(folder)
    timeline.refuse_conflicts()
    if timeline.editions != proposal.editions:
        message = say("someone else has just issued, approved or rejected an edition")
        fail(Code.CANNOT_WRITE, message, Place(str(folder)), say("look at it, and issue again if need be"))


def issue_edition(request: Request, proposal: Proposal, by: str) -> Edition:
    by, folder = person(by), editions_folder(request.event)
    with reporting_failure(folder), ExitStack() as afterwards:
        folder.mkdir(exist_ok=True)
        with locked(folder):
            # On Windows the lock is a file in the folder, so the folder can go only after it.
            afterwards.callback(_remove_if_empty, folder)
            return _write(folder, proposal, by)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
