"""Compares a text's rules with a record of language 2, which holds only their digests."""

from collections import Counter
from collections.abc import Callable
from itertools import product

from ecrules.diagnostics.messages import Message, say, verbatim
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.ties.authored_texts import AuthoredText, facts_behind
from ecrules.language.ties.changes import Change
from ecrules.language.ties.digests import Fact

Facts = tuple[Fact, ...]

_RULES: dict[str, Callable[[str], Message]] = {
    "action": lambda name: say("the action {name}", name=name),
    "carry": lambda name: say("the carry {name}", name=name),
    "clause": lambda name: say("the clause {name}", name=name),
    "default": lambda name: say("the default {name}", name=name),
    "exemption": lambda name: say("the exemption {name}", name=name),
    "factor": lambda name: say("the factor {name}", name=name),
    "let": lambda name: say("the let {name}", name=name),
    "timing": lambda name: say("the timing {name}", name=name),
}


def _rule(fact: Fact) -> Message:
    if fact.sort in _RULES:
        return _RULES[fact.sort](fact.subject)
    return say("the {rule}", rule=verbatim(fact.name))  # from the record of a later release


def _comes_with_another(fact: Fact) -> bool:
    """Such a fact comes and goes with the rule that it belongs to, which is the news."""
    return fact.sort in ("let", "default") or fact.is_of_a_further_factor


def _comparable(current: Facts, stored: Facts) -> list[Fact]:
    """An entry of release 2 says nothing of the facts that were added later."""
    if any(fact.is_of_a_further_factor for fact in stored):
        return list(current)
    return [fact for fact in current if not fact.is_later]


def _changed(fact: Fact, old: Fact) -> Change:
    reason = say("{rule} has changed", rule=_rule(fact))
    return Change(reason, node=fact.node, places=fact.places, is_everywhere=old.where != fact.where)


def _added(fact: Fact) -> Change:
    reason = say("{rule} now bears on it", rule=_rule(fact))
    return Change(
        reason,
        node=fact.node,
        places=fact.places,
        is_everywhere=False,
        is_incidental=_comes_with_another(fact),
    )


def _removed(fact: Fact) -> Change:
    reason = say("{rule} no longer bears on it", rule=_rule(fact))
    return Change(reason, is_incidental=_comes_with_another(fact))


def _changes(stored: Facts, current: Facts) -> tuple[Change, ...]:
    """Facts are compared without their names, so that renaming a rule flags nothing."""
    facts = _comparable(current, stored)
    before = Counter(fact.digests for fact in stored)
    now = Counter(fact.digests for fact in facts)
    gained, lost = now - before, before - now
    stored_by_name = {fact.name: fact for fact in stored}
    changes = []
    for fact in facts:
        if fact.digests not in gained:
            continue
        old = stored_by_name.get(fact.name)
        if old is None:
            changes.append(_added(fact))
        elif old.digests != fact.digests:
            changes.append(_changed(fact, old))
    names = {fact.name for fact in facts}
    for fact in stored:
        if fact.digests in lost and fact.name not in names:
            changes.append(_removed(fact))
    news = [change for change in changes if not change.is_incidental]
    return tuple(news or changes)


def _lets(facts: Facts) -> list[tuple[str, str]]:
    """Their names, without the kind of event, and their digests."""
    return sorted({(fact.subject.rpartition(".")[2], fact.what) for fact in facts if fact.sort == "let"})


def _renamed_let(stored: Facts, current: Facts, former_names: dict[str, str]) -> tuple[str, str] | None:
    """The name and the former name of one more 'let' that says what a vanished one said."""
    before, now = _lets(stored), _lets(current)
    not_new = {*dict(before), *former_names}
    not_vanished = {*dict(now), *former_names.values()}
    for (name, says), (former, said) in product(now, before):
        if says == said and name not in not_new and former not in not_vanished:
            return name, former
    return None


def _under_former_names(rules: Rulebook, text: AuthoredText, stored: Facts, current: Facts) -> Facts:
    """The facts as they would be if no 'let' had been renamed. One may stand in the formula of another."""
    former_names: dict[str, str] = {}
    while renamed := _renamed_let(stored, current, former_names):
        former_names.update([renamed])
        current = tuple(facts_behind(rules, text, former_names) or ())
    return current


def changes_in_digests(rules: Rulebook, text: AuthoredText, stored: Facts) -> list[Change]:
    current = tuple(facts_behind(rules, text) or ())
    if [fact[:3] for fact in stored] == [fact[:3] for fact in current]:
        return []
    return list(_changes(stored, _under_former_names(rules, text, stored, current)))
