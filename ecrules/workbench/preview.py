"""What the page shows of a job."""

from collections.abc import Iterable
from typing import Any

from ecrules import limits
from ecrules.circular.writers.markup import markup
from ecrules.diagnostics import Diagnostic, EcrulesError, MissingTermError, Place
from ecrules.job import Job
from ecrules.language.model.unconfirmed import Unconfirmed
from ecrules.pack.report import product_lines
from ecrules.testing.scenario import Scenario
from ecrules.workbench.forms import FORM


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


def faults(error: EcrulesError) -> list[dict[str, Any]]:
    return messages(error.diagnostics[: limits.REPORTED_FAULTS])


def preview(current: Scenario, saved: Scenario | None, document: str, language: str) -> dict[str, Any]:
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
        "has_figures": bool(usable(evaluation)),
        "messages": messages(dict.fromkeys(found)),
        "unconfirmed": [
            {"name": u.name, "file": u.place.file, "line": u.place.line} for u in sorted(set(unconfirmed))
        ],
    }
