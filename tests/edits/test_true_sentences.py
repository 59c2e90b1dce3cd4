"""After an edit, a draft states no rule that is void, and each value as its rule has it."""

import pytest

from ecrules import EcrulesError
from ecrules.circular.compose import speaker_of
from ecrules.circular.statements.sayings import phrase
from ecrules.circular.statements.values import count
from tests.edits.bundled import DIVIDEND, block, codes, edited, job, said, stated
from tests.support import OPTION

USUAL = "Die Basispreise der bestehenden Serien werden mit dem R-Faktor multipliziert"


def strike_exception(name, condition, *lines):
    return stated(f"clause {name}", "exception to strike", f"when {condition}", *lines)


@pytest.mark.parametrize(
    "conditions",
    [
        ["not flexible and not lepo"],
        [f"strike {side} 20 and not flexible and not lepo" for side in ("<", ">=")],
    ],
)
def test_a_rounding_that_no_series_can_get_is_not_stated(conditions):
    blocks = (
        strike_exception(f"e{n}", each, "round half up to 3 places") for n, each in enumerate(conditions)
    )
    text = said(job(edited(*blocks)))
    assert f"{USUAL}. " in text and "auf drei Dezimalstellen" in text


def test_a_formula_that_no_series_can_get_is_not_stated():
    rules = edited(
        strike_exception("higher", "not lepo", "set strike = strike * R + 0.01").replace(
            "to strike", "to strike, flexible_strike"
        )
    )
    assert USUAL not in said(job(rules))


def test_a_rule_that_only_this_inventory_leaves_unused_is_stated():
    rules = edited(
        strike_exception("high", "strike > 20 and not flexible and not lepo", "round half up to 3 places")
    )
    assert f"{USUAL} und gemäß Notierungsstandard auf zwei" in said(job(rules, series=[OPTION]))


def test_a_let_that_is_compared_with_a_percentage_is_shown_as_one():
    share = block(
        "let payout = special_dividend / closing_price",
        "in special_dividend",
        'de "die Quote"',
        'en "payout"',
    )
    rules = edited(share, stated("exemption small", "in special_dividend", "when payout < 6%"))
    assert "Die Quote beträgt 5 %" in said(job(rules), "result").replace("\xa0", " ")


TAX = block("term tax : percent, optional", 'de "der Steuersatz"', 'en "tax rate"')


def test_a_percentage_with_three_places_is_read():
    assert job(edited(TAX), terms=f'{DIVIDEND}\ntax = "26.375%"').context.event.values["tax"] == "0.26375"
    with pytest.raises(EcrulesError, match="write it with a decimal point"):
        job(edited(TAX), terms=f'{DIVIDEND}\ntax = "26,375%"')


def test_the_last_trading_day_is_flagged_when_the_settlement_moves():
    rules = edited(("with_the_last_day = last_cum_date", "with_the_last_day = ex_date + 2 trading days"))
    assert "W407" in codes(rules)
    lines = (
        job(rules, kind="cash_takeover", terms="offer_price = 50", series=[OPTION.replace(",120,", ",0,")])
        .document()
        .lines()
    )
    assert "zu prüfen" in next(line for line in lines if line.startswith("Letzter Handelstag"))


@pytest.mark.parametrize(
    ("number", "words"), [(1, "rund ein Produkt"), (3, "rund drei Produkte"), (40, "rund 40 Produkte")]
)
def test_a_count_in_a_phrase_chooses_its_number(number, words):
    rules = edited(('de "rund {{ value }}"', "de \"rund {{ value | spelt('ein Produkt', 'Produkte') }}\""))
    assert speaker_of(rules, "de", is_past=False).text(phrase("about", value=count(number))) == words
