"""The table of adjustments as a file: CSV, JSON, or a workbook with a summary."""

from collections.abc import Iterator, Mapping
from datetime import date

from ecrules.files.atomic import Content
from ecrules.job import Job
from ecrules.language.expressions import Name, Sort
from ecrules.language.namespace import TERM_PREFIX
from ecrules.language.phrasebook import phrase_wording
from ecrules.pack.report import Report, product_lines, report
from ecrules.tables.columns import CellType, Line, pieces
from ecrules.tables.write_csv import csv_bytes
from ecrules.tables.write_json import json_bytes

TABLE_FORMATS = ("csv", "xlsx", "json")
_CELL_TYPES = {Sort.NUMBER: CellType.NUMBER, Sort.DATE: CellType.DATE}


def _value_lines(job: Job, values: Mapping[str, str | list[str]], prefix: str = "") -> Iterator[Line]:
    for name, value in values.items():
        sort = (
            job.context.typed(Name(prefix + name)).sort if prefix + name in job.context.symbols else Sort.TEXT
        )
        text = value if isinstance(value, str) else ", ".join(value)
        yield Line(name, text, _CELL_TYPES.get(sort, CellType.TEXT))


def _summary(job: Job, facts: Report) -> Iterator[Line]:
    none = [Line("none", "")]
    yield Line(
        phrase_wording(
            job.rules, "draft_mark", "en" if "en" in job.rules.languages else job.rules.languages[0]
        ).text
    )
    yield Line("Event")
    yield from _value_lines(job, facts.event)
    yield Line("Terms")
    yield from _value_lines(job, facts.terms, TERM_PREFIX)
    yield Line("Result")
    if factor := job.context.factor:
        yield Line(factor.name, facts.r_factor, CellType.NUMBER)
    yield from (Line(product, text) for product, text in product_lines(job))
    yield Line("Warnings")
    yield from [Line(each.code, f"{each.place}: {each.message}") for each in facts.warnings] or none
    yield Line("Unconfirmed rules used")
    yield from [Line(each.name, f"{each.place}: {each.source}") for each in facts.unconfirmed] or none


def _workbook(job: Job, facts: Report) -> bytes:
    from ecrules.tables.write_xlsx import workbook_bytes

    columns = job.adjustments
    old_beside_new = [
        name for old in columns for name in (old, job.rules.output_name(old)) if name in columns
    ]
    tables = {"Adjustments": {name: columns[name] for name in old_beside_new}, "Actions": job.actions}
    cell_types = {name: _CELL_TYPES.get(sort, CellType.TEXT) for name, sort in job.sorts().items()}
    results = columns.keys() - job.file.inventory.columns.keys()
    created = date.fromisoformat(job.event.values["ex_date"])
    return workbook_bytes(list(_summary(job, facts)), tables, cell_types, results, created)


def adjustments_file(job: Job, format: str, facts: Report | None = None, german: bool = False) -> Content:
    if format == "csv":
        numbers = [name for name, sort in job.sorts().items() if sort is Sort.NUMBER] if german else None
        return csv_bytes(pieces(job.adjustments), numbers)
    facts = facts or report(job, [*job.warnings, *job.evaluation.warnings], job.evaluation.unconfirmed())
    if format == "xlsx":
        return _workbook(job, facts)
    return json_bytes(facts.as_json(job.rules), "adjustments", job.adjustments)
