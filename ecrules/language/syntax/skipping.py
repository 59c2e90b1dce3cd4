"""Finds the tests that a run need not parse.

Leaving lines out must not change how the others are read. But a line belongs to what stands above it, and a
line after a skipped test would join the rule before it. So tests are skipped only as a whole stretch that

- begins with 'test' or 'equivalent' at the left margin, where it cannot continue a line or belong to a block;
- holds only lines that no rule can begin with; and
- ends with the file, or before a block at the left margin, which owes nothing to the lines above it.

Any other test is parsed, just as `ecrules check` parses it.
"""

import re
from collections.abc import Sequence

from ecrules.language.syntax.outline import ALWAYS_BLOCKS, BLOCKS_AT_THE_MARGIN

_BEGINS_A_TEST = re.compile(r'(?:test|equivalent)\s+"')
_PART_OF_A_TEST = re.compile(r'\s*(?:$|[#|"]|\w+\s*=|(?:test|equivalent|because|source|given|expect)\b)')
_BLOCK_KEYWORDS = sorted((ALWAYS_BLOCKS | BLOCKS_AT_THE_MARGIN) - {"factor_as"})
_BEGINS_A_BLOCK = re.compile(rf"(?:{'|'.join(_BLOCK_KEYWORDS)}|factor\s+\w+\s+as)\b")


def without_tests(lines: Sequence[str]) -> list[str]:
    """The lines of a file, with a blank one in place of each that can be skipped."""
    kept: list[str] = []
    stretch: list[str] = []
    for line in lines:
        belongs = _PART_OF_A_TEST if stretch else _BEGINS_A_TEST
        if belongs.match(line):
            stretch.append(line)
            continue
        if stretch and _BEGINS_A_BLOCK.match(line):
            stretch = [""] * len(stretch)
        kept += [*stretch, line]
        stretch = []
    return kept + [""] * len(stretch)
