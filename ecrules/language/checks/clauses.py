"""Checks how clauses and their exceptions fit together.

The clauses that meet in one figure of one series must form a chain of exceptions. So each pair of unrelated
clauses is asked whether types, kinds, days and conditions let them meet. Only a sure clash is reported here;
one that depends on a value is found by the run.
"""

from collections.abc import Iterator
from itertools import combinations, islice, product
from typing import NamedTuple

from ecrules import limits
from ecrules.diagnostics import Code, Diagnostic, suggestion
from ecrules.diagnostics.messages import Message, say
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Expression, Name, Op, Operation, conjuncts, names_in, walk
from ecrules.language.model.rulebook import TYPE, Rulebook

Faults = Iterator[Diagnostic]

_MOST_TRIES = 4096


def clash(first: d.Clause, second: d.Clause, target: str, series: Message) -> Diagnostic:
    message = say(
        "the clauses '{first}' and '{second}' both set '{target}' for {series}",
        first=first.name,
        second=second.name,
        target=target,
        series=series,
    )
    hint = say("add 'exception to' to the one that should win, or narrow one with 'for', 'when' or a date")
    if first.replaces and first.replaces == second.replaces:
        hint = say("let the later one replace the earlier: write 'replaces {name}'", name=first.name)
    return Diagnostic(Code.CLASH, message, second.place, hint, (first.place,))


def _target(rules: Rulebook, clause: d.Clause, target: Name) -> Faults:
    fields = rules.columns | rules.figures
    if target.name not in fields:
        hint = suggestion(target.name.removeprefix("new_"), fields)
        yield Diagnostic(
            Code.UNKNOWN_NAME, say("unknown column or figure '{name}'", name=target.name), target.place, hint
        )
    elif target.name == TYPE:
        yield Diagnostic(
            Code.WRONG_TYPE,
            say("a clause cannot change the contract type"),
            target.place,
            say("remove the line"),
        )
    elif clause.keeps and target.name in rules.figures:
        yield Diagnostic(
            Code.WRONG_TYPE, say("a figure has no old value to keep"), target.place, say("use 'set'")
        )
    for name in sorted(rules.ancestors[clause.name]):
        parent = rules.clauses[name]
        if parent.target and parent.target.name != target.name and parent.target.name in fields:
            message = say(
                "an exception to '{name}' must set '{target}'", name=name, target=parent.target.name
            )
            yield Diagnostic(
                Code.EXCEPTION_TO_OTHER_FIGURE,
                message,
                target.place,
                say("set the same figure, or remove 'exception to'"),
            )


def check_exceptions(rules: Rulebook) -> Faults:
    circular = [clause for name, clause in rules.clauses.items() if name in rules.ancestors[name]]
    for clause in circular:
        yield Diagnostic(
            Code.CIRCLE,
            say("'{name}' is an exception to itself", name=clause.name),
            clause.place,
            say("break the circle"),
        )
    for name, clause in rules.clauses.items():
        if clause.target:
            yield from _target(rules, clause, clause.target)
        elif clause.replaces and not clause.exception_to:
            continue  # What it would have inherited is unknown, and reported as that.
        elif not clause.exception_to:
            yield Diagnostic(
                Code.INCOMPLETE_BLOCK,
                say("the clause '{name}' sets nothing", name=name),
                clause.place,
                say("add 'set NAME = ...'"),
            )
        elif not clause.rounding:
            yield Diagnostic(
                Code.INCOMPLETE_BLOCK,
                say("the exception '{name}' changes nothing", name=name),
                clause.place,
                say("add 'set' or 'round'"),
            )
        elif len({rules.target_of.get(each.name) for each in clause.exception_to} - {None}) > 1:
            message = say("'{name}' is an exception to clauses that set different figures", name=name)
            yield Diagnostic(
                Code.EXCEPTION_TO_OTHER_FIGURE,
                message,
                clause.place,
                say("write one exception for each figure"),
            )
    if circular:
        return
    routes: dict[str, int] = {}
    for name in sorted(rules.clauses, key=lambda each: len(rules.ancestors[each])):
        routes[name] = sum(routes.get(each.name, 1) for each in rules.clauses[name].exception_to) or 1
        if routes[name] > limits.EXCEPTION_ROUTES:
            message = say(
                "more than {limit} chains of exceptions lead to '{name}'",
                limit=limits.EXCEPTION_ROUTES,
                name=name,
            )
            yield Diagnostic(
                Code.RULE_LIMIT,
                message,
                rules.clauses[name].place,
                say("name fewer clauses after 'exception to'"),
            )


class _Reach(NamedTuple):
    """Where one lineage of a clause applies."""

    clause: d.Clause
    types: frozenset[str]
    kinds: frozenset[str]
    days: range
    conditions: frozenset[Expression]
    compared: frozenset[str]  # the names that its own condition compares with something


