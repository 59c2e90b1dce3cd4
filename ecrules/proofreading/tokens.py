"""Splits a text into words and facts, so that two ways of writing one fact compare as equal."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from functools import cache, lru_cache
from typing import NamedTuple

from ecrules import exact
from ecrules.speech import GRAMMARS
from ecrules.values.dates import read_date
from ecrules.values.numbers import COMMA, POINT, BadValueError, read_number


class TokenSort(Enum):
    WORD = auto()
    NUMBER = auto()
    DATE = auto()
    SECTION = auto()  # 1.6.7
    PARAGRAPH = auto()  # (3)
    CODE = auto()  # of a product, a currency or a report, or an ISIN
    SIGN = auto()


class Token(NamedTuple):
    sort: TokenSort
    key: str  # a word in small letters, a number or a date in its canonical form
    start: int
    end: int
    other: str = ""  # a number as the other decimal mark would have it


_MONTH = "|".join(
    sorted(
        {form for each in GRAMMARS.values() for name in each.months for form in (name, name[:3])},
        key=len,
        reverse=True,
    )
)
_PATTERN = re.compile(
    rf"""(?P<DATE>\b(?:\d{{1,2}}(?:\.|st|nd|rd|th)?\s*(?:{_MONTH})\.?,?\s+\d{{4}}
        | (?:{_MONTH})\s+\d{{1,2}},\s*\d{{4}} | \d{{4}}-\d\d-\d\d | \d\d?\.\d\d?\.\d{{4}})\b)
    | (?P<SECTION>\b\d\d?(?:\.\d\d?){{2,4}}\b(?![.,]?\d))
    | (?P<PARAGRAPH>\(\d\d?\))
    | (?P<CODE>\b(?=[A-Z0-9]*[A-Z])(?:[A-Z]{{2}}[a-z](?=\s?\d|\W)|[A-Z0-9]{{2,12}}(?![^\W_])))
    | (?P<NUMBER>(?:(?<![\w)])[−-])?\d+(?:[.,'’]\d+)*(?:/\d+)?)
    | (?P<WORD>[^\W\d_]+(?:[-‐‑]\s*\n\s*(?!(?:und|oder|bzw|and|or)\b)[a-zäöüß]+)?)
    | (?P<SIGN>->|=>|[→×∗*/÷+−=]|(?<=\s)[x–](?=\s))""",
    re.VERBOSE,
)
_SIGNS = {"∗": "×", "*": "×", "x": "×", "÷": "/", "->": "→", "=>": "→", "–": "−"}


@lru_cache(maxsize=100_000)
def shortest(number: str) -> str:
    return number if "/" in number else exact.trimmed(number)


def spellings(value: str, places_of: str = "") -> set[str]:
    """Notices also give a price in ticks: 1600 for 16.00."""
    whole, _, places = value.partition(".")
    padded = places.ljust(len(places_of.partition(".")[2]), "0")
    return {shortest(value), shortest(whole + places), shortest(whole + padded)}


def _reading(text: str, mark: str) -> str:
    try:
        return shortest(read_number(text, mark))
    except BadValueError:
        return ""


@lru_cache(maxsize=100_000)
def _number(text: str, mark: str) -> tuple[str, str]:
    own, other = _reading(text, mark), _reading(text, POINT if mark == COMMA else COMMA)
    return own or other or text, other if own else ""


@lru_cache(maxsize=10_000)
def _date(text: str) -> str:
    try:
        return read_date(re.sub(r"(?<=\d)(?:st|nd|rd|th)|(?<=[a-z]),", "", " ".join(text.split())))
    except BadValueError:
        return text


@cache
def _spelt(language: str) -> dict[str, str]:
    """From two on: 'eine' and 'one' are as often no numbers."""
    return {word: str(value) for value, word in enumerate(GRAMMARS[language].small_numbers) if value > 1}


def tokenise(text: str, language: str) -> Iterator[Token]:
    mark, spelt = GRAMMARS[language].decimal_mark, _spelt(language)
    for match in _PATTERN.finditer(text):
        sort, written, span = TokenSort[match.lastgroup or ""], match[0], match.span()
        if sort is TokenSort.NUMBER:
            key, other = _number(written, mark)
            yield Token(sort, key, *span, other)
        elif sort is TokenSort.WORD:
            word = re.sub(r"[-‐‑\s]", "", written).casefold()
            yield Token(TokenSort.NUMBER, spelt[word], *span) if word in spelt else Token(sort, word, *span)
        else:
            yield Token(
                sort, _date(written) if sort is TokenSort.DATE else _SIGNS.get(written, written), *span
            )


def keys_of(text: str, language: str) -> tuple[str, ...]:
    return tuple(each.key for each in tokenise(text, language))
