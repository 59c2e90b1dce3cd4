"""Long tables move from the Word and PDF files into a workbook."""

import io
import zipfile
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
from xml.sax.saxutils import unescape

import docx
import openpyxl
import pytest

from ecrules import load_rules
from ecrules.circular.tree import Document, Grid, Heading, Kind, Paragraph, Row
from ecrules.diagnostics import Place
from ecrules.pack.attachment import Attachment
from tests.support import ISIN, ecrules, event, inventory, records

HERE = Place("layout.ecr")
MOST = 120


def table(rows, header=("Old", "New"), numeric=None):
    body = tuple(Row(tuple(cells), HERE) for cells in rows)
    return Grid(body, header, numeric or (True,) * len(header), Kind.TABLE)


def pairs(count):
    return [(str(number), str(2 * number)) for number in range(count)]


def heading(text):
    return Heading(text, 1, HERE)


def paragraph(text):
    return Paragraph((text,), HERE)


def attached(*blocks, language="en", company="Muster AG"):
    whole = Document(language, language, "Title", company, "2024-06-14", "Draft", ("Page", "of"), blocks)
    return Attachment(load_rules(), whole, "more.xlsx")


def worksheets(content):
    return openpyxl.load_workbook(io.BytesIO(content)).worksheets


def sheets(content):
    """Those after the summary."""
    return {sheet.title: list(sheet.values) for sheet in worksheets(content)[1:]}


def only_sheet(*blocks, **options):
    (rows,) = sheets(attached(*blocks, **options).workbook()).values()
    return rows


def reference(number):
    return f"The values are on sheet {number} of the attachment “more.xlsx”."


def test_rows_are_counted_under_each_heading():
    blocks = heading("Options"), table(pairs(MOST)), heading("Futures"), table(pairs(MOST))
    attachment = attached(*blocks)
    assert not attachment.sheets and attachment.document.blocks == blocks


def test_each_long_section_refers_to_its_own_sheet():
    long = table(pairs(MOST + 1))
    attachment = attached(
        *(heading("Options"), paragraph("These change:"), long, paragraph("That is all.")),
        *(heading("Short"), table(pairs(1))),
        *(heading("Futures"), long),
    )
    assert list(attachment.document.lines())[1:] == [
        *("Options", "These change:", reference(1), "That is all."),
        *("Short", "Old | New", "0 | 0"),
        *("Futures", reference(2)),
    ]
    rows = [("Old", "New"), *((number, 2 * number) for number in range(MOST + 1))]
    assert sheets(attachment.workbook()) == {"1 Options": rows, "2 Futures": rows}


def test_captions_move_along_and_unlike_tables_share_a_sheet():
    sizes = table([("7", "100")], ("Old", "Size"))
    blocks = paragraph("Product A:"), table(pairs(MOST)), paragraph("Product B:"), sizes
    assert list(attached(*blocks).document.lines())[1:] == [reference(1)]
    header, *rows = only_sheet(*blocks)
    assert header == ("Applies to", "Old", "New", "Size")
    assert rows[-2:] == [("Product A", 119, 238, None), ("Product B", 7, None, 100)]


def test_a_table_in_groups_of_columns_is_unfolded():
    cells = [*pairs(2 * MOST + 1), ("", "")]
    folded = [left + right for left, right in zip(cells[: MOST + 1], cells[MOST + 1 :], strict=True)]
    rows = only_sheet(table(folded, ("Old", "New") * 2))
    assert rows == [("Old", "New"), *((number, 2 * number) for number in range(2 * MOST + 1))]


def test_columns_with_the_same_label_stay_apart():
    rows = only_sheet(table([("1", "2", "3")] * (MOST + 1), ("Strike", "Fee", "Fee")))
    assert rows == [("Strike", "Fee", "Fee"), *[(1, 2, 3)] * (MOST + 1)]


