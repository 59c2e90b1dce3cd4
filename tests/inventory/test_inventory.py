import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

from ecrules import adjust, limits
from tests.inventory.forms import FORMS, ROWS, SERIES, saved, typed, workbook
from tests.support import (
    FUTURE,
    HEADER,
    ISIN,
    OPTION,
    OTHER_ISIN,
    adjusted,
    ecrules,
    event,
    example,
    inventory,
    refusal,
    write,
)

EVENT = example("special-dividend")[0]
SHORT = "product;type;underlying_isin;expiry;contract_size;open_interest"


def figures(path):
    return [{k: v for k, v in row.items() if k != "expiry"} for row in adjust(EVENT, path).rows()]


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_figures(form):
    assert figures(write("inventory.dat", FORMS[form](ROWS))) == figures(SERIES)


def test_a_workbook_saved_by_libreoffice():
    sample = Path(__file__).parent / "samples" / "libreoffice.xlsx"
    assert list(adjust(EVENT, sample).rows()) == list(adjust(EVENT, SERIES).rows())


@pytest.mark.parametrize("delimiter", ";,")
def test_a_lone_1000_is_ambiguous(delimiter):
    files = event(), write("a.csv", f"{SHORT}\nF;future;{ISIN};2099-12-18;1.000;5".replace(";", delimiter))
    message = refusal("adjust", *files)
    assert "row 2, column 'contract_size'" in message and "1 or 1000" in message and "--decimal" in message
    assert adjusted(*files, "--decimal", ",")[0]["new_contract_size"] == "2000.0000"
    assert adjusted(*files, "--decimal", ".")[0]["new_contract_size"] == "2.0000"


def test_another_shares_row_is_evidence():
    file = write(
        "a.csv", f"{SHORT}\nF;future;{ISIN};2099-12-18;1.000;5\nG;future;{OTHER_ISIN};2099-12-18;10,5;5"
    )
    assert adjusted(event(), file)[0]["contract_size"] == "1000"


def test_slashed_dates_need_evidence():
    doubtful = OPTION.replace("2099-12-18", "03/06/2099")
    assert "which is the day" in refusal("adjust", event(), inventory(doubtful))
    clear = FUTURE.replace("2099-12-18", "12/18/2099")
    assert adjusted(event(), inventory(doubtful, clear))[0]["expiry"] == "2099-03-06"


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([OPTION.replace("44.00", '"44,5"'), FUTURE], "does not fit the decimal point"),
        ([OPTION.replace("44.00", "44,50")], "the row has 13 fields"),
        (
            [OPTION, FUTURE, FUTURE, FUTURE.replace("48.7125", "48,7").replace("no,no", ",")],
            "row 5: error E604",
        ),
        ([OPTION.replace("44.00", "")], "column 'strike': error E609"),
        ([OPTION.replace("44.00", "0")], "the strike 0 of MUS"),
        ([OPTION.replace(",120,", ",-1,")], "must be at least 0"),
        ([OPTION.replace(",120,", ",1.5,")], "not a whole number"),
        ([OPTION.replace("5.85", "NaN")], "not a number"),
        ([OPTION.replace("no,no", "no,#NV")], "error value of the spreadsheet"),
        ([OPTION.replace("12-18", "02-30")], "not a day of the calendar"),
        ([OPTION.replace("option", "optoin")], "did you mean 'option'?"),
        ([OPTION, OPTION.replace(ISIN, "XS0000000008")], "rows of MUS disagree on their underlying"),
        ([OPTION, OPTION.replace(ISIN, "")], "rows of MUS disagree on their underlying"),
        ([OPTION, OPTION.replace(ISIN, "").replace("MUS", "")], "row 3: error E609"),
        ([OPTION, FUTURE.replace("MUSF", "MUS")], "disagree on their type"),
        ([OPTION.replace(ISIN, OTHER_ISIN)], f"it has {OTHER_ISIN}"),
        ([OPTION.replace("MUS", '"MUS'), FUTURE], "not closed"),
        ([OPTION.replace("44.00", "1e31")], "past the limit"),
        ([OPTION.replace("44.00", "1" * 41)], "past the limit"),
        ([OPTION.replace("MUS", "M" * (limits.FIELD_CHARACTERS + 1))], "longer than the limit"),
        ([OPTION.replace("MUS", "M" * 200_000)], "longer than the limit"),
        (["," * 20_000], "more columns than"),
        (["M" * 1_000_000], "a line is too long"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(rows, words):
    assert words in refusal("adjust", event(), inventory(*rows))


def test_many_errors_come_at_once_and_only_for_the_share():
    bad = OPTION.replace("44.00", "x").replace("5.85", "y")
    message = refusal(
        "adjust", event(), inventory(bad, bad.replace(ISIN, OTHER_ISIN).replace("MUS", "B"), bad)
    )
    assert [line.split(":")[0] for line in message.splitlines() if "error" in line] == [
        f"inventory.csv, row {row}, column '{column}'"
        for row in (2, 4)
        for column in ("strike", "settlement_price")
    ]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (FUTURE.replace(ISIN, "XS0000000008"), "MUSF is left out"),
        (FUTURE.replace(ISIN, ""), "it has no underlying"),
        (FUTURE.replace("MUSF", "MUSF."), "unusual product code"),
        (",,,,,,,,,920,,", "names no product"),
        (FUTURE.removesuffix(",no,no"), "shorter than the header"),
    ],
)
def test_doubtful_rows_get_a_warning(row, words):
    result = ecrules("adjust", event(), inventory(OPTION, row))
    assert result.exit_code == 0 and words in result.stderr


