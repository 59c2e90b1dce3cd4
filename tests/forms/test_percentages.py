import pytest

from tests.forms import house
from tests.forms.house import CENTS, clause, figure

FEE = figure("price", "set x = 2.5% * strike", CENTS)


def test_a_share_of_a_price():
    # 1.005, 1.00475 and 0.005
    assert house.results("x", FEE, strike=["40.20", "40.19", "0.20"]) == ["1.01", "1.00", "0.01"]


@pytest.mark.parametrize(
    ("written", "value"),
    [("5%", "0.05"), ("5 %", "0.05"), ("0.125%", "0.00125"), ("150%", "1.5"), ("0%", "0")],
)
def test_its_value(written, value):
    assert house.results("x", figure("number", f"set x = {written}")) == [value]


def test_in_a_condition():
    rules = house.halving("when R <= 50%")
    assert house.results("new_strike", rules, ratio=2) == ["20.00"]
    assert house.results("status", rules, ratio=1.5) == ["unchanged"]


@pytest.mark.parametrize("formula", ["strike % 3", "strike%", "(1 + 2)%", "5%%", "%5"])
def test_only_a_number_takes_the_sign(formula):
    error = house.fault(clause(f"set strike = {formula}", CENTS))
    assert error.code == "E101"
    assert "such as 5%" in error.hint


def test_a_share_must_be_rounded():
    assert house.fault(figure("price", "set x = 5% * strike")).code == "E301"


def test_a_run_refuses_to_divide_by_no_percent():
    assert house.refused(clause("set strike = strike / 0%", CENTS)).code == "E701"


@pytest.mark.parametrize(
    ("rules", "de", "en"),
    [
        (FEE, "Der Wert beträgt 2,5 % des Basispreises und", "The value is 2.5% of the strike price and"),
        (
            clause("set strike = strike * 95%", CENTS),
            "wird mit 95 % multipliziert",
            "will be multiplied by 95% and",
        ),
        (
            clause("set strike = strike * (1 - 5%)", CENTS),
            "Basispreis alt × (1 − 5 %)",
            "old strike price × (1 − 5%)",
        ),
    ],
    ids=["share", "multiplied", "formula"],
)
def test_sentence(rules, de, en):
    assert de in house.said(rules, "de")
    assert en in house.said(rules, "en")


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("set strike = strike - 5%", "strike * (1 - 5%)"),
        ("set size = 5% + size", "size * (1 + 5%)"),
        ("set strike = strike * R - cut", "strike * R * (1 - cut)"),
    ],
)
def test_a_percentage_is_not_added_to_an_amount(line, hint):
    assert hint in house.fault("\nlet cut = 5%\n" + clause(line, CENTS)).hint


def test_a_percentage_may_be_added_to_a_plain_number():
    assert house.results("x", figure("number", "set x = R - 5%")) == ["0.4500"]


def test_explanation():
    assert "formula 2.5% * strike values 2.5% * 40.00" in house.explained(FEE)


def test_mutants():
    assert "set x = 3.5% * strike" in house.mutated(FEE)


@pytest.mark.parametrize("formula", ["5%", "-0.125% * a", "100% - 5%", "max(1%, a)"])
def test_round_trips(formula):
    house.assert_round_trips(formula)
