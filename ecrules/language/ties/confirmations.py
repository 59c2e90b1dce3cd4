"""The record of what each tied text was written for, and the texts whose rules have changed since.

It is the file confirmed.lock in the rule folder: one line for each text and language, so that git can merge
it. A line is found by the block and a digest of the words, so a text that was rewritten starts afresh.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from itertools import product
from typing import NamedTuple

from ecrules.diagnostics import Code, Diagnostic, Place, fail, listed
from ecrules.language.model import declarations as d
from ecrules.language.model.rulebook import RECORD, Rulebook
from ecrules.language.ties.authored_texts import Text, authored_texts, facts_behind
from ecrules.language.ties.digests import Fact, digest

_HEADER = (
    "# ecrules keeps this file: the rules for which each text was written or confirmed. "
    "Commit it; never edit it.\n"
)
_LINE = re.compile(r"(\w+ \w+) \| (\w\w) (\w+) \|(.*)")
_FACT = re.compile(r"(\w+ [\w.]+) (\w+)/(\w+)")


class Key(NamedTuple):
    owner: str
    language: str
    words: str  # their digest


class Entry(NamedTuple):
    key: Key
    facts: tuple[Fact, ...]

    def __str__(self) -> str:
        facts = ", ".join(f"{each.name} {each.where}/{each.what}" for each in self.facts)
        return f"{self.key.owner} | {self.key.language} {self.key.words} | {facts}".rstrip()


class Change(NamedTuple):
    description: str
    node: d.Declaration | None
    is_everywhere: bool  # or only in the events to which the rule applies today
    is_incidental: bool


class Standing(NamedTuple):
    """How one language of a tied text stands to the record."""

    node: d.Declaration
    wording: d.Wording
    current: Entry
    stored: Entry | None  # none for a text that is new or rewritten
    changes: tuple[Change, ...]


def read_entries(text: str, file: str) -> list[Entry]:
    entries = []
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip() or line.startswith("#"):
            continue
        match = _LINE.fullmatch(line.strip())
        facts = (
            [_FACT.fullmatch(each.strip()) for each in match[4].split(",") if each.strip()] if match else []
        )
        if not match or not all(facts):
            hint = "restore the file; after a merge, keep the lines of both sides and remove git's marks"
            fail(
                Code.BAD_RECORD, "cannot read this line of the record", Place(file, number, 1, 1, line), hint
            )
        entries.append(
            Entry(
                Key(*match.group(1, 2, 3)), tuple(Fact(each[1], each[2], each[3]) for each in facts if each)
            )
        )
    return entries


def record_text(entries: Iterable[Entry]) -> str:
    return _HEADER + "".join(f"{line}\n" for line in sorted(set(map(str, entries))))


def _is_name(fact: Fact) -> bool:
    return fact.name.split()[0] in ("let", "default")


def _changes(stored: Entry, current: Entry) -> tuple[Change, ...]:
    """Facts are compared without their names, so that renaming a rule flags nothing."""
    before, now = (Counter((each.where, each.what) for each in entry.facts) for entry in (stored, current))
    earlier = {each.name: each for each in stored.facts}
    changes = []
    for fact in current.facts:
        old = earlier.get(fact.name)
        if (fact.where, fact.what) in now - before and (not old or old[:3] != fact[:3]):
            description = f"the {fact.name} {'has changed' if old else 'now bears on it'}"
            changes.append(
                Change(
                    description, fact.node, bool(old and old.where != fact.where), not old and _is_name(fact)
                )
            )
    names = {each.name for each in current.facts}
    for fact in stored.facts:
        if (fact.where, fact.what) in before - now and fact.name not in names:
            changes.append(Change(f"the {fact.name} no longer bears on it", None, True, _is_name(fact)))
    # A let or a default comes and goes with the rule that uses it, which is the news.
    return tuple(each for each in changes if not each.is_incidental) or tuple(changes)


def _lets(facts: Iterable[Fact]) -> set[tuple[str, str]]:
    """Their names, without the kind of event, and their digests."""
    return {(re.split("[ .]", each.name)[-1], each.what) for each in facts if each.name.startswith("let ")}


def _under_former_names(rules: Rulebook, text: Text, stored: Entry, current: Entry) -> Entry:
    """The facts as they would be if no 'let' had been renamed. One may stand in the formula of another."""
    before, former = _lets(stored.facts), dict[str, str]()
    while True:
        now = _lets(current.facts)
        known, present = ({name for name, _ in each} for each in (before, now))
        renamed = [
            (new, old)
            for (new, what), (old, was) in product(sorted(now), sorted(before))
            if what == was and new not in {*known, *former} and old not in {*present, *former.values()}
        ]
        if not renamed:
            return current
        former.update(renamed[:1])
        current = current._replace(facts=tuple(facts_behind(rules, text, former) or ()))


def _standings(
    rules: Rulebook, text: Text, facts: list[Fact], stored: dict[Key, list[Entry]]
) -> Iterable[Standing]:
    for wording in text.node.words:
        current = Entry(Key(text.owner, wording.language, digest(*wording.texts, digits=8)), tuple(facts))
        compared = [
            (entry, _changes(entry, _under_former_names(rules, text, entry, current)))
            for entry in stored.get(current.key, ())
        ]
        entry, changes = min(compared, key=lambda each: len(each[1])) if compared else (None, ())
        yield Standing(text.node, wording, current, entry, changes)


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
        self.flagged = [each for each in self.standings if each.changes]
        self.unrecorded = [each for each in self.standings if not each.stored]

    def flag(self, node: d.Declaration, language: str) -> Standing | None:
        return next(
            (each for each in self.flagged if each.node is node and each.wording.language == language), None
        )

    def warning(self, node: d.Declaration) -> Diagnostic:
        """One for all languages of a flagged text."""
        first = next(each for each in self.flagged if each.node is node)
        changes = listed((each.description for each in first.changes), most=4)
        place = first.wording.place
        return Diagnostic(
            Code.OUTDATED_TEXT,
            f"this text may no longer be true: {changes}",
            place,
            f"rewrite it, or if it is still true, run: ecrules confirm {place.file_and_line}",
            tuple(each.node.place for each in first.changes[:4] if each.node and each.node is not node),
        )

    def warnings(self) -> list[Diagnostic]:
        found = list(dict.fromkeys(self.warning(each.node) for each in self.flagged))
        if self.unrecorded:
            count = len({id(each.node) for each in self.unrecorded})
            message = f"this text and {count - 1} more are" if count > 1 else "this text is"
            message += " not on record yet, so a change to the rules would not be noticed"
            found.append(
                Diagnostic(
                    Code.UNRECORDED_TEXT, message, self.unrecorded[0].wording.place, "run: ecrules confirm"
                )
            )
        return found

    def text(self, confirmed: Collection[Standing] = ()) -> str:
        """The record with every new text added. A flagged one keeps its old line unless it is `confirmed`."""
        return record_text(
            each.stored if each.changes and each.stored and each not in confirmed else each.current
            for each in self.standings
        )


def record_of(rules: Rulebook) -> Record:
    if not isinstance(rules.record, Record):
        rules.record = Record(rules)
    return rules.record
