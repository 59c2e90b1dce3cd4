"""The table of adjustments as a file: CSV, JSON, or a workbook with a summary."""

from collections.abc import Iterator
from datetime import date

from ecrules.files.atomic import Content
from ecrules.job import Job
from ecrules.language.loading.phrasebook import phrase_wording
from ecrules.language.model.expressions import Sort
from ecrules.language.model.namespace import TERM_PREFIX
from ecrules.language.model.rulebook import PRODUCT
from ecrules.pack.cells import CELL_TYPES, old_beside_new, value_lines
from ecrules.pack.report import Report, product_lines, report
from ecrules.tables.columns import CellType, Columns, Sheet, SummaryLine, pieces
from ecrules.tables.write_csv import csv_bytes
from ecrules.tables.write_json import json_bytes

TABLE_FORMATS = ("csv", "xlsx", "json")


def _summary(job: Job, facts: Report) -> Iterator[SummaryLine]:
    none = [SummaryLine("none", "")]
    yield SummaryLine(
        phrase_wording(
            job.rules, "draft_mark", "en" if "en" in job.rules.languages else job.rules.languages[0]
        ).text
    )
    yield SummaryLine("Event")
    yield from value_lines(job, facts.event)
    yield SummaryLine("Terms")
    yield from value_lines(job, facts.terms, TERM_PREFIX)
    yield SummaryLine("Result")
    if factor := job.context.factor:
        yield SummaryLine(factor.name, facts.r_factor, CellType.NUMBER)
    yield from (SummaryLine(product, text) for product, text in product_lines(job))
    yield SummaryLine("Warnings")
    yield from [SummaryLine(each.code, f"{each.place}: {each.message}") for each in facts.warnings] or none
    yield SummaryLine("Unconfirmed rules used")
    yield from [SummaryLine(each.name, f"{each.place}: {each.source}") for each in facts.unconfirmed] or none


def _created(job: Job) -> date:
    return date.fromisoformat(job.event.ex_date)


def _workbook(job: Job, facts: Report) -> bytes:
    from ecrules.tables.write_xlsx import workbook_bytes

    columns = job.adjustments
    tables: dict[str, Columns] = {
        "Adjustments": {name: columns[name] for name in old_beside_new(job)},
        "Actions": job.actions,
    }
    cell_types = {name: CELL_TYPES.get(sort, CellType.TEXT) for name, sort in job.sorts().items()}
    results = columns.keys() - job.file.inventory.columns.keys()
    return workbook_bytes(list(_summary(job, facts)), tables, cell_types, results, _created(job))


def _readers_workbook(job: Job, facts: Report, language: str) -> bytes:
    from ecrules.pack.labelled import Labelled
    from ecrules.tables.write_xlsx import readers_workbook_bytes

    sheets = Labelled(job, language)
    summary = sheets.say("sheet_summary"), list(sheets.summary(facts))
    tables = [
        Sheet(sheets.say("sheet_adjustments"), sheets.adjustments()),
        Sheet(sheets.say("sheet_actions"), sheets.actions()),
    ]
    return readers_workbook_bytes(summary, tables, sheets.say("draft_mark"), _created(job))


def _with_progress(job: Job) -> Iterator[Columns]:
    done = 0
    for piece in pieces(job.adjustments):
        yield piece
        job.tell("writing", done := done + len(piece[PRODUCT]), job.table.size)


def adjustments_file(
    job: Job,
    format: str,
    facts: Report | None = None,
    german: bool = False,
    language: str | None = None,
    for_pack: bool = False,
) -> Content:
    """A workbook has the rules' names, on which programs rely, unless it is in a language.

    That of a pack is in the rules' first, from language 2 on.
    """
    if format == "csv":
        numbers = [name for name, sort in job.sorts().items() if sort is Sort.NUMBER] if german else None
        job.require_figures()  # before anything is written
        return csv_bytes(_with_progress(job), numbers)
    facts = facts or report(job, [*job.warnings, *job.evaluation.warnings], job.evaluation.unconfirmed())
    if format == "xlsx":
        if for_pack and job.rules.dialect.labels_the_workbook:
            language = language or job.rules.languages[0]
        return _readers_workbook(job, facts, language) if language else _workbook(job, facts)
    return json_bytes(facts.as_json(job.rules), "adjustments", job.adjustments)
