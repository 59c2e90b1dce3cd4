"""Finds series that are listed twice, and different series that the adjustment makes alike.

A series is known by its product and the identifying columns. Rows that agree in these before the event are
one series listed twice; rows that agree only after it collide, as two strikes may when they are rounded.
"""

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


def _alike_by_month(table: Table, names: list[str], dates: dict[str, Column]) -> list[list[int]]:
    """One table may give an expiry by its month, and another by its day. Then only the months count."""
    months = {}
    for name, cells in dates.items():
        if _MONTH in map(len, cells):
            months[name] = [cell[:_MONTH] for cell in cells]
    return _alike([months.get(name) or table.comparable(name) for name in (PRODUCT, *names)])


def _is_repeated_in_another_table(inventory: Inventory, first: int, second: int) -> bool:
    """Two rows of different variants are two series, wherever they stand."""
    variants = {inventory.variant_of(first), inventory.variant_of(second)} - {""}
    return inventory.part_of(first) != inventory.part_of(second) and len(variants) < 2


def _in_two_tables(table: Table, first: int, second: int) -> Diagnostic:
    message = say(
        "this series of {product} is also in {place}",
        product=table.columns[PRODUCT][first],
        place=table.inventory.place(first),
    )
    hint = say(
        "give each series once; of a workbook's sheets, {choose}",
        choose=on_the_page(Control.SHEET, say("choose one with --sheet")),
    )
    return Diagnostic(Code.SERIES_IN_TWO_TABLES, message, table.inventory.place(second), hint)


def refuse_series_in_two_tables(table: Table) -> None:
    """Their open interest would count twice, and one of them is likely to be of another day."""
    inventory, context = table.inventory, table.context
    if len(inventory.parts) == 1:
        return
    names = [name for name in context.rules.identifying_columns if name in table.columns]
    if set(names) <= {PRODUCT}:
        return
    dates = {name: table.columns[name] for name in names if context.typed(Name(name)).sort is Sort.DATE}
    found = []
    for rows in _alike_by_month(table, names, dates):
        for first, second in combinations(rows[:_SHOWN], 2):
            dates_agree = all(_is_same_time(cells[first], cells[second]) for cells in dates.values())
            if dates_agree and _is_repeated_in_another_table(inventory, first, second):
                found.append(_in_two_tables(table, first, second))
    the_rest = say("and {count} more series in two tables", count=len(found) - _SHOWN)
    raise_errors(_cut(found, len(found), the_rest))


def _cut(found: list[Diagnostic], total: int, the_rest: Message) -> list[Diagnostic]:
    if total <= _SHOWN:
        return found
    return [
        *found[:_SHOWN],
        Diagnostic(found[0].code, the_rest, Place(found[0].place.file)),
    ]


def check_identities(table: Table) -> list[Diagnostic]:
    rules = table.context.rules
    names = [name for name in rules.identifying_columns if name in table.columns and name != PRODUCT]
    if not names:
        return []
    new_product = PRODUCT
    if PRODUCT in rules.clauses_for:
        new_product = rules.output_name(PRODUCT)
        names.append(PRODUCT)
    before = {name: table.comparable(name) for name in names}
    return [*_listed_twice(table, before), *_collided(table, before, table.columns[new_product])]


def _listed_twice(table: Table, before: dict[str, Column]) -> list[Diagnostic]:
    inventory, products = table.inventory, table.columns[PRODUCT]
    groups = _by_variant(inventory, _alike([products, *before.values()]))
    found = []
    for rows in groups[:_SHOWN]:
        message = say(
            "this series of {product} is listed twice: it is also in row {row}",
            product=products[rows[0]],
            row=inventory.row_of(rows[0]),
        )
        hint = say("remove the duplicate row")
        found.append(Diagnostic(Code.SERIES_TWICE, message, inventory.place(rows[1]), hint))
    return _cut(found, len(groups), say("and {count} more series listed twice", count=len(groups) - _SHOWN))


def _collided(table: Table, before: dict[str, Column], new_products: Column) -> list[Diagnostic]:
    rules, inventory = table.context.rules, table.inventory
    after = before | {
        name: table.comparable(rules.output_name(name)) for name in before if name in rules.clauses_for
    }
    # The same values collide in every expiry, which is one finding.
    collisions: dict[Message, list[int]] = defaultdict(list)
    for rows in _by_variant(inventory, _alike([new_products, *after.values()])):
        for name, old_cells in before.items():
            if len({old_cells[row] for row in rows}) > 1:
                collisions[_collision(table, new_products[rows[0]], name, rows)] += rows
    found = []
    for collision, rows in list(collisions.items())[:_SHOWN]:
        message = say("{collision} ({count} series, kept apart)", collision=collision, count=len(rows))
        found.append(Diagnostic(Code.SERIES_COLLIDE, message, inventory.place(rows[0])))
    return _cut(found, len(collisions), say("and {count} more collisions", count=len(collisions) - _SHOWN))


def _collision(table: Table, product: str, name: str, rows: list[int]) -> Message:
    # By the place of the point first, so that 9.5 comes before 10.5.
    old = sorted({table.columns[name][row] for row in rows}, key=lambda text: (text.find("."), text))
    return say(
        "{product}: the {column}s {old} collide at {new}",
        product=product,
        column=name,
        old=all_of(old, most=8),
        new=table.columns[table.context.rules.output_name(name)][rows[0]],
    )
