"""Writes DOCX, with the formulas as native Word equations."""

import io
import re
import zipfile
from datetime import datetime
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml.ns import qn
from docx.shared import Twips

from ecrules.circular.tree import Document, Grid, Heading, Kind, Math, Paragraph
from ecrules.circular.writers import look
from ecrules.circular.writers.inline import NO_BREAK, spans, unbroken
from ecrules.circular.writers.word_cleaning import is_on
from ecrules.circular.writers.word_styles import MARK_STYLE, empty_document, xml
from ecrules.circular.writers.word_template import read_template
from ecrules.files.zips import zip_bytes

_EMU_PER_TWIP = 635
_CONTROL = re.compile(r"[\x00-\x1f\ufffe\uffff]")
_BORDERS = "".join(
    f'<w:{side} w:val="single" w:sz="4" w:color="{look.COLOURS["rule"]}"/>'
    for side in ("top", "bottom", "insideH")
)
_DIVIDER = f'<w:tcBorders><w:left w:val="single" w:sz="6" w:color="{look.COLOURS["divider"]}"/></w:tcBorders>'
_SHADE = f'<w:shd w:val="clear" w:color="auto" w:fill="{look.COLOURS["shade"]}"/>'
_PADDING = "".join(f'<w:{side} w:w="{20 * look.CELL_X}" w:type="dxa"/>' for side in ("left", "right"))
_TEXT = '<w:t xml:space="preserve">'


def _legal(text: str) -> str:
    """XML cannot hold control characters."""
    return _CONTROL.sub(" ", text)


def _omml(node: Math, size: str) -> str:
    parts = [_omml(each, size) for each in node.parts]
    if node.kind == "fraction":
        return f"<m:f><m:num>{parts[0]}</m:num><m:den>{parts[1]}</m:den></m:f>"
    if node.kind == "brackets":
        return f"<m:d><m:e>{parts[0]}</m:e></m:d>"
    if node.kind == "row":
        return "".join(parts)
    text = f'<m:t xml:space="preserve">{escape(_legal(node.text))}</m:t>'
    if node.kind in ("sign", "separator"):
        return (
            f'<m:r><w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/>{size}</w:rPr>{text}</m:r>'
        )
    return f"<m:r><m:rPr><m:nor/></m:rPr><w:rPr>{size}</w:rPr>{text}</m:r>"


def _has_page_number(footer: Any) -> bool:
    root = footer._element
    instructions = [each.get(qn("w:instr"), "") for each in root.iter(qn("w:fldSimple"))]
    pieces = root.iter(qn("w:instrText"), qn("w:fldChar"))
    instructions.append("".join(each.text or " " for each in pieces))
    return any(re.search(r"\bPAGE\b", each, re.IGNORECASE) for each in instructions)


