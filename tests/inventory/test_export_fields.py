"""Eurex's export with all its fields, and the inventory that follows from it."""

from pathlib import Path

import pytest

from tests.inventory.builders import (
    EX_DAY,
    LAST_CUM_DAY,
    contract,
    dividend,
    export,
    next_inventory,
    outcome,
    page,
    products,
    refused,
    reply,
)
from tests.support import OTHER_ISIN, edit, event, records

FIELDS = {
    "ProductID": 4711,
    "ProductLine": "O",
    "InstrumentID": 2,
    "ContractID": 3,
    "ISIN": OTHER_ISIN,
    "MasterContract": "MUS 202712",
    "CallPut": "C",
    "Strike": 50,
    "OriginalStrike": 50,
    "SettlementType": "PHYSICAL",
    "ExerciseStyle": "AMERICAN",
    "VersionNr": 0,
    "GenerationNr": 1,
    "DeliverySize": 100,
    "CashFraction": 0,
    "ContractDate": "2027-12-17",
    "LastTradingDate": "2027-12-17",
    "ExpirationDate": "2027-12-17",
    "CapitalAdjusmentDate": "",
    "PreviousContract": "",
    "PreviousStrike": "",
    "PreviousContractSize": "",
    "SettlementDate": LAST_CUM_DAY,
}


@pytest.mark.parametrize("fields", [FIELDS, {"ISIN": OTHER_ISIN}, {"ISIN": OTHER_ISIN, "ProductID": 4711}])
@pytest.mark.parametrize("form", [export, lambda row: reply(Contracts=page(row))], ids=["csv", "json"])
def test_the_export_works_as_it_comes(form, fields):
    result = outcome(form(contract(50, 7, **fields)), *products())
    figures = [result.column(name) for name in ("new_strike", "new_version", "new_contract_size", "ISIN")]
    assert (figures, result.warnings) == ([["45.00"], ["1"], ["111"], [OTHER_ISIN]], [])


def test_the_next_inventory_has_nothing_stale():
    path = next_inventory(export(contract(50, 7, **FIELDS)), *products())
    (row,) = records(Path(path).read_text("utf-8-sig"))
    expected = {
        "Contract": "MUS SI 20271217 PS AM C 45.00 1",
        "PreviousContract": "MUS SI 20271217 PS AM C 50.00 0",
        "contract_size": "111",
        "PreviousContractSize": "100",
        "PreviousStrike": "50",
        "CapitalAdjusmentDate": EX_DAY,
    } | dict.fromkeys(
        ["DeliverySize", "CashFraction", "GenerationNr", "settlement_price", "SettlementDate"], ""
    )
    assert {name: row[name] for name in expected} == expected


@pytest.mark.parametrize("variant", ["PS EU", "CS AM"])
def test_style_and_settlement_tell_series_apart(variant):
    other = contract(41.25, 300, Contract=f"MUS FI 20271217 {variant} C 41.25 0")
    result = outcome(export(contract(41.25, 500, "FI"), other), *products())
    assert (result.column("new_strike"), result.warnings) == (["37.1250"] * 2, [])


def test_a_product_keeps_its_own_currency():
    split = event("shares_before = 1\nshares_after = 3", "split", EX_DAY)
    edit(split, "EUR", "GBX")
    other = contract(0, 7, Product="MUK", Contract="MUK SI 20271217 PS AM C 1300.00 0")
    listed = products(("MUK", "OPTIONS", "SEK"), currency="GBX")
    result = outcome(export(contract(10000, 7), other), *listed, on=split)
    assert result.column("new_strike") == ["3333", "433.33"]
    assert "MUK is quoted in SEK" in result.messages


def test_a_product_listed_twice_with_other_facts_is_refused():
    assert "listed twice" in refused(export(contract()), *products(("MUS", "OPTIONS", "GBX")))


def test_an_old_price_is_doubted():
    assert outcome(export(contract(50, 7, SettlementDate="2027-04-20")), *products()).warnings == ["W614"]


@pytest.mark.parametrize(("field", "value"), [("Strike", 45), ("VersionNr", 1), ("CallPut", "Put")])
def test_a_column_that_contradicts_the_name_is_doubted(field, value):
    result = outcome(export(contract(50, 7, **{field: value})), *products(), on=dividend())
    assert f"row 2, column '{field}': warning W615" in result.messages


def test_a_name_may_round_its_strike():
    assert outcome(export(contract(41.26, 7, "FI", Strike="41.2550")), *products()).warnings == []
