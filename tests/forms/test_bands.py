import pytest

from ecrules.language.model.rule_text import rule_text
from tests.forms import house
from tests.forms.house import CENTS, clause, figure

TO_INTERVAL = clause("set strike = strike * R", "round half up to a multiple of interval")


def bands(*rows, by="strike * R"):
    head = f'bands interval by {by}\n  de "das Intervall"\n  en "interval"\n'
    return head + "".join(f"  | {row} |\n" for row in rows)


INTERVALS = bands("below | step", "10    | 0.05", "50    | 0.50", "      | 1.00")
RATES = bands("up to | rate", "10 | 2%", "50 | 1.5%", " | 1%", by="strike")
FEE = RATES + figure("price", "set x = strike * interval", CENTS)


def test_ties_in_each_band():
    strikes = ["19.85", "20.50", "101.00"]  # 9.925, 10.25 and 50.50
    assert house.results("new_strike", INTERVALS + TO_INTERVAL, strike=strikes) == ["9.95", "10.50", "51.00"]


@pytest.mark.parametrize(
    ("header", "expected"), [("below", ["1", "2", "2", "3", "3"]), ("up to", ["1", "1", "2", "2", "3"])]
)
def test_the_header_says_where_a_limit_belongs(header, expected):
    table = bands(f"{header} | n", "10 | 1", "50 | 2", " | 3", by="strike")
    strikes = ["9.99", "10.00", "10.01", "50.00", "50.01"]
    assert house.results("x", table + figure("number", "set x = interval"), strike=strikes) == expected


def test_cells_may_be_percentages():
    assert house.results("x", FEE, strike=["10.00", "11.00", "50.50"]) == ["0.20", "0.17", "0.51"]


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        ((), "E114"),
        (("below | n", " | 1"), "E114"),
        (("from | n", "10 | 1", " | 2"), "E114"),
        (("below | n", "10 | 1", "50 | 2"), "E114"),
        (("below | n", "10 | 1 | 2", " | 2"), "E115"),
        (("below | n", "50 | 1", "10 | 2", " | 3"), "E207"),
        (("below | n", "10 | 1", "10.0 | 2", " | 3"), "E207"),
        (("below | n", "10 | 0,5", " | 2"), "E101"),
        (("below | n", "10 | ", " | 2"), "E101"),
        (("below | n", " | 1", " | 2"), "E101"),
    ],
)
def test_a_faulty_table_is_one_error(rows, code):
    assert house.fault(bands(*rows) + TO_INTERVAL).code == code


@pytest.mark.parametrize(("by", "code"), [("product", "E204"), ("expiry", "E204"), ("nowhere", "E203")])
def test_bands_go_by_a_number(by, code):
    assert house.fault(bands("below | n", "10 | 1", " | 2", by=by) + TO_INTERVAL).code == code


def test_a_wrong_type_is_one_error_however_many_rows_there_are():
    assert house.fault(INTERVALS.replace("strike * R", "product") + TO_INTERVAL).code == "E204"


def test_bands_by_the_result_that_they_round_are_a_circle():
    assert house.fault(INTERVALS.replace("strike * R", "new_strike") + TO_INTERVAL).code == "E206"


def test_a_message_points_at_the_cell():
    place = house.fault(bands("below | n", "10 | one", " | 2") + TO_INTERVAL).place
    assert place.text[place.column - 1 :][: place.length] == "one"


def test_a_run_refuses_a_band_with_a_step_of_zero():
    assert house.refused(INTERVALS.replace("0.50", "0") + TO_INTERVAL).code == "E703"


def test_a_blank_falls_into_no_band():
    rules = bands("below | n", "10 | 1", " | 2", by="lots") + figure("number", "set x = interval")
    assert house.results("x", rules, lots=["", "10"]) == ["", "2"]


def test_the_draft_shows_a_table():
    de, en = (house.said(FEE, language) for language in ("de", "en"))
    assert "Das Intervall wird nach der folgenden Tabelle bestimmt: Basispreis Intervall" in de
    assert (
        "bis einschließlich EUR 10,00 2 % über EUR 10,00 und bis einschließlich EUR 50,00 1,5 % "
        "über EUR 50,00 1 %"
    ) in de
    assert "The interval will be taken from the following table: Strike price Interval" in en
    assert (
        "up to and including EUR 10.00 2% above EUR 10.00 and up to and including EUR 50.00 1.5% "
        "above EUR 50.00 1%"
    ) in en


def test_the_draft_shows_the_table_behind_a_rounding():
    de, en = (house.said(INTERVALS + TO_INTERVAL, language) for language in ("de", "en"))
    assert "auf ein Vielfaches des Intervalls gerundet. Das Intervall wird nach der folgenden Tabelle" in de
    assert "ab EUR 10,00 und unter EUR 50,00" in de
    assert "to a multiple of the interval. The interval will be taken from the following table" in en
    assert "from EUR 10.00 and below EUR 50.00" in en


def test_the_table_keeps_the_places_of_its_steps():
    assert "EUR 0.50" in house.said(INTERVALS + TO_INTERVAL, "en").partition("following table")[2]


def test_explanation():
    text = house.explained(FEE)
    assert "where interval = 2% if strike <= 10 else 1.5% if strike <= 50 else 1% = 0.015" in text
    assert "rounding half up to a multiple of 0.50" in house.explained(INTERVALS + TO_INTERVAL)


def test_the_explanation_says_where_a_step_comes_from():
    assert "interval" in house.explained(INTERVALS + TO_INTERVAL)


def test_each_cell_has_a_mutant():
    assert house.mutated(INTERVALS + TO_INTERVAL) >= {
        "bands interval by strike / R",
        *("| 11 | 0.05 |", "| 10 | 1.05 |", "| 51 | 0.50 |", "| 50 | 1.50 |", "| | 2.00 |"),
    }
    assert house.mutated(FEE) >= {"| 10 | 3% |", "| 50 | 2.5% |", "| | 2% |"}


def test_round_trips():
    house.assert_tidy(INTERVALS)
    (let,) = house.nodes(INTERVALS)
    assert house.nodes(f"let x = {rule_text(let.formula)}")[0].formula == let.formula
