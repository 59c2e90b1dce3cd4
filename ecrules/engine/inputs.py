"""What the engine works on. Every value is canonical text: '12.50', '2024-03-20', 'yes', or '' for none."""

from collections.abc import Mapping, Sequence

from attrs import frozen

from ecrules.diagnostics import Diagnostic, Place
from ecrules.language.declarations import EventKind


@frozen
class Event:
    file: str
    kind: EventKind
    values: Mapping[str, str]  # the keys and terms that were given
    places: Mapping[str, Place]
    products: tuple[str, ...] = ()

    def place(self, name: str = "") -> Place:
        return self.places.get(name, Place(self.file))

    @property
    def stamp(self) -> str:
        """What an inventory records once it went through this event."""
        return f"{self.values.get('ex_date')} {self.kind.name} {self.values['isin']}"


@frozen
class Inventory:
    """The series on the event's share, column by column."""

    file: str
    columns: Mapping[str, list[str]]
    rows: Sequence[int]  # each series' row in the file, as a spreadsheet counts
    titles: Mapping[str, str]  # the file's own heading of each column
    warnings: tuple[Diagnostic, ...] = ()

    def place(self, index: int, column: str = "") -> Place:
        return Place.in_table(self.file, self.rows[index], self.titles.get(column, ""))
