"""Leads from a stretch of a text back to its place in the rule file.

A text is written as one or more quoted pieces, perhaps on several lines. Its value is the pieces without
their quotes and escapes, joined with a space. So an offset in the value is no column of any line.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ecrules.diagnostics import Place

_CHARACTER = re.compile(r'\\["\\]|.')  # as it is written; only a quote and a backslash are escaped


class Span(NamedTuple):
    """A word in the value of a text."""

    start: int
    text: str


def place_in(pieces: Sequence[Place], span: Span) -> Place:
    """`pieces` are the places of the quoted pieces, each with its quotes."""
    offset = span.start
    for piece in pieces:
        between_quotes = piece.text[piece.column : piece.column + piece.length - 2]
        characters = list(_CHARACTER.finditer(between_quotes))
        if offset < len(characters):
            return piece._replace(column=piece.column + 1 + characters[offset].start(), length=len(span.text))
        offset -= len(characters) + 1
    return pieces[0]
