"""Cleans the XML of a template's part: only what a reader sees stays, in the form that all of Word reads."""

import re
from enum import IntEnum
from typing import Any

from attrs import Factory, define
from docx.oxml.ns import qn


def tags(names: str) -> tuple[str, ...]:
    return tuple(qn(f"w:{name}") for name in names.split())


_UNSEEN = tags(
    "del moveFrom moveFromRangeStart moveFromRangeEnd moveToRangeStart moveToRangeEnd cellIns cellMerge "
    "rPrChange pPrChange sectPrChange tblPrChange tblPrExChange tblGridChange trPrChange tcPrChange "
    "numberingChange customXmlInsRangeStart customXmlInsRangeEnd customXmlDelRangeStart customXmlDelRangeEnd "
    "customXmlMoveFromRangeStart customXmlMoveFromRangeEnd customXmlMoveToRangeStart customXmlMoveToRangeEnd "
    "commentRangeStart commentRangeEnd commentReference footnoteReference endnoteReference "
    "bookmarkStart bookmarkEnd permStart permEnd sdtPr sdtEndPr customXmlPr smartTagPr ffData fldData "
    "rsid delText delInstrText"
)
_WRAPPERS = tags("ins moveTo sdt sdtContent customXml smartTag")
_FILE_FACTS = "TITLE|SUBJECT|AUTHOR|KEYWORDS|COMMENTS|LASTSAVEDBY|TEMPLATE"
_QUOTING = re.compile(
    rf"({_FILE_FACTS}|STYLEREF|REF|NOTEREF|TOC|FILENAME|INFO|USERNAME|USERINITIALS|SET"
    rf'|(CREATE|SAVE|PRINT)DATE|EDITTIME|REVNUM|DOCPROPERTY\s+"?({_FILE_FACTS}|CATEGORY|MANAGER))\b'
)
_SELF_CONTAINED = re.compile(r"=|(PAGE|NUMPAGES|SECTIONPAGES|SECTION|DATE|TIME|HYPERLINK|SYMBOL|IF)\b")
_MEASURE = re.compile(r"\s*([-+]?\d{1,9}(?:[.,]\d*)?(?:[eE][-+]?\d{1,2})?)\s*(mm|cm|in|pt|pc|pi|)\s*")
_POINTS = {"mm": 72 / 25.4, "cm": 72 / 2.54, "in": 72, "pt": 1, "pc": 12, "pi": 12}
_LENGTHS = tags(
    "w h top bottom left right start end header footer gutter hanging firstLine before after line pos"
)
# How many units of an element's w:val make a point.
_PER_POINT = dict.fromkeys(tags("sz szCs kern position"), 2) | dict.fromkeys(
    tags("spacing trHeight defaultTabStop hyphenationZone"), 20
)
_MEASURED = tags("pgSz pgMar ind tab tblW tcW tblInd gridCol framePr top bottom left right start end")


class _Fate(IntEnum):
    """Of a field. Without the template's text and properties, most would turn into an error in Word."""

    STAYS = 0
    BECOMES_TEXT = 1
    GOES = 2


@define
class _Field:
    code: list[Any] = Factory(list)
    result: list[Any] = Factory(list)
    instruction: str = ""
    in_result: bool = False
    least: _Fate = _Fate.STAYS

    def take(self, elements: list[Any]) -> None:
        (self.result if self.in_result else self.code).extend(elements)


def remove(*elements: Any) -> None:
    for element in elements:
        if (parent := element.getparent()) is not None:
            parent.remove(element)


def is_on(switch: Any) -> bool:
    return switch is not None and switch.get(qn("w:val")) not in ("0", "false", "off")


def _unwrap(element: Any) -> None:
    for child in list(element):
        element.addprevious(child)
    remove(element)


def _fate(instruction: str) -> _Fate:
    words = instruction.strip().upper()
    if _QUOTING.match(words):
        return _Fate.GOES
    return _Fate.STAYS if _SELF_CONTAINED.match(words) else _Fate.BECOMES_TEXT


def _settle_simple_fields(root: Any) -> None:
    for field in list(root.iter(qn("w:fldSimple"))):
        fate = _fate(field.get(qn("w:instr"), ""))
        if fate is _Fate.GOES:
            remove(field)
        elif fate is _Fate.BECOMES_TEXT:
            _unwrap(field)


