"""Reads a user's Word template into a new, empty document.

Nothing is deleted from the template's package. What the house style needs is copied out of it, so a kind of
part that we do not know never reaches a draft.
"""

import io
import posixpath
import re
import zipfile
from copy import deepcopy
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

import docx
from docx.opc.oxml import parse_xml, serialize_part_xml
from docx.opc.package import OpcPackage
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml.ns import nsdecls, nsmap, qn

from ecrules import limits
from ecrules.circular.writers.word_cleaning import clean, is_on, remove, tags
from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import Message, say
from ecrules.files.source import Source
from ecrules.files.zips import check_packing

_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_OLD_OR_ENCRYPTED = b"\xd0\xcf\x11\xe0"
_OFFICE = "application/vnd.openxmlformats-officedocument"
_PAGE = tags("pgSz pgMar pgBorders titlePg docGrid")
_SETTINGS = (
    *tags(
        "displayBackgroundShape embedTrueTypeFonts mirrorMargins bordersDoNotSurroundHeader "
        "bordersDoNotSurroundFooter gutterAtTop defaultTabStop autoHyphenation consecutiveHyphenLimit "
        "hyphenationZone doNotHyphenateCaps evenAndOddHeaders characterSpacingControl compat themeFontLang "
        "clrSchemeMapping decimalSymbol listSeparator"
    ),
    qn("m:mathPr"),
)
_VISIBLE = tags("drawing pict sym fldSimple instrText pBdr tbl")
_STYLE_USES = {"paragraph": "pStyle", "character": "rStyle", "table": "tblStyle"}
_VAL = qn("w:val")


class _UnreadableError(Exception):
    def __init__(self, cause: Message) -> None:
        self.cause = cause


class _Link(NamedTuple):
    kind: str
    target: str
    is_external: bool


class _Xml(NamedTuple):
    name: str
    root: Any


class _Letterhead(NamedTuple):
    """The headers, or the footers, of the first section that shows any."""

    section: Any
    by_page: dict[str, _Xml]  # 'default', 'first' or 'even'


