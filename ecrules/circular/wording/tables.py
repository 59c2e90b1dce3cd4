"""Words the cells of a table, and folds a narrow one."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import zip_longest

from ecrules.circular.statements.blocks import PlannedGrid, SeriesGrid
from ecrules.circular.statements.values import Measure
from ecrules.circular.tree import NO_VALUE, Grid, Kind, Row
from ecrules.circular.wording.lexicon import Lexicon
from ecrules.circular.wording.speaker import Speaker
from ecrules.language.model.expressions import Sort
from ecrules.memo import Memo

_MOST_COLUMNS = 6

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


def series_grid(speaker: Speaker, table: SeriesGrid) -> Grid:
    rows = printed_rows(speaker.lexicon, table.measures, table.rows)
    grid = Grid(
        rows=tuple(Row(cells, table.origin) for cells in rows),
        header=tuple(map(speaker.text, table.header)),
        numeric=tuple(measure.sort is Sort.NUMBER for measure in table.measures),
        kind=Kind.TABLE,
        listing=table.listing,
        keys=table.keys,
        needs_caption=table.is_folded,
    )
    return side_by_side(grid) if table.is_folded else grid


def small_grid(speaker: Speaker, table: PlannedGrid) -> Grid:
    return Grid(
        rows=tuple(Row(tuple(map(speaker.text, row.cells)), row.origin, row.name) for row in table.rows),
        header=tuple(map(speaker.text, table.header)),
        numeric=table.numeric,
        kind=table.kind,
        claim=table.claim,
        keys=table.keys,
        batch=table.batch,
    )
