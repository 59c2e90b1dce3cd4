"""One page of the adjustments, old beside new: searched, filtered and sorted here, not in the browser."""

from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from typing import Any

from ecrules.engine.results.evaluation import result_columns
from ecrules.job import Job
from ecrules.language.model.expressions import Sort
from ecrules.language.model.rulebook import PRODUCT
from ecrules.pack.labelled import Labelled
from ecrules.testing.scenario import Scenario
from ecrules.workbench.requests import Query

PAGE_ROWS = 100
Cells = Mapping[str, Sequence[str]]


def _results(job: Job) -> list[str]:
    """The status comes first."""
    factor = job.rules.factor
    return [name for name in result_columns(job.rules)[:-1] if not (factor and name == factor.column)]


def _columns(job: Job) -> Cells:
    """Without those that are empty throughout."""
    rules = job.rules
    names = [
        name
        for name in rules.identifying_columns
        if name not in rules.clauses_for and rules.columns[name].type.name != "flag"
    ]
    names.append(_results(job)[0])
    names += [name for target in rules.clauses_for for name in (target, rules.output_name(target))]
    return {name: job.adjustments[name] for name in names if any(job.adjustments.get(name, ()))}


def _under_saved_rules(job: Job, saved: Scenario | None, columns: Cells) -> Cells:
    before = saved.attempt(lambda other: other.adjustments) if saved else None
    if not isinstance(before, dict) or len(before[PRODUCT]) != job.table.size:
        return columns
    return {name: before.get(name, [""] * job.table.size) for name in columns}


def _page(job: Job, columns: Cells, earlier: Cells, rows: Sequence[int], page: int) -> dict[str, Any]:
    page = max(0, min(page, (len(rows) - 1) // PAGE_ROWS))
    sorts, results, numbers = job.sorts(), _results(job), job.file.inventory.rows
    differing = (name for name in columns if columns[name] is not earlier[name])
    return {
        "columns": [
            {"name": n, "result": n in results, "numeric": sorts.get(n) is Sort.NUMBER} for n in columns
        ],
        "rows": [
            {
                "row": numbers[row],
                "cells": [cells[row] for cells in columns.values()],
                "saved": [cells[row] for cells in earlier.values()],
            }
            for row in rows[page * PAGE_ROWS : (page + 1) * PAGE_ROWS]
        ],
        "page": page,
        "page_rows": PAGE_ROWS,
        "total": len(rows),
        "changed": sum(sum(map(str.__ne__, columns[n], earlier[n])) for n in differing),
    }


def plain_page(job: Job, saved: Scenario | None, page: int) -> dict[str, Any]:
    columns = _columns(job)
    return _page(job, columns, _under_saved_rules(job, saved, columns), range(job.table.size), page)


def _matching(
    rows: Sequence[int], word: str, columns: Cells, shown: Mapping[str, Mapping[str, str]]
) -> list[int]:
    """Each distinct value is searched once, as it is shown and as it is stored."""
    hits: set[int] = set()
    for name, cells in columns.items():
        texts = shown.get(name, {})
        found = {
            cell
            for cell in set(cells)
            if word.replace(",", ".") in cell.casefold() or word in texts.get(cell, "").casefold()
        }
        if found:
            hits.update(row for row in rows if cells[row] in found)
    return sorted(hits)


def _labels(job: Job, columns: Cells, words: Labelled) -> dict[str, dict[str, str]]:
    """How each distinct value is shown, for the columns that hold no numbers."""
    sorts, labels = job.sorts(), {}
    for name, cells in columns.items():
        if sorts.get(name) is not Sort.NUMBER:
            labels[name] = {cell: words.cell(name, cell) for cell in set(cells)}
    return labels


def _filtered(job: Job, columns: Cells, earlier: Cells, query: Query) -> Sequence[int]:
    rows: Sequence[int] = range(job.table.size)
    products, statuses = job.adjustments[PRODUCT], columns[_results(job)[0]]
    if query.product:
        rows = [row for row in rows if products[row] == query.product]
    if query.status:
        rows = [row for row in rows if statuses[row] == query.status]
    if query.changed:
        rows = [row for row in rows if any(columns[name][row] != earlier[name][row] for name in columns)]
    return rows


def _sorted(rows: Sequence[int], cells: Sequence[str], are_numbers: bool, descending: bool) -> list[int]:
    """Blanks come last, either way."""
    order = sorted(set(cells) - {""}, key=Decimal if are_numbers else str, reverse=descending)
    ranks = {cell: rank for rank, cell in enumerate([*order, ""])}
    return sorted(rows, key=lambda row: ranks[cells[row]])


def _put_into_words(page: dict[str, Any], labelled: Collection[str], words: Labelled) -> None:
    names = [column["name"] for column in page["columns"]]
    for position, name in enumerate(names):
        page["columns"][position]["title"] = words.title(name, names)
        if name in labelled:
            for row in page["rows"]:
                row["cells"][position] = words.cell(name, row["cells"][position])
                row["saved"][position] = words.cell(name, row["saved"][position])


def labelled_page(job: Job, saved: Scenario | None, query: Query, words: Labelled) -> dict[str, Any]:
    columns = _columns(job)
    earlier = _under_saved_rules(job, saved, columns)
    labels = _labels(job, columns, words)
    rows = _filtered(job, columns, earlier, query)
    for word in query.search.casefold().split():
        rows = _matching(rows, word, columns, labels)
    if query.sort in columns:
        rows = _sorted(rows, columns[query.sort], query.sort not in labels, query.descending)
    page = _page(job, columns, earlier, rows, query.page)
    _put_into_words(page, labels, words)
    page["products"] = sorted(set(job.adjustments[PRODUCT]))
    page["statuses"] = sorted(labels[_results(job)[0]].items())
    return page
