"""Percentages, tables by text, calendar steps, and what a test can give."""

import pytest

from ecrules import EcrulesError
from ecrules.testing.runner import run_case
from tests.forms import house
from tests.forms.house import CENTS, column, figure
from tests.support import RULE_TEXTS, rules_with

QUOTA = '  term quota : percent, at most 50%\n    de "die Quote"\n    en "quota"\n'
SHARE = figure("price", "set x = strike * quota", CENTS)
LOTS = """
bands lot by product
  | is       | lot |
  | "A", "B" | 100 |
  | "C"      | 5   |
  |          | 1   |
"""


@pytest.mark.parametrize("given", ['"15%"', '"15 %"', '"15,0%"'])
def test_a_percentage_in_an_event(given):
    terms = f"2\nquota = {given}"
    assert house.results("x", QUOTA + SHARE, ratio=terms) == ["6.00"]
    assert "15 %" in house.said(QUOTA + SHARE, "de", ratio=terms)


@pytest.mark.parametrize("given", ["15", "0.15", '"51%"', '"%"'])
def test_a_doubtful_percentage_is_refused(given):
    assert "%" in str(house.refused(QUOTA + SHARE, ratio=f"2\nquota = {given}"))


def test_percentages_in_a_column():
    rules = column("quota", "percent", "die Quote", "quota") + SHARE
    assert house.results("x", rules, quota=["15%", "0.15", "2.5 %"]) == ["6.00", "6.00", "1.00"]
    with pytest.raises(EcrulesError, match="%"):
        house.results("x", rules, quota=["15"])


def test_a_table_by_text():
    rules = LOTS + figure("whole", "set x = lot")
    assert house.results("x", rules, product=["A", "B", "C", "D"]) == ["100", "100", "5", "1"]
    house.assert_tidy(LOTS.lstrip())
    assert house.fault(rules.replace('"C"', '"A"')).code == "E112"


@pytest.mark.parametrize(
    ("step", "expected"),
    [
        ("+ 1 month", "2032-02-29"),
        ("- 2 months", "2031-11-30"),
        ("+ 13 months", "2033-02-28"),
        ("- 10 days", "2032-01-21"),
        ("+ 2 weeks", "2032-02-14"),
        ("+ 1 year", "2033-01-31"),
    ],
)
def test_calendar_steps(step, expected):
    assert house.results("x", figure("date", f"set x = expiry {step}"), expiry=["2032-01-31"]) == [expected]
    house.assert_round_trips(f"expiry {step}")


@pytest.mark.parametrize(
    ("setting", "expectation"),
    [("merger = yes", 'expect text "Verschmelzung"'), ("cash_decimals = 3", "expect cash_decimals = 3")],
)
def test_a_test_gives_flags_and_lets(setting, expectation):
    terms = f'shares_before = 1, shares_after = 2, new_isin = "XS0000000017", bidder = "B AG", {setting}'
    text = f'test "T"\n  given share_exchange on 2024-06-14 with {terms}\n  {expectation}\n'
    rules = rules_with(text, RULE_TEXTS)
    assert not run_case(rules, rules.cases["T"]).failures
    rules = rules_with(text.replace(f", {setting}", ""), RULE_TEXTS)
    assert run_case(rules, rules.cases["T"]).failures


def test_a_percentage_at_its_default_of_nothing_drops_out():
    rules = QUOTA.replace("at most 50%", "default 0%") + figure(
        "price", "set x = strike * (1 - quota)", CENTS
    )
    assert "Quote" not in house.said(rules, "de")
    assert "Quote" in house.said(rules, "de", ratio='2\nquota = "5%"')
