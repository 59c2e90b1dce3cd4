"""Reads the series on an event's share from an inventory file, and checks every value."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import compress, filterfalse, islice
from operator import not_
from typing import NamedTuple

from ecrules import limits
from ecrules.diagnostics import Code, Diagnostic, Place, counted, fail, listed, quoted, raise_errors
from ecrules.engine.evaluation import CLAUSES, Progress, result_columns
from ecrules.engine.inputs import Event, Inventory
from ecrules.files.source import Source
from ecrules.inventory.eurex_export import read_products
from ecrules.inventory.named_rows import APPLIED_EVENTS, InventoryRows
from ecrules.inventory.notation import style_of, style_of_whole_file
from ecrules.inventory.share_columns import Selection
from ecrules.language.declarations import Bound, Field
from ecrules.language.inference import UNITS
from ecrules.language.rulebook import PRODUCT, TYPE, UNDERLYING, Rulebook
from ecrules.tables.read_csv import unguarded
from ecrules.values.codes import code, is_plain_code
from ecrules.values.fields import Style, check_length, read_value
from ecrules.values.numbers import POINT, BadValueError, StoredNumber


class InventoryOptions(NamedTuple):
    decimal: str | None = None
    sheet: str | None = None
    products: Source | None = None


class InventoryFile(NamedTuple):
    """The selected series, with what it takes to read the other rows later."""

    inventory: Inventory
    rows: InventoryRows
    style: Style

    def require_adjustable(self) -> None:
        if missing := _absent(self.rows, sorted(self.rows.rules.columns_needed_to_adjust)):
            raise_errors([self.rows.missing_columns(missing, ", so nothing can be adjusted")])


def _absent(file: InventoryRows, names: list[str]) -> list[str]:
    return [name for name in names if name not in file.position]


def cell_reader(rules: Rulebook, name: str, style: Style) -> Callable[[str], str]:
    field = rules.columns.get(name)
    is_canonical = _already_canonical(field, style)

    def read(text: str) -> str:
        if is_canonical(text):
            return str(text)
        check_length(text)
        if field is None:
            return unguarded(str(text))
        value = read_value(rules, field, unguarded(text), style)
        return code(value) if name == PRODUCT else value

    return read


def _already_canonical(field: Field | None, style: Style) -> Callable[[str], object]:
    """A quick test that spares most prices, which rarely repeat, the full reading."""
    if (
        not field
        or field.type.name not in UNITS
        or any(b != "0" or w is Bound.AT_MOST for w, b in field.bounds)
    ):
        return lambda _: False
    if field.type.name == "whole" or style.decimal != POINT:
        return re.compile(r"[1-9][0-9]{0,15}").fullmatch
    return re.compile(r"[1-9][0-9]{0,15}(?:\.[0-9]{1,15})?|0\.[0-9]{0,7}[1-9][0-9]{0,7}").fullmatch


def _to_read(field: Field | None, style: Style, cells: Collection[str]) -> Iterable[str]:
    """The cells that may change. A stored number always does: it becomes plain text."""
    if StoredNumber in set(map(type, cells)):
        return cells
    return filterfalse(_already_canonical(field, style), cells)


class _Reading:
    """The canonical text of each distinct cell that needs changing, and the cells that cannot be read."""

    def __init__(self, rules: Rulebook, distinct: Mapping[str, Collection[str]], style: Style) -> None:
        self.changed: dict[str, dict[str, str]] = {name: {} for name in distinct}
        self.bad: dict[str, dict[str, BadValueError]] = {name: {} for name in distinct}
        for name, cells in distinct.items():
            read = cell_reader(rules, name, style)
            for text in _to_read(rules.columns.get(name), style, cells):
                try:
                    if (value := read(text)) != text:
                        self.changed[name][text] = value
                except BadValueError as error:
                    self.bad[name][text] = error
                    if len(self.bad[name]) > limits.REPORTED_FAULTS:
                        break


def _rows_with(column: list[str], values: Collection[str]) -> list[int]:
    return list(
        islice(compress(range(len(column)), map(values.__contains__, column)), limits.REPORTED_FAULTS)
    )


def _check_columns(rules: Rulebook, file: InventoryRows, event: Event) -> None:
    needed = [
        name
        for name, column in rules.columns.items()
        if (not event.products if name == UNDERLYING else column.required) or name in (PRODUCT, TYPE)
    ]
    if missing := _absent(file, needed):
        raise_errors([file.missing_columns(missing + _absent(file, sorted(rules.columns_needed_to_adjust)))])
    if rules.factor and {rules.factor.column, CLAUSES} <= file.position.keys():
        hint = "give the inventory.csv of that run; this file still holds the old values"
        fail(
            Code.ALREADY_ADJUSTED, "this is a table of adjustments, not an inventory", Place(file.name), hint
        )


def _check_selection(file: InventoryRows, event: Event, selection: Selection) -> list[Diagnostic]:
    if event.stamp in selection.stamps:
        message = f"this inventory already went through the event ({event.stamp})"
        fail(
            Code.ALREADY_ADJUSTED,
            message,
            Place(file.name, detail=f"column '{APPLIED_EVENTS}'"),
            "use the inventory from before it",
        )
    found = selection.selector.findings()
    if not selection.rows:
        others = sorted(selection.selector.isins())
        hint = (
            f"it has {listed(others, most=5)}; check the event's isin" if others else "check the event's isin"
        )
        message = f"no row is on the event's share {event.values['isin']}"
        raise_errors([*found, Diagnostic(Code.NO_SERIES, message, Place(file.name), hint)])
    if short := sorted(set(file.short_rows).intersection(selection.rows) if file.short_rows else ()):
        message = f"{counted(len(short), 'row')} shorter than the header; missing fields are taken as blank"
        found.append(
            Diagnostic(Code.SHORT_ROW, message, file.place(short[0]), "check that the file is complete")
        )
    stamps = {stamp.strip() for cell in selection.values.get(APPLIED_EVENTS, ()) for stamp in cell.split(";")}
    if later := sorted(stamp for stamp in stamps if stamp[:10] > event.values.get("ex_date", stamp)):
        message = f"this inventory already went through a later event ({later[-1]})"
        found.append(
            Diagnostic(
                Code.LATER_EVENT_APPLIED,
                message,
                Place(file.name),
                "apply events in the order of their ex-days",
            )
        )
    return found


def _blanks(rules: Rulebook, file: InventoryRows, selection: Selection) -> list[Diagnostic]:
    columns, found = selection.columns, []
    present = set(columns[TYPE])
    for name, field in rules.columns.items():
        types = present & rules.expand(field.needed_for) if field.needed_for else present
        if name == UNDERLYING or not (types and (field.required or field.needed_for)):
            continue
        if name not in columns:
            found.append(file.missing_columns([name], f", which each {min(types)} needs"))
        elif not all(columns[name]) and not types.isdisjoint(
            compress(columns[TYPE], map(not_, columns[name]))
        ):
            blank = compress(range(len(selection.rows)), map(not_, columns[name]))
            rows = islice((row for row in blank if columns[TYPE][row] in types), limits.REPORTED_FAULTS)
            found += [
                Diagnostic(
                    Code.MISSING_VALUE,
                    "the value is missing",
                    file.place(selection.rows[row], name),
                    file.blank_hint(name),
                )
                for row in rows
            ]
    return found


def _odd_products(file: InventoryRows, selection: Selection) -> list[Diagnostic]:
    products, types = selection.columns[PRODUCT], selection.columns[TYPE]
    first: dict[str, str] = {}
    found = []
    for product, type in dict.fromkeys(zip(products, types, strict=True)):
        if product and product not in first and not is_plain_code(product):
            message = f"{quoted(product)} is an unusual product code, and counts as a product of its own"
            place = file.place(selection.rows[products.index(product)], PRODUCT)
            found.append(Diagnostic(Code.ODD_PRODUCT, message, place, "correct it if it is a typo"))
        is_mixed = (
            first.setdefault(product, type) != type and {type, first[product]} <= file.rules.types.keys()
        )
        if product and is_mixed:
            row = next(n for n in range(len(types)) if (products[n], types[n]) == (product, type))
            message = (
                f"the rows of {product} disagree on their type: '{type}' here, '{first[product]}' elsewhere"
            )
            found.append(
                Diagnostic(
                    Code.PRODUCT_DISAGREES,
                    message,
                    file.place(selection.rows[row], TYPE),
                    "a product has one type",
                )
            )
    return sorted(found, key=lambda each: each.severity)[: limits.REPORTED_FAULTS]


def _set_aside(
    rules: Rulebook, file: InventoryRows, columns: dict[str, list[str]]
) -> tuple[dict[str, list[str]], list[Diagnostic]]:
    """Renames an input column that a result would overwrite."""
    taken = result_columns(rules)
    renamed = {name: f"input_{name}" for name in columns if name in taken}
    for name, other in renamed.items():
        if other in columns:
            fail(
                Code.COLUMN_TWICE,
                f"the column '{name}' has the name of a result",
                file.place(file.header_row),
                "rename it",
            )
    warnings = [
        Diagnostic(
            Code.COLUMN_RENAMED,
            f"the column '{name}' has the name of a result; it is shown as '{other}'",
            Place(file.name),
        )
        for name, other in renamed.items()
    ]
    return {renamed.get(name, name): cells for name, cells in columns.items()}, warnings


def read_inventory(
    rules: Rulebook,
    event: Event,
    source: Source,
    options: InventoryOptions,
    progress: Progress | None = None,
) -> InventoryFile:
    products = read_products(rules, options.products) if options.products else None
    file = InventoryRows(rules, source, options.sheet, products)
    _check_columns(rules, file, event)
    selection = Selection(file, event, progress)
    found = [*file.misspelt_columns(), *_check_selection(file, event, selection)]

    style = style_of(file, selection.values, options.decimal)
    reading = _Reading(rules, selection.values, style)
    if any(reading.bad.values()) and (wider := style_of_whole_file(file, style)) != style:
        style, reading = wider, _Reading(rules, selection.values, wider)

    for name, column in selection.columns.items():
        for row in _rows_with(column, reading.bad[name]) if reading.bad[name] else ():
            error, shown = reading.bad[name][column[row]], quoted(column[row])
            found.append(
                Diagnostic(
                    Code.BAD_VALUE,
                    f"{shown} {error.problem}",
                    file.place(selection.rows[row], name),
                    error.hint,
                )
            )
        if changed := reading.changed[name]:
            column[:] = map(changed.get, column, column)
    found += [*_blanks(rules, file, selection), *_odd_products(file, selection)]
    raise_errors(sorted(found, key=lambda fault: fault.place.row))
    columns, renamed = _set_aside(rules, file, selection.columns)
    return InventoryFile(
        Inventory(file.name, columns, selection.rows, file.titles, (*found, *renamed)), file, style
    )
