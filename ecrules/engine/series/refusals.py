"""The message for a series on which a rule cannot be worked out."""

from typing import NoReturn

from attrs import evolve

from ecrules import limits
from ecrules.diagnostics import Code, Diagnostic, EcrulesError, MissingTermError, Place, fail
from ecrules.engine.formulas.operands import Input, MissingValueError
from ecrules.engine.series.table import Table
from ecrules.language.model.declarations import Trait
from ecrules.language.model.expressions import Aggregate, names_in
from ecrules.language.model.rule_text import rule_text
from ecrules.language.model.rulebook import PRODUCT


def refuse(table: Table, cause: Exception, row: int, what: str, related: tuple[Place, ...]) -> NoReturn:
    inventory = table.inventory
    if isinstance(cause, EcrulesError):
        raise EcrulesError(
            evolve(d, message=f"{d.message} ({inventory.place(row)})") for d in cause.diagnostics
        )
    if isinstance(cause, MissingValueError):
        _refuse_missing(table, cause.source, row, what)
    message = f"{what} divides by zero"
    if isinstance(cause, OverflowError):
        message = f"{what} gives a number with more than {limits.NUMBER_DIGITS} digits"
    hint = "check this series and the event's terms"
    raise EcrulesError(
        [Diagnostic(Code.IMPOSSIBLE_CALCULATION, message, inventory.place(row), hint, related)]
    )


def _refuse_missing(table: Table, source: Input, row: int, what: str) -> NoReturn:
    rows = [row]
    name = source if isinstance(source, str) else rule_text(source)
    if isinstance(source, Aggregate) and (needed := names_in(source.value)):
        cells, unknown = table.column(source), table.texts(source.value)
        blank = [each for each in range(table.size) if not unknown[each] and cells[each] == cells[row]]
        name, rows = (needed[0], blank) if blank else (name, rows)
    if name in table.context.symbols and name not in table.context.rules.columns:
        table.context.wait_for([table.context.symbols[name].name], what)
    column = table.context.rules.columns.get(name)
    if column and Trait.KNOWN_AFTER_CLOSE in column.traits:
        message = (
            f"{what} needs '{name}', which the inventory does not give for {table.columns[PRODUCT][row]}"
        )
        fault = Diagnostic(
            Code.WAITS_FOR_TERM, message, table.inventory.place(row, name), f"fill in the column {name}"
        )
        raise MissingTermError([fault], [name]) from None
    if column and name not in table.columns:
        message = f"the column '{name}' is missing, and {what} needs it"
        fail(
            Code.MISSING_COLUMN,
            message,
            Place(table.inventory.file),
            "add the column; an unknown value is never taken as zero",
        )
    raise EcrulesError(
        Diagnostic(
            Code.UNKNOWN_VALUE,
            f"'{name}' is unknown for {table.columns[PRODUCT][each]}, and {what} needs it",
            table.inventory.place(each, name),
            "fill it in; a blank is never taken as zero",
        )
        for each in rows[: limits.REPORTED_FAULTS]
    )
