"""The usual changes, each written as one block."""

import re

import pytest

from ecrules import EcrulesError
from tests.edits.bundled import block, codes, edited, job, said, stated
from tests.support import RULE_TEXTS

THREE_PLACES = stated("clause later", "replaces strike", "from 2027-01-01", "round half up to 3 places")
FEE = block("figure fee : money", 'de "das Entgelt"', 'en "fee"')
RENAMING = block(
    "event renaming",
    'de "Umfirmierung", result "Vollzug der Umfirmierung"',
    'en "Change of name", result "Completion of the Change of Name"',
    "let has_cum_day = no",
    "paragraph",
    "  claims nothing",
    '  de "Die {{ company }} ändert ihren Namen."',
    '  en "{{ company }} changes its name."',
)


def test_a_replacement_holds_from_its_day_and_keeps_the_exceptions():
    rules = edited(THREE_PLACES)
    before, after = job(rules, "2026-12-30"), job(rules)
    assert not rules.warnings
    assert before.adjustments["new_strike"][:3] == ["41.80", "30.1202", "0.01"]
    assert after.adjustments["new_strike"][:3] == ["41.800", "30.1202", "0.01"]
    old = "multipliziert und gemäß Notierungsstandard auf zwei"
    assert old in said(before) and old not in said(after)
    assert "Serien werden mit dem R-Faktor multipliziert und auf drei Dezimalstellen" in said(after)


def test_a_replacement_can_be_replaced():
    again = stated("clause latest", "replaces later", "from 2027-04-01", "set strike = strike * R + 1")
    assert job(edited(THREE_PLACES, again)).adjustments["new_strike"][:3] == ["42.800", "31.1202", "0.01"]


def test_a_market_narrows_the_replaced_condition():
    swiss = stated(
        "clause swiss", "replaces flexible_strike", 'when home_market = "XSWX"', "round down to 1 place"
    )
    made = job(edited(swiss), head='home_market = "XSWX"')
    assert made.adjustments["new_strike"][:3] == ["41.80", "30.1", "0.01"]
    assert "weil der Heimatmarkt die SIX Swiss Exchange ist" in said(made)


def test_a_replacement_does_not_borrow_the_certainty():
    rules = edited(block("clause later", "replaces strike", "from 2027-01-01", "round down to 2 places"))
    assert "later" in str(job(rules).document().unconfirmed)


@pytest.mark.parametrize(
    "lines", [["replaces later"], ["replaces nothing_known"], ["replaces strike", "set version = 1"]]
)
def test_a_replacement_that_cannot_be(lines):
    with pytest.raises(EcrulesError, match=r"house\.ecr"):
        edited(stated("clause later", *lines))


def test_a_dated_rounding_of_the_factor():
    rules = edited(stated("factor R", "from 2027-01-01", "round half up to 3 places"))
    assert [job(rules, day).evaluation.factor for day in ("2026-12-30", "2027-04-27")] == [
        "0.95000000",
        "0.950",
    ]
    assert "berechnet und auf drei Dezimalstellen gerundet" in said(job(rules))


def test_a_dated_formula_and_one_for_a_type():
    first = "  factor R = ex_price / reference_price\n"
    dated = "  factor R = 0.9\n    from 2027-01-01\n    certainty stated\n"
    own = "  factor R = (closing_price - 2 * special_dividend) / closing_price\n    for dividend_future\n"
    rules = edited((first, dated.replace("0.9", "0.8") + own + first))
    assert job(rules, "2026-12-30").adjustments["r_factor"][-2:] == ["0.95000000", "0.90000000"]
    assert job(rules).adjustments["r_factor"][-2:] == ["0.80000000", "0.90000000"]


def test_a_fee_with_limits():
    formula = "set fee = min(max(open_interest * 0.05, 10), 25)"
    made = job(edited(FEE, stated("clause fee", formula, "round half up to 2 places")))
    assert made.adjustments["fee"] == ["10.00", "10.00", "10.00", "25.00", "10.00"]
    assert "EUR 10,00" in said(made) and "EUR 25,00" in said(made)


def test_an_amount_keeps_its_currency():
    made = job(edited(FEE, stated("clause fee", "set fee = CHF 5.00")))
    assert "Entgelt in CHF" in said(made, "result")
    floor = stated("clause floor", "replaces strike", "set strike = max(strike * R, CHF 5.00)")
    with pytest.raises(EcrulesError, match="E711"):
        job(edited(floor)).require_figures()


def test_a_kind_without_a_cum_day_has_its_own_words_only():
    rules = edited(RENAMING)
    made = job(rules, terms="", kind="renaming")
    assert not rules.warnings
    assert said(made, "result").startswith(
        "Kapitalmaßnahmeinformation zur Muster AG: Vollzug der Umfirmierung"
    )
    for document in ("circular", "result"):
        assert not re.search("ISIN-Änderung|bisheriger ISIN|Cum-|offener? Positionen", said(made, document))


def test_no_shared_document_names_a_kind():
    kinds = "|".join(edited().kinds)
    for name, text in RULE_TEXTS.items():
        if name.startswith("documents/"):
            assert not re.search(rf"^ +(for .*|except )?in .*\b({kinds})\b|kind (=|is)", text, re.M), name


def test_no_bundled_sentence_nests_conditions():
    for name, text in RULE_TEXTS.items():
        depth = 0
        for word in re.findall(r"\{% (if|endif)\b", text):
            depth += 1 if word == "if" else -1
            assert depth <= 1, name


def test_a_section_joins_a_document_from_its_own_file():
    text = "paragraph", "  claims nothing", '  de "Ein Hinweis."', '  en "A note."'
    assert "Ein Hinweis." in said(job(edited(block("section notes", "part of futures", *text))))
    assert codes(edited(block("section notes", *text))) == ["W415"]
