import pytest

from tests.forms import house
from tests.forms.house import CENTS, clause, figure, halving

JUNE, JULY = "2030-06-21", "2030-07-19"
BOOK = {
    "product": ["A", "A", "B", "A"],
    "expiry": [JUNE, JULY, JUNE, JUNE],
    "strike": ["9.01", "20.00", "100.00", "10.01"],
    "lots": [1, 20, 300, 4000],
}
BY_BOTH = figure("whole", "set x = sum(lots) per (product, expiry)")
HIGHEST = halving() + figure("price", "set x = max(new_strike) per product")


@pytest.mark.parametrize(
    ("type", "formula", "expected"),
    [
        ("whole", "sum(lots) per (product, expiry)", ["4001", "20", "300", "4001"]),
        ("whole", "sum(lots) per (expiry)", ["4301", "20", "4301", "4301"]),
        ("whole", "sum(lots where strike > 10) per (product, expiry)", ["4000", "20", "300", "4000"]),
        ("price", "min(strike) per product", ["9.01", "9.01", "100.00", "9.01"]),
        ("price", "max(strike)", ["100.00"] * 4),
        ("price", "min(strike where lots > 1)", ["10.01"] * 4),
        ("date", "max(expiry) per product", [JULY, JULY, JUNE, JULY]),
        # The new strikes are rounded first: 4.51 + 5.01, not 9.51.
        ("price", "sum(new_strike) per (product, expiry)", ["9.52", "10.00", "50.00", "9.52"]),
    ],
)
def test_figures(type, formula, expected):
    assert house.results("x", halving() + figure(type, f"set x = {formula}"), **BOOK) == expected


def test_equal_numbers_are_one_group_however_they_are_written():
    rules = figure("whole", "set x = sum(lots) per (type, strike)")
    assert house.results("x", rules, strike=["10", "10.00", "100"], lots=[1, 2, 4]) == ["3", "3", "4"]


def test_series_without_the_figure_do_not_count():
    fee = 'figure fee : price\n  de "die Gebühr"\n  en "fee"\n'
    fee += clause("for option", "set fee = strike * 1%", CENTS, name="fee")
    given = {"type": ["option", "future", "option"], "strike": ["40.50", "900", "10.50"]}
    assert house.results("x", fee + figure("price", "set x = sum(fee)"), **given) == ["0.52"] * 3
    assert house.results("x", fee + figure("price", "set x = min(fee)"), **given) == ["0.11"] * 3


@pytest.mark.parametrize(("function", "value"), [("max", "20.00"), ("sum", "35.00")])
@pytest.mark.parametrize("where", ["", " where strike > 1"])
def test_series_without_a_new_value_do_not_count(function, value, where, monkeypatch):
    monkeypatch.setattr(house, "BASE", house.BASE.replace("at least 0", "needed for option"))
    formula = f"set x = {function}(new_strike{where}) per expiry"
    rules = halving("for option") + figure("price", "for option", formula)
    given = {"type": ["option", "future", "option"], "strike": ["40", "", "30"]}
    assert house.results("x", rules, **given) == [value, "", value]


@pytest.mark.parametrize("function", ["sum", "min", "max"])
def test_a_run_refuses_a_blank_in_a_group(function):
    rules = figure("whole", f"set x = {function}(lots) per (product, expiry)")
    error = house.refused(rules, **BOOK | {"lots": [1, 20, 300, ""]})
    assert (error.code, error.place.row) == ("E702", 5)


def test_in_a_condition():
    rules = halving("when sum(lots) per (product, expiry) > 300")
    assert house.results("new_strike", rules, **BOOK) == ["4.51", "20.00", "100.00", "5.01"]


@pytest.mark.parametrize(
    ("formula", "code"),
    [
        ("sum(strike) per (product, nowhere)", "E203"),
        ("sum(strike) per (product, ratio)", "E204"),
        ("sum(strike) per ()", "E101"),
        ("sum(strike, 3)", "E101"),
        ("max(size)", "E204"),
        ("sum(x) per product", "E206"),
    ],
)
def test_static_checks(formula, code):
    assert house.fault(figure("price", f"set x = {formula}")).code == code


def test_dates_have_no_sum():
    assert house.fault(figure("date", "set x = sum(expiry)")).code == "E204"


def test_each_series_value_must_be_rounded_first():
    assert house.fault(figure("price", "set x = max(strike * R)", CENTS)).code == "E301"


def test_an_unrounded_sum_is_one_error():
    assert house.fault(figure("price", "set x = sum(strike * R)")).code == "E301"


def test_texts_have_no_greatest():
    assert "has no order" in house.fault(figure("text", "set x = max(product)")).message


def test_a_clauses_condition_cannot_sum_a_result():
    assert house.fault(halving() + figure("price", "when sum(new_strike) > 0", "set x = 1")).code == "E205"


def test_a_run_refuses_the_least_of_no_series():
    assert house.refused(figure("price", "set x = min(strike where strike > 1000)")).code == "E702"


@pytest.mark.parametrize(
    ("rules", "de", "en"),
    [
        (
            BY_BOTH,
            "Wert = Summe der Werte der Stückzahl je Produkt und Verfall",
            "value = sum of the number of lots per product and expiry",
        ),
        (
            HIGHEST,
            "Wert = höchster Wert des neuen Basispreises je Produkt",
            "value = highest value of the new strike price per product",
        ),
        (
            figure("price", "set x = min(strike)"),
            "niedrigster Wert des Basispreises über alle Kontrakte auf die Aktie",
            "lowest value of the strike price across all contracts on the share",
        ),
    ],
    ids=["sum", "max", "min"],
)
def test_sentence(rules, de, en):
    assert de in house.said(rules, "de", **BOOK)
    assert en in house.said(rules, "en", **BOOK)


def test_explanation():
    assert "x = 4001 formula sum(lots) per (product, expiry) values 4001" in house.explained(BY_BOTH, **BOOK)


def test_mutants():
    assert "set x = min(new_strike) per product" in house.mutated(HIGHEST, **BOOK)


def test_the_grouping_has_a_mutant():
    assert house.mutated(BY_BOTH, **BOOK) >= {
        "set x = min(lots) per (product, expiry)",
        "set x = sum(lots) per (product )",
        "set x = sum(lots) per ( expiry)",
    }
    assert "set x = max(new_strike)" in house.mutated(HIGHEST, **BOOK)


@pytest.mark.parametrize(
    "formula",
    ["sum(a) per (b, c)", "min(a where b > 0) per c", "max(max(a), min(b) per (c, d))", "sum(sum) per per"],
)
def test_round_trips(formula):
    house.assert_round_trips(formula)
