"""Replies of the API: pages, aliases and the query of flexible series."""

import pytest

from tests.inventory.builders import contract, future, outcome, page, products, refused, reply, with_future
from tests.support import write

NONE = page()


@pytest.mark.parametrize("more", [True, "true", 1])
@pytest.mark.parametrize("query", ["Contracts", "options"])
def test_a_further_page_is_refused(query, more):
    assert "E611" in refused(reply(**{query: page(contract(), more=more)}), *products())


@pytest.mark.parametrize("order", [1, -1])
def test_all_pages_count_together(order):
    files = [
        reply("1.json", Contracts=page(contract(40), more=True), FlexibleContracts=NONE),
        reply("2.json", Contracts=page(contract(50), more=True, hasPreviousPage=True)),
        reply("3.json", Contracts=page(contract(60, 1), hasPreviousPage=True)),
    ]
    result = outcome(*files[::order], *products())
    assert (result.column("new_strike"), result.warnings) == (["36.00", "45.00", "54.00"][::order], [])


def test_pages_may_run_on_into_another_product():
    first = reply("1.json", Contracts=page(contract(40), more=True), FlexibleContracts=NONE)
    second = reply("2.json", Contracts=page(contract(50, 1), future(1), more=True))
    third = reply("3.json", Contracts=page(future(1) | {"Contract": "MUSF SI 20281215 CS"}))
    result = outcome(first, second, third, *with_future())
    assert (result.column("status"), result.warnings) == (["adjusted"] * 4, [])


@pytest.mark.parametrize("strikes", [[40], [40, 50]])
def test_another_products_last_page_does_not_complete_a_query(strikes):
    pages = [reply(f"{n}.json", Contracts=page(contract(n), more=True)) for n in strikes]
    other = reply(Contracts=page(future(3)), FlexibleContracts=NONE)
    assert "MUS would be exempt" in refused(*pages, other, *with_future())


def test_another_querys_last_page_does_not_complete_a_query():
    file = reply(listed=page(contract(), more=True), flexible=page(contract(41, 0, "FI")))
    assert "reply.json, listed: error E611" in refused(file, *products())


def test_a_last_page_alone_is_refused_if_it_says_so():
    file = reply(Contracts=page(contract(), hasPreviousPage=True), FlexibleContracts=NONE)
    assert "has an earlier page" in refused(file, *products())


def test_a_list_of_replies_is_checked_too():
    text = reply(Contracts=page(contract(), more=True)).read_text()
    assert "E611" in refused(write("list.json", f"[{text}]"), *products())


@pytest.mark.parametrize(
    ("answer", "code"), [(None, "E601"), ({"data": None}, "E601"), (page(more=True), "E611")]
)
def test_an_unanswered_query_is_refused(answer, code):
    assert code in refused(reply(Contracts=page(contract()), FlexibleContracts=answer), *products())


def test_a_full_page_without_page_info_is_doubted():
    file = reply(Contracts={"data": [contract(n + 1) for n in range(100)]}, FlexibleContracts=NONE)
    assert "exactly 100 rows" in outcome(file, *products()).messages


def test_replies_of_different_days_are_doubted():
    file = reply(Contracts=page(contract()), FlexibleContracts=page(day="2027-03-01"))
    assert "of different days" in outcome(file, *products()).messages


def test_open_flexible_series_prevent_the_exemption():
    file = reply(Contracts=page(contract(40)), FlexibleContracts=page(contract(41.25, 500, "FI")))
    result = outcome(file, *products())
    assert result.column("new_strike") == ["36.00", "37.1250"]
    assert (result.column("new_contract_size"), result.warnings) == (["111", "111"], [])


@pytest.mark.parametrize(
    ("queries", "warnings"),
    [({}, ["W611"]), ({"futures": NONE}, ["W611"]), ({"FlexibleContracts": NONE}, [])],
)
def test_an_exemption_hangs_on_the_flexible_series(queries, warnings):
    result = outcome(reply(Contracts=page(contract()), **queries), *products())
    assert (result.column("status"), result.warnings) == (["exempt"], warnings)


def test_each_products_reply_needs_its_flexible_series():
    options = reply("MUS.json", Contracts=page(contract(50, 5)), FlexibleContracts=NONE)
    futures = reply("MUSF.json", Contracts=page(future()))
    assert "the exemption of MUSF holds only" in outcome(options, futures, *with_future()).messages


def test_a_forgotten_product_is_named():
    file = reply(Contracts=page(contract(50, 5)), FlexibleContracts=NONE)
    assert "MUSF" in outcome(file, *with_future()).messages
