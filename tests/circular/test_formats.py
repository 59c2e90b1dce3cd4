import html
import io
import re
import zipfile

import docx
import pytest
from attrs import evolve
from docx.shared import Mm, Pt
from pypdf import PdfReader

from ecrules.circular.tree import Grid, Heading, Kind, Paragraph, Row
from ecrules.circular.writers import FORMATS, look, pdf, render
from ecrules.circular.writers.inline import spans, unbroken
from ecrules.diagnostics import Place
from ecrules.job_files import open_job
from tests.support import ecrules, event, example, inventory, refusal, write

LITERALS = ["=1+1", "<script>", "{{ x }}", '#read("a")', "A*B_C & Söhne", "$x$ [y] \\z", '"}</style>']


def part(data, name="word/document.xml"):
    return zipfile.ZipFile(io.BytesIO(data)).read(name).decode()


def read_back(data, format):
    if format == "pdf":
        pages = (page.extract_text() for page in PdfReader(io.BytesIO(data)).pages)
        return "\n".join(pages)
    if format == "md":
        return re.sub(r"\\(.)|\*\*", r"\1", data.decode())
    markup = part(data).replace("<w:noBreakHyphen/>", "-") if format == "docx" else data.decode()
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


HERE = Place("rules.ecr")
MARK = "[offen für <Aktien-Futures>]"
PAIR = ("Basispreis alt", "Basispreis neu")


def paragraph(text):
    return Paragraph((text,), HERE)


def grid(header, *rows):
    kind = Kind.TABLE if header else Kind.VALUES
    return Grid(tuple(Row(row, HERE) for row in rows), header, (True,) * len(rows[0]), kind)


def document_of(*blocks, **changes):
    return evolve(open_job(*example()).document(), blocks=blocks, marks=frozenset([MARK]), **changes)


def pages(document):
    return PdfReader(io.BytesIO(render(document, "pdf"))).pages


def test_a_mark_stands_out_wherever_it_is():
    blocks = Heading(f"A {MARK}", 1, HERE), paragraph(f"<b> {MARK}."), grid((MARK, "B"), ("1", MARK))
    document = document_of(*blocks, title=f"T {MARK}")
    page = render(document, "html").decode()
    assert page.count(f"<mark>{html.escape(MARK)}</mark>") == 5 and "<b>" not in page
    assert render(document, "md").decode().count(r"**\[offen für \<Aktien-Futures\>\]**") == 5
    assert render(document, "txt").decode().count(MARK) == 5
    word = part(render(document, "docx"))
    assert word.count('"DraftFlag"') == word.count("<w:noBreakHyphen/>") == word.count("offen\xa0für") == 5
    yellow = re.findall(rb"1 0\.878\d* 0\.4 (?:scn|rg)", pages(document)[0].get_contents().get_data())
    assert len(yellow) == 5


def test_a_mark_is_not_split_over_lines_in_the_pdf():
    document = document_of(*(paragraph("Wort " * count + MARK) for count in range(12, 22)))
    assert pages(document)[0].extract_text().count(MARK) == 10


def test_the_longest_mark_wins_and_an_empty_one_is_none():
    assert list(spans("a ?? b", frozenset(["", "?", "?? b"]))) == [("a ", False), ("?? b", True)]
    assert list(spans("a", frozenset([""]))) == [("a", False)]


def test_without_a_draft_mark_the_title_comes_first():
    document = document_of(paragraph("Text"), draft_mark="", title="Titel")
    assert render(document, "txt").startswith(b"Titel") and render(document, "md").startswith(b"# Titel")
    assert "<body>\n<h1>" in render(document, "html").decode()
    word = docx.Document(io.BytesIO(render(document, "docx")))
    assert word.paragraphs[0].text == "Titel" and word.sections[0].header.is_linked_to_previous
    assert pages(document)[0].extract_text().startswith("Titel")


@pytest.mark.parametrize(
    "text",
    [
        "zu CHF~5,75 je Aktie, GBp~12,00, EUR~−1,00 oder 5,75~CHF",
        "Ziffern 1.6.7~(3), 2.6.10.1~(12)",
        "um 2,5~% am 19.~März 2024, on 1~May 2024",
        "im Jahr 2024 EUR~5",
        "um 1. Die 3 Maisfelder der MUSF 100 (5 + 28)",
    ],
)
def test_no_break_spaces(text):
    assert unbroken(text.replace("~", " ")) == text.replace("~", "\xa0")


@pytest.mark.parametrize("format", ["txt", "md", "html", "docx"])
def test_only_laid_out_formats_have_no_break_spaces(format):
    document = document_of(paragraph("CHF 5,75"), grid((), ("Preis", "CHF 5,75")))
    space = " " if format in ("txt", "md") else "\xa0"
    assert read_back(render(document, format), format).count(f"CHF{space}5,75") == 2


def test_the_pdf_is_sans_serif_and_does_without_the_font(monkeypatch):
    def fonts():
        return " ".join(each["/BaseFont"] for each in pages(document_of())[0]["/Resources"]["/Font"].values())

    assert "Arimo" in fonts() and "Libertinus" not in fonts()
    monkeypatch.setattr(pdf, "_FONT_PACKAGE", "not_installed")
    assert "Libertinus" in fonts()


def test_repeated_columns_are_equally_wide_and_divided():
    layout = look.table_layout(grid(PAIR * 4, ("1.000,50",) * 6 + ("", "")))
    assert layout.dividers == [2, 4, 6] and layout.shares == layout.shares[:2] * 4
    assert sum(layout.shares) == pytest.approx(1, abs=0.001) and layout.size == 9


def test_a_long_label_wraps_before_its_value():
    label, value = look.table_layout(grid((), ("Anzahl der Aktien " * 9, "rund EUR 1.045,25000005"))).shares
    assert label + value == pytest.approx(1, abs=0.001) and 0.26 < value < 0.35


def test_a_caption_stays_with_its_table():
    tables = ([paragraph(f"Produkt {n}:"), grid(PAIR, *[("1", "2")] * (2 + n % 13))] for n in range(40))
    document = document_of(*(block for pair in tables for block in pair))
    for page in pages(document):
        assert not re.search(r"Produkt \d+:(?!\s*Basispreis alt\s*Basispreis neu\s*1)", page.extract_text())
    word = docx.Document(io.BytesIO(render(document, "docx")))
    assert all(p.paragraph_format.keep_with_next for p in word.paragraphs if p.text.startswith("Produkt"))
    assert render(document, "html").count(b'class="paragraph caption"') == 40
