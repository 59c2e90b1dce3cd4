"""Events on which a review tries an edit, beside those of the tests, which all lie before a new date."""

from datetime import date

from ecrules.diagnostics import EcrulesError
from ecrules.language.checks.references import declarations
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import NO, YES
from ecrules.language.model.fitting import Fitting
from ecrules.language.model.rule_tests import Case
from ecrules.language.model.rulebook import ALL_DAYS, TYPE, Rulebook
from ecrules.language.reasoning.claims import EX_DATE
from ecrules.testing.offers.first_sample import usual_events, usual_prices, wednesday_after
from ecrules.testing.offers.samples import Sample, cases_in

_ENOUGH_EVENTS = 4


def _limits(rules: Rulebook) -> set[int]:
    periods = (rules.period(node) for node in declarations(rules) if node.scope.days)
    limits = {limit for period in periods for limit in (period.start, period.stop)}
    return limits - {ALL_DAYS.start, ALL_DAYS.stop}


def _one_of_each_type(rules: Rulebook) -> list[dict[str, str]]:
    return [{TYPE: name, **usual_prices(rules)} for name in rules.types]


def probes(rules: Rulebook, earlier: Rulebook) -> list[Case]:
    """An event of each kind, just after each date that is new in the rules. The latest come first."""
    texts = []
    for limit in sorted(_limits(rules) - _limits(earlier), reverse=True):
        day = wednesday_after(date.fromordinal(limit)).isoformat()
        for kind in rules.kinds:
            for event in usual_events(rules, kind)[:1]:
                texts.append(
                    Sample({**event, EX_DATE: day}, _one_of_each_type(rules)).text(f"{kind} on {day}")
                )
    return cases_in(rules, "\n".join(texts))


def events_that_all_meet(rules: Rulebook, rule: d.Declaration) -> int:
    """How many of the tests' events meet a condition on the event, if all do and they are enough to tell."""
    condition = rule.scope.condition
    if not condition or not rules.columns.keys().isdisjoint(Fitting(rules).names_behind(condition)):
        return 0
    answers = []
    for kind in (name for name, each in rules.kinds.items() if rules.applies_in(rule, each)):
        for event in usual_events(rules, kind):
            try:
                answers.append(
                    Sample(event, _one_of_each_type(rules)[:1]).job(rules).context.specialise(condition)
                )
            except EcrulesError:
                continue
    decided = [answer for answer in answers if answer in (YES, NO)]
    return len(decided) if len(decided) >= _ENOUGH_EVENTS and NO not in decided else 0
