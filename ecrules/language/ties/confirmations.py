"""How each authored text stands to the record: new, in order, or in need of another look."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cache, cached_property, partial
from typing import NamedTuple

from ecrules.diagnostics import Code, Diagnostic
from ecrules.diagnostics.messages import (
    NOTHING,
    Control,
    Message,
    all_of,
    on_the_page,
    say,
    say_by_count,
    verbatim,
)
from ecrules.language.model import declarations as d
from ecrules.language.model.rulebook import RECORD, Rulebook
from ecrules.language.model.templates import analyse
from ecrules.language.ties.authored_texts import AuthoredText, authored_texts, facts_behind
from ecrules.language.ties.changes import Change, changes_in_behaviour
from ecrules.language.ties.digest_changes import changes_in_digests
from ecrules.language.ties.digests import digest
from ecrules.language.ties.lock_file import Entry, Key, read_entries, record_text
from ecrules.language.ties.nouns import Nouns
from ecrules.language.ties.subjects import Surveyor, subjects_of

_MOST_REASONS, _MOST_LINES = 4, 6
_CODE = re.compile(r"\w*\d\w*")


class Standing(NamedTuple):
    """How one language of a text stands to the record."""

    node: d.Declaration
    wording: d.Wording
    current: Entry
    stored: Entry | None  # none for a text that is new or rewritten
    changes: tuple[Change, ...]
    former: tuple[Entry, ...] = ()  # of its words before they were rewritten, while the other language waits


def _key(text: AuthoredText, wording: d.Wording) -> Key:
    return Key(text.owner, wording.language, digest(*wording.texts, digits=8))


def _stated(wording: d.Wording) -> set[str]:
    """What a translation must share with it: its codes and its placeholders."""
    found = [analyse(text) for text in wording.texts]
    return {each for text in found for each in (*text.placeholders, *_CODE.findall(text.own_text))}


class Recorder:
    """Makes the entries for today's rules, and holds stored ones against them."""

    def __init__(self, rules: Rulebook, by_behaviour: bool) -> None:
        self._rules, self._by_behaviour = rules, by_behaviour
        self._surveyor, self._nouns = Surveyor(rules), cache(partial(Nouns, rules))

    def entry(self, text: AuthoredText, wording: d.Wording) -> Entry | None:
        """None for a text that needs none."""
        if self._by_behaviour:
            surveys = filter(lambda each: each.stretches, map(self._surveyor.survey, subjects_of(text)))
            nouns = tuple(sorted(self._nouns(text.reach.kinds).used_in(wording).items()))
            return Entry(_key(text, wording), None, tuple(surveys), nouns)
        # Rules of release 1 have no record, and nothing in them says what a text is about.
        is_tied = self._rules.dialect.ties_texts_to_rules or text.node.ties
        facts = facts_behind(self._rules, text) if is_tied else None
        return None if facts is None else Entry(_key(text, wording), tuple(facts))

    def renamed_nouns(self, text: AuthoredText, stored: Entry) -> list[Change]:
        found: dict[str, Change] = {}
        for noun, name in stored.nouns:
            if successor := self._nouns(text.reach.kinds).successor(noun, name, stored.key.language):
                reason = say('the noun "{noun}" is now "{new}"', noun=noun, new=successor)
                found.setdefault(name, Change(reason, Code.OLD_NOUN))
        return list(found.values())

    def changes(self, text: AuthoredText, stored: Entry) -> tuple[Change, ...]:
        if stored.facts is not None:
            return tuple(changes_in_digests(self._rules, text, stored.facts))
        current = tuple(map(self._surveyor.survey, subjects_of(text)))
        changes = changes_in_behaviour(stored.surveys, current, text.reach)
        if changes:  # Only then is it worth a closer look at where the text is printed.
            changes = changes_in_behaviour(stored.surveys, current, self._surveyor.where_printed(text))
        return (*changes, *self.renamed_nouns(text, stored))


def _standings(recorder: Recorder, text: AuthoredText, stored: dict[Key, list[Entry]]) -> Iterator[Standing]:
    for wording in text.node.words:
        if current := recorder.entry(text, wording):
            # After a merge, the record may have several entries for a text. The closest counts.
            candidates = [
                Standing(text.node, wording, current, entry, recorder.changes(text, entry))
                for entry in stored.get(current.key, ())
            ]
            unrecorded = Standing(text.node, wording, current, None, ())
            yield min(candidates, key=lambda standing: len(standing.changes), default=unrecorded)


def _with_translations_flagged(
    text: AuthoredText, own: list[Standing], left_over: list[Entry], recorder: Recorder
) -> list[Standing]:
    """Where one language of a text was rewritten, the other waits, unless only a renamed noun was mended."""
    rewritten = [standing for standing in own if not standing.stored]
    if len(own) != 2 or len(rewritten) != 1:
        return own
    new, kept = rewritten[0], next(standing for standing in own if standing.stored)
    former = [entry for entry in left_over if entry.key[:2] == new.current.key[:2]]
    states_other_facts = _stated(new.wording) != _stated(kept.wording)
    mends_a_noun = any(recorder.renamed_nouns(text, entry) for entry in former) and not states_other_facts
    if not former or mends_a_noun:
        return own
    reason = say(
        "'{new}' was rewritten, but '{kept}' was not", new=new.wording.language, kept=kept.wording.language
    )
    change = Change(reason, Code.ONE_LANGUAGE_REWRITTEN, marks_drafts=states_other_facts)
    return [new._replace(former=tuple(former)), kept._replace(changes=(*kept.changes, change))]


