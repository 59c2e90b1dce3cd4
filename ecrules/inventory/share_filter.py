"""Decides which rows are on the event's share, and makes sure that none is dropped unnoticed."""

from collections.abc import Sequence

from ecrules import limits
from ecrules.diagnostics import Code, Diagnostic, Place, quoted, suggestion
from ecrules.diagnostics.messages import Message, all_of, say, say_by_count
from ecrules.engine.inputs import Event
from ecrules.inventory.named_rows import InventoryRows, Rows
from ecrules.inventory.product_list import ProductList
from ecrules.language.model.rulebook import EQUITY, PRODUCT, TYPE, UNDERLYING, Rulebook
from ecrules.language.model.uncovered import refusal, uncovered_by_name
from ecrules.memo import Memo
from ecrules.tables.read_csv import unguarded
from ecrules.values.codes import NOT_CALCULATED, SPREADSHEET_ERROR, code, is_dummy_isin, is_isin, trimmed
from ecrules.values.fields import choice_named


class Selector:
    """Decides on the rows of one table by product and ISIN, and notes every pair in the `sightings`."""

    def __init__(self, file: InventoryRows, sightings: "Sightings") -> None:
        self._file, self._sightings, self._event = file, sightings, sightings.event
        self._has_isins = UNDERLYING in file.names
        names = [PRODUCT, UNDERLYING if self._has_isins else PRODUCT]
        self._knows_dummies = EQUITY in file.rules.columns
        self._has_shares = self._knows_dummies and EQUITY in file.names
        names += [EQUITY] if self._has_shares else []
        # A product list may say that a product is of a type that the rules do not cover.
        names += [TYPE] if file.products else []
        self._names = names
        self._answers = Memo(self._decide)
        self._unseen: list[tuple[tuple[str, ...], str, str]] = []
        self._blank_keys: set[tuple[str, ...]] = set()

    def _share(self, product: str, key: tuple[str, ...]) -> str:
        """The ISIN of the share that these rows are on, as far as they tell it."""
        underlying = code(key[1]) if self._has_isins else ""
        if underlying == self._event.isin:
            return underlying
        if self._has_shares and (share := code(key[2])):
            return share
        if self._knows_dummies and is_dummy_isin(underlying):
            if product in self._event.products:
                return ""
            self._sightings.on_dummies.append(product)
        return underlying

    def _decide(self, key: tuple[str, ...]) -> bool:
        product = code(unguarded(key[0]))
        isin = self._share(product, key)
        self._unseen.append((key, product, isin))
        chosen = (
            product in self._event.products if self._event.products else isin == self._event.values["isin"]
        )
        known = self._file.products.products.get(product) if chosen and self._file.products else None
        if known and not known.type and not choice_named(key[-1], self._file.rules.types.values()):
            self._sightings.skipped[product] = known.described_type
            return False
        return chosen

    def chosen(self, rows: Rows) -> Rows | None:
        """Those on the share, if there are any."""
        columns = [rows.columns[name] for name in self._names]
        answers = {key: self._answers[key] for key in dict.fromkeys(zip(*columns, strict=True))}
        keys = list(zip(*columns, strict=True)) if self._unseen or self._blank_keys else []
        self._note_unseen(rows, keys)
        has_nameless = not self._blank_keys.isdisjoint(answers)
        if has_nameless and len(self._sightings.nameless) < limits.REPORTED_FAULTS:
            self._note_nameless(rows.where([key in self._blank_keys for key in keys]))
        if all(answers.values()):
            return rows
        if not any(answers.values()):
            return None
        return rows.where(list(map(answers.__getitem__, zip(*columns, strict=True))))

    def _note_unseen(self, rows: Rows, keys: list[tuple[str, ...]]) -> None:
        """Notes the first row of each pair that is new in these rows."""
        for key, product, isin in self._unseen:
            if product or isin:
                place = self._file.place(rows.numbers[keys.index(key)], UNDERLYING)
                self._sightings.note(product, isin if self._has_isins else None, place)
            else:
                self._blank_keys.add(key)
        self._unseen.clear()

    def _note_nameless(self, rows: Rows) -> None:
        """Merged cells leave series without product and ISIN. A line of totals fills only a cell or two."""
        for number, *row in zip(rows.numbers, *rows.columns.values(), strict=True):
            if filled := sum(map(bool, map(trimmed, row))):
                message = say("the row names no product, so it may or may not be on this share")
                hint = say("fill in the product in every row, or remove the row")
                kind = Code.MISSING_VALUE if filled > 2 else Code.LEFT_OUT
                self._sightings.nameless.append(Diagnostic(kind, message, self._file.place(number), hint))


