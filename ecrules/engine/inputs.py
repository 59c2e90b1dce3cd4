"""What the engine works on. Every value is canonical text: '12.50', '2024-03-20', 'yes', or '' for none."""

from collections.abc import Callable, Mapping, Sequence

from attrs import field, frozen

from ecrules.diagnostics import Diagnostic, Place
from ecrules.language.model.declarations import EventKind


def event_stamp(ex_date: str | None, kind: str, isin: str) -> str:
    """What an inventory records once it went through an event."""
    return f"{ex_date} {kind} {isin}"


@frozen
class NamedInputs:
    """What an event file says of its other inputs. The paths are as written, from its folder."""

    inventory: tuple[str, ...] = ()
    product_list: str = ""
    decimal: str = ""
    sheet: str = ""
    template: str = ""


@frozen
class Event:
    file: str
    kind: EventKind
    values: Mapping[str, str]  # the keys and terms that were given
    places: Mapping[str, Place]
    products: tuple[str, ...] = ()
    inputs: NamedInputs = NamedInputs()

    def place(self, name: str = "") -> Place:
        return self.places.get(name, Place(self.file))

    @property
    def company(self) -> str:
        return self.values["company"]

    @property
    def isin(self) -> str:
        return self.values["isin"]

    @property
    def currency(self) -> str:
        return self.values["currency"]

    @property
    def ex_date(self) -> str:
        """Empty while it is open."""
        return self.values.get("ex_date", "")

    @property
    def issue_date(self) -> str:
        """Empty if none is given."""
        return self.values.get("issue_date", "")

    @property
    def stamp(self) -> str:
        return event_stamp(self.values.get("ex_date"), self.kind.name, self.isin)


# A series is numbered by its table and its row there, as a spreadsheet counts: table * ROWS_PER_TABLE + row.
ROWS_PER_TABLE = 10_000_000


@frozen
class Part:
    """One of an inventory's files, sheets or pages."""

    name: str
    titles: Mapping[str, str]  # its own heading of each column
    columns: frozenset[str]


@frozen
class Inventory:
    """The series on the event's share, column by column."""

    parts: Sequence[Part]
    columns: Mapping[str, Sequence[str]]
    rows: Sequence[int]
    # What tells a series from one with the same columns, if the file says.
    variant_of: Callable[[int], str] = lambda _: ""
    # For a product whose series may be incomplete, what to report if it is exempt because of them.
    gaps: Mapping[str, Diagnostic] = field(factory=dict)
    warnings: tuple[Diagnostic, ...] = ()

    @property
    def file(self) -> str:
        return self.parts[0].name

    def part_of(self, index: int) -> int:
        return self.rows[index] // ROWS_PER_TABLE

    def row_of(self, index: int) -> int:
        return self.rows[index] % ROWS_PER_TABLE

    def place(self, index: int, column: str = "") -> Place:
        part = self.parts[self.part_of(index)]
        return Place.in_table(part.name, self.row_of(index), part.titles.get(column, ""))
