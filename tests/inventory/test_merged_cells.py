"""Merged cells mean what a spreadsheet shows, or are refused."""

import pytest

from ecrules import limits
from tests.inventory.builders import COLUMNS, outcome, refused, rewritten, series, workbook

HEADER = [*COLUMNS, "flexible"]
FLEXIBLE = [[*series(41.25), "yes"], series(42.25)]
STRIKES = ["37.1250", "38.0250"]  # a standard series would have two places


def merged(ranges, *sheets):
    """Merges on the last sheet, and keeps what the covered cells hold."""
    merges = "".join(f'<mergeCell ref="{each}"/>' for each in ranges.split())
    after = f"</sheetData><mergeCells>{merges}</mergeCells>"
    return rewritten(
        workbook(*sheets), lambda text: text.replace("</sheetData>", after), f"sheet{len(sheets)}"
    )


def strikes(book):
    result = outcome(book)
    assert result.warnings == []
    return result.column("new_strike")


@pytest.mark.parametrize("cells", ["K2:K3", "K2:L3", "K2:K1048576", "K2:XFD1048576"])
def test_a_value_holds_for_all_its_rows(cells):
    assert strikes(merged(cells, [HEADER, *FLEXIBLE])) == STRIKES


def test_a_value_holds_for_no_further_row():
    assert strikes(merged("K2:K3", [HEADER, *FLEXIBLE, series(50)])) == [*STRIKES, "45.00"]


def test_product_and_share_may_be_merged_over_an_empty_row():
    rows = [COLUMNS, series(50), [], [None, None, None, *series(60)[3:]]]
    assert strikes(merged("A2:A4 B2:B4 C2:C4", rows)) == ["45.00", "54.00"]


def test_a_series_of_two_rows_counts_once():
    ranges = " ".join(f"{column}2:{column}3" for column in "ABCDEFGHIJ")
    assert strikes(merged(ranges, [COLUMNS, series(50), [], series(60)])) == ["45.00", "54.00"]


def test_merges_hold_on_a_sheet_with_a_far_cell():
    rows = [HEADER, *FLEXIBLE, *[[]] * 5_000, [" "]]
    assert strikes(merged("K2:K3", rows)) == STRIKES


HEADERS = {
    "title": ("A1:K1", [["Series"], HEADER]),
    "title to the sheet's edge": ("A1:XFD2", [["Series"], [], HEADER]),
    "groups above": ("A1:D1 E1:K1", [["Contract", None, None, None, "Figures"], HEADER]),
    "all of two rows": (" ".join(f"{c}1:{c}2" for c in "ABCDEFGHIJK"), [HEADER, []]),
    "most above": ("A1:A2 J1:K1", [[*COLUMNS[:9], "Further"], [None] * 9 + HEADER[9:]]),
    "a group named as a column": (
        "K1:K2",
        [[*[None] * 10, "flexible", "Strike"], [*COLUMNS, None, "remark"]],
    ),
    "most below": ("K1:K2 A1:J1", [["Series", *[None] * 9, "flexible"], COLUMNS]),
}


@pytest.mark.parametrize("form", HEADERS)
def test_merged_titles_and_headers(form):
    ranges, top = HEADERS[form]
    assert strikes(merged(ranges, [*top, *([*series(each), "yes"] for each in (41.25, 42.25))])) == STRIKES


def test_a_column_may_be_two_cells_wide():
    rows = [[*COLUMNS, "flexible", None, "remark"], *FLEXIBLE]
    assert strikes(merged("K1:L1 K2:L3", rows)) == STRIKES


@pytest.mark.parametrize(("cells", "row"), [("A3:J3", ["Checked"]), ("A3:I3", ["Total", *[None] * 8, 10])])
def test_a_note_across_the_table_is_no_series(cells, row):
    result = outcome(merged(cells, [COLUMNS, series(50), row, series(60)]))
    assert (result.column("new_strike"), result.warnings) == (["45.00", "54.00"], ["W607"])


def test_a_dash_may_stand_for_several_columns():
    future = series(None, product="MUSF", type="future", call_put="-", version=None)
    assert outcome(merged("E3:G3", [COLUMNS, series(50), future])).column("new_strike") == ["45.00", ""]


def test_merges_on_another_sheet_do_not_matter():
    assert strikes(merged("A1:XFD1048576", [COLUMNS, series(50)], [["Product", "b"], ["c"]])) == ["45.00"]


@pytest.mark.parametrize(
    ("cells", "rows", "row", "words"),
    [
        ("K2:L2", [[*HEADER, "lepo"], *FLEXIBLE], 2, "over the columns 'flexible' and 'lepo'"),
        ("K2:K3", [HEADER, FLEXIBLE[0], [*series(60), "no"]], 3, "show 'yes', but hide 'no' in K3"),
        ("K2:K3", [HEADER, *FLEXIBLE[::-1]], 3, "hide 'yes' in K3"),
        ("A1:XFD1048576", [HEADER, *FLEXIBLE], 1, "hide 'type' in B1"),
        ("K1:K2", [HEADER, series(50)], 2, "the heading 'flexible' is merged with this row"),
        ("K1:L1", [HEADER, [*series(50), None, "yes"]], 2, "move the value to K2"),
    ],
)
def test_a_merge_without_a_single_reading_is_refused(cells, rows, row, words):
    message = refused(merged(cells, rows))
    assert f"sheet 'S1', row {row}: error E616" in message
    assert cells in message
    assert words in message


def test_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "MERGED_CELLS", 1)
    assert "than the limit of 1" in refused(merged("K2:K3", [HEADER, *FLEXIBLE]))
