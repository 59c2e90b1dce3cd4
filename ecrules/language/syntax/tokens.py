"""The words of a rule file, each with its place."""

import re

from lark import Token

from ecrules.diagnostics import Place
from ecrules.language.model.expressions import Name


class Word(Token):
    """A token that knows its place."""

    __slots__ = ("place",)
    place: Place


def unquote(string: str) -> str:
    return re.sub(r'\\(["\\])', r"\1", string[1:-1]) if "\\" in string else string[1:-1]


def quoted_texts(words: list[Word]) -> list[tuple[Place, ...]]:
    """The places of the pieces of each text. Neighbouring pieces in quotes are one text."""
    texts: list[tuple[Place, ...]] = []
    follows_a_piece = False
    for word in words:
        is_piece = word.type == "STRING"
        if is_piece and follows_a_piece:
            texts[-1] += (word.place,)
        elif is_piece:
            texts.append((word.place,))
        follows_a_piece = is_piece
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
