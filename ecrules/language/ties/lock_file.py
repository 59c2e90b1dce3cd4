"""Reads and writes confirmed.lock: for each text and language, the rules for which it was written.

Each line stands on its own, so that git can merge the file. A text is found by its block and a digest of its
words, so one that was rewritten starts afresh.

    section options | de 1a2b3c4d | clause strike 9f1e2/77ab0             language 2: digests of rules
    section options | de 1a2b3c4d | {"rules": ["5e6f7a8b"], "nouns": ...}   language 3: versions of subjects
    rule 5e6f7a8b | {"about": "formula strike", "kinds": ..., "says": ...}  one stretch of such a version
"""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any, NamedTuple

from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.language.model.rulebook import ALL_DAYS
from ecrules.language.ties.behaviour import Behaviour
from ecrules.language.ties.digests import Fact, Reach
from ecrules.language.ties.subjects import Stretch, Survey

_HEADER = (
    "# ecrules keeps this file: the rules for which each text was written or confirmed. "
    "Commit it; never edit it.\n"
)
_TEXT = re.compile(r"(\w+ \w+) \| (\w\w) (\w+) \|(.*)")
_RULE = re.compile(r"rule (\w+) \| (\{.*)")
_FACT = re.compile(r"(\w+ [\w.]+) (\w+)/(\w+)")
_DAMAGE = (ValueError, TypeError, KeyError, AttributeError, RecursionError)


class Key(NamedTuple):
    owner: str
    language: str
    words: str  # their digest


class Entry(NamedTuple):
    """It has `facts` under language 2, and from language 3 on the other two."""

    key: Key
    facts: tuple[Fact, ...] | None = None
    surveys: tuple[Survey, ...] = ()
    nouns: tuple[tuple[str, str], ...] = ()  # each with the name that it stands for


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _stretch_line(survey: Survey, stretch: Stretch) -> str:
    (types, kinds, days), behaviour = stretch
    record = {"about": survey.key, "kinds": " ".join(sorted(kinds)), "types": " ".join(sorted(types))}
    if days.start != ALL_DAYS.start:
        record["from"] = date.fromordinal(days.start).isoformat()
    if days.stop != ALL_DAYS.stop:
        record["before"] = date.fromordinal(days.stop).isoformat()
    return f"rule {survey.version} | {_json({**record, 'digest': behaviour.digest, 'says': behaviour.lines})}"


def entry_line(entry: Entry) -> str:
    if entry.facts is not None:
        said = ", ".join(f"{fact.name} {fact.where}/{fact.what}" for fact in entry.facts)
    else:
        record = {"rules": [survey.version for survey in entry.surveys], "nouns": dict(entry.nouns)}
        said = _json({name: value for name, value in record.items() if value})
    return f"{entry.key.owner} | {entry.key.language} {entry.key.words} | {said}".rstrip()


def record_text(entries: Iterable[Entry]) -> str:
    texts, surveys = set[str](), dict[str, Survey]()
    for entry in entries:
        texts.add(entry_line(entry))
        surveys |= {survey.version: survey for survey in entry.surveys}
    rules = {_stretch_line(survey, stretch) for survey in surveys.values() for stretch in survey.stretches}
    return _HEADER + "".join(f"{line}\n" for line in (*sorted(texts), *sorted(rules)))


def _read_stretch(record: Any) -> Stretch:
    start = date.fromisoformat(record["from"]).toordinal() if "from" in record else ALL_DAYS.start
    stop = date.fromisoformat(record["before"]).toordinal() if "before" in record else ALL_DAYS.stop
    reach = Reach(frozenset(record["types"].split()), frozenset(record["kinds"].split()), range(start, stop))
    return Stretch(reach, Behaviour(str(record["digest"]), tuple(map(str, record["says"]))))


def _read_facts(text: str) -> Iterator[Fact]:
    for written in filter(None, map(str.strip, text.split(","))):
        if not (fact := _FACT.fullmatch(written)):
            raise ValueError(written)
        yield Fact(fact[1], fact[2], fact[3])


def _read_entry(line: str, surveys: dict[str, Survey]) -> Entry:
    if not (match := _TEXT.fullmatch(line)):
        raise ValueError(line)
    key, said = Key(*match.group(1, 2, 3)), match[4].strip()
    if not said.startswith("{"):
        return Entry(key, tuple(_read_facts(said)))
    record = json.loads(said)
    nouns = tuple((str(noun), str(name)) for noun, name in record.get("nouns", {}).items())
    return Entry(key, None, tuple(surveys[version] for version in record.get("rules", ())), nouns)


def read_entries(text: str, file: str) -> list[Entry]:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    stretches: dict[tuple[str, str], list[Stretch]] = defaultdict(list)
    surveys: dict[str, Survey] = {}
    entries = []
    # A text needs the rules that it names, so those are read first.
    for number, line in sorted(lines, key=lambda numbered: not _RULE.match(numbered[1].strip())):
        try:
            if rule := _RULE.fullmatch(line.strip()):
                record = json.loads(rule[2])
                own = stretches[rule[1], str(record["about"])]
                own.append(_read_stretch(record))
                surveys[rule[1]] = Survey(str(record["about"]), tuple(dict.fromkeys(own)))
            elif not line.startswith("#"):
                entries.append(_read_entry(line.strip(), surveys))
        except _DAMAGE:
            hint = say("restore the file; after a merge, keep the lines of both sides and remove git's marks")
            fail(
                Code.BAD_RECORD,
                say("cannot read this line of the record"),
                Place(file, number, 1, 1, line),
                hint,
            )
    return entries