def _is_logic(part: Expression) -> bool:
    return isinstance(part, Name) or (
        isinstance(part, Operation) and part.operator in (Op.AND, Op.OR, Op.NOT)
    )


def _compared_names(condition: Expression | None) -> frozenset[str]:
    names: set[str] = set()
    if condition:
        for part in walk(condition):
            if not _is_logic(part):
                names.update(names_in(part))
    return frozenset(names)


def _reach(rules: Rulebook, lineage: tuple[d.Clause, ...]) -> _Reach:
    types, kinds = frozenset(rules.types), frozenset(rules.kinds)
    conditions: set[Expression] = set()
    for clause in lineage:
        types &= rules.types_of(clause)
        kinds = frozenset(name for name in kinds if rules.applies_in(clause, rules.kinds[name]))
        if clause.scope.condition:
            conditions.update(conjuncts(clause.scope.condition))
    periods = [rules.period(clause) for clause in lineage]
    days = range(max(period.start for period in periods), min(period.stop for period in periods))
    last = lineage[-1]
    return _Reach(last, types, kinds, days, frozenset(conditions), _compared_names(last.scope.condition))


def _holds(condition: Expression, flags: dict[str, bool]) -> bool:
    if isinstance(condition, Name):
        return flags[condition.name]
    assert isinstance(condition, Operation)
    values = [_holds(each, flags) for each in condition.operands]
    return {Op.AND: all(values), Op.OR: any(values), Op.NOT: not values[0]}[condition.operator]


def _names_in_all(conditions: frozenset[Expression]) -> set[str]:
    return {name for condition in conditions for name in names_in(condition)}


def _flags_can_satisfy(conditions: frozenset[Expression]) -> bool:
    """Tries the values of yes/no columns. False for conditions that compare anything."""
    if not all(_is_logic(part) for condition in conditions for part in walk(condition)):
        return False
    flags = sorted(_names_in_all(conditions))
    for values in islice(product((False, True), repeat=len(flags)), _MOST_TRIES):
        assignment = dict(zip(flags, values, strict=True))
        if all(_holds(condition, assignment) for condition in conditions):
            return True
    return False


def _can_meet(rules: Rulebook, first: frozenset[Expression], second: frozenset[Expression]) -> bool:
    """Whether two sets of conditions surely overlap. A run, which sees the series, decides the rest."""
    only_first, only_second = _names_in_all(first - second), _names_in_all(second - first)
    if not (only_first and only_second):
        return True
    if not only_first | only_second <= rules.columns.keys():
        return False
    return only_first.isdisjoint(only_second) or _flags_can_satisfy(first | second)


def check_clashes(rules: Rulebook) -> Faults:
    for target, clauses in rules.clauses_for.items():
        reaches = []
        for clause in clauses:
            own = [_reach(rules, lineage) for lineage in rules.lineages(clause)]
            reached = [reach for reach in own if reach.types and reach.kinds and reach.days]
            reaches += reached
            if own and clause.exception_to and not reached:
                message = say(
                    "'{name}' never applies where the clause that it is an exception to does",
                    name=clause.name,
                )
                yield Diagnostic(
                    Code.UNREACHABLE_EXCEPTION,
                    message,
                    clause.place,
                    say("compare their 'for', 'in' and dates"),
                )
        reaches.sort(key=lambda reach: reach.days.start)
        yield from islice(_clashes(rules, target, reaches), limits.REPORTED_FAULTS)


def _overlap(first: _Reach, second: _Reach) -> bool:
    """`first` does not begin later than `second`."""
    shares_days = first.days.stop > second.days.start
    return shares_days and not (first.types.isdisjoint(second.types) or first.kinds.isdisjoint(second.kinds))


def _divide_series(first: _Reach, second: _Reach) -> bool:
    """Two different tests of one value are the usual way to divide series, and only a run can judge them."""
    return not first.compared.isdisjoint(second.compared) and first.conditions != second.conditions


def _are_related(rules: Rulebook, one: str, other: str) -> bool:
    return one == other or one in rules.ancestors[other] or other in rules.ancestors[one]


def _clashes(rules: Rulebook, target: str, reaches: list[_Reach]) -> Faults:
    reported = set()
    for first, second in combinations(reaches, 2):
        if not _overlap(first, second) or _divide_series(first, second):
            continue
        names = first.clause.name, second.clause.name
        if _are_related(rules, *names) or frozenset(names) in reported:
            continue
        if _can_meet(rules, first.conditions, second.conditions):
            reported.add(frozenset(names))
            series = say("the same {type}", type=min(first.types & second.types))
            yield clash(first.clause, second.clause, target, series)
