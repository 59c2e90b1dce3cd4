"""The commands that follow an event from its announcement to its result."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable
from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ecrules.circular.notice import edition_name
from ecrules.cli.console import emit, progress, tell
from ecrules.cli.options import PATH, chosen_rules, job_arguments, rules_option, template_option
from ecrules.diagnostics import counted, listed, printable
from ecrules.editions.records import FINAL, Edition
from ecrules.job import inventory_role
from ecrules.job_files import open_job
from ecrules.workspace.origin import RULES_FOLDER, find_workspace

if TYPE_CHECKING:
    from ecrules.editions.approving import Decision, Review
    from ecrules.editions.planning import Plan

_by_option = click.option(
    "--by", required=True, metavar="NAME", help="Your name. It is a record, not a login."
)


def _is_at_a_terminal() -> bool:
    return sys.stdin.isatty()


def _ask(question: str) -> None:
    if not click.confirm(question, err=True):
        tell(["Nothing was written."])
        raise SystemExit(1)


def _indented(passages: Iterable[str]) -> list[str]:
    return [f"  {printable(each)}" for each in passages]


def _emit_lines(lines: Iterable[str]) -> None:
    emit("".join(f"{line}\n" for line in lines))


def _title(plan: Plan) -> str:
    title = f"Edition {edition_name(plan.number)}, {plan.kind}"
    replaced = listed(map(edition_name, range(plan.replaces or plan.number, plan.number)))
    return f"{title}, in place of edition {replaced}" if replaced else title


@click.command()
@job_arguments
@_by_option
@click.option("--cancel", is_flag=True, help="Issue a cancellation.")
@click.option("--replace", is_flag=True, help="Issue in place of the last editions that are not approved.")
@click.option("--dry-run", is_flag=True, help="Tell which edition is due, and write nothing.")
@template_option
def issue(
    event: Path, rules: Path | None, by: str, cancel: bool, replace: bool, dry_run: bool, **arguments: Any
) -> None:
    """Freeze the event's next edition.

    What has changed decides whether it is the announcement, an update, the result or a correction.
    """
    from ecrules.editions.issuing import Request, issue_edition, propose

    book = chosen_rules(rules or _rules_beside(event.parent))
    job = partial(open_job, event, rules=book, progress=progress, **arguments)
    request = Request(event, book, job, cancel, replace, arguments["terms"])
    proposal = propose(request)
    plan, blockers = proposal.plan, _indented(proposal.blockers)
    tell(proposal.warnings)
    contents = [f"It holds the {' and the '.join(plan.documents)}."] if len(plan.documents) > 1 else []
    if dry_run:
        _emit_lines([f"{_title(plan)}, is due and would be dated {plan.date}.", *contents, *blockers])
        raise SystemExit(1 if blockers else 0)
    if blockers and _is_at_a_terminal():
        tell(blockers)
        _ask("Issue it all the same?")
    edition = issue_edition(request, proposal, by)
    next_step = [f'Next, a second person runs: ecrules approve "{edition.folder}" --by NAME']
    if blockers:
        next_step = ["It cannot be approved, so mend this and issue again:", *blockers]
    _emit_lines([f"{_title(plan)}, written to {edition.folder}", *contents, *next_step])


def _rules_beside(folder: Path) -> Path | None:
    """These commands are new, so they take a workspace's rules even if it is of release 1."""
    root = find_workspace(folder) or folder
    return root / RULES_FOLDER if any((root / RULES_FOLDER).glob("*.ecr")) else None


def _summary(edition: Edition) -> list[str]:
    """What is about to be approved."""
    event, terms = edition.manifest["event"], dict(edition.manifest["terms"])
    if factor := edition.manifest.get("r_factor"):
        terms["factor"] = factor
    lines = [
        f"Edition {edition.name}, {edition.kind} of {edition.date}, issued by {edition.issued_by}",
        f"{event['company']}, {event['isin']}: {event['kind']}, ex-day {event.get('ex_date', 'open')}",
        ", ".join(f"{name} = {value}" for name, value in terms.items()),
    ]
    return [printable(line) for line in lines if line]


def _unconfirmed_lines(edition: Edition) -> list[str]:
    heading = "No source confirms these statements, and the approved documents will not mark that:"
    return [heading, *_indented(edition.unconfirmed)] if edition.unconfirmed else []


