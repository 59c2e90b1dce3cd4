"""The words by which a text may speak of the rules' names and phrases."""

import re
from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from ecrules.circular.facts.names import declared
from ecrules.circular.glossary import Glossary
from ecrules.language.loading.phrasebook import phrase_wording
from ecrules.language.model import declarations as d
from ecrules.language.model.templates import analyse
from ecrules.proofreading.tokens import keys_of

Keys = tuple[str, ...]
_ENDINGS = ("", "e", "n", "s", "r", "m", "en", "es", "er", "em")


class TextMention(NamedTuple):
    name: str
    start: int
    stop: int


def _stem(word: str) -> str:
    return re.sub(r"(?<=\w{3})(?:e[nsrm]?|[ns])$", "", word) if word.islower() else word


def is_same_word(first: str, second: str) -> bool:
    """But for its ending."""
    return (
        first == second
        or _stem(first) == _stem(second)
        or any(
            first + each == second or second + each == first
            for each in _ENDINGS
            if len(first) > 3 < len(second)
        )
    )


def is_misspelt(written: str, word: str) -> bool:
    return (
        len(word) > 11
        and abs(len(word) - len(written)) < 2
        and not is_same_word(written, word)
        and SequenceMatcher(None, written, word).ratio() > 0.93
    )


class Finder:
    """Finds expressions in a row of keys. Of two that begin at one place, the longer counts."""

    def __init__(self, expressions: Iterable[tuple[str, Keys]]) -> None:
        self._by_start: dict[str, list[tuple[str, Keys]]] = {}
        for name, keys in sorted(dict.fromkeys(expressions), key=lambda each: -len(each[1])):
            if keys:
                self._by_start.setdefault(keys[0][:3], []).append((name, keys))

    def at(self, keys: Sequence[str], start: int) -> TextMention | None:
        for name, wanted in self._by_start.get(keys[start][:3], ()) if start < len(keys) else ():
            found = keys[start : start + len(wanted)]
            if len(found) == len(wanted) and all(
                is_same_word(a, b) or is_misspelt(a, b) for a, b in zip(found, wanted, strict=True)
            ):
                return TextMention(name, start, start + len(wanted))
        return None

    def all(self, keys: Sequence[str]) -> Iterator[TextMention]:
        position = 0
        while position < len(keys):
            if mention := self.at(keys, position):
                yield mention
            position = mention.stop if mention else position + 1


def listed_in(text: str | None) -> list[str]:
    return [each.strip() for each in (text or "").split(",") if each.strip()]


class Spellings:
    def __init__(self, words: Glossary) -> None:
        self.words, self.language = words, words.language

    def keys(self, text: str) -> Keys:
        return keys_of(text, self.language)

    def synonyms(self, node: d.Declaration) -> list[str]:
        wording = node.wording(self.language)
        return listed_in(wording.form(d.SYNONYMS) if wording else None)

    def of_declaration(self, node: d.Declaration) -> list[Keys]:
        if not node.wording(self.language):
            return []
        nouns = [self.words.speaker.noun(thing) for thing in (declared(node), declared(node).in_plural)]
        texts = [text for noun in nouns for text in (noun.label, noun.bare)]
        return [self.keys(each) for each in (*texts, *self.synonyms(node))]

    def of_name(self, name: str) -> list[Keys]:
        node = self.words.context.symbols[name].declaration
        if node.words:
            return self.of_declaration(node)
        return [self.keys(self.words.noun(name).label), *self._phrase_synonyms(name)]

    def _phrase_synonyms(self, phrase: str) -> list[Keys]:
        wording = phrase_wording(self.words.rules, phrase, self.language)
        default = phrase_wording(None, phrase, self.language)
        return [self.keys(each) for each in listed_in(wording.form(d.SYNONYMS) or default.form(d.SYNONYMS))]

    def of_phrase(self, phrase: str) -> list[Keys]:
        """A phrase's own words, and then its synonyms."""
        own = self.keys(analyse(phrase_wording(self.words.rules, phrase, self.language).text).own_text)
        return [own, *self._phrase_synonyms(phrase)]

    def of_verb(self, phrase: str) -> list[Keys]:
        """Of a whole predicate, the longest word tells."""
        own, *synonyms = self.of_phrase(phrase)
        return [(max(own, key=len, default=""),), *synonyms]

    def of_list(self, phrase: str) -> list[Keys]:
        """Of a phrase that is a list of words."""
        return [
            self.keys(each)
            for each in listed_in(phrase_wording(self.words.rules, phrase, self.language).text)
        ]