@pytest.mark.parametrize(("language", "printed"), [("de", "−1.234,50"), ("en", "−1,234.50")])
def test_numbers_become_numbers_and_the_rest_stays_text(language, printed):
    cells = printed, "–", "1/3", "007", "=A1"
    grid = table([cells] * (MOST + 1), tuple("ABCDE"), (True, True, True, False, False))
    sheet = worksheets(attached(grid, language=language).workbook())[1]
    assert [cell.value for cell in sheet[2]] == [-1234.5, *cells[1:]]
    assert (sheet["A2"].number_format, sheet["E2"].data_type) == ("0.00", "s")


def test_any_heading_gives_a_sheet_name():
    attachment = attached(heading("Options/futures: [all] of them, old and new?"), table(pairs(MOST + 1)))
    (name,) = sheets(attachment.workbook())
    assert name.startswith("1 Options futures")


def test_a_sheet_without_a_heading_is_named_by_its_caption_or_the_title():
    long = table(pairs(MOST + 1))
    assert list(sheets(attached(paragraph("Strikes:"), long).workbook())) == ["1 Strikes"]
    assert list(sheets(attached(long).workbook())) == ["1 Title"]


def test_a_short_table_of_another_batch_stays():
    long, short = table(pairs(MOST + 1))._replace(batch="options"), table(pairs(1))
    attachment = attached(paragraph("Options:"), long, paragraph("Futures:"), short)
    lines = list(attachment.document.lines())[1:]
    assert lines == ["Options:", reference(1), "Futures:", "Old | New", "0 | 0"]


def test_further_pages_repeat_the_header_and_what_names_a_series():
    wide = table([("MUS", "44", *["x" * 30] * 8)] * (MOST + 1), tuple("ABCDEFGHIJ"), (False,) * 10)
    sheet = worksheets(attached(wide._replace(keys=2)).workbook())[1]
    assert (sheet.print_title_rows, sheet.print_title_cols) == ("$1:$1", "$A:$B")


@pytest.mark.parametrize("company", ["P&G", "A&[Picture] B", "Long & " * 80])
def test_any_company_fits_the_head_of_a_page(company):
    content = attached(table(pairs(MOST + 1)), company=company).workbook()
    sheet = zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet2.xml").decode()
    head = unescape(sheet.partition("<oddHeader>")[2].partition("</oddHeader>")[0])
    assert len(head) <= 255
    assert head.replace('&"Arial"', "").replace("&&", "&").startswith(f"&L&8{company[:20]}")


def run(strikes):
    rows = (f"MUS,option,{ISIN},2099-12-18,C,{1000 + number}.50,0,100,5,1,no,no" for number in range(strikes))
    result = ecrules("run", event(), inventory(*rows), "-o", "out")
    assert result.exit_code == 0, result.output


@pytest.mark.usefixtures("without_pdf")
def test_a_pack_has_the_attachment_only_while_it_needs_one():
    run(400)
    figures = records(Path("out/adjustments.csv").read_text("utf-8"))
    expected = {(Decimal(row["strike"]), Decimal(row["new_strike"])) for row in figures}
    for language, last in (("de", "1.399,50"), ("en", "1,399.50")):
        name = f"result.{language}.attachment.xlsx"
        (rows,) = sheets(Path("out", name).read_bytes()).values()
        assert expected <= {pair for row in rows for pair in pairwise(row)}
        word = docx.Document(f"out/result.{language}.docx").element.xml
        assert name in word and last not in word
        assert last in Path(f"out/result.{language}.txt").read_text("utf-8")
    summary, strikes = worksheets(Path("out/result.de.attachment.xlsx").read_bytes())
    facts = dict(summary.values)
    assert (facts["Gesellschaft"], facts["ISIN der Aktie"], facts["Währung"]) == ("Muster AG", ISIN, "EUR")
    assert (facts["Ausstellungsdatum"], facts["Ex-Tag"]) == ("13. Juni 2024", "14. Juni 2024")
    assert facts["1"].startswith("Optionen – Basispreise") and ISIN in strikes.oddHeader.left.text
    assert ecrules("verify", "out").exit_code == 0
    run(3)
    assert not list(Path("out").glob("*.attachment.*"))
