"""The two passes that the loop and zen-engine share: find the open products, then adjust each row."""

import csv
import sys
from collections.abc import Callable
from pathlib import Path

RESULTS = ["status", "r_factor", "new_strike", "new_version", "new_contract_size", "new_settlement_price"]
PRODUCT, TYPE, ISIN, STRIKE, VERSION, SIZE, PRICE, OPEN_INTEREST = 0, 1, 2, 5, 6, 7, 8, 9

Rule = Callable[[str], object]


def adjust(strike: Rule, version: Rule, size: Rule, price: Rule) -> None:
    inventory, output, isin, factor = sys.argv[1:]
    with Path(inventory).open(newline="") as file:
        is_open = {row[PRODUCT] for row in csv.reader(file) if row[ISIN] == isin and int(row[OPEN_INTEREST])}
    with Path(inventory).open(newline="") as file, Path(output).open("w", newline="") as target:
        rows, writer = csv.reader(file), csv.writer(target)
        writer.writerow(next(rows) + RESULTS)
        for row in rows:
            if row[ISIN] != isin:
                continue
            if row[PRODUCT] not in is_open:
                writer.writerow([*row, "exempt", factor, *row[STRIKE : PRICE + 1]])
            elif row[TYPE] == "option":
                new = strike(row[STRIKE]), version(row[VERSION]), size(row[SIZE]), row[PRICE]
                writer.writerow([*row, "adjusted", factor, *new])
            else:
                writer.writerow([*row, "adjusted", factor, "", "", size(row[SIZE]), price(row[PRICE])])