class _Package:
    """The template's files. Their names ignore case."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._names = {unquote(name).replace("\\", "/").lower(): name for name in archive.namelist()}

    def has(self, name: str) -> bool:
        return name in self._names

    def data(self, name: str) -> bytes:
        if not self.has(name):
            raise _UnreadableError(say("it lacks the part {name}", name=name))
        return self._archive.read(self._names[name])

    def xml(self, name: str) -> Any:
        try:
            # Written once more, so that it is UTF-8.
            data = serialize_part_xml(parse_xml(self.data(name)))  # type: ignore[arg-type]
            transitional = _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", data)
            return parse_xml(transitional)  # type: ignore[arg-type]
        except SyntaxError:
            raise _UnreadableError(say("its part {name} is damaged", name=name)) from None

    def cleaned(self, name: str) -> _Xml:
        root = self.xml(name)
        clean(root)
        return _Xml(name, root)

    def links(self, name: str) -> dict[str, _Link]:
        """Without those that lead to no file."""
        folder, file = posixpath.split(name)
        listing, links = posixpath.join(folder, "_rels", f"{file}.rels"), {}
        for each in self.xml(listing).findall("{*}Relationship") if self.has(listing) else ():
            target, is_external = each.get("Target", ""), each.get("TargetMode") == "External"
            if not is_external:
                path = posixpath.join("/", folder, unquote(target).replace("\\", "/"))
                target = posixpath.normpath(path).lstrip("/").lower()
            if is_external or self.has(target):
                links[each.get("Id")] = _Link(each.get("Type", "").rpartition("/")[2], target, is_external)
        return links

    def linked(self, name: str, kind: str) -> _Xml | None:
        found = [link for link in self.links(name).values() if link.kind == kind and not link.is_external]
        return self.cleaned(found[0].target) if found else None

    def content_type(self, name: str) -> str:
        types = {
            (each.get("PartName") or each.get("Extension", "")).lower(): each.get("ContentType")
            for each in self.xml("[content_types].xml").findall("*")
        }
        return str(types.get(f"/{name}") or types.get(name.rpartition(".")[2], "application/octet-stream"))


class _Copy:
    """The new package. Its parts get new names, since a file's name may tell something too."""

    def __init__(self, old: _Package) -> None:
        self._old = old
        self.package: Any = OpcPackage()
        self._files: dict[str, Part] = {}
        self._drawings = count(1)

    def part(self, kind: str, name: str, source: _Xml) -> Part:
        """With the pictures, fonts and links that its XML still uses."""
        links = self._old.links(source.name) if source.name else {}
        used: dict[str, _Link] = {}
        for element in list(source.root.iter()):
            if element.tag == qn("wp:docPr"):
                element.set("id", str(next(self._drawings)))
            if element.get(qn("r:embed")):
                element.attrib.pop(qn("r:link"), None)
            used |= _kept_links(element, links)
        subtype = kind if kind == "theme" else f"wordprocessingml.{kind}"
        data = serialize_part_xml(source.root)
        part = Part(PackURI(f"/word/{name}.xml"), f"{_OFFICE}.{subtype}+xml", data, self.package)
        for key, link in used.items():
            if f'"{key}"'.encode() in data:
                target = link.target if link.is_external else self._file(link)
                part.load_rel(f"{nsmap['r']}/{link.kind}", target, key, link.is_external)
        return part

    def _file(self, link: _Link) -> Part:
        if link.target not in self._files:
            folder = "fonts" if link.kind == "font" else "media"
            ending = re.sub(r"[^a-z0-9]", "", posixpath.splitext(link.target)[1]) or "bin"
            name = PackURI(f"/word/{folder}/{link.kind}{len(self._files) + 1}.{ending}")
            kind, data = self._old.content_type(link.target), self._old.data(link.target)
            self._files[link.target] = Part(name, kind, data, self.package)
        return self._files[link.target]


def _kept_links(element: Any, links: dict[str, _Link]) -> dict[str, _Link]:
    """Those to pictures, fonts and web pages. What uses any other is cut."""
    kept = {}
    for attribute, key in element.items():
        names_a_link = attribute.startswith(f"{{{nsmap['r']}}}") or attribute.endswith("}relid")
        if not (key and names_a_link):
            continue
        link = links.get(key)
        if link and link.kind in ("image", "hyperlink" if link.is_external else "font"):
            kept[key] = link
        else:
            _cut(element, attribute)
    return kept


def _cut(element: Any, attribute: str) -> None:
    """Takes out what refers to a part that is left behind."""
    if element.tag == qn("w:hyperlink"):
        del element.attrib[attribute]
    elif element.tag.endswith(("}chart", "}relIds", "}blip")):
        remove(next(element.iterancestors(qn("w:drawing")), element))
    else:
        remove(next(element.iterancestors(qn("a:ext")), element))


def _blank(tag: str) -> _Xml:
    return _Xml("", parse_xml(f"<w:{tag} {nsdecls('w', 'r')}/>"))


def _add(parent: Any, tag: str) -> Any:
    parent.append(parent.makeelement(qn(tag)))
    return parent[-1]


def _shows_something(root: Any) -> bool:
    has_text = any((each.text or "").strip() for each in root.iter(qn("w:t")))
    return has_text or next(root.iter(*_VISIBLE), None) is not None


def _letterhead(old: _Package, main: _Xml, kind: str, has_even: bool) -> _Letterhead:
    links = old.links(main.name)
    inherited: dict[str, _Xml] = {}
    for section in main.root.iter(qn("w:sectPr")):
        for reference in section.findall(qn(f"w:{kind}Reference")):
            link = links.get(reference.get(qn("r:id")))
            if link and link.kind == kind and not link.is_external:
                page = reference.get(qn("w:type"))
                inherited[page if page in ("first", "even") else "default"] = old.cleaned(link.target)
        in_use = {"default": True, "first": is_on(section.find(qn("w:titlePg"))), "even": has_even}
        pages = [page for page in in_use if in_use[page] and page in inherited]
        if shown := {page: inherited[page] for page in pages if _shows_something(inherited[page].root)}:
            return _Letterhead(section, shown)
    return _Letterhead(None, {})


