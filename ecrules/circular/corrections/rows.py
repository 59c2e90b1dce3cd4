"""Finds the rows that differ between two versions of one table of a result.

A row stands for all series that have its values. It is corrected if one of them now has another row, and it
drops out if none of them is listed any more. A row that is still in the table was right, whatever became of
some of its series.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ecrules.circular.corrections.published import Published, SeriesKey, SeriesTable
from ecrules.circular.facts.tables import Key, row_key
from ecrules.circular.wording.tables import MOST_PLAIN_COLUMNS, printed_rows, without_repeats
from ecrules.language.model.expressions import Name
from ecrules.memo import Memo

Cells = tuple[str, ...]


class RowChanges(NamedTuple):
    corrected: list[tuple[int, int]]  # a series' row in the old and in the new inventory
    added: list[int]  # rows of the new inventory
    dropped: list[int]  # rows of the old one


def _keys(result: Published, names: Sequence[str], series: Sequence[int]) -> list[Key]:
    tables = result.facts.tables
    numeric = tables.numeric(names)
    return Memo[Cells, Key](lambda cells: row_key(cells, numeric)).map(tables.cells(names, series))


def printed(result: Published, names: Sequence[str], series: Sequence[int]) -> list[tuple[Key, Cells]]:
    """The row of each series as the result prints it, after the key by which it is sorted."""
    facts, lexicon = result.facts, result.words.speaker.lexicon
    distinct = facts.tables.by_key(names, facts.tables.cells(names, series))
    measures = [facts.names.measure(Name(name)) for name in names]
    things = [facts.names.thing(name) for name in names]
    cells = without_repeats(result.words.speaker, things, printed_rows(lexicon, measures, distinct.values()))
    rows = dict(zip(distinct, cells, strict=True))
    return [(key, rows[key]) for key in _keys(result, names, series)]


def compared_columns(before: Published, after: Published, old: SeriesTable, new: SeriesTable) -> list[str]:
    """Those that both tables have, and those that only one needs to tell its series apart."""
    naming = set(before.words.rules.identifying_columns).intersection(after.words.rules.identifying_columns)
    shared = set(old.listing.names).intersection(new.listing.names)
    fuller, other = sorted((new.listing.names, old.listing.names), key=len, reverse=True)
    names = [name for name in dict.fromkeys((*fuller, *other)) if name in shared or name in naming]
    if len(names) <= MOST_PLAIN_COLUMNS or not after.words.rules.dialect.sets_tables_for_readers:
        return names
    # With twins it would not fit a page. The old values name the series, and another table has the new.
    new_names = set(map(after.words.rules.output_name, naming)) & _in_other_tables(after, new)
    return [name for name in names if name not in new_names]


def _in_other_tables(result: Published, table: SeriesTable) -> set[str]:
    others = (
        each for section in result.sections.values() for each in section.tables.values() if each is not table
    )
    return {name for each in others for name in (*each.listing.per, *each.listing.names)}


def _rows(result: Published, names: Sequence[str], table: SeriesTable) -> dict[SeriesKey, Key]:
    """Each series' row, in a form in which 1.1 and 1.10 are equal."""
    series = table.listing.series
    return dict(zip(map(result.keys.__getitem__, series), _keys(result, names, series), strict=True))


def row_changes(
    before: Published, after: Published, old: SeriesTable | None, new: SeriesTable | None
) -> RowChanges:
    """Either table may be missing."""
    names = compared_columns(before, after, old, new) if old and new else []
    if not (old and new and names):
        return RowChanges(
            [], list(new.listing.series) if new else [], list(old.listing.series) if old else []
        )
    old_rows, new_rows = _rows(before, names, old), _rows(after, names, new)
    wrong = set(old_rows.values()) - set(new_rows.values())
    fresh = set(new_rows.values()) - set(old_rows.values())
    corrected = [series for series, row in old_rows.items() if row in wrong and series in new_rows]
    wrong -= {old_rows[series] for series in corrected}
    fresh -= {new_rows[series] for series in corrected}
    return RowChanges(
        corrected=[(before.rows[series], after.rows[series]) for series in corrected],
        added=[after.rows[series] for series, row in new_rows.items() if row in fresh],
        dropped=[before.rows[series] for series, row in old_rows.items() if row in wrong],
    )
