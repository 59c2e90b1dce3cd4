"""What a run tells about itself, in a form that does not depend on where its files lie."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import PurePath
from typing import Any

from ecrules.diagnostics import Diagnostic, Place
from ecrules.engine.context import Unconfirmed
from ecrules.engine.evaluation import CLAUSES, STATUS
from ecrules.engine.formulas import as_text
from ecrules.files.atomic import Content
from ecrules.job import Job
from ecrules.language.expressions import Name
from ecrules.language.namespace import EVENT_KEYS, TERM_PREFIX
from ecrules.language.rulebook import PRODUCT, TYPE
from ecrules.tables.columns import pieces
from ecrules.tables.write_csv import csv_bytes
from ecrules.tables.write_json import json_bytes

TABLE_FORMATS = ("csv", "xlsx", "json")


def _portable(job: Job, place: Place) -> str:
    if place.file.startswith(job.rules.prefix) and place.file.endswith(".ecr"):
        return str(place._replace(file=job.rules.relative(place.file), column=0))
    return str(place._replace(file=PurePath(place.file).name, column=0))


def report(job: Job, warnings: Iterable[Diagnostic], unconfirmed: Iterable[Unconfirmed]) -> dict[str, Any]:
    """The event and the terms as they were used, defaults included."""

    def known(names: Iterable[str], prefix: str = "") -> dict[str, str]:
        values = {name: job.context.known(Name(prefix + name)) for name in names}
        return {name: as_text(value) for name, value in values.items() if value is not None}

    given_factor = {
        f.column: job.event.values[f.column]
        for f in job.rules.factors.values()
        if f.column in job.event.values
    }
    return {
        "event": known(EVENT_KEYS) | ({"products": list(job.event.products)} if job.event.products else {}),
        "terms": known(job.rules.terms_of(job.event.kind), TERM_PREFIX) | given_factor,
        "r_factor": job.context.factor_value(),
        "warnings": [
            {"code": w.code, "place": _portable(job, w.place), "message": w.message} for w in warnings
        ],
        "unconfirmed": [
            {"name": u.name, "place": _portable(job, u.place), "source": u.source} for u in unconfirmed
        ],
    }


def product_lines(job: Job) -> Iterator[tuple[str, str]]:
    """Each product with what became of its series."""
    columns = job.adjustments
    exempt = (
        clauses if status == "exempt" else ""
        for status, clauses in zip(columns[STATUS], columns[CLAUSES], strict=True)
    )
    for (product, type, reason), number in Counter(
        zip(columns[PRODUCT], columns[TYPE], exempt, strict=True)
    ).items():
        yield product, f"{type}, {number} series {f'exempt ({reason})' if reason else 'adjusted'}"


def _workbook(job: Job, facts: dict[str, Any]) -> bytes:
    from datetime import date

    from ecrules.tables.write_xlsx import Line, workbook_bytes

    def values(group: str, prefix: str = "") -> Iterator[Line]:
        for name, value in facts[group].items():
            sort = (
                job.context.typed(Name(prefix + name)).sort
                if prefix + name in job.context.symbols
                else "text"
            )
            yield Line(name, value if isinstance(value, str) else ", ".join(value), sort)

    factor = job.context.factor
    lines = [
        Line("DRAFT – not a Eurex publication"),
        Line("Event"),
        *values("event"),
        Line("Terms"),
        *values("terms", TERM_PREFIX),
    ]
    lines += [Line("Result"), *([Line(factor.name, facts["r_factor"], "number")] if factor else [])]
    lines += [Line(product, text) for product, text in product_lines(job)]
    lines += [
        Line("Warnings"),
        *(
            [Line(w["code"], f"{w['place']}: {w['message']}") for w in facts["warnings"]]
            or [Line("none", "")]
        ),
    ]
    lines += [
        Line("Unconfirmed rules used"),
        *(
            [Line(u["name"], f"{u['place']}: {u['source']}") for u in facts["unconfirmed"]]
            or [Line("none", "")]
        ),
    ]
    columns = job.adjustments
    order: list[str] = []
    for name in columns:
        new = job.rules.output_name(name)
        order += [name, new] if new in columns else [name]
    tables = {"Adjustments": {name: columns[name] for name in order}, "Actions": job.actions}
    results = columns.keys() - job.file.inventory.columns.keys()
    return workbook_bytes(
        lines, tables, job.sorts(), results, date.fromisoformat(job.event.values["ex_date"])
    )


def adjustments_file(
    job: Job, format: str, facts: dict[str, Any] | None = None, german: bool = False
) -> Content:
    if format == "csv":
        numbers = [name for name, sort in job.sorts().items() if sort == "number"] if german else None
        return csv_bytes(pieces(job.adjustments), numbers)
    facts = facts or report(job, [*job.warnings, *job.evaluation.warnings], job.evaluation.unconfirmed())
    return _workbook(job, facts) if format == "xlsx" else json_bytes(facts, "adjustments", job.adjustments)