def _drop_unused_lists(numbering: Any, users: list[Any]) -> None:
    """The lists of the old text have its labels and pictures."""
    for tag, key, use in (
        ("w:num", "w:numId", "w:numId"),
        ("w:abstractNum", "w:abstractNumId", "w:abstractNumId"),
        ("w:numPicBullet", "w:numPicBulletId", "w:lvlPicBulletId"),
    ):
        used = {each.get(_VAL, "") for root in (*users, numbering) for each in root.iter(qn(use))}
        used = set(filter(str.isdecimal, used))
        remove(*(each for each in numbering.findall(qn(tag)) if each.get(qn(key)) not in used))


def _uses_of_styles(kind: str, styles: list[Any], users: list[Any]) -> list[Any]:
    """The elements that name a style of this type: in the text, and in other styles."""
    uses: list[Any] = []
    for root in users:
        uses += root.iter(*tags(_STYLE_USES.get(kind, "styleLink")))
    for style in styles:
        is_alike = style.get(qn("w:type"), "paragraph") == kind
        uses += style.iter(*tags("basedOn next" if is_alike else "link"))
    return uses


def _separate_style_ids(styles: Any, users: list[Any]) -> None:
    """An id may stand only once, whatever its case and the style's type."""
    everything = styles.findall(qn("w:style"))
    taken = {style.get(qn("w:styleId"), "").lower() for style in everything}
    seen: set[tuple[str, str]] = set()
    for style in everything:
        kind, old = style.get(qn("w:type"), "paragraph"), style.get(qn("w:styleId"), "")
        if not old or (kind, old) in seen:
            remove(style)
        elif any(other.lower() == old.lower() for _, other in seen):
            new = next(f"{old}{number}" for number in count(2) if f"{old}{number}".lower() not in taken)
            taken.add(new.lower())
            style.set(qn("w:styleId"), new)
            for use in _uses_of_styles(kind, everything, users):
                if use.get(_VAL) == old:
                    use.set(_VAL, new)
        seen.add((kind, old))


def _style_parts(old: _Package, main: _Xml) -> dict[str, _Xml]:
    """By kind. Styles and settings are always among them."""
    parts = {}
    for kind in ("styles", "settings", "numbering", "fontTable", "theme"):
        if part := old.linked(main.name, kind):
            parts[kind] = part
    parts.setdefault("styles", _blank("styles"))
    parts.setdefault("settings", _blank("settings"))
    for kind in ("styles", "settings", "numbering"):
        if kind in parts and parts[kind].root.tag != qn(f"w:{kind}"):
            raise _UnreadableError(say("its part {name} is damaged", name=parts[kind].name))
    remove(*(setting for setting in parts["settings"].root if setting.tag not in _SETTINGS))
    return parts


def _tidy_styles(parts: dict[str, _Xml], letterheads: dict[str, _Letterhead]) -> None:
    users = [parts["styles"].root]  # all the XML that may name a style or a list
    for letterhead in letterheads.values():
        users += [part.root for part in letterhead.by_page.values()]
    if "numbering" in parts:
        _drop_unused_lists(parts["numbering"].root, users)
        users.append(parts["numbering"].root)
    _separate_style_ids(parts["styles"].root, users)


def _copy_letterheads(
    copy: _Copy, section: Any, letterheads: dict[str, _Letterhead], pages: list[str]
) -> list[tuple[str, Part]]:
    """The new parts with their kinds. The section refers to each by its position."""
    copied: list[tuple[str, Part]] = []
    for kind, (_, by_page) in letterheads.items():
        if not by_page:
            continue
        for page in pages:
            # A page that the template leaves bare takes the letterhead of the others.
            source = by_page.get(page) or next(iter(by_page.values()))
            number = len(copied) + 1
            copied.append(
                (kind, copy.part(kind, f"{kind}{number}", _Xml(source.name, deepcopy(source.root))))
            )
            reference = _add(section, f"w:{kind}Reference")
            reference.attrib.update({qn("w:type"): page, qn("r:id"): f"rId{number}"})
    return copied


