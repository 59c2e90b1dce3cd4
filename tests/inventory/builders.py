"""Builds exports, replies and workbooks, and runs an event with an R of 0.9 on them."""

import json
import re
import zipfile
from typing import NamedTuple

import openpyxl

from tests.support import HEADER, ISIN, ecrules, event, records, refusal, write

COLUMNS = HEADER.split(",")[:10]
LAST_CUM_DAY, EX_DAY = "2027-04-26", "2027-04-27"


class Outcome(NamedTuple):
    rows: list
    messages: str
    warnings: list  # their codes, apart from the one on figures that lack a price

    def column(self, name):
        return [row[name] for row in self.rows]


def dividend(terms="special_dividend = 5.00\nclosing_price = 50.00", day=EX_DAY, **options):
    return event(terms, "special_dividend", day, **options)


def outcome(*arguments, on=None):
    result = ecrules("adjust", on or dividend(), *arguments)
    assert result.exit_code == 0, result.stderr
    codes = [code for code in re.findall(r"warning (W\d+)", result.stderr) if code != "W704"]
    return Outcome(records(result.stdout_bytes.decode()), result.stderr, codes)


def refused(*arguments, on=None):
    return refusal("adjust", on or dividend(), *arguments)


def next_inventory(*arguments, on=None):
    result = ecrules("run", on or dividend(), *arguments, "-o", "pack")
    assert result.exit_code == 0, result.stderr
    return "pack/inventory.csv"


def series(strike=50, open_interest=5, **changes):
    cells = ["MUS", "option", ISIN, "2027-12-17", "C", strike, 0, 100, 2.5, open_interest]
    return list((dict(zip(COLUMNS, cells, strict=True)) | changes).values())


def table(*rows, name="series.csv", header=COLUMNS, delimiter=","):
    return write(name, "".join(delimiter.join(map(str, row)) + "\n" for row in (header, *rows)))


def contract(strike=50, open_interest=0, kind="SI", **fields):
    name = f"MUS {kind} 20271217 PS AM C {strike:.2f} 0"
    usual = {"Product": "MUS", "Contract": name, "ContractSize": 100, "OpenInterest": open_interest}
    return usual | {"SettlementPrice": 2.5} | fields


def future(open_interest=0):
    return contract(0, open_interest, Product="MUSF", Contract="MUSF SI 20271217 CS", SettlementPrice=50)


def export(*contracts):
    return table(*(each.values() for each in contracts), name="export.csv", header=contracts[0])


def page(*rows, more=False, day=LAST_CUM_DAY, **info):
    return {"date": day, "data": rows, "pageInfo": {"hasNextPage": more, "endCursor": "x"} | info}


def reply(name="reply.json", **queries):
    return write(name, json.dumps({"data": queries}))


def products(*further, currency="EUR"):
    header = ["Product", "ProductType", "Currency", "ContractSize", "UnderlyingISIN"]
    rows = [("MUS", "OPTIONS", currency), *further]
    cells = ([code, f"SINGLE STOCK {kind}", money, 100, ISIN] for code, kind, money in rows)
    return "--products", table(*cells, name="products.csv", header=header)


def with_future():
    return products(("MUSF", "FUTURES", "EUR"))


def workbook(*sheets, change=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"S{number}")
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    book.save("book.xlsx")
    return "book.xlsx"


def rewritten(path, change, part="worksheets/"):
    with zipfile.ZipFile(path) as old, zipfile.ZipFile("rewritten.xlsx", "w") as new:
        texts = {name: old.read(name).decode() for name in old.namelist()}
        changed = {name: change(text) if part in name else text for name, text in texts.items()}
        assert changed != texts
        for name, text in changed.items():
            new.writestr(name, text)
    return "rewritten.xlsx"
