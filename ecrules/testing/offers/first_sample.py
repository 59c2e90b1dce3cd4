"""Finds an event and a series that reach a rule.

The rule's scope gives an example of a series and an event. Whatever that leaves open is taken from another
test of the kind, or made up. Each attempt is run, and the first that reaches the rule is taken.
"""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import islice, product

from ecrules.diagnostics import EcrulesError
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Expression
from ecrules.language.model.fitting import KIND, Fitting
from ecrules.language.model.namespace import TERM_PREFIX
from ecrules.language.model.rulebook import TYPE, Rulebook
from ecrules.language.reasoning.claims import EX_DATE, all_hold, any_holds, fails
from ecrules.language.reasoning.scopes import Scopes
from ecrules.language.reasoning.search import Example, examples
from ecrules.language.reasoning.values import OTHER, Scale, written
from ecrules.testing.offers.samples import Sample, Values
from ecrules.testing.reach import factors_in_use

_MOST_EXAMPLES, _MOST_EVENTS, _MOST_ATTEMPTS = 4, 12, 250
_WEDNESDAY = 2
# Uneven values, so that a rounding shows.
_MADE_UP = {
    "price": ("48.65", "2.35", "61.25"),
    "money": ("12.35", "0.15"),
    "shares": ("7", "3", "11"),
    "whole": ("120", "3"),
    "number": ("0.15", "1.35"),
    "percent": ("15%",),
    "flag": ("no", "yes"),
    "text": ("ABCD",),
    "isin": ("XS0000000017",),
    "currency": ("EUR",),
    "date": ("2099-12-18",),
}


def made_up(field: d.Field) -> list[str]:
    return [
        *filter(None, [field.example]),
        *(each.name for each in field.choices),
        *_MADE_UP.get(field.type.name, ()),
    ]


def usual_prices(rules: Rulebook) -> dict[str, str]:
    """For the columns that a series of any type may have, as a kind of event may need them."""
    columns = [each for each in rules.columns.values() if each.type.name == "price" and not each.needed_for]
    return {column.name: made_up(column)[0] for column in columns}


def wednesday_after(day: date) -> date:
    return day + timedelta(7 + (_WEDNESDAY - day.weekday()) % 7)


def _days(example: Example, usual: str) -> list[str]:
    """A limit may be a holiday, so a Wednesday near it comes first."""
    limit = next((written(each, value) for each, value in example.items() if each.label == EX_DATE), None)
    if not limit:
        return [usual]
    day = date.fromisoformat(limit)
    later = wednesday_after(day)
    return [later.isoformat(), (later - timedelta(21)).isoformat(), limit]


def _has_figures(rules: Rulebook, event: Values) -> bool:
    """A kind without a factor may need more of a series than the examples give."""
    try:
        job = Sample(event, [{TYPE: next(iter(rules.types))}]).job(rules)
        return not job.context.factor or bool(job.require_figures())
    except EcrulesError:
        return False


@lru_cache(maxsize=64)
def usual_events(rules: Rulebook, kind: str) -> list[Values]:
    """The terms of the kind's tests, as far as they give figures by themselves. The plainest come first."""
    terms = rules.terms_of(rules.kinds[kind])
    tested = [dict(case.settings) for case in rules.cases.values() if not case.event_file]
    events = {
        tuple((name, text) for name, text in each.items() if name in terms): each[EX_DATE]
        for each in tested
        if each[KIND] == kind and EX_DATE in each
    }
    optional = {name for name, term in terms.items() if d.Trait.OPTIONAL in term.traits or term.default}
    plainest = sorted(
        events, key=lambda settings: (len(optional.intersection(dict(settings))), -len(settings))
    )
    found = ({KIND: kind, EX_DATE: events[settings], **dict(settings)} for settings in plainest)
    return list(islice((event for event in found if _has_figures(rules, event)), _MOST_EVENTS))


