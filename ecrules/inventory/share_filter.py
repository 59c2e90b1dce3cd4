"""Decides which rows are on the event's share, and makes sure that none is dropped unnoticed."""

from collections.abc import Callable
from operator import itemgetter

from ecrules import limits
from ecrules.diagnostics import Code, Diagnostic, Place, counted, listed, quoted, suggest
from ecrules.engine.inputs import Event
from ecrules.engine.table import Memo
from ecrules.inventory.named_rows import InventoryRows, Rows
from ecrules.language.rulebook import PRODUCT, TYPE, UNDERLYING
from ecrules.tables.read_csv import unguarded
from ecrules.values.codes import code, is_isin, trimmed
from ecrules.values.fields import choice_named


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
        self._blank_keys: set[tuple[str, ...]] = set()
        self._nameless: list[Diagnostic] = []

    def _decide(self, key: tuple[str, ...]) -> bool:
        product, isin = code(unguarded(key[0])), code(key[1]) if UNDERLYING in self._file.position else ""
        self._unseen.append((key, product, isin))
        chosen = product in self._event.products if self._event.products else isin == self._isin
        known = self._file.products.products.get(product) if chosen and self._file.products else None
        if known and not known.type and not choice_named(key[-1], self._file.rules.types.values()):
            self._skipped[product] = known.described_type
            return False
        return chosen

    def mask(self, rows: Rows) -> list[bool]:
        mask = self._answers.map(map(self._key, rows.cells))
        if self._unseen:
            keys = list(map(self._key, rows.cells))
            for key, product, isin in self._unseen:
                if product or isin:
                    self._first_row.setdefault(product, {}).setdefault(isin, rows.numbers[keys.index(key)])
                else:
                    self._blank_keys.add(key)
            self._unseen.clear()
        if self._blank_keys and len(self._nameless) < limits.REPORTED_FAULTS:
            self._note_nameless(rows)
        return mask

    def _note_nameless(self, rows: Rows) -> None:
        """Merged cells leave series without product and ISIN. A line of totals fills only a cell or two."""
        for number, row in zip(*rows, strict=True):
            if self._key(row) in self._blank_keys and (filled := sum(map(bool, map(trimmed, row)))):
                message = "the row names no product, so it may or may not be on this share"
                hint = "fill in the product in every row, or remove the row"
                self._nameless.append(
                    Diagnostic(
                        Code.MISSING_VALUE if filled > 2 else Code.LEFT_OUT,
                        message,
                        self._file.place(number),
                        hint,
                    )
                )

    def findings(self) -> list[Diagnostic]:
        file, event = self._file, self._event
        found = [
            Diagnostic(
                Code.NO_SERIES,
                f"the inventory has no product {name}",
                event.place("products"),
                suggest(name, self._first_row),
            )
            for name in event.products
            if name not in self._first_row
        ]
        found += self._nameless
        for product, rows in self._first_row.items():
            if UNDERLYING in file.position and (
                finding := self._disagreement(product, rows) or self._omission(product, rows)
            ):
                found.append(finding)
        for product, kind in self._skipped.items():
            message = f"{product} is on this share, but of the type {quoted(kind)}, so it is left out"
            found.append(
                Diagnostic(
                    Code.LEFT_OUT,
                    message,
                    Place(file.name),
                    "if it belongs, add the type as an alias in the rules",
                )
            )
        if file.products and (unlisted := sorted(file.unlisted_products)):
            message = f"the product list lacks {listed(unlisted, most=8)}"
            found.append(
                Diagnostic(
                    Code.LEFT_OUT, message, Place(file.products.file), "check that none is on this share"
                )
            )
        warnings = [each for each in found if not each.is_error]
        if len(warnings) > 10:
            warnings[10:] = [
                Diagnostic(
                    Code.LEFT_OUT,
                    f"and {counted(len(warnings) - 10, 'more product')} to check",
                    Place(file.name),
                )
            ]
        return [each for each in found if each.is_error] + warnings

    def _disagreement(self, product: str, rows: dict[str, int]) -> Diagnostic | None:
        """`rows` has the first row of each ISIN that the product's rows name."""
        is_listed = product in self._event.products
        on_share = is_listed if self._event.products else self._isin in rows
        expected = self._isin if on_share else next(iter(rows))
        # A listed product may leave its ISIN blank.
        other = next((isin for isin in rows if isin != expected and (isin or not is_listed)), None)
        if other is None or not product:
            return None
        message = (
            f"the rows of {product} disagree on their underlying: {quoted(other)} here, {quoted(expected)}"
        )
        message += " elsewhere" if expected in rows else " in the event"
        place = self._file.place(rows[other], UNDERLYING)
        return Diagnostic(
            Code.PRODUCT_DISAGREES if on_share else Code.ODD_PRODUCT, message, place, "correct the ISIN"
        )

    def _omission(self, product: str, rows: dict[str, int]) -> Diagnostic | None:
        """Points out a product that is left out although it may belong."""
        if product in self._event.products:
            return None
        known = self._file.products and self._file.products.products.get(product)
        for isin, row in rows.items():
            if isin == self._isin and self._event.products:
                reason, hint = "it is on this share, but the event's 'products' lack it", "add it there"
            elif (
                not isin and not self._event.products and (not self._file.products or (known and known.type))
            ):
                reason, hint = "it has no underlying", "fill in the ISIN"
            elif _resembles(isin, self._isin) and not is_isin(isin):
                reason, hint = (
                    f"{quoted(isin)} is no valid ISIN, but close to {self._isin}",
                    "correct the ISIN",
                )
            else:
                continue
            message = f"{product or 'this row'} is left out: {reason}"
            return Diagnostic(
                Code.LEFT_OUT, message, self._file.place(row, UNDERLYING), f"{hint} if it belongs"
            )
        return None

    def isins(self) -> set[str]:
        return {isin for rows in self._first_row.values() for isin in rows if isin}


def _resembles(text: str, isin: str) -> bool:
    """Two wrong characters at most, or one too few or too many."""
    if len(text) == len(isin):
        return sum(a != b for a, b in zip(text, isin, strict=True)) <= 2
    short, long = sorted((text, isin), key=len)
    return len(long) == len(short) + 1 and any(long[:n] + long[n + 1 :] == short for n in range(len(long)))