def test_what_exports_put_in_a_futures_unused_columns():
    (row,) = adjusted(event(), inventory(FUTURE.replace(",,,,", ",-,0,0,")))
    assert (row["call_put"], row["new_contract_size"]) == ("", "200.0000")


def test_a_stored_number_and_the_same_digits_as_text_stay_apart():
    header = HEADER.split(",")
    rows = [OPTION.split(",") for _ in range(3)]
    for row, strike in zip(rows, (1.125, "1.125", "2,5"), strict=True):
        row[header.index("strike")], row[header.index("settlement_price")] = strike, ""
    book = openpyxl.Workbook()
    for row in (header, *rows):
        book.active.append(row)
    book.save("inventory.xlsx")
    assert [row["strike"] for row in adjusted(event(), "inventory.xlsx")] == ["1.125", "1125", "2.5"]


def test_column_faults():
    assert "both mean 'strike'" in refusal(
        "adjust", event(), inventory(OPTION + ",1", header=HEADER + ",Basispreis")
    )
    assert "if 'strik' means 'strike'" in refusal(
        "adjust", event(), inventory(header=HEADER.replace("strike", "strik"))
    )


def test_a_misspelt_optional_column_gets_a_warning():
    result = ecrules("adjust", event(), inventory(header=HEADER.replace("flexible", "flexibile")))
    assert "'flexibile' is not used, but its name is close to 'flexible'" in result.stderr


def test_other_columns_pass_through():
    (row,) = adjusted(event(), inventory(OPTION + ',"007, 1,50 ",open', header=HEADER + ",Notiz,status"))
    assert (row["Notiz"], row["input_status"], row["status"]) == ("007, 1,50 ", "open", "adjusted")


def test_an_alias_is_a_rule(workspace):
    path = workspace / "rules/contracts.ecr"
    write(path, path.read_text("utf-8").replace('"Ausübungspreis"', '"Ausübungspreis", "Prix"'))
    assert (
        adjusted(event(), inventory(header=HEADER.replace("strike", "prix")), "--rules", "rules")[0][
            "new_strike"
        ]
        == "22.00"
    )


def test_an_inventory_without_isins():
    file = inventory(header=HEADER.replace("underlying_isin", "note"))
    assert "'products' in the event" in refusal("adjust", event(), file)
    assert [row["product"] for row in adjusted(event(head='products = ["musf"]'), file)] == ["MUSF"]
    assert "did you mean 'MUSF'?" in refusal("adjust", event(head='products = ["MUS", "MUSFF"]'), file)


def test_a_list_of_products_is_held_against_the_isins():
    file = event(head='products = ["MUS"]')
    assert "MUSF is left out: it is on this share" in ecrules("adjust", file, inventory()).stderr
    assert f"'{ISIN}' in the event" in refusal("adjust", file, inventory(OPTION.replace(ISIN, OTHER_ISIN)))


def test_mixed_encodings_are_refused():
    data = f"{HEADER},Größe\n{OPTION},".encode() + "süß".encode("cp1252")
    assert "mixes them" in refusal("adjust", event(), write("a.csv", data))


