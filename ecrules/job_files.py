"""Opens a job from the names of its files."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from os import PathLike
from pathlib import Path

from ecrules import limits
from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.engine.results.evaluation import Progress
from ecrules.events.read_event import read_event
from ecrules.files.source import Source
from ecrules.inventory.read_series import InventoryOptions
from ecrules.job import Job
from ecrules.language.loading.loader import load
from ecrules.language.model.rulebook import Rulebook
from ecrules.values.numbers import COMMA, POINT

AnyPath = str | PathLike[str]
Inventories = AnyPath | Sequence[AnyPath] | None
Terms = Mapping[str, str | int | Decimal | date]


def _term_text(name: str, value: object) -> str:
    if isinstance(value, float):
        fail(
            Code.BAD_TERM,
            say("{name} is a float, which is not exact", name=name),
            hint=say('pass Decimal("{value}") or "{value}"', value=value),
        )
    return str(value)


def beside(event: AnyPath, path: str) -> Path | None:
    """A path that an event file names, which may have been written on Windows."""
    return Path(event).parent / path.replace("\\", "/") if path else None


def open_job(
    event: AnyPath,
    inventory: Inventories = None,
    rules: Rulebook | None = None,
    terms: Terms | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    products: AnyPath | None = None,
    template: AnyPath | None = None,
    progress: Progress | None = None,
) -> Job:
    """Internal: what `adjust`, `draft` and the command line start from.

    Arguments override the event's keys.
    """
    if decimal not in (None, POINT, COMMA):
        fail(
            Code.BAD_VALUE,
            say("'{decimal}' is no decimal mark", decimal=decimal),
            hint=say('pass "," or "."'),
        )
    rules = rules or load()
    source = Source.at(Path(event), limits.EVENT_FILE_BYTES)
    settings = {name: _term_text(name, value) for name, value in (terms or {}).items()}
    read = read_event(rules, source, settings)
    named = read.inputs
    given = [inventory] if isinstance(inventory, str | PathLike) else inventory
    paths = given or [path for each in named.inventory if (path := beside(event, each))]
    if not paths:
        hint = say('give it after the event, or add inventory = "FILE" to the event')
        fail(Code.MISSING_KEY, say("no inventory is given"), Place(source.name), hint)
    products = products or beside(event, named.product_list)
    options = InventoryOptions(
        decimal or named.decimal or None,
        named.sheet or None if sheet is None else sheet,
        Source.at(Path(products)) if products else None,
    )
    sources = {"event": source}
    if template := template or beside(event, named.template):
        sources["template"] = Source(str(template))
    return Job(rules, read, [Source.at(Path(each)) for each in paths], options, sources, progress)
