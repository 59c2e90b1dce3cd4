"""The public Python API: load rules, adjust, draft."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from os import PathLike
from pathlib import Path

from ecrules import limits
from ecrules.diagnostics import Code, Diagnostic, Place, fail
from ecrules.engine.evaluation import Progress
from ecrules.events.read_event import read_event
from ecrules.files.source import Source
from ecrules.inventory.read_series import InventoryOptions
from ecrules.job import Job
from ecrules.language.expressions import Sort
from ecrules.language.loader import load
from ecrules.language.rulebook import Rulebook
from ecrules.values.numbers import COMMA, POINT

AnyPath = str | PathLike[str]
Inventories = AnyPath | Sequence[AnyPath] | None
Terms = Mapping[str, str | int | Decimal | date]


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


def _term_text(name: str, value: object) -> str:
    if isinstance(value, float):
        fail(
            Code.BAD_TERM,
            f"{name} is a float, which is not exact",
            hint=f'pass Decimal("{value}") or "{value}"',
        )
    return str(value)


def _beside(event: AnyPath, path: str) -> Path | None:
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
        fail(Code.BAD_VALUE, f"'{decimal}' is no decimal mark", hint='pass "," or "."')
    rules = rules or load_rules()
    source = Source.at(Path(event), limits.EVENT_FILE_BYTES)
    settings = {name: _term_text(name, value) for name, value in (terms or {}).items()}
    read = read_event(rules, source, settings)
    named = read.inputs
    given = [inventory] if isinstance(inventory, str | PathLike) else inventory
    paths = given or [path for each in named.inventory if (path := _beside(event, each))]
    if not paths:
        hint = 'give it after the event, or add inventory = "FILE" to the event'
        fail(Code.MISSING_KEY, "no inventory is given", Place(source.name), hint)
    products = products or _beside(event, named.product_list)
    options = InventoryOptions(
        decimal or named.decimal or None,
        named.sheet or None if sheet is None else sheet,
        Source.at(Path(products)) if products else None,
    )
    sources = {"event": source}
    if template := template or _beside(event, named.template):
        sources["template"] = Source(str(template))
    return Job(rules, read, [Source.at(Path(each)) for each in paths], options, sources, progress)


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
    return Adjustment(open_job(event, inventory, rules, terms, decimal, sheet, products))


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
    return Draft(open_job(event, inventory, rules, terms, decimal, sheet, products), language)
