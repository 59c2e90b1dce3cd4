"""Word templates, each written here as XML."""

import io
import re
import zipfile
from pathlib import Path

import docx
import pytest
from attrs import evolve
from docx.oxml.ns import nsdecls, nsmap

from ecrules import EcrulesError
from ecrules.circular.writers import render
from ecrules.files.zips import zip_bytes
from tests.circular.test_formats import document_of, paragraph

NAMESPACES = nsdecls("w", "r", "a", "wp") + ' xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:o"'
MAIN = "application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"
DOCUMENT = document_of(paragraph("Text"), draft_mark="ENTWURF", title="Titel")


def root(tag, content=""):
    return f"<w:{tag} {NAMESPACES}>{content}</w:{tag}>"


def run(text):
    return f"<w:r><w:t>{text}</w:t></w:r>"


def line(text):
    return f"<w:p>{run(text)}</w:p>"


def field(code, result):
    begin, middle, end = (
        f'<w:r><w:fldChar w:fldCharType="{each}"/></w:r>' for each in ("begin", "separate", "end")
    )
    code = code if code.startswith("<") else f"<w:r><w:instrText>{code}</w:instrText></w:r>"
    return begin + code + middle + run(result) + end


def links(**targets):
    """Each id is the link's kind, with or without a number."""
    rows = "".join(
        f'<Relationship Id="{key}" Type="{nsmap["r"]}/{key.rstrip("0123456789")}" Target="{target}"'
        + ' TargetMode="External"' * (":" in target)
        + "/>"
        for key, target in targets.items()
    )
    return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{rows}</Relationships>'


def use(page, key="header"):
    return f'<w:{key[:6]}Reference w:type="{page}" r:id="{key}"/>'


def template(section=None, body="", main=MAIN, files=None, change=str, **parts):
    parts = {"header": root("hdr", line("House"))} | parts
    section = use("default") if section is None else section
    contents = {
        "[Content_Types].xml": '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
        '<Default Extension="png" ContentType="image/png"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        f'<Override PartName="/word/document.xml" ContentType="{main}"/></Types>',
        "_rels/.rels": links(officeDocument="word/document.xml"),
        "word/document.xml": root("document", f"<w:body>{body}<w:sectPr>{section}</w:sectPr></w:body>"),
        "word/_rels/document.xml.rels": links(**{key: f"{key}.xml" for key in parts}),
        **{f"word/{key}.xml": text for key, text in parts.items()},
        **(files or {}),
    }
    Path("house.docx").write_bytes(
        zip_bytes({name: change(text).encode() for name, text in contents.items()})
    )
    return Path("house.docx")


def drafted(path, document=DOCUMENT):
    data = render(document, "docx", path)
    assert data == render(document, "docx", path)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        everything = "".join(name + archive.read(name).decode() for name in archive.namelist())
    assert "secret" not in everything.lower()
    return docx.Document(io.BytesIO(data)), everything


def texts(margin):
    return [each.text for each in margin.paragraphs]


@pytest.mark.parametrize(("early", "late"), [(use("default"), ""), ("", use("default"))])
def test_the_letterhead_is_found_in_any_section(early, late):
    word, _ = drafted(template(late, f"<w:p><w:pPr><w:sectPr>{early}</w:sectPr></w:pPr></w:p>"))
    assert [texts(each.header) for each in word.sections] == [["House", "ENTWURF"]]


@pytest.mark.parametrize("even", ["", "Even"])
@pytest.mark.parametrize("mark", ["", "ENTWURF"])
def test_every_page_has_letterhead_mark_and_number(even, mark):
    path = template(
        use("default") + use("first", "header1") + use("even", "header2") + "<w:titlePg/>",
        header1=root("hdr", line("First")),
        header2=root("hdr", line(even)),
        settings=root("settings", "<w:evenAndOddHeaders/>"),
    )
    page = drafted(path, evolve(DOCUMENT, draft_mark=mark))[0].sections[0]
    headers = [texts(each) for each in (page.first_page_header, page.even_page_header, page.header)]
    assert headers == [[name, mark] if mark else [name] for name in ("First", even or "House", "House")]
    for footer in (page.first_page_footer, page.even_page_footer, page.footer):
        assert footer._element.xml.count('"PAGE"') == 1


@pytest.mark.parametrize(("content", "added"), [(field("page", "1"), 0), (run("HOMEPAGE"), 1)])
def test_a_page_number_is_added_where_none_is(content, added):
    _, everything = drafted(template(use("default", "footer"), footer=root("ftr", f"<w:p>{content}</w:p>")))
    assert everything.count("NUMPAGES") == added


def test_no_other_part_or_setting_is_copied():
    kinds = "comments commentsExtended people footnotes endnotes customXml glossaryDocument vbaProject image"
    properties = {"core-properties": "core.xml", "custom-properties": "own.xml", "thumbnail": "small.png"}
    path = template(
        use("default") + use("first", "header1"),
        line("secret"),
        files=dict.fromkeys(properties.values(), "secret")
        | {
            "_rels/.rels": links(officeDocument="/word/document.xml", **properties),
            "word/_rels/settings.xml.rels": links(attachedTemplate="file:///secret.dotm"),
        },
        header1=root("hdr", line("secret, and never shown")),
        settings=root(
            "settings",
            '<w:attachedTemplate r:id="attachedTemplate"/><w:docVars><w:docVar w:name="secret"/></w:docVars>',
        ),
        numbering=root(
            "numbering", '<w:abstractNum w:abstractNumId="1"><w:name w:val="secret"/></w:abstractNum>'
        ),
        **dict.fromkeys(kinds.split(), "secret"),
    )
    assert texts(drafted(path)[0].sections[0].header) == ["House", "ENTWURF"]


