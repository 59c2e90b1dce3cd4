"""Eurex's list of products, which gives an export of contracts its types, shares and standard sizes."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ecrules.diagnostics import Code, Diagnostic, Place, fail
from ecrules.diagnostics.messages import all_of, say
from ecrules.files.source import Source
from ecrules.language.model.rulebook import EQUITY, PRODUCT, TYPE, UNDERLYING, Rulebook
from ecrules.spelling import simplified
from ecrules.tables.open_any import open_tables
from ecrules.tables.pages import check_pages
from ecrules.tables.sheet import InputSheet, split_header
from ecrules.values.codes import code, is_dummy_isin, trimmed
from ecrules.values.fields import choice_named

STANDARD_SIZE = "standard_size"  # what the list's contract size means for a series
PRODUCT_CURRENCY = "product_currency"

# For each column that the list fills, the headings that may hold it, the most telling first.
_HEADINGS = {
    PRODUCT: ("Product", "PRODUCT_ID"),
    TYPE: ("PRODUCT_GROUP", "ProductType"),
    UNDERLYING: ("EquityISIN", "SHARE_ISIN", "UnderlyingISIN"),
    STANDARD_SIZE: ("ContractSize",),
    PRODUCT_CURRENCY: ("Currency",),
    "product_isin": ("ProductISIN",),
}
_KNOWN = {simplified(heading) for headings in _HEADINGS.values() for heading in headings}
_FIELDS_OF_A_SERIES = {"contract", "expirationdate", "expiry", "openinterest"}


class Product(NamedTuple):
    type: str  # '' for a type that the rules do not know
    described_type: str
    facts: dict[str, str]  # by column


class ProductList(NamedTuple):
    file: str
    products: dict[str, Product]
    columns: list[str]  # those of the rules that it fills
    warnings: tuple[Diagnostic, ...] = ()


def _score(row: list[str]) -> int:
    return len(_KNOWN.intersection(map(simplified, row)))


def lists_products(sheet: InputSheet) -> bool:
    """Whether the answer to a query is a product list, and no list of series."""
    fields = set(map(simplified, next(sheet.rows(), []))) if sheet.query else set()
    return "producttype" in fields and fields.isdisjoint(_FIELDS_OF_A_SERIES)


def heads_products(row: list[str]) -> bool:
    """Whether a row is the header of a product list, and not that of a list of series."""
    fields = set(map(simplified, row))
    has_product = not fields.isdisjoint(map(simplified, _HEADINGS[PRODUCT]))
    has_type = not fields.isdisjoint(map(simplified, _HEADINGS[TYPE]))
    return has_product and has_type and fields.isdisjoint(_FIELDS_OF_A_SERIES)


def _product(rules: Rulebook, cells: dict[str, list[str]]) -> Product:
    type = next(filter(None, (choice_named(text, rules.types.values()) for text in cells[TYPE])), "")
    facts = {column: texts[0] for column, texts in cells.items() if column != PRODUCT}
    facts |= {TYPE: type or f"other: {facts[TYPE]}", UNDERLYING: code(facts[UNDERLYING])}
    dummy = next(filter(is_dummy_isin, map(code, cells[UNDERLYING])), facts[UNDERLYING])
    facts[EQUITY] = ""
    if EQUITY in rules.columns and dummy != facts[UNDERLYING]:
        facts |= {UNDERLYING: dummy, EQUITY: facts[UNDERLYING]}
    # An adjusted product may be listed with its adjusted size, which is no standard size.
    if not type or re.search(r"[.,][0-9]*[1-9]", facts[STANDARD_SIZE]):
        facts[STANDARD_SIZE] = ""
    return Product(type, cells[TYPE][0], facts)


def _positions(sheet: InputSheet, header: list[str]) -> dict[str, list[int]]:
    positions = {simplified(heading): position for position, heading in enumerate(header)}
    found = {
        column: [positions[key] for key in map(simplified, headings) if key in positions]
        for column, headings in _HEADINGS.items()
    }
    if missing := [" or ".join(_HEADINGS[column]) for column in (PRODUCT, TYPE) if not found[column]]:
        message = say("the product list lacks the columns {missing}", missing=all_of(missing))
        fail(
            Code.MISSING_COLUMN,
            message,
            Place(sheet.name),
            say("give an export of ProductInfos, or productlist.csv"),
        )
    return found


def _rows(sheet: InputSheet, filled: dict[str, None]) -> Iterator[tuple[int, dict[str, list[str]]]]:
    """Each row's number and its texts by column. The columns that the sheet has join `filled`."""
    _, header, chunks = split_header(sheet, _score)
    positions = _positions(sheet, header)
    filled.update(dict.fromkeys(column for column, found in positions.items() if found))
    for chunk in chunks:
        for number, row in enumerate(chunk.rows, chunk.first_row):
            yield (
                number,
                {
                    column: [cell for n in places if n < len(row) and (cell := trimmed(row[n]))] or [""]
                    for column, places in positions.items()
                },
            )


def product_list(rules: Rulebook, sheets: Sequence[InputSheet]) -> ProductList:
    warnings = check_pages(sheets)
    products: dict[str, Product] = {}
    filled: dict[str, None] = {}
    for sheet in sheets:
        for number, cells in _rows(sheet, filled):
            name, product = code(cells[PRODUCT][0]), _product(rules, cells)
            if name and products.setdefault(name, product) != product:
                message = say("the product {name} is listed twice, with different facts", name=name)
                fail(Code.PRODUCT_DISAGREES, message, Place.in_table(sheet.name, number), say("keep one row"))
    columns = [each for each in filled if each != PRODUCT and each in rules.columns]
    if any(product.facts[EQUITY] for product in products.values()):
        columns.append(EQUITY)
    return ProductList(sheets[0].name, products, columns, tuple(warnings))


def read_products(rules: Rulebook, source: Source) -> ProductList:
    sheets = open_tables(source, _score).sheets
    return product_list(rules, [each for each in sheets if lists_products(each)] or sheets)
