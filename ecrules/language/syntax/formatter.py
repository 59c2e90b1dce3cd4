"""Gives a rule file its one layout. Only white space changes, so the meaning cannot."""

from itertools import groupby, pairwise

from ecrules.diagnostics import raise_errors
from ecrules.language.syntax.blocks import Block, nest
from ecrules.language.syntax.parser import parse_lines, scan
from ecrules.language.syntax.tokens import Word, split_cells

_INDENT = "  "
_ENDS_A_VALUE = {"NAME", "NUMBER", "DATE", "STRING", "RPAR", "PERCENT"}
_BEGIN_A_VALUE = {"default", "if", "else", "when", "where", "require", "and", "or", "not", "otherwise"}


def _joined(words: list[Word], functions: set[tuple[int, int]]) -> str:
    text = str(words[0])
    signed = False
    for before, word in pairwise(words):
        calls = word == "(" and (before.place.line, before.place.column) in functions
        tight = signed or calls or before == "(" or word in (",", ")", "%")
        text += f"  {word.rstrip()}" if word.type == "COMMENT" else word if tight else f" {word}"
        signed = word == "-" and (before.type not in _ENDS_A_VALUE or before in _BEGIN_A_VALUE)
    return text.rstrip()


def _table(rows: list[list[Word]]) -> list[str]:
    cells = [split_cells(row[0]) for row in rows]
    widths = [max(len(row[n]) for row in cells if n < len(row)) for n in range(max(map(len, cells)))]
    return [
        "| " + " | ".join(map(str.ljust, values, widths)) + " |" + "".join(f"  {c.rstrip()}" for c in row[1:])
        for values, row in zip(cells, rows, strict=True)
    ]


def _depths(blocks: list[Block]) -> dict[int, int]:
    """The depth of each physical line that holds more than a comment."""
    depths: dict[int, int] = {}
    for top in blocks:
        for depth, block in top.descendants():
            depths.setdefault(block.place.line, depth)
            for word in block.line.words:
                depths.setdefault(word.place.line, depth + 2)
    return depths


def format_rules(text: str, file: str = "rules.ecr") -> str:
    lines, faults = parse_lines(file, text)
    blocks, misplaced, *_ = nest(lines)
    raise_errors([*faults, *misplaced])
    depths = _depths(blocks)
    functions = {(w.place.line, w.place.column) for line in lines for w in line.words if w.type == "NAME"}
    scanned = {n: words for n, line in enumerate(text.split("\n"), 1) if (words := scan(file, n, line))}

    content = {number: _joined(words, functions) for number, words in scanned.items()}
    for is_table, run in groupby(sorted(depths), key=lambda number: scanned[number][0].type == "TABLE_ROW"):
        if is_table:
            numbers = list(run)
            content.update(zip(numbers, _table([scanned[number] for number in numbers]), strict=True))

    # A comment lines up with the line that it stands above; an indented one stays in its block.
    below = 0
    for number in reversed(scanned):
        ends_a_block = not below and scanned[number][0].place.column > 1 and number + 1 not in scanned
        below = depths.setdefault(number, 1 if ends_a_block else below)

    output: list[str] = []
    previous = 0
    for number in scanned:
        if previous and (number > previous + 1 or (depths[previous] and not depths[number])):
            output.append("")
        output.append(_INDENT * depths[number] + content[number])
        previous = number
    return "".join(f"{line}\n" for line in output)
