"""The tables of a document, and those that a result notice needs although its layout lacks them."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import takewhile, zip_longest

from ecrules.circular.marks import Marks
from ecrules.circular.tree import Block, Grid, Heading, Kind, Listing, Paragraph, Row
from ecrules.circular.vocabulary import Vocabulary
from ecrules.diagnostics import Place
from ecrules.engine.series.routing import Step
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Name, Sort, names_in
from ecrules.language.model.rulebook import PRODUCT, Rulebook
from ecrules.memo import Memo
from ecrules.speech.base import capitalised

NO_VALUE = "–"
_MOST_COLUMNS = 6

Key = tuple[Decimal | str, ...]


def _pad_old_values(words: Vocabulary, names: Sequence[str], rows: dict[Key, tuple[str, ...]]) -> None:
    """An old number gets at least the places of the new one beside it."""
    numbers = (
        name
        for name in names
        if name in words.rules.columns and words.context.typed(Name(name)).sort is Sort.NUMBER
    )
    for name in (each for each in numbers if words.rules.output_name(each) in names):
        old, new = names.index(name), names.index(words.rules.output_name(name))
        for key, cells in rows.items():
            whole, _, places = cells[old].partition(".")
            if whole and len(places) < (wanted := len(cells[new].partition(".")[2])):
                rows[key] = (*cells[:old], f"{whole}.{places:0<{wanted}}", *cells[old + 1 :])


def numeric_columns(words: Vocabulary, names: Sequence[str]) -> tuple[bool, ...]:
    return tuple(words.context.typed(Name(name)).sort is Sort.NUMBER for name in names)


def always_listed(rules: Rulebook) -> list[str]:
    """The columns that the list of all series always has: what names one, and the terms of its contract."""
    adjusted = [name for name in rules.clauses_for if name in rules.columns]
    required = [name for name in adjusted if d.Trait.OPTIONAL not in rules.columns[name].traits]
    return list(dict.fromkeys((PRODUCT, *rules.identifying_columns, *required)))


def key_count(words: Vocabulary, names: Sequence[str]) -> int:
    """How many of the leading columns name a series, by its old or its new values."""
    naming = {PRODUCT, *words.rules.identifying_columns}
    naming |= {words.rules.output_name(name) for name in naming}
    return len(list(takewhile(naming.__contains__, names)))


def row_key(cells: Sequence[str], numeric: Sequence[bool]) -> Key:
    """Orders the rows of a table. Rows that differ only in trailing zeros have the same key."""
    return tuple(
        Decimal(cell if cell and "/" not in cell else "Infinity") if is_number else cell
        for cell, is_number in zip(cells, numeric, strict=True)
    )


def printed_rows(
    words: Vocabulary, names: Sequence[str], rows: Iterable[tuple[str, ...]]
) -> dict[Key, tuple[str, ...]]:
    """Each distinct row as a table prints it, in the table's order."""

    def formatter(name: str) -> Memo[str, str]:
        return Memo(lambda text: words.formatted(Name(name), text, in_table=True) or NO_VALUE)

    numeric = numeric_columns(words, names)
    distinct = {row_key(cells, numeric): cells for cells in dict.fromkeys(rows)}
    if not words.is_release_1:
        _pad_old_values(words, names, distinct)
    formatters = [formatter(name) for name in names]
    return {
        key: tuple(format[cell] for format, cell in zip(formatters, distinct[key], strict=True))
        for key in sorted(distinct)
    }


def _grid(words: Vocabulary, names: Sequence[str], rows: Sequence[int], origin: Place) -> Grid:
    """One row for each distinct combination of values, sorted."""
    found = zip(*(words.table.texts(Name(name), rows) for name in names), strict=True)
    body = tuple(Row(cells, origin) for cells in printed_rows(words, names, found).values())
    beside = list(names)
    if words.is_result and not words.is_release_1:
        # Readers of a result would take an adjusted column for its new value.
        routes = {words.outcome.routes[row] for row in rows}
        beside += [step.output for route in routes for step in route.steps if not step.keeps]
    header = tuple(capitalised(words.noun(name, beside=beside).label) for name in names)
    return Grid(body, header, numeric_columns(words, names), Kind.TABLE, keys=key_count(words, names))


