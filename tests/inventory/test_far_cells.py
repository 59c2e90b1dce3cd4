"""A cell far out costs no memory, and changes nothing that is read."""

import re
from datetime import date

import pytest

from ecrules.tables import read_xlsx
from tests.inventory.builders import COLUMNS, outcome, refused, rewritten, series, workbook
from tests.inventory.test_workbooks import BOTH, CLOSED, FORMS, STRIKES, prefixed

ONE = "<v>1</v>"


def row(reference, content=ONE, attributes=""):
    number = re.sub(r"\D", "", reference)
    return f'<row r="{number}"><c {attributes}r="{reference}">{content}</c></row>'


def with_rows(xml, *sheets, then=str):
    def change(text):
        return then(text.replace("</sheetData>", f"{xml}</sheetData>"))

    return rewritten(workbook(*sheets), change, f"sheet{len(sheets)}")


@pytest.fixture(autouse=True)
def no_large_rectangle(monkeypatch):
    """Memory goes to the rectangles that the library and the grid lay out."""
    full_grid, add_details = read_xlsx._full_grid, read_xlsx._add_details
    sizes = []

    def watched_grid(sheet, details):
        sizes.append((sheet.total_height + 1) * (sheet.total_width + 1))
        return full_grid(sheet, details)

    def watched_details(grid, details):
        if isinstance(grid, read_xlsx.FullGrid):
            sizes.extend((row + 1) * (column + 1) for row, column in details.texts)
        add_details(grid, details)

    monkeypatch.setattr(read_xlsx, "_full_grid", watched_grid)
    monkeypatch.setattr(read_xlsx, "_add_details", watched_details)
    yield
    assert max(sizes, default=0) < 5_000


FAR = {
    **{each: row(each) for each in ("Z1048576", "A1048576", "XFD2", "XFD1048576", "KN99999", "z99999")},
    "error": row("Z99999", "<v>#N/A</v>", 't="e" '),
    "formula without a result": row("Z99999", "<f>1+1</f>"),
    "no reference": f'<row r="99999">{"<c/>" * 30}<c>{ONE}</c></row>',
    "no references at all": f"{'<row/>' * 9_999}<row><c/><c>{ONE}</c></row>",
    "spaced reference": row("Z99999").replace('c r="', 'c\nr = "'),
    "diagonal": "".join(row(f"{letter}{letter}{ord(letter) * 9}") for letter in "ABCDEFG"),
}


@pytest.mark.parametrize("then", [str, prefixed])
@pytest.mark.parametrize("form", FAR)
def test_a_far_cell_on_a_sheet_of_notes(form, then):
    result = outcome(with_rows(FAR[form], BOTH, [["Notes"]], then=then))
    assert (result.column("new_strike"), result.warnings) == (STRIKES, [])


@pytest.mark.parametrize("cell", ['<c r="XFD1048576" s="0"/>', '<c r="XFD1048576" s="0"></c>'])
def test_a_far_style_is_nothing(cell):
    result = outcome(with_rows(f'<row r="1048576">{cell}</row>', BOTH))
    assert (result.column("new_strike"), result.warnings) == (STRIKES, [])


def test_a_table_with_a_stray_cell_below_is_read():
    result = outcome(with_rows(row("J1048576"), BOTH))
    assert result.column("new_strike") == STRIKES
    assert "row 1048576: warning W607" in result.messages


def test_a_sheet_of_series_with_a_cell_far_to_the_side_is_not_left_out():
    message = refused(with_rows(row("XFD9"), CLOSED, [COLUMNS, series(60)]))
    assert "sheet 'S2': error E003: with the cell XFD9" in message


@pytest.mark.parametrize("reference", ["A4000000000", "ZZZZZ9"])
def test_a_cell_outside_any_worksheet_is_refused(reference):
    assert f"the cell {reference} lies outside" in refused(with_rows(row(reference), BOTH))


@pytest.mark.parametrize("form", FORMS)
def test_packing_changes_no_form(form, monkeypatch):
    expected = outcome(FORMS[form]())
    monkeypatch.setattr(read_xlsx, "is_scattered", lambda xml: True)
    assert outcome(FORMS[form]()) == expected


@pytest.mark.parametrize("errors", [0, 1, 64, 70])
def test_packing_keeps_types_and_places(errors, monkeypatch):
    def as_month(book):
        book.worksheets[0].cell(len(rows), 4).number_format = "mmm yy"

    # The library gives an error as a blank, so these are the blank edges of the packed copy.
    rows = [["#N/A"] * 10] * (errors // 10) + [["#N/A"] * (errors % 10), [*COLUMNS, "flexible"]]
    rows += [[*series(40 + n / 4, expiry=date(2027, 6, 1)), n % 2 == 0] for n in range(20)]
    expected = outcome(workbook(rows, change=as_month))
    monkeypatch.setattr(read_xlsx, "is_scattered", lambda xml: True)
    assert outcome("book.xlsx") == expected


def test_a_full_table_is_not_packed():
    cells = (f'<c r="{column}{n}">{ONE}</c>' for n in range(1, 1_001) for column in "ABCDEFGHIJ")
    assert not read_xlsx.is_scattered(f'{"".join(cells)}<c r="XFD1048576" s="1"/>'.encode())
