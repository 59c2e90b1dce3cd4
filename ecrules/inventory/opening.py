"""Opens the files of an inventory, and tells what may be missing from them."""

from collections.abc import Collection, Iterator, Sequence

from ecrules.diagnostics import Code, Diagnostic, Place, fail
from ecrules.diagnostics.messages import Control, all_of, on_the_page, say
from ecrules.engine.inputs import Event
from ecrules.files.source import Source
from ecrules.inventory.eurex_export import FLEXIBLE, FLEXIBLE_QUERY
from ecrules.inventory.named_rows import Headings, InventoryRows
from ecrules.inventory.product_list import ProductList, lists_products, product_list, read_products
from ecrules.language.model.rulebook import EQUITY, UNDERLYING, Rulebook
from ecrules.tables.open_any import open_tables
from ecrules.tables.pages import check_pages, cut_short
from ecrules.tables.sheet import InputSheet


def _has_rows(sheet: InputSheet) -> bool:
    """A query may well have none, and so no fields either."""
    return not sheet.query or bool(next(sheet.rows(), None))


def _includes_flexible(sheets: Sequence[InputSheet], tables: Sequence[InventoryRows]) -> bool:
    """Whether a file would list the flexible series, if there are any."""
    if any(FLEXIBLE in sheet.query.lower() for sheet in sheets):
        return True
    return any(table.has_flexible or not table.is_export for table in tables)


def _product_list(rules: Rulebook, named: Source | None, sheets: list[InputSheet]) -> ProductList | None:
    """A file that is named as the list goes before lists among the inventory's sheets."""
    if named:
        return read_products(rules, named)
    return product_list(rules, sheets) if sheets else None


class Opened:
    def __init__(
        self,
        rules: Rulebook,
        event: Event,
        sources: Sequence[Source],
        sheet: str | None,
        products: Source | None,
    ) -> None:
        self._event = event
        opened = [open_tables(source, Headings(rules).score, sheet) for source in sources]
        if sheet is not None and not any(each.is_workbook for each in opened):
            fail(
                Code.UNREADABLE_TABLE,
                say("this file is no workbook, so it has no sheets"),
                Place(sources[0].name),
                on_the_page(Control.SHEET, say("leave out --sheet")),
            )
        lists = [sheet for each in opened for sheet in each.sheets if lists_products(sheet)]
        self.products = _product_list(rules, products, lists)
        self._by_file = [[sheet for sheet in each.sheets if sheet not in lists] for each in opened]
        self._sheets = [sheet for sheets in self._by_file for sheet in sheets]
        self.warnings = [warning for each in opened for warning in each.warnings]
        self.warnings += [*check_pages(self._sheets), *(self.products.warnings if self.products else ())]
        self.tables = [
            InventoryRows(rules, each, self.products, bool(event.products))
            for each in self._sheets
            if _has_rows(each)
        ]
        if not self.tables:
            fail(
                Code.UNREADABLE_TABLE,
                say("found no rows in the JSON file"),
                Place(sources[0].name),
                say("check the query's filter"),
            )

    def _lacking_flexible(self, products_of: dict[InputSheet, set[str]]) -> set[str]:
        """The products of an export for which no file has asked for the flexible series."""
        lacking = set[str]().union(*products_of.values())
        for sheets in self._by_file:
            tables = [table for table in self.tables if table.sheet in sheets]
            if not _includes_flexible(sheets, tables):
                continue
            # Only a file with standard series shows for which products it was fetched. Any other, such as an
            # empty reply, counts for all.
            if all(table.has_only_flexible for table in tables):
                return set()
            for sheet in sheets:
                lacking -= products_of.get(sheet, set())
        return lacking

    def gaps(self, products_of: dict[InputSheet, set[str]]) -> dict[str, Diagnostic]:
        """What to report of each product if a rule exempts it by all its series."""
        found = {}
        for product in sorted(self._lacking_flexible(products_of)):
            message = say(
                "the exemption of {product} holds only if no flexible series has open interest, and "
                "this export lists no flexible series",
                product=product,
            )
            hint = say(
                "they come from the query {query}; give its reply too, even if it is empty",
                query=FLEXIBLE_QUERY,
            )
            found[product] = Diagnostic(Code.MAYBE_INCOMPLETE, message, Place(self.tables[0].name), hint)
        for product, sheet in cut_short(self._sheets).items():
            message = say(
                "{product} would be exempt, but its rows may go on in a page that is not given",
                product=product,
            )
            hint = say("give the following page, or fetch {product} by a query of its own", product=product)
            found[product] = Diagnostic(Code.INCOMPLETE, message, Place(sheet.name), hint)
        return found

    def forgotten(self, present: Collection[str]) -> Iterator[Diagnostic]:
        """The API is asked product by product, so one is easily left out."""
        if self.products and not self._event.products and any(each.query for each in self._sheets):
            isin = self._event.values["isin"]
            on_share = (
                name
                for name, each in self.products.products.items()
                if each.type and isin in (each.facts[UNDERLYING], each.facts[EQUITY])
            )
            if absent := [name for name in on_share if name not in present]:
                message = say(
                    "the product list has {absent} on this share, but no reply has their series",
                    absent=all_of(absent, most=8),
                )
                yield Diagnostic(
                    Code.MAYBE_INCOMPLETE,
                    message,
                    Place(self.products.file),
                    say("fetch them too, if they have any"),
                )