@pytest.mark.parametrize(
    "content",
    [
        "<w:del><w:r><w:delText>secret</w:delText></w:r></w:del>"
        f'<w:ins w:author="secret">{run("House")}</w:ins>',
        f"<w:moveFrom>{run('secret')}</w:moveFrom><!-- secret -->{run('House')}",
        f"<w:r><w:rPr><w:vanish/></w:rPr><w:t>secret</w:t></w:r>{run('House')}",
        f'<w:bookmarkStart w:name="secret"/><w:r><w:commentReference w:id="secret"/></w:r>{run("House")}',
        field("STYLEREF Title", "secret") + field("DOCPROPERTY secret", "House"),
        field("<w:r><w:instrText>IF </w:instrText></w:r>" + field("AUTHOR", "secret"), "secret")
        + run("House"),
        f'<w:fldSimple w:instr="FILENAME">{run("secret")}</w:fldSimple>{run("House")}',
        '<w:sdt><w:sdtPr><w:dataBinding w:xpath="/a:coreProperties/b:title"/></w:sdtPr>'
        f"<w:sdtContent>{run('secret')}</w:sdtContent></w:sdt>{run('House')}",
    ],
)
def test_a_header_keeps_only_its_letterhead(content):
    word, _ = drafted(template(header=root("hdr", f"<w:p>{content}</w:p>")))
    assert texts(word.sections[0].header) == ["House", "ENTWURF"]


def test_logos_text_boxes_and_links_stay():
    content = (
        '<w:r><w:object><v:shape><v:imagedata r:id="image"/></v:shape>'
        '<o:OLEObject r:id="oleObject"/></w:object>'
        f"<w:pict><v:textbox><w:txbxContent>{line('Boxed')}</w:txbxContent></v:textbox></w:pict></w:r>"
        f'<w:hyperlink r:id="hyperlink">{run("House")}</w:hyperlink>'
        '<w:del><w:r><w:drawing><a:blip r:embed="image1"/></w:drawing></w:r></w:del>'
    )
    targets = links(
        image="Secret%20a.png", image1="b.png", oleObject="c.bin", hyperlink="https://house.example"
    )
    files = {"word/secret a.png": "LOGO", "word/b.png": "secret", "word/c.bin": "secret"}
    files["word/_rels/header.xml.rels"] = targets
    _, everything = drafted(template(header=root("hdr", f"<w:p>{content}</w:p>"), files=files))
    assert all(each in everything for each in ("LOGO", "Boxed", "https://house.example"))


def strict(text):
    return re.sub(r"schemas.openxmlformats.org/(?!package)(\w+)/2006/", r"purl.oclc.org/ooxml/\1/", text)


@pytest.mark.parametrize(
    "form",
    [
        {"main": MAIN.replace("document.main", "template.main")},
        {"main": "application/vnd.ms-word.document.macroEnabled.main+xml"},
        {"main": "application/vnd.ms-word.template.macroEnabledTemplate.main+xml"},
        {"change": strict},
    ],
)
def test_each_form_gives_the_same_draft(form):
    assert drafted(template(**form))[1] == drafted(template())[1]


@pytest.mark.parametrize(
    ("written", "twips"),
    [
        ("1133.858", 1134),
        ("2cm", 1134),
        ("56.7pt", 1134),
        ("0", 0),
        ("", None),
        ("-5", None),
        ("99999", None),
    ],
)
def test_odd_measures(written, twips):
    ours = drafted(template())[0].sections[0].left_margin.twips
    word, _ = drafted(template(f'<w:pgSz w:w="0"/><w:pgMar w:left="{written}"/>'))
    assert word.sections[0].left_margin.twips == (ours if twips is None else twips)


def style(kind, identifier, name):
    return f'<w:style w:type="{kind}" w:styleId="{identifier}"><w:name w:val="{name}"/></w:style>'


@pytest.mark.parametrize(
    ("styles", "title"),
    [
        (style("paragraph", "T", "TITLE") + style("paragraph", "Heading1", "Heading 1"), "T"),
        (style("paragraph", "Titel", "Titel") + style("paragraph", "Standard", "Standard"), "Titel"),
        (style("character", "Title", "Title") + style("table", "Normal", "Normal"), "Title_2"),
        (style("paragraph", "title", "Other") + style("paragraph", "DraftFlag", "Draft Flag"), "Title_2"),
        (style("character", "T", "Other") + style("paragraph", "t", "Title") + "<w:style/>", "t2"),
    ],
)
def test_styles_are_found_and_never_doubled(styles, title):
    word, _ = drafted(template(styles=root("styles", styles)))
    for names in (
        [each.style_id.lower() for each in word.styles],
        [each.name.lower() for each in word.styles],
    ):
        assert len(names) == len(set(names))
    assert word.paragraphs[1].style.style_id == title


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"word/header.xml": "<w:hdr"}, "word/header.xml is damaged"),
        ({"word/document.xml": "<workbook/>"}, "no Word document"),
        ({"_rels/.rels": links()}, "no Word document"),
    ],
)
def test_a_damaged_template_is_refused_with_its_cause(files, cause):
    with pytest.raises(EcrulesError, match=cause):
        drafted(template(files=files))


def test_an_old_or_encrypted_file_is_named_as_such():
    Path("house.doc").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600))
    with pytest.raises(EcrulesError, match="has a password"):
        drafted(Path("house.doc"))
