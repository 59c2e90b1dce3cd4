"""Finds series that are listed twice, and different series that the adjustment makes alike."""

from collections import Counter, defaultdict
from itertools import accumulate, combinations, compress

from ecrules.cells import Column
from ecrules.diagnostics import Code, Diagnostic, Place, raise_errors
from ecrules.diagnostics.messages import Control, Message, all_of, on_the_page, say
from ecrules.engine.inputs import Inventory
from ecrules.engine.series.table import Table
from ecrules.language.model.expressions import Name, Sort
from ecrules.language.model.rulebook import PRODUCT

_SHOWN = 10
_MONTH = len("2000-01")


def _stretches(products: Column) -> list[slice]:
    """One for each product, which keeps the sets small; but the whole table where products are mixed."""
    sizes = Counter(products)
    stops = list(accumulate(sizes.values()))
    found = list(map(slice, [0, *stops], stops))
    is_grouped = all(
        products[part].count(name) == size for part, (name, size) in zip(found, sizes.items(), strict=True)
    )
    return found if is_grouped else [slice(0, len(products))]


def _alike(columns: list[Column]) -> list[list[int]]:
    """The groups of series that agree in all the columns, of which the first is the product."""
    rows_of = defaultdict(list)
    for part in _stretches(columns[0]):
        is_whole = part.stop - part.start == len(columns[0])
        cells = columns if is_whole else [column[part] for column in columns[1:]]
        # Hashes find the few that may agree, in little memory.
        hashes = list(map(hash, zip(*cells, strict=True)))
        if len(set(hashes)) < len(hashes):
            repeated = {each for each, count in Counter(hashes).items() if count > 1}
            for row in compress(range(part.start, part.stop), map(repeated.__contains__, hashes)):
                rows_of[tuple(column[row] for column in columns)].append(row)
    return [rows for rows in rows_of.values() if len(rows) > 1]


def _by_variant(inventory: Inventory, groups: list[list[int]]) -> list[list[int]]:
    rows_of = defaultdict(list)
    for position, rows in enumerate(groups):
        for row in rows:
            rows_of[position, inventory.variant_of(row)].append(row)
    return [rows for rows in rows_of.values() if len(rows) > 1]


def _is_same_time(first: str, second: str) -> bool:
    return first.startswith(second) or second.startswith(first)


def refuse_series_in_two_tables(table: Table) -> None:
    """Their open interest would count twice, and one of them is likely to be of another day."""
    inventory, found = table.inventory, []
    if len(inventory.parts) == 1:
        return
    names = [name for name in table.context.rules.identifying_columns if name in table.columns]
    # One table may give an expiry by its month, and another by its day.
    dates = {name: table.columns[name] for name in names if table.context.typed(Name(name)).sort is Sort.DATE}
    months = {
        name: [cell[:_MONTH] for cell in cells] for name, cells in dates.items() if _MONTH in map(len, cells)
    }
    groups = (
        _alike([months.get(name) or table.comparable(name) for name in (PRODUCT, *names)])
        if set(names) - {PRODUCT}
        else []
    )
    for rows in groups:
        for first, second in combinations(rows[:_SHOWN], 2):
            if not all(_is_same_time(cells[first], cells[second]) for cells in dates.values()):
                continue
            variants = {inventory.variant_of(first), inventory.variant_of(second)} - {""}
            if inventory.part_of(first) != inventory.part_of(second) and len(variants) < 2:
                message = say(
                    "this series of {product} is also in {place}",
                    product=table.columns[PRODUCT][first],
                    place=inventory.place(first),
                )
                hint = say(
                    "give each series once; of a workbook's sheets, {choose}",
                    choose=on_the_page(Control.SHEET, say("choose one with --sheet")),
                )
                found.append(Diagnostic(Code.SERIES_IN_TWO_TABLES, message, inventory.place(second), hint))
    raise_errors(
        _cut(found, len(found), say("and {count} more series in two tables", count=len(found) - _SHOWN))
    )


def _cut(found: list[Diagnostic], total: int, the_rest: Message) -> list[Diagnostic]:
    if total <= _SHOWN:
        return found
    return [
        *found[:_SHOWN],
        Diagnostic(found[0].code, the_rest, Place(found[0].place.file)),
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
            say(
                "this series of {product} is listed twice: it is also in row {row}",
                product=table.columns[PRODUCT][rows[0]],
                row=inventory.row_of(rows[0]),
            ),
            inventory.place(rows[1]),
            say("remove the duplicate row"),
        )
        for rows in twice[:_SHOWN]
    ]

    # The same values collide in every expiry, which is one finding.
    collisions: dict[Message, list[int]] = defaultdict(list)
    alike = _alike([table.columns[new_product], *after.values()])
    for rows in _by_variant(inventory, alike):
        for name in names:
            if len({before[name][row] for row in rows}) > 1:
                old = sorted(
                    {table.columns[name][row] for row in rows}, key=lambda text: (text.find("."), text)
                )
                new = table.columns[rules.output_name(name)][rows[0]]
                product = table.columns[new_product][rows[0]]
                collision = say(
                    "{product}: the {column}s {old} collide at {new}",
                    product=product,
                    column=name,
                    old=all_of(old, most=8),
                    new=new,
                )
                collisions[collision] += rows
    collided = [
        Diagnostic(
            Code.SERIES_COLLIDE,
            say("{collision} ({count} series, kept apart)", collision=message, count=len(rows)),
            inventory.place(rows[0]),
        )
        for message, rows in list(collisions.items())[:_SHOWN]
    ]
    return [
        *_cut(
            listed_twice, len(twice), say("and {count} more series listed twice", count=len(twice) - _SHOWN)
        ),
        *_cut(collided, len(collisions), say("and {count} more collisions", count=len(collisions) - _SHOWN)),
    ]
