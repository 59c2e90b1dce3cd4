"""Seeded inventories for the benchmark."""

import csv
import random
import re
import zipfile
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path

import xlsxwriter

from ecrules.files.zips import zip_bytes

ISIN, OTHER_ISIN = "XS0000000009", "XS0000000017"
R = "0.89250751"
EVENT = f"""kind = "rights_issue"
company = "Muster AG"
isin = "{ISIN}"
currency = "EUR"
issue_date = 2026-06-11
ex_date = 2026-06-12

[terms]
held = 2
new = 1
subscription_price = 11.65
closing_price = 17.195
"""
_HEADER = (
    "product,type,underlying_isin,expiry,call_put,strike,version,contract_size,"
    "settlement_price,open_interest,flexible,lepo\n"
)
_PRODUCT_SERIES = 500


def _decimal(units: int, places: int) -> str:
    return f"{units // 10**places}.{units % 10**places:0{places}}"


def _product(number: int, isin: str, repeating: bool, chance: random.Random) -> Iterator[str]:
    """Every fourth product is a future, and every twentieth has no open interest."""
    step = chance.choice((50, 100, 200, 500))
    for series in range(_PRODUCT_SERIES):
        was_adjusted = series % 5 == 0
        size = chance.choice(("102.6679", "113.0003", "104.8457")) if was_adjusted else "100"
        strike = _decimal((20 + series // 2 % 25) * step - 37 * was_adjusted, 2)
        if not repeating:
            unique = number * _PRODUCT_SERIES + series
            size, strike = _decimal(1_000_000 + unique, 4), _decimal(1_000 + 2 * unique, 2)
        interest = 0 if number % 20 == 19 else chance.randrange(2_000)
        rest = f"{size},{_decimal(chance.randrange(1, 5_000_000), 4)},{interest},no,no\n"
        if number % 4 == 3:
            yield f"F{number},future,{isin},{2027 + series // 12}-{series % 12 + 1:02}-15,,,,{rest}"
        else:
            terms = f"2027-{series // 50 + 1:02}-15,{'CP'[series % 2]},{strike},{int(was_adjusted)}"
            yield f"O{number},option,{isin},{terms},{rest}"


def write_inventory(path: Path, series: int, on_share: int, repeating: bool = True) -> Path:
    """Without `repeating`, no strike and no size occurs twice."""
    chance = random.Random(1)
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(_HEADER)
        for number in range(series // _PRODUCT_SERIES):
            isin = ISIN if number < on_share // _PRODUCT_SERIES else OTHER_ISIN
            file.writelines(_product(number, isin, repeating, chance))
    return path


def write_workbook(inventory: Path) -> Path:
    """The same rows, with numbers and dates stored as such, and no recorded size."""
    path = inventory.with_suffix(".xlsx")
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book, inventory.open() as file:
        sheet = book.add_worksheet()
        for number, row in enumerate(csv.reader(file)):
            for position, text in enumerate(row):
                if re.fullmatch(r"[0-9.]+", text):
                    sheet.write_number(number, position, Decimal(text))
                elif re.fullmatch(r"[0-9-]{10}", text):
                    sheet.write_datetime(number, position, date.fromisoformat(text))
                elif text:
                    sheet.write_string(number, position, text)
    with zipfile.ZipFile(path) as archive:
        parts = {name: re.sub(rb"<dimension [^>]*>", b"", archive.read(name)) for name in archive.namelist()}
    path.write_bytes(zip_bytes(parts))
    return path
