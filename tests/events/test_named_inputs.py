"""An event file that names its inventory and how to read it."""

from tests.inventory.builders import (
    COLUMNS,
    contract,
    dividend,
    export,
    outcome,
    products,
    refused,
    series,
    table,
    workbook,
)
from tests.support import write


def test_paths_start_at_the_events_folder():
    table(series(50, 0), name="case/a.csv")
    table(series(60), name="case/more/b.csv")
    table(series(70), name="a.csv")
    moved = write("case/event.toml", dividend(head='inventory = ["a.csv", "more/b.csv"]').read_text())
    assert outcome(on=moved).column("new_strike") == ["45.00", "54.00"]


def test_the_command_line_overrides_the_event():
    table(series(60), name="a.csv")
    assert outcome(table(series()), on=dividend(head='inventory = "a.csv"')).column("new_strike") == ["45.00"]


def test_a_file_named_twice_is_refused():
    table(series(), name="a.csv")
    assert "E612" in refused(on=dividend(head='inventory = ["a.csv", "./a.csv"]'))


def test_a_missing_file_is_refused():
    table(series(), name="a.csv")
    assert "b.csv" in refused(on=dividend(head='inventory = ["a.csv", "b.csv"]'))


def test_the_product_list():
    head = f'inventory = "{export(contract(50, 7))}"\nproduct_list = "{products()[1]}"'
    assert outcome(on=dividend(head=head)).column("new_strike") == ["45.00"]


def test_the_sheet_and_the_decimal_mark():
    book = workbook([COLUMNS, series(60)], [COLUMNS, series(contract_size="1.000")])
    head = f'inventory = "{book}"\nsheet = "S2"\ndecimal = ","'
    assert outcome(on=dividend(head=head)).column("new_contract_size") == ["1111"]