def side_by_side(grid: Grid) -> Grid:
    """Folds a narrow table, so that it reads down one group of columns and then down the next."""
    width = len(grid.header)
    length = -(-len(grid.rows) // max(1, _MOST_COLUMNS // width))
    groups = [grid.rows[start : start + length] for start in range(0, len(grid.rows), length)]
    blank = Row(("",) * width, grid.rows[0].origin)
    rows = (
        Row(tuple(cell for part in parts for cell in part.cells), blank.origin)
        for parts in zip_longest(*groups, fillvalue=blank)
    )
    count = len(groups)
    twins = tuple(each._replace(first=each.first + n * width) for n in range(count) for each in grid.twins)
    return grid._replace(
        rows=tuple(rows), header=grid.header * count, numeric=grid.numeric * count, twins=twins
    )


def _position(words: Vocabulary, item: d.Item) -> str:
    """Of a table among those of its section. Unlike its line, that outlasts most edits of the rules."""
    for section in (*words.rules.sections.values(), *words.rules.documents.values()):
        tables = [each.place for each in section.items if each.name is d.Part.TABLE]
        if item.place in tables:
            return f"{section.name} {tables.index(item.place)}"
    return ""


def _split_grids(words: Vocabulary, item: d.Item, rows: Sequence[int]) -> list[Block]:
    """A table for each combination of the columns after 'per', which its caption names."""
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, key in zip(
        rows, zip(*(words.table.texts(each, rows) for each in item.per), strict=True), strict=True
    ):
        groups.setdefault(key, []).append(row)
    names, per = [each.name for each in item.names], [each.name for each in item.per]
    blocks: list[Block] = []
    for key in sorted(groups, key=lambda key: [(len(text), text) for text in key]):
        named = _grid(words, per, groups[key], item.place)
        pairs = zip(named.header, named.rows[0].cells, strict=True)
        caption = words.authored(item, groups[key]) if item.words else ", ".join(map(" ".join, pairs)) + ":"
        # A corrected result in the caption leaves it the same table.
        inputs = [text for name, text in zip(per, key, strict=True) if name in words.rules.columns]
        listing = Listing(names, groups[key], (_position(words, item), *inputs), per)
        grid = _grid(words, names, groups[key], item.place)._replace(listing=listing, needs_caption=True)
        blocks += [Paragraph((caption,), item.place), side_by_side(grid)]
    return blocks


def series_table(words: Vocabulary, rows: Sequence[int], figures: Sequence[str], origin: Place) -> Grid:
    """Series by the columns that identify them, as far as those say anything, and then the figures."""
    identifying = dict.fromkeys((PRODUCT, *words.rules.identifying_columns))
    telling = [name for name in identifying if set(words.table.texts(Name(name), rows)) - {"", "no"}]
    names = [*(name for name in telling if name not in figures), *figures]
    return _grid(words, names, rows, origin)._replace(listing=Listing(names, rows))


class Tables:
    """Remembers which figures of which series it has shown."""

    def __init__(self, words: Vocabulary, marks: Marks) -> None:
        self._words, self._marks, self._routes = words, marks, words.outcome.routes
        self._shown: dict[str, set[int]] = {}
        self._placed: set[tuple[str, str]] = set()

    def _doubts(self, names: Sequence[str], rows: Sequence[int]) -> list[Block]:
        """A line for each column that an unconfirmed clause filled."""
        words, blocks = self._words, list[Block]()
        for name in names:
            cells = words.table.columns.get(name)
            routes = dict.fromkeys(self._routes[row] for row in rows if cells and cells[row])
            used = [(route, step) for route in routes for step in route.steps if step.output == name]
            clauses = list(dict.fromkeys(clause for _, step in used for clause in step.lineage))
            types = {route.type for route, _ in used}
            doubts = {name: self._marks.unconfirmed(clauses, types)}
            for column in dict.fromkeys(each for _, step in used for each in self._places_of(step)):
                given = words.table.columns.get(column)
                assumed = {self._routes[row].type for row in rows if not (given and given[row])}
                doubts[column] = self._marks.unconfirmed([words.rules.columns[column]], types, among=assumed)
            blocks += [
                self._doubt(column, mark, clauses[-1].place) for column, mark in doubts.items() if mark
            ]
        return blocks

    def _places_of(self, step: Step) -> list[str]:
        """The columns that give the places of its rounding."""
        names = names_in(step.rounding.precision) if step.rounding else []
        return [each for each in names if each in self._words.rules.columns]

    def _doubt(self, column: str, mark: str, place: Place) -> Block:
        words, label = self._words, capitalised(self._words.noun(column).label)
        if words.is_release_1:
            return Paragraph((words.say("unconfirmed_column", label=label, mark=mark),), place)
        # All of it is a mark, so that no fragment is left when the mark is taken out.
        return Paragraph((words.mark("unconfirmed_column", label=label, mark=mark.strip("[]")),), place)

    def _says_nothing(self, name: str, rows: Sequence[int]) -> bool:
        """A yes/no column in which no series has a yes."""
        is_flag = self._words.context.typed(Name(name)).sort is Sort.FLAG
        return is_flag and "yes" not in self._words.table.texts(Name(name), rows)

    def table(self, item: d.Item, rows: Sequence[int]) -> list[Block]:
        names = [each.name for each in (*item.per, *item.names)]
        names = [
            name for name in names if self._words.is_release_1 or not self._says_nothing(name, rows)
        ] or names
        for name in names:
            self._shown.setdefault(name, set()).update(rows)
            self._words.note_printed(Name(name))
        if item.per:
            grids = _split_grids(self._words, item, rows)
        else:
            listing = Listing(names, rows, (_position(self._words, item),))
            grids = [_grid(self._words, names, rows, item.place)._replace(listing=listing)]
        if item.words and not item.per:
            grids.insert(0, Paragraph((self._words.authored(item, rows),), item.place))
        if item.words and (mark := self._marks.outdated([item], self._words.table.types)):
            grids.insert(0, Paragraph((mark,), item.place))
        return [*grids, *self._doubts(names, rows)]

    def leave_out(self, names: Sequence[str], types: Sequence[str]) -> None:
        """A layout that has a table for a figure of these types has chosen which series it lists."""
        for name in (each for each in names if each in self._words.rules.figures):
            self._placed.update((name, each) for each in types)

    def _unshown(self, contract_type: str) -> dict[str, tuple[Step, list[int]]]:
        words = self._words
        found: dict[str, tuple[Step, list[int]]] = {}
        rows = [row for row, route in enumerate(self._routes) if route.type == contract_type]
        # Release 1 left the further figures to the adjustments, and its notices stay as they were.
        columns_only = words.is_release_1 and any(
            not shown.isdisjoint(rows) for shown in self._shown.values()
        )
        for row in rows:
            for step in self._routes[row].steps:
                is_column = step.target in words.rules.columns
                has_a_table = columns_only or (step.target, contract_type) in self._placed
                is_due = not step.keeps and (is_column or not has_a_table)
                if (
                    is_due
                    and words.table.columns[step.output][row]
                    and row not in self._shown.get(step.output, ())
                ):
                    found.setdefault(step.output, (step, []))[1].append(row)
        return found

    def leftovers(self) -> list[Block]:
        """For each contract type, the figures that no table has shown."""
        words, blocks = self._words, list[Block]()
        for contract_type in words.table.types:
            if unshown := self._unshown(contract_type):
                place = words.rules.types[contract_type].place
                names = [
                    name for step, _ in unshown.values() for name in dict.fromkeys((step.target, step.output))
                ]
                rows = sorted({row for _, its_rows in unshown.values() for row in its_rows})
                blocks.append(Heading(capitalised(words.type_nouns([contract_type])[0].bare), 1, place))
                blocks += [series_table(words, rows, names, place), *self._doubts(names, rows)]
        return blocks
