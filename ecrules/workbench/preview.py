"""What the page shows of a job."""

from collections.abc import Iterable
from typing import Any

from ecrules.circular.writers.markup import markup
from ecrules.diagnostics import Diagnostic, EcrulesError, MissingTermError, Place
from ecrules.engine.context import Unconfirmed
from ecrules.engine.evaluation import result_columns
from ecrules.job import Job
from ecrules.language.expressions import Sort
from ecrules.pack.report import product_lines
from ecrules.testing.scenario import Scenario
from ecrules.workbench.forms import FORM

PAGE_ROWS = 100


def messages(diagnostics: Iterable[Diagnostic]) -> list[dict[str, Any]]:
    def where(place: Place) -> dict[str, Any]:
        field = place.detail if place.file == FORM else ""
        return {
            **place._asdict(),
            "text": "",
            "field": field,
            "label": "" if place.file == FORM else str(place),
        }

    return [
        {
            "severity": each.severity,
            "code": each.code,
            "message": each.message,
            "hint": each.hint,
            **where(each.place),
        }
        for each in diagnostics
    ]


def _table(job: Job, saved: Scenario | None, page: int) -> dict[str, Any]:
    """One page of the adjustments, old beside new, without the columns that are empty throughout."""
    rules, columns, numbers = job.rules, job.adjustments, job.file.inventory.rows
    results = [
        name for name in result_columns(rules)[:-1] if not (rules.factor and name == rules.factor.column)
    ]
    names = [
        name
        for name in rules.identifying_columns
        if name not in rules.clauses_for and rules.columns[name].type.name != "flag"
    ]
    names += [
        results[0],
        *(name for target in rules.clauses_for for name in (target, rules.output_name(target))),
    ]
    names = [name for name in dict.fromkeys(names) if any(columns.get(name, ()))]
    before = saved.attempt(lambda other: other.adjustments) if saved else columns
    comparable = isinstance(before, dict) and len(next(iter(before.values()))) == len(numbers)
    earlier = (
        {name: before.get(name, [""] * len(numbers)) for name in names}
        if isinstance(before, dict) and comparable
        else columns
    )
    page = max(0, min(page, (len(numbers) - 1) // PAGE_ROWS))
    sorts = job.sorts()
    return {
        "columns": [
            {"name": n, "result": n in results, "numeric": sorts.get(n) is Sort.NUMBER} for n in names
        ],
        "rows": [
            {
                "row": numbers[row],
                "cells": [columns[n][row] for n in names],
                "saved": [earlier[n][row] for n in names],
            }
            for row in range(page * PAGE_ROWS, min((page + 1) * PAGE_ROWS, len(numbers)))
        ],
        "page": page,
        "page_rows": PAGE_ROWS,
        "total": len(numbers),
        "changed": sum(sum(map(str.__ne__, columns[n], earlier[n])) for n in names),
    }


def preview(
    current: Scenario, saved: Scenario | None, document: str, language: str, page: int
) -> dict[str, Any]:
    """`saved` is the same event under the saved rules, if there are edits."""

    def html(job: Job) -> str:
        return markup(job.document(document, language), "html", with_origins=True)

    def usable(outcome: object) -> Any:
        return None if isinstance(outcome, EcrulesError) else outcome

    job = current.job
    evaluation, draft = current.attempt(lambda job: job.evaluation), current.attempt(html)
    refusals = [each for each in (evaluation, draft) if isinstance(each, EcrulesError)]
    found = [
        *(d for each in refusals if not isinstance(each, MissingTermError) for d in each.diagnostics),
        *job.warnings,
    ]
    unconfirmed: list[Unconfirmed] = []
    if usable(evaluation):
        found += job.evaluation.warnings
        unconfirmed += job.evaluation.unconfirmed()
    if usable(draft):
        found += job.document(document, language).warnings
        unconfirmed += job.document(document, language).unconfirmed
    return {
        "html": usable(draft),
        "saved_html": saved and usable(saved.attempt(html)),
        "factor_name": job.context.factor and job.context.factor.name,
        "factor": job.context.factor_value(),
        "saved_factor": saved and usable(saved.attempt(lambda other: other.context.factor_value())),
        "waiting_for": sorted(
            {term for each in refusals if isinstance(each, MissingTermError) for term in each.terms}
        ),
        "products": list(product_lines(job)) if usable(evaluation) else [],
        "table": _table(job, saved, page) if usable(evaluation) else None,
        "messages": messages(dict.fromkeys(found)),
        "unconfirmed": [
            {"name": u.name, "file": u.place.file, "line": u.place.line} for u in sorted(set(unconfirmed))
        ],
    }
