"""Divides a text into statements: sentences, headings, and rows of tables."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from ecrules.proofreading.tokens import Token, TokenSort

_BULLET = re.compile(r"\s*(?:[•▪◦●·]|[-–*]\s)")
_SENTENCE_END = re.compile(
    r"(?<!\bbzw)(?<!\bNr)(?<!\bNo)(?<!\bAbs)(?<!\bvgl)(?<!\b\w)(?<!\b\d\d)[.!?](?=\s+[\[A-ZÄÖÜ])"
)
_NUMBER_ENDS_SENTENCE = re.compile(r"(?<=\d)\.(?=\s+[\[A-ZÄÖÜ])")
_FIGURES = re.compile(r"[\d.,]+(?: +[\d.,]+)+")
_FULL_LINE = 55  # characters; a shorter line was not broken for lack of room
_LONGEST_QUOTE = 240


class TextStatement(NamedTuple):
    first: int  # the position of its first token in the text's
    tokens: list[Token]
    text: str
    is_heading: bool

    @property
    def keys(self) -> list[str]:
        return [each.key for each in self.tokens]

    @property
    def is_sentence(self) -> bool:
        return sum(each.sort is TokenSort.WORD for each in self.tokens) >= 5 and " | " not in self.text

    @property
    def quote(self) -> str:
        return self.text if len(self.text) <= _LONGEST_QUOTE else f"{self.text[:_LONGEST_QUOTE]} …"


def _goes_on(line: str, following: str, begins_a_statement: Callable[[str], bool]) -> bool:
    """Whether a line was broken inside a statement, as in a PDF."""
    line, following = line.strip(), following.strip()
    if not (line and following) or _BULLET.match(following) or " | " in line or "   " in line:
        return False
    if _FIGURES.fullmatch(following):
        return False
    if line.endswith((",", "-", "=")) or following[0].islower():
        return True
    is_full = len(line) >= _FULL_LINE and not re.fullmatch(r"[^a-zäöü]*", line)
    return is_full and not line.endswith(":") and not begins_a_statement(following)


def _blocks(
    text: str, begins_a_statement: Callable[[str], bool], is_heading: Callable[[str], bool]
) -> Iterator[tuple[int, int]]:
    start = position = 0
    for line, following in pairwise([*text.split("\n"), ""]):
        position += len(line) + 1
        if is_heading(line) or not _goes_on(line, following, begins_a_statement):
            yield start, position
            start = position


def statements(
    text: str, tokens: list[Token], is_heading: Callable[[str], bool], is_label: Callable[[str], bool]
) -> list[TextStatement]:
    starts, found = [each.start for each in tokens], []
    for start, stop in _blocks(text, lambda line: is_heading(line) or is_label(line), is_heading):
        block = text[start:stop]
        if not block.strip():
            continue
        heading = is_heading(block)
        matches = () if heading else (*_SENTENCE_END.finditer(block), *_NUMBER_ENDS_SENTENCE.finditer(block))
        ends = sorted({start + each.end() for each in matches})
        # The full stop of '15. September' lies inside a token.
        ends = [end for end in ends if (n := bisect_left(starts, end)) and tokens[n - 1].end <= end]
        for left, right in pairwise([start, *ends, stop]):
            first, last = bisect_left(starts, left), bisect_left(starts, right)
            if first < last:
                said = re.sub(
                    r"(?<=[^\W\d])-\n(?=[A-ZÄÖÜ])",
                    "-",
                    _BULLET.sub("", text[left:right], count=1)
                    if _BULLET.match(text[left:right])
                    else text[left:right],
                )
                found.append(
                    TextStatement(first, tokens[first:last], " ".join(said.split()).strip("| "), heading)
                )
    return found
