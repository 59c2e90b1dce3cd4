"""The command that upgrades a workspace's rules."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ecrules.cli.console import emit
from ecrules.cli.options import PATH
from ecrules.diagnostics import Code, Diagnostic, EcrulesError, Place
from ecrules.diagnostics.messages import say
from ecrules.workspace.origin import find_workspace

if TYPE_CHECKING:
    from ecrules.workspace.merging import Conflict

_ALL = "all"


class _Chooser:
    def __init__(self, keep: tuple[str, ...], take: tuple[str, ...]) -> None:
        self._choices = dict.fromkeys(take, False) | dict.fromkeys(keep, True)
        self.open: list[Diagnostic] = []

    def __call__(self, conflict: "Conflict") -> bool:
        from ecrules.workspace.report import both_versions

        for name in (conflict.name, conflict.name.partition(" ")[2], _ALL):
            if name in self._choices:
                return self._choices[name]
        emit(both_versions(conflict))
        if sys.stdin.isatty():
            return bool(click.prompt("Which one", type=click.Choice(["yours", "release"])) == "yours")
        hint = say('upgrade again with --keep "{name}" for yours, or else with --take', name=conflict.name)
        message = say("{name} needs your choice; nothing was changed", name=conflict.name)
        self.open.append(Diagnostic(Code.UPGRADE_CONFLICT, message, Place(conflict.file), hint))
        return True


@click.command()
@click.argument("folder", metavar="[DIR]", type=PATH, required=False)
@click.option("--dry-run", is_flag=True, help="Show all that would change, and change nothing.")
@click.option(
    "--keep", multiple=True, metavar="NAME", help="Where both changed it, keep yours. NAME may be 'all'."
)
@click.option("--take", multiple=True, metavar="NAME", help="Where both changed it, take the release's.")
@click.option("--undo", is_flag=True, help="Go back to the rules from before the last upgrade.")
def upgrade(
    folder: Path | None, dry_run: bool, keep: tuple[str, ...], take: tuple[str, ...], undo: bool
) -> None:
    """Bring a workspace's rules to this release's, and keep your edits."""
    from ecrules.workspace.report import next_steps, preview
    from ecrules.workspace.upgrade import upgrading

    if (undo and (dry_run or keep or take)) or set(keep) & set(take):
        raise click.UsageError("these options contradict each other")
    with upgrading(folder or find_workspace(Path()) or Path()) as work:
        if undo:
            emit(f"The rules are as before the upgrade. The upgraded ones are kept in {work.undo()}\n")
            return
        if not work.is_due():
            emit("The rules are those of this release already.\n")
            return
        merge = work.merge(chooser := _Chooser(keep, take))
        if chooser.open:
            raise EcrulesError(list(dict.fromkeys(chooser.open)))
        plan = work.plan(merge)
        emit(preview(plan, whole=dry_run))
        if dry_run or (sys.stdin.isatty() and not click.confirm("Upgrade?")):
            emit("Nothing was changed.\n")
            return
        backup = work.apply()
    emit(f"Upgraded. The old rules are kept in {backup}; 'ecrules upgrade --undo' brings them back.\n")
    emit(next_steps(plan))
