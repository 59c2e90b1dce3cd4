"""Long tables move from the Word and PDF files into a workbook."""

import io
from decimal import Decimal
from itertools import pairwise
from pathlib import Path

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


def attached(*blocks, language="en"):
    whole = Document(language, language, "Title", "", "2024-06-14", "Draft", ("Page", "of"), blocks)
    return Attachment(load_rules(), whole, "more.xlsx")


def sheets(content):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(content))}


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
    assert header[1:] == ("Old", "New", "Size")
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
    sheet = openpyxl.load_workbook(io.BytesIO(attached(grid, language=language).workbook())).active
    assert [cell.value for cell in sheet[2]] == [-1234.5, *cells[1:]]
    assert (sheet["A2"].number_format, sheet["E2"].data_type) == ("0.00", "s")


def test_any_heading_gives_a_sheet_name():
    attachment = attached(heading("Options/futures: [all] of them, old and new?"), table(pairs(MOST + 1)))
    (name,) = sheets(attachment.workbook())
    assert name.startswith("1 Options futures")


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
    assert ecrules("verify", "out").exit_code == 0
    run(3)
    assert not list(Path("out").glob("*.attachment.*"))
