"""An inventory file as rows of equal width under the rules' column names."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from ecrules import limits
from ecrules.diagnostics import Code, Diagnostic, Place, fail, listed, nearest, quoted, raise_errors
from ecrules.files.source import Source
from ecrules.inventory.eurex_export import CONTRACT, NAMED_COLUMNS, ProductList, contract_facts
from ecrules.language.rulebook import PRODUCT, TYPE, UNDERLYING, Rulebook
from ecrules.spelling import simplified
from ecrules.tables.open_any import open_sheet
from ecrules.tables.read_csv import unguarded
from ecrules.tables.sheet import Chunk, check_width, split_header
from ecrules.values.codes import code, trimmed

APPLIED_EVENTS = "applied_events"
STANDARD_SIZE = "standard_size"  # what a product list's contract size means for a series


class Rows(NamedTuple):
    numbers: Sequence[int]
    cells: list[list[str]]


class InventoryRows:
    def __init__(
        self, rules: Rulebook, source: Source, sheet: str | None, products: ProductList | None
    ) -> None:
        self.rules, self.products = rules, products
        self._meanings = {
            simplified(a): name for name, c in rules.columns.items() for a in (name, *c.aliases)
        }
        self._meanings.setdefault(simplified(APPLIED_EVENTS), APPLIED_EVENTS)
        self._meaning = lru_cache(maxsize=1024)(lambda title: self._meanings.get(simplified(title)))
        self.sheet = open_sheet(source, self._score, sheet)
        self.name = self.sheet.name
        self.header_row, header, _ = split_header(self.sheet, self._score)
        self._raw_width = len(header)
        titles = [str(trimmed(title)) for title in header]
        while not titles[-1] and len(titles) > 1:
            titles.pop()
        self._width = len(titles)
        self.titles = self._named(titles)
        self._contract = next((n for n, title in enumerate(titles) if simplified(title) == CONTRACT), None)
        added = [] if self._contract is None else [name for name in NAMED_COLUMNS if name in rules.columns]
        if products:
            added.append(TYPE)
            if products.has_isins:
                added.append(UNDERLYING)
            if products.has_sizes and STANDARD_SIZE in rules.columns:
                added.append(STANDARD_SIZE)
        self.names = list(dict.fromkeys([*self.titles, *added]))
        self.position = {name: position for position, name in enumerate(self.names)}
        self.short_rows: list[int] = []
        self.unlisted_products: set[str] = set()

    def _score(self, row: list[str]) -> int:
        cells = row[: limits.INVENTORY_COLUMNS]
        return len({self._meaning(cell) for cell in cells if len(cell) < 100} - {None})

    def _named(self, titles: list[str]) -> dict[str, str]:
        """The name of each column, with its heading in the file."""
        named: dict[str, str] = {}
        faults = []
        for position, title in enumerate(titles, 1):
            meaning = self._meaning(title)
            if meaning in named:
                message = f"the columns {quoted(named[meaning])} and {quoted(title)} both mean '{meaning}'"
                faults.append(
                    Diagnostic(
                        Code.COLUMN_TWICE,
                        message,
                        self.place(self.header_row),
                        "rename or remove one of them",
                    )
                )
            name = meaning or unguarded(title) or f"column {position}"
            while name in named and not meaning:
                name += f" ({position})"
            named[name] = title
        raise_errors(faults)
        return named

    def place(self, row: int, column: str = "") -> Place:
        return Place.in_table(self.name, row, column and self.titles.get(column, column))

    def misspelt_columns(self) -> list[Diagnostic]:
        """An optional column under a wrong name would pass through, and its default would move figures."""
        absent = {spelling: name for spelling, name in self._meanings.items() if name not in self.position}
        return [
            Diagnostic(
                Code.MISSPELT_COLUMN,
                f"the column {quoted(title)} is not used, but its name is close to '{absent[match]}'",
                self.place(self.header_row),
                "if that is meant, rename it or add it as an alias in the rules",
            )
            for name, title in self.titles.items()
            if name not in self.rules.columns and (match := nearest(simplified(title), absent, 0.85))
        ]

    def blank_hint(self, column: str) -> str:
        if self._contract is not None and column in NAMED_COLUMNS:
            return "fill it in, or give the contract a name such as 'ALV SI 20261218 PS AM C 430.00 0'"
        return (
            "fill it in, or add the product to the product list"
            if self.products and column == TYPE
            else "fill it in"
        )

    def missing_columns(self, names: list[str], whose: str = "") -> Diagnostic:
        unknown = [
            t for n, t in self.titles.items() if n not in self.rules.columns and simplified(t) != CONTRACT
        ]
        hints = [
            f"if {quoted(match)} means '{name}', rename it or add it as an alias in the rules"
            for name in names
            if (match := nearest(name, unknown))
        ]
        if not self.products and {TYPE, UNDERLYING} & set(names):
            hints.append("for an export of Eurex's contracts, pass the product list with --products")
        if UNDERLYING in names:
            hints.append("without ISINs, list the codes as 'products' in the event")
            if self.products:
                hints.append(f"{self.products.file} has neither UnderlyingISIN nor EquityISIN")
        described = [
            f"'{name}'" + (f" ({aliases[0]})" if (aliases := self.rules.columns[name].aliases) else "")
            for name in names
        ]
        noun, verb = ("column", "is") if len(names) == 1 else ("columns", "are")
        message = f"the {noun} {listed(described)} {verb} missing{whose}"
        return Diagnostic(
            Code.MISSING_COLUMN,
            message,
            self.place(self.header_row),
            "; ".join(hints) or "add it to the file",
        )

    def __iter__(self) -> Iterator[Rows]:
        self.short_rows.clear()
        for chunk in split_header(self.sheet, self._score)[2]:
            rows = Rows(range(chunk.first_row, chunk.first_row + len(chunk.rows)), chunk.rows)
            if set(map(len, chunk.rows)) != {self._width}:
                rows = self._squared(chunk)
            if self._contract is not None or self.products:
                for row in rows.cells:
                    self._complete(row)
            yield rows

    def _squared(self, chunk: Chunk) -> Rows:
        check_width(self.name, max(chunk.rows, key=len))
        numbers, cells = [], []
        filled = [(n, row) for n, row in enumerate(chunk.rows, chunk.first_row) if any(map(trimmed, row))]
        for number, row in filled:
            # With commas, a surplus field is what an unquoted decimal comma leaves, even if it is blank.
            shifted = self.sheet.delimiter == "," and len(row) > max(
                self._raw_width, min(len(r) for _, r in filled[:3])
            )
            if shifted or any(map(trimmed, row[self._width :])):
                message = f"the row has {len(row)} fields, but the header has {self._width}"
                hint = "give each column a heading, and put quotes around a value that holds the separator"
                fail(Code.LONG_ROW, message, self.place(number), hint)
            if len(row) < self._width and self.sheet.delimiter and len(self.short_rows) < 100_000:
                self.short_rows.append(number)
            numbers.append(number)
            cells.append(row[: self._width] + [""] * (self._width - len(row)))
        return Rows(numbers, cells)

    def _complete(self, row: list[str]) -> None:
        """Fills blanks from the contract's name and from the product list."""
        row += [""] * (len(self.names) - len(row))
        facts = (contract_facts(row[self._contract]) if self._contract is not None else None) or {}
        if self.products and PRODUCT in self.position:
            name = code(row[self.position[PRODUCT]]) or facts.get(PRODUCT, "")
            if product := self.products.products.get(name):
                facts[TYPE] = product.type or f"other: {product.described_type}"
                facts |= {UNDERLYING: product.isin, STANDARD_SIZE: product.size if product.type else ""}
            elif name:
                self.unlisted_products.add(name)
        for column, value in facts.items():
            if column in self.position and not trimmed(row[self.position[column]]):
                row[self.position[column]] = value
