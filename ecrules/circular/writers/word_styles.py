"""The empty Word document that a draft is written into: our own, or the user's house style."""

import io
import re
from functools import cache
from itertools import chain, count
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

from ecrules.circular.writers import look
from ecrules.circular.writers.word_cleaning import remove
from ecrules.circular.writers.word_template import read_template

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
    "Table Gap": look.TextStyle(1, after=look.TABLE_GAP - 1),
}
# Word stores its own styles under their English names. Other programs store the name that they show.
_GERMAN = {
    "Normal": "Standard",
    "Title": "Titel",
    **{f"Heading {level}": f"Überschrift {level}" for level in (1, 2, 3)},
    "List Bullet": "Aufzählungszeichen",
    "List Continue": "Listenfortsetzung",
    "Header": "Kopfzeile",
    "Footer": "Fußzeile",
}
_LONGEST_PAGE = 31680  # twentieths of a point; Word's limit
_NARROWEST_TEXT = Mm(40).twips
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


def _name(style: Any) -> str:
    name = style.find(qn("w:name"))
    return "" if name is None else str(name.get(qn("w:val"), "")).lower()


def _found(word: Any, name: str, kind: str) -> Any:
    """The template's style for one of our names, or None."""
    styles = [each for each in word.styles.element.style_lst if each.get(qn("w:type"), "paragraph") == kind]
    names = (name.lower(), _GERMAN.get(name, name).lower())
    found = [each for wanted in names for each in styles if _name(each).partition(",")[0] == wanted]
    if name == "Normal":
        found += [each for each in styles if each.get(qn("w:default")) in ("1", "true", "on")]
    return found[0] if found else None


def _new_style(word: Any, name: str, kind: WD_STYLE_TYPE) -> Any:
    """A template may have given the name or the id to a style of another type."""
    others = word.styles.element.style_lst
    names, identifiers = set(map(_name, others)), {each.styleId.lower() for each in others}

    def free(wanted: str, taken: set[str]) -> str:
        choices = chain([wanted], (f"{wanted}_{number}" for number in count(2)))
        return next(each for each in choices if each.lower() not in taken)

    is_builtin = name in _GERMAN and name.lower() not in names
    style = word.styles.add_style(free(name, names), kind, builtin=is_builtin)
    style.style_id = free(name.replace(" ", ""), identifiers)
    return style


def _define(word: Any, name: str, base: str | None) -> Any:
    size, colour, bold, before, after = _STYLES[name]
    style = _new_style(word, name, WD_STYLE_TYPE.PARAGRAPH)
    style.element.basedOn_val = base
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
    return style.element


def _define_mark(word: Any) -> Any:
    style = _new_style(word, MARK_STYLE, WD_STYLE_TYPE.CHARACTER)
    style.font.bold, style.font.color.rgb = True, RGBColor.from_string(look.COLOURS["mark"])
    style.element.rPr.append(xml(f'<w:shd w:val="clear" w:color="auto" w:fill="{look.COLOURS["marker"]}"/>'))
    return style.element


def _complete_page(section: Any) -> None:
    """A measure that is missing, or leaves no room for text, yields to ours."""
    size, margins = section.get_or_add_pgSz(), section.get_or_add_pgMar()

    def measure(element: Any, name: str, least: int, most: int, ours: int) -> int:
        text = element.get(qn(f"w:{name}"), "")
        value = int(text) if text.lstrip("-").isdecimal() and least <= int(text) <= most else ours
        element.set(qn(f"w:{name}"), str(value))
        return value

    margin = Mm(look.MARGIN_MM).twips
    smallest = 2 * margin + _NARROWEST_TEXT
    room = measure(size, "w", smallest, _LONGEST_PAGE, Mm(210).twips) - _NARROWEST_TEXT
    height = measure(size, "h", smallest, _LONGEST_PAGE, Mm(297).twips)
    room -= measure(margins, "left", 0, room - margin, margin)
    room -= measure(margins, "right", 0, room, margin)
    measure(margins, "gutter", 0, room, 0)
    for name in ("top", "bottom"):
        # A negative one means that a high header does not move the text.
        measure(margins, name, -height // 2, height // 2, margin)
    for name in ("header", "footer"):
        measure(margins, name, 0, height // 2, Mm(look.MARGIN_MM / 2).twips)


def _own_document() -> Any:
    word = docx.Document()
    section = word.element.body.sectPr
    remove(section.pgSz, section.pgMar)
    # The library's own styles are not used, and looking through them all would take most of the time.
    styles = word.styles.element.style_lst
    remove(*(each for each in styles if each.get(qn("w:default")) != "1" or _name(each) == "normal"))
    remove(*word.part.numbering_part.element.xpath("w:abstractNum | w:num"))
    for setting in word.settings.element.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")
    return word


@cache
def _own_styled_document(locale: str) -> tuple[bytes, dict[str, str]]:
    """Opening this takes a tenth of the time that making it does."""
    word, saved = _own_document(), io.BytesIO()
    style_ids = _add_styles(word, locale)
    word.save(saved)
    return saved.getvalue(), style_ids


def empty_document(template: Path | None, locale: str) -> tuple[Any, dict[str, str]]:
    """The document, and the id that each of our styles has in it."""
    if template:
        word = read_template(template)
        return word, _add_styles(word, locale)
    content, style_ids = _own_styled_document(locale)
    return docx.Document(io.BytesIO(content)), style_ids


def _add_styles(word: Any, locale: str) -> dict[str, str]:
    _complete_page(word.element.body.sectPr)
    styles: dict[str, Any] = {}
    for name in _STYLES:
        base = styles["Normal"].styleId if styles else None
        found = _found(word, name, "paragraph")
        styles[name] = _define(word, name, base) if found is None else found
    found = _found(word, MARK_STYLE, "character")
    styles[MARK_STYLE] = _define_mark(word) if found is None else found
    properties = styles["Normal"].get_or_add_rPr()
    if not properties.xpath("w:lang"):
        properties.insert_element_before(xml("<w:lang/>"), "w:eastAsianLayout", "w:specVanish", "w:oMath")
    for language in word.styles.element.xpath("//w:lang"):
        language.set(qn("w:val"), locale)
    return {name: style.styleId for name, style in styles.items()}
