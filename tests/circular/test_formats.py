import html
import io
import re
import zipfile

import docx
import pytest
from docx.shared import Mm, Pt
from pypdf import PdfReader

from ecrules.api import open_job
from ecrules.circular.tree import Grid, Heading
from ecrules.circular.writers import FORMATS, pdf, render
from tests.support import ecrules, event, example, inventory, refusal, write

LITERALS = ["=1+1", "<script>", "{{ x }}", '#read("a")', "A*B_C & Söhne", "$x$ [y] \\z", '"}</style>']


def part(data, name="word/document.xml"):
    return zipfile.ZipFile(io.BytesIO(data)).read(name).decode()


def read_back(data, format):
    if format == "pdf":
        pages = (page.extract_text() for page in PdfReader(io.BytesIO(data)).pages)
        return "\n".join(pages)
    if format == "md":
        return re.sub(r"\\(.)", r"\1", data.decode())
    markup = part(data) if format == "docx" else data.decode()
    return markup if format == "txt" else html.unescape(re.sub(r"<[^>]+>", "", markup.partition("body>")[2]))


def squeezed(text):
    return re.sub(r"[\s\xad]", "", text)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("language", ["de", "en"])
@pytest.mark.parametrize(("name", "which"), [("meyer-burger", "circular"), ("special-dividend", "result")])
def test_every_format_has_the_same_sentences_and_figures(name, which, language, format):
    document = open_job(*example(name)).document(which, language)
    text = squeezed(read_back(render(document, format), format))
    pieces = [document.draft_mark, document.title]
    for block in document.blocks:
        if isinstance(block, Grid):
            pieces += [cell for row in block.rows for cell in row.cells]
        else:
            pieces += (
                [block.text] if isinstance(block, Heading) else [p for p in block.parts if isinstance(p, str)]
            )
    position = 0
    for piece in pieces:
        position = text.find(squeezed(piece), position)
        assert position >= 0, piece


@pytest.mark.parametrize("format", FORMATS)
def test_text_stays_text(format):
    company = " ".join(LITERALS)
    data = render(open_job(event(company=company), inventory()).document(), format)
    assert squeezed(company) in squeezed(read_back(data, format))
    if format in ("html", "md"):
        assert b"<script>" not in data.replace(b"\\<", b"") and data.count(b"</style>") <= 1


def test_html_is_self_contained_with_mathml():
    page = render(open_job(*example()).document(), "html").decode()
    assert page.count("<mfrac") == 4 and "size: A4" in page
    assert not re.search(r"src=|href=|url\(|data-file", page)


def test_word_structure():
    data = render(open_job(*example()).document(), "docx")
    word = docx.Document(io.BytesIO(data))
    assert (round(word.sections[0].page_width.mm), round(word.sections[0].page_height.mm)) == (210, 297)
    assert {"Title", "Heading 1", "Heading 2", "List Bullet"} <= {p.style.name for p in word.paragraphs}
    assert word.styles["List Bullet"].element.pPr.numPr is not None
    assert part(data).count("<m:f>") == 4
    assert set(re.findall(r'<w:lang w:val="([^"]+)"', part(data, "word/styles.xml"))) == {"de-DE"}
    assert "PAGE" in word.sections[0].footer._element.xml


def test_a_template_lends_its_style_but_not_its_text():
    house = docx.Document()
    house.styles["Heading 1"].font.size = Pt(33)
    house.styles["List Bullet"].delete()
    house.sections[0].left_margin = Mm(40)
    house.sections[0].header.paragraphs[0].text = "House header"
    house.add_paragraph("Old text")
    house.save("house.docx")
    assert ecrules("circular", *example(), "-o", "draft.docx", "--template", "house.docx").exit_code == 0
    word = docx.Document("draft.docx")
    assert word.styles["Heading 1"].font.size == Pt(33) and round(word.sections[0].left_margin.mm) == 40
    assert [p.text[:7] for p in word.sections[0].header.paragraphs] == ["House h", "ENTWURF"]
    assert "Old text" not in [p.text for p in word.paragraphs]
    assert word.styles["List Bullet"].element.pPr.numPr is not None


def test_a_bad_template_is_refused():
    template = write("house.docx", "plain text")
    assert "house.docx: error" in refusal("circular", *example(), "-o", "a.docx", "--template", template)


def test_without_the_pdf_extra(monkeypatch, tmp_path):
    monkeypatch.setattr(pdf, "find_spec", lambda name: None)
    assert "pip install" in refusal("circular", *example(), "-o", "a.pdf")
    assert "pip install" in ecrules("run", *example(), "-o", "out").stderr
    assert (tmp_path / "out/circular.de.docx").exists() and not list(tmp_path.glob("**/*.pdf"))
