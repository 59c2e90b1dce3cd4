"""The figures and the sentences that differ between two rulebooks."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from ecrules.circular.tree import Grid, Kind, lines_of
from ecrules.circular.writers.markup import escape_markdown
from ecrules.diagnostics import Code, Diagnostic, EcrulesError, counted, listed
from ecrules.diagnostics.messages import say
from ecrules.engine.results.evaluation import CLAUSES, result_columns
from ecrules.job import Job
from ecrules.language.model.rulebook import CIRCULAR, PRODUCT, RESULT_NOTICE, Rulebook
from ecrules.testing.likely_tests import shape_of
from ecrules.testing.runner import scenario_of
from ecrules.testing.scenario import Scenario

Pair = tuple[Scenario, Scenario]
Sentences = tuple[tuple[str, ...], tuple[str, ...]]  # removed, added
Lines = Callable[[Job, str], list[str]]  # of a job's documents, in a language

# How a FigureChange names what is no figure.
OUTCOME, ACTION = "outcome", "action "


class FigureChange(NamedTuple):
    event: str
    series: str
    figure: str
    old: str
    new: str


class Difference(NamedTuple):
    events: int
    figures: list[FigureChange]
    sentences: dict[Sentences, list[str]]  # with the events in which they change


def pairs_from_tests(old: Rulebook, new: Rulebook) -> dict[str, Pair]:
    """The events of both rulebooks' tests; where both have a test, the new one's."""
    cases = {name: (case, home) for home in (old, new) for name, case in home.cases.items()}
    return {
        name: (scenario_of(old, case, home), scenario_of(new, case, home))
        for name, (case, home) in cases.items()
    }


def _state(outcome: object) -> str:
    return f"refused: {outcome.diagnostics[0].message}" if isinstance(outcome, EcrulesError) else "adjusted"


def _actions(job: Job) -> dict[tuple[str, str], str]:
    rows = (dict(zip(job.actions, row, strict=True)) for row in zip(*job.actions.values(), strict=True))
    return {(r.pop(PRODUCT), r.pop("action")): " ".join(filter(None, list(r.values())[1:])) for r in rows}


def _figures(event: str, pair: Pair) -> Iterator[FigureChange]:
    old, new = (scenario.attempt(lambda job: job.adjustments) for scenario in pair)
    if isinstance(old, EcrulesError) or isinstance(new, EcrulesError):
        if _state(old) != _state(new):
            yield FigureChange(event, "all", OUTCOME, _state(old), _state(new))
        return
    before, after = (scenario.job for scenario in pair)
    if before.evaluation.factor != after.evaluation.factor:
        name = next(job.rules.factor.name for job in (after, before) if job.rules.factor)
        yield FigureChange(event, "all", name, before.evaluation.factor, after.evaluation.factor)
    yield from _series_changes(event, before, after)
    yield from _action_changes(event, before, after)


def _compared_columns(before: Job, after: Job) -> list[str]:
    """The usual factor is compared once for all series, and the names of the clauses are no figure."""
    skipped = {CLAUSES}
    if before.evaluation.factor != after.evaluation.factor or not (
        before.context.type_factors or after.context.type_factors
    ):
        skipped.update(factor.column for job in (before, after) for factor in job.rules.factors.values())
    old, new = before.rules, after.rules
    names = dict.fromkeys([*result_columns(old), *result_columns(new)])
    return [name for name in names if name not in skipped]


def _series_changes(event: str, before: Job, after: Job) -> Iterator[FigureChange]:
    old, new, inventory = before.adjustments, after.adjustments, after.file.inventory
    names = _compared_columns(before, after)
    # The two rulebooks may select different rows, so a series is matched by its number in the file.
    old_positions = {number: position for position, number in enumerate(before.file.inventory.rows)}
    for position, number in enumerate(inventory.rows):
        for name in names:
            # A column that no clause set before had its value from the inventory.
            earlier = old.get(name) or old.get(name.removeprefix("new_"))
            was = earlier[old_positions[number]] if earlier and number in old_positions else ""
            now = new[name][position] if name in new else ""
            if was != now:
                series = f"{new[PRODUCT][position]}, row {inventory.row_of(position)}"
                yield FigureChange(event, series, name, was, now)


def _action_changes(event: str, before: Job, after: Job) -> Iterator[FigureChange]:
    old, new = _actions(before), _actions(after)
    for key in old | new:
        if old.get(key) != new.get(key):
            product, action = key
            yield FigureChange(event, product, ACTION + action, old.get(key, ""), new.get(key, ""))


def _circular_lines(job: Job, language: str) -> list[str]:
    return list(job.document(CIRCULAR, language).lines())


def _unmarked(line: str, marks: frozenset[str]) -> str:
    """Marks follow a text. A gap stands inside one, or fills a cell, and stays."""
    while mark := next((each for each in marks if line.endswith(each)), None):
        if line.endswith(f"| {mark}"):
            break
        line = line.removesuffix(mark).rstrip()
    return line


def _prose_of_both(job: Job, language: str) -> list[str]:
    """The circular and the result notice without figures and marks, which a review shows apart."""
    names = [CIRCULAR, *([RESULT_NOTICE] if RESULT_NOTICE in job.rules.documents and job.is_ready() else [])]
    lines: list[str] = []
    for document in (job.document(name, language) for name in names):
        own = [document.title]
        for block in (each for each in document.blocks if each.kind not in (Kind.NOTE, Kind.VALUES)):
            own += (
                [" | ".join(block.header)] if isinstance(block, Grid) and block.listing else lines_of(block)
            )
        lines += filter(None, (_unmarked(line, document.marks) for line in own))
    return lines


def _sentences(pair: Pair, language: str, lines_in: Lines) -> Iterator[Sentences]:
    old, new = (
        [f"(no draft: {lines.diagnostics[0].message})"] if isinstance(lines, EcrulesError) else lines
        for lines in (each.attempt(lambda job: lines_in(job, language)) for each in pair)
    )
    for tag, start, stop, new_start, new_stop in SequenceMatcher(
        None, old, new, autojunk=False
    ).get_opcodes():
        removed, added = old[start:stop], new[new_start:new_stop]
        if tag != "equal" and len(removed) == len(added):
            yield from (((a,), (b,)) for a, b in zip(removed, added, strict=True))
        elif tag != "equal":
            yield tuple(removed), tuple(added)


def _changed_sentences(
    pairs: Mapping[str, Pair], languages: Sequence[str], lines_in: Lines
) -> dict[Sentences, list[str]]:
    sentences: dict[Sentences, list[str]] = {}
    for language in languages:
        for event, pair in pairs.items():
            for change in dict.fromkeys(_sentences(pair, language, lines_in)):
                if event not in sentences.setdefault(change, []):
                    sentences[change].append(event)
    return sentences


def _changed_figures(pairs: Mapping[str, Pair]) -> list[FigureChange]:
    return [change for event, pair in pairs.items() for change in _figures(event, pair)]


def difference(pairs: Mapping[str, Pair], languages: Sequence[str]) -> Difference:
    return Difference(
        len(pairs), _changed_figures(pairs), _changed_sentences(pairs, languages, _circular_lines)
    )


def _one_of_each_shape(pairs: Mapping[str, Pair]) -> dict[str, Pair]:
    by_shape = {(shape_of(old), shape_of(new)): event for event, (old, new) in reversed(list(pairs.items()))}
    return {event: pair for event, pair in pairs.items() if event in by_shape.values()}


def brief_difference(pairs: Mapping[str, Pair], languages: Sequence[str]) -> Difference:
    """The sentences of one event of each shape, in the first language in which any change."""
    unlike = _one_of_each_shape(pairs)
    in_each_language = (_changed_sentences(unlike, [language], _prose_of_both) for language in languages)
    return Difference(len(pairs), _changed_figures(pairs), next(filter(None, in_each_language), {}))


def _objections(test: Scenario, with_the_draft: bool) -> list[Diagnostic]:
    """A run's refusal, what the rules' own checks warn of, and the flags that only a draft brings out."""

    def warnings(job: Job) -> list[Diagnostic]:
        found = [each for each in job.require_figures().warnings if each.code == Code.RULE_WARNS]
        drafted = test.attempt(lambda job: job.document(CIRCULAR).warnings) if with_the_draft else ()
        if not isinstance(drafted, EcrulesError):
            known = {warning.place for warning in job.rules.warnings}
            found += [each for each in drafted if each.code == Code.OUTDATED_TEXT and each.place not in known]
        return found

    found = test.attempt(warnings)
    return list(found.diagnostics[:1]) if isinstance(found, EcrulesError) else found


def new_objections(pairs: Mapping[str, Pair]) -> list[Diagnostic]:
    """Those that the new rules raise and the old ones did not, once for each."""
    found: dict[str, Diagnostic] = {}
    unlike = _one_of_each_shape(pairs)
    for event, pair in pairs.items():
        old, new = (_objections(test, event in unlike) for test in pair)
        was_refused, known = any(each.is_error for each in old), {each.problem for each in old}
        for objection in new:
            if objection.problem not in known and not (was_refused and objection.is_error):
                problem = say('in "{event}": {problem}', event=event, problem=objection.problem)
                found.setdefault(
                    objection.hint, Diagnostic(objection.code, problem, objection.place, objection.fix)
                )
    return list(found.values())


def _summary(found: Difference) -> str:
    if not (found.figures or found.sentences):
        return f"No figure and no sentence changes in {counted(found.events, 'event')}."
    touched = {each.event for each in found.figures}.union(*found.sentences.values())
    changes = f"{counted(len(found.figures), 'figure')} and {counted(len(found.sentences), 'sentence')}"
    return f"Changed: {changes}, in {len(touched)} of {counted(found.events, 'event')}."


def _sentence_lines(found: Difference, most: int, longest: int | None = None) -> Iterator[str]:
    # The changes that most events share come first.
    ordered = sorted(found.sentences.items(), key=lambda each: -len(each[1]))
    for (removed, added), events in ordered[:most]:
        if found.events > 1:
            yield f"@@ {listed(events, most=2)}"
        for sign, lines in (("-", removed), ("+", added)):
            yield from (f"{sign} {line}" for line in lines[:longest])
            if longest and len(lines) > longest:
                yield f"{sign} and {len(lines) - longest} more lines"
    if len(ordered) > most:
        yield f"@@ and {len(ordered) - most} more"


def as_text(found: Difference, most: int | None = None) -> str:
    """`most` cuts the sentences and the figures each to so many."""
    lines = [
        _summary(found),
        *(
            ["", "Sentences", *_sentence_lines(found, most or len(found.sentences), most)]
            if found.sentences
            else []
        ),
    ]
    event = None
    for each in found.figures[:most]:
        if each.event != event:
            lines += ["", f"Figures: {(event := each.event)}"]
        lines.append(f"  {each.series}: {each.figure} {each.old or '(none)'} -> {each.new or '(none)'}")
    if most and len(found.figures) > most:
        lines.append(f"  and {len(found.figures) - most} more")
    return "\n".join(lines) + "\n"


def as_markdown(found: Difference) -> str:
    """Cut to fit into a comment on a pull request."""
    lines = ["### Effect of the rule change", "", _summary(found)]
    if found.sentences:
        lines += ["", "#### Sentences", "", "```diff", *_sentence_lines(found, 40), "```"]
    if found.figures:
        shown = found.figures[:150]
        lines += [
            "",
            "#### Figures",
            "",
            "| Event | Series | Figure | Old | New |",
            "| --- | --- | --- | ---: | ---: |",
        ]
        lines += [f"| {' | '.join(map(escape_markdown, each))} |" for each in shown]
        if more := len(found.figures) - len(shown):
            lines += ["", f"{more} more figures change; the plain output of `ecrules diff` lists them all."]
    return "\n".join(lines) + "\n"