class _Writer:
    def __init__(self, word: Any, style_ids: dict[str, str], marks: frozenset[str]) -> None:
        self.word, self._style_ids, self._marks = word, style_ids, marks
        page = word.sections[0]
        self._width = (page.page_width - page.left_margin - page.right_margin - page.gutter) // _EMU_PER_TWIP

    def _style(self, name: str) -> str:
        return quoteattr(self._style_ids[name])

    def _runs(self, text: str, is_bold: bool = False, size: str = "") -> str:
        runs = ""
        for piece, is_mark in spans(text, self._marks):
            words, face = escape(unbroken(_legal(piece))), "<w:b/>" * is_bold
            if is_mark:
                words = words.replace(" ", NO_BREAK).replace("-", f"</w:t><w:noBreakHyphen/>{_TEXT}")
                # In a bold paragraph style, the bold of a character style alone would switch it off.
                face = f"<w:rStyle w:val={self._style(MARK_STYLE)}/><w:b/>"
            runs += f"<w:r><w:rPr>{face}{size}</w:rPr>{_TEXT}{words}</w:t></w:r>"
        return runs

    def add(self, text: str, style: str) -> Any:
        paragraph = self.word.add_paragraph()
        paragraph._p.extend(
            xml(f"<w:p><w:pPr><w:pStyle w:val={self._style(style)}/></w:pPr>{self._runs(text)}</w:p>")
        )
        return paragraph

    def title(self, text: str) -> None:
        runs = "<w:r><w:br/></w:r>".join(map(self._runs, look.title_lines(text)))
        self.add("", "Title")._p.extend(xml(f"<w:p>{runs}</w:p>"))

    def paragraph(self, block: Paragraph, is_caption: bool) -> None:
        styles = {Kind.BULLET: ("List Bullet", "List Continue"), Kind.NOTE: ("Draft Note",) * 2}
        first, further = styles.get(block.kind, ("Table Lead" if is_caption else "Normal",) * 2)
        for position, part in enumerate(block.parts):
            if isinstance(part, str):
                paragraph = self.add(part, further if position else first)
            else:
                paragraph = self.add("", "Formula")
                size = f'<w:sz w:val="{int(20 * part.scale)}"/>' if part.scale < 1 else ""
                paragraph._p.append(xml(f"<m:oMathPara><m:oMath>{_omml(part, size)}</m:oMath></m:oMathPara>"))
            paragraph.paragraph_format.keep_together = True
            paragraph.paragraph_format.keep_with_next = is_caption or position < len(block.parts) - 1 or None

    def _two_head_rows(self, block: Grid, widths: list[int], dividers: list[int], size: str) -> str:
        def written(cell: look.HeadCell) -> str:
            width = sum(widths[cell.column : cell.column + cell.columns])
            merge, align = "", "right" if block.numeric[cell.column] else "left"
            if cell.columns > 1:
                merge, align = f'<w:gridSpan w:val="{cell.columns}"/>', "center"
            elif cell.rows > 1:
                merge = '<w:vMerge w:val="restart"/>' if cell.text else "<w:vMerge/>"
            return (
                f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{merge}'
                f"{_DIVIDER * (cell.column in dividers)}{_SHADE}</w:tcPr>"
                f"<w:p><w:pPr><w:pStyle w:val={self._style('Table Text')}/><w:keepNext/>"
                f'<w:jc w:val="{align}"/><w:rPr>{size}</w:rPr></w:pPr>'
                f"{self._runs(cell.text, True, size)}</w:p></w:tc>"
            )

        return "".join(
            f"<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>{''.join(map(written, row))}</w:tr>"
            for row in look.head_rows(block)
        )

    def _caption_row(self, caption: str, widths: list[int]) -> str:
        if not caption:
            return ""
        return (
            "<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>"
            f'<w:tc><w:tcPr><w:tcW w:w="{sum(widths)}" w:type="dxa"/><w:gridSpan w:val="{len(widths)}"/>'
            '<w:tcBorders><w:top w:val="nil"/></w:tcBorders></w:tcPr>'
            f"<w:p><w:pPr><w:pStyle w:val={self._style('Table Lead')}/><w:keepNext/></w:pPr>"
            f"{self._runs(caption)}</w:p></w:tc></w:tr>"
        )

    def grid(self, block: Grid) -> None:
        """Written as XML, since python-docx takes minutes for a table of some thousand rows."""
        rows = [*([block.header] if block.header else []), *(row.cells for row in block.rows)]
        layout = look.table_layout(block, self._width / 20)
        widths = [round(self._width * share) for share in layout.shares]
        style = self._style("Table Text")
        size = f'<w:sz w:val="{int(2 * layout.size)}"/>' if layout.size != look.STYLES["text"].size else ""

        def cell(row: int, column: int, text: str) -> str:
            is_head = row == 0 if block.header else column == 0 and block.kind == "facts"
            is_bold = is_head or block.rows[row - bool(block.header)].stands_out
            # A short table stays on one page, and a long one does not leave its header behind.
            keep = "<w:keepNext/>" if row < len(rows) - 1 and (layout.is_short or row < 2) else ""
            align = '<w:jc w:val="right"/>' if block.numeric[column] else ""
            # An empty cell would be as high as a line of the larger text.
            end = "" if text else f"<w:rPr>{size}</w:rPr>"
            return (
                f'<w:tc><w:tcPr><w:tcW w:w="{widths[column]}" w:type="dxa"/>'
                f"{_DIVIDER * (column in layout.dividers)}{_SHADE * is_head}</w:tcPr>"
                f"<w:p><w:pPr><w:pStyle w:val={style}/>{keep}{align}{end}</w:pPr>"
                f"{self._runs(text, is_bold, size)}</w:p></w:tc>"
            )

        written = [
            f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * bool(block.header and not number)}</w:trPr>"
            f"{''.join(cell(number, column, text) for column, text in enumerate(row))}</w:tr>"
            for number, row in enumerate(rows)
        ]
        if block.twins:
            written[0] = self._two_head_rows(block, widths, layout.dividers, size)
        body = self._caption_row(block.caption, widths) + "".join(written)
        columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        table = xml(
            f'<w:tbl><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
            f"<w:tblBorders>{_BORDERS}</w:tblBorders>"
            f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{_PADDING}</w:tblCellMar></w:tblPr>'
            f"<w:tblGrid>{columns}</w:tblGrid>{body}</w:tbl>"
        )
        self.add("", "Table Gap")._p.addprevious(table)

    def _line(self, part: Any, style: str) -> Any:
        """A new paragraph in a header or footer, below whatever a template has there."""
        is_empty = part.is_linked_to_previous
        paragraph = part.paragraphs[0] if is_empty else part.add_paragraph()
        paragraph._p.style, paragraph.alignment = self._style_ids[style], WD_ALIGN_PARAGRAPH.RIGHT
        return paragraph

    def margins(self, document: Document, has_template: bool) -> None:
        page = self.word.sections[0]
        headers, footers = [page.header], [page.footer]
        if page.different_first_page_header_footer:
            headers.append(page.first_page_header)
            footers.append(page.first_page_footer)
        if has_template and is_on(self.word.settings.element.find(qn("w:evenAndOddHeaders"))):
            headers.append(page.even_page_header)
            footers.append(page.even_page_footer)
        for header in headers:
            _clear_draft_marks(header, document)
        if document.draft_mark:
            for header in headers:
                self._line(header, "Header").add_run(_legal(document.draft_mark))
        if not has_template:
            # The first page has the mark above its title.
            page.different_first_page_header_footer = True
            footers.append(page.first_page_footer)
        for footer in footers:
            if footer.is_linked_to_previous or not _has_page_number(footer):
                self._number_pages(footer, document, with_subject=not has_template)

    def _number_pages(self, footer: Any, document: Document, with_subject: bool) -> None:
        paragraph = self._line(footer, "Footer")
        if with_subject:
            paragraph.alignment = WD_ALIGN_PARAGRAPH.LEFT
            paragraph.paragraph_format.tab_stops.add_tab_stop(Twips(self._width), WD_TAB_ALIGNMENT.RIGHT)
            paragraph.add_run(f"{_legal(document.subject)}\t")
        page, of = document.page_words
        for words, field in ((f"{page} ", "PAGE"), (f" {of} ", "NUMPAGES")):
            paragraph.add_run(words)
            paragraph._p.append(xml(f'<w:fldSimple w:instr="{field}"><w:r><w:t>1</w:t></w:r></w:fldSimple>'))


