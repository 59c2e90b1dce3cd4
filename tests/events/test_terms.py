"""Slips in the terms, and terms that are open or unusual, from the event file to the result."""

from pathlib import Path

import pytest

from tests.inventory.builders import EX_DAY, dividend, next_inventory, outcome, refused, series, table
from tests.support import OTHER_ISIN, ecrules, edit, event, records

USUAL = "special_dividend = 5\nclosing_price = 50\n"


def future(product="MUSF", type="future", **changes):
    return series("", product=product, type=type, call_put="", version="", **changes)


def draft(on, *rows):
    result = ecrules("circular", on, table(*rows or [series()]), "--lang", "en")
    assert result.exit_code == 0, result.stderr
    return result


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ("special_dividend = 5\nclosing_price = 5000", "far from the strikes"),
        ("special_dividend = 5\nclosing_price = 500", "far from the futures' prices"),
        ("special_dividend = 0.005\nclosing_price = 50", "next to nothing"),
        (USUAL + 'payment_currency = "USD"\nfx_rate = 109', "usual exchange rate"),
        (USUAL + 'payment_currency = "SEK"\nfx_rate = 0.113', "usual exchange rate"),
    ],
)
def test_a_slip_is_doubted(terms, words):
    assert words in outcome(table(series(), future(settlement_price=50)), on=dividend(terms)).messages


def test_a_late_issue_date_is_doubted():
    assert (
        "after the ex-day" in outcome(table(series()), on=dividend(head="issue_date = 2027-05-20")).messages
    )


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ("shares_before = 3\nshares_after = 1", "a split gives more shares"),
        ('shares_before = 1\nshares_after = "1.000"', "can mean 1 or 1000"),
    ],
)
def test_a_doubtful_ratio_is_refused(terms, words):
    assert words in refused(table(series()), on=event(terms, "split", EX_DAY))


def test_a_rate_per_pound_on_contracts_in_pence():
    file = table(series(500, contract_size=1000))
    on = dividend('special_dividend = 0.0625\nclosing_price = 500\npayment_currency = "USD"\nfx_rate = 1.25')
    edit(on, "EUR", "GBX")
    assert "give it as fx_rate_per_pound" in refused(file, on=on)
    edit(on, "fx_rate", "fx_rate_per_pound")
    assert outcome(file, on=on).column("new_contract_size") == ["1010"]


def test_pounds_for_pence_are_doubted():
    on = dividend("special_dividend = 50\nclosing_price = 500")
    edit(on, "EUR", "GBP")
    assert "look like pence" in outcome(table(series(500)), on=on).messages


def test_a_draft_does_without_the_rate():
    assert "USD" in draft(dividend('special_dividend = 1.28\npayment_currency = "USD"')).stdout


def test_a_dividend_future_has_three_places():
    file = table(future("M2US", "dividend_future", settlement_price="1.753"))
    assert outcome(file).column("new_settlement_price") == ["1.578"]


def test_a_change_of_isin_leaves_the_series_alone():
    after = next_inventory(table(series()), on=event(f'new_isin = "{OTHER_ISIN}"', "isin_change", EX_DAY))
    (row,) = records(Path(after).read_text("utf-8-sig"))
    assert (row["underlying_isin"], row["strike"], row["version"]) == (OTHER_ISIN, "50", "0")


def merger(more=f'new_isin = "{OTHER_ISIN}"', day=EX_DAY):
    return event(f"shares_before = 1\nshares_after = 0.55\nmerger = true\n{more}", "share_exchange", day)


def test_a_merger_ends_a_future_without_open_interest():
    after = next_inventory(table(series(), future(open_interest=0)), on=merger())
    assert [row["product"] for row in records(Path(after).read_text("utf-8-sig"))] == ["MUS"]


def test_a_merger_without_the_new_isin_has_a_gap():
    assert "new_isin" in draft(merger("")).stderr


def test_a_merger_cites_each_products_paragraph():
    text = draft(merger(day="2021-01-18"), series(), future("TMUS", "total_return_future")).stdout
    assert "1.26.11 (6)" in " ".join(text.split())


def test_rights_to_another_class_go_by_their_value():
    rights = event("held = 19\nnew = 1\nsubscription_price = 52\nclosing_price = 50", "rights_issue", EX_DAY)
    assert "entitlement" in refused(table(series()), on=rights)
