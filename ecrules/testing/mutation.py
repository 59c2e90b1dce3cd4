"""Tries each mutant: does a test notice it, and does the draft follow where a figure moves?"""

import gc
import os
import signal
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from ecrules.diagnostics import Code, Diagnostic, EcrulesError
from ecrules.language.compiling import Variant, compile_rules
from ecrules.language.declarations import Mention
from ecrules.language.rulebook import Rulebook
from ecrules.testing.mutants import Mutant, mutants
from ecrules.testing.relevance import likeliest_first, may_bear_on, may_move_figures, shape_of
from ecrules.testing.runner import fails, scenario_of, select_cases
from ecrules.testing.scenario import Scenario
from ecrules.testing.silence import silence

# Once a test has noticed a change, the drafts are compared in so many unlike tests, among so many more.
_MOST_COMPARISONS, _MOST_LOOKS = 3, 12

UNTRIED = "added rules that no test reaches"
REFUSED, NOTICED, SURVIVED, EQUIVALENT = (
    "refused by the checks",
    "noticed by a test",
    "survived",
    "listed as equivalent",
)


class Verdict(NamedTuple):
    fate: str
    silent_in: str = ""  # a test whose draft did not follow its figures
    silence: str = ""


class MutationReport(NamedTuple):
    fates: Counter[str]
    findings: list[Diagnostic]
    silent: int
    unmentioned: list[str]

    def __str__(self) -> str:
        fates = ", ".join(f"{self.fates[fate]} {fate}" for fate in (NOTICED, REFUSED, EQUIVALENT, SURVIVED))
        if self.fates[UNTRIED]:
            fates += f", {self.fates[UNTRIED]} {UNTRIED}"
        lines = [*map(str, self.findings), f"Mutants: {self.fates.total()} ({fates})"]
        lines.append(f"Changes that move a figure but not the draft: {self.silent}")
        return "\n".join(
            [
                *lines,
                *([f"Declared as not mentioned: {', '.join(self.unmentioned)}"] if self.unmentioned else []),
            ]
        )


class _Setup(NamedTuple):
    """What a worker process needs to load the rules again."""

    texts: tuple[tuple[str, str], ...]
    folder: Path
    prefix: str
    name_filter: str


@cache
def _baseline(setup: _Setup) -> tuple[Rulebook, dict[str, Scenario]]:
    rules = compile_rules(dict(setup.texts), setup.folder, setup.prefix)
    return rules, {case.name: scenario_of(rules, case) for case in select_cases(rules, setup.name_filter)}


class _Judge:
    """Tries the mutants of one block. A test that has noticed one of them is asked first about the next."""

    def __init__(self, setup: _Setup, first: Mutant) -> None:
        self._rules, self._baseline = _baseline(setup)
        self._titles = likeliest_first(self._rules, first, self._baseline)
        self._may_be_silent = may_move_figures(self._rules, *first.block)

    def verdict(self, mutant: Mutant) -> Verdict:
        try:
            variant = Variant(self._rules, mutant.file, mutant.apply(self._rules.texts[mutant.file]))
            return self._tried(mutant, variant)
        except EcrulesError:
            return Verdict(REFUSED)

    def _tried(self, mutant: Mutant, variant: Variant) -> Verdict:
        changed, noticed, silent_in, unspoken = variant.rules, False, "", ""
        compared: set[object] = set()
        looks_left = _MOST_LOOKS
        for title in list(self._titles):
            case, before = changed.cases[title], self._baseline[title]
            shape = shape_of(before)
            compares = self._may_be_silent and not silent_in and shape not in compared
            if (noticed and not compares) or not may_bear_on(before, self._rules, changed, mutant):
                continue
            variant.check_for(dict(case.settings).get("kind") if not case.event_file else None)
            after = scenario_of(changed, case)
            if not noticed and fails(changed, case, after):
                noticed = True
                self._titles.insert(0, self._titles.pop(self._titles.index(title)))
            if compares and (found := silence(before, after)) is not None:
                compared.add(shape)
                silent_in, unspoken = title if found else "", found
            looks_left -= noticed
            if noticed and (silent_in or len(compared) >= _MOST_COMPARISONS or not looks_left):
                break
        if not noticed:
            variant.check_for(None)
        if mutant.added and not (noticed or silent_in):
            return Verdict(UNTRIED)
        return Verdict(NOTICED if noticed else SURVIVED, silent_in, unspoken)


def _leave_signals_to_the_parent() -> None:
    """A worker that is interrupted inside the pool's queue would block the others for ever."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _judged(setup: _Setup, of_one_block: list[Mutant]) -> list[Verdict]:
    gc.disable()  # The collector would go through all the baseline's objects again and again.
    verdicts = list(map(_Judge(setup, of_one_block[0]).verdict, of_one_block))
    gc.collect(1)
    return verdicts


def _findings(rules: Rulebook, mutant: Mutant, verdict: Verdict) -> Iterator[Diagnostic]:
    if verdict.fate == SURVIVED and mutant.name not in rules.equivalents:
        hint = f'add a test; if none can tell, list it: equivalent "{mutant.name}" because "..."'
        yield Diagnostic(
            Code.MUTANT_SURVIVED, f"no test notices this change: {mutant.name}", mutant.place, hint
        )
    if verdict.silent_in:
        message = f'figures move in the test "{verdict.silent_in}", but {verdict.silence}: {mutant.name}'
        yield Diagnostic(
            Code.SILENT_CHANGE,
            message,
            mutant.place,
            "let the wording use its placeholders, or add 'mention never because ...'",
        )


def mutate(
    rules: Rulebook, name_filter: str = "", progress: Callable[[str, int, int], None] | None = None
) -> MutationReport:
    """The tests must pass on the unchanged rules."""
    setup, planned = (
        _Setup(tuple(rules.texts.items()), rules.folder, rules.prefix, name_filter),
        list(mutants(rules)),
    )
    verdicts: list[Verdict] = []
    pool = ProcessPoolExecutor(min(os.cpu_count() or 1, 8), initializer=_leave_signals_to_the_parent)
    try:
        blocks = [list(group) for _, group in groupby(planned, key=lambda each: (each.file, each.block))]
        for found in pool.map(_judged, [setup] * len(blocks), blocks):
            verdicts += found
            if progress:
                progress("trying mutants", len(verdicts), len(planned))
    finally:
        pool.shutdown(cancel_futures=True)
    judged = list(zip(planned, verdicts, strict=True))
    findings = [each for mutant, verdict in judged for each in _findings(rules, mutant, verdict)]
    survivors = {mutant.name for mutant, verdict in judged if verdict.fate == SURVIVED}
    findings += [
        Diagnostic(Code.STALE_EQUIVALENT, "no surviving mutant has this name", each.place, "remove the line")
        for name, each in rules.equivalents.items()
        if name not in survivors
    ]
    return MutationReport(
        Counter(
            EQUIVALENT if v.fate == SURVIVED and m.name in rules.equivalents else v.fate for m, v in judged
        ),
        findings,
        sum(bool(each.silent_in) for each in verdicts),
        [name for name, clause in rules.clauses.items() if clause.mention is Mention.NEVER],
    )
