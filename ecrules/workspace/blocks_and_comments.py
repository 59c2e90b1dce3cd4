"""Cuts a rule file into the pieces that an upgrade compares: its blocks, and the comments between them."""

from itertools import groupby
from typing import NamedTuple

from ecrules.language.model.declarations import LANGUAGES, DayLimit
from ecrules.language.syntax.blocks import Block, nest
from ecrules.language.syntax.formatter import format_rules
from ecrules.language.syntax.parser import parse_lines

# For a block, its keyword and name. A comment is known by its words, and 'language' by its file.
Key = tuple[str, str]


class Piece(NamedTuple):
    key: Key
    lines: tuple[str, ...]  # each with the lines that continue it, and with the comments above it

    @property
    def text(self) -> str:
        return "\n".join(self.lines)


def _key(block: Block, file: str) -> Key:
    keyword = {"factor_as": "factor", "bands": "let"}.get(block.keyword, block.keyword)
    if block.keyword in ("factor_as", "factor_again") and block.first(*DayLimit):
        is_the_declaration = block.first(*LANGUAGES)
        days = [word for line in block.all(*DayLimit) for word in line.line.words]
        return "factor", " ".join([block.values[0], *([] if is_the_declaration else days)])
    if keyword == "provision":  # One that has ended may stand beside a later number of it.
        ends = block.all(DayLimit.BEFORE, DayLimit.UNTIL)
        return keyword, " ".join([block.values[0], *(word for line in ends for word in line.line.words)])
    if keyword in ("languages", "calendar"):
        return keyword, ""
    return keyword, file if keyword == "language" else str(block.values[0]).strip('"')


def _comments(lines: list[str]) -> list[Piece]:
    paragraphs = ("\n".join(group) for is_text, group in groupby(lines, key=bool) if is_text)
    return [Piece(("#", text), (text,)) for text in paragraphs]


def pieces_of(text: str, file: str) -> list[Piece]:
    """In the one layout, so that spacing is no edit. The text must be free of syntax faults."""
    text = format_rules(text, file)
    lines, found, done = text.split("\n"), list[Piece](), 0
    for block in nest(parse_lines(file, text)[0]).blocks:
        start = block.place.line - 1
        while start > done and lines[start - 1].startswith("#"):
            start -= 1
        found += _comments(lines[done:start])
        ends = sorted({each.line.words[-1].place.line for _, each in block.descendants()})
        while ends[-1] < len(lines) and lines[ends[-1]].startswith(" "):
            ends[-1] += 1  # a comment at the end of the block
        spans = zip([start, *ends], ends, strict=False)
        found.append(Piece(_key(block, file), tuple("\n".join(lines[first:last]) for first, last in spans)))
        done = ends[-1]
    return found + _comments(lines[done:])


def _stand_together(before: Piece, after: Piece) -> bool:
    """Blocks of one line do, if they are of one sort."""
    return before.key[0] == after.key[0] != "#" and "\n" not in before.text + after.text


def file_text(pieces: list[Piece]) -> str:
    text = ""
    for position, piece in enumerate(pieces):
        if position and not _stand_together(pieces[position - 1], piece):
            text += "\n"
        text += piece.text + "\n"
    return text
