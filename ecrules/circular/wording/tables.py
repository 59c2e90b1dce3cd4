"""Words the cells of a table, and folds a narrow one."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise, zip_longest

from attrs import evolve

from ecrules.circular.statements.blocks import PlannedGrid, SeriesGrid
from ecrules.circular.statements.sayings import label
from ecrules.circular.statements.values import Age, Measure, Thing
from ecrules.circular.tree import NO_VALUE, Grid, Kind, Row, Twins
from ecrules.circular.wording.lexicon import Lexicon
from ecrules.circular.wording.speaker import Speaker
from ecrules.language.model.expressions import Sort
from ecrules.memo import Memo

_MOST_COLUMNS = 6  # of a folded table
MOST_UNFOLDED_ROWS = 12
MOST_PLAIN_COLUMNS = 7  # whose titles fit a page

Cells = tuple[str, ...]


def _cell(lexicon: Lexicon, measure: Measure, text: str) -> str:
    return lexicon.value(text, measure, in_table=True) or NO_VALUE


def printed_rows(lexicon: Lexicon, measures: Sequence[Measure], rows: Iterable[Cells]) -> Iterator[Cells]:
    """Each distinct value of a column is worded once."""
    columns = [Memo(partial(_cell, lexicon, measure)) for measure in measures]
    for cells in rows:
        yield tuple(printed[cell] for printed, cell in zip(columns, cells, strict=True))


def side_by_side(grid: Grid) -> Grid:
    """Folds a narrow table, so that it reads down one group of columns and then down the next."""
    width = len(grid.header)
    most_groups = max(1, _MOST_COLUMNS // width)
    length = -(-len(grid.rows) // most_groups)
    groups = [grid.rows[start : start + length] for start in range(0, len(grid.rows), length)]
    blank = Row(("",) * width, grid.rows[0].origin)
    rows = []
    for neighbours in zip_longest(*groups, fillvalue=blank):
        rows.append(Row(tuple(cell for row in neighbours for cell in row.cells), blank.origin))
    count = len(groups)
    twins = tuple(pair._replace(first=pair.first + n * width) for n in range(count) for pair in grid.twins)
    return grid._replace(
        rows=tuple(rows), header=grid.header * count, numeric=grid.numeric * count, twins=twins
    )


def without_repeats(speaker: Speaker, things: Sequence[Thing], rows: Iterable[Cells]) -> list[Cells]:
    """A column may have a word that stands for the value to its left."""
    found = list(rows)
    for column, thing in enumerate(things):
        wording = thing.wording(speaker.lexicon.language)
        word = wording.form("unchanged") if wording and column else None
        if not word:
            continue
        for position, cells in enumerate(found):
            if cells[column] == cells[column - 1] != NO_VALUE:
                found[position] = (*cells[:column], word, *cells[column + 1 :])
    return found


def _old_beside_new(speaker: Speaker, things: Sequence[Thing]) -> tuple[Twins, ...]:
    """A wide table then needs each noun once."""
    if len(things) <= MOST_PLAIN_COLUMNS:
        return ()
    old, new = (speaker.say(age, label="") for age in Age)
    return tuple(
        Twins(column, speaker.text(label(evolve(left, age=None))), old, new)
        for column, (left, right) in enumerate(pairwise(things))
        if left.age is Age.OLD and right == evolve(left, age=Age.NEW)
    )


def series_grid(speaker: Speaker, table: SeriesGrid) -> Grid:
    rows = without_repeats(speaker, table.things, printed_rows(speaker.lexicon, table.measures, table.rows))
    grid = Grid(
        rows=tuple(Row(cells, table.origin) for cells in rows),
        header=tuple(map(speaker.text, table.header)),
        numeric=tuple(measure.sort is Sort.NUMBER for measure in table.measures),
        kind=Kind.TABLE,
        listing=table.listing,
        keys=table.keys,
        needs_caption=table.is_folded,
        twins=_old_beside_new(speaker, table.things),
    )
    is_short = speaker.dialect.sets_tables_for_readers and len(rows) <= MOST_UNFOLDED_ROWS
    return side_by_side(grid) if table.is_folded and not is_short else grid


def small_grid(speaker: Speaker, table: PlannedGrid) -> Grid:
    return Grid(
        rows=tuple(
            Row(tuple(map(speaker.text, row.cells)), row.origin, row.name, row.stands_out)
            for row in table.rows
        ),
        header=tuple(map(speaker.text, table.header)),
        numeric=table.numeric,
        kind=table.kind,
        claim=table.claim,
        keys=table.keys,
        batch=table.batch,
    )
