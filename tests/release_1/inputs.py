"""Inputs that need one of the ways to read them. Each function writes its files, and gives the way."""

from pathlib import Path
from typing import NamedTuple

import docx

from tests.inventory.forms import workbook
from tests.support import ISIN, event, write

HEADER = ["product", "type", "underlying_isin", "expiry", "contract_size", "open_interest"]


class Reading(NamedTuple):
    files: tuple
    option: tuple
    keywords: dict
    new_size: str  # The event doubles the size of a future.


def rows(size):
    return [HEADER, ["MUSF", "future", ISIN, "2099-12-18", size, "5"]]


def files(size):
    return event(), write("sizes.csv", "\n".join(map(";".join, rows(size))))


def a_term():
    return Reading(files("100"), ("--set", "new=3"), {"terms": {"new": 3}}, "400.0000")


def a_decimal_comma():
    return Reading(files("1,250"), ("--decimal", ","), {"decimal": ","}, "2.5000")


def a_decimal_point():
    return Reading(files("1.750"), ("--decimal", "."), {"decimal": "."}, "3.5000")


def a_sheet():
    book = write("sizes.xlsx", workbook(rows("100"), rows("70")))
    return Reading((event(), book), ("--sheet", "Data 2"), {"sheet": "Data 2"}, "140.0000")


def a_product_list():
    contracts = write("contracts.csv", "Contract,ContractSize,OpenInterest\nMUSF SI 20991218 CS,80,5\n")
    write("products.csv", f"Product,ProductType,EquityISIN\nMUSF,Single Stock Futures,{ISIN}\n")
    way = ("--products", "products.csv"), {"products": "products.csv"}
    return Reading((event(), contracts), *way, "160.0000")


READINGS = [a_term, a_decimal_comma, a_decimal_point, a_sheet, a_product_list]


def house_template():
    house = docx.Document()
    house.sections[0].header.paragraphs[0].text = "House header"
    house.save("house.docx")
    return Path("house.docx")


def has_house_header(word_file):
    return "House header" in [each.text for each in docx.Document(word_file).sections[0].header.paragraphs]
