"""Moves the long tables of a document into a workbook, as Eurex does.

Thousands of rows would make a Word or PDF file slow to write, and nobody reads them there.
"""

from collections.abc import Iterator, Sequence
from datetime import date

from attrs import evolve

from ecrules.circular.tree import Block, Document, Grid, Heading, Kind, Paragraph
from ecrules.language.phrasebook import phrase_wording
from ecrules.language.rulebook import Rulebook
from ecrules.language.wording import Shown, fill
from ecrules.memo import Memo
from ecrules.speech import GRAMMARS
from ecrules.tables.columns import NUMBER, CellType, Column

_MOST_ROWS = 120  # under one heading


def _sections(blocks: Sequence[Block]) -> Iterator[list[Block]]:
    section: list[Block] = []
    for block in blocks:
        if isinstance(block, Heading):
            yield section
            section = []
        section.append(block)
    yield section


def _unfolded(grid: Grid) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    """The header and the rows of a table that may be set in several groups of columns."""
    header = grid.header
    width = next(n for n in range(1, len(header) + 1) if header == header[:n] * (len(header) // n))
    rows = [row.cells[start : start + width] for start in range(0, len(header), width) for row in grid.rows]
    return header[:width], [row for row in rows if any(row)]


class Attachment:
    """`document` is the one that refers to the attachment, if there are `sheets`."""

    def __init__(self, rules: Rulebook, whole: Document, file: str) -> None:
        self._rules, self._language, self._file = rules, whole.language, file
        self.sheets: list[tuple[str, list[Column]]] = []
        blocks = [block for section in _sections(whole.blocks) for block in self._shortened(section)]
        self.document = evolve(whole, blocks=tuple(blocks))

    def _say(self, phrase: str, **values: object) -> str:
        return fill(phrase_wording(self._rules, phrase, self._language).text, lambda _: Shown(str), values)

    def _shortened(self, section: list[Block]) -> list[Block]:
        tables = {
            n: each for n, each in enumerate(section) if isinstance(each, Grid) and each.kind is Kind.TABLE
        }
        if sum(len(each.rows) for each in tables.values()) <= _MOST_ROWS:
            return section
        # A caption tells a table from the others of its section, so it moves along.
        captions = {
            n - 1: str(above.parts[-1])
            for n in tables
            if len(tables) > 1
            and n
            and isinstance(above := section[n - 1], Paragraph)
            and str(above.parts[-1]).endswith(":")
        }
        number, first = len(self.sheets) + 1, min(tables)
        title = f"{number} {section[0].text}" if isinstance(section[0], Heading) else str(number)
        self.sheets.append(
            (title, self._columns([(captions.get(n - 1, ""), each) for n, each in tables.items()]))
        )
        reference = Paragraph(
            (self._say("in_attachment", file=self._file, number=number),), tables[first].rows[0].origin
        )
        kept = {n: each for n, each in enumerate(section) if n not in tables and n not in captions} | {
            first: reference
        }
        return [kept[n] for n in sorted(kept)]

    def _columns(self, tables: list[tuple[str, Grid]]) -> list[Column]:
        captions: list[str] = []
        # Two columns of one table may have the same title, so each also has its count.
        cells = {("", 0): captions}
        numeric = set[str]()
        for caption, grid in tables:
            header, rows = _unfolded(grid)
            above = len(captions)
            captions += [caption.removesuffix(":")] * len(rows)
            numeric.update(title for title, is_number in zip(header, grid.numeric, strict=False) if is_number)
            keys = [(title, header[: n + 1].count(title)) for n, title in enumerate(header)]
            for key, column in zip(keys, zip(*rows, strict=True), strict=True):
                cells.setdefault(key, [""] * above).extend(column)
            for other in cells.values():
                other += [""] * (len(captions) - len(other))
        return [
            Column(title, Memo(self._number).map(column), CellType.NUMBER)
            if title in numeric
            else Column(title or " ", column, widest=60)
            for (title, _), column in cells.items()
            if any(column)
        ]

    def _number(self, printed: str) -> str:
        grammar = GRAMMARS[self._language]
        plain = printed.replace(grammar.group_mark, "").replace(grammar.decimal_mark, ".").replace("−", "-")
        return plain if NUMBER.fullmatch(plain) else printed

    def workbook(self) -> bytes:
        from ecrules.tables.write_xlsx import readers_workbook_bytes

        return readers_workbook_bytes(
            None, self.sheets, self.document.draft_mark, date.fromisoformat(self.document.date)
        )
