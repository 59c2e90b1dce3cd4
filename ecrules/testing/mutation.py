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
from ecrules.diagnostics.messages import NOTHING, Message, say
from ecrules.language.loading.compiling import Variant, compile_rules
from ecrules.language.model.declarations import Mention
from ecrules.language.model.rule_tests import Case
from ecrules.language.model.rulebook import Rulebook
from ecrules.testing.likely_tests import likeliest_first, may_bear_on, may_move_figures, may_notice, shape_of
from ecrules.testing.mutants import Mutant, mutants
from ecrules.testing.runner import fails, scenario_of, select_cases
from ecrules.testing.scenario import Scenario
from ecrules.testing.silent_changes import silence

# Once a test has noticed a change, the drafts are compared in so many unlike tests, among so many more.
_MOST_COMPARISONS, _MOST_LOOKS = 3, 12

UNTRIED = "added rules that no test reaches"
REFUSED, NOTICED, SURVIVED, EQUIVALENT = (
    "refused by the checks",
    "noticed by a test",
    "survived",
    "listed as equivalent",
)


class MutantVerdict(NamedTuple):
    fate: str
    silent_in: str = ""  # a test whose draft did not follow its figures
    silence: Message = NOTHING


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


def _kind_of(case: Case) -> str | None:
    """None if only its event file tells."""
    return None if case.event_file else dict(case.settings).get("kind")


class _DraftWatch:
    """Looks, for one mutant, for a test whose figures move while its draft does not."""

    def __init__(self, may_be_silent: bool) -> None:
        self._may_be_silent = may_be_silent
        self._compared: set[object] = set()  # one test of each shape is enough
        self.looks_left = _MOST_LOOKS
        self.silent_in, self.silence = "", NOTHING

    def wants(self, shape: object) -> bool:
        return self._may_be_silent and not self.silent_in and shape not in self._compared

    def compare(self, title: str, shape: object, before: Scenario, after: Scenario) -> None:
        found = silence(before, after)
        if found is not None:
            self._compared.add(shape)
        if found:
            self.silent_in, self.silence = title, found

    @property
    def has_seen_enough(self) -> bool:
        return bool(self.silent_in) or len(self._compared) >= _MOST_COMPARISONS or not self.looks_left


class _Judge:
    """Tries the mutants of one block. A test that has noticed one of them is asked first about the next."""

    def __init__(self, setup: _Setup, first: Mutant) -> None:
        self._rules, self._baseline = _baseline(setup)
        titles = [
            title for title in self._baseline if may_notice(self._rules, self._rules.cases[title], first)
        ]
        self._titles = likeliest_first(self._rules, first, titles)
        self._may_be_silent = may_move_figures(self._rules, *first.block)

    def verdict(self, mutant: Mutant) -> MutantVerdict:
        try:
            variant = Variant(self._rules, mutant.file, mutant.apply(self._rules.texts[mutant.file]))
            return self._tried(mutant, variant)
        except EcrulesError:
            return MutantVerdict(REFUSED)

    def _ask_first(self, title: str) -> None:
        self._titles.remove(title)
        self._titles.insert(0, title)

    def _tried(self, mutant: Mutant, variant: Variant) -> MutantVerdict:
        """Runs tests until one notices the mutant, and meanwhile looks for a draft that fails to follow."""
        changed, noticed = variant.rules, False
        drafts = _DraftWatch(self._may_be_silent)
        for title in list(self._titles):
            case, before = changed.cases[title], self._baseline[title]
            shape = shape_of(before)
            compares = drafts.wants(shape)
            is_of_use = compares or not noticed
            if not (is_of_use and may_bear_on(before, self._rules, changed, mutant)):
                continue
            variant.check_for(_kind_of(case))
            after = scenario_of(changed, case)
            if not noticed and fails(changed, case, after):
                noticed = True
                self._ask_first(title)
            if compares:
                drafts.compare(title, shape, before, after)
            if noticed:
                drafts.looks_left -= 1
                if drafts.has_seen_enough:
                    break
        if noticed:
            return MutantVerdict(NOTICED, drafts.silent_in, drafts.silence)
        variant.check_for(None)
        if mutant.added and not drafts.silent_in:
            return MutantVerdict(UNTRIED)
        return MutantVerdict(SURVIVED, drafts.silent_in, drafts.silence)


def _leave_signals_to_the_parent() -> None:
    """A worker that is interrupted inside the pool's queue would block the others for ever."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _judged(setup: _Setup, of_one_block: list[Mutant]) -> list[MutantVerdict]:
    gc.disable()  # The collector would go through all the baseline's objects again and again.
    verdicts = list(map(_Judge(setup, of_one_block[0]).verdict, of_one_block))
    gc.collect(1)
    return verdicts


def _findings(rules: Rulebook, mutant: Mutant, verdict: MutantVerdict) -> Iterator[Diagnostic]:
    if verdict.fate == SURVIVED and mutant.name not in rules.equivalents:
        hint = say(
            'add a test; if none can tell, list it: equivalent "{name}" because "..."', name=mutant.name
        )
        yield Diagnostic(
            Code.MUTANT_SURVIVED,
            say("no test notices this change: {name}", name=mutant.name),
            mutant.place,
            hint,
        )
    if verdict.silent_in:
        message = say(
            'figures move in the test "{test}", but {silence}: {name}',
            test=verdict.silent_in,
            silence=verdict.silence,
            name=mutant.name,
        )
        yield Diagnostic(
            Code.SILENT_CHANGE,
            message,
            mutant.place,
            say("let the wording use its placeholders, or add 'mention never because ...'"),
        )


def mutate(
    rules: Rulebook, name_filter: str = "", progress: Callable[[str, int, int], None] | None = None
) -> MutationReport:
    """The tests must pass on the unchanged rules."""
    setup, planned = (
        _Setup(tuple(rules.texts.items()), rules.folder, rules.prefix, name_filter),
        list(mutants(rules)),
    )
    verdicts: list[MutantVerdict] = []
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
        Diagnostic(
            Code.STALE_EQUIVALENT,
            say("no surviving mutant has this name"),
            each.place,
            say("remove the line"),
        )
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
