import pytest

from ecrules.language.model.rule_text import rule_text
from tests.forms import house
from tests.forms.house import halving

RANGE = halving("when 10 < strike <= 20")


@pytest.mark.parametrize(
    ("condition", "inside"),
    [
        ("10 < strike < 20", ["15"]),
        ("10 <= strike < 20", ["10", "15"]),
        ("10 < strike <= 20", ["15", "20"]),
        ("20 >= strike > 10", ["15", "20"]),
        ("not 10 <= strike <= 20", ["9", "21"]),
        ("10 < strike < 20 or strike = 21", ["15", "21"]),
        ("5 <= strike * R <= 7.5", ["10", "15"]),
    ],
)
def test_the_ends(condition, inside):
    strikes = ["9", "10", "15", "20", "21"]
    statuses = house.results("status", halving(f"when {condition}"), strike=strikes)
    assert [strike for strike, each in zip(strikes, statuses, strict=True) if each == "adjusted"] == inside


def test_dates():
    expiries = ["2024-06-14", "2024-06-21", "2025-01-17"]
    statuses = house.results("status", halving("when ex_date < expiry <= 2024-12-31"), expiry=expiries)
    assert statuses == ["unchanged", "adjusted", "unchanged"]


@pytest.mark.parametrize("condition", ["10 < strike > 5", "10 = strike = 10", "1 < strike != 5"])
def test_comparisons_that_make_no_range(condition):
    error = house.fault(halving(f"when {condition}"))
    assert error.code == "E101"
    assert "10 < strike < 20" in error.hint


@pytest.mark.parametrize(
    ("condition", "code"),
    [("1 < strike < 5 < 7", "E101"), ("1 < strike < size", "E204"), ("1 < nowhere < 5", "E203")],
)
def test_static_checks(condition, code):
    assert house.fault(halving(f"when {condition}")).code == code


@pytest.mark.parametrize(
    "condition",
    [
        "20 < strike < 10",
        "10 > strike >= 20",
        "10 < strike <= 10",
        "1 < R < -1",
        "2025-01-01 < expiry < 2024-01-01",
    ],
)
def test_an_empty_range_is_refused(condition):
    assert house.fault(halving(f"when {condition}")).code == "E207"


@pytest.mark.parametrize(("german", "hint"), [("ja", "write yes"), ("nein", "write no")])
def test_a_german_answer_gets_the_right_spelling(german, hint):
    assert house.fault(house.column("flexible", "flag") + halving(f"when flexible = {german}")).hint == hint


def test_a_run_refuses_ranges_that_overlap_in_a_series():
    rules = RANGE + house.clause("when 20 <= strike < 30", "keep strike")
    assert house.results("new_strike", rules, strike=["19", "21"]) == ["9.50", "21"]
    assert house.refused(rules, strike=["20"]).code == "E302"


def test_sentence():
    de, en = (house.said(RANGE, language, strike=["15"]) for language in ("de", "en"))
    assert "Bei Serien mit einem Basispreis über EUR 10,00 und von höchstens EUR 20,00 wird" in de
    assert "For series with a strike price above EUR 10.00 and of at most EUR 20.00, the" in en


def test_explanation():
    assert "(here: 10 < 15 and 15 <= 20) holds" in house.explained(RANGE, strike=["15"])


def test_mutants():
    assert house.mutated(RANGE, strike=["15"]) >= {
        *("when 10 <= strike <= 20", "when 10 < strike < 20"),
        *("when 11 < strike <= 20", "when 10 < strike <= 21", "when not (10 < strike <= 20)"),
    }


@pytest.mark.parametrize("formula", ["10 < a <= 20", "not -1 < a + b < 1", "c or 2 >= a > 1"])
def test_round_trips(formula):
    house.assert_tidy(text := f"let x = {formula}\n")
    (let,) = house.nodes(text)
    assert house.nodes(f"let x = {rule_text(let.formula)}") == (let,)
