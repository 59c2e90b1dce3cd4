"""Tries each mutant: does a test notice it, and does the draft follow where a figure moves?"""

import os
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ecrules.diagnostics import Code, Diagnostic, EcrulesError
from ecrules.language.compiling import compile_rules
from ecrules.language.declarations import Mention
from ecrules.language.rulebook import Rulebook
from ecrules.testing.mutants import Mutant, mutants
from ecrules.testing.runner import fails, scenario_of, select_cases
from ecrules.testing.scenario import Scenario
from ecrules.testing.silence import silence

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


def _judge(setup: _Setup, mutant: Mutant) -> Verdict:
    rules, baseline = _baseline(setup)
    try:
        changed = compile_rules(
            rules.texts | {mutant.file: mutant.apply(rules.texts[mutant.file])}, rules.folder, rules.prefix
        )
    except EcrulesError:
        return Verdict(REFUSED)
    keyword, name = mutant.block
    may_be_silent = keyword not in ("section", "document", "check") and not (
        keyword == "clause" and rules.clauses[name].mention is Mention.NEVER
    )
    noticed, silent_in, unspoken = False, "", ""
    for title, before in baseline.items():
        case = changed.cases[title]
        if keyword == "event" and dict(case.settings).get("kind", name) != name:
            continue
        after = scenario_of(changed, case)
        noticed = noticed or fails(changed, case, after)
        if may_be_silent and not silent_in and (unspoken := silence(before, after)):
            silent_in = title
        if noticed and (silent_in or not may_be_silent):
            break
    if mutant.added and not (noticed or silent_in):
        return Verdict(UNTRIED)
    return Verdict(NOTICED if noticed else SURVIVED, silent_in, unspoken)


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
    pool = ProcessPoolExecutor(min(os.cpu_count() or 1, 8))
    try:
        for verdict in pool.map(_judge, [setup] * len(planned), planned):
            verdicts.append(verdict)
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
