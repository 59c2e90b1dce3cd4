"""How the rules that a test reaches are known."""

from ecrules.job import Job
from ecrules.language.model import declarations as d
from ecrules.language.model.rulebook import TYPE


def reached_as(rule: d.Declaration) -> tuple[str, str]:
    """Factors share their name, so they go by their place."""
    if isinstance(rule, d.Factor):
        return "factor", rule.place.file_and_line
    keyword = {d.Clause: "clause", d.Exemption: "exemption", d.EventKind: "event"}[type(rule)]
    return keyword, rule.name


def factors_in_use(job: Job) -> list[d.Factor]:
    rules, day, types = job.rules, job.context.ex_date.toordinal(), set(job.adjustments[TYPE])
    further = rules.further_factors(rules.kinds[job.event.kind.name])
    return [
        each for each in further if day in rules.period(each) and not types.isdisjoint(rules.types_of(each))
    ]