def _close_field(stack: list[_Field]) -> None:
    field = stack.pop()
    fate = max(_fate(field.instruction), field.least)
    if fate is not _Fate.STAYS:
        remove(*field.code)
    if fate is _Fate.GOES:
        remove(*field.result)
    if stack:
        outer = stack[-1]
        outer.take(field.code + field.result)
        if not outer.in_result:
            # An instruction that is built from this field cannot outlast it.
            outer.least = max(outer.least, fate)


def _settle_fields(root: Any) -> None:
    _settle_simple_fields(root)
    # Other fields are a flat series of marks, and may nest.
    stack: list[_Field] = []
    for piece in [each for each in root.iter() if each is not root and each.getparent().tag == qn("w:r")]:
        mark = piece.get(qn("w:fldCharType"))
        if mark == "begin":
            stack.append(_Field())
        if not stack or piece.tag == qn("w:rPr"):
            continue
        field = stack[-1]
        if mark:
            field.code.append(piece)
            field.in_result = mark != "begin"
        else:
            field.take([piece])
        if piece.tag == qn("w:instrText"):
            field.instruction += piece.text or ""
        if mark == "end":
            _close_field(stack)
    for unclosed in stack:
        remove(*unclosed.code)


def _drop_unseen(root: Any) -> None:
    """Tracked changes count as accepted."""
    for holder, path in (("w:tr", ("w:trPr", "w:del")), ("w:tc", ("w:tcPr", "w:cellDel"))):
        remove(*(each for each in list(root.iter(qn(holder))) if _at(each, *path) is not None))
    remove(*(run for run in list(root.iter(qn("w:r"))) if is_on(_at(run, "w:rPr", "w:vanish"))))
    for control in list(root.iter(qn("w:sdt"))):
        binding = _at(control, "w:sdtPr", "w:dataBinding")
        is_property = binding is not None and "coreProperties" in binding.get(qn("w:xpath"), "")
        if is_property or is_on(_at(control, "w:sdtPr", "w:showingPlcHdr")):
            remove(*control.iter(qn("w:r")))
    remove(*root.iter(*_UNSEEN))
    for wrapper in list(root.iter(*_WRAPPERS)):
        _unwrap(wrapper)
    remove(*(table for table in list(root.iter(qn("w:tbl"))) if table.find(qn("w:tr")) is None))
    for holder in root.iter(*tags("tc txbxContent")):
        if holder.find(qn("w:p")) is None:
            holder.append(holder.makeelement(qn("w:p")))


def _at(element: Any, *path: str) -> Any:
    return element.find("/".join(map(qn, path)))


def _whole_numbers(element: Any) -> None:
    """Other programs write 1133.86 or 2cm where Word writes twentieths of a point."""
    for name, value in element.items():
        per_point = 20 if name in _LENGTHS else _PER_POINT.get(element.tag) if name == qn("w:val") else None
        if per_point and (match := _MEASURE.fullmatch(value)):
            scale = _POINTS[match[2]] * per_point if match[2] else 1
            element.set(name, str(round(float(match[1].replace(",", ".")) * scale)))
        elif per_point and not value.endswith("%"):
            del element.attrib[name]


def clean(root: Any) -> None:
    remove(*(each for each in list(root.iter()) if not isinstance(each.tag, str)))  # XML comments
    _drop_unseen(root)
    _settle_fields(root)
    for embedded in list(root.iter(qn("w:object"))):
        # Its preview stays, since a logo is often such an object.
        embedded.tag = qn("w:pict")
        embedded.attrib.clear()
        remove(*embedded.findall("{*}OLEObject"))
    for element in root.iter():
        for name, value in element.items():
            # gfxdata is a packed copy of a shape, with the text that it once had.
            if name.rpartition("}")[2].startswith(("rsid", "gfxdata")):
                del element.attrib[name]
            elif "/drawingml/" in element.tag and re.fullmatch(r"-?\d{1,9}(\.\d+)?%", value):
                element.set(name, str(round(float(value[:-1]) * 1000)))
        if element.tag in _MEASURED or element.tag in _PER_POINT:
            _whole_numbers(element)
