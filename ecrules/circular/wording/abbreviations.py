"""Writes an abbreviation out where a document first uses it."""

import re
from collections.abc import Iterable, Sequence

from ecrules.circular.statements.values import Thing
from ecrules.circular.tree import Block, Heading, Paragraph
from ecrules.circular.wording.lexicon import Lexicon


def _with_long_form(block: Block, short: re.Pattern[str], long: str) -> Block | None:
    """None if the block does not use the abbreviation."""
    if isinstance(block, Heading) and short.search(block.text):
        return block._replace(text=short.sub(lambda _: long, block.text, count=1))
    if not isinstance(block, Paragraph):
        return None
    parts = list(block.parts)
    for position, part in enumerate(parts):
        if isinstance(part, str) and short.search(part):
            parts[position] = short.sub(lambda _: long, part, count=1)
            return block._replace(parts=tuple(parts))
    return None


def introduced(lexicon: Lexicon, things: Iterable[Thing], blocks: Sequence[Block]) -> list[Block]:
    found = list(blocks)
    for thing in things:
        wording = thing.wording(lexicon.language)
        long = wording and wording.form("introduced")
        if not long:
            continue
        short = re.compile(rf"(?<![\w(]){re.escape(lexicon.noun(thing.in_plural).bare)}\b")
        for position, block in enumerate(found):
            if written := _with_long_form(block, short, long):
                found[position] = written
                break
    return found
