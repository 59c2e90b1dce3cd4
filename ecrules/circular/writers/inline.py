"""What the laid-out formats do within a line: no-break spaces, and the marks."""

import re
from collections.abc import Iterator
from functools import lru_cache

from ecrules.speech import GRAMMARS

NO_BREAK = "\u00a0"

_CURRENCY = r"[A-Z]{2}[A-Za-z]"  # a small last letter names a fraction, as in GBp
_AMOUNT = r"[−-]?\d"
_MONTH = "|".join(re.escape(month) for grammar in GRAMMARS.values() for month in grammar.months)
# Each case begins after the space, as a search for a plain character is fast.
_JOINT = re.compile(
    rf""" \x20 (?:
        (?<=\b{_CURRENCY}.) (?={_AMOUNT})
      | (?<=\d.) (?={_CURRENCY}\b(?!\x20{_AMOUNT}))
      | (?<=\d.) (?=%|\(\d+[a-z]?\))
      | (?=:\x20\d) | (?<=\x20:.) (?=\d)
      | (?:(?<=\d.)|(?<=\d\..)) (?=(?:{_MONTH})\b)
    )""",
    re.VERBOSE,
)


def unbroken(text: str) -> str:
    """Ties an amount to its currency or %, a section to its paragraph, a day to its month, and a ratio."""
    return _JOINT.sub(NO_BREAK, text)


@lru_cache(maxsize=16)
def _finder(marks: frozenset[str]) -> re.Pattern[str]:
    # The longest first, as one mark may begin with another.
    either = "|".join(map(re.escape, sorted(filter(None, marks), key=lambda mark: (-len(mark), mark))))
    return re.compile(f"((?:{either})+)" if either else "(?!)")


def spans(text: str, marks: frozenset[str]) -> Iterator[tuple[str, bool]]:
    """The text in pieces, each with whether it is a mark."""
    for position, piece in enumerate(_finder(marks).split(text)):
        if piece:
            yield piece, position % 2 == 1
