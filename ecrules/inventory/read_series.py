"""Reads the series on an event's share from the tables of an inventory, and checks every value."""

from array import array
from collections.abc import Collection, Iterable, Sequence, Set
from itertools import compress, islice
from operator import not_
from typing import NamedTuple

from attrs import evolve

from ecrules import limits
from ecrules.cells import Column, ColumnBuilder, stretches
from ecrules.diagnostics import Code, Diagnostic, Place, fail, quoted, raise_errors
from ecrules.diagnostics.messages import all_of, in_a_row, say, say_by_count
from ecrules.engine.inputs import ROWS_PER_TABLE, Event, Inventory, Part
from ecrules.engine.results.evaluation import CLAUSES, Progress, result_columns
from ecrules.files.source import Source
from ecrules.inventory.cells import CellReader
from ecrules.inventory.eurex_export import variant_reader
from ecrules.inventory.named_rows import APPLIED_EVENTS, PASS_THE_PRODUCT_LIST, InventoryRows
from ecrules.inventory.notation import style_of, style_of_whole_file
from ecrules.inventory.opening import Opened
from ecrules.inventory.share_columns import Selection
from ecrules.inventory.share_filter import Sightings
from ecrules.language.model.rulebook import PRODUCT, TYPE, UNDERLYING, Rulebook
from ecrules.values.codes import is_plain_code
from ecrules.values.fields import Style


class InventoryOptions(NamedTuple):
    decimal: str | None = None
    sheet: str | None = None
    products: Source | None = None


class ReadTable(NamedTuple):
    """What it takes to read a table's other rows later."""

    rows: InventoryRows
    style: Style
    has_series: bool  # on the event's share


class InventoryFiles(NamedTuple):
    inventory: Inventory
    tables: list[ReadTable]

    def require_adjustable(self) -> None:
        for table in (each.rows for each in self.tables if each.has_series):
            if missing := _absent(table, sorted(table.rules.columns_needed_to_adjust)):
                problem = say_by_count(
                    len(missing),
                    "the column {names} is missing, so nothing can be adjusted",
                    "the columns {names} are missing, so nothing can be adjusted",
                    names=table.described(missing),
                )
                raise_errors([table.missing_columns(missing, problem)])


def _absent(file: InventoryRows, names: list[str]) -> list[str]:
    return [name for name in names if name not in file.names]


def _rows_with(column: Column, values: Collection[str]) -> list[int]:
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
        missing += _absent(file, sorted(rules.columns_needed_to_adjust))
        problem = say_by_count(
            len(missing),
            "the column {names} is missing",
            "the columns {names} are missing",
            names=file.described(missing),
        )
        raise_errors([file.missing_columns(missing, problem)])
    if rules.factor and {rules.factor.column, CLAUSES} <= set(file.names):
        hint = say("give the inventory.csv of that run; this file still holds the old values")
        fail(
            Code.ALREADY_ADJUSTED,
            say("this is a table of adjustments, not an inventory"),
            Place(file.name),
            hint,
        )


def _no_series(sightings: Sightings, files: list[InventoryRows]) -> Diagnostic:
    hints = [say("check the event's isin")]
    if others := sorted(sightings.isins()):
        hints.insert(0, say("it has {isins}", isins=all_of(others, most=5)))
    if not files[0].products and any(file.is_export for file in files):
        hints.append(
            say("in Eurex's export, ISIN is the contract's own, so {advice}", advice=PASS_THE_PRODUCT_LIST)
        )
    message = say("no row is on the event's share {isin}", isin=sightings.event.isin)
    return Diagnostic(Code.NO_SERIES, message, Place(files[0].name), in_a_row(hints))


