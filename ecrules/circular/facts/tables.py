"""The rows of a table of series: each distinct combination of its columns once, in order."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import takewhile

from ecrules import exact
from ecrules.engine.series.table import Table
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Name, Sort
from ecrules.language.model.rulebook import PRODUCT, TYPE, Rulebook

Cells = tuple[str, ...]
Key = tuple[Decimal | str, ...]  # orders the rows; those that differ only in trailing zeros have the same


def naming_columns(rules: Rulebook) -> list[str]:
    return list(dict.fromkeys((PRODUCT, *rules.identifying_columns)))


def always_listed(rules: Rulebook) -> list[str]:
    """The columns that the list of all series always has: what names one, and the terms of its contract."""
    adjusted = [name for name in rules.clauses_for if name in rules.columns]
    required = [name for name in adjusted if d.Trait.OPTIONAL not in rules.columns[name].traits]
    return list(dict.fromkeys((*naming_columns(rules), *required)))


def key_count(rules: Rulebook, names: Sequence[str]) -> int:
    """How many of the leading columns name a series, by its old or its new values."""
    naming = set(naming_columns(rules))
    naming |= {rules.output_name(name) for name in naming}
    return len(list(takewhile(naming.__contains__, names)))


def row_key(cells: Sequence[str], numeric: Sequence[bool]) -> Key:
    """A blank and a fraction come last."""
    return tuple(
        Decimal(cell if cell and "/" not in cell else "Infinity") if is_number else cell
        for cell, is_number in zip(cells, numeric, strict=True)
    )


def _with_places_of(old: str, new: str) -> str:
    whole, _, places = old.partition(".")
    wanted = len(new.partition(".")[2])
    return f"{whole}.{places:0<{wanted}}" if whole and len(places) < wanted else old


class Tables:
    def __init__(self, table: Table) -> None:
        self._table, self._rules = table, table.context.rules
        self._known: dict[tuple[tuple[str, ...], tuple[int, ...]], list[Cells]] = {}

    def numeric(self, names: Sequence[str]) -> tuple[bool, ...]:
        return tuple(self._table.context.typed(Name(name)).sort is Sort.NUMBER for name in names)

    def cells(self, names: Sequence[str], series: Sequence[int]) -> list[Cells]:
        """A row for each series."""
        return list(zip(*(self._table.texts(Name(name), series) for name in names), strict=True))

    def by_key(self, names: Sequence[str], rows: Iterable[Cells]) -> dict[Key, Cells]:
        """The distinct ones, in order."""
        numeric, is_for_readers = self.numeric(names), self._rules.dialect.sets_tables_for_readers
        distinct = {row_key(cells, numeric): cells for cells in dict.fromkeys(rows)}
        if self._rules.dialect.tidies_tables:
            for old, new in self._old_beside_new(names):
                # An old number gets at least the places of the new one.
                for key, cells in distinct.items():
                    number = cells[old]
                    if is_for_readers and "." in number and cells[new]:
                        number = exact.trimmed(number)
                    distinct[key] = (*cells[:old], _with_places_of(number, cells[new]), *cells[old + 1 :])
        keys = sorted(distinct)
        if is_for_readers and names[0] == PRODUCT:
            keys.sort(key=lambda key: self._rank_of_type[str(key[0])])
        return {key: distinct[key] for key in keys}

    @cached_property
    def _rank_of_type(self) -> dict[str, int]:
        """For each product, so that options stand first as they do in the text."""
        types = list(self._rules.types)
        return {product: types.index(type) for product, type in set(self._table.cells([PRODUCT, TYPE]))}

    def _old_beside_new(self, names: Sequence[str]) -> list[tuple[int, int]]:
        pairs = []
        for name, is_number in zip(names, self.numeric(names), strict=True):
            if is_number and name in self._rules.columns and self._rules.output_name(name) in names:
                pairs.append((names.index(name), names.index(self._rules.output_name(name))))
        return pairs

    def rows(self, names: Sequence[str], series: Sequence[int]) -> list[Cells]:
        """They are kept, as each language asks for the same."""
        key = tuple(names), tuple(series)
        if key not in self._known:
            self._known[key] = list(self.by_key(names, self.cells(names, series)).values())
        return self._known[key]

    def telling_columns(self, series: Sequence[int]) -> list[str]:
        """Those that name a series, as far as they say anything about these."""
        names = naming_columns(self._rules)
        return [name for name in names if set(self._table.texts(Name(name), series)) - {"", "no"}]