def test_workbook_cells():
    rows = typed(ROWS[:2])
    rows[1][8] = 0.07000000000000002
    rows[1][5] = 1.125
    (row,) = adjusted(event(), write("a.xlsx", workbook(rows)))
    assert (row["settlement_price"], row["strike"]) == ("0.07", "1.125")
    for cell, words in (("#DIV/0!", "error value"), ("=1+1", "a formula whose result"), (None, "is unknown")):
        rows[1][9] = cell
        assert words in refusal("adjust", event(), write("a.xlsx", workbook(rows)))


def test_choosing_a_sheet():
    file = write("a.xlsx", workbook(ROWS, ROWS[:2]))
    assert "--sheet" in refusal("adjust", event(), file)
    assert len(adjusted(event(), file, "--sheet", "data 2")) == 1
    assert "did you mean 'Data" in refusal("adjust", event(), file, "--sheet", "Data")


def test_the_unpacked_size_is_limited():
    with zipfile.ZipFile(output := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/big.xml", bytes(limits.UNPACKED_BYTES + 1))
    assert "unpacked, the file is larger" in refusal("adjust", event(), write("a.xlsx", output.getvalue()))


@pytest.mark.parametrize(
    ("limit", "form", "words"),
    [
        ("INVENTORY_ROWS", saved, "more rows than"),
        ("INVENTORY_COLUMNS", saved, "more columns than"),
        ("INVENTORY_COLUMNS", workbook, "more columns than"),
        ("INVENTORY_BYTES", saved, "larger than the limit"),
        ("JSON_BYTES", FORMS["JSON"], "larger than the limit"),
    ],
)
def test_limits(monkeypatch, limit, form, words):
    monkeypatch.setattr(limits, limit, 3)
    assert words in refusal("adjust", event(), write("a.dat", form(ROWS)))


CONTRACTS = """Product,Contract,ContractSize,OpenInterest,PreviousDaySettlementPrice
MUS,MUS SI 20991218 PS AM C 430.00 0,100,5,1.5
MUS,MUS FI 20991218 PS EU P 430.125 1,102.5,0,2.5
M2US,M2US SI 20991218 CS,1000,1,0.5
ODAX,ODAX SI 20991218 CS EU C 23500 0,5,7,2800.7
"""
PRODUCT_LISTS = [
    "Product,ProductType,ContractSize,UnderlyingISIN,EquityISIN\n"
    f"MUS,SINGLE STOCK OPTIONS,100,{ISIN},\nM2US,SINGLE STOCK DIVIDEND FUTURES,1000,{OTHER_ISIN},{ISIN}\n"
    "ODAX,INDEX OPTIONS,5,DE0008469008,\n",
    "PRODUCT_ID;PRODUCT_TYPE;PRODUCT_GROUP;UNDERLYING_ISIN;SHARE_ISIN;CONTRACT_SIZE;\n"
    f" MUS;OSTK;Equity Options;{ISIN};;100;;0;0\n"
    f"M2US;FSTK;Single Stock Dividend Futures ;{OTHER_ISIN};{ISIN};1000;;0;1\n"
    "ODAX;OINX;Index Options;DE0008469008;;5;;0;0\n",
]


@pytest.mark.parametrize("products", PRODUCT_LISTS)
def test_eurex_reference_data(products):
    rows = adjusted(event(), write("contracts.csv", CONTRACTS), "--products", write("products.csv", products))
    assert [(r["type"], r["expiry"], r["call_put"], r["new_strike"], r["new_version"]) for r in rows] == [
        ("option", "2099-12-18", "C", "215.00", "1"),
        ("option", "2099-12-18", "P", "215.0625", "2"),
        ("dividend_future", "2099-12-18", "", "", ""),
    ]


def test_an_adjusted_size_in_the_product_list_is_no_standard_size():
    products = write("products.csv", PRODUCT_LISTS[0].replace(",1000,", ",1048.4566,"))
    rows = adjusted(event(), write("contracts.csv", CONTRACTS), "--products", products)
    assert [row["standard_size"] for row in rows] == ["100", "100", ""]


def test_an_export_names_what_it_lacks():
    message = refusal("adjust", event(), write("a.csv", "Product,Contract\nMUS,MUS SI 20991218 CS\n"))
    assert all(word in message for word in ("ContractSize", "OpenInterest", "--products"))
