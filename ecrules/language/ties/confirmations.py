"""The record of what each tied text was written for, and the texts whose rules have changed since.

It is the file confirmed.lock in the rule folder: one line for each text and language, so that git can merge
it. A line is found by the block and a digest of the words, so a text that was rewritten starts afresh.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable
from itertools import product
from typing import NamedTuple

from ecrules.diagnostics import Code, Diagnostic, Place, fail
from ecrules.diagnostics.messages import Control, Message, all_of, on_the_page, say, say_by_count, verbatim
from ecrules.language.model import declarations as d
from ecrules.language.model.rulebook import RECORD, Rulebook
from ecrules.language.ties.authored_texts import AuthoredText, authored_texts, facts_behind
from ecrules.language.ties.digests import Fact, digest

_HEADER = (
    "# ecrules keeps this file: the rules for which each text was written or confirmed. "
    "Commit it; never edit it.\n"
)
_MOST_REASONS = 4
_LINE = re.compile(r"(\w+ \w+) \| (\w\w) (\w+) \|(.*)")
_FACT = re.compile(r"(\w+ [\w.]+) (\w+)/(\w+)")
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


class Key(NamedTuple):
    owner: str
    language: str
    words: str  # their digest


class Entry(NamedTuple):
    key: Key
    facts: tuple[Fact, ...]

    def __str__(self) -> str:
        facts = ", ".join(f"{fact.name} {fact.where}/{fact.what}" for fact in self.facts)
        return f"{self.key.owner} | {self.key.language} {self.key.words} | {facts}".rstrip()


class Change(NamedTuple):
    reason: Message
    node: d.Declaration | None  # none if the rule is gone; for any factor of a kind of event, the main one
    places: tuple[Place, ...]
    is_everywhere: bool  # or only in the events to which the rule applies today
    is_incidental: bool

    @property
    def description(self) -> str:
        return str(self.reason)

    def bears_on(self, kind: d.EventKind) -> bool:
        """False for a change to the factors of another kind. Other rules have a scope that tells."""
        is_of_one_kind = isinstance(self.node, d.Factor) and self.node.formula is not None
        return not is_of_one_kind or self.node is kind.factor


class Standing(NamedTuple):
    """How one language of a tied text stands to the record."""

    node: d.Declaration
    wording: d.Wording
    current: Entry
    stored: Entry | None  # none for a text that is new or rewritten
    changes: tuple[Change, ...]


def _read_entry(line: str) -> Entry | None:
    match = _LINE.fullmatch(line)
    if not match:
        return None
    facts = []
    for text in filter(None, map(str.strip, match[4].split(","))):
        fact = _FACT.fullmatch(text)
        if not fact:
            return None
        facts.append(Fact(fact[1], fact[2], fact[3]))
    return Entry(Key(*match.group(1, 2, 3)), tuple(facts))


def read_entries(text: str, file: str) -> list[Entry]:
    entries = []
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip() or line.startswith("#"):
            continue
        entry = _read_entry(line.strip())
        if entry is None:
            hint = say("restore the file; after a merge, keep the lines of both sides and remove git's marks")
            fail(
                Code.BAD_RECORD,
                say("cannot read this line of the record"),
                Place(file, number, 1, 1, line),
                hint,
            )
        entries.append(entry)
    return entries


def record_text(entries: Iterable[Entry]) -> str:
    return _HEADER + "".join(f"{line}\n" for line in sorted(set(map(str, entries))))


def _rule(fact: Fact) -> Message:
    if fact.sort in _RULES:
        return _RULES[fact.sort](fact.subject)
    return say("the {rule}", rule=verbatim(fact.name))  # from the record of a later release


def _comes_with_another(fact: Fact) -> bool:
    """Such a fact comes and goes with the rule that it belongs to, which is the news."""
    return fact.sort in ("let", "default") or fact.is_of_a_further_factor


def _comparable(current: Entry, stored: Entry) -> list[Fact]:
    """An entry of release 2 says nothing of the facts that were added later."""
    if any(fact.is_of_a_further_factor for fact in stored.facts):
        return list(current.facts)
    return [fact for fact in current.facts if not fact.is_later]


def _changed(fact: Fact, old: Fact) -> Change:
    reason = say("{rule} has changed", rule=_rule(fact))
    return Change(reason, fact.node, fact.places, is_everywhere=old.where != fact.where, is_incidental=False)


def _added(fact: Fact) -> Change:
    reason = say("{rule} now bears on it", rule=_rule(fact))
    return Change(
        reason, fact.node, fact.places, is_everywhere=False, is_incidental=_comes_with_another(fact)
    )


def _removed(fact: Fact) -> Change:
    reason = say("{rule} no longer bears on it", rule=_rule(fact))
    return Change(reason, None, (), is_everywhere=True, is_incidental=_comes_with_another(fact))


def _changes(stored: Entry, current: Entry) -> tuple[Change, ...]:
    """Facts are compared without their names, so that renaming a rule flags nothing."""
    facts = _comparable(current, stored)
    before = Counter(fact.digests for fact in stored.facts)
    now = Counter(fact.digests for fact in facts)
    gained, lost = now - before, before - now
    stored_by_name = {fact.name: fact for fact in stored.facts}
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
    for fact in stored.facts:
        if fact.digests in lost and fact.name not in names:
            changes.append(_removed(fact))
    news = [change for change in changes if not change.is_incidental]
    return tuple(news or changes)


def _lets(entry: Entry) -> list[tuple[str, str]]:
    """Their names, without the kind of event, and their digests."""
    return sorted(
        {(fact.subject.rpartition(".")[2], fact.what) for fact in entry.facts if fact.sort == "let"}
    )


def _renamed_let(stored: Entry, current: Entry, former_names: dict[str, str]) -> tuple[str, str] | None:
    """The name and the former name of one more 'let' that says what a vanished one said."""
    before, now = _lets(stored), _lets(current)
    not_new = {*dict(before), *former_names}
    not_vanished = {*dict(now), *former_names.values()}
    for (name, says), (former, said) in product(now, before):
        if says == said and name not in not_new and former not in not_vanished:
            return name, former
    return None


def _under_former_names(rules: Rulebook, text: AuthoredText, stored: Entry, current: Entry) -> Entry:
    """The facts as they would be if no 'let' had been renamed. One may stand in the formula of another."""
    former_names: dict[str, str] = {}
    while renamed := _renamed_let(stored, current, former_names):
        former_names.update([renamed])
        current = current._replace(facts=tuple(facts_behind(rules, text, former_names) or ()))
    return current


def _standings(
    rules: Rulebook, text: AuthoredText, facts: list[Fact], stored: dict[Key, list[Entry]]
) -> Iterable[Standing]:
    for wording in text.node.words:
        current = Entry(Key(text.owner, wording.language, digest(*wording.texts, digits=8)), tuple(facts))
        # After a merge, the record may have several entries for a text. The closest counts.
        candidates = []
        for entry in stored.get(current.key, ()):
            changes: tuple[Change, ...] = ()
            if str(entry) != str(current):
                changes = _changes(entry, _under_former_names(rules, text, entry, current))
            candidates.append(Standing(text.node, wording, current, entry, changes))
        unrecorded = Standing(text.node, wording, current, None, ())
        yield min(candidates, key=lambda standing: len(standing.changes), default=unrecorded)


class Record:
    def __init__(self, rules: Rulebook) -> None:
        stored = defaultdict(list)
        for entry in read_entries(rules.texts.get(RECORD, ""), rules.prefix + RECORD):
            stored[entry.key].append(entry)
        self.standings: list[Standing] = []
        for text in authored_texts(rules):
            # Rules of release 1 have no record, and nothing in them says what a text is about.
            is_tied = rules.dialect.ties_texts_to_rules or text.node.ties
            if is_tied and (facts := facts_behind(rules, text)) is not None:
                self.standings += _standings(rules, text, facts, stored)
        self.flagged = [standing for standing in self.standings if standing.changes]
        self.unrecorded = [standing for standing in self.standings if not standing.stored]

    def flag(self, node: d.Declaration, language: str) -> Standing | None:
        for standing in self.flagged:
            if standing.node is node and standing.wording.language == language:
                return standing
        return None

    def warning(self, node: d.Declaration) -> Diagnostic:
        """One for all languages of a flagged text."""
        first = next(standing for standing in self.flagged if standing.node is node)
        reasons = all_of((change.reason for change in first.changes), most=_MOST_REASONS)
        related: list[Place] = []
        for change in first.changes[:_MOST_REASONS]:
            if change.node is not node:
                related += change.places
        place = first.wording.place
        return Diagnostic(
            Code.OUTDATED_TEXT,
            say("this text may no longer be true: {reasons}", reasons=reasons),
            place,
            say(
                "rewrite it, or if it is still true, {confirm}",
                confirm=on_the_page(
                    Control.FLAGGED, say("run: ecrules confirm {place}", place=place.file_and_line)
                ),
            ),
            tuple(related),
        )

    def _unrecorded_warning(self) -> Diagnostic:
        count = len({id(standing.node) for standing in self.unrecorded})
        problem = say_by_count(
            count,
            "this text is not on record yet, so a change to the rules would not be noticed",
            "this text and {others} more are not on record yet, "
            "so a change to the rules would not be noticed",
            others=count - 1,
        )
        return Diagnostic(
            Code.UNRECORDED_TEXT,
            problem,
            self.unrecorded[0].wording.place,
            on_the_page(Control.SAVE_RULES, say("run: ecrules confirm")),
        )

    def warnings(self) -> list[Diagnostic]:
        found = list(dict.fromkeys(self.warning(standing.node) for standing in self.flagged))
        if self.unrecorded:
            found.append(self._unrecorded_warning())
        return found

    def text(self, confirmed: Collection[Standing] = ()) -> str:
        """The record with every new text added. A flagged one keeps its old line unless it is `confirmed`."""
        entries = []
        for standing in self.standings:
            if standing.changes and standing.stored and standing not in confirmed:
                entries.append(standing.stored)
            else:
                entries.append(standing.current)
        return record_text(entries)


def record_of(rules: Rulebook) -> Record:
    if not isinstance(rules.record, Record):
        rules.record = Record(rules)
    return rules.record
