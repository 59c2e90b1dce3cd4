"""Turns a condition into tests of single variables against written values, joined by and, or and not.

A name is a variable with its bounds. Any other formula is a variable too, known by its text, and so is the
order of two formulas. That may lose a connection between two tests. A claim that cannot hold even so never
holds, but an example counts only among variables that are free and rest on different names.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from fractions import Fraction
from typing import Any, NamedTuple

from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import (
    COMPARISONS,
    DAY_SHIFTS,
    YES,
    Aggregate,
    Expression,
    GroupFunction,
    Literal,
    Name,
    Op,
    Operation,
    Sort,
    names_in,
    walk,
)
from ecrules.language.model.fitting import KIND
from ecrules.language.model.namespace import Symbol
from ecrules.language.model.normal_form import normal_form, types_passing
from ecrules.language.model.rule_text import rule_text
from ecrules.language.model.rulebook import ALL_DAYS, TYPE, Rulebook
from ecrules.language.reasoning.values import Scale, Value, Variable

EX_DATE = "ex_date"
RELATIONS: dict[Op, Callable[[Any, Any], bool]] = {
    Op.EQUAL: operator.eq,
    Op.UNEQUAL: operator.ne,
    Op.LESS: operator.lt,
    Op.AT_MOST: operator.le,
    Op.GREATER: operator.gt,
    Op.AT_LEAST: operator.ge,
}
_MIRRORED = {Op.LESS: Op.GREATER, Op.AT_MOST: Op.AT_LEAST, Op.GREATER: Op.LESS, Op.AT_LEAST: Op.AT_MOST}
_ARITHMETIC = {
    Op.PLUS: operator.add,
    Op.MINUS: operator.sub,
    Op.TIMES: operator.mul,
    Op.DIVIDED: operator.truediv,
}
_SCALES = {
    **dict.fromkeys(d.NUMBER_TYPES, Scale.NUMBER),
    "whole": Scale.WHOLE,
    "percent": Scale.PERCENT,
    "date": Scale.DAY,
    "flag": Scale.FLAG,
}
_GIVEN = (d.Role.COLUMN, d.Role.TERM, d.Role.KEY, d.Role.FACTOR)
_ANY_DAY = ((d.Bound.AT_LEAST, Fraction(1)), (d.Bound.AT_MOST, Fraction(date.max.toordinal())))


class Test(NamedTuple):
    variable: Variable
    relation: Op
    value: Value


class Joined(NamedTuple):
    operator: Op  # AND, OR or NOT
    parts: tuple[Claim, ...]


Claim = Test | Joined | bool


def all_hold(claims: Iterable[Claim]) -> Claim:
    return Joined(Op.AND, tuple(claims))


def any_holds(claims: Iterable[Claim]) -> Claim:
    return Joined(Op.OR, tuple(claims))


def fails(claim: Claim) -> Claim:
    return Joined(Op.NOT, (claim,))


def _constant(node: Expression) -> Value | None:
    match node:
        case Literal(text, Sort.NUMBER):
            return Fraction(text)
        case Literal(text, Sort.DATE):
            return Fraction(date.fromisoformat(text).toordinal())
        case Literal(text, sort):
            return node == YES if sort is Sort.FLAG else text
        case Operation(Op.NEGATIVE, (inner,)) if isinstance(value := _constant(inner), Fraction):
            return -value
        case Operation(sign, (left, right)) if sign in _ARITHMETIC:
            first, second = _constant(left), _constant(right)
            if (
                isinstance(first, Fraction)
                and isinstance(second, Fraction)
                and (second or sign is not Op.DIVIDED)
            ):
                result: Fraction = _ARITHMETIC[sign](first, second)
                return result
    return None


def _is_a_choice(node: Expression) -> bool:
    return isinstance(node, Operation) and node.operator is Op.IF


class Claims:
    """Of conditions that are written out for one kind of event."""

    def __init__(self, rules: Rulebook, kind: str, symbols: Mapping[str, Symbol]) -> None:
        self._rules, self._kind, self._symbols = rules, kind, symbols

    def of(self, condition: Expression) -> Claim:
        return self._claim(normal_form(condition, {}))

    def of_types(self, types: Iterable[str]) -> Claim:
        return any_holds(Test(self._named(TYPE), Op.EQUAL, name) for name in sorted(types))

    def of_days(self, days: range) -> Claim:
        limits = [(Op.AT_LEAST, days.start), (Op.LESS, days.stop)]
        day = self._named(EX_DATE)
        given = [
            (relation, limit) for relation, limit in limits if limit not in (ALL_DAYS.start, ALL_DAYS.stop)
        ]
        return all_hold(Test(day, relation, Fraction(limit)) for relation, limit in given)

    # Variables

    def _choices(self, symbol: Symbol) -> tuple[str, ...]:
        if symbol.name == KIND:
            return (self._kind,)
        if symbol.type == "contract":
            return tuple(self._rules.types)
        field = symbol.declaration
        return tuple(choice.name for choice in field.choices) if isinstance(field, d.Field) else ()

    def _named(self, name: str) -> Variable:
        """A result is not held to its bounds, as a check may be there to see to them."""
        symbol = self._symbols[name]
        field, scale = symbol.declaration, _SCALES.get(symbol.type, Scale.TEXT)
        is_given = symbol.role in _GIVEN
        bounds = field.bounds if isinstance(field, d.Field) and is_given else ()
        return Variable(
            label=name,
            scale=scale,
            names=frozenset([name]),
            is_free=is_given,
            bounds=_ANY_DAY
            if scale is Scale.DAY
            else tuple((bound, Fraction(text)) for bound, text in bounds),
            choices=self._choices(symbol),
            is_derived=symbol.role is d.Role.FACTOR,
        )

    def _is_unlimited(self, node: Expression) -> bool:
        """Whether it takes any value above 0 of its scale: a name, a product of several, or a sum of one."""
        names = [part.name for part in walk(node) if isinstance(part, Name)]
        match node:
            case Name(name):
                variable = self._named(name)
                return variable.is_free and all(
                    each is not d.Bound.AT_MOST and not at for each, at in variable.bounds
                )
            case Operation(Op.TIMES | Op.DIVIDED, operands) if len(names) == len(set(names)):
                has_fractions = any(self._named(name).scale is not Scale.WHOLE for name in names)
                varying = [
                    each for each in operands if not (isinstance(each, Literal) and Fraction(each.text))
                ]
                return has_fractions and all(map(self._is_unlimited, varying))
            case Operation(shift, (day, Literal())) if shift in DAY_SHIFTS:
                return isinstance(day, Name) and self._named(day.name).is_free
            case Aggregate(GroupFunction.SUM | GroupFunction.MIN | GroupFunction.MAX, Name() as value, None):
                return self._is_unlimited(value)
        return False

    def _names(self, node: Expression) -> frozenset[str]:
        """The columns after 'per' only group the series."""
        grouping = {name.name for part in walk(node) if isinstance(part, Aggregate) for name in part.per}
        return frozenset(names_in(node)) - grouping

    def _variable(self, node: Expression, like: Value) -> Variable:
        if isinstance(node, Name):
            return self._named(node.name)
        label, names = rule_text(node), self._names(node)
        if not isinstance(like, Fraction):
            return Variable(label, Scale.FLAG if isinstance(like, bool) else Scale.TEXT, names, is_free=False)
        if isinstance(node, Aggregate) and isinstance(node.value, Name) and self._is_unlimited(node):
            summed = self._named(node.value.name)
            return summed._replace(label=label, names=names)
        if any(self._named(name).scale is Scale.DAY for name in names):
            return Variable(label, Scale.DAY, names, is_free=False, bounds=_ANY_DAY)
        return Variable(label, Scale.NUMBER, names, self._is_unlimited(node), is_derived=True)

    def _is_free_to_compare(self, node: Expression) -> bool:
        is_a_day = isinstance(node, Name) and self._named(node.name).scale is Scale.DAY
        return (
            self._named(node.name).is_free
            if is_a_day and isinstance(node, Name)
            else self._is_unlimited(node)
        )

    # Tests

    def _order(self, relation: Op, left: Expression, right: Expression) -> Claim:
        if (not isinstance(right, Name), rule_text(right)) < (not isinstance(left, Name), rule_text(left)):
            relation, left, right = _MIRRORED.get(relation, relation), right, left
        names, other_names = self._names(left), self._names(right)
        is_ordered = all(self._named(name).is_ordered for name in names | other_names)
        is_free = (
            is_ordered and names.isdisjoint(other_names) and all(map(self._is_free_to_compare, (left, right)))
        )
        variable = Variable(
            rule_text(left), Scale.ORDER, names | other_names, is_free, other_side=rule_text(right)
        )
        return Test(variable, relation, Fraction(0))

    def _by_cases(self, relation: Op, choice: Operation, other: Expression) -> Claim:
        condition, then, otherwise = choice.operands
        holds = self._claim(condition)
        first = all_hold([holds, self._comparison(relation, then, other)])
        return any_holds([first, all_hold([fails(holds), self._comparison(relation, otherwise, other)])])

    def _comparison(self, relation: Op, left: Expression, right: Expression) -> Claim:
        if _is_a_choice(right) or (_constant(left) is not None and _constant(right) is None):
            relation, left, right = _MIRRORED.get(relation, relation), right, left
        if isinstance(left, Operation) and _is_a_choice(left):
            return self._by_cases(relation, left, right)
        known, value = _constant(left), _constant(right)
        if value is None:
            return self._order(relation, left, right)
        if known is not None:
            return RELATIONS[relation](known, value)
        if isinstance(value, bool):
            return self._claim(left) if value == (relation is Op.EQUAL) else fails(self._claim(left))
        if left == Name(TYPE):
            matches = self.of_types(self._rules.expand((Name(str(value)),)).intersection(self._rules.types))
            return matches if relation is Op.EQUAL else fails(matches)
        return Test(self._variable(left, value), relation, value)

    def _claim(self, node: Expression) -> Claim:
        match node:
            case Literal():
                return node == YES
            case Operation(Op.AND | Op.OR | Op.NOT as joiner, operands):
                return Joined(joiner, tuple(map(self._claim, operands)))
            case Operation(Op.IF, (condition, then, otherwise)):
                holds = self._claim(condition)
                return any_holds(
                    [all_hold([holds, self._claim(then)]), all_hold([fails(holds), self._claim(otherwise)])]
                )
            case Operation(Op.IS_TYPE):
                return self.of_types(types_passing(self._rules, node).intersection(self._rules.types))
            case Operation(Op.GIVEN | Op.MISSING as wanted, (Name(name),)):
                presence = Variable(
                    f"{name} is given", Scale.FLAG, frozenset([name]), self._is_optional(name)
                )
                return Test(presence, Op.EQUAL, wanted is Op.GIVEN)
            case Operation(relation, (left, right)) if relation in COMPARISONS:
                return self._comparison(relation, left, right)
        return Test(self._variable(node, True), Op.EQUAL, True)

    def _is_optional(self, name: str) -> bool:
        symbol = self._symbols[name]
        field = symbol.declaration
        return symbol.role in _GIVEN and isinstance(field, d.Field) and not field.required