def old_and_new(changes: list[Change]) -> tuple[list[str], list[str]]:
    """The lines of the rule as the text knew it, and as it is."""
    was = dict.fromkeys(line for change in changes for line in change.was)
    now = dict.fromkeys(line for change in changes for line in change.now)
    return list(was)[:_MOST_LINES], list(now)[:_MOST_LINES]


def _comparison(changes: list[Change]) -> Message:
    was, now = old_and_new(changes)
    lines = [*(f"was: {line}" for line in was), *(f"now: {line}" for line in now)]
    return verbatim("".join(f"\n        {line}" for line in lines)) if lines else NOTHING


class _Comparer:
    """Holds the texts of a rulebook against the entries of its lock file, each text once."""

    def __init__(self, rules: Rulebook, by_behaviour: bool) -> None:
        self.texts = authored_texts(rules)
        self._recorder = Recorder(rules, by_behaviour)
        self._stored: dict[Key, list[Entry]] = defaultdict(list)
        for entry in read_entries(rules.texts.get(RECORD, ""), rules.prefix + RECORD):
            self._stored[entry.key].append(entry)
        in_use = {_key(text, wording) for text in self.texts for wording in text.node.words}
        unused = (entry for key in self._stored.keys() - in_use for entry in self._stored[key])
        self._left_over = [entry for entry in unused if entry.facts is None]
        self._owners = {id(wording): text for text in self.texts for wording in text.node.words}
        self._compared: dict[int, list[Standing]] = {}

    def standings(self, text: AuthoredText) -> list[Standing]:
        if id(text) not in self._compared:
            own = list(_standings(self._recorder, text, self._stored))
            self._compared[id(text)] = _with_translations_flagged(text, own, self._left_over, self._recorder)
        return self._compared[id(text)]

    def standings_of(self, wording: d.Wording | None) -> list[Standing]:
        """In each language of the text that has these words."""
        text = self._owners.get(id(wording))
        return self.standings(text) if text else []


class Record:
    """A text is held against the record when it is first asked for, as a draft prints only a few."""

    def __init__(self, rules: Rulebook, by_behaviour: bool | None = None) -> None:
        """An upgrade asks for the record of older rules `by_behaviour`."""
        self._rules = rules
        self._by_behaviour = rules.dialect.records_behaviour if by_behaviour is None else by_behaviour
        self._comparer: _Comparer | None = _Comparer(rules, self._by_behaviour)

    def __getstate__(self) -> dict[str, object]:
        """The cache keeps only what a run needs."""
        kept = {"flagged": self.flagged, "unrecorded": self.unrecorded}
        return {"_rules": self._rules, "_by_behaviour": self._by_behaviour, "_comparer": None, **kept}

    @cached_property
    def standings(self) -> list[Standing]:
        comparer = self._comparer or _Comparer(self._rules, self._by_behaviour)
        return [standing for text in comparer.texts for standing in comparer.standings(text)]

    @cached_property
    def flagged(self) -> list[Standing]:
        return [standing for standing in self.standings if standing.changes]

    @cached_property
    def unrecorded(self) -> list[Standing]:
        return [standing for standing in self.standings if not (standing.stored or standing.former)]

    def _flags(self, wording: d.Wording | None) -> list[Standing]:
        """A clause that replaces another may have that one's very words."""
        candidates = self._comparer.standings_of(wording) if self._comparer else self.flagged
        return [standing for standing in candidates if standing.wording is wording and standing.changes]

    def flag(self, node: d.Declaration, language: str) -> Standing | None:
        return next(iter(self._flags(node.wording(language))), None)

    def flagged_texts(self) -> list[d.Declaration]:
        return list({id(standing.node): standing.node for standing in self.flagged}.values())

    def warning(self, node: d.Declaration) -> Diagnostic:
        """One for all languages of a flagged text."""
        own = [standing for wording in node.words for standing in self._flags(wording)]
        changes = [change for standing in own for change in standing.changes]
        reasons = all_of(dict.fromkeys(change.reason for change in changes), most=_MOST_REASONS)
        related = [
            place
            for change in own[0].changes[:_MOST_REASONS]
            if change.node is not node
            for place in change.places
        ]
        place = own[0].wording.place
        confirm = on_the_page(Control.FLAGGED, say("run: ecrules confirm {place}", place=place.file_and_line))
        hint = say("rewrite it, or if it is still true, {confirm}", confirm=confirm)
        if comparison := _comparison(changes):
            hint = say("{hint}{changes}", hint=hint, changes=comparison)
        message = say("this text may no longer be true: {reasons}", reasons=reasons)
        return Diagnostic(changes[0].code, message, place, hint, tuple(related))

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
        found = list(map(self.warning, self.flagged_texts()))
        if self.unrecorded:
            found.append(self._unrecorded_warning())
        return found

    def text(self, confirmed: Collection[Standing] = ()) -> str:
        """The record with every new text added. A flagged one keeps its old line unless it is `confirmed`."""
        entries: list[Entry] = []
        settled = {id(standing.node) for standing in confirmed}
        for standing in self.standings:
            if id(standing.node) in settled:
                entries.append(standing.current)
            elif standing.former:
                entries += standing.former
            elif standing.changes and standing.stored:
                entries.append(standing.stored)
            else:
                entries.append(standing.current)
        return record_text(entries)


def record_of(rules: Rulebook) -> Record:
    if not isinstance(rules.record, Record):
        rules.record = Record(rules)
    return rules.record
