"""Gets the text out of a Word file, a PDF, a web page or a text file: a line for each paragraph or
table row.
"""

import logging
import re
import unicodedata
import zipfile
from collections.abc import Iterator
from html.parser import HTMLParser
from typing import NoReturn
from xml.etree import ElementTree

from ecrules import limits
from ecrules.diagnostics import Code, EcrulesError, Place, fail
from ecrules.diagnostics.messages import Message, say
from ecrules.files.source import Source
from ecrules.files.text import check_size
from ecrules.files.zips import check_packing

_LEAST_LETTERS = 20
_UNREAD = ("del", "moveFrom", "instrText", "Fallback", "pPr", "rPr")  # struck out, hidden or said twice
_STAND_INS = {"tab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_INVISIBLE = re.compile("[\u200b-\u200f\u2060\ufeff\x00-\x08\x0e-\x1f]|\xad\n?")
_MARKDOWN = re.compile(r"\*\*|(?m:^(?:#+ |\s*> ))|\\(?=[^\w\s]|_)")


def _refuse(source: Source, message: Message, hint: Message) -> NoReturn:
    fail(Code.UNREADABLE_DOCUMENT, message, Place(source.name), hint)


def _word_text(element: ElementTree.Element) -> Iterator[str]:
    tag = element.tag.rpartition("}")[2]
    if tag in _UNREAD:
        return
    if tag == "tr":
        cells = (" ".join("".join(_word_text(cell)).split()) for cell in element)
        yield " | ".join(filter(None, cells)) + "\n"
        return
    yield (element.text or "") if tag == "t" else " / " if tag == "den" else _STAND_INS.get(tag, "")
    for child in element:
        yield from _word_text(child)
        if tag in ("oMath", "num", "den", "e"):
            yield " "
    if tag == "p":
        yield "\n\n"


def _word(source: Source) -> str:
    check_packing(source)
    with source.open() as file, zipfile.ZipFile(file) as archive:
        names = [
            name for name in archive.namelist() if re.fullmatch(r"word/(document\d*|footnotes)\.xml", name)
        ]
        if not names:
            _refuse(source, say("this is no Word file"), say("give a .docx, a .pdf or a text file"))
        return "".join(
            text for name in sorted(names) for text in _word_text(ElementTree.fromstring(archive.read(name)))
        )


def _pdf(source: Source) -> str:
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    with source.open() as file:
        reader = PdfReader(file)
        if reader.is_encrypted and not reader.decrypt(""):
            _refuse(source, say("this PDF has a password"), say("save it without one"))
        if len(reader.pages) > limits.DOCUMENT_PAGES:
            message = say(
                "the PDF has more pages than the limit of {DOCUMENT_PAGES}",
                DOCUMENT_PAGES=limits.DOCUMENT_PAGES,
            )
            fail(Code.FILE_LIMIT, message, Place(source.name), say("check that it is the right file"))
        text = "\n".join(page.extract_text() for page in reader.pages)
    if sum(map(str.isalpha, text)) < _LEAST_LETTERS:
        _refuse(
            source,
            say("this PDF is a scan without text"),
            say("give the Word file, or a PDF that was exported from it"),
        )
    return text


class _HtmlText(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []
        self._is_hidden = False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._is_hidden |= tag in ("style", "script", "title")
        self.parts.append({"br": "\n", "mtext": " ", "mo": " ", "mn": " ", "mi": " "}.get(tag, ""))

    def handle_endtag(self, tag: str) -> None:
        self._is_hidden &= tag not in ("style", "script", "title")
        ends_a_block = re.fullmatch(r"p|li|div|h\d|math", tag)
        self.parts.append("\n\n" if ends_a_block else {"tr": "\n", "td": " | ", "th": " | "}.get(tag, ""))

    def handle_data(self, data: str) -> None:
        self.parts.append("" if self._is_hidden else re.sub(r"\s+", " ", data))


def _plain(source: Source) -> str:
    text = source.text(limits.DOCUMENT_BYTES)
    if re.match(r"\s*<(?:!doctype|html)", text, re.IGNORECASE):
        page = _HtmlText()
        page.feed(text)
        return "".join(page.parts)
    if text.startswith("{\\rtf"):
        _refuse(source, say("this is an RTF file"), say("save it as .docx"))
    return _MARKDOWN.sub("", text)


def read_document(source: Source) -> str:
    """Tells the format from the content."""
    source.check_size(limits.DOCUMENT_BYTES)
    with source.open() as file:
        start = file.read(1024)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        _refuse(
            source,
            say("this is an old .doc file, or one with a password"),
            say("save it as .docx without a password"),
        )
    try:
        text = (_word if start.startswith(b"PK") else _pdf if b"%PDF-" in start else _plain)(source)
    except EcrulesError:
        raise
    except Exception:  # A damaged file fails in the zip, the XML or the PDF library, each in its own way.
        _refuse(source, say("this file is damaged"), say("save or export it again"))
    check_size(source.name, len(text), limits.DOCUMENT_CHARACTERS)
    text = _INVISIBLE.sub("", unicodedata.normalize("NFKC", text.replace("…", "\u22ef"))).replace(
        "\u22ef", "…"
    )
    if not any(map(str.isalnum, text)):
        _refuse(
            source,
            say("this file has no text; it may be a scan"),
            say("give a file whose text can be selected"),
        )
    return text
