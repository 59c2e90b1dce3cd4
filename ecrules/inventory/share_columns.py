"""Collects the rows on the event's share in one pass."""

from array import array

from ecrules.cells import Column, ColumnBuilder
from ecrules.engine.results.evaluation import Progress
from ecrules.inventory.named_rows import APPLIED_EVENTS, InventoryRows
from ecrules.inventory.share_filter import Selector, Sightings
from ecrules.values.codes import trimmed


class Selection:
    """The selected rows as columns of raw text."""

    def __init__(self, file: InventoryRows, sightings: Sightings, progress: Progress | None) -> None:
        self.file, selector = file, Selector(file, sightings)
        self.rows = array("q")
        self.stamps: set[str] = set()
        # Numbers that a file stores as such, or that a contract's name holds, are more than their text.
        builders = {
            name: ColumnBuilder(are_plain=bool(file.sheet.delimiter) and not file.has_names)
            for name in file.names
        }
        for rows in file:
            recorded = set(rows.columns.get(APPLIED_EVENTS, ()))
            self.stamps.update(trimmed(stamp) for cell in recorded for stamp in cell.split(";"))
            if chosen := selector.chosen(rows):
                self.rows.extend(chosen.numbers)
                for name, cells in file.completed(chosen).columns.items():
                    builders[name].extend(cells)
            if progress:
                progress("reading", rows.numbers[-1], 0)
        self.columns: dict[str, Column] = {name: each.column for name, each in builders.items()}
        self.values = {name: each.values for name, each in builders.items()}
