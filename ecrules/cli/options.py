"""The arguments that several commands share."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from ecrules import bundled
from ecrules.api import load_rules
from ecrules.cli.console import progress, tell
from ecrules.diagnostics import Code, Place, fail, listed
from ecrules.diagnostics.messages import say
from ecrules.editions.drafting import warned_of_outdated_start
from ecrules.job import Job
from ecrules.job_files import open_job
from ecrules.language.model.declarations import LANGUAGES
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.ties.confirmations import record_of
from ecrules.workspace.origin import RULES_FOLDER, find_workspace, is_interrupted, is_outdated, is_stamped

F = TypeVar("F", bound=Callable[..., Any])

PATH = click.Path(path_type=Path, readable=False)
LANGUAGE = click.Choice(LANGUAGES)

rules_option = click.option(
    "--rules",
    type=PATH,
    metavar="DIR",
    help="Use these rules instead of the workspace's or the bundled ones.",
)
template_option = click.option(
    "--template", type=PATH, metavar="FILE", help="A Word document with your house style."
)


def _terms(_context: click.Context, _parameter: click.Parameter, settings: tuple[str, ...]) -> dict[str, str]:
    terms: dict[str, str] = {}
    for setting in settings:
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not (name and equals) or name in terms:
            raise click.BadParameter(f"write each term once, as NAME=VALUE, not '{setting}'")
        terms[name] = value
    return terms


def _decimal_mark(_context: click.Context, _parameter: click.Parameter, mark: str | None) -> str | None:
    """cmd.exe passes single quotes on."""
    if mark is not None and (mark := mark.strip("'")) not in (",", "."):
        raise click.BadParameter('write "," or "."')
    return mark


def reading_options(command: F) -> F:
    for option in (
        click.option(
            "--products", type=PATH, metavar="FILE", help="Eurex's ProductInfos or productlist.csv."
        ),
        click.option("--sheet", metavar="NAME", help="Read only this sheet of a workbook."),
        click.option(
            "--decimal",
            metavar="[,|.]",
            callback=_decimal_mark,
            help="The decimal mark, if the file leaves it open.",
        ),
        click.option(
            "--set",
            "terms",
            multiple=True,
            metavar="NAME=VALUE",
            callback=_terms,
            help="Give or override a term.",
        ),
    ):
        command = option(command)
    return command


def job_arguments(command: F) -> F:
    command = rules_option(reading_options(command))
    return click.argument("event", type=PATH)(click.argument("inventory", type=PATH, nargs=-1)(command))


def rules_arguments(command: F) -> F:
    return click.argument("folder", metavar="[RULES]", type=PATH, required=False)(rules_option(command))


def _workspace() -> Path | None:
    root = find_workspace(Path())
    if root and is_interrupted(root):
        message = say("an upgrade was interrupted, and the folder 'rules' is missing")
        fail(
            Code.CANNOT_UPGRADE, message, Place(str(root)), say("run 'ecrules upgrade', which brings it back")
        )
    return root


def _rules_here() -> Path | None:
    here = Path(RULES_FOLDER)
    return here if here.is_dir() and any(here.glob("*.ecr")) else None


def _workspace_rules() -> Path | None:
    """Those of the workspace that we are in, if this release made or upgraded it."""
    root = _workspace()
    folder = Path(os.path.relpath(root / RULES_FOLDER)) if root else None
    if root and is_stamped(root):
        return folder
    # In a workspace of release 1 a run took the bundled rules, and scripts may rely on that.
    if (own := _rules_here() or folder) and not own.samefile(bundled.RULES):
        advice = f"pass --rules {own} to use those in this folder, or run 'ecrules upgrade'"
        tell([f"note: using the bundled rules; {advice}"])
    return None


def own_rules() -> Path | None:
    """For the commands that work on rules, which take ./rules of whichever release."""
    return _rules_here() or _workspace_rules()


def note_upgrade(rules: Rulebook) -> None:
    if is_outdated(rules.folder, rules.version):
        tell([f"note: this release has newer rules than {rules.folder}; 'ecrules upgrade' brings them in"])


def chosen_rules(folder: Path | None) -> Rulebook:
    rules = load_rules(folder or _workspace_rules())
    note_upgrade(rules)
    if record_of(rules).unrecorded:
        tell(["note: new or rewritten texts are not on record yet; run 'ecrules check'"])
    return rules


def job_from(event: Path, rules: Path | None, **arguments: Any) -> Job:
    job = open_job(event, rules=chosen_rules(rules), progress=progress, **arguments)
    return warned_of_outdated_start(job, event)


def format_of(output: Path | None, formats: tuple[str, ...]) -> str:
    """The first format on standard output, else the one that the file's ending names."""
    format = output.suffix.lower().removeprefix(".") if output else formats[0]
    if format not in formats:
        raise click.BadParameter(
            f"the name must end in {listed((f'.{each}' for each in formats), 'or')}", param_hint="-o"
        )
    return format
