"""Holds results to their columns, so that the next inventory can be read again."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from attrs import evolve

from ecrules.diagnostics import Code, Diagnostic, Place
from ecrules.diagnostics.messages import Message, say
from ecrules.engine.checks.requirements import with_more_rows
from ecrules.engine.series.carrying import carried_values
from ecrules.engine.series.routing import Route
from ecrules.engine.series.table import Table
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Aggregate, Expression, GroupFunction, Name, Op, Operation
from ecrules.language.model.rulebook import PRODUCT
from ecrules.language.types.inference import UNITS
from ecrules.values.fields import Style, percentage, read_value
from ecrules.values.numbers import POINT, BadValueError


def _telling(field: d.Field, cells: Sequence[str]) -> set[str]:
    """The values that show whether all fit. Of numbers, the extremes and those with a fraction."""
    is_whole_column = field.type.name == "whole" and field.role is d.Role.COLUMN
    if field.type.name in UNITS and not (field.bounds or is_whole_column):
        return set()
    if (
        field.type.name != "whole"
        and all(word is not d.Bound.AT_MOST and limit == "0" for word, limit in field.bounds)
        and field.bounds
    ):
        return {min(filter(None, cells), default="")} - {
            ""
        }  # as text, a negative number or a zero comes first
    values = set(cells) - {""}
    if field.type.name not in UNITS or not values:
        return values
    fractions = {each for each in values if "." in each} if field.type.name == "whole" else set()
    return {min(values, key=Decimal), max(values, key=Decimal), *fractions} if field.bounds else fractions


def _refusal(table: Table, field: d.Field, text: str) -> BadValueError | None:
    try:
        written = percentage(text) if field.type.name == "percent" else text
        read_value(table.context.rules, field, written, Style(POINT, in_table=True))
    except BadValueError as error:
        return error
    return None


def _misfits(table: Table, field: d.Field, cells: Sequence[str]) -> Iterator[tuple[int, Message]]:
    for text in sorted(_telling(field, cells)):
        error = _refusal(table, field, text)
        if error is None:
            continue
        row = cells.index(text)
        product = table.columns[PRODUCT][row]
        is_only_out_of_bounds = _refusal(table, evolve(field, bounds=()), text) is None
        fault = (
            error.problem if is_only_out_of_bounds else say("cannot hold it: it {fault}", fault=error.problem)
        )
        problem = say(
            "the new {column} of {product} is {value}, but that column {fault}",
            column=field.name,
            product=product,
            value=text,
            fault=fault,
        )
        yield row, with_more_rows(problem, cells.count(text) - 1)
        return


def _is_copy(table: Table, formula: Expression, field: d.Field) -> bool:
    """Whether a formula only picks among values that were held to the same bounds."""
    if isinstance(formula, Operation) and formula.operator in (Op.IF, Op.OTHERWISE):
        return all(_is_copy(table, each, field) for each in formula.operands[-2:])
    if isinstance(formula, Aggregate):
        return formula.function == GroupFunction.ONLY and _is_copy(table, formula.value, field)
    source = table.context.symbols[formula.name] if isinstance(formula, Name) else None
    if (
        not source
        or source.formula
        or not isinstance(source.declaration, d.Field)
        or source.role is d.Role.RESULT
    ):
        return False
    same_type = field.type.name in (source.type, "text") and not field.choices
    return same_type and set(field.bounds) <= set(source.declaration.bounds)


def _fault(table: Table, row: int, message: Message, rules: Sequence[Place]) -> Diagnostic:
    hint = say("check the event's terms, and the rule that sets it")
    return Diagnostic(Code.OUT_OF_BOUNDS, message, table.inventory.place(row), hint, tuple(rules))


def check_results(table: Table, routes: Sequence[Route]) -> Iterator[Diagnostic]:
    rules = table.context.rules
    for target in rules.clauses_for:
        for row, message in _misfits(
            table, (rules.figures | rules.columns)[target], table.columns[rules.output_name(target)]
        ):
            steps = [step for step in routes[row].steps if step.target == target]
            yield _fault(table, row, message, [step.lineage[-1].place for step in steps])
    for name, carry in rules.carries.items():
        if carry.formula and _is_copy(table, table.context.specialise(carry.formula), rules.columns[name]):
            continue
        for row, message in _misfits(table, rules.columns[name], carried_values(table, carry)):
            yield _fault(table, row, message, [carry.place])
