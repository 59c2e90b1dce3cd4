"""The list of every series, old beside new, that is sent with a result or a correction.

It names each series, says what became of it, and gives the old and new values that every contract has. Any
other figure stands only where the result's tables have it, so the list adds no price and no payment.
"""

from collections.abc import Sequence
from datetime import date

from ecrules.circular.corrections.published import listed_series
from ecrules.circular.facts.tables import always_listed, key_count
from ecrules.circular.tree import Document
from ecrules.job import Job
from ecrules.language.model.expressions import Name, Sort
from ecrules.language.model.namespace import STATUS
from ecrules.language.model.rulebook import RESULT_NOTICE
from ecrules.pack.cover import cover_lines, page_head
from ecrules.pack.labelled import Labelled
from ecrules.tables.columns import Column, Sheet


def _old_and_new(job: Job, names: Sequence[str]) -> list[str]:
    """A column has its new value beside it if the event sets that for any series."""
    outputs = {step.output for route in job.evaluation.distinct_routes for step in route.steps}
    found = []
    for name in names:
        new = job.rules.output_name(name)
        found += [name, new] if new in outputs else [name]
    return found


def _says_something(job: Job, name: str, cells: Sequence[str]) -> bool:
    return "yes" in cells if job.context.typed(Name(name)).sort is Sort.FLAG else any(cells)


def _cells(job: Job, language: str) -> dict[str, Sequence[str]]:
    """By the name of the column."""
    found = {name: job.table.texts(Name(name)) for name in _old_and_new(job, always_listed(job.rules))}
    if RESULT_NOTICE in job.rules.documents:
        listed = listed_series(job.document(RESULT_NOTICE, language, is_final=True))
        for name in _old_and_new(job, [each for each in listed if each not in found]):
            texts, series = job.table.texts(Name(name)), listed.get(name, set())
            found[name] = [text if row in series else "" for row, text in enumerate(texts)]
    return {name: cells for name, cells in found.items() if _says_something(job, name, cells)}


def _columns(job: Job, labels: Labelled, language: str) -> list[Column]:
    cells = _cells(job, language)
    names = list(cells)
    new_values = {job.rules.output_name(name) for name in names if name in job.rules.columns}
    keys = key_count(job.rules, names)
    columns = [
        labels.column(name, cells[name], names)._replace(
            is_key=position < keys,
            is_result=name not in job.rules.columns,
            stays_with_last=name in new_values,
        )
        for position, name in enumerate(names)
    ]
    columns.insert(keys, labels.column(STATUS, job.adjustments[STATUS], names))
    return columns


def series_list_bytes(job: Job, document: Document) -> bytes:
    """`document` is the one that it is sent with."""
    from ecrules.tables.write_xlsx import readers_workbook_bytes

    labels = Labelled(job, document.language)
    title = labels.say("series_list")
    sheet = Sheet(title, _columns(job, labels, document.language), page_head(document, title))
    summary = labels.say("sheet_summary"), cover_lines(document, f"{document.title}: {title}")
    return readers_workbook_bytes(summary, [sheet], document.draft_mark, date.fromisoformat(document.date))
