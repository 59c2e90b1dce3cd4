"""A plain csv and decimal loop, written for this one event under the rules of 2026."""

import csv
import sys
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

RESULTS = [
    "status",
    "r_factor",
    "new_strike",
    "new_version",
    "new_contract_size",
    "new_settlement_price",
    "equalization_payment",
]
PRODUCT, TYPE, ISIN, STRIKE, VERSION, SIZE, PRICE, OPEN_INTEREST = 0, 1, 2, 5, 6, 7, 8, 9
WHOLE, TWO, FOUR = Decimal(1), Decimal("0.01"), Decimal("0.0001")


def main(inventory: str, output: str, isin: str, factor: str) -> None:
    r = Decimal(factor)
    with Path(inventory).open(newline="") as file:
        is_open = {row[PRODUCT] for row in csv.reader(file) if row[ISIN] == isin and int(row[OPEN_INTEREST])}
    with Path(inventory).open(newline="") as file, Path(output).open("w", newline="") as target:
        rows, writer = csv.reader(file), csv.writer(target)
        writer.writerow(next(rows) + RESULTS)
        for row in rows:
            if row[ISIN] != isin:
                continue
            if row[PRODUCT] not in is_open:
                writer.writerow([*row, "exempt", factor, *row[STRIKE : PRICE + 1], ""])
                continue
            size, price = Decimal(row[SIZE]), Decimal(row[PRICE])
            if row[TYPE] == "option":
                strike = (Decimal(row[STRIKE]) * r).quantize(TWO, ROUND_HALF_UP)
                new_size = (size / r).quantize(WHOLE, ROUND_HALF_UP)
                payment = (price * (new_size * r - size)).quantize(TWO, ROUND_HALF_UP)
                writer.writerow(
                    [*row, "adjusted", factor, strike, int(row[VERSION]) + 1, new_size, row[PRICE], payment]
                )
            else:
                new = (size / r).quantize(FOUR, ROUND_HALF_UP), (price * r).quantize(FOUR, ROUND_HALF_UP)
                writer.writerow([*row, "adjusted", factor, "", "", *new, ""])


if __name__ == "__main__":
    main(*sys.argv[1:])
