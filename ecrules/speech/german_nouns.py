"""Takes a German noun phrase apart, and knows the endings of its noun."""

from itertools import takewhile
from typing import NamedTuple

ARTICLES = ("der", "die", "das")
_INNER_ARTICLES = {*ARTICLES, "den", "dem", "des", "ein", "eine", "einen", "einem", "einer", "eines"}
_PREPOSITIONS = {
    *("ab", "am", "an", "auf", "aus", "bei", "beim", "bis", "durch", "für", "gegen", "gemäß", "im", "in"),
    *("inklusive", "je", "laut", "mit", "nach", "ohne", "pro", "seit", "über", "um", "unter", "vom", "von"),
    *("vor", "zum", "zur", "zwischen"),
}
_CONJUNCTIONS = ("und", "oder", "sowie", "bzw.")
_NO_ADJECTIVES = {*_INNER_ARTICLES, *_PREPOSITIONS, "heute", "gerade", "sowie", "oben", "unten", "eben"}

# A compound declines as its last part does, so these are compared with the end of the noun.
_WEAK = (
    *("ient", "emittent", "kontrahent", "agent", "exponent", "konkurrent", "interessent", "präsident"),
    *("garant", "lieferant", "mandant", "spekulant", "summand", "dividend", "minuend", "subtrahend"),
    *("spezialist", "analyst", "kandidat", "automat", "paragraf", "paragraph", "mensch", "kunde", "bürge"),
    *("erbe", "experte", "kollege", "zeuge", "bote", "nachbar"),
)
_MIXED = ("name", "buchstabe", "gedanke", "wille")
_STRONG = (
    "cent",
    "moment",
    "event",
    "monat",
    "rat",
    "future",
    "strike",
    "trade",
    "hedge",
    "service",
    "stand",
)
_PERHAPS_WEAK = ("e", "ent", "ant", "and", "end", "ist", "at", "nom", "graf", "graph", "herr", "bauer")
_UNCHANGED = ("bonus", "malus", "status", "modus", "zyklus", "turnus", "ismus", "index", "plus", "minus")
_PERHAPS_UNCHANGED = ("us", "os", "as", "ex", "ix")


class Word(NamedTuple):
    text: str  # of an adjective, its stem with the -e
    is_adjective: bool = False
    mark: str = ""  # the comma after an adjective


class NounPhrase(NamedTuple):
    """'der | je Aktie gezahlte | Betrag | der Dividende'"""

    article: str
    before: list[Word]
    head: str
    after: list[str]
    is_name: bool  # several capitalised words, any of which may be the one that declines


def _adjectives_before(words: list[str], position: int, ending: str) -> range:
    start = position
    while start and _is_adjective(words[start - 1], ending):
        start -= 1
        if start > 1 and words[start - 1] in _CONJUNCTIONS and _is_adjective(words[start - 2], ending):
            start -= 1
    return range(start, position)


def _is_adjective(word: str, ending: str) -> bool:
    return word[0].islower() and word.removesuffix(",").endswith(ending) and word not in _NO_ADJECTIVES


def _adjective(word: str) -> Word:
    text, comma, _ = word.partition(",")
    return Word(text.removesuffix("n"), True, comma)


def _head_position(words: list[str], ending: str) -> int | None:
    """The noun follows the article or an adjective of its own, not one inside 'für die neue Aktie'."""
    if words[0][0].isupper():
        return 0
    if words[0].removesuffix(".").isdigit() and words[1:] and words[1][0].isupper():
        return 1  # 'der 30. Börsentag'
    inside_a_phrase = []
    for position, word in enumerate(words):
        if word[0].isupper() and (adjectives := _adjectives_before(words, position, ending)):
            opener = words[adjectives.start - 1] if adjectives.start else ""
            if opener not in _INNER_ARTICLES and opener not in _PREPOSITIONS:
                return position
            inside_a_phrase.append(position)
    if inside_a_phrase:
        return inside_a_phrase[-1]
    return _after_plain_adjectives(words)


def _after_plain_adjectives(words: list[str]) -> int | None:
    """The position of a noun after adjectives without an ending, as in 'der extra Betrag'."""
    plain = list(takewhile(lambda word: word[0].islower() and word not in _NO_ADJECTIVES, words))
    position = len(plain)
    if 0 < position < len(words) and words[position][0].isupper():
        return position
    return None


def split(text: str, plural: bool) -> NounPhrase | None:
    """None for words that are no noun with its article."""
    article, *words = text.split() or [""]
    ending = "en" if plural else "e"
    if article.lower() not in ARTICLES or not words or (position := _head_position(words, ending)) is None:
        return None
    leading = len(list(takewhile(lambda word: _is_adjective(word, ending), words)))
    adjectives = {*range(leading), *_adjectives_before(words, position, ending)}
    # In 'der Faktor K' the letter is no part of the noun.
    more = len(list(takewhile(lambda word: word[0].isupper() and not word.isupper(), words[position + 1 :])))
    before = [
        _adjective(word) if number in adjectives and word not in _CONJUNCTIONS else Word(word)
        for number, word in enumerate(words[: position + more])
    ]
    return NounPhrase(article.lower(), before, words[position + more], words[position + more + 1 :], more > 0)


def oblique(phrase: NounPhrase) -> str:
    """The noun in the accusative and the dative singular."""
    if phrase.article == "der" and phrase.head.lower().endswith((*_WEAK, *_MIXED)):
        return phrase.head + ("n" if phrase.head.endswith(("e", "ar")) else "en")
    return phrase.head


def genitive(phrase: NounPhrase) -> str:
    head, lower = phrase.head, phrase.head.lower()
    if phrase.article == "die" or lower.endswith(_UNCHANGED):
        return head
    if (weak := oblique(phrase)) != head:
        return weak + ("s" if lower.endswith(_MIXED) else "")
    if lower.endswith("nis"):
        return head + "ses"
    return head + ("es" if lower.endswith(("s", "ß", "x", "z")) else "s")


def dative_plural(phrase: NounPhrase) -> str:
    return phrase.head + ("n" if phrase.head.endswith(("e", "el", "er")) else "")


def doubtful_cases(phrase: NounPhrase) -> list[str]:
    lower = phrase.head.lower()
    if phrase.article == "die":
        return []
    if (
        phrase.article == "der"
        and lower.endswith(_PERHAPS_WEAK)
        and not lower.endswith((*_WEAK, *_MIXED, *_STRONG))
    ):
        return ["accusative", "dative", "genitive"]
    is_foreign = lower.endswith(_PERHAPS_UNCHANGED) and not lower.endswith((*_UNCHANGED, "aus"))
    return ["genitive"] if phrase.is_name or is_foreign else []
