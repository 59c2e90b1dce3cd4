"""Completes rows from Eurex's reference data: what a contract's name holds, and the product list."""

import re
from typing import NamedTuple

from ecrules.diagnostics import Code, Place, fail, listed
from ecrules.files.source import Source
from ecrules.language.rulebook import Rulebook
from ecrules.spelling import simplified
from ecrules.tables.open_any import open_sheet
from ecrules.tables.sheet import split_header
from ecrules.values.codes import code, trimmed
from ecrules.values.fields import choice_named
from ecrules.values.numbers import StoredNumber

CONTRACT = "contract"
_CONTRACT_NAME = re.compile(
    r"(?P<product>\S+) (?P<flexible>SI|FI) (?P<expiry>\d{8}) (?:CS|PS)"
    r"(?: (?:EU|AM) (?P<call_put>[CP]) (?P<strike>\d+(?:\.\d+)?) (?P<version>\d+))?"
)
NAMED_COLUMNS = tuple(_CONTRACT_NAME.groupindex)

# For each fact, the headings that may hold it, the most telling first.
_HEADINGS = {
    "product": ("Product", "PRODUCT_ID"),
    "type": ("PRODUCT_GROUP", "ProductType"),
    "isin": ("EquityISIN", "SHARE_ISIN", "UnderlyingISIN"),
    "size": ("ContractSize",),
}
_KNOWN = {simplified(heading) for headings in _HEADINGS.values() for heading in headings}


def contract_facts(name: str) -> dict[str, str] | None:
    """The columns that a name such as 'ALV SI 20261218 PS AM C 430.00 0' holds."""
    match = _CONTRACT_NAME.fullmatch(" ".join(name.upper().split()))
    if not match:
        return None
    facts = match.groupdict("")
    return facts | {
        "flexible": "yes" if facts["flexible"] == "FI" else "no",
        "strike": facts["strike"] and StoredNumber(facts["strike"]),
    }


class Product(NamedTuple):
    type: str  # '' for a type that the rules do not know
    described_type: str
    isin: str
    size: str


class ProductList(NamedTuple):
    file: str
    products: dict[str, Product]
    has_isins: bool
    has_sizes: bool


def read_products(rules: Rulebook, source: Source) -> ProductList:
    def score(row: list[str]) -> int:
        return len(_KNOWN.intersection(map(simplified, row)))

    sheet = open_sheet(source, score)
    _, header, chunks = split_header(sheet, score)
    positions = {simplified(heading): position for position, heading in enumerate(header)}
    found = {
        fact: [positions[key] for key in map(simplified, headings) if key in positions]
        for fact, headings in _HEADINGS.items()
    }
    if missing := [" or ".join(_HEADINGS[fact]) for fact in ("product", "type") if not found[fact]]:
        hint = "give an export of ProductInfos, or productlist.csv"
        fail(
            Code.MISSING_COLUMN,
            f"the product list lacks the columns {listed(missing)}",
            Place(sheet.name),
            hint,
        )
    products: dict[str, Product] = {}
    for chunk in chunks:
        for number, row in enumerate(chunk.rows, chunk.first_row):
            cells = {
                fact: [cell for n in places if n < len(row) and (cell := trimmed(row[n]))] or [""]
                for fact, places in found.items()
            }
            # An adjusted product may be listed with its adjusted size, which is no standard size.
            size = "" if re.search(r"[.,][0-9]*[1-9]", cells["size"][0]) else cells["size"][0]
            types = (choice_named(text, rules.types.values()) for text in cells["type"])
            product = Product(next(filter(None, types), ""), cells["type"][0], code(cells["isin"][0]), size)
            if (name := code(cells["product"][0])) and products.setdefault(name, product) != product:
                place = Place.in_table(sheet.name, number)
                fail(
                    Code.PRODUCT_DISAGREES,
                    f"the product {name} is listed twice, with different facts",
                    place,
                    "keep one row",
                )
    return ProductList(sheet.name, products, bool(found["isin"]), bool(found["size"]))
