"""Checks how clauses and their exceptions fit together."""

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


def clash(first: d.Clause, second: d.Clause, target: str, series: Message | str) -> Diagnostic:
    message = say(
        "the clauses '{first}' and '{second}' both set '{target}' for {series}",
        first=first.name,
        second=second.name,
        target=target,
        series=series,
    )
    hint = say("add 'exception to' to the one that should win, or narrow one with 'for', 'when' or a date")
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


def _reach(rules: Rulebook, lineage: tuple[d.Clause, ...]) -> _Reach:
    own = lineage[-1].scope.condition
    periods = [rules.period(each) for each in lineage]
    return _Reach(
        lineage[-1],
        frozenset.intersection(*map(rules.types_of, lineage)),
        frozenset(n for n, kind in rules.kinds.items() if all(rules.applies_in(c, kind) for c in lineage)),
        range(max(each.start for each in periods), min(each.stop for each in periods)),
        frozenset(part for c in lineage if c.scope.condition for part in conjuncts(c.scope.condition)),
        frozenset(
            name for part in (walk(own) if own else ()) if not _is_logic(part) for name in names_in(part)
        ),
    )


def _holds(condition: Expression, flags: dict[str, bool]) -> bool:
    if isinstance(condition, Name):
        return flags[condition.name]
    assert isinstance(condition, Operation)
    values = [_holds(each, flags) for each in condition.operands]
    return {Op.AND: all(values), Op.OR: any(values), Op.NOT: not values[0]}[condition.operator]


def _can_meet(rules: Rulebook, first: frozenset[Expression], second: frozenset[Expression]) -> bool:
    """Whether two sets of conditions surely overlap. A run, which sees the series, decides the rest."""
    left, right = (
        {name for each in side for name in names_in(each)} for side in (first - second, second - first)
    )
    if not (left and right):
        return True
    if not left | right <= rules.columns.keys():
        return False
    if left.isdisjoint(right):
        return True
    conditions = first | second
    if not all(_is_logic(part) for each in conditions for part in walk(each)):
        return False
    flags = sorted({name for each in conditions for name in names_in(each)})
    assignments = islice(product((False, True), repeat=len(flags)), 4096)
    return any(
        all(_holds(c, dict(zip(flags, each, strict=True))) for c in conditions) for each in assignments
    )


def check_clashes(rules: Rulebook) -> Faults:
    for target, clauses in rules.clauses_for.items():
        reaches = []
        for clause in clauses:
            own = [_reach(rules, lineage) for lineage in rules.lineages(clause)]
            reached = [each for each in own if each.types and each.kinds and each.days]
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
        reaches.sort(key=lambda each: each.days.start)
        yield from islice(_clashes(rules, target, reaches), limits.REPORTED_FAULTS)


def _clashes(rules: Rulebook, target: str, reaches: list[_Reach]) -> Faults:
    reported = set()
    for first, second in combinations(reaches, 2):
        if first.days.stop <= second.days.start or first.types.isdisjoint(second.types):
            continue
        # Two different tests of one value are the usual way to divide series, and only a run can judge them.
        if not first.compared.isdisjoint(second.compared) and first.conditions != second.conditions:
            continue
        names = one, other = first.clause.name, second.clause.name
        related = one == other or one in rules.ancestors[other] or other in rules.ancestors[one]
        if related or first.kinds.isdisjoint(second.kinds) or frozenset(names) in reported:
            continue
        if _can_meet(rules, first.conditions, second.conditions):
            reported.add(frozenset(names))
            yield clash(
                first.clause,
                second.clause,
                target,
                say("the same {type}", type=min(first.types & second.types)),
            )
