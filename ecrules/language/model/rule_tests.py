"""The nodes of rule tests."""

from enum import StrEnum

from attrs import field, frozen

from ecrules.diagnostics import NOWHERE, Place
from ecrules.language.model.expressions import Node


class Expected(StrEnum):
    VALUE = "value"
    TEXT = "text"
    WARNING = "warning"
    ACTION = "action"
    REFUSAL = "refusal"
    DRAFT = "draft"


@frozen(repr=False)
class Cells(Node):
    values: tuple[str, ...]


@frozen(repr=False)
class Expectation(Node):
    """`detail` is a value or a product."""

    about: Expected
    subject: str
    detail: str = ""
    present: bool = True
    document: str = "circular"
    language: str | None = None  # the rules' first
    hides_open_points: bool = False
    # Of the words that a renewal changes.
    value_places: tuple[Place, ...] = field(default=(), eq=False, repr=False)
    negation_place: Place = field(default=NOWHERE, eq=False, repr=False)


@frozen(repr=False)
class Case(Node):
    name: str
    source: str
    event_file: str
    inventory_file: str
    settings: tuple[tuple[str, str], ...]
    table: tuple[Cells, ...]
    expectations: tuple[Expectation, ...]


@frozen(repr=False)
class Equivalent(Node):
    """A mutation that no test can notice, with the reason."""

    name: str
    reason: str
