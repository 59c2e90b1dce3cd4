"""The nouns of the rules that an author has written out in a text. Renaming one leaves those texts behind."""

import re
from collections.abc import Collection, Iterator
from functools import lru_cache

from ecrules.language.model import declarations as d
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.model.templates import analyse

_ARTICLE = re.compile(r"(?:der|die|das|the) ")


def _named(rules: Rulebook, kinds: Collection[str]) -> Iterator[d.Declaration]:
    for group in (rules.factors, rules.columns, rules.figures, rules.terms, rules.lets, rules.types):
        yield from group.values()
    for kind in (each for name, each in rules.kinds.items() if name in kinds):
        yield from (*kind.terms, *kind.lets)


@lru_cache(maxsize=4096)
def _head(noun: str) -> str:
    return noun.casefold().split()[-1]


def _is_in(noun: str, text: str) -> bool:
    """In any case and number that only adds an ending."""
    *adjectives, head = noun.casefold().split()
    if not all(word in text for word in adjectives):
        return False
    words = [rf"{re.escape(word)}\w?" for word in adjectives]
    return bool(re.search(rf"(?<!\w){' '.join([*words, re.escape(head)])}(?:e|en|es|n|s)?(?!\w)", text))


class Nouns:
    """Those that are known in some kinds of event."""

    def __init__(self, rules: Rulebook, kinds: Collection[str]) -> None:
        self._names: dict[str, dict[str, str]] = {language: {} for language in d.LANGUAGES}  # by their nouns
        for node in _named(rules, kinds):
            for wording in node.words:
                for text in filter(None, (wording.text, wording.form("plural"))):
                    noun = _ARTICLE.sub("", text, count=1) if _ARTICLE.match(text) else text
                    if noun.strip():
                        self._names[wording.language].setdefault(noun, node.name)

    def used_in(self, wording: d.Wording) -> dict[str, str]:
        """Each noun with the name that it stands for."""
        text = " ".join(analyse(each).own_text for each in wording.texts).casefold()
        names = self._names[wording.language]
        return {noun: names[noun] for noun in names if _head(noun) in text and _is_in(noun, text)}

    def successor(self, noun: str, name: str, language: str) -> str | None:
        """What a name is called now, if the noun is no longer that of anything."""
        known = self._names[language]
        if noun in known:
            return None
        return next((each for each, own in known.items() if own == name), None)
