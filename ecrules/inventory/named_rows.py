"""One table of an inventory as rows of equal width under the rules' column names."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from ecrules import limits
from ecrules.diagnostics import Code, Diagnostic, Place, fail, listed, nearest, quoted, raise_errors
from ecrules.inventory import eurex_export as export
from ecrules.inventory.product_list import PRODUCT_CURRENCY, ProductList
from ecrules.language.rulebook import PRODUCT, TYPE, UNDERLYING, Rulebook
from ecrules.spelling import simplified
from ecrules.tables.read_csv import unguarded
from ecrules.tables.sheet import Chunk, Sheet, check_width, split_header
from ecrules.values.codes import code, trimmed

APPLIED_EVENTS = "applied_events"
_DAY_NUMBER = re.compile(r"[0-9]{5}(?=$|[.,])")


class Rows(NamedTuple):
    numbers: Sequence[int]
    cells: list[list[str]]


class Headings:
    """What the headings of a file mean under a rulebook."""

    def __init__(self, rules: Rulebook) -> None:
        self.meanings = {simplified(a): name for name, c in rules.columns.items() for a in (name, *c.aliases)}
        self.meanings.setdefault(simplified(APPLIED_EVENTS), APPLIED_EVENTS)
        self.meaning = lru_cache(maxsize=1024)(lambda title: self.meanings.get(simplified(title)))

    def score(self, row: list[str]) -> int:
        cells = row[: limits.INVENTORY_COLUMNS]
        return len({self.meaning(cell) for cell in cells if len(cell) < 100} - {None})


class InventoryRows:
    def __init__(
        self, rules: Rulebook, sheet: Sheet, products: ProductList | None, selects_by_code: bool
    ) -> None:
        self.rules, self.sheet, self.name, self.products = rules, sheet, sheet.name, products
        self._headings = Headings(rules)
        self.header_row, header, _ = split_header(sheet, self._headings.score)
        self._raw_width = len(header)
        titles = [str(trimmed(title)) for title in header]
        while not titles[-1] and len(titles) > 1:
            titles.pop()
        self._width = len(titles)
        isin_columns = sum(self._headings.meaning(title) == UNDERLYING for title in titles)
        has_other_isin = (
            isin_columns > 1 or selects_by_code or bool(products and UNDERLYING in products.columns)
        )
        self._superseded = export.superseded(titles, has_other_isin)
        self.titles = self._named(titles)
        self._contract = self._position_of([export.CONTRACT])
        self._currency = self._position_of(export.CURRENCY) if PRODUCT_CURRENCY in rules.columns else None
        self._is_flexible = sheet.query == export.FLEXIBLE_QUERY
        added = [
            *(export.NAMED_COLUMNS if self._contract is not None else ()),
            *([export.FLEXIBLE] if self._is_flexible else ()),
            *(products.columns if products else ()),
            *([PRODUCT_CURRENCY] if self._currency is not None else ()),
        ]
        self._is_completed = bool(added)
        self.names = list(dict.fromkeys([*self.titles, *(name for name in added if name in rules.columns)]))
        self.position = {name: position for position, name in enumerate(self.names)}
        self.short_rows: list[int] = []
        self.unlisted_products: set[str] = set()
        self.has_flexible = self._is_flexible

    @property
    def is_export(self) -> bool:
        """Whether it is known to come from the API, whose queries keep flexible series apart."""
        return bool(self.sheet.query) or (self._contract is not None and export.FLEXIBLE not in self.titles)

    def _position_of(self, fields: Sequence[str]) -> int | None:
        name = export.heading_of(self.titles, fields)
        return None if name is None else list(self.titles).index(name)

    def _named(self, titles: list[str]) -> dict[str, str]:
        """The name of each column, with its heading in the file."""
        named: dict[str, str] = {}
        faults = []
        for position, title in enumerate(titles, 1):
            meaning = None if simplified(title) in self._superseded else self._headings.meaning(title)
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
        absent = {
            spelling: name for spelling, name in self._headings.meanings.items() if name not in self.position
        }
        return [
            Diagnostic(
                Code.MISSPELT_COLUMN,
                f"the column {quoted(title)} is not used, but its name is close to '{absent[match]}'",
                self.place(self.header_row),
                "if that is meant, rename it or add it as an alias in the rules",
            )
            for name, title in self.titles.items()
            if name not in self.rules.columns
            and simplified(title) not in export.OTHER_FIELDS
            and (match := nearest(simplified(title), absent, 0.85))
        ]

    def blank_hint(self, column: str) -> str:
        if self._contract is not None and column in export.NAMED_COLUMNS:
            return "fill it in, or give the contract a name such as 'ALV SI 20261218 PS AM C 430.00 0'"
        return (
            "fill it in, or add the product to the product list"
            if self.products and column == TYPE
            else "fill it in"
        )

    def missing_columns(self, names: list[str], whose: str = "") -> Diagnostic:
        unknown = [
            t
            for n, t in self.titles.items()
            if n not in self.rules.columns and simplified(t) not in export.OTHER_FIELDS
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
        for chunk in split_header(self.sheet, self._headings.score)[2]:
            rows = Rows(range(chunk.first_row, chunk.first_row + len(chunk.rows)), chunk.rows)
            if set(map(len, chunk.rows)) != {self._width}:
                rows = self._squared(chunk)
            if self._is_completed:
                for row in rows.cells:
                    self._complete(row)
            if self.sheet.day_offset:
                self._shift_days(rows.cells)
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
        facts = (export.contract_facts(row[self._contract]) if self._contract is not None else None) or {}
        if self._is_flexible or facts.get(export.FLEXIBLE) == "yes":
            facts[export.FLEXIBLE], self.has_flexible = "yes", True
        if self.products and PRODUCT in self.position:
            name = code(row[self.position[PRODUCT]]) or facts.get(PRODUCT, "")
            if product := self.products.products.get(name):
                facts |= product.facts
            elif name:
                self.unlisted_products.add(name)
        if self._currency is not None and trimmed(row[self._currency]):
            facts[PRODUCT_CURRENCY] = row[self._currency]
        for column, value in facts.items():
            if column in self.position and not trimmed(row[self.position[column]]):
                row[self.position[column]] = value

    def _shift_days(self, rows: list[list[str]]) -> None:
        """A date without a date's format is a day number, and this workbook counts those from another day."""
        columns = self.rules.columns
        dates = [
            n for name, n in self.position.items() if name in columns and columns[name].type.name == "date"
        ]
        for row in rows:
            for position in dates:
                if days := _DAY_NUMBER.match(row[position]):
                    row[position] = str(int(days[0]) + self.sheet.day_offset)
