"""Writes an abbreviation out where a document first uses it."""

import re
from collections.abc import Sequence

from ecrules.circular.tree import Block, Heading, Paragraph
from ecrules.circular.vocabulary import Vocabulary


def _with_long_form(block: Block, short: re.Pattern[str], long: str) -> Block | None:
    if isinstance(block, Heading) and short.search(block.text):
        return block._replace(text=short.sub(lambda _: long, block.text, count=1))
    for position, part in enumerate(block.parts if isinstance(block, Paragraph) else ()):
        if isinstance(block, Paragraph) and isinstance(part, str) and short.search(part):
            written = short.sub(lambda _: long, part, count=1)
            return block._replace(parts=(*block.parts[:position], written, *block.parts[position + 1 :]))
    return None


def introduced(words: Vocabulary, blocks: Sequence[Block]) -> list[Block]:
    found = list(blocks)
    for node in (*words.rules.columns.values(), *words.rules.types.values()):
        if (wording := node.wording(words.language)) and (long := wording.form("introduced")):
            short = re.compile(rf"(?<![\w(]){re.escape(words.declared_noun(node, plural=True).bare)}\b")
            for position, block in enumerate(found):
                if written := _with_long_form(block, short, long):
                    found[position] = written
                    break
    return found