def _decide(accept_unconfirmed: bool, review: Review) -> Decision:
    """A script is told all, but asked nothing."""
    from ecrules.editions.approving import Decision

    if not _is_at_a_terminal():
        tell(review.cautions)
        return Decision(accept_unconfirmed, shown_in="script")
    tell([*_summary(review.edition), *review.cautions])
    if review.cautions:
        _ask("Approve it all the same?")
    if review.edition.unconfirmed and not accept_unconfirmed:
        tell(_unconfirmed_lines(review.edition))
        _ask("Do you accept them?")
    return Decision(accepts_unconfirmed=True, shown_in="terminal")


@click.command()
@click.argument("edition", type=PATH)
@_by_option
@click.option("--accept-unconfirmed", is_flag=True, help="Accept the statements that no source confirms.")
@click.option("--dry-run", is_flag=True, help="Show the terms and the warnings, and approve nothing.")
def approve(edition: Path, by: str, accept_unconfirmed: bool, dry_run: bool) -> None:
    """Approve an edition, and write the documents to send."""
    from ecrules.editions.approving import approve_edition, review_for

    if dry_run:
        review, _ = review_for(edition, by)
        cautions = map(str, review.cautions)
        _emit_lines([*_summary(review.edition), *cautions, *_unconfirmed_lines(review.edition)])
        return
    approved, is_new = approve_edition(edition, by, partial(_decide, accept_unconfirmed))
    if is_new:
        count = len(approved.unconfirmed)
        accepted = f", with {counted(count, 'unconfirmed statement')} accepted" if count else ""
        lines = [
            f"Edition {approved.name} is approved by {approved.approved_by}{accepted}.",
            "The name is a record, not a login.",
        ]
    else:
        lines = [
            f"Edition {approved.name} was already approved by {approved.approved_by}.",
            "Its missing documents are written again, as they were.",
        ]
    _emit_lines([*lines, f"The documents to send are in {edition / FINAL}"])


@click.command()
@click.argument("edition", type=PATH)
@_by_option
@click.option("--reason", required=True, metavar="TEXT", help="What is to be mended.")
def reject(edition: Path, by: str, reason: str) -> None:
    """Send an edition back, so that it can no longer be approved."""
    from ecrules.editions.approving import reject_edition

    rejected = reject_edition(edition, by, reason)
    emit(f"Edition {rejected.name} is rejected by {rejected.rejected_by}. See 'ecrules status'.\n")


@click.command()
@click.argument("folder", metavar="[DIR]", type=PATH, required=False)
@rules_option
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def status(folder: Path | None, rules: Path | None, as_json: bool) -> None:
    """List a workspace's events, each with its next step."""
    from ecrules.editions.status import workspace_status

    root = folder or find_workspace(Path()) or Path()
    rows = [
        {
            "ex_date": each.ex_date,
            "last_cum_date": each.last_cum_date,
            "issue_date": each.issue_date,
            "company": each.company,
            "kind": each.kind,
            "file": each.file.relative_to(root).as_posix(),
            "next_step": each.next_step,
        }
        for each in workspace_status(chosen_rules(rules or _rules_beside(root)), root, date.today())
    ]
    if as_json:
        emit(json.dumps(rows, ensure_ascii=False, indent=2) + "\n")
    elif not rows:
        emit("There is no event here. 'ecrules new KIND -o FILE.toml' starts one.\n")
    else:
        table = [["Ex-day", "Last cum", "Issued", "Company", "Kind", "File", "Next step"]]
        table += [[printable(cell or "-") for cell in row.values()] for row in rows]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        emit("".join("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in table))


@click.command()
@click.argument("folder", metavar="DIR", type=PATH)
@click.option("--replay", is_flag=True, help="Work the figures out again from the pack alone.")
@click.option("--event", type=PATH, help="Where the event file is now, if it has moved.")
@click.option("--inventory", type=PATH, multiple=True, help="Likewise for the inventory, once for each file.")
@click.option("--products", type=PATH, help="Likewise for the product list.")
@click.option("--template", type=PATH, help="Likewise for the Word template.")
@click.option("--rules", type=PATH, help="Likewise for the rules.")
def verify(folder: Path, replay: bool, inventory: tuple[Path, ...], **moved: Path | None) -> None:
    """Tell whether a pack still matches its inputs and rules, or an edition is as it was issued."""
    from ecrules.editions.verifying import differences

    moved |= {inventory_role(position): path for position, path in enumerate(inventory)}
    if found := differences(folder, {role: path for role, path in moved.items() if path}, replay):
        emit("".join([f"The pack in {folder} no longer matches:\n", *(f"  {each}\n" for each in found)]))
        raise SystemExit(1)
    emit(
        f"The pack in {folder} matches its inputs and rules{', and replays to the same figures' * replay}.\n"
    )
