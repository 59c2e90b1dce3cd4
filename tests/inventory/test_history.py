"""No event applies twice, or to the wrong thing."""

import pytest

from tests.inventory.builders import (
    COLUMNS,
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
    series,
    table,
)
from tests.support import ISIN, OTHER_ISIN, event


def split(day):
    return event("shares_before = 1\nshares_after = 2", "split", day)


def stamped(entry):
    return table([*series(), entry], header=[*COLUMNS, "applied_events"])


@pytest.mark.parametrize("day", [EX_DAY, "27.04.2027", "27-Apr-2027", 46504, "2027-05-03"])
@pytest.mark.parametrize("field", ["CapitalAdjusmentDate", "CapitalAdjustmentDate", "SettlementDate"])
def test_an_export_from_after_the_event_is_refused(field, day):
    assert f"column '{field}': error E608" in refused(export(contract(45, 7, **{field: day})), *products())


@pytest.mark.parametrize(("day", "warnings"), [(LAST_CUM_DAY, ["W614"]), ("2026-05-04", [])])
def test_an_earlier_adjustment(day, warnings):
    assert outcome(export(contract(45, 7, CapitalAdjusmentDate=day)), *products()).warnings == warnings


def test_a_reply_from_after_the_event_is_doubted():
    assert outcome(reply(Contracts=page(contract(45, 7), day="2027-04-29")), *products()).warnings == ["W614"]


def test_a_packs_own_tables():
    after = next_inventory(table(series()))
    assert "already went through the event" in refused(after)
    assert "a table of adjustments" in refused("pack/adjustments.csv")
    assert "shortly before this ex-day" in outcome(after, on=dividend(day="2027-05-04")).messages
    assert "shortly after this ex-day" in outcome(after, on=dividend(day="2027-04-20")).messages
    assert "two measures with one ex-day" in refused(after, on=split(EX_DAY))
    assert "a later event" in outcome(after, on=split("2027-04-20")).messages
    assert outcome(after, on=split("2027-06-08")).warnings == []


@pytest.mark.parametrize(
    "entry", [f"27.04.2027 special_dividend {ISIN}", f"{EX_DAY}  Special_Dividend {ISIN.lower()}"]
)
def test_a_typed_entry_counts(entry):
    assert "E608: this inventory already went through the event" in refused(stamped(entry))


@pytest.mark.parametrize("entry", [EX_DAY, "special dividend in April"])
def test_an_unreadable_entry_is_doubted(entry):
    assert "row 2, column 'applied_events': warning W615" in outcome(stamped(entry)).messages


def test_an_event_on_one_part_of_a_basket_is_refused():
    terms = f'held = 2\nnew = 1\ndistributed_company = "Muster Energie AG"\ndistributed_isin = "{OTHER_ISIN}"'
    after = next_inventory(table(series()), on=event(terms, "spin_off_basket", EX_DAY))
    assert "basket" in refused(after, on=split("2027-06-08"))
