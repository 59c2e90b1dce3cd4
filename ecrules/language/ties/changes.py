"""Why a text needs another look."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from ecrules.diagnostics import Code, Place
from ecrules.diagnostics.messages import NOTHING, Message, all_of, in_a_row, say
from ecrules.language.model import declarations as d
from ecrules.language.model.rulebook import ALL_DAYS
from ecrules.language.ties.digests import Reach
from ecrules.language.ties.subjects import OWN, Survey

Lines = tuple[str, ...]

TEXT_FLAGS = (Code.OUTDATED_TEXT, Code.ONE_LANGUAGE_REWRITTEN, Code.OLD_NOUN)


class Change(NamedTuple):
    reason: Message
    code: Code = Code.OUTDATED_TEXT
    marks_drafts: bool = True
    # Under language 3
    reach: Reach | None = None  # of the drafts that it bears on; by default all
    was: tuple[str, ...] = ()  # lines of rule text
    now: tuple[str, ...] = ()
    conditions: tuple[d.Declaration, ...] = ()  # if there are any, it bears only where one of these may hold
    # Under language 2
    node: d.Declaration | None = None  # none if the rule is gone; for any factor of a kind, the main one
    places: tuple[Place, ...] = ()
    is_everywhere: bool = True  # or only in the events to which the rule applies today
    is_incidental: bool = False

    @property
    def description(self) -> str:
        return str(self.reason)

    def bears_on(self, kind: d.EventKind) -> bool:
        """False for a change to the factors of another kind. Other rules have a scope that tells."""
        is_of_one_kind = isinstance(self.node, d.Factor) and self.node.formula is not None
        return not is_of_one_kind or self.node is kind.factor


def _what(key: str) -> Message:
    aspect, name, *rest = key.split()
    if aspect == OWN:
        return say("the {keyword} {name} has changed", keyword=name, name=rest[0])
    if aspect == d.Aspect.CHANGE:
        return say("{name} now holds for other series", name=name)
    if aspect == d.Aspect.ALL:
        return say("{name} has changed", name=name)
    return say("the {aspect} of {name} has changed", aspect=aspect, name=name)


def _where(changed: Reach, covered: Reach) -> Message:
    """As far as it is narrower than the text."""
    limits = []
    if changed.types != covered.types:
        limits.append(say("for {types}", types=all_of(sorted(changed.types), most=3)))
    if changed.kinds != covered.kinds:
        limits.append(say("in {kinds}", kinds=all_of(sorted(changed.kinds), most=3)))
    if changed.days.start > covered.days.start:
        limits.append(say("from {day}", day=date.fromordinal(changed.days.start).isoformat()))
    if changed.days.stop < min(covered.days.stop, ALL_DAYS.stop):
        limits.append(say("before {day}", day=date.fromordinal(changed.days.stop).isoformat()))
    return say(" ({limits})", limits=in_a_row(limits)) if limits else NOTHING


def _to_compare(old: Lines, gone: Lines, added: Lines) -> tuple[Lines, Lines]:
    """The lines that differ. A let that is merely no longer used would only distract."""
    heads = {line.partition("=")[0] for line in added}
    telling = [
        line
        for line in gone
        if not line.startswith(("let ", "by default ")) or line.partition("=")[0] in heads
    ]
    if not added:
        return tuple(telling) or gone, tuple(line for line in old[:1] if line not in gone)
    return (tuple(telling), added) if telling else (old[:1], (*old[:1], *added))


def _differences(stored: Survey, current: Survey, text: Reach) -> Iterator[Change]:
    """A kind, a type or a day for which the text was not printed before is no change to it."""
    pairs = [
        (old, new, old.reach & new.reach & text) for old in stored.stretches for new in current.stretches
    ]
    shared = [(old.behaviour, new.behaviour, reach) for old, new, reach in pairs if reach]
    differing = [(old, new, reach) for old, new, reach in shared if old.digest != new.digest]
    if not differing:
        return
    covered, changed = shared[0][2], differing[0][2]
    for *_, reach in shared:
        covered |= reach
    for *_, reach in differing:
        changed |= reach
    reason = say("{what}{where}", what=_what(current.key), where=_where(changed, covered))
    for old, new, reach in differing:
        gone = tuple(line for line in old.lines if line not in new.lines)
        added = tuple(line for line in new.lines if line not in old.lines)
        under = dict(new.conditioned)
        only_adds_cases = not gone and all(line in under for line in added)
        conditions = tuple(under[line] for line in added) if only_adds_cases else ()
        was, now = _to_compare(old.lines, gone, added)
        yield Change(reason, reach=reach, was=was, now=now, conditions=conditions)


def _without_name(survey: Survey) -> list[str]:
    words = survey.key.split()
    del words[2 if words[0] == OWN else 1]
    return words


def changes_in_behaviour(
    stored: tuple[Survey, ...], current: tuple[Survey, ...], text: Reach
) -> list[Change]:
    """A subject that the record lacks may have been renamed, so it is held against one that is gone."""
    by_key = {survey.key: survey for survey in stored}
    gone = [survey for survey in stored if survey.key not in {each.key for each in current}]
    changes: list[Change] = []
    for survey in current:
        earlier = by_key.get(survey.key)
        if earlier is None:
            earlier = next((each for each in gone if _without_name(each) == _without_name(survey)), None)
            gone = [each for each in gone if each is not earlier]
        if earlier:
            changes += _differences(earlier, survey, text)
    return changes
