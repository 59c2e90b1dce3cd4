"""The empty Word document that a draft is written into: our own, or the user's house style."""

import io
import re
import zipfile
from pathlib import Path
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.parts.numbering import NumberingPart
from docx.shared import Mm, Pt, RGBColor

from ecrules import limits
from ecrules.diagnostics import Code, Place, fail
from ecrules.files.source import Source
from ecrules.files.zips import check_packing

_INK, _WARNING, _GREY = RGBColor(0x1F, 0x35, 0x52), RGBColor(0x9A, 0x34, 0x12), RGBColor(0x55, 0x55, 0x55)

# Size, bold, colour, and the space before and after, in points.
_STYLES: dict[str, tuple[float | None, bool, RGBColor | None, int, int]] = {
    "Normal": (10, False, None, 0, 6),
    "Title": (19, True, _INK, 2, 10),
    "Heading 1": (14, True, _INK, 14, 4),
    "Heading 2": (12, True, _INK, 12, 4),
    "Heading 3": (10, True, _INK, 10, 4),
    "List Bullet": (None, False, None, 0, 4),
    "List Continue": (None, False, None, 0, 4),
    "Header": (8, False, _WARNING, 0, 0),
    "Footer": (8, False, _GREY, 0, 0),
    "Draft Mark": (9, True, _WARNING, 0, 4),
    "Draft Note": (8.5, False, _GREY, 0, 8),
    "Formula": (None, False, None, 4, 8),
    "Table Text": (None, False, None, 2, 2),
    "Table Gap": (4, False, None, 0, 2),
}
_BULLET_INDENT = 357  # twentieths of a point


def xml(markup: str) -> Any:
    """An element from markup in which any text is escaped."""
    return parse_xml(re.sub(r"^<[\w:]+", rf"\g<0> {nsdecls('w', 'm')}", markup))


def _bullets(word: Any) -> int:
    """Defines a bulleted list, and returns its number."""
    try:
        numbering = word.part.numbering_part.element
    except NotImplementedError:
        numbering = xml("<w:numbering/>")
        part = NumberingPart(
            PackURI("/word/numbering.xml"), CONTENT_TYPE.WML_NUMBERING, numbering, word.part.package
        )
        word.part.relate_to(part, RELATIONSHIP_TYPE.NUMBERING)
    identifier = max(map(int, numbering.xpath("w:abstractNum/@w:abstractNumId")), default=0) + 1
    definition = xml(
        f'<w:abstractNum w:abstractNumId="{identifier}"><w:lvl w:ilvl="0"><w:start w:val="1"/>'
        '<w:numFmt w:val="bullet"/><w:lvlText w:val="•"/><w:lvlJc w:val="left"/>'
        f'<w:pPr><w:ind w:left="{_BULLET_INDENT}" w:hanging="{_BULLET_INDENT}"/></w:pPr>'
        "</w:lvl></w:abstractNum>"
    )
    numbering.insert(len(numbering.xpath("w:numPicBullet | w:abstractNum")), definition)
    return int(numbering.add_num(identifier).numId)


def _define(word: Any, name: str) -> None:
    size, bold, colour, before, after = _STYLES[name]
    style = word.styles.add_style(
        name, WD_STYLE_TYPE.PARAGRAPH, builtin=not name.startswith(("Draft", "Table", "Formula"))
    )
    style.base_style = word.styles["Normal"] if name != "Normal" else None
    style.font.size, style.font.bold, style.font.color.rgb = size and Pt(size), bold or None, colour
    layout = style.paragraph_format
    layout.space_before, layout.space_after = Pt(before), Pt(after)
    if name.startswith("Heading"):
        layout.keep_with_next = True
        style.element.pPr.append(xml(f'<w:outlineLvl w:val="{int(name[-1]) - 1}"/>'))
    elif name == "List Bullet":
        style.element.pPr.get_or_add_numPr().get_or_add_numId().val = _bullets(word)
    elif name == "List Continue":
        layout.left_indent = Pt(_BULLET_INDENT / 20)
    elif name == "Normal":
        style.font.name, layout.line_spacing, layout.widow_control = "Arial", 1.05, True
        style.element.set(qn("w:default"), "1")


def _opened(path: Path) -> Any:
    source = Source(str(path))
    source.check_size(limits.UNPACKED_BYTES)
    check_packing(source)
    try:
        # A .dotx differs from a .docx in its content type alone.
        converted = io.BytesIO()
        with source.open() as file, zipfile.ZipFile(file) as old, zipfile.ZipFile(converted, "w") as new:
            for name in old.namelist():
                data = old.read(name)
                new.writestr(
                    name, data.replace(b"template.main+xml", b"document.main+xml") if name[0] == "[" else data
                )
        return docx.Document(converted)
    except Exception:  # The zip, the XML and the library each fail in their own way.
        fail(Code.BAD_TEMPLATE, "cannot read this Word document", Place(str(path)), "save it as .docx")


def empty_document(template: Path | None, locale: str) -> Any:
    """A template keeps its styles, page, headers and footers, and loses its text."""
    word = _opened(template) if template else docx.Document()
    body = word.element.body
    for child in list(body):
        if child.tag != qn("w:sectPr"):
            body.remove(child)
    if not word.sections:
        body.get_or_add_sectPr()
    page = word.sections[0]
    if not (template and page.page_width and page.left_margin is not None and page.right_margin is not None):
        page.page_width, page.page_height = Mm(210), Mm(297)
        page.left_margin = page.right_margin = page.bottom_margin = Mm(20)
        page.top_margin = Mm(21)
    if not template:
        for name in _STYLES:
            if name in word.styles:
                word.styles[name].delete()
        for setting in word.settings.element.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
            setting.set(qn("w:val"), "15")
    for name in _STYLES:
        if name not in word.styles:
            _define(word, name)
    properties = word.styles["Normal"].element.get_or_add_rPr()
    if not properties.xpath("w:lang"):
        properties.insert_element_before(xml("<w:lang/>"), "w:eastAsianLayout", "w:specVanish", "w:oMath")
    for language in word.styles.element.xpath("//w:lang"):
        language.set(qn("w:val"), locale)
    return word
