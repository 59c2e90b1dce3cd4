"""Writes the tests to offer: the series that reaches a rule, and one for each mutant that it would miss."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from ecrules.diagnostics import EcrulesError
from ecrules.language.loading.compiling import Variant
from ecrules.language.model import declarations as d
from ecrules.language.model.fitting import KIND
from ecrules.language.model.rule_tests import Case
from ecrules.language.model.rulebook import TYPE, Rulebook
from ecrules.language.reasoning.claims import EX_DATE
from ecrules.testing.mutants import mutants_around
from ecrules.testing.offers.first_sample import first_sample
from ecrules.testing.offers.samples import Sample, cases_in, result_of
from ecrules.testing.offers.variations import variations
from ecrules.testing.reach import reached_as
from ecrules.testing.runner import run_case


class Offer(NamedTuple):
    text: str  # of one test or a few
    cases: list[Case]


def _results(rules: Rulebook, sample: Sample, column: str) -> Sequence[str] | None:
    """None if the sample is refused."""
    try:
        return sample.job(rules).adjustments.get(column) or [""] * len(sample.series)
    except EcrulesError:
        return None


def _usable(rules: Rulebook, sample: Sample, column: str) -> Sample:
    """Without the series that stop a run."""
    if _results(rules, sample, column) is not None:
        return sample
    return Sample(
        sample.event, [row for row in sample.series if _results(rules, Sample(sample.event, [row]), column)]
    )


def _telling_rows(rules: Rulebook, rule: d.Declaration, samples: list[Sample]) -> list[set[int]]:
    """For each sample, the series to keep."""
    column = result_of(rules, rule)
    right = [_results(rules, sample, column) or () for sample in samples]
    kept: list[set[int]] = [{0}, *(set() for _ in samples[1:])]
    for mutant in mutants_around(rules, rule.place):
        with suppress(EcrulesError):
            variant = Variant(rules, mutant.file, mutant.apply(rules.texts[mutant.file]))
            for sample, expected, rows in zip(samples, right, kept, strict=True):
                variant.check_for(sample.event[KIND])
                found = _results(variant.rules, sample, column)
                differing = [row for row, text in enumerate(expected) if found is None or found[row] != text]
                if differing:
                    rows.update(differing[:1] if rows.isdisjoint(differing) else ())
                    break
    return kept


def _texts(rules: Rulebook, title: str, samples: Sequence[Sample], column: str) -> str:
    texts, number = [], 0
    for sample in samples:
        results = _results(rules, sample, column) or ["any"] * len(sample.series)
        series = [{**row, column: result} for row, result in zip(sample.series, results, strict=True)]
        number += 1
        while (name := title if number == 1 else f"{title} ({number})") in rules.cases:
            number += 1
        texts.append(Sample(sample.event, series).text(name))
    return "\n".join(texts)


def offer_for(rules: Rulebook, rule: d.Declaration) -> Offer | None:
    """For a clause, an exemption, a kind or a further factor. None if no sample reaches the rule."""
    first, column = first_sample(rules, rule), result_of(rules, rule)
    if first is None:
        return None
    samples = [_usable(rules, sample, column) for sample in variations(rules, rule, first)]
    samples = [sample for sample in samples if sample.series]
    kept = _telling_rows(rules, rule, samples) if samples else []
    telling = [
        Sample(sample.event, [sample.series[row] for row in sorted(rows)])
        for sample, rows in zip(samples, kept, strict=True)
        if rows
    ]
    keyword, _ = reached_as(rule)
    title = f"The {keyword} {rule.name}"
    if isinstance(rule, d.Factor):
        title += f" for {first.series[0][TYPE]} in {first.event[KIND]} on {first.event[EX_DATE]}"
    for chosen in (telling, [first]):
        text = _texts(rules, title, chosen, column)
        results = [run_case(rules, case) for case in cases_in(rules, text)]
        is_reached = keyword == "event" or any(reached_as(rule) in each.reached for each in results)
        if results and is_reached and not any(each.failures for each in results):
            return Offer(text, [each.case for each in results])
    return None
