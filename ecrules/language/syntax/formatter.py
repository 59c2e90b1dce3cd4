"""Gives a rule file its one layout. Only white space changes, so the meaning cannot."""

from itertools import groupby, pairwise, zip_longest

from ecrules.diagnostics import Place, raise_errors
from ecrules.language.syntax.blocks import Block, nest
from ecrules.language.syntax.parser import LogicalLine, parse_lines, scan
from ecrules.language.syntax.tokens import Word, split_cells

_INDENT = "  "
_ENDS_A_VALUE = {"NAME", "NUMBER", "DATE", "STRING", "RPAR", "PERCENT"}
_BEGIN_A_VALUE = {"default", "if", "else", "when", "where", "require", "and", "or", "not", "otherwise"}


def _joined(words: list[Word], names: set[Place]) -> str:
    """One physical line. `names` are the words that the parser took for a name, and not for a keyword."""
    text = str(words[0])
    follows_a_sign = False  # a minus that negates, and does not subtract
    for before, word in pairwise(words):
        opens_a_call = word == "(" and before.place in names
        if word.type == "COMMENT":
            text += f"  {word}"
        elif follows_a_sign or opens_a_call or before == "(" or word in (",", ")", "%"):
            text += word
        else:
            text += f" {word}"
        follows_a_sign = word == "-" and (before.type not in _ENDS_A_VALUE or before in _BEGIN_A_VALUE)
    return text.rstrip()


def _table(rows: list[list[Word]]) -> list[str]:
    """Each row is one word, and perhaps a comment."""
    cells = [split_cells(row[0]) for row in rows]
    widths = [max(map(len, column)) for column in zip_longest(*cells, fillvalue="")]
    lines = []
    for values, (_, *comment) in zip(cells, rows, strict=True):
        padded = " | ".join(map(str.ljust, values, widths))
        lines.append("  ".join([f"| {padded} |", *comment]).rstrip())
    return lines


def _depths(blocks: list[Block]) -> dict[int, int]:
    """The depth of each physical line that holds more than a comment."""
    depths: dict[int, int] = {}
    for top in blocks:
        for depth, block in top.descendants():
            depths.setdefault(block.place.line, depth)
            for word in block.line.words:
                depths.setdefault(word.place.line, depth + 2)
    return depths


def _add_comment_depths(depths: dict[int, int], words_by_line: dict[int, list[Word]]) -> None:
    """A comment lines up with the line that it stands above; an indented one stays in its block."""
    depth_below = 0
    for number, words in reversed(words_by_line.items()):
        if number not in depths:
            ends_a_block = not depth_below and words[0].place.column > 1 and number + 1 not in words_by_line
            depths[number] = 1 if ends_a_block else depth_below
        depth_below = depths[number]


def _contents(lines: list[LogicalLine], words_by_line: dict[int, list[Word]]) -> dict[int, str]:
    """Each physical line without its indentation. A table runs on over comments and blank lines."""
    names = {word.place for line in lines for word in line.words if word.type == "NAME"}
    contents = {number: _joined(words, names) for number, words in words_by_line.items()}
    for is_table, run in groupby(lines, key=lambda line: line.words[0].type == "TABLE_ROW"):
        if is_table:
            numbers = [line.place.line for line in run]
            rows = _table([words_by_line[number] for number in numbers])
            contents.update(zip(numbers, rows, strict=True))
    return contents


def format_rules(text: str, file: str = "rules.ecr") -> str:
    lines, faults = parse_lines(file, text)
    nesting = nest(lines)
    raise_errors([*faults, *nesting.faults])

    words_by_line = {}  # with their comments, and without blank lines
    for number, line in enumerate(text.split("\n"), 1):
        if words := scan(file, number, line):
            words_by_line[number] = words
    depths = _depths(nesting.blocks)
    _add_comment_depths(depths, words_by_line)

    output = []
    previous = 0
    for number, content in _contents(lines, words_by_line).items():
        if previous:
            follows_a_gap = number > previous + 1
            follows_a_block = depths[previous] and not depths[number]
            if follows_a_gap or follows_a_block:
                output.append("\n")
        output.append(f"{_INDENT * depths[number]}{content}\n")
        previous = number
    return "".join(output)
