import pytest

from tests.forms import house
from tests.forms.house import CENTS, clause, figure

FLOOR = clause("set strike = max(strike * R, 0.05)", CENTS)
CAP = clause("set strike = min(strike * R, 15)", CENTS)
DISTANCE = figure("price", "set x = abs(strike - 50)")


def test_a_floor_applies_before_the_rounding():
    assert house.results("new_strike", FLOOR, strike=["0.02", "0.10", "0.11"]) == ["0.05", "0.05", "0.06"]


def test_a_cap():
    strikes = ["29.97", "30.00", "200.00"]
    assert house.results("new_strike", CAP, strike=strikes) == ["14.99", "15.00", "15.00"]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("min(strike, 100, 9)", "9.00"),
        ("max(strike, 100, 9)", "100.00"),
        ("max(-strike, -50)", "-40.00"),
        ("min(max(strike, 45), 50)", "45.00"),
        ("max(strike / 3, 13.33)", "13.33"),
        ("abs(-strike / 320)", "0.13"),
    ],
)
def test_numbers_are_compared_by_value(formula, expected):
    assert house.results("x", figure("price", f"set x = {formula}", CENTS)) == [expected]


def test_abs():
    assert house.results("x", DISTANCE, strike=["40.00", "50.00", "50.01"]) == ["10.00", "0.00", "0.01"]


@pytest.mark.parametrize(("function", "expected"), [("min", "2024-06-14"), ("max", "2030-12-20")])
def test_dates(function, expected):
    assert house.results("x", figure("date", f"set x = {function}(expiry, ex_date)")) == [expected]


def test_a_blank_is_not_passed_over():
    assert house.results("x", figure("whole", "set x = max(lots, 1)"), lots=["", "0"]) == ["", "1"]


@pytest.mark.parametrize(
    ("formula", "code"),
    [
        ("min(strike, size)", "E204"),
        ("max(strike, expiry)", "E204"),
        ("min(size, 1)", "E204"),
        ("abs(expiry)", "E204"),
        ("abs(size)", "E204"),
        ("abs(strike, 3)", "E101"),
        ("abs(strike) per product", "E101"),
        ("min(strike, 3) per product", "E101"),
        ("min(strike, 3 where lots > 0)", "E101"),
        ("min()", "E101"),
        ("max(strike * R, 1)", "E301"),
        ("abs(strike * R)", "E301"),
    ],
)
def test_static_checks(formula, code):
    assert house.fault(clause(f"set strike = {formula}")).code == code


def test_any_unit_will_do_for_abs():
    assert "must be a number, but this is a date" in house.fault(clause("set strike = abs(expiry)")).message


def test_texts_have_no_order():
    assert "has no order" in house.fault(clause('set product = min(product, "A")')).message


def test_a_longer_name_gets_a_hint():
    assert "'max'" in house.fault(clause("set strike = maximum(strike, 3)")).hint


def test_a_run_refuses_a_division_by_zero_in_the_value_that_loses():
    rules = clause("set strike = max(strike, strike / lots)", CENTS)
    assert house.refused(rules, lots=[0]).code == "E701"


@pytest.mark.parametrize(
    ("rules", "de", "en"),
    [
        (
            FLOOR,
            "gerundet. Vor dem Runden gilt eine Untergrenze von EUR 0,05.",
            "places. Before rounding, a floor of EUR 0.05 applies.",
        ),
        (
            CAP,
            "gerundet. Vor dem Runden gilt eine Obergrenze von EUR 15,00.",
            "places. Before rounding, a cap of EUR 15.00 applies.",
        ),
        (
            figure("price", "set x = min(strike, 1.5)"),
            "Wert = Minimum (Basispreis; 1,5)",
            "value = minimum (strike price; 1.5)",
        ),
        (
            figure("date", "set x = max(expiry, ex_date)"),
            "Wert = Maximum (Verfall; Ex-Tag)",
            "value = maximum (expiry; ex-date)",
        ),
        (DISTANCE, "Wert = Absolutbetrag (Basispreis − 50)", "value = absolute value (strike price − 50)"),
    ],
    ids=["floor", "cap", "min", "max", "abs"],
)
def test_sentence(rules, de, en):
    assert de in house.said(rules, "de")
    assert en in house.said(rules, "en")


def test_explanation():
    assert "formula min(strike * R, 15) values min(40.00 * 0.5000, 15) unrounded 15" in house.explained(CAP)
    assert "formula abs(strike - 50) values abs(40.00 - 50)" in house.explained(DISTANCE)


def test_mutants():
    assert house.mutated(FLOOR) >= {
        "set strike = min(strike * R, 0.05)",
        "set strike = max(strike * R, 1.05)",
    }
    assert "set strike = max(strike * R, 15)" in house.mutated(CAP)
    assert "set x = (strike - 50)" in house.mutated(DISTANCE)


@pytest.mark.parametrize(
    "formula", ["min(a, b, -1)", "-max(a + b, c) * abs(-a)", "max(a if b else c, min(d, e))", "max(max, min)"]
)
def test_round_trips(formula):
    house.assert_round_trips(formula)
