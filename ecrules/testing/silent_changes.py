"""Tells whether the draft of a circular has followed a change in the figures, statuses or actions.

A move is something that the change makes different for a contract type. For each, a derived sentence must
change that is about this type, and about the thing itself or a figure that it rests on.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ecrules.circular.tree import Claim, Heading, lines_of
from ecrules.diagnostics import EcrulesError
from ecrules.diagnostics.messages import NOTHING, Message, say
from ecrules.job import Job
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import names_in
from ecrules.language.model.namespace import STATUS
from ecrules.language.model.rulebook import CIRCULAR, TYPE
from ecrules.testing.scenario import Scenario


class Move(NamedTuple):
    name: str  # of a figure, an action, the factor or the status
    type: str


def _spoken_targets(job: Job) -> list[str]:
    """But for those that only unmentioned clauses set."""
    clauses = job.rules.clauses_for
    return [
        target for target in clauses if any(each.mention is not d.Mention.NEVER for each in clauses[target])
    ]


def _actions(job: Job) -> set[tuple[str, ...]]:
    names = ["action", TYPE, *(name for name in job.actions if name not in ("action", TYPE))]
    return set(zip(*(job.actions[name] for name in names), strict=True))


def _exempt(job: Job) -> list[bool]:
    return [bool(route.exemptions) for route in job.evaluation.routes]


def _changed(name: str, types: Iterable[str], old: Iterable[object], new: Iterable[object]) -> set[Move]:
    """The arguments after the name run over the series."""
    return {Move(name, type) for type, was, now in zip(types, old, new, strict=True) if was != now}


def _new_figures(job: Job, target: str) -> Sequence[str]:
    return job.adjustments.get(job.rules.output_name(target)) or job.adjustments[target]


def _moves(before: Job, after: Job) -> set[Move]:
    types = after.table.columns[TYPE]
    moves = {Move(action, type) for action, type, *_ in _actions(before) ^ _actions(after)}
    if factor := before.context.factor:
        moves |= _changed(factor.name, types, before.evaluation.factors(), after.evaluation.factors())
    if all(_exempt(before)) and all(_exempt(after)):
        moves = {move for move in moves if move.name not in before.rules.factors}  # nothing uses it
    for target in _spoken_targets(before):
        moves |= _changed(target, types, _new_figures(before, target), _new_figures(after, target))
    return moves | _changed(STATUS, types, _exempt(before), _exempt(after))


def _causes(job: Job, move: Move) -> set[str]:
    """What a changed sentence may be about, to account for a move: the figure, or one that it rests on."""
    routes = [route for route in job.evaluation.distinct_routes if route.type == move.type]
    steps = [step for route in routes for step in route.steps]
    # The figure that a name in a formula stands for.
    figures = {name: name for name in job.rules.factors} | {step.output: step.target for step in steps}
    found, pending = {STATUS}, [move.name]
    while pending:
        figure = pending.pop()
        if figure in found:
            continue
        found.add(figure)
        for step in steps:
            if step.target == figure:
                names = names_in(job.context.specialise(step.whole))
                pending += [figures[name] for name in names if name in figures]
    if move.name in job.rules.actions:
        found.update(job.rules.clauses_for)  # which decide whether a series counts as adjusted
    return found


def _statements(job: Job, language: str) -> set[tuple[Claim, tuple[str, ...]]]:
    blocks = (each for each in job.document(CIRCULAR, language).blocks if not isinstance(each, Heading))
    return {(block.claim, tuple(lines_of(block))) for block in blocks if block.claim}


def _stops(before: Job, after: Job) -> Iterator[Move]:
    """The figures that a series got before, and gets no longer."""
    for was, now in set(zip(before.evaluation.routes, after.evaluation.routes, strict=True)):
        still = {step.target for step in now.steps if not step.keeps}
        yield from (
            Move(step.target, was.type) for step in was.steps if not step.keeps and step.target not in still
        )


def _unspoken(before: Job, after: Job, moves: set[Move], language: str) -> Iterator[Message]:
    old, new = _statements(before, language), _statements(after, language)
    changed = [claim for claim, _ in old ^ new if not claim.is_authored]
    for move in sorted(moves):
        causes = _causes(before, move) | _causes(after, move)
        if not any(move.type in claim.types and claim.names & causes for claim in changed):
            yield say("no sentence about {name} changes", name=move.name)
    for move in sorted(set(_stops(before, after))):
        for claim, lines in old & new:
            if claim.is_authored and move.name in claim.names and move.type in claim.types:
                yield say(
                    '{name} is no longer set, and "{text}" stands unflagged',
                    name=move.name,
                    text=lines[0][:60],
                )


def _lines(job: Job, language: str) -> list[str]:
    return list(job.document(CIRCULAR, language).lines())


def silence(before: Scenario, after: Scenario) -> Message | None:
    """What the draft fails to follow; empty if it follows all.

    None if nothing moves, or a side is refused.
    """
    try:
        old, new = before.job, after.job
        if not (moves := _moves(old, new)):
            return None
        for language in old.rules.languages:
            if _lines(old, language) == _lines(new, language):
                return say("its draft stays the same")
            if old.rules.dialect.holds_each_move_to_its_sentence:
                for found in _unspoken(old, new, moves, language):
                    return found
    except EcrulesError:
        return None
    return NOTHING