def _clear_draft_marks(header: Any, document: Document) -> None:
    """An earlier draft may serve as the template."""
    if header.is_linked_to_previous:
        return
    for paragraph in header.paragraphs:
        if paragraph.text and paragraph.text in document.all_draft_marks:
            paragraph.clear()


def docx_bytes(document: Document, template: Path | None = None) -> bytes:
    word, style_ids = empty_document(template, document.locale)
    blocks = look.with_captions_in_heads(document.blocks)
    writer, captions = _Writer(word, style_ids, document.marks), look.captions(blocks)
    if document.draft_mark:
        writer.add(document.draft_mark, "Draft Mark")
    writer.title(document.title)
    for position, block in enumerate(blocks):
        if isinstance(block, Heading):
            writer.add(block.text, f"Heading {min(block.level, 3)}").paragraph_format.keep_with_next = True
        elif isinstance(block, Paragraph):
            writer.paragraph(block, position in captions)
        else:
            writer.grid(block)
    writer.margins(document, bool(template))
    properties = word.core_properties
    properties.title, properties.subject = _legal(document.title)[:255], _legal(document.subject)[:255]
    properties.author = properties.last_modified_by = "ecrules"
    properties.comments, properties.language = "", document.locale
    properties.created = properties.modified = datetime.fromisoformat(document.date)
    return _saved(word)


def _saved(word: Any) -> bytes:
    saved = io.BytesIO()
    word.save(saved)
    with zipfile.ZipFile(saved) as archive:
        return zip_bytes({name: archive.read(name) for name in archive.namelist()})


def house_style_bytes(template: Path) -> bytes:
    """A template with nothing but what a draft takes from it."""
    return _saved(read_template(template))
