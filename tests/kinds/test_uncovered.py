"""What has no rule is refused with the reason, and with what to do."""

import pytest

from ecrules import EcrulesError
from tests.support import (
    ISIN,
    OPTION,
    RULE_TEXTS,
    adjusted,
    ecrules,
    event,
    inventory,
    refusal,
    rules_with,
    write,
)

BASKET = 'held = 4\nnew = 1\ndistributed_isin = "XS0000000025"\n'
TWO_MEASURES = "no source on two measures with one ex-day"


@pytest.mark.parametrize("kind", ["scrip_dividend", "Scrip Dividend", "Wahldividende"])
def test_a_scrip_dividend(kind):
    for message in (refusal("adjust", event(kind=kind), inventory()), refusal("new", kind)):
        assert "E507" in message and "no source on dividends" in message and "no bonus_issue" in message


@pytest.mark.parametrize("type", ["EXTF-OPTIONS", "ETF Futures"])
def test_contracts_on_a_fund(type):
    message = refusal("adjust", event(), inventory(OPTION.replace("option", type)))
    assert "row 2" in message and "contracts on funds" in message and "by hand" in message


def test_a_product_list_names_contracts_on_a_fund():
    products = write("products.csv", f"Product,ProductType,UnderlyingISIN\nMUS,EXTF-OPTIONS,{ISIN}\n")
    file = inventory("MUS,2099-12-18,100,5", header="product,expiry,contract_size,open_interest")
    assert "contracts on funds" in refusal("adjust", event(), file, "--products", products)


@pytest.mark.parametrize(
    "companies",
    [
        'distributed_company = ["A AG", "B AG"]',
        'distributed_company_2 = "B AG"',
        'second_distributed_isin = "X"',
    ],
)
def test_a_basket_of_several_companies(companies):
    assert "basket of several companies" in refusal(
        "adjust", event(BASKET + companies, "spin_off_basket"), inventory()
    )


@pytest.mark.parametrize("kind", ['["split", "rights_issue"]', '"split + rights_issue"'])
def test_two_kinds_in_one_event(kind):
    file = write("two.toml", event().read_text("utf-8").replace('"bonus_issue"', kind))
    assert TWO_MEASURES in refusal("adjust", file, inventory())


def test_a_term_of_another_measure():
    message = refusal("adjust", event("held = 1\nnew = 1\nspecial_dividend = 2"), inventory())
    assert "has no 'special_dividend'" in message and TWO_MEASURES in message
    assert TWO_MEASURES not in refusal("adjust", event("held = 1\nnew = 1\nhold = 2"), inventory())


def test_a_new_name_may_follow_a_factor_on_its_day():
    assert ecrules("run", event(), inventory(), "-o", "out").exit_code == 0
    assert adjusted(event('new_name = "Vorbild AG"', "name_change"), "out/inventory.csv")
    assert TWO_MEASURES in refusal(
        "adjust", event("shares_before = 1\nshares_after = 2", "split"), "out/inventory.csv"
    )


def test_a_kind_of_ones_own_goes_before_the_refusal():
    own = 'event scrip_dividend\n  de "Wahldividende"\n  en "Scrip dividend"\n'
    for name, text in (RULE_TEXTS | {"house.ecr": own}).items():
        write(f"rules/{name}", text)
    assert adjusted(event("", "scrip_dividend"), inventory(), "--rules", "rules")


def test_a_block_must_say_what_to_do():
    with pytest.raises(EcrulesError, match="why; what to do"):
        rules_with('uncovered bonds\n  help "there is no source"\n')
