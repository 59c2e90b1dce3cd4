"""Finds series that are listed twice, and different series that the adjustment makes alike."""

from array import array
from collections import defaultdict
from itertools import combinations, compress, islice
from operator import eq

from ecrules.cells import Column
from ecrules.diagnostics import Code, Diagnostic, Place, counted, listed, raise_errors
from ecrules.engine.inputs import Inventory
from ecrules.engine.table import Table
from ecrules.language.rulebook import PRODUCT

_SHOWN = 10


def _alike(columns: list[Column]) -> list[list[int]]:
    """The groups of series that agree in all the columns. Hashes find the few that may, in little memory."""
    hashes = array("q", map(hash, zip(*columns, strict=True)))
    ordered = sorted(hashes) if len(set(hashes)) < len(hashes) else []
    repeated = set(compress(ordered, map(eq, ordered, islice(ordered, 1, None))))
    rows_of = defaultdict(list)
    for row in compress(range(len(hashes)), map(repeated.__contains__, hashes)) if repeated else ():
        rows_of[tuple(column[row] for column in columns)].append(row)
    return [rows for rows in rows_of.values() if len(rows) > 1]


def _by_variant(inventory: Inventory, groups: list[list[int]]) -> list[list[int]]:
    rows_of = defaultdict(list)
    for position, rows in enumerate(groups):
        for row in rows:
            rows_of[position, inventory.variant_of(row)].append(row)
    return [rows for rows in rows_of.values() if len(rows) > 1]


def refuse_series_in_two_tables(table: Table) -> None:
    """Their open interest would count twice, and one of them is likely to be of another day."""
    inventory, found = table.inventory, []
    if len(inventory.parts) == 1:
        return
    names = [name for name in table.context.rules.identifying_columns if name in table.columns]
    groups = _alike([table.comparable(name) for name in (PRODUCT, *names)]) if set(names) - {PRODUCT} else []
    for rows in groups:
        for first, second in combinations(rows[:_SHOWN], 2):
            variants = {inventory.variant_of(first), inventory.variant_of(second)} - {""}
            if inventory.part_of(first) != inventory.part_of(second) and len(variants) < 2:
                message = (
                    f"this series of {table.columns[PRODUCT][first]} is also in {inventory.place(first)}"
                )
                hint = "give each series once; of a workbook's sheets, choose one with --sheet"
                found.append(Diagnostic(Code.SERIES_IN_TWO_TABLES, message, inventory.place(second), hint))
    raise_errors(_cut(found, len(found), "series in two tables"))


def _cut(found: list[Diagnostic], total: int, what: str) -> list[Diagnostic]:
    if total <= _SHOWN:
        return found
    return [
        *found[:_SHOWN],
        Diagnostic(found[0].code, f"and {total - _SHOWN} more {what}", Place(found[0].place.file)),
    ]


def check_identities(table: Table) -> list[Diagnostic]:
    rules, inventory = table.context.rules, table.inventory
    names = [name for name in rules.identifying_columns if name in table.columns and name != PRODUCT]
    if not names:
        return []
    is_renamed = PRODUCT in rules.clauses_for
    new_product = rules.output_name(PRODUCT) if is_renamed else PRODUCT
    names += [PRODUCT] if is_renamed else []
    before = {name: table.comparable(name) for name in names}
    after = before | {
        name: table.comparable(rules.output_name(name)) for name in names if name in rules.clauses_for
    }

    twice = _by_variant(inventory, _alike([table.columns[PRODUCT], *before.values()]))
    listed_twice = [
        Diagnostic(
            Code.SERIES_TWICE,
            f"this series of {table.columns[PRODUCT][rows[0]]} is listed twice: "
            f"it is also in row {inventory.row_of(rows[0])}",
            inventory.place(rows[1]),
            "remove the duplicate row",
        )
        for rows in twice[:_SHOWN]
    ]

    # The same values collide in every expiry, which is one finding.
    collisions: dict[str, list[int]] = defaultdict(list)
    alike = _alike([table.columns[new_product], *after.values()])
    for rows in _by_variant(inventory, alike):
        for name in names:
            if len({before[name][row] for row in rows}) > 1:
                old = sorted(
                    {table.columns[name][row] for row in rows}, key=lambda text: (text.find("."), text)
                )
                new = table.columns[rules.output_name(name)][rows[0]]
                product = table.columns[new_product][rows[0]]
                collisions[f"{product}: the {name}s {listed(old, most=8)} collide at {new}"] += rows
    collided = [
        Diagnostic(
            Code.SERIES_COLLIDE,
            f"{message} ({counted(len(rows), 'series')}, kept apart)",
            inventory.place(rows[0]),
        )
        for message, rows in list(collisions.items())[:_SHOWN]
    ]
    return [
        *_cut(listed_twice, len(twice), "series listed twice"),
        *_cut(collided, len(collisions), "collisions"),
    ]
