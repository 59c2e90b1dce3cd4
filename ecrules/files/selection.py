"""Picks the rows on the event's share in one pass, and makes sure that none is dropped unnoticed."""

from array import array
from collections.abc import Callable, Collection
from itertools import compress
from operator import itemgetter

from ecrules.diagnostics import Diagnostic, Place, counted, listed, quoted, suggest
from ecrules.engine.evaluation import Progress
from ecrules.engine.inputs import Event
from ecrules.engine.table import Memo
from ecrules.files.rows import APPLIED_EVENTS, OTHER_TYPE, InventoryRows, Rows, unguarded
from ecrules.files.values import code, is_isin, trimmed
from ecrules.language.rulebook import PRODUCT, TYPE, UNDERLYING

_POOL_SIZE = 20_000  # past this, looking a cell up costs more than sharing it saves


class Selector:
    """Decides by a row's product and ISIN, and remembers every pair that it was asked about."""

    def __init__(self, file: InventoryRows, event: Event) -> None:
        self._file, self._event = file, event
        self._isin = event.values["isin"]
        names = [PRODUCT, UNDERLYING if UNDERLYING in file.position else PRODUCT]
        # A product list may say that a product is of a type that the rules do not cover.
        names += [TYPE] if file.products else []
        self._key: Callable[[list[str]], tuple[str, ...]] = itemgetter(
            *(file.position[name] for name in names)
        )
        self._answers = Memo(self._decide)
        self._unseen: list[tuple[tuple[str, ...], str, str]] = []
        self._first_row: dict[str, dict[str, int]] = {}  # by product and ISIN
        self._skipped: dict[str, str] = {}

    def _decide(self, key: tuple[str, ...]) -> bool:
        product, isin = code(unguarded(key[0])), code(key[1]) if UNDERLYING in self._file.position else ""
        self._unseen.append((key, product, isin))
        chosen = product in self._event.products if self._event.products else isin == self._isin
        if chosen and key[-1].startswith(OTHER_TYPE):
            self._skipped[product] = key[-1].removeprefix(OTHER_TYPE)
            return False
        return chosen

    def mask(self, rows: Rows) -> list[bool]:
        mask = self._answers.map(map(self._key, rows.cells))
        if self._unseen:
            keys = list(map(self._key, rows.cells))
            for key, product, isin in self._unseen:
                if product or isin:
                    self._first_row.setdefault(product, {}).setdefault(isin, rows.numbers[keys.index(key)])
            self._unseen.clear()
        return mask

    def findings(self) -> list[Diagnostic]:
        file, event = self._file, self._event
        found = [
            Diagnostic(
                "E606",
                f"the inventory has no product {name}",
                event.place("products"),
                suggest(name, self._first_row),
            )
            for name in event.products
            if name not in self._first_row
        ]
        for product, rows in self._first_row.items():
            if UNDERLYING in file.position and (finding := self._underlying(product, rows)):
                found.append(finding)
        for product, kind in self._skipped.items():
            message = f"{product} is on this share, but of the type {quoted(kind)}, so it is left out"
            found.append(
                Diagnostic(
                    "W607", message, Place(file.name), "if it belongs, add the type as an alias in the rules"
                )
            )
        if file.products and (unlisted := sorted(file.unlisted_products)):
            message = f"the product list lacks {listed(unlisted, most=8)}"
            found.append(
                Diagnostic("W607", message, Place(file.products.file), "check that none is on this share")
            )
        warnings = [each for each in found if each.severity == "warning"]
        if len(warnings) > 10:
            warnings[10:] = [
                Diagnostic(
                    "W607", f"and {counted(len(warnings) - 10, 'more product')} to check", Place(file.name)
                )
            ]
        return [each for each in found if each.severity == "error"] + warnings

    def _underlying(self, product: str, rows: dict[str, int]) -> Diagnostic | None:
        listed_products = self._event.products
        on_share = product in listed_products if listed_products else self._isin in rows
        others = {
            isin: row for isin, row in rows.items() if isin != self._isin and (isin or not listed_products)
        }
        if not product or not others:
            if product and listed_products and not on_share and self._isin in rows:
                message = f"{product} is on this share, but the event's 'products' leave it out"
                return Diagnostic(
                    "W607", message, self._file.place(rows[self._isin]), "add it there if it belongs"
                )
            return None
        isin, row = list(others.items())[-1]
        place = self._file.place(row, UNDERLYING)
        if on_share or len(rows) > 1:
            expected = self._isin if on_share else next(iter(rows))
            message = (
                f"the rows of {product} disagree on their underlying: "
                f"{quoted(isin)} here, {quoted(expected)} elsewhere"
            )
            if self._isin not in rows and on_share:
                message = f"the event lists {product}, but its underlying is {quoted(isin)}, not {self._isin}"
            return Diagnostic("E605" if on_share else "W605", message, place, "correct the ISIN")
        known = self._file.products and self._file.products.products.get(product)
        if not isin and (not self._file.products or (known and known.type)):
            return Diagnostic(
                "W607",
                f"{product} has no underlying, so it is left out",
                place,
                "fill in the ISIN if it belongs",
            )
        if _resembles(isin, self._isin) and not is_isin(isin):
            message = f"{product} is left out: {quoted(isin)} is no valid ISIN, but close to {self._isin}"
            return Diagnostic("W607", message, place, "correct the ISIN if it is a typo")
        return None

    def isins(self) -> set[str]:
        return {isin for rows in self._first_row.values() for isin in rows if isin}


def _resembles(text: str, isin: str) -> bool:
    """Two wrong characters at most, or one too few or too many."""
    if len(text) == len(isin):
        return sum(a != b for a, b in zip(text, isin, strict=True)) <= 2
    short, long = sorted((text, isin), key=len)
    return len(long) == len(short) + 1 and any(long[:n] + long[n + 1 :] == short for n in range(len(long)))


class Selection:
    """The selected rows as columns of raw text, in which equal cells share one string."""

    def __init__(self, file: InventoryRows, event: Event, progress: Progress | None) -> None:
        self.selector = Selector(file, event)
        self.rows = array("i")
        self.columns: dict[str, list[str]] = {name: [] for name in file.names}
        self._pools: dict[str, dict[str, str]] = {name: {} for name in file.names}
        self.stamps: set[str] = set()
        for rows in file:
            mask = self.selector.mask(rows)
            if APPLIED_EVENTS in file.position:
                cells = set(map(itemgetter(file.position[APPLIED_EVENTS]), rows.cells))
                self.stamps.update(trimmed(stamp) for cell in cells for stamp in cell.split(";"))
            if any(mask):
                self.rows.extend(compress(rows.numbers, mask))
                for name, column in zip(
                    file.names, zip(*compress(rows.cells, mask), strict=True), strict=True
                ):
                    pool = self._pools[name]
                    shares = len(pool) < _POOL_SIZE
                    self.columns[name].extend(map(pool.setdefault, column, column) if shares else column)
            if progress and rows.numbers:
                progress("reading", rows.numbers[-1], 0)

    @property
    def values(self) -> dict[str, Collection[str]]:
        """Every value of each column: once each, unless the column rarely repeats."""
        return {n: pool if len(pool) < _POOL_SIZE else self.columns[n] for n, pool in self._pools.items()}