def _short_rows(selection: Selection) -> list[Diagnostic]:
    file = selection.file
    if not file.short_rows:
        return []
    short = set(file.short_rows).intersection(selection.rows)
    if not short:
        return []
    message = say_by_count(
        len(short),
        "{count} row shorter than the header; missing fields are taken as blank",
        "{count} rows shorter than the header; missing fields are taken as blank",
    )
    return [
        Diagnostic(Code.SHORT_ROW, message, file.place(min(short)), say("check that the file is complete"))
    ]


def _check_selections(sightings: Sightings, selections: list[Selection]) -> list[Diagnostic]:
    event, files = sightings.event, [selection.file for selection in selections]
    for selection in selections:
        if event.stamp in selection.stamps:
            message = say("this inventory already went through the event ({stamp})", stamp=event.stamp)
            place = Place(selection.file.name, detail=f"column '{APPLIED_EVENTS}'")
            fail(Code.ALREADY_ADJUSTED, message, place, say("use the inventory from before it"))
    found = sightings.findings(files)
    if not any(selection.rows for selection in selections):
        raise_errors([*found, _no_series(sightings, files)])
    for selection in selections:
        found += _short_rows(selection)
    return found


def _blank_rows(cells: Column, types: Column, needing: Set[str]) -> Iterable[int]:
    """The first rows that are blank although their type needs a value."""
    # Most columns have no such row, and this finds that out without a step in Python for each.
    if all(cells) or needing.isdisjoint(compress(types, map(not_, cells))):
        return ()
    blank = compress(range(len(cells)), map(not_, cells))
    return islice((row for row in blank if types[row] in needing), limits.REPORTED_FAULTS)


def _blanks(rules: Rulebook, file: InventoryRows, selection: Selection) -> list[Diagnostic]:
    columns, found = selection.columns, []
    present = set(columns[TYPE])
    for name, field in rules.columns.items():
        if name == UNDERLYING or not (field.required or field.needed_for):
            continue
        needing = present & rules.expand(field.needed_for) if field.needed_for else present
        if not needing:
            continue
        if name not in columns:
            problem = say(
                "the column {name} is missing, which each {type} needs",
                name=file.described([name]),
                type=min(needing),
            )
            found.append(file.missing_columns([name], problem))
            continue
        for row in _blank_rows(columns[name], columns[TYPE], needing):
            place = file.place(selection.rows[row], name)
            found.append(
                Diagnostic(Code.MISSING_VALUE, say("the value is missing"), place, file.blank_hint(name))
            )
    return found


def _odd_products(rules: Rulebook, inventory: Inventory) -> list[Diagnostic]:
    products, types = inventory.columns[PRODUCT], inventory.columns[TYPE]
    first: dict[str, str] = {}
    found = []
    for product, type in dict.fromkeys(zip(products, types, strict=True)):
        if product and product not in first and not is_plain_code(product):
            message = say(
                "{product} is an unusual product code, and counts as a product of its own",
                product=quoted(product),
            )
            place = inventory.place(products.index(product), PRODUCT)
            found.append(Diagnostic(Code.ODD_PRODUCT, message, place, say("correct it if it is a typo")))
        is_mixed = first.setdefault(product, type) != type and {type, first[product]} <= rules.types.keys()
        if product and is_mixed:
            row = next(n for n in range(len(types)) if (products[n], types[n]) == (product, type))
            message = say(
                "the rows of {product} disagree on their type: '{type}' here, '{first}' elsewhere",
                product=product,
                type=type,
                first=first[product],
            )
            found.append(
                Diagnostic(
                    Code.PRODUCT_DISAGREES,
                    message,
                    inventory.place(row, TYPE),
                    say("a product has one type"),
                )
            )
    return sorted(found, key=lambda each: each.severity)[: limits.REPORTED_FAULTS]


