"""How figures came about, as data and as text. The field names are the keys of `explain --json`."""

from collections.abc import Iterator

from attrs import frozen

from ecrules.engine.series.routing import Verdict
from ecrules.language.model.declarations import Certainty


@frozen
class RuleNote:
    """A rule, and why it does or does not apply."""

    name: str
    file: str
    line: int
    certainty: Certainty
    source: str
    applies: bool
    reason: str

    def __str__(self) -> str:
        return f"{self.name} ({self.file}:{self.line})"


@frozen
class LetValue:
    name: str
    formula: str
    value: str | None


@frozen
class FigureExplanation:
    name: str
    value: str | None
    given: bool  # by the event, instead of worked out
    formula: str
    with_values: str
    where: list[LetValue]
    unrounded: str | None
    rounding: str | None
    clauses: list[RuleNote]
    not_applied: list[RuleNote]

    def lines(self) -> Iterator[str]:
        yield f"{self.name} = {self.value or 'empty, for lack of a value'}"
        if self.given:
            yield "  given in the event, whose terms do not suffice to compute it"
        yield f"  formula    {self.formula}"
        for let in self.where:
            yield f"    where    {let.name} = {let.formula} = {let.value or 'unknown'}"
        yield f"  values     {self.with_values}"
        if self.rounding:
            yield f"  unrounded  {self.unrounded or 'unknown'}"
        yield f"  rounding   {self.rounding or 'none'}"
        for position, clause in enumerate(self.clauses):
            because = "" if clause.reason == Verdict.APPLIES else f", as {clause.reason}"
            yield f"  {'exception' if position else 'clause':<10} {clause}{because}"
            yield f"             {clause.certainty}" + (f": {clause.source}" if clause.source else "")
        for clause in self.not_applied:
            yield f"  not used   {clause}: {clause.reason}"


@frozen
class SeriesExplanation:
    row: int
    product: str
    type: str
    series: dict[str, str]  # the columns that identify it
    status: str  # a Status, or one that an action gives
    exemptions: list[RuleNote]
    figures: list[FigureExplanation]

    def lines(self) -> Iterator[str]:
        identity = ", ".join(f"{name} {value}" for name, value in self.series.items())
        yield f"Row {self.row}: {self.product} ({self.type}), {identity}: {self.status}"
        for exemption in self.exemptions:
            verb = "applies" if exemption.applies else "does not apply"
            yield f"  exemption {exemption} {verb}: {exemption.reason}"
        for figure in self.figures:
            yield from (f"  {line}" for line in figure.lines())


@frozen
class Explanation:
    factor: FigureExplanation | None
    series: list[SeriesExplanation]

    def __str__(self) -> str:
        parts = [part for part in (self.factor, *self.series) if part]
        return "\n\n".join("\n".join(part.lines()) for part in parts) + "\n"
