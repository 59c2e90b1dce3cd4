"""What the page shows of a job."""

from collections.abc import Iterable
from typing import Any

from ecrules import limits
from ecrules.circular.writers.markup import markup
from ecrules.diagnostics import Diagnostic, EcrulesError, MissingTermError, Place
from ecrules.diagnostics.messages import Control, Message
from ecrules.job import Job
from ecrules.language.model.unconfirmed import Unconfirmed
from ecrules.pack.report import product_lines
from ecrules.testing.scenario import Scenario
from ecrules.workbench.forms import FORM


def _hint_parts(hint: Message) -> list[dict[str, str]]:
    """The hint in order, each part with what the page shows in its place, if anything."""
    found = []
    for part in filter(None, hint.parts()):
        if isinstance(part, str):
            found.append({"text": part})
        elif isinstance(part.stand_in, Control):
            found.append({"text": str(part), "control": part.stand_in})
        else:
            found.append({"text": str(part), "page_text": str(part.stand_in)})
    return found


def _where(place: Place) -> dict[str, Any]:
    in_file = {**place._asdict(), "text": "", "field": "", "label": str(place)}
    if place.file == FORM:
        return in_file | {"field": place.detail, "label": ""}
    return in_file


def messages(diagnostics: Iterable[Diagnostic]) -> list[dict[str, Any]]:
    return [
        {
            "severity": diagnostic.severity,
            "code": diagnostic.code,
            "message": diagnostic.message,
            "hint": diagnostic.hint,
            "hint_parts": _hint_parts(diagnostic.fix),
            **_where(diagnostic.place),
        }
        for diagnostic in diagnostics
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
    evaluation, draft = current.attempt(Job.require_figures), current.attempt(html)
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
