"""Runs the rules' own 'require' and 'warn' lines. One whose values are not known yet does not fire."""

from collections.abc import Callable, Sequence
from functools import partial

from ecrules import limits
from ecrules.diagnostics import Code, Diagnostic, MissingTermError, Place, raise_errors
from ecrules.diagnostics.messages import Message, say, say_by_count, verbatim
from ecrules.engine.event.context import Context
from ecrules.engine.formulas.comparisons import absent_text
from ecrules.engine.series.table import Table
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import YES, Expression, Name, Op, Operation, names_in, walk
from ecrules.language.model.normal_form import comparisons_of
from ecrules.language.model.rulebook import TYPE
from ecrules.language.model.templates import Shown, analyse, fill
from ecrules.language.types.inference import EVENT, RESULT, SERIES, Level


def _late_columns(context: Context, requirement: d.Requirement) -> list[str]:
    """Those that it reads and that are known only after the close. A draft does not wait for them."""
    columns = (context.rules.columns.get(name) for name in names_in(requirement.condition))
    return [each.name for each in columns if each and d.Trait.KNOWN_AFTER_CLOSE in each.traits]


def _level(context: Context, check: d.Check, requirement: d.Requirement) -> Level:
    if _late_columns(context, requirement):
        return RESULT
    parts: list[Expression] = [requirement.condition, context.condition(check)]
    parts += map(Name, analyse(requirement.message.text).placeholders)
    level = max(SERIES if check.scope.types else EVENT, *(context.typed(part).level for part in parts))
    return level if level <= SERIES else RESULT


def _checks(context: Context) -> list[d.Check]:
    own = d.Check(name=context.kind.name, requirements=context.kind.requirements)
    return [own, *context.in_force(context.rules.checks.values())]


def _fires(requirement: d.Requirement, scope: Expression) -> Expression:
    condition = Operation(Op.NOT, (requirement.condition,)) if requirement.refuses else requirement.condition
    return condition if scope == YES else Operation(Op.AND, (scope, condition), place=requirement.place)


def with_more_rows(problem: Message, count: int) -> Message:
    if not count:
        return problem
    return say_by_count(
        count,
        "{problem} (likewise {count} more row)",
        "{problem} (likewise {count} more rows)",
        problem=problem,
    )


def _report(
    requirement: d.Requirement, place: Place, text_of: Callable[[str], str], more_rows: int = 0
) -> Diagnostic:
    def shown(name: str) -> Shown:
        text = text_of(name)
        return Shown(lambda: text or "unknown", bool(text), text == "1")

    # What follows a semicolon says how to mend it.
    message, _, hint = fill(requirement.message.text, shown).partition("; ")
    code = Code.RULE_REFUSES if requirement.refuses else Code.RULE_WARNS
    return Diagnostic(code, with_more_rows(verbatim(message), more_rows), place, verbatim(hint))


def check_event(context: Context) -> list[Diagnostic]:
    """Refuses impossible terms; returns the warnings."""

    def text_of(name: str) -> str:
        return context.text(Name(name))

    pending = [
        (requirement, _fires(requirement, context.condition(check)))
        for check in _checks(context)
        for requirement in check.requirements
        if _level(context, check, requirement) == EVENT
    ]
    for timing in context.rules.timings.values():
        # The calendar warns about the years in which it has counted.
        context.text(timing.formula or YES)
    found = context.trading_days.faults()
    factor = context.rules.factor
    # Terms first: with impossible ones, the factor may not even be computable.
    for about_factor in (False, True):
        for requirement, fires in pending:
            names = names_in(requirement.condition)
            if bool(factor and factor.name in names) == about_factor and context.specialise(fires) == YES:
                given = (
                    name for name in (*names, *_terms_behind(context, names)) if name in context.event.places
                )
                found.append(_report(requirement, context.event.place(next(given, "")), text_of))
        raise_errors(found)
    context.factor_value()
    return found


