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
from ecrules.circular.writers import look
from ecrules.diagnostics import Code, Place, fail
from ecrules.files.source import Source
from ecrules.files.zips import check_packing

MARK_STYLE = "Draft Flag"

_STYLES = {
    "Normal": look.STYLES["text"],
    "Title": look.STYLES["title"],
    **{f"Heading {level}": look.STYLES[f"heading_{level}"] for level in (1, 2, 3)},
    "List Bullet": look.STYLES["bullet"],
    "List Continue": look.STYLES["bullet"],
    "Header": look.STYLES["header"],
    "Footer": look.STYLES["footer"],
    "Draft Mark": look.STYLES["draft"],
    "Draft Note": look.STYLES["note"],
    "Formula": look.STYLES["formula"],
    "Table Lead": look.STYLES["caption"],
    "Table Text": look.STYLES["text"]._replace(before=look.CELL_Y, after=look.CELL_Y),
    # Word has no space after a table. The following paragraph's own space replaces that of this one.
    "Table Gap": look.Style(1, after=look.TABLE_GAP - 1),
}
_BULLET_INDENT = 20 * look.BULLET_INDENT  # twentieths of a point
_ARIAL_LINE = 1.15  # what Word takes for single spacing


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
    size, colour, bold, before, after = _STYLES[name]
    style = word.styles.add_style(
        name, WD_STYLE_TYPE.PARAGRAPH, builtin=not name.startswith(("Draft", "Table", "Formula"))
    )
    style.base_style = word.styles["Normal"] if name != "Normal" else None
    # What is as in the text is inherited, so that it follows a template.
    if name == "Normal" or bold or size != _STYLES["Normal"].size:
        style.font.size, style.font.bold = Pt(size), bold or None
        style.font.color.rgb = RGBColor.from_string(colour)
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
        style.font.name, layout.widow_control = "Arial", True
        layout.line_spacing = look.LINE_HEIGHT / _ARIAL_LINE
        style.element.set(qn("w:default"), "1")


def _define_mark(word: Any) -> None:
    style = word.styles.add_style(MARK_STYLE, WD_STYLE_TYPE.CHARACTER)
    style.font.bold, style.font.color.rgb = True, RGBColor.from_string(look.COLOURS["mark"])
    style.element.rPr.append(xml(f'<w:shd w:val="clear" w:color="auto" w:fill="{look.COLOURS["marker"]}"/>'))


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
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(look.MARGIN_MM)
        page.header_distance = page.footer_distance = Mm(look.MARGIN_MM / 2)
    if not template:
        for name in _STYLES:
            if name in word.styles:
                word.styles[name].delete()
        for setting in word.settings.element.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
            setting.set(qn("w:val"), "15")
    for name in _STYLES:
        if name not in word.styles:
            _define(word, name)
    if MARK_STYLE not in word.styles:
        _define_mark(word)
    properties = word.styles["Normal"].element.get_or_add_rPr()
    if not properties.xpath("w:lang"):
        properties.insert_element_before(xml("<w:lang/>"), "w:eastAsianLayout", "w:specVanish", "w:oMath")
    for language in word.styles.element.xpath("//w:lang"):
        language.set(qn("w:val"), locale)
    return word
