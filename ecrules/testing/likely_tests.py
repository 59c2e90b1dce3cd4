"""Which tests a change to one block of the rules can reach, and which are likeliest to notice it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import PurePosixPath

from ecrules.diagnostics import EcrulesError
from ecrules.job import Job
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Expression, Name, names_in
from ecrules.language.model.rule_tests import Case, Expected
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.ties.authored_texts import included_sections
from ecrules.testing.mutants import Mutant
from ecrules.testing.scenario import Scenario

_WITHOUT_FIGURES = ("section", "document", "check", "provision", "carry")


def _behind_figures(rules: Rulebook) -> Iterator[Expression | None]:
    scoped = (*rules.clauses.values(), *rules.exemptions.values(), *rules.actions.values())
    spoken = [each for each in scoped if each.mention is not d.Mention.NEVER]
    yield from (
        part for each in spoken for part in (each.scope.condition, *(day for _, day in each.scope.days))
    )
    factors = [factor for kind in rules.kinds.values() for factor in kind.all_factors]
    clauses = [each for each in spoken if isinstance(each, d.Clause)]
    calculated: list[d.Clause | d.Factor] = [
        *clauses,
        *factors,
        *rules.factors.values(),
        *rules.dated_roundings,
    ]
    for each in calculated:
        yield from (each.formula, each.rounding.precision if each.rounding else None)
    yield from (each.formula for action in rules.actions.values() for each in action.details)
    yield from (each.formula for each in rules.timings.values())


@lru_cache(maxsize=1)
def _names_behind_figures(rules: Rulebook) -> set[str]:
    definitions: list[tuple[str, Expression | None]] = [
        *((each.name, each.formula) for each in rules.lets.values()),
        *((each.name, each.formula) for kind in rules.kinds.values() for each in kind.lets),
        *((each.name, each.default) for each in (*rules.columns.values(), *rules.terms.values())),
        *((each.name, each.default) for kind in rules.kinds.values() for each in kind.terms),
    ]
    found: set[str] = set()
    pending = list(_behind_figures(rules))
    while pending:
        for name in set(names_in(pending.pop() or Name(""))) - found:
            found.add(name)
            pending += [formula for own, formula in definitions if own == name.removeprefix("event.")]
    return found


def may_move_figures(rules: Rulebook, keyword: str, name: str) -> bool:
    """Those that drafts speak of."""
    if keyword == "clause" and name in rules.clauses:
        return rules.clauses[name].mention is not d.Mention.NEVER
    return name in _names_behind_figures(rules) if keyword == "let" else keyword not in _WITHOUT_FIGURES


def _node(rules: Rulebook, keyword: str, name: str) -> d.Declaration | None:
    groups = {
        "clause": rules.clauses,
        "exemption": rules.exemptions,
        "action": rules.actions,
        "check": rules.checks,
        "section": rules.sections,
        "let": rules.lets,
        "term": rules.terms,
    }
    group = groups.get(keyword)
    return group.get(name) if isinstance(group, dict) else None


def _documents_read(case: Case) -> set[str]:
    """A test of warnings reads those of the circular too."""
    reading = (Expected.TEXT, Expected.DRAFT, Expected.WARNING)
    return {each.document for each in case.expectations if each.about in reading}


def may_notice(rules: Rulebook, case: Case, mutant: Mutant) -> bool:
    """A change to the layout shows only to a test that reads a document which has that part."""
    keyword, name = mutant.block
    if keyword == "document":
        return name in _documents_read(case)
    if keyword == "section":
        documents = (rules.documents[each] for each in _documents_read(case) if each in rules.documents)
        return any(name in dict(included_sections(rules, document)) for document in documents)
    return keyword not in ("provision", "carry") or bool(_documents_read(case))


def may_bear_on(test: Scenario, before: Rulebook, after: Rulebook, mutant: Mutant) -> bool:
    """False only where the block is out of the test's scope, before the change and after it."""
    keyword, name = mutant.block
    job = test.attempt(lambda job: job)
    if isinstance(job, EcrulesError) or mutant.added:
        return True
    if keyword == "event":
        return job.event.kind.name == name
    for rules in (before, after):
        node = _node(rules, keyword, name)
        is_for_kind = node and rules.applies_in(node, job.event.kind)
        if not node or (is_for_kind and not rules.types_of(node).isdisjoint(job.table.types)):
            return True
    return False


def shape_of(test: Scenario) -> object:
    """Tests of one shape have the same kind of event, and apply the same rules."""

    def shape(job: Job) -> object:
        routes = job.evaluation.distinct_routes
        applied = (rule.name for route in routes for step in route.steps for rule in step.lineage)
        return (
            job.event.kind.name,
            *job.table.types,
            frozenset(applied),
            any(each.exemptions for each in routes),
        )

    found = test.attempt(shape)
    return None if isinstance(found, EcrulesError) else found


def _block_words(rules: Rulebook, file: str, line: int) -> set[str]:
    """Those of the lines around this one, up to the unindented ones."""
    lines = rules.texts[file].split("\n")
    start = next((n for n in range(line - 1, -1, -1) if lines[n][:1].strip()), 0)
    stop = next((n for n in range(line, len(lines)) if lines[n][:1].strip()), len(lines))
    return set(re.findall(r"[^\W\d]{3,}", " ".join(lines[start:stop])))


@lru_cache(maxsize=1)
def _test_words(rules: Rulebook) -> dict[str, set[str]]:
    return {
        title: _block_words(rules, rules.relative(case.place.file), case.place.line)
        for title, case in rules.cases.items()
    }


def likeliest_first(rules: Rulebook, mutant: Mutant, titles: Iterable[str]) -> list[str]:
    """By the rare words that a test shares with the block, and by the name of its file.

    A change to words alone is likeliest to show in a whole draft.
    """
    words_of, own = _test_words(rules), _block_words(rules, mutant.file, mutant.place.line)
    uses = Counter(word for words in words_of.values() for word in words)
    is_only_words = not may_move_figures(rules, *mutant.block) and mutant.block[0] != "check"

    def likelihood(title: str) -> int:
        is_namesake = PurePosixPath(rules.cases[title].place.file).name == PurePosixPath(mutant.file).name
        reads_all = any(each.about is Expected.DRAFT for each in rules.cases[title].expectations)
        return (
            500 * (reads_all and is_only_words)
            + 100 * is_namesake
            + sum(100 // uses[word] for word in own & words_of[title])
        )

    return sorted(titles, key=likelihood, reverse=True)
