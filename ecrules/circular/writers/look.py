"""The one look of Word, PDF and HTML. Lengths are in points unless their name says otherwise."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ecrules.circular.tree import Block, Grid, Kind, Paragraph
from ecrules.circular.writers.inline import NO_BREAK, unbroken


class TextStyle(NamedTuple):
    size: float
    colour: str = "1A1A1A"
    bold: bool = False
    before: float = 0
    after: float = 0


_INK, _WARNING, _GREY = "1F3552", "9A3412", "555555"
STYLES = {
    "text": TextStyle(10, after=6),
    "title": TextStyle(17, _INK, True, 2, 10),
    "heading_1": TextStyle(14, _INK, True, 14, 5),
    "heading_2": TextStyle(12, _INK, True, 12, 4),
    "heading_3": TextStyle(10, _INK, True, 10, 4),
    "bullet": TextStyle(10, after=4),
    "caption": TextStyle(10, after=3),
    "formula": TextStyle(10, before=6, after=8),
    "note": TextStyle(8.5, _GREY, after=8),
    "draft": TextStyle(9, _WARNING, True, after=4),
    "header": TextStyle(8, _WARNING),
    "footer": TextStyle(8, _GREY),
}
COLOURS = {"rule": "C5CBD3", "divider": "7D8794", "shade": "EEF1F5", "mark": "8A1C00", "marker": "FFE066"}
LINE_HEIGHT = 1.25
MARGIN_MM = 20
BULLET_INDENT = 14
CELL_X, CELL_Y = 5, 2  # the padding
TABLE_GAP = 10
TEXT_WIDTH = (210 - 2 * MARGIN_MM) * 72 / 25.4

_TABLE_SIZE, _LEAST_TABLE_SIZE = 9, 6
_SHORT_TABLE, _ROWS_OF_A_PAGE = 12, 40  # rows
_LABELS, _VALUES, _COLUMN = 0.42, 0.24, 1 / 6  # the usual shares of the line
_BOLD = 1.08  # times as wide
_LONGEST_WORD = 24  # characters; a longer one may be cut


def as_data() -> dict[str, object]:
    """For the templates."""
    return {
        **{name: style._asdict() for name, style in STYLES.items()},
        **COLOURS,
        "line_height": LINE_HEIGHT,
        "margin_mm": MARGIN_MM,
        "bullet_indent": BULLET_INDENT,
        "cell_x": CELL_X,
        "cell_y": CELL_Y,
        "table_gap": TABLE_GAP,
    }


def _is_too_long(title: str) -> bool:
    return _BOLD * _ems(title) * STYLES["title"].size > TEXT_WIDTH


def title_lines(title: str) -> list[str]:
    """One that is too long for a line breaks after its colon."""
    head, colon, tail = title.rpartition(": ")
    lines = [f"{head}:", tail] if colon and _is_too_long(title) else [title]
    # A legal form must not stand alone in the next line.
    return [NO_BREAK.join(line.rsplit(" ", 1)) if _is_too_long(line) else line for line in lines]


def captions(blocks: Sequence[Block]) -> set[int]:
    """The positions of the paragraphs that lead into a table, and so stay on its page."""
    return {
        position
        for position, (block, below) in enumerate(pairwise(blocks))
        if isinstance(block, Paragraph)
        and block.kind is not Kind.NOTE
        and isinstance(below, Grid)
        and (below.header or str(block.parts[-1]).endswith(":"))
    }


def with_captions_in_heads(blocks: Sequence[Block]) -> list[Block]:
    """A long table whose caption names its series takes that along, so that each of its pages has it."""
    found: list[Block] = []
    for block in blocks:
        above = found[-1] if found else None
        is_long = isinstance(block, Grid) and block.needs_caption and not table_layout(block).is_short
        if isinstance(block, Grid) and is_long and isinstance(above, Paragraph) and len(above.parts) == 1:
            found[-1] = block._replace(caption=str(above.parts[0]))
        else:
            found.append(block)
    return found


class HeadCell(NamedTuple):
    text: str
    column: int
    columns: int = 1  # how many it spans
    rows: int = 1  # a cell of two is continued by an empty one below it


def head_rows(grid: Grid) -> list[list[HeadCell]]:
    """None, one, or two where twin columns stand under a common title."""
    if not grid.twins:
        return [[HeadCell(title, column) for column, title in enumerate(grid.header)]] if grid.header else []
    upper = {column: HeadCell(title, column, rows=2) for column, title in enumerate(grid.header)}
    lower = {column: HeadCell("", column, rows=2) for column in upper}
    for twins in grid.twins:
        upper[twins.first] = HeadCell(twins.title, twins.first, columns=2)
        upper.pop(twins.first + 1, None)
        lower[twins.first] = HeadCell(twins.left, twins.first)
        lower[twins.first + 1] = HeadCell(twins.right, twins.first + 1)
    return [list(upper.values()), list(lower.values())]


class TableLayout(NamedTuple):
    shares: list[float]  # each column's, of the line
    size: float
    dividers: list[int]  # the columns at which the header begins to repeat
    is_short: bool  # and so stays on one page


def _ems(text: str) -> float:
    """The width in Arial, a little more than less."""
    return sum(
        0.3 if each in " \u00a0.,:;()/-fijlrtI" else 0.86 if each in "mwMW%" else 0.58 + 0.14 * each.isupper()
        for each in text
    )


def _widest(texts: set[str]) -> float:
    return max(map(_ems, sorted(texts, key=lambda text: (len(text), text))[-8:]), default=0)


def _needs(title: str, cells: set[str], above: str = "") -> tuple[float, float, float]:
    """A column's width in ems if all of it wraps, if its header does, and if nothing does.

    It shares the title `above` with a neighbour.
    """
    words = {word[:_LONGEST_WORD] for cell in cells for word in unbroken(cell).split(" ")}
    least = max(_BOLD * _widest(set(title.replace("-", "- ").split(" "))), _widest(words))
    least = max(least, _BOLD * _widest(set(above.split(" "))) / 2)
    body = max(least, _widest(cells))
    return least, body, max(body, _BOLD * _ems(title), _BOLD * _ems(above) / 2)


def _fitted(choices: Sequence[Sequence[float]]) -> list[float]:
    """Fills the line, going as far from each choice of shares to the next wider one as there is room."""
    shares = list(choices[0])
    for wider in choices[1:]:
        if sum(shares) < 1 and (more := sum(wider) - sum(shares)) > 0:
            part = min(1, (1 - sum(shares)) / more)
            shares = [now + part * (then - now) for now, then in zip(shares, wider, strict=True)]
    # All tables are as wide as the text.
    return [each / sum(shares) for each in shares]


def table_layout(grid: Grid, width: float = TEXT_WIDTH) -> TableLayout:
    count, is_short = len(grid.numeric), len(grid.rows) <= _SHORT_TABLE
    size = _TABLE_SIZE if grid.header else STYLES["text"].size
    if grid.kind is Kind.FACTS:
        return TableLayout([_LABELS, 1 - _LABELS], size, [], is_short)
    header = grid.header or ("",) * count
    period = next(n for n in range(1, count + 1) if header == header[:n] * (count // n))
    period = period if grid.header else count
    titles, above = list(header), [""] * count
    for twins in grid.twins:
        titles[twins.first : twins.first + 2] = twins.left, twins.right
        above[twins.first : twins.first + 2] = twins.title, twins.title
    # Repeated groups of columns are equally wide, even if the last is partly empty.
    needs = [
        _needs(
            titles[column], {cell for row in grid.rows for cell in row.cells[column::period]}, above[column]
        )
        for column in range(period)
    ] * (count // period)
    room = (width - 2 * CELL_X * count) / (sum(least for least, _, _ in needs) or 1)
    size = max(_LEAST_TABLE_SIZE, min(size, int(2 * room) / 2))
    choices = [[(ems * size + 2 * CELL_X) / width for ems in each] for each in zip(*needs, strict=True)]
    usual = [_COLUMN] * count if grid.header else [_LABELS, _VALUES]
    if not grid.header:
        # A long label wraps before its value does.
        choices.insert(1, [choices[0][0], min(choices[1][1], max(choices[0][1], 1 - _LABELS))])
    choices.append([max(pair) for pair in zip(choices[-1], usual, strict=True)])
    shares = [round(each, 4) for each in _fitted(choices)]
    dividers = list(range(period, count, period))
    # On two pages, a folded table would not read in order.
    stays_whole = is_short or (bool(dividers) and len(grid.rows) <= _ROWS_OF_A_PAGE)
    return TableLayout(shares, size, dividers, stays_whole)