def _set_aside(
    rules: Rulebook, file: InventoryRows, columns: dict[str, Column]
) -> tuple[dict[str, Column], list[Diagnostic]]:
    """Renames an input column that a result would overwrite."""
    taken = result_columns(rules)
    renamed = {name: f"input_{name}" for name in columns if name in taken}
    for name, other in renamed.items():
        if other in columns:
            fail(
                Code.COLUMN_TWICE,
                say("the column '{name}' has the name of a result", name=name),
                file.place(file.header_row),
                say("rename it"),
            )
    warnings = [
        Diagnostic(
            Code.COLUMN_RENAMED,
            say(
                "the column '{name}' has the name of a result; it is shown as '{other}'",
                name=name,
                other=other,
            ),
            Place(file.name),
        )
        for name, other in renamed.items()
    ]
    return {renamed.get(name, name): cells for name, cells in columns.items()}, warnings


def _read_columns(selection: Selection, style: Style) -> tuple[dict[str, Column], list[Diagnostic]]:
    file, columns, found = selection.file, {}, []
    for name, raw in selection.columns.items():
        reader = CellReader(file.rules, name, style)
        columns[name] = reader.column(raw, selection.values[name])
        for row in _rows_with(raw, reader.bad) if reader.bad else ():
            error, place = reader.bad[raw[row]], file.place(selection.rows[row], name)
            found.append(
                Diagnostic(
                    Code.BAD_VALUE,
                    say("{value} {problem}", value=quoted(raw[row]), problem=error.problem),
                    place,
                    error.hint,
                )
            )
    return columns, found


def _read_cells(rules: Rulebook, selection: Selection, decimal: str | None) -> tuple[Style, list[Diagnostic]]:
    """Makes the selected cells canonical. Each table has its own way of writing numbers and dates."""
    style = style_of(selection.file, selection.values, decimal)
    columns, found = _read_columns(selection, style)
    if found and (wider := style_of_whole_file(selection.file, style)) != style:
        style, (columns, found) = wider, _read_columns(selection, wider)
    selection.columns, selection.values = columns, {}
    return style, sorted(
        [*found, *_blanks(rules, selection.file, selection)], key=lambda fault: fault.place.row
    )


def _joined(selections: list[Selection]) -> tuple[dict[str, Column], Sequence[int]]:
    if len(selections) == 1:
        return selections[0].columns, selections[0].rows
    builders = {name: ColumnBuilder() for each in selections for name in each.columns}
    rows = array("q")
    for position, selection in enumerate(selections):
        rows.extend(position * ROWS_PER_TABLE + row for row in selection.rows)
        for name, builder in builders.items():
            column = selection.columns.get(name) or [""] * len(selection.rows)
            for part in stretches(len(column)):
                builder.extend(column[part])
    return {name: builder.column for name, builder in builders.items()}, rows


def read_inventory(
    rules: Rulebook,
    event: Event,
    sources: Sequence[Source],
    options: InventoryOptions,
    progress: Progress | None = None,
) -> InventoryFiles:
    opened = Opened(rules, event, sources, options.sheet, options.products)
    files, found = opened.tables, opened.warnings
    for file in files:
        _check_columns(rules, file, event)
        found += file.misspelt_columns()
    sightings = Sightings(event, files[0].products)
    selections = [Selection(file, sightings, progress) for file in files]
    found += _check_selections(sightings, selections)
    tables = []
    for selection in selections:
        style, faults = _read_cells(rules, selection, options.decimal)
        tables.append(ReadTable(selection.file, style, bool(selection.rows)))
        found += faults
    columns, rows = _joined(selections)
    columns, renamed = _set_aside(rules, files[0], columns)
    parts = [Part(each.name, each.titles, frozenset(each.names)) for each in files]
    gaps = opened.gaps({each.file.sheet: set(each.columns[PRODUCT]) for each in selections})
    found += opened.forgotten(set(columns[PRODUCT]))
    inventory = Inventory(parts, columns, rows, variant_reader(columns), gaps)
    found += _odd_products(rules, inventory)
    raise_errors(found)
    return InventoryFiles(evolve(inventory, warnings=(*found, *renamed)), tables)
