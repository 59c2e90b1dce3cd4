"""Several sheets, and what other programs put in a workbook."""

import re
from datetime import date

import pytest
from openpyxl.formatting.rule import DataBarRule
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.inventory.builders import COLUMNS, outcome, refused, rewritten, series, workbook

CLOSED = [COLUMNS, series(50, 0)]
BOTH = [*CLOSED, series(60)]
STRIKES = ["45.00", "54.00"]


def hide_last(book):
    book.worksheets[-1].sheet_state = "hidden"


def with_cell(reference, xml):
    return rewritten(workbook(BOTH), lambda text: re.sub(f'<c r="{reference}".*?</c>', xml, text))


def test_sheets_count_together_and_notes_do_not():
    notes = [["Checked by", "AB", date(2027, 4, 26)], ["MUS", 5]]
    result = outcome(workbook(notes, CLOSED, [COLUMNS[::-1], series(60)[::-1]], []))
    assert (result.column("new_strike"), result.warnings) == (STRIKES, [])


def test_a_series_on_two_sheets_is_refused():
    assert "E612" in refused(workbook(CLOSED, CLOSED))


def test_a_sheet_with_a_misspelt_heading_is_refused():
    assert "sheet 'S2', row 1: error E602" in refused(workbook(CLOSED, [["Prod", *COLUMNS[1:]], series(60)]))


@pytest.mark.parametrize("top", [[], [*[["title"]] * 60, COLUMNS]])
def test_a_sheet_of_series_without_a_header_is_named(top):
    assert "W611: the sheet 'S2' has rows like" in outcome(workbook(CLOSED, [*top, series(60)])).messages


def test_a_hidden_sheet_that_is_left_out_is_named():
    assert "'S2' is hidden" in outcome(workbook(CLOSED, [COLUMNS, series(60)], change=hide_last)).messages


def test_a_hidden_sheet_that_is_read_is_named():
    assert outcome(workbook([["Cover"]], BOTH, change=hide_last)).warnings == ["W613"]


@pytest.mark.parametrize(
    ("xml", "words"),
    [
        ('<c r="J3"><f>2+3</f><v>0</v></c>', "formula"),
        ('<c r="J3"><f>2+3</f></c>', "formula"),
        ('<c r="J3" t="e"><v>#REF!</v></c>', "#REF!"),
        ('<c r="J3" t="b"><v>0</v></c>', "is not a number"),
    ],
)
def test_open_interest_that_is_no_figure_is_refused(xml, words):
    message = refused(with_cell("J3", xml))
    assert "row 3, column 'open_interest'" in message
    assert words in message


@pytest.mark.parametrize("cell", ["#N/A", "=C2"])
def test_an_unknown_isin_does_not_drop_a_series(cell):
    assert "row 3, column 'underlying_isin'" in refused(workbook([*CLOSED, series(60, underlying_isin=cell)]))


@pytest.mark.parametrize("strike", [True, date(2027, 5, 12)])
def test_a_strike_of_another_type_is_refused(strike):
    assert "column 'strike': error E610" in refused(workbook([COLUMNS, series(strike)]))


@pytest.mark.parametrize(
    ("reference", "xml"),
    [
        ("J3", '<c r="J3"><f>2+3</f><v>5</v></c>'),
        ("A3", '<c r="A3" t="inlineStr"><is><r><t>MU</t></r><r><t>S</t></r></is></c>'),
        ("A3", '<c r="A3" t="inlineStr"><is><t>MUS_x000D_</t></is></c>'),
    ],
)
def test_results_and_inline_strings_are_read(reference, xml):
    result = outcome(with_cell(reference, xml))
    assert (result.column("new_strike"), result.warnings) == (STRIKES, [])


def strict(text):
    for old, new in (
        ("spreadsheetml/2006/main", "spreadsheetml/main"),
        ("officeDocument/2006/rel", "officeDocument/rel"),
    ):
        text = text.replace(f"schemas.openxmlformats.org/{old}", f"purl.oclc.org/ooxml/{new}")
    return text


def prefixed(text):
    return re.sub(r"<(/?)(\w)", r"<\1x:\2", text).replace("xmlns=", "xmlns:x=")


def data_bar(book):
    book.worksheets[0].conditional_formatting.add("J2:J3", DataBarRule("min", None, "max", None, "638EC6"))


FORMS = {
    "strict": lambda: rewritten(workbook(BOTH), strict, part=""),
    "prefixed": lambda: rewritten(workbook(BOTH), prefixed),
    "no references": lambda: rewritten(workbook(BOTH), lambda text: re.sub(r' r="\w+"', "", text)),
    "single quotes": lambda: rewritten(workbook(BOTH), lambda text: text.replace('"', "'")),
    "from C5": lambda: workbook([[]] * 4 + [[None, None, *row] for row in BOTH]),
    "data bar": lambda: workbook(BOTH, change=data_bar),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_plain_workbooks_result(form):
    assert outcome(FORMS[form]()).rows == outcome(workbook(BOTH)).rows


def test_a_stray_far_cell_is_located():
    assert "row 900" in refused(workbook(BOTH, change=lambda book: book.worksheets[0].cell(900, 200, "x")))


def test_tables_side_by_side_are_refused():
    assert "E603" in refused(workbook([[*row, None, *row] for row in BOTH]))


def test_booleans_are_flags():
    book = workbook([[*COLUMNS, "flexible"], [*series(41.25, 1), True], [*series(50, 0), False]])
    assert outcome(book).column("new_strike") == ["37.1250", "45.00"]


def test_day_numbers_from_1904():
    days = (date(2028, 12, 15) - date(1904, 1, 1)).days
    book = workbook(
        [COLUMNS, series(expiry=days)], change=lambda book: setattr(book, "epoch", CALENDAR_MAC_1904)
    )
    assert outcome(book).column("expiry") == ["2028-12-15"]


def test_a_date_shown_as_a_month_has_not_expired():
    def as_month(book):
        book.worksheets[0]["D2"].number_format = "mmm yy"

    (row,) = outcome(workbook([COLUMNS, series(expiry=date(2027, 4, 1))], change=as_month)).rows
    assert (row["expiry"], row["status"]) == ("2027-04", "adjusted")


def test_a_newer_kind_of_error_on_another_sheet_does_no_harm():
    book = rewritten(workbook(BOTH, [["#N/A"]]), lambda text: text.replace("#N/A", "#SPILL!"))
    assert outcome(book).column("new_strike") == STRIKES
