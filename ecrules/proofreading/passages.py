"""Divides a text into statements: sentences, headings, and rows of tables.

A text from a PDF has line breaks inside its sentences. So lines are first joined into blocks, and each block
that is no heading is then cut where its sentences end.
"""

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
_BREAK_AT_A_HYPHEN = re.compile(r"(?<=[^\W\d])-\n(?=[A-ZÄÖÜ])")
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

    def has_operator_after(self, own: int) -> bool:
        """Then the token is part of a formula. An arrow is no operator: it only leads to the new value."""
        if own + 1 >= len(self.tokens):
            return False
        following = self.tokens[own + 1]
        return following.sort is TokenSort.SIGN and following.key != "→"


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


def _sentence_ends(block: str, offset: int, tokens: list[Token], starts: list[int]) -> Iterator[int]:
    """As positions in the whole text, where the block begins at `offset` and the tokens at `starts`."""
    matches = (*_SENTENCE_END.finditer(block), *_NUMBER_ENDS_SENTENCE.finditer(block))
    for end in sorted({offset + match.end() for match in matches}):
        tokens_before = bisect_left(starts, end)
        # The full stop of '15. September' lies inside a token.
        if tokens_before and tokens[tokens_before - 1].end <= end:
            yield end


def _on_one_line(written: str) -> str:
    """Without its bullet, and without the outer bars of a table's row."""
    if bullet := _BULLET.match(written):
        written = written[bullet.end() :]
    written = _BREAK_AT_A_HYPHEN.sub("-", written)
    return " ".join(written.split()).strip("| ")


def statements(
    text: str, tokens: list[Token], is_heading: Callable[[str], bool], is_label: Callable[[str], bool]
) -> list[TextStatement]:
    starts, found = [token.start for token in tokens], []
    for start, stop in _blocks(text, lambda line: is_heading(line) or is_label(line), is_heading):
        block = text[start:stop]
        if not block.strip():
            continue
        heading = is_heading(block)
        ends = () if heading else _sentence_ends(block, start, tokens, starts)
        for left, right in pairwise([start, *ends, stop]):
            first, last = bisect_left(starts, left), bisect_left(starts, right)
            if first < last:
                found.append(
                    TextStatement(first, tokens[first:last], _on_one_line(text[left:right]), heading)
                )
    return found
