import pytest

from tests.forms import house
from tests.forms.house import clause, column, figure

TICK = column("tick", "price, optional")


def to_step(step="0.05", mode="half up"):
    return clause("set strike = strike * R", f"round {mode} to a multiple of {step}")


# Halved, these are 10.025 (200.5 steps), 10.075 (201.5 steps), 10.02, 10.03 and 10.10.
@pytest.mark.parametrize(
    ("mode", "expected"),
    [
        ("half up", ["10.05", "10.10", "10.00", "10.05", "10.10"]),
        ("half even", ["10.00", "10.10", "10.00", "10.05", "10.10"]),
        ("up", ["10.05", "10.10", "10.05", "10.05", "10.10"]),
        ("down", ["10.00", "10.05", "10.00", "10.00", "10.10"]),
    ],
)
def test_each_mode(mode, expected):
    strikes = ["20.05", "20.15", "20.04", "20.06", "20.20"]
    assert house.results("new_strike", to_step(mode=mode), strike=strikes) == expected


@pytest.mark.parametrize(("mode", "expected"), [("half up", "-0.25"), ("up", "-0.25"), ("down", "0.00")])
def test_up_is_away_from_zero(mode, expected):
    rules = figure("price", "set x = strike - 40.1250", f"round {mode} to a multiple of 0.25")
    assert house.results("x", rules) == [expected]


@pytest.mark.parametrize(("step", "expected"), [("5", "25"), ("0.5", "22.5"), ("0.50", "22.50"), ("3", "24")])
def test_the_result_has_the_places_of_the_step(step, expected):
    assert house.results("new_strike", to_step(step), strike=["45.00"]) == [expected]


def test_the_step_may_be_a_column():
    given = {"strike": ["20.25", "20.25"], "tick": ["0.25", "0.1"]}
    assert house.results("new_strike", TICK + to_step("tick"), **given) == ["10.25", "10.1"]


def test_the_step_may_be_a_let():
    rules = "let tick = 0.05 if strike < 30 else 0.50\n" + to_step("tick")
    assert house.results("new_strike", rules, strike=["20.50", "40.50"]) == ["10.25", "20.50"]


def test_inside_a_formula():
    rules = clause("set strike = (strike * R rounded down to a multiple of 0.25) + 0.01")
    assert house.results("new_strike", rules, strike=["20.90"]) == ["10.26"]


@pytest.mark.parametrize(
    ("rules", "code"),
    [
        (to_step("0"), "E204"),
        (to_step("0.00"), "E204"),
        (to_step("size"), "E204"),
        (to_step("expiry"), "E204"),
        (to_step("nowhere"), "E203"),
        (to_step("-0.05"), "E101"),
        ("let tick = strike / 3\n" + to_step("tick"), "E301"),
        (clause("set expiry = expiry", "round up to a multiple of 7"), "E204"),
    ],
)
def test_static_checks(rules, code):
    assert house.fault(rules).code == code


@pytest.mark.parametrize(
    "line",
    [
        "round half up to 0.05 places",
        "round half up to 0.05",
    ],
)
def test_a_step_without_the_words_gets_them_as_a_hint(line):
    assert "to a multiple of 0.05" in house.fault(clause("set strike = strike * R", line)).hint


@pytest.mark.parametrize("tick", ["0", "-0.05"])
def test_a_run_refuses_a_step_that_is_not_above_zero(tick):
    assert house.refused(TICK + to_step("tick"), tick=[tick]).code == "E703"


def test_a_blank_step_leaves_the_figure_empty():
    rules, ticks = TICK + to_step("tick"), ["", "0.5"]
    assert house.results("new_strike", rules, tick=ticks) == ["", "20.0"]
    assert house.warnings(rules, tick=ticks) == ["W704"]


def test_sentence():
    assert "und kaufmännisch auf ein Vielfaches von EUR 0,05 gerundet." in house.said(to_step(), "de")
    assert "and rounded half up to a multiple of EUR 0.05." in house.said(to_step(), "en")


def test_sentence_with_a_column():
    rules = TICK + to_step("tick", "down")
    assert "und auf ein Vielfaches des Ticks abgerundet." in house.said(rules, "de", tick=["0.25"])
    assert "and rounded down to a multiple of the tick." in house.said(rules, "en", tick=["0.25"])


def test_explanation():
    text = house.explained(TICK + to_step("tick"), strike=["20.25"], tick=["0.25"])
    assert "unrounded 10.125000 rounding half up to a multiple of 0.25" in text


def test_mutants():
    assert house.mutated(to_step()) >= {
        "round half up to a multiple of 0.10",
        "round half even to a multiple of 0.05",
        "round up to a multiple of 0.05",
        "round down to a multiple of 0.05",
    }
    assert "round half up to a multiple of 7" in house.mutated(TICK + to_step("tick"), tick=["0.25"])


@pytest.mark.parametrize("step", ["0.05", "tick", "a", "multiple", "of"])
def test_round_trips(step):
    house.assert_round_trips(f"(strike * R rounded half even to a multiple of {step})")
    house.assert_tidy(to_step(step).lstrip())
