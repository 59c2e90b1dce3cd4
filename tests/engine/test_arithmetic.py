"""Holds the evaluator against plain integer arithmetic that shares no code with it."""

from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from ecrules import adjust, exact, load_rules
from tests.support import ISIN, event, inventory

RULES = load_rules()
EIGHT = 10**8


def half_up(numerator, denominator):
    return (2 * numerator + denominator) // (2 * denominator)


def scaled(units, places):
    return Decimal(units).scaleb(-places)


def run(terms, kind, day, strike, size, price):
    rows = (
        f"O,option,{ISIN},2099-12-18,C,{scaled(strike, 2)},0,{scaled(size, 4)},,1,no,no",
        f"F,future,{ISIN},2099-12-18,,,,{scaled(size, 4)},{scaled(price, 4)},1,no,no",
    )
    result = adjust(event(terms, kind, day), inventory(*rows), rules=RULES)
    return result.r_factor, *result.rows()


@settings(max_examples=150)
@given(
    st.sampled_from([(1, 1), (2, 3), (1, 3), (1, 7), (1, 511)])
    | st.tuples(st.integers(1, 99), st.integers(1, 99)),
    st.integers(1_000, 200_000),
    st.integers(10_000, 50_000_000),
    st.integers(1, 9_000_000),
    st.booleans(),
)
@example((1, 1), 1001, 1_002_500, 100_001, True)
@example((2, 3), 1001, 1_000_001, 1, False)
def test_bonus_issue(ratio, strike, size, price, whole_shares):
    held, new = ratio
    day = "2026-06-12" if whole_shares else "2024-06-14"
    factor, option, future = run(f"held = {held}\nnew = {new}", "bonus_issue", day, strike, size, price)
    r = half_up(held * EIGHT, held + new)
    new_size = scaled(half_up(size * EIGHT, r), 4)
    assert factor == scaled(r, 8)
    assert option["new_strike"] == scaled(half_up(strike * r, EIGHT), 2)
    assert option["new_contract_size"] == (half_up(size * EIGHT, r * 10**4) if whole_shares else new_size)
    assert future["new_contract_size"] == new_size
    assert future["new_settlement_price"] == scaled(half_up(price * r, EIGHT), 4)


@given(
    st.integers(1, 50),
    st.integers(1, 50),
    st.integers(1, 9_999),
    st.integers(1_000, 200_000),
    st.integers(10_000, 9_000_000),
)
def test_rights_issue_keeps_the_contract_value(held, new, cost, strike, size):
    terms = f"held = {held}\nnew = {new}\nsubscription_price = {scaled(cost, 2)}\nclosing_price = 100"
    factor, option, _ = run(terms, "rights_issue", "2024-06-14", strike, size, 1)
    assert factor == scaled(half_up((held * 10_000 + new * cost) * EIGHT, (held + new) * 10_000), 8)
    new_strike, new_size = Fraction(option["new_strike"]), Fraction(option["new_contract_size"])
    strike_error, size_error = Fraction(1, 200), Fraction(1, 20_000)
    allowed = strike_error * new_size + size_error * new_strike + strike_error * size_error
    assert abs(new_strike * new_size - Fraction(strike * size, 10**6)) <= allowed


@settings(max_examples=400)
@given(st.integers(-(10**6), 10**6), st.sampled_from([1, 2, 3, 7, 8, 40, 200, 2000]), st.integers(0, 4))
def test_rounding_modes(numerator, denominator, places):
    value, sign = abs(Fraction(numerator, denominator)) * 10**places, -1 if numerator < 0 else 1
    expected = {
        "half up": half_up(value.numerator, value.denominator),
        "half even": round(value),
        "up": -(-value // 1),
        "down": value // 1,
    }
    for mode, units in expected.items():
        text = exact.text(exact.rounded((numerator, denominator), exact.Mode(mode), places))
        assert text == f"{scaled(sign * units, places):f}"


@pytest.mark.parametrize(("size", "expected"), [("118.99999999999999999999999999999999", 59), ("119", 60)])
def test_a_quotient_is_not_cut_off_before_its_rounding(size, expected):
    row = f"O,option,{ISIN},2099-12-18,C,1.00,0,{size},,1,no,no"
    files = event("shares_before = 2\nshares_after = 1", "reverse_split", "2026-06-12"), inventory(row)
    assert next(adjust(*files).rows())["new_contract_size"] == expected
