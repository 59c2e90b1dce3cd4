"""What a run tells about itself, in a form that does not depend on where its files lie."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import PurePath

from attrs import asdict, frozen

from ecrules.diagnostics import Diagnostic, Place
from ecrules.engine.formulas.operands import as_text
from ecrules.engine.results.actions import ended_rows
from ecrules.engine.series.carrying import carried_values, changed_rows
from ecrules.job import Job
from ecrules.language.model.expressions import Name
from ecrules.language.model.namespace import EVENT_KEYS, TERM_PREFIX
from ecrules.language.model.rulebook import PRODUCT, Rulebook
from ecrules.language.model.unconfirmed import Unconfirmed


@frozen
class ReportedWarning:
    code: str
    place: str
    message: str


@frozen
class ReportedRule:
    name: str
    place: str
    source: str


@frozen
class Report:
    """The event and the terms as they were used, defaults included. The field names are keys in JSON."""

    event: dict[str, str | list[str]]
    terms: dict[str, str]
    r_factor: str | None
    warnings: list[ReportedWarning]
    unconfirmed: list[ReportedRule]

    def as_json(self, rules: Rulebook) -> dict[str, object]:
        """Rules without a factor do not speak of one."""
        return asdict(self, filter=lambda field, _: field.name != "r_factor" or bool(rules.factor))


def _portable(job: Job, place: Place) -> str:
    if place.file.startswith(job.rules.prefix) and place.file.endswith(".ecr"):
        return str(place._replace(file=job.rules.relative(place.file), column=0))
    return str(place._replace(file=PurePath(place.file).name, column=0))


def report(job: Job, warnings: Iterable[Diagnostic], unconfirmed: Iterable[Unconfirmed]) -> Report:
    def known(names: Iterable[str], prefix: str = "") -> dict[str, str]:
        values = {name: job.context.known(Name(prefix + name)) for name in names}
        return {name: as_text(value) for name, value in values.items() if value is not None}

    event: dict[str, str | list[str]] = {**known(EVENT_KEYS)}
    if job.event.products:
        event["products"] = list(job.event.products)
    terms = known(job.rules.terms_of(job.event.kind), TERM_PREFIX)
    if (factor := job.rules.factor) and factor.column in job.event.values:
        terms[factor.column] = job.event.values[factor.column]
    return Report(
        event,
        terms,
        job.context.factor_value(),
        [ReportedWarning(each.code, _portable(job, each.place), each.message) for each in warnings],
        [ReportedRule(each.name, _portable(job, each.place), each.source) for each in unconfirmed],
    )


def product_lines(job: Job) -> Iterator[tuple[str, str]]:
    """Each product with what became of its series."""
    evaluation = job.evaluation
    counts = Counter[tuple[str, str, str]]()
    series = zip(job.table.columns[PRODUCT], evaluation.routes, evaluation.statuses, strict=True)
    for (product, route, status), number in Counter(series).items():
        exemptions = " ".join(each.name for each in route.exemptions)
        counts[product, route.type, f"{status} ({exemptions})" if exemptions else status] += number
    for (product, type, fate), number in counts.items():
        yield product, f"{type}, {number} series {fate}"


def carry_lines(job: Job) -> Iterator[str]:
    """What the next inventory records beside the figures."""
    if ended := ended_rows(job.evaluation):
        yield f"The next inventory lacks the {len(ended)} series whose trading ends."
    for name, carry in job.rules.carries.items() if len(ended) < job.table.size else ():
        if changed := len(changed_rows(job.table, carry)):
            yield f"The next inventory has a new {name} for {changed} series."
        elif name not in job.table.columns and (filled := sum(map(bool, carried_values(job.table, carry)))):
            yield f"The next inventory records the {name} of {filled} series."
