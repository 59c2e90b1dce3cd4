"""Moves the long tables of a document into a workbook, as Eurex does.

Thousands of rows would make a Word or PDF file slow to write, and nobody reads them there. The tables of one
batch under one heading are counted together, and share a sheet. A reference to it takes their place.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from attrs import evolve

from ecrules.circular.tree import Block, Document, Grid, Heading, Kind, Paragraph
from ecrules.language.loading.phrasebook import phrase_wording
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.model.templates import Shown, fill
from ecrules.memo import Memo
from ecrules.pack.cover import cover_lines, page_head
from ecrules.speech import GRAMMARS
from ecrules.tables.columns import NUMBER, CellType, Column, Sheet, SummaryLine

_MOST_ROWS = 120  # of one batch


class _Section(NamedTuple):
    headings: list[Heading]  # its own, after those above it
    blocks: list[Block]


def _sections(blocks: Sequence[Block]) -> Iterator[_Section]:
    section = _Section([], [])
    for block in blocks:
        if isinstance(block, Heading):
            yield section
            above = [each for each in section.headings if each.level < block.level]
            section = _Section([*above, block], [])
        section.blocks.append(block)
    yield section


def _long_batches(blocks: Sequence[Block]) -> list[dict[int, Grid]]:
    """Each has its tables by their position."""
    batches: dict[str, dict[int, Grid]] = {}
    for position, block in enumerate(blocks):
        if isinstance(block, Grid) and block.kind is Kind.TABLE:
            batches.setdefault(block.batch, {})[position] = block
    return [each for each in batches.values() if sum(len(grid.rows) for grid in each.values()) > _MOST_ROWS]


def _caption(blocks: Sequence[Block], position: int) -> str:
    """Of the table at this position, or ''."""
    above = blocks[position - 1] if position else None
    if isinstance(above, Paragraph) and str(above.parts[-1]).endswith(":"):
        return str(above.parts[-1]).removesuffix(":")
    return ""


def _unfolded(grid: Grid) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    """The header and the rows of a table that may be set in several groups of columns."""
    header = grid.header
    width = next(n for n in range(1, len(header) + 1) if header == header[:n] * (len(header) // n))
    rows = [row.cells[start : start + width] for start in range(0, len(header), width) for row in grid.rows]
    return header[:width], [row for row in rows if any(row)]


class Attachment:
    """`document` is the one that refers to the attachment, if there are `sheets`."""

    def __init__(self, rules: Rulebook, whole: Document, file: str) -> None:
        self._rules, self._whole, self._file = rules, whole, file
        self.sheets: list[Sheet] = []
        self._contents: list[SummaryLine] = []
        blocks = [block for section in _sections(whole.blocks) for block in self._shortened(section)]
        self.document = evolve(whole, blocks=tuple(blocks))

    def _say(self, phrase: str, **values: object) -> str:
        wording = phrase_wording(self._rules, phrase, self._whole.language)
        return fill(wording.text, lambda _: Shown(str), values)

    def _shortened(self, section: _Section) -> list[Block]:
        kept = dict(enumerate(section.blocks))
        for tables in _long_batches(section.blocks):
            first = min(tables)
            captions = {position: _caption(section.blocks, position) for position in tables}
            topic = [each.text for each in section.headings] or [captions[first] or self._whole.title]
            if len(tables) == 1 and not tables[first].needs_caption:
                captions[first] = ""
            self._add_sheet(topic, [(captions[position], grid) for position, grid in tables.items()])
            for position in tables:
                del kept[position]
                # A caption that tells its table from others has no use without it.
                if captions[position] and len(tables) > 1:
                    del kept[position - 1]
            reference = self._say("in_attachment", file=self._file, number=len(self.sheets))
            kept[first] = Paragraph((reference,), tables[first].rows[0].origin)
        return [kept[position] for position in sorted(kept)]

    def _add_sheet(self, topic: list[str], tables: list[tuple[str, Grid]]) -> None:
        number = str(len(self.sheets) + 1)
        head = page_head(self._whole, " – ".join(dict.fromkeys([self._whole.title, *topic])))
        self.sheets.append(Sheet(f"{number} {topic[-1]}", self._columns(tables), head))
        self._contents.append(SummaryLine(number, " – ".join(topic)))

    def _columns(self, tables: list[tuple[str, Grid]]) -> list[Column]:
        """The captions, then the columns of all the tables. Those of the same title become one."""
        captions: list[str] = []
        # Two columns of one table may have the same title, so each also has its count.
        cells: dict[tuple[str, int], list[str]] = {}
        numeric, keys = set[str](), set[str]()
        for caption, grid in tables:
            header, rows = _unfolded(grid)
            above = len(captions)
            captions += [caption] * len(rows)
            numeric.update(title for title, is_number in zip(header, grid.numeric, strict=False) if is_number)
            keys.update(header[: grid.keys])
            counted = [(title, header[: n + 1].count(title)) for n, title in enumerate(header)]
            for key, column in zip(counted, zip(*rows, strict=True), strict=True):
                cells.setdefault(key, [""] * above).extend(column)
            for other in cells.values():
                other += [""] * (len(captions) - len(other))
        columns = [Column(self._say("column_caption"), captions, is_key=True, widest=60)]
        for (title, _), texts in cells.items():
            if title in numeric:
                numbers = Memo(self._number).map(texts)
                columns.append(Column(title, numbers, CellType.NUMBER, is_key=title in keys))
            else:
                columns.append(Column(title, texts, is_key=title in keys, widest=60))
        return [each for each in columns if any(each.cells)]

    def _number(self, printed: str) -> str:
        grammar = GRAMMARS[self._whole.language]
        plain = printed.replace(grammar.group_mark, "").replace(grammar.decimal_mark, ".").replace("−", "-")
        return plain if NUMBER.fullmatch(plain) else printed

    def workbook(self) -> bytes:
        from ecrules.tables.write_xlsx import readers_workbook_bytes

        document = self._whole
        lines = cover_lines(document, self._say("attachment_to", title=document.title))
        lines += [SummaryLine(self._say("summary_sheets")), *self._contents]
        summary = self._say("sheet_summary"), lines
        return readers_workbook_bytes(
            summary, self.sheets, document.draft_mark, date.fromisoformat(document.date)
        )
