"""What each kind of event leaves for the next one."""

from pathlib import Path

import pytest

from tests.kinds.share import (
    BASKET_ISIN,
    FUTURE_ISIN,
    NEW_ISIN,
    announced,
    by_product,
    run,
    series,
    table,
)
from tests.support import ISIN, OTHER_ISIN, adjusted, edit, refusal, write

NEXT = "out/inventory.csv"


def later_split(isin=ISIN):
    return announced("split", "2027-09-15", isin)


def test_a_share_exchange_moves_the_series_to_the_bidder_and_ends_idle_products():
    result = run(announced("share_exchange"), series())
    assert by_product("underlying_isin") == {"SUD": NEW_ISIN, "SUDF": NEW_ISIN, "AND": OTHER_ISIN}
    assert [row["strike"] for row in table("inventory.csv")] == ["14.00", "18.00", "12.00", ""]
    assert by_product("status", "adjustments.csv")["SUDG"] == "exempt"
    assert "lacks the 1 series" in result.stdout


def test_a_share_exchange_leaves_the_product_isins():
    run(announced("share_exchange"), series())
    assert by_product("product_isin") == {"SUD": ISIN, "SUDF": FUTURE_ISIN, "AND": OTHER_ISIN}


def test_an_event_of_the_bidder_adjusts_the_exchanged_series():
    run(announced("share_exchange"), series())
    assert [row["new_strike"] for row in adjusted(later_split(NEW_ISIN), NEXT)] == ["7.00", "9.00", ""]
    assert ISIN in refusal("adjust", later_split(), NEXT)


def test_a_share_exchange_without_the_bidders_isin_warns():
    assert "new_isin is missing" in run(announced("share_exchange", new_isin=None), series()).stderr
    assert by_product("underlying_isin")["SUD"] == ISIN


@pytest.mark.parametrize("kind", ["cash_takeover", "delisting"])
def test_a_settlement_leaves_only_the_other_shares(kind):
    run(announced(kind), series())
    assert by_product("underlying_isin") == {"AND": OTHER_ISIN}
    assert [row["status"] for row in table("adjustments.csv")] == ["settled"] * 4


def test_a_settlement_of_the_only_share_leaves_the_header():
    rows = series().read_text("utf-8").splitlines(keepends=True)
    run(announced("delisting"), write("own.csv", "".join(row for row in rows if OTHER_ISIN not in row)))
    (header,) = Path(NEXT).read_text("utf-8").splitlines()
    assert header.startswith(rows[0].strip())
    assert NEXT in refusal("adjust", later_split(), NEXT)


def test_an_isin_change_takes_along_a_product_isin_that_is_the_shares():
    run(announced("isin_change"), series())
    assert by_product("product_isin") == {"SUD": NEW_ISIN, "SUDF": FUTURE_ISIN, "SUDG": "", "AND": OTHER_ISIN}
    moved = dict.fromkeys(["SUD", "SUDF", "SUDG"], NEW_ISIN)
    assert by_product("underlying_isin") == moved | {"AND": OTHER_ISIN}


def test_an_isin_change_moves_no_figure():
    run(announced("isin_change"), series())
    figures = "strike", "version", "contract_size", "settlement_price"
    before, after = (
        [[row[name] for name in figures] for row in rows]
        for rows in (table("series.csv", "."), table("inventory.csv"))
    )
    assert after == before


def test_a_basket_with_an_isin_becomes_the_underlying():
    run(announced("spin_off_basket", basket_isin=BASKET_ISIN), series())
    on_basket = dict.fromkeys(["SUD", "SUDF"], BASKET_ISIN)
    assert by_product("underlying_isin") == on_basket | {"SUDG": ISIN, "AND": OTHER_ISIN}
    assert by_product("status", "adjustments.csv")["SUD"] == "replaced"
    assert [row["product"] for row in adjusted(later_split(), NEXT)] == ["SUDG"]


@pytest.mark.parametrize("new_isin", [None, NEW_ISIN])
@pytest.mark.parametrize("command", ["adjust", "circular"])
def test_a_basket_without_an_isin_refuses_a_later_event_on_the_share(command, new_isin):
    run(announced("spin_off_basket", new_isin=new_isin), series())
    share = new_isin or ISIN
    assert by_product("basket_on") == {"SUD": share, "SUDF": share, "SUDG": "", "AND": ""}
    assert "is on a basket" in refusal(command, later_split(share), NEXT)


def test_a_basket_does_not_hold_up_an_event_on_another_share():
    run(announced("spin_off_basket"), series())
    edit(NEXT, "0.90,0,", "0.90,5,")
    run(later_split(OTHER_ISIN), NEXT, "later")
    assert by_product("contract_size", folder="later")["AND"] == "200"
    assert by_product("basket_on", folder="later") == by_product("basket_on")
