"""The words of a rule file, each with its place."""

import re
from itertools import groupby
from typing import NamedTuple

from lark import Token

from ecrules.diagnostics import Place
from ecrules.language.model.expressions import Name


class Word(Token):
    """A token that knows its place."""

    __slots__ = ("place",)
    place: Place


def unquote(string: str) -> str:
    return re.sub(r'\\(["\\])', r"\1", string[1:-1]) if "\\" in string else string[1:-1]


class QuotedText(NamedTuple):
    value: str
    pieces: tuple[Place, ...]


def quoted_texts(words: list[Word]) -> list[QuotedText]:
    """Neighbouring pieces in quotes are one text."""
    texts = []
    for sort, run in groupby(words, key=lambda word: word.type):
        if sort == "STRING":
            pieces = list(run)
            texts.append(QuotedText(" ".join(map(unquote, pieces)), tuple(piece.place for piece in pieces)))
    return texts


def as_name(word: Word) -> Name:
    return Name(str(word), place=word.place)


def split_cells(row: str) -> tuple[str, ...]:
    return tuple(cell.strip() for cell in row.strip()[1:].removesuffix("|").split("|"))


def cell_place(row: Place, number: int) -> Place:
    cells = row.text.split("|")
    start = len("|".join(cells[: number + 1])) + 1
    text = cells[number + 1].partition("#")[0]
    return row._replace(column=start + len(text) - len(text.lstrip()) + 1, length=len(text.strip()))