class Sightings:
    """The products and ISINs of all tables of an inventory."""

    def __init__(self, event: Event, products: ProductList | None) -> None:
        self.event, self._products, self._isin = event, products, event.isin
        self._first_row: dict[str, dict[str, Place]] = {}  # by product and ISIN
        self.skipped: dict[str, str] = {}
        self.nameless: list[Diagnostic] = []
        self.on_dummies: list[str] = []  # the products that name no share

    def note(self, product: str, isin: str | None, place: Place) -> None:
        places = self._first_row.setdefault(product, {})
        if isin is not None:
            places.setdefault(isin, place)

    def findings(self, files: Sequence[InventoryRows]) -> list[Diagnostic]:
        event, whole = self.event, Place(files[0].name)
        found = [
            Diagnostic(
                Code.NO_SERIES,
                say("the inventory has no product {name}", name=name),
                event.place("products"),
                suggestion(name, self._first_row),
            )
            for name in event.products
            if name not in self._first_row
        ]
        found += self.nameless
        for product, rows in self._first_row.items():
            if rows and (finding := self._disagreement(product, rows) or self._omission(product, rows)):
                found.append(finding)
        found += [_of_another_type(files[0].rules, *each, whole) for each in self.skipped.items()]
        if self.on_dummies and not event.products:
            found.insert(0, _left_on_a_dummy(list(dict.fromkeys(self.on_dummies)), whole))
        if self._products and (
            unlisted := sorted({name for each in files for name in each.unlisted_products})
        ):
            message = say("the product list lacks {unlisted}", unlisted=all_of(unlisted, most=8))
            hint = say("check that none is on this share")
            found.append(Diagnostic(Code.LEFT_OUT, message, Place(self._products.file), hint))
        warnings = [each for each in found if not each.is_error]
        if len(warnings) > 10:
            message = say_by_count(
                len(warnings) - 10, "and {count} more product to check", "and {count} more products to check"
            )
            warnings[10:] = [Diagnostic(Code.LEFT_OUT, message, whole)]
        return [each for each in found if each.is_error] + warnings

    def _disagreement(self, product: str, rows: dict[str, Place]) -> Diagnostic | None:
        """`rows` has the first row of each ISIN that the product's rows name."""
        is_listed = product in self.event.products
        on_share = is_listed if self.event.products else self._isin in rows
        expected = self._isin if on_share else next(iter(rows))
        # A listed product may leave its ISIN blank.
        other = next((isin for isin in rows if isin != expected and (isin or not is_listed)), None)
        if other is None or not product:
            return None
        if expected in rows:
            message = say(
                "the rows of {product} disagree on their underlying: {other} here, {expected} elsewhere",
                product=product,
                other=quoted(other),
                expected=quoted(expected),
            )
        else:
            message = say(
                "the rows of {product} disagree on their underlying: {other} here, {expected} in the event",
                product=product,
                other=quoted(other),
                expected=quoted(expected),
            )
        place = rows[other]
        return Diagnostic(
            Code.PRODUCT_DISAGREES if on_share else Code.ODD_PRODUCT, message, place, say("correct the ISIN")
        )

    def _omission(self, product: str, rows: dict[str, Place]) -> Diagnostic | None:
        """Points out a product that is left out although it may belong."""
        if product in self.event.products:
            return None
        for isin, place in rows.items():
            if SPREADSHEET_ERROR.fullmatch(isin) and not self.event.products:
                message = say(
                    "the cell holds {error}, so {product} may or may not be on this share",
                    error=isin,
                    product=product or say("the row"),
                )
                kind = Code.BAD_VALUE if isin == NOT_CALCULATED else Code.LEFT_OUT
                return Diagnostic(kind, message, place, say("recalculate the workbook, or type the ISIN"))
            if doubt := self._doubt(product, isin):
                reason, hint = doubt
                message = say(
                    "{product} is left out: {reason}", product=product or say("this row"), reason=reason
                )
                return Diagnostic(Code.LEFT_OUT, message, place, hint)
        return None

    def _doubt(self, product: str, isin: str) -> tuple[Message, Message] | None:
        """Why rows with this ISIN may belong after all, and what to do then."""
        if isin == self._isin and self.event.products:
            return say("it is on this share, but the event's 'products' lack it"), say(
                "add it there if it belongs"
            )
        if not isin and not self.event.products and self._may_be_covered(product):
            return say("it has no underlying"), say("fill in the ISIN if it belongs")
        if _resembles(isin, self._isin) and not is_isin(isin):
            reason = say("{text} is no valid ISIN, but close to {isin}", text=quoted(isin), isin=self._isin)
            return reason, say("correct the ISIN if it belongs")
        return None

    def _may_be_covered(self, product: str) -> bool:
        """With a product list, only if that gives it a type that the rules know."""
        if not self._products:
            return True
        listed = self._products.products.get(product)
        return bool(listed and listed.type)

    def isins(self) -> set[str]:
        return {isin for rows in self._first_row.values() for isin in rows if isin}


def _of_another_type(rules: Rulebook, product: str, type: str, place: Place) -> Diagnostic:
    if uncovered := uncovered_by_name(rules, type):
        return refusal(
            uncovered, say("{product}, of the type {type},", product=product, type=quoted(type)), place
        )
    message = say(
        "{product} is on this share, but of the type {kind}, so it is left out",
        product=product,
        kind=quoted(type),
    )
    return Diagnostic(
        Code.LEFT_OUT, message, place, say("if it belongs, add the type as an alias in the rules")
    )


def _left_on_a_dummy(products: list[str], place: Place) -> Diagnostic:
    message = say_by_count(
        len(products),
        "{products} is left out: its underlying is a dummy ISIN, and nothing says for which share",
        "{products} are left out: their underlyings are dummy ISINs, and nothing says for which shares",
        products=all_of(products, most=8),
    )
    return Diagnostic(Code.LEFT_OUT, message, place, say("give the share's ISIN in a column 'equity_isin'"))


def _resembles(text: str, isin: str) -> bool:
    """Two wrong characters at most, or one too few or too many."""
    if len(text) == len(isin):
        return sum(a != b for a, b in zip(text, isin, strict=True)) <= 2
    short, long = sorted((text, isin), key=len)
    return len(long) == len(short) + 1 and any(long[:n] + long[n + 1 :] == short for n in range(len(long)))
