"""Who issues and who approves: the names that they give, and the accounts that they use."""

import getpass
import os
import re
import sys
import unicodedata
from itertools import permutations

from ecrules.diagnostics import Code, fail
from ecrules.diagnostics.messages import say
from ecrules.spelling import simplified

_LONGEST_NAME = 200
_MOST_REORDERED_WORDS = 6
_TITLES = frozenset(
    """
    herr herrn hr frau fr mr mrs ms miss mx sir dame mme mlle gez ppa
    dr dres doktor prof professor professorin pd priv doz habil dipl diplom ing mag lic fh univ
    rer pol nat oec soc jur iur med phil kfm kffr vw volksw bw betriebsw inf inform math phys wirt
    phd mba msc bsc llm cfa frm caia cpa
    """.split()  # noqa: SIM905 (easier to extend than a list)
)
# Their letters may also be initials, so these count only behind the name, or behind 'Dr.'.
_DOTTED_DEGREES = re.compile(
    r"(?:[\s,]+(?:[mb]\.\s?(?:a|sc|eng)|ll\.\s?[mb]|ph\.\s?d)\.?)+$|(?<=dr\.)\s?h\.\s?c\.", re.IGNORECASE
)
_ON_BEHALF = re.compile(r"^i\.\s?[AV]\.")  # before a German signature


def person(name: str) -> str:
    """The name as the record keeps it."""
    tidy = unicodedata.normalize("NFC", " ".join(name.split()))
    if not (any(map(str.isalnum, tidy)) and tidy.isprintable() and len(tidy) <= _LONGEST_NAME):
        fail(
            Code.BAD_VALUE,
            say("this is no name"),
            hint=say("give your name, as it is to stand in the record"),
        )
    return tidy


def _without_accents(text: str) -> str:
    return "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))


def _words(name: str) -> list[str]:
    """'DrAnna Meier-Roth' has four."""
    spaced = "".join(
        f" {letter}" if letter.isupper() and before.islower() else letter
        for before, letter in zip(" " + name, name, strict=False)
    )
    return [_without_accents(simplified(word)) for word in re.findall(r"[^\W_]+", spaced)]


def _readings(name: str) -> set[tuple[str, ...]]:
    """The name's words with and without titles, and with 'ü' as 'ue' and as 'u'."""
    composed = unicodedata.normalize("NFKC", name)
    readings = set()
    for spelling in (composed, _without_accents(composed)):
        readings.add(tuple(_words(spelling)))
        without_degrees = _words(_DOTTED_DEGREES.sub("", _ON_BEHALF.sub("", spelling)))
        readings.add(tuple(word for word in without_degrees if word not in _TITLES))
    return readings - {()}


def _run_together(words: tuple[str, ...]) -> set[str]:
    """In each order, as 'Meier, Anna' is 'Anna Meier'."""
    if len(words) > _MOST_REORDERED_WORDS:
        return {"".join(words), "".join(sorted(words))}
    return {"".join(order) for order in permutations(words)}


def _spellings(name: str) -> set[str]:
    return {spelling for words in _readings(name) for spelling in _run_together(words)}


def is_same_person(first: str, second: str) -> bool:
    return not _spellings(first).isdisjoint(_spellings(second))


def account() -> str:
    """The system's account under which this program runs."""
    if sys.platform == "win32":
        return "\\".join(filter(None, (os.environ.get("USERDOMAIN"), getpass.getuser())))
    import pwd

    try:
        return pwd.getpwuid(os.getuid()).pw_name
    except KeyError:  # In a container, an account may have no name.
        return f"uid {os.getuid()}"
