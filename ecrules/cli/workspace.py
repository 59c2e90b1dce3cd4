"""The commands that start something: a workspace, an event file, the workbench."""

import gc
from importlib.util import find_spec
from pathlib import Path

import click

from ecrules.cli.console import emit
from ecrules.cli.options import PATH, chosen_rules, rules_option
from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.workspace.origin import find_workspace


@click.command()
@click.argument("folder", metavar="DIR", type=PATH)
def init(folder: Path) -> None:
    """Make a workspace: rules, tests, an example and a CI job."""
    from ecrules.workspace.create import create_workspace

    create_workspace(folder)
    emit(
        f"Made a workspace in {folder.resolve()}. Go there and try:\n"
        "  ecrules test\n"
        "  ecrules run event.toml inventory.csv -o out\n"
    )


@click.command()
@click.argument("kind", required=False)
@rules_option
@click.option("-o", "--output", type=PATH, metavar="FILE", help="Write to a new file.")
def new(kind: str | None, rules: Path | None, output: Path | None) -> None:
    """Print an event file to fill in. Without KIND, list the kinds."""
    from ecrules.events.blank_event import event_template

    if kind is None:
        emit("".join(f"{name}: {each.help}\n" for name, each in chosen_rules(rules).kinds.items()))
        return
    if output and output.exists():
        fail(
            Code.WOULD_OVERWRITE,
            say("this file exists already"),
            Place(str(output)),
            say("choose another name"),
        )
    emit(event_template(chosen_rules(rules), kind), output)


@click.command()
@click.argument("folder", metavar="[DIR]", type=PATH, required=False)
@click.option(
    "--port", type=click.IntRange(0, 65535), default=8642, show_default=True, help="0 takes a free one."
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def serve(folder: Path | None, port: int, no_browser: bool) -> None:
    """Open the workbench in a browser."""
    if not all(map(find_spec, ("pydantic", "starlette", "uvicorn"))):
        hint = say('in the project\'s folder, run: pip install ".[workbench]"')
        fail(Code.MISSING_EXTRA, say("the workbench needs the 'workbench' extra"), hint=hint)
    from ecrules.workbench.server import serve_workspace

    gc.freeze()
    gc.set_threshold(50_000)  # Each edit makes a rulebook, which the collector would go through many times.
    gc.enable()
    serve_workspace(
        folder or find_workspace(Path()) or Path(),
        port,
        not no_browser,
        lambda address: emit(f"The workbench is at {address} (Ctrl-C ends it)\n"),
    )
