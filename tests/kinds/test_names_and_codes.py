"""New names, dummy ISINs, and the codes of baskets and successors, as the next inventory has them."""

import pytest

from ecrules import load_rules
from tests.kinds.share import BASKET_ISIN, FUTURE_ISIN, NEW_ISIN, announced, by_product, run, table
from tests.support import ISIN, OTHER_ISIN, ROOT, adjusted, ecrules, write

pytestmark = pytest.mark.usefixtures("without_pdf")

DUMMY, NEXT_DUMMY, OTHER_DUMMY = "XC0000000007", "XC0000000015", "XC0000000023"
HEADER = (
    "product,type,underlying_isin,product_isin,expiry,call_put,strike,version,contract_size,open_interest"
)
OPTION = f"SUD,option,{ISIN},{ISIN},2028-12-15,C,28.00,0,100,40"
FUTURE = f"SUDF,future,{ISIN},{FUTURE_ISIN},2028-12-15,,,,100,7"
ON_DUMMY = f"S2UD,dividend_future,{DUMMY},,2028-12-15,,,,1000,5"
ON_OTHER_DUMMY = f"A2ND,dividend_future,{OTHER_DUMMY},,2028-12-15,,,,1000,5"


def listing(columns, *rows):
    return write("series.csv", "\n".join([HEADER + columns, *rows, ""]))


def with_shares(heading="equity_isin"):
    return listing(f",{heading}", f"{OPTION},", f"{ON_DUMMY},{ISIN}", f"{ON_OTHER_DUMMY},{OTHER_ISIN}")


def test_a_dummy_without_its_share_is_left_out_with_a_warning():
    result = ecrules("adjust", announced("split"), listing("", OPTION, ON_DUMMY))
    assert "S2UD" not in result.stdout
    assert "S2UD is left out: its underlying is a dummy ISIN" in result.stderr
    assert "equity_isin" in result.stderr


@pytest.mark.parametrize("heading", ["equity_isin", "EquityISIN"])
def test_the_shares_isin_selects_a_product_on_a_dummy(heading):
    result = ecrules("adjust", announced("split"), with_shares(heading))
    assert "left out" not in result.stderr
    rows = adjusted("split.toml", "series.csv")
    assert [(row["product"], row["new_contract_size"]) for row in rows] == [
        ("SUD", "200"),
        ("S2UD", "2000.0000"),
    ]


def test_the_shares_isin_alone_serves_as_the_underlying():
    file = write("series.csv", f"{HEADER.replace('underlying_isin', 'EquityISIN')}\n{OPTION}\n")
    assert [row["underlying_isin"] for row in adjusted(announced("split"), file)] == [ISIN]


def test_a_listed_product_may_stand_on_a_dummy():
    event = announced("split")
    write(event, 'products = ["S2UD"]\n' + event.read_text("utf-8"))
    run(event, listing("", ON_DUMMY, ON_OTHER_DUMMY))
    assert by_product("equity_isin") == {"S2UD": ISIN, "A2ND": ""}


def test_a_product_list_gives_the_dummy_and_the_share():
    products = write(
        "products.csv",
        "Product,ProductType,UnderlyingISIN,EquityISIN\n"
        f"S2UD,SINGLE STOCK DIVIDEND FUTURES,{DUMMY},{ISIN}\nSUDF,SINGLE STOCK FUTURES,{ISIN},{ISIN}\n",
    )
    file = write(
        "s.csv", "product,expiry,contract_size,open_interest\nS2UD,2028-12-15,1000,5\nSUDF,2028-12-15,100,5\n"
    )
    rows = adjusted(announced("split"), file, "--products", products)
    assert [(row["underlying_isin"], row["equity_isin"]) for row in rows] == [(DUMMY, ISIN), (ISIN, "")]


@pytest.mark.parametrize(("given", "underlying"), [(NEXT_DUMMY, NEXT_DUMMY), (None, DUMMY)])
def test_a_takeover_never_puts_a_dummys_product_on_the_bidders_share(given, underlying):
    run(announced("share_exchange", new_dummy_isin=given), with_shares())
    assert by_product("underlying_isin") == {"SUD": NEW_ISIN, "S2UD": underlying, "A2ND": OTHER_DUMMY}
    assert by_product("equity_isin") == {"SUD": "", "S2UD": NEW_ISIN, "A2ND": OTHER_ISIN}
    rows = adjusted(announced("split", "2027-09-14", NEW_ISIN), "out/inventory.csv")
    assert [row["product"] for row in rows] == ["SUD", "S2UD"]


def test_a_baskets_products_get_their_codes_and_isins():
    idle = f"SUDG,future,{ISIN},,2028-12-15,,,,100,0,SUBG,"
    file = listing(",basket_code,basket_product_isin", f"{OPTION},SUDB,", f"{FUTURE},SUBF,{OTHER_ISIN}", idle)
    run(announced("spin_off_basket", basket_isin=BASKET_ISIN), file)
    assert by_product("product_isin") == {"SUDB": BASKET_ISIN, "SUBF": OTHER_ISIN, "SUDG": ""}
    assert by_product("underlying_isin") == {"SUDB": BASKET_ISIN, "SUBF": BASKET_ISIN, "SUDG": ISIN}


@pytest.mark.parametrize(("rows", "codes"), [([OPTION], ["SUDB"]), ([OPTION, FUTURE], ["SUD", "SUDF"])])
def test_the_events_code_serves_one_product_only(rows, codes):
    run(announced("spin_off_basket", basket_isin=BASKET_ISIN, basket_code="SUDB"), listing("", *rows))
    assert [row["product"] for row in table("inventory.csv")] == codes


def test_a_successors_code_is_known_to_the_proofreader_and_lapses():
    event, file = announced("split"), listing(",successor", f"{OPTION},", f"{FUTURE},SUDG")
    notice = write("notice.txt", "Süd AG\n\nThe new single stock future (SUDG) will have 100 shares.\n")
    assert ecrules("proofread", notice, event, file).exit_code == 0
    run(event, file)
    assert by_product("successor") == {"SUD": "", "SUDF": ""}
    assert (
        "SUDG is not on this share" in ecrules("proofread", notice, event, listing("", OPTION, FUTURE)).stdout
    )


def test_rules_of_release_2_read_a_dummy_as_they_did():
    rules = ROOT / "releases" / "2" / "rules"
    assert "equity_isin" not in load_rules(rules).columns
    result = ecrules("adjust", announced("split"), listing("", OPTION, ON_DUMMY), "--rules", rules)
    assert result.exit_code == 0 and "dummy" not in result.stderr
