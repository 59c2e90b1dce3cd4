"""The message for a series on which a rule cannot be worked out."""

from typing import NoReturn

from attrs import evolve

from ecrules import limits
from ecrules.diagnostics import Code, Diagnostic, EcrulesError, MissingTermError, Place, fail
from ecrules.diagnostics.messages import Message, say
from ecrules.engine.formulas.operands import Input, MissingValueError
from ecrules.engine.series.table import Table
from ecrules.language.model.declarations import Trait
from ecrules.language.model.expressions import Aggregate, names_in
from ecrules.language.model.rule_text import rule_text
from ecrules.language.model.rulebook import PRODUCT


def refuse(table: Table, cause: Exception, row: int, what: Message, related: tuple[Place, ...]) -> NoReturn:
    inventory = table.inventory
    if isinstance(cause, EcrulesError):
        raise EcrulesError(
            evolve(
                fault, message=say("{problem} ({place})", problem=fault.problem, place=inventory.place(row))
            )
            for fault in cause.diagnostics
        )
    if isinstance(cause, MissingValueError):
        _refuse_missing(table, cause.source, row, what)
    message = say("{what} divides by zero", what=what)
    if isinstance(cause, OverflowError):
        message = say(
            "{what} gives a number with more than {limit} digits", what=what, limit=limits.NUMBER_DIGITS
        )
    hint = say("check this series and the event's terms")
    raise EcrulesError(
        [Diagnostic(Code.IMPOSSIBLE_CALCULATION, message, inventory.place(row), hint, related)]
    )


def _refuse_missing(table: Table, source: Input, row: int, what: Message) -> NoReturn:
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
        message = say(
            "{what} needs '{name}', which the inventory does not give for {product}",
            what=what,
            name=name,
            product=table.columns[PRODUCT][row],
        )
        fault = Diagnostic(
            Code.WAITS_FOR_TERM,
            message,
            table.inventory.place(row, name),
            say("fill in the column {name}", name=name),
        )
        raise MissingTermError([fault], [name]) from None
    if column and name not in table.columns:
        message = say("the column '{name}' is missing, and {what} needs it", name=name, what=what)
        fail(
            Code.MISSING_COLUMN,
            message,
            Place(table.inventory.file),
            say("add the column; an unknown value is never taken as zero"),
        )
    raise EcrulesError(
        Diagnostic(
            Code.UNKNOWN_VALUE,
            say(
                "'{name}' is unknown for {product}, and {what} needs it",
                name=name,
                product=table.columns[PRODUCT][each],
                what=what,
            ),
            table.inventory.place(each, name),
            say("fill it in; a blank is never taken as zero"),
        )
        for each in rows[: limits.REPORTED_FAULTS]
    )
