"""An event with some series: what a test gives."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ecrules.job import Job
from ecrules.language.loading.compiling import parse_file
from ecrules.language.model import declarations as d
from ecrules.language.model.fitting import KIND
from ecrules.language.model.namespace import STATUS
from ecrules.language.model.rule_tests import Case
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.reasoning.claims import EX_DATE
from ecrules.language.syntax.formatter import format_rules
from ecrules.testing.given import job_of
from ecrules.testing.renewals import quoted

FILE = "tests/added.ecr"

Values = Mapping[str, str]


def _literal(text: str) -> str:
    return text if re.fullmatch(r"-?\d+(\.\d+)?%?|\d{4}-\d\d-\d\d|yes|no", text) else quoted(text)


def cases_in(rules: Rulebook, text: str) -> list[Case]:
    return [node for node in parse_file(rules.prefix + FILE, text).nodes if isinstance(node, Case)]


class Sample(NamedTuple):
    event: Values
    series: Sequence[Values]  # all with the same columns

    def text(self, title: str, expectations: Sequence[str] = ()) -> str:
        event = self.event
        settings = [
            f"{name} = {_literal(text)}" for name, text in event.items() if name not in (KIND, EX_DATE)
        ]
        given = f"given {event[KIND]} on {event[EX_DATE]}" + (
            f" with {', '.join(settings)}" if settings else ""
        )
        rows = [list(self.series[0]), *(row.values() for row in self.series)]
        lines = [
            f"test {quoted(title)}",
            given,
            *expectations,
            *(f"| {' | '.join(cells)} |" for cells in rows),
        ]
        return format_rules("\n  ".join(lines) + "\n", FILE)

    def job(self, rules: Rulebook) -> Job:
        return job_of(rules, cases_in(rules, self.text("sample"))[0])


def result_of(rules: Rulebook, rule: d.Declaration) -> str:
    """The column of the adjustments that shows what a rule does."""
    if isinstance(rule, d.Clause):
        return rules.output_name(rules.target_of[rule.name])
    has_a_factor = isinstance(rule, d.Factor) or (isinstance(rule, d.EventKind) and rule.factor)
    return rules.factor.column if has_a_factor and rules.factor else STATUS