def _model_section(main: _Xml, letterheads: dict[str, _Letterhead]) -> Any:
    """The one whose page the drafts take, or None."""
    for letterhead in letterheads.values():
        if letterhead.section is not None:
            return letterhead.section
    return next(main.root.iter(qn("w:sectPr")), None)


def _without_links(setting: Any) -> Any:
    """A page border may name a picture, whose id means something else in the new document."""
    for side in setting:
        for attribute in list(side.attrib):
            if nsmap["r"] in attribute:
                del side.attrib[attribute]
    return deepcopy(setting)


def _copy_page(section: Any, model: Any, has_title_page: bool) -> None:
    for tag in _PAGE:
        if tag == qn("w:titlePg"):
            if has_title_page:
                section.append(section.makeelement(tag))
        elif model is not None and model.find(tag) is not None:
            section.append(_without_links(model.find(tag)))


def _saved(copy: _Copy, document: Any, related: list[tuple[str, Part]]) -> io.BytesIO:
    main_type = f"{_OFFICE}.wordprocessingml.document.main+xml"
    top = Part(PackURI("/word/document.xml"), main_type, serialize_part_xml(document), copy.package)
    for number, (kind, target) in enumerate(related, 1):
        top.load_rel(f"{nsmap['r']}/{kind}", target, f"rId{number}")
    copy.package.relate_to(top, f"{nsmap['r']}/officeDocument")
    saved = io.BytesIO()
    copy.package.save(saved)
    return saved


def _house_style(old: _Package) -> io.BytesIO:
    main = old.linked("", "officeDocument")
    if main is None or main.root.tag != qn("w:document"):
        raise _UnreadableError(say("it holds no Word document"))
    parts = _style_parts(old, main)
    has_even = is_on(parts["settings"].root.find(qn("w:evenAndOddHeaders")))
    letterheads = {kind: _letterhead(old, main, kind, has_even) for kind in ("header", "footer")}
    _tidy_styles(parts, letterheads)
    pages = ["default"]
    if any("first" in letterhead.by_page for letterhead in letterheads.values()):
        pages.append("first")
    if has_even:
        pages.append("even")

    document = _blank("document").root
    for background in main.root.findall(qn("w:background")):
        _add(document, "w:background").attrib.update(background.attrib)
    section = _add(_add(document, "w:body"), "w:sectPr")
    copy = _Copy(old)
    related = _copy_letterheads(copy, section, letterheads, pages)
    _copy_page(section, _model_section(main, letterheads), has_title_page="first" in pages)
    related += [(kind, copy.part(kind, kind, part)) for kind, part in parts.items()]
    return _saved(copy, document, related)


def read_template(path: Path) -> Any:
    """A document of one empty section, with the template's styles, page, headers and footers."""
    source, hint = Source(str(path)), say("open it in Word, and save it as .docx without a password")
    source.check_size(limits.UNPACKED_BYTES)
    with source.open() as file:
        if file.read(4) == _OLD_OR_ENCRYPTED:
            message = say("this Word template has a password, or the old .doc format")
            fail(Code.BAD_TEMPLATE, message, Place(source.name), hint)
        check_packing(source)
        try:
            with zipfile.ZipFile(file) as archive:
                return docx.Document(_house_style(_Package(archive)))
        except _UnreadableError as error:
            cause = error.cause
        except Exception:  # The zip, the XML and the library each fail in their own way.
            cause = say("it is damaged")
    fail(
        Code.BAD_TEMPLATE,
        say("cannot read this Word template: {cause}", cause=cause),
        Place(source.name),
        hint,
    )
