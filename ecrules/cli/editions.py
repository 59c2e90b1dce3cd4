"""The commands that follow an event from its announcement to its result."""

import json
import sys
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import click

from ecrules.circular.notice import edition_name
from ecrules.cli.console import emit, progress, tell
from ecrules.cli.options import PATH, chosen_rules, job_arguments, rules_option, template_option
from ecrules.diagnostics import Code, EcrulesError, counted, listed, printable
from ecrules.job import inventory_role
from ecrules.job_files import open_job
from ecrules.workspace.origin import RULES_FOLDER, find_workspace

_by_option = click.option(
    "--by", required=True, metavar="NAME", help="Your name. It is a record, not a login."
)


@click.command()
@job_arguments
@_by_option
@click.option("--cancel", is_flag=True, help="Issue a cancellation.")
@click.option("--replace", is_flag=True, help="Issue in place of the last editions that are not approved.")
@template_option
def issue(event: Path, rules: Path | None, by: str, cancel: bool, replace: bool, **arguments: Any) -> None:
    """Freeze the event's next edition.

    What has changed decides whether it is the announcement, an update, the result or a correction.
    """
    from ecrules.editions.issuing import issue_edition

    if cancel and replace:
        raise click.UsageError("give --cancel or --replace, not both")
    book = chosen_rules(rules or _rules_beside(event.parent))
    job = partial(open_job, event, rules=book, progress=progress, **arguments)
    edition, warnings = issue_edition(event, book, job, by, cancel, replace)
    tell(warnings)
    replaced = listed(map(edition_name, edition.replaced))
    replaces = f", in place of edition {replaced}" if replaced else ""
    lines = [f"Edition {edition.name}, {edition.kind}{replaces}, written to {edition.folder}"]
    if len(edition.documents) > 1:
        lines.append(f"It holds the {' and the '.join(edition.documents)}.")
    if edition.blockers:
        lines.append("It cannot be approved, so mend this and issue again:")
        lines += [f"  {each}" for each in edition.blockers]
    else:
        lines.append(f'Next, a second person runs: ecrules approve "{edition.folder}" --by NAME')
    emit("\n".join(lines) + "\n")


def _rules_beside(folder: Path) -> Path | None:
    """These commands are new, so they take a workspace's rules even if it is of release 1."""
    root = find_workspace(folder) or folder
    return root / RULES_FOLDER if any((root / RULES_FOLDER).glob("*.ecr")) else None


@click.command()
@click.argument("edition", type=PATH)
@_by_option
@click.option("--accept-unconfirmed", is_flag=True, help="Accept the statements that no source confirms.")
def approve(edition: Path, by: str, accept_unconfirmed: bool) -> None:
    """Approve an edition, and write the documents to send."""
    from ecrules.editions.approving import approve_edition
    from ecrules.editions.cautions import cautions
    from ecrules.editions.records import FINAL, read_edition, refuse_changed
    from ecrules.pack.replay import replayed_job

    issued = read_edition(edition)
    refuse_changed(issued)
    tell(doubts := cautions(issued, replayed_job(edition)))
    if doubts and sys.stdin.isatty() and not click.confirm("Approve it all the same?", err=True):
        raise SystemExit(1)
    try:
        approved = approve_edition(edition, by, accept_unconfirmed)
    except EcrulesError as error:
        first = error.diagnostics[0]
        if first.code != Code.UNCONFIRMED_NOT_ACCEPTED or not sys.stdin.isatty():
            raise
        if not click.confirm(f"{first.message}\nDo you accept them?", err=True):
            raise SystemExit(1) from None
        approved = approve_edition(edition, by, True)
    accepted = (
        f", with {counted(len(approved.unconfirmed), 'unconfirmed statement')} accepted"
        if approved.unconfirmed
        else ""
    )
    lines = [
        f"Edition {approved.name} is approved by {approved.approved_by}{accepted}.",
        "The name is a record, not a login.",
        f"The documents to send are in {edition / FINAL}",
    ]
    emit("\n".join(lines) + "\n")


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