def _terms_behind(context: Context, names: list[str]) -> list[str]:
    behind = [each for name in names for each in names_in(context.specialise(Name(name)))]
    return [*behind, context.factor.column] if context.factor and context.factor.name in behind else behind


def check_series(table: Table, level: Level, rows_with_steps: Sequence[int] = ()) -> list[Diagnostic]:
    """The findings of the checks that can run once values of this level are known."""
    context, found = table.context, []
    for check in _checks(context):
        for requirement in check.requirements:
            if _level(context, check, requirement) == level:
                found += _check_requirement(table, check, requirement, rows_with_steps)
    return found


def _rows_that_fire(
    table: Table, check: d.Check, requirement: d.Requirement, rows_with_steps: Sequence[int]
) -> list[int]:
    context = table.context
    fires, types = _fires(requirement, context.condition(check)), context.rules.types_of(check)
    names = names_in(context.written_out(requirement.condition))
    if all(context.symbols[name].role is not d.Role.STEP for name in names):
        return table.rows_where(fires, types)
    rows = [row for row in rows_with_steps if table.columns[TYPE][row] in types]
    return [row for row, answer in zip(rows, table.texts(fires, rows), strict=True) if answer == YES.text]


def _check_requirement(
    table: Table, check: d.Check, requirement: d.Requirement, rows_with_steps: Sequence[int]
) -> list[Diagnostic]:
    context, rows = table.context, _rows_that_fire(table, check, requirement, rows_with_steps)
    found = _report_rows(table, requirement, rows)
    lacking = [name for name in _late_columns(context, requirement) if not any(table.texts(Name(name)))]
    if rows and requirement.refuses and lacking:
        raise MissingTermError(found[-1:], lacking)
    return found


def _report_rows(table: Table, requirement: d.Requirement, rows: list[int]) -> list[Diagnostic]:
    """A refusal names several rows, and a warning one. The last finding counts the others."""

    def text_of(row: int, name: str) -> str:
        return table.texts(Name(name), [row])[0]

    most = limits.REPORTED_FAULTS if requirement.refuses else 1
    shown, found = rows[:most], []
    for row in shown:
        hidden = len(rows) - len(shown) if row == shown[-1] else 0
        found.append(_report(requirement, table.inventory.place(row), partial(text_of, row), hidden))
    return found


def _unguarded_absent_texts(context: Context, formulas: list[Expression]) -> list[str]:
    """The absent texts that these formulas compare, without ever asking whether they are given."""
    compared: list[Expression] = []
    guarded: list[Expression] = []
    for formula in formulas:
        for part in walk(context.written_out(formula)):
            if isinstance(part, Operation) and part.operator in (Op.GIVEN, Op.MISSING):
                guarded += part.operands
            for comparison in comparisons_of(part, context.lets):
                compared += comparison.operands
    names = (absent_text(context, side) for side in compared if side not in guarded)
    return list(dict.fromkeys(filter(None, names)))


def absent_texts(table: Table) -> list[Diagnostic]:
    """Warns where a rule for these contracts compares an optional text that the event does not give."""
    context, rules, found = table.context, table.context.rules, []
    for rule in (*rules.clauses.values(), *rules.exemptions.values(), *rules.actions.values()):
        if not context.may_apply(rule, table.types):
            continue
        formulas = (rule.scope.condition, rule.formula if isinstance(rule, d.Clause) else None)
        for name in _unguarded_absent_texts(context, list(filter(None, formulas))):
            problem = say(
                "the event gives no {name}, so for the rule '{rule}' it counts as none of those named",
                name=name,
                rule=rule.name,
            )
            fix = say(
                "add {name} to the event; or, to make this the rule, begin the condition "
                "with '{name} is given and'",
                name=name,
            )
            found.append(Diagnostic(Code.KEY_NOT_GIVEN, problem, context.event.place(), fix, (rule.place,)))
    return found
