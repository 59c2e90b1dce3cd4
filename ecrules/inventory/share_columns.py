"""Collects the rows on the event's share in one pass."""

from array import array
from collections.abc import Collection, Iterable
from itertools import compress
from operator import itemgetter

from ecrules.engine.evaluation import Progress
from ecrules.inventory.named_rows import APPLIED_EVENTS, InventoryRows
from ecrules.inventory.share_filter import Selector, Sightings
from ecrules.values.codes import trimmed

_POOL_SIZE = 20_000  # past this, looking a cell up costs more than sharing it saves


def _shared(cells: tuple[str, ...], pool: dict[str, str]) -> Iterable[str]:
    if len(pool) >= _POOL_SIZE:
        return cells
    if cells[0] == cells[-1] and cells.count(cells[0]) == len(cells):
        return [pool.setdefault(cells[0], cells[0])] * len(cells)
    return map(pool.setdefault, cells, cells)


class Selection:
    """The selected rows as columns of raw text, in which equal cells share one string."""

    def __init__(self, file: InventoryRows, sightings: Sightings, progress: Progress | None) -> None:
        self.file, selector = file, Selector(file, sightings)
        self.rows = array("q")
        self.columns: dict[str, list[str]] = {name: [] for name in file.names}
        self._pools: dict[str, dict[str, str]] = {name: {} for name in file.names}
        self.stamps: set[str] = set()
        for rows in file:
            mask = selector.mask(rows)
            if APPLIED_EVENTS in file.position:
                recorded = set(map(itemgetter(file.position[APPLIED_EVENTS]), rows.cells))
                self.stamps.update(trimmed(stamp) for cell in recorded for stamp in cell.split(";"))
            if any(mask):
                self.rows.extend(compress(rows.numbers, mask))
                chosen = zip(*compress(rows.cells, mask), strict=True)
                for name, cells in zip(file.names, chosen, strict=True):
                    self.columns[name].extend(_shared(cells, self._pools[name]))
            if progress and rows.numbers:
                progress("reading", rows.numbers[-1], 0)

    @property
    def values(self) -> dict[str, Collection[str]]:
        """Every value of each column: once each, unless the column rarely repeats."""
        return {n: pool if len(pool) < _POOL_SIZE else self.columns[n] for n, pool in self._pools.items()}
