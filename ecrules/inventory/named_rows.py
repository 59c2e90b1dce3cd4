"""One table of an inventory as rows of equal width under the rules' column names."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import compress
from typing import NamedTuple

from ecrules import limits
from ecrules.diagnostics import Code, Diagnostic, Place, fail, nearest, quoted, raise_errors
from ecrules.diagnostics.messages import Control, Message, all_of, in_a_row, on_the_page, say
from ecrules.inventory import eurex_export as export
from ecrules.inventory.product_list import PRODUCT_CURRENCY, ProductList
from ecrules.language.model.rulebook import EQUITY, PRODUCT, TYPE, UNDERLYING, Rulebook
from ecrules.spelling import simplified
from ecrules.tables.read_csv import unguarded
from ecrules.tables.sheet import Chunk, ColumnBlock, InputSheet, check_width, pieces_below, split_header
from ecrules.values.codes import code, trimmed

APPLIED_EVENTS = "applied_events"
PASS_THE_PRODUCT_LIST = on_the_page(Control.PRODUCT_LIST, say("pass the product list with --products"))
_DAY_NUMBER = re.compile(r"[0-9]{5}(?=$|[.,])")


class Rows(NamedTuple):
    numbers: Sequence[int]
    columns: dict[str, Sequence[str]]

    def where(self, mask: Sequence[bool]) -> "Rows":
        if all(mask):
            return self
        columns: dict[str, Sequence[str]] = {
            name: list(compress(cells, mask)) for name, cells in self.columns.items()
        }
        return Rows(list(compress(self.numbers, mask)), columns)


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
        self, rules: Rulebook, sheet: InputSheet, products: ProductList | None, selects_by_code: bool
    ) -> None:
        self.rules, self.sheet, self.name, self.products = rules, sheet, sheet.name, products
        self._headings = Headings(rules)
        self.header_row, header, _ = split_header(sheet, self._headings.score)
        self._raw_width = len(header)
        titles = [str(trimmed(title)) for title in header]
        while not titles[-1] and len(titles) > 1:
            titles.pop()
        self._width = len(titles)
        isin_columns = sum(self._headings.meaning(title) in (UNDERLYING, EQUITY) for title in titles)
        has_other_isin = (
            isin_columns > 1 or selects_by_code or bool(products and UNDERLYING in products.columns)
        )
        self._superseded = export.superseded(titles, has_other_isin)
        self.titles = self._named(titles)
        self._contract = export.heading_of(self.titles, [export.CONTRACT])
        self._currency = (
            export.heading_of(self.titles, export.CURRENCY) if PRODUCT_CURRENCY in rules.columns else None
        )
        self._is_flexible = sheet.query == export.FLEXIBLE_QUERY
        added = [
            *(export.NAMED_COLUMNS if self._contract is not None else ()),
            *([export.FLEXIBLE] if self._is_flexible else ()),
            *(products.columns if products else ()),
            *([PRODUCT_CURRENCY] if self._currency is not None else ()),
        ]
        self.names = list(dict.fromkeys([*self.titles, *(name for name in added if name in rules.columns)]))
        self.short_rows: list[int] = []
        self.unlisted_products: set[str] = set()
        self.has_flexible = self._is_flexible
        self.has_only_flexible = self._is_flexible or self._contract is not None

    @property
    def has_names(self) -> bool:
        return self._contract is not None

    @property
    def is_export(self) -> bool:
        """Whether it is known to come from the API, whose queries keep flexible series apart."""
        return bool(self.sheet.query) or (self._contract is not None and export.FLEXIBLE not in self.titles)

    def _meanings(self, titles: list[str]) -> list[str | None]:
        """The share's ISIN is the underlying's where no column gives that."""
        found = [
            None if simplified(title) in self._superseded else self._headings.meaning(title)
            for title in titles
        ]
        if UNDERLYING in found:
            return found
        return [UNDERLYING if meaning == EQUITY else meaning for meaning in found]

    def _named(self, titles: list[str]) -> dict[str, str]:
        """The name of each column, with its heading in the file."""
        named: dict[str, str] = {}
        faults = []
        for position, (title, meaning) in enumerate(zip(titles, self._meanings(titles), strict=True), 1):
            if meaning in named:
                message = say(
                    "the columns {first} and {second} both mean '{meaning}'",
                    first=quoted(named[meaning]),
                    second=quoted(title),
                    meaning=meaning,
                )
                faults.append(
                    Diagnostic(
                        Code.COLUMN_TWICE,
                        message,
                        self.place(self.header_row),
                        say("rename or remove one of them"),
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
            spelling: name for spelling, name in self._headings.meanings.items() if name not in self.names
        }
        return [
            Diagnostic(
                Code.MISSPELT_COLUMN,
                say(
                    "the column {title} is not used, but its name is close to '{name}'",
                    title=quoted(title),
                    name=absent[match],
                ),
                self.place(self.header_row),
                say("if that is meant, rename it or add it as an alias in the rules"),
            )
            for name, title in self.titles.items()
            if name not in self.rules.columns
            and simplified(title) not in export.OTHER_FIELDS
            and (match := nearest(simplified(title), absent, 0.85))
        ]

    def blank_hint(self, column: str) -> Message:
        if self._contract is not None and column in export.NAMED_COLUMNS:
            return say("fill it in, or give the contract a name such as 'ALV SI 20261218 PS AM C 430.00 0'")
        if self.products and column == TYPE:
            return say("fill it in, or add the product to the product list")
        return say("fill it in")

    def described(self, names: list[str]) -> Message:
        """Each column with the first of its other headings: 'strike' (StrikePrice)."""
        found = []
        for name in names:
            aliases = self.rules.columns[name].aliases
            found.append(f"'{name}' ({aliases[0]})" if aliases else f"'{name}'")
        return all_of(found)

    def missing_columns(self, names: list[str], problem: Message) -> Diagnostic:
        hint = in_a_row(self._ways_to_add(names)) or say("add it to the file")
        return Diagnostic(Code.MISSING_COLUMN, problem, self.place(self.header_row), hint)

    def _ways_to_add(self, names: list[str]) -> Iterator[Message]:
        unused = [
            title
            for name, title in self.titles.items()
            if name not in self.rules.columns and simplified(title) not in export.OTHER_FIELDS
        ]
        for name in names:
            if match := nearest(name, unused):
                yield say(
                    "if {title} means '{name}', rename it or add it as an alias in the rules",
                    title=quoted(match),
                    name=name,
                )
        if not self.products and (TYPE in names or UNDERLYING in names):
            yield say("for an export of Eurex's contracts, {advice}", advice=PASS_THE_PRODUCT_LIST)
        if UNDERLYING in names:
            yield say("without ISINs, list the codes as 'products' in the event")
            if self.products:
                yield say("{file} has neither UnderlyingISIN nor EquityISIN", file=self.products.file)

    def __iter__(self) -> Iterator[Rows]:
        """With what tells a row's share. `completed` adds the rest, which only some rows may need."""
        self.short_rows.clear()
        for first_row, piece in pieces_below(self.sheet, self.header_row, self._width):
            if isinstance(piece, ColumnBlock):
                rows = Rows(
                    range(first_row, first_row + len(piece.columns[0])),
                    dict(zip(self.titles, piece.columns, strict=True)),
                )
            else:
                numbers, cells = self._squared(Chunk(first_row, piece))
                rows = Rows(numbers, dict(zip(self.titles, zip(*cells, strict=True), strict=False)))
            if rows.numbers:
                self._add_products(rows)
                yield rows

    def _squared(self, chunk: Chunk) -> tuple[Sequence[int], list[list[str]]]:
        if set(map(len, chunk.rows)) == {self._width}:
            return range(chunk.first_row, chunk.first_row + len(chunk.rows)), chunk.rows
        check_width(self.name, max(chunk.rows, key=len))
        numbers, cells = [], []
        filled = [(n, row) for n, row in enumerate(chunk.rows, chunk.first_row) if any(map(trimmed, row))]
        for number, row in filled:
            # With commas, a surplus field is what an unquoted decimal comma leaves, even if it is blank.
            shifted = self.sheet.delimiter == "," and len(row) > max(
                self._raw_width, min(len(r) for _, r in filled[:3])
            )
            if shifted or any(map(trimmed, row[self._width :])):
                message = say(
                    "the row has {count} fields, but the header has {width}",
                    count=len(row),
                    width=self._width,
                )
                hint = say(
                    "give each column a heading, and put quotes around a value that holds the separator"
                )
                fail(Code.LONG_ROW, message, self.place(number), hint)
            if len(row) < self._width and self.sheet.delimiter and len(self.short_rows) < 100_000:
                self.short_rows.append(number)
            numbers.append(number)
            cells.append(row[: self._width] + [""] * (self._width - len(row)))
        return numbers, cells

    def _fill(self, rows: Rows, name: str, values: Iterable[str]) -> None:
        """Fills the blanks of a column."""
        if name in rows.columns:
            pairs = zip(rows.columns[name], values, strict=True)
            rows.columns[name] = [own if trimmed(own) else value for own, value in pairs]
        elif name in self.names:
            rows.columns[name] = list(values)

    def _add_products(self, rows: Rows) -> None:
        if self._contract:
            self._read_contract_names(rows, rows.columns[self._contract])
        if self._currency:
            self._fill(rows, PRODUCT_CURRENCY, rows.columns[self._currency])
        if self.products and PRODUCT in rows.columns:
            self._fill_from_product_list(rows, self.products)

    def _read_contract_names(self, rows: Rows, names: Sequence[str]) -> None:
        """Notes whether they are flexible (FI) or standard (SI), and takes a missing product from them."""
        words = set(" ".join(names).upper().split())
        self.has_flexible |= "FI" in words
        self.has_only_flexible &= "SI" not in words
        lacks_a_product = not all(map(trimmed, set(rows.columns.get(PRODUCT, [""]))))
        if lacks_a_product:
            self._fill(
                rows, PRODUCT, ((export.contract_facts(name) or {}).get(PRODUCT, "") for name in names)
            )

    def _fill_from_product_list(self, rows: Rows, products: ProductList) -> None:
        listed = {text: products.products.get(code(text)) for text in set(rows.columns[PRODUCT])}
        self.unlisted_products.update(filter(None, (code(text) for text in listed if not listed[text])))
        for name in products.columns:
            facts = {text: product.facts[name] if product else "" for text, product in listed.items()}
            self._fill(rows, name, map(facts.__getitem__, rows.columns[PRODUCT]))

    def completed(self, rows: Rows) -> Rows:
        """With all columns, whose blanks are filled from the contract's name."""
        if self._is_flexible:
            self._fill(rows, export.FLEXIBLE, ["yes"] * len(rows.numbers))
        if self._contract:
            contracts = [export.contract_facts(name) or {} for name in rows.columns[self._contract]]
            for name in export.NAMED_COLUMNS:
                if name in self.names and name != PRODUCT:
                    self._fill(rows, name, [facts.get(name, "") for facts in contracts])
        if self.sheet.day_offset:
            self._shift_dates(rows)
        return rows

    def _shift_dates(self, rows: Rows) -> None:
        for name in self.names:
            if name in self.rules.columns and self.rules.columns[name].type.name == "date":
                rows.columns[name] = list(map(self._shifted, rows.columns[name]))

    def _shifted(self, text: str) -> str:
        """A date without a date's format is a day number, and this workbook counts those from another day."""
        days = _DAY_NUMBER.match(text)
        return str(int(days[0]) + self.sheet.day_offset) if days else text
