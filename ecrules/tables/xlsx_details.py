"""What a workbook's XML tells beyond its values: errors, uncalculated formulas, months, and merges.

The library that reads the values gives an error cell as a blank, and knows nothing of the rest. Such cells
are rare, so the bytes are searched for them, which costs a fraction of parsing the sheet again.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator, Mapping
from html import unescape
from typing import NamedTuple
from xml.etree import ElementTree

from ecrules.tables.xlsx_cells import Position, cells_with_content, column_number
from ecrules.tables.xlsx_merges import MergedCells, merges_in
from ecrules.values.codes import NOT_CALCULATED

_DAYS_FROM_1900_TO_1904 = 1462

_BUILTIN_MONTH_FORMAT = "17"  # mmm-yy
_CELL_START = re.compile(rb"<(?:\w+:)?c[\s>/]")
_CELL = re.compile(rb"<(?:\w+:)?c((?:\s[^>]*?)?)(?:/>|>(.*?)</(?:\w+:)?c>)", re.S)
_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^>]*)?>([^<]*)<")
_ATTRIBUTE = re.compile(rb"""(\w+)\s*=\s*["']([^"']*)""")
_REFERENCE = re.compile(rb"([A-Za-z]+)([0-9]+)")


class Details(NamedTuple):
    texts: dict[Position, str]  # what stands in place of the stored value
    months: list[Position]  # dates that are shown without their day
    has_flags: bool
    merges: list[MergedCells]


def _named(root: ElementTree.Element, name: str) -> list[ElementTree.Element]:
    """Strict and usual workbooks differ in their namespaces."""
    return [each for each in root.iter() if each.tag.rpartition("}")[2] == name]


def _is_on(element: ElementTree.Element, attribute: str) -> bool:
    return element.get(attribute) in ("1", "true")


def _shows_a_month(code: str) -> bool:
    letters = set(re.sub(r'"[^"]*"|\[[^]]*]|\\.', "", code).lower())
    return {"m", "y"} <= letters and letters.isdisjoint("dhs")


class _Cells:
    """Finds cells by something that they hold, and says where they are."""

    def __init__(self, xml: bytes) -> None:
        self._xml = xml
        self._counted: dict[int, Position] = {}

    def around(self, pattern: bytes) -> Iterator[tuple[Position, dict[bytes, bytes], bytes | None]]:
        """Each cell's position, attributes and stored value."""
        xml = self._xml
        for hit in re.finditer(pattern, xml):
            start = hit.start() + 1
            for _ in range(3):  # a formula may follow the value
                start = xml.rfind(b"<", 0, start)
                if _CELL_START.match(xml, start) and (cell := _CELL.match(xml, start)):
                    attributes, value = dict(_ATTRIBUTE.findall(cell[1])), _VALUE.search(cell[2] or b"")
                    if cell[2] and cell.end() > hit.start():
                        yield self._position(start, attributes), attributes, value[1] if value else None
                    break

    def _position(self, start: int, attributes: dict[bytes, bytes]) -> Position:
        if reference := _REFERENCE.fullmatch(attributes.get(b"r", b"")):
            return int(reference[2]) - 1, column_number(reference[1])
        if not self._counted:
            self._counted = {cell.start: cell.position for cell in cells_with_content(self._xml)}
        return self._counted[start]


def _errors(xml: bytes, cells: _Cells) -> dict[Position, str]:
    texts = {}
    if b'"e"' in xml or b"'e'" in xml:
        for position, attributes, value in cells.around(rb"""["']e["']"""):
            if attributes.get(b"t") == b"e":
                texts[position] = unescape((value or b"#N/A").decode())
    return texts


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        book = next(path for path, kind in self._targets("").values() if kind == "officeDocument")
        root, targets = self._tree(book), self._targets(book)
        self._paths = {
            sheet.attrib["name"]: targets[value][0]
            for sheet in _named(root, "sheet")
            for key, value in sheet.items()
            if key.endswith("}id") and value in targets
        }
        counts_from_1904 = any(_is_on(each, "date1904") for each in _named(root, "workbookPr"))
        self.day_offset = _DAYS_FROM_1900_TO_1904 if counts_from_1904 else 0
        # A program that writes formulas without working them out stores 0, and asks for this.
        self._asks_for_calculation = any(
            _is_on(each, "fullCalcOnLoad") or each.get("calcCompleted") in ("0", "false")
            for each in _named(root, "calcPr")
        )
        styles = [path for path, kind in targets.values() if kind == "styles" and path.lower() in self._names]
        self._month_styles = self._months(self._tree(styles[0])) if styles else []

    def _read(self, path: str) -> bytes:
        return self._archive.read(self._names[path.lower()])

    def _tree(self, path: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._read(path))

    def _targets(self, part: str) -> dict[str, tuple[str, str]]:
        """The path and the kind of each part to which this one refers."""
        folder, name = posixpath.split(part)
        return {
            each.attrib["Id"]: (
                posixpath.normpath(posixpath.join(folder, each.attrib["Target"])).lstrip("/"),
                each.attrib["Type"].rpartition("/")[2],
            )
            for each in _named(self._tree(posixpath.join(folder, "_rels", f"{name}.rels")), "Relationship")
        }

    @staticmethod
    def _months(styles: ElementTree.Element) -> list[int]:
        formats = {
            each.get("numFmtId")
            for each in _named(styles, "numFmt")
            if _shows_a_month(each.get("formatCode", ""))
        }
        cell_styles = [each for group in _named(styles, "cellXfs") for each in group]
        return [
            n
            for n, each in enumerate(cell_styles)
            if each.get("numFmtId") in (*formats, _BUILTIN_MONTH_FORMAT)
        ]

    def sheet_xml(self, title: str) -> bytes:
        return self._read(self._paths[title])

    def with_only(self, sheets: Mapping[str, bytes]) -> io.BytesIO:
        """A copy of the workbook that has this XML for these titles, and lacks the other sheets' XML."""
        copy, of_sheets = io.BytesIO(), {path.lower() for path in self._paths.values()}
        with zipfile.ZipFile(copy, "w") as archive:
            for path, name in self._names.items():
                if path not in of_sheets and path.endswith((".xml", ".rels")):
                    archive.writestr(name, self._read(path))
            for title, xml in sheets.items():
                archive.writestr(self._names[self._paths[title].lower()], xml)
        copy.seek(0)
        return copy

    def _lacks_result(self, cell_type: bytes | None, value: bytes | None) -> bool:
        if not value:
            # A formula that yields "" is stored as a string; one with no result at all is not a blank.
            return cell_type not in (b"str", b"inlineStr")
        # A program that cannot calculate writes a zero, and asks for a calculation on opening.
        return self._asks_for_calculation and value in (b"0", b"0.0") and cell_type != b"s"

    def details(self, xml: bytes) -> Details:
        cells = _Cells(xml)
        texts = self._uncalculated(xml, cells) | _errors(xml, cells)
        may_have_booleans = b'"b"' in xml or b"'b'" in xml
        return Details(texts, self._shown_as_months(cells), may_have_booleans, merges_in(xml))

    def _uncalculated(self, xml: bytes, cells: _Cells) -> dict[Position, str]:
        has_prefix = b"<sheetData" not in xml[:100_000]
        if not (has_prefix or b"<f" in xml):
            return {}
        texts = {}
        for position, attributes, value in cells.around(rb"<(?:\w+:)?f[\s>/]"):
            if self._lacks_result(attributes.get(b"t"), value):
                texts[position] = NOT_CALCULATED
        return texts

    def _shown_as_months(self, cells: _Cells) -> list[Position]:
        if not self._month_styles:
            return []
        styles = "|".join(map(str, self._month_styles)).encode()
        return [position for position, _, _ in cells.around(rb"""\ss=["'](?:%b)["']""" % styles)]
