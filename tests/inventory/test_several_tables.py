"""Several files as one inventory, and several tables in one file."""

import pytest

from tests.inventory.builders import COLUMNS, contract, export, outcome, products, refused, series, table


def test_each_file_has_its_own_columns_and_notation():
    german = series("52,50", expiry="17.12.2027", settlement_price="2,5")
    other = table([*german[::-1], "x"], name="b.csv", header=[*COLUMNS[::-1], "desk"], delimiter=";")
    result = outcome(table(series(50, 0)), other)
    assert result.column("new_strike") == ["45.00", "47.25"]
    assert (result.column("desk"), result.warnings) == (["", "x"], [])


def test_one_file_is_no_evidence_for_anothers_decimal_mark():
    other = table(series(52, contract_size="1.000", settlement_price=2), name="b.csv", delimiter=";")
    assert "can mean 1 or 1000" in refused(table(series()), other)


@pytest.mark.parametrize("column", ["open_interest", "underlying_isin"])
def test_each_file_needs_the_deciding_columns(column):
    cells = {name: cell for name, cell in zip(COLUMNS, series(52), strict=True) if name != column}
    message = refused(table(series(50, 0)), table(cells.values(), name="b.csv", header=cells))
    assert f"b.csv, row 1: error E602: the column '{column}'" in message


@pytest.mark.parametrize("again", [series(), series("50.00", expiry="17.12.2027"), series(product="mus")])
def test_a_series_in_two_files_is_refused(again):
    assert "E612" in refused(table(series()), table(again, name="b.csv"))


def test_a_series_in_an_export_and_a_table_is_refused():
    assert "E612" in refused(table(series()), export(contract()), *products())


def test_a_series_by_month_and_by_day_is_noticed():
    assert "E612" in refused(table(series()), table(series(expiry="DEC27"), name="b.csv"))


def test_a_repeated_header_is_harmless():
    result = outcome(table(series(50, 0), [], COLUMNS, series(60)))
    assert result.column("new_strike") == ["45.00", "54.00"]


@pytest.mark.parametrize("gap", [[], [[]]])
@pytest.mark.parametrize("length", [1, 300])
def test_a_second_header_in_another_order_is_refused(length, gap):
    first = [series(n + 1, 0) for n in range(length)]
    swapped = [*COLUMNS[:8], "open_interest", "settlement_price"]
    message = refused(table(*first, *gap, swapped, series(520, 0, settlement_price=7)))
    assert f"row {length + len(gap) + 2}: error E601: a second header" in message


def test_series_above_the_header_are_refused():
    message = refused(table(COLUMNS, series(50, 0), header=series(60)))
    assert "row 1: error E601: this row looks like data, but stands above the header in row 2" in message


def test_a_first_table_with_fewer_columns_is_no_title():
    file = table(series(60), [*COLUMNS, "lepo"], [*series(50, 0), "no"])
    assert "row 2: error E601: this row looks like data" in refused(file)


@pytest.mark.parametrize(
    "title", [range(1, 11), ["Product:", "MUS", "As of:", "2027-04-26", "Rows:", 1], ["Some words"] * 10]
)
def test_wide_titles_are_no_data(title):
    result = outcome(table(COLUMNS, series(), header=title))
    assert (result.column("new_strike"), result.warnings) == (["45.00"], [])
