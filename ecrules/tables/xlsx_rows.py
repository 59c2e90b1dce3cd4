"""Puts the rows of long sheets into a workbook that the library has written without them.

The library takes ten times as long for a cell, and holds all cells in memory. So it gets a row of samples,
one for each look that the cells need, and that row is then replaced by the real ones.
"""

import io
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, repeat
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

from xlsxwriter.utility import xl_col_to_name

from ecrules.files.zips import zip_entry

_SAMPLE_ROW = re.compile(r'<row r="2".*?</row>')
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_PIECE = 1_000  # rows
_QUICKEST = 1  # level of compression


class OutputCell(NamedTuple):
    look: Any  # a format of the library
    value: str
    is_number: bool


class Body(NamedTuple):
    """The rows below a sheet's header."""

    cells: Sequence[Sequence[str]]  # by column
    meanings: Sequence[Mapping[str, OutputCell]]  # for each column, of each of its texts but ''
    heights: Mapping[int, int]  # of the rows that have their own, counted from the header as 0

    @property
    def looks(self) -> list[Any]:
        return list({id(cell.look): cell.look for each in self.meanings for cell in each.values()}.values())


def write_samples(sheet: Any, body: Body) -> None:
    for position, look in enumerate(body.looks):
        sheet.write_blank(1, position, None, look)


def _ending(cell: OutputCell, style: str) -> str:
    """A cell's XML from after its row number."""
    if cell.is_number:
        return f'" s="{style}"><v>{cell.value}</v></c>'
    text = escape(_UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", cell.value))
    return f'" s="{style}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


def _rows(body: Body, styles: Mapping[int, str]) -> Iterator[str]:
    endings: list[Callable[[str], str]] = [
        (
            {text: _ending(cell, styles[id(cell.look)]) for text, cell in each.items()} | {"": '"/>'}
        ).__getitem__
        for each in body.meanings
    ]
    size = len(body.cells[0])
    for start in range(0, size, _PIECE):
        rows = range(start + 1, min(start + _PIECE, size) + 1)
        numbers = [str(row + 1) for row in rows]
        heights = [
            f'" ht="{body.heights[row]}" customHeight="1">' if row in body.heights else '">' for row in rows
        ]
        parts: list[Any] = [repeat('<row r="'), numbers, heights]
        for position, (cells, ending) in enumerate(zip(body.cells, endings, strict=True)):
            parts += [
                repeat(f'<c r="{xl_col_to_name(position)}'),
                numbers,
                map(ending, cells[start : start + _PIECE]),
            ]
        yield "".join(chain.from_iterable(zip(*parts, repeat("</row>"), strict=False)))


def _sheet(xml: str, body: Body) -> Iterator[str]:
    samples = _SAMPLE_ROW.search(xml)
    if not samples:
        yield xml
        return
    styles = dict(zip(map(id, body.looks), re.findall(r' s="([0-9]+)"', samples[0]), strict=True))
    extent = f'<dimension ref="A1:{xl_col_to_name(len(body.cells) - 1)}{len(body.cells[0]) + 1}"/>'
    yield re.sub(r"<dimension [^>]*/>", extent, xml[: samples.start()], count=1)
    yield from _rows(body, styles)
    yield xml[samples.end() :]


def with_rows(workbook: io.BytesIO, bodies: Mapping[int, Body]) -> bytes:
    """`bodies` are keyed by the position of their sheet."""
    paths = {f"xl/worksheets/sheet{position + 1}.xml": body for position, body in bodies.items()}
    output = io.BytesIO()
    with zipfile.ZipFile(workbook) as old, zipfile.ZipFile(output, "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            with new.open(zip_entry(name, _QUICKEST), "w") as file:
                for piece in _sheet(text, paths[name]) if name in paths else [text]:
                    file.write(piece.encode())
    return output.getvalue()