class _Sampler:
    def __init__(self, rules: Rulebook, fitting: Fitting, kind: str, formulas: list[Expression]) -> None:
        self._rules, self._kind = rules, rules.kinds[kind]
        self._terms = rules.terms_of(self._kind)
        self._needed = {
            name.removeprefix(TERM_PREFIX) for each in formulas for name in self._behind(fitting, each)
        }

    def _behind(self, fitting: Fitting, formula: Expression) -> set[str]:
        """Also behind the results that it names."""
        names = set(fitting.names_behind(formula))
        for target, clauses in self._rules.clauses_for.items():
            if self._rules.output_name(target) in names:
                roots = [each.formula for each in clauses if each.formula and not each.exception_to]
                names = names.union(*map(fitting.names_behind, roots))
        return names

    def _events(self) -> Iterator[Values]:
        """Those of other tests, and then made-up ones."""
        yield from usual_events(self._rules, self._kind.name)
        required = {
            name: term
            for name, term in self._terms.items()
            if d.Trait.OPTIONAL not in term.traits and self._is_wanted(name, term, term.required)
        }
        for values in islice(product(*map(made_up, required.values())), _MOST_ATTEMPTS):
            yield dict(zip(required, values, strict=True))

    def _with_other_factors(self, column: str, asked: str) -> Iterator[Values]:
        """Terms go before a given factor, as only they make a draft."""
        yield from islice(self._events(), 3)
        for event in islice(self._events(), 1):
            numbers = [name for name, text in event.items() if re.fullmatch(r"[\d.]+", text)]
            for shift, name in product((1, -1, 2, -2), numbers):
                yield {**event, name: f"{Decimal(event[name]).scaleb(shift):f}"}
        yield {column: asked}

    def _is_wanted(self, name: str, field: d.Field, is_required: bool = False) -> bool:
        return is_required or (name in self._needed and not field.default and bool(made_up(field)))

    def _asked_for(self, example: Example) -> dict[str, str]:
        """A sum over one series is that series' value."""
        found: dict[str, str] = {}
        for variable, value in example.items():
            name = next(iter(variable.names), "")
            is_plain = len(variable.names) == 1 and variable.scale is not Scale.ORDER and value != OTHER
            if variable.label.endswith(" is given"):
                field = self._terms.get(name) or self._rules.columns.get(name)
                found.setdefault(name, next(iter(made_up(field)), "") if field and value else "")
            elif is_plain and name not in (KIND, EX_DATE):
                found[name] = written(variable, value)
        return found

    def _series(self, asked: Values, contract_type: str, day: str) -> Iterator[Values]:
        """A day that the rule looks at is tried far from the ex-day, and then close to it."""
        columns = self._rules.columns
        series = {TYPE: contract_type}
        for name, column in columns.items():
            is_for_the_type = not column.needed_for or contract_type in self._rules.expand(column.needed_for)
            lacks_an_example = (
                column.required and not column.example and column.type.name not in ("text", "isin")
            )
            if name in asked:
                series[name] = asked[name]
            elif name != TYPE and is_for_the_type and self._is_wanted(name, column, lacks_an_example):
                series[name] = _MADE_UP["price"][0] if column.type.name == "price" else made_up(column)[0]
        yield series
        yield {**usual_prices(self._rules), **series}
        if dates := [name for name in series if columns[name].type.name == "date" and name not in asked]:
            yield series | dict.fromkeys(dates, day)

    def attempts(self, example: Example, types: list[str]) -> Iterator[Sample]:
        asked, factor = self._asked_for(example), self._rules.factor
        given = {name: text for name, text in asked.items() if name not in self._rules.columns}
        given = {name.removeprefix(TERM_PREFIX): text for name, text in given.items()}
        events = self._events()
        if factor and factor.name in given:
            events = self._with_other_factors(factor.column, given.pop(factor.name))
        wanted = {name: made_up(term)[0] for name, term in self._terms.items() if self._is_wanted(name, term)}
        # The optional terms behind a formula may exclude each other.
        for event, optional in (
            (each, more) for each in events for more in ([wanted, {}] if wanted else [{}])
        ):
            settings = {name: text for name, text in {**optional, **event, **given}.items() if text}
            settings.pop(EX_DATE, None)
            for day in _days(example, _usual_day(self._rules)):
                for series in self._series(asked, asked.get(TYPE, types[0]), day):
                    yield Sample({KIND: self._kind.name, EX_DATE: day, **settings}, [series])


def _usual_day(rules: Rulebook) -> str:
    days = [dict(case.settings).get(EX_DATE, "") for case in rules.cases.values() if not case.source]
    return max(days, default="") or "2027-04-27"


def _reaches(rules: Rulebook, rule: d.Declaration, sample: Sample) -> bool:
    try:
        job = sample.job(rules)
        evaluation = job.require_figures()
    except EcrulesError:
        return False
    clauses = [clause for _, step in evaluation.used() for clause in step.lineage]
    used = [*clauses, *evaluation.routes[0].exemptions, *factors_in_use(job)]
    return isinstance(rule, d.EventKind) or any(each is rule for each in used)


def _examples(rules: Rulebook, scopes: Scopes, rule: d.Declaration) -> Iterator[Example]:
    """First those in which no exception overrides the clause."""
    if isinstance(rule, d.Clause):
        exceptions = [each for each in rules.clauses.values() if rule.name in rules.ancestors[each.name]]
        yield from examples(
            all_hold([scopes.applies(rule), fails(any_holds(map(scopes.reaches, exceptions)))])
        )
        yield from examples(scopes.applies(rule))
    else:
        yield from [{}] if isinstance(rule, d.EventKind) else examples(scopes.own(rule))


def _formulas(rules: Rulebook, rule: d.Declaration) -> list[Expression]:
    found = [rule.scope.condition]
    if isinstance(rule, d.Factor):
        found.append(rule.formula)
    if isinstance(rule, d.Clause):
        above = [rules.clauses[name] for name in rules.ancestors[rule.name]]
        found += (
            [rule.formula] if rule.formula else [each.formula for each in above if not each.scope.condition]
        )
    return [each for each in found if each]


def _kinds_of(rules: Rulebook, rule: d.Declaration) -> list[str]:
    if isinstance(rule, d.Factor):
        return [
            name
            for name, kind in rules.kinds.items()
            if any(each is rule for each in rules.further_factors(kind))
        ]
    return [rule.name] if isinstance(rule, d.EventKind) else list(rules.kinds)


def first_sample(rules: Rulebook, rule: d.Declaration) -> Sample | None:
    fitting, types = Fitting(rules), [name for name in rules.types if name in rules.types_of(rule)]

    def attempts(kind: str) -> Iterator[Sample]:
        factors = [each.formula for each in rules.kinds[kind].all_factors if each.formula]
        is_tested = bool(usual_events(rules, kind))
        sampler = _Sampler(rules, fitting, kind, _formulas(rules, rule) + ([] if is_tested else factors))
        for example in islice(_examples(rules, Scopes(rules, fitting, kind), rule), _MOST_EXAMPLES):
            yield from sampler.attempts(example, types)

    for kind in _kinds_of(rules, rule):
        for sample in islice(attempts(kind), _MOST_ATTEMPTS // 4):
            if _reaches(rules, rule, sample):
                return sample
    return None
