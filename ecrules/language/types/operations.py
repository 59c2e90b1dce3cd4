"""The type rule of each operator, function and aggregate."""

from collections.abc import Callable

from ecrules import limits
from ecrules.diagnostics import Code, Place, suggestion
from ecrules.diagnostics.messages import Message, say
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import (
    DAY_SHIFTS,
    ORDERINGS,
    Aggregate,
    GroupFunction,
    Literal,
    Name,
    Op,
    Operation,
    Sort,
)
from ecrules.language.model.functions import FUNCTIONS
from ecrules.language.model.normal_form import comparisons_of
from ecrules.language.model.rule_text import rule_text
from ecrules.language.types.checker import Checker
from ecrules.language.types.choices import is_written_in, unknown_choice
from ecrules.language.types.typed import DATE, FLAG, NUMBER, SERIES, UNITS, UNKNOWN, Typed, declared, joined

_PART_OF_A_CALCULATION = say("each part of a calculation")


def operation_type(types: Checker, node: Operation) -> Typed:
    if node.operator in FUNCTIONS:
        return _call(types, node)
    if node.operator in DAY_SHIFTS:
        return _day_shift(types, node)
    match node.operator:
        case Op.AND | Op.OR | Op.NOT:
            what = say("each side of '{operator}'", operator=node.operator)
            return joined(FLAG, [types.expect(operand, FLAG, what) for operand in node.operands])
        case Op.GIVEN | Op.MISSING:
            return joined(FLAG, [types.infer(node.operands[0])])
        case Op.IF:
            condition = types.expect(node.operands[0], FLAG, say("what follows 'if'"))
            branches = [types.infer(operand) for operand in node.operands[1:]]
            return joined(_common(types, node, branches, _cannot_choose), [condition, *branches])
        case Op.OTHERWISE:
            return _otherwise(types, node)
        case Op.PLUS | Op.MINUS | Op.NEGATIVE:
            return _sum(types, node)
        case Op.TIMES | Op.DIVIDED:
            return _product(types, node)
    return _comparison(types, node)


def _cannot_choose(first: Message, second: Message) -> Message:
    return say("cannot choose between {first} and {second}", first=first, second=second)


def _cannot_compare(first: Message, second: Message) -> Message:
    return say("cannot compare {first} and {second}", first=first, second=second)


def _cannot_add(first: Message, second: Message) -> Message:
    return say("cannot add {first} and {second}", first=first, second=second)


def _cannot_subtract(first: Message, second: Message) -> Message:
    return say("cannot subtract {first} and {second}", first=first, second=second)


def _looseness(found: Typed) -> tuple[bool, bool]:
    return found.may_be_money, found.unit is not None and found.unit[1] is None


def _common(
    types: Checker, node: Operation, operands: list[Typed], problem: Callable[[Message, Message], Message]
) -> Typed:
    """The type that all the operands must share. A bare number takes the unit of the others."""
    with_a_unit = [operand for operand in operands if operand.unit]
    common = min(with_a_unit, key=_looseness, default=operands[0])
    for operand in operands:
        if operand.fits(common):
            continue
        fix = say("both sides need the same unit; check the names and the operator")
        if {operand.sort, common.sort} == {Sort.FLAG, Sort.TEXT}:
            fix = say("write yes or no, without quotes")
        return types.report(Code.WRONG_TYPE, problem(common.described, operand.described), node.place, fix)
    return common


def _require_order(types: Checker, found: Typed, place: Place) -> None:
    if found.sort in (Sort.TEXT, Sort.FLAG):
        problem = say("{found} has no order", found=found.described)
        types.report(Code.WRONG_TYPE, problem, place, say("compare with = or !="))


def _comparison(types: Checker, node: Operation) -> Typed:
    operands = [types.infer(operand) for operand in node.operands]
    common = _common(types, node, operands, _cannot_compare)
    for comparison in comparisons_of(node, types.unambiguous_lets):
        subject, value = comparison.operands
        # A value behind a let may be a switch that is off, so checks/slips.py only warns of it.
        if is_written_in(node, value):
            allows_groups = not is_written_in(node, subject)
            types.faults += unknown_choice(types.rules, Code.UNKNOWN_NAME, subject, value, allows_groups)
    if node.operator in ORDERINGS:
        _require_order(types, common, node.place)
    return joined(FLAG, operands)


def _otherwise(types: Checker, node: Operation) -> Typed:
    operands = [types.infer(operand) for operand in node.operands]
    common = _common(types, node, operands, _cannot_choose)
    subject, fallback = node.operands
    types.faults += unknown_choice(types.rules, Code.UNKNOWN_NAME, subject, fallback, allows_groups=False)
    return joined(common, operands)


def _numbers(types: Checker, node: Operation) -> list[Typed]:
    return [types.expect(operand, NUMBER, _PART_OF_A_CALCULATION) for operand in node.operands]


def _are_numbers(operands: list[Typed]) -> bool:
    return all(operand.sort is Sort.NUMBER for operand in operands)


def _call(types: Checker, node: Operation) -> Typed:
    rule = FUNCTIONS[node.operator].type_rule
    if rule.takes_dates:
        operands = [types.infer(operand) for operand in node.operands]
    else:
        what = say("the argument of '{function}'", function=node.operator)
        operands = [types.expect(operand, NUMBER, what) for operand in node.operands]
        if not _are_numbers(operands):
            return joined(UNKNOWN, operands)
    common = _common(types, node, operands, _cannot_compare)
    _require_order(types, common, node.place)
    result = joined(common, operands)
    return result._replace(unrounded=None) if rule.rounds else result


def _sum(types: Checker, node: Operation) -> Typed:
    first, last = node.operands[0], node.operands[-1]
    may_move_a_date = node.operator is not Op.NEGATIVE and isinstance(first, Name | Literal)
    if may_move_a_date and types.infer(first).sort is Sort.DATE:
        count = last.text if isinstance(last, Literal) else "3"
        fix = say(
            "write {day} {sign} {count} trading days, or days, weeks, months or years",
            day=rule_text(first),
            sign=node.operator,
            count=count,
        )
        return types.report(Code.WRONG_TYPE, say("a date cannot move by a bare number"), node.place, fix)
    operands = _numbers(types, node)
    if not _are_numbers(operands):
        return joined(UNKNOWN, operands)
    problem = _cannot_add if node.operator is Op.PLUS else _cannot_subtract
    return joined(_common(types, node, operands, problem), operands)


def _product(types: Checker, node: Operation) -> Typed:
    left, right = operands = _numbers(types, node)
    if not _are_numbers(operands):
        return joined(UNKNOWN, operands)
    unit = None
    if left.unit or right.unit:
        sign = 1 if node.operator is Op.TIMES else -1
        (money, shares), (more_money, more_shares) = left.unit or (0, 0), right.unit or (0, 0)
        is_open = shares is None or more_shares is None
        unit = money + sign * more_money, None if is_open else (shares or 0) + sign * (more_shares or 0)
    has_a_rate = any(operand.unit is None or operand.may_be_money for operand in operands)
    product = Typed(Sort.NUMBER, unit, may_be_money=has_a_rate and unit == UNITS["number"])
    return joined(product, operands)._replace(unrounded=node.place)


def _day_shift(types: Checker, node: Operation) -> Typed:
    (day, count), period = node.operands, DAY_SHIFTS[node.operator].period
    if isinstance(count, Literal) and not count.is_whole_up_to(limits.TRADING_DAYS):
        problem = say("cannot count {count} {period}s", count=count.text, period=period)
        fix = say("write a whole number up to {limit:,}", limit=limits.TRADING_DAYS)
        return types.report(Code.WRONG_TYPE, problem, count.place, fix)
    operands = [
        types.expect(day, DATE, say("what {period}s are counted from", period=period)),
        types.expect(count, declared("whole"), say("the number of days")),
    ]
    return joined(DATE, operands)


def aggregate_type(types: Checker, node: Aggregate) -> Typed:
    if node.function not in list(GroupFunction):
        problem = say("unknown function '{name}'", name=node.function)
        return types.report(Code.UNKNOWN_NAME, problem, node.place, _function_hint(types, node.function))
    wanted = {GroupFunction.SUM: NUMBER, GroupFunction.ANY: FLAG}.get(GroupFunction(node.function), UNKNOWN)
    value = types.expect(node.value, wanted, say("the value of '{function}'", function=node.function))
    parts = [value, UNKNOWN._replace(level=SERIES)]
    if node.where:
        parts.append(types.expect(node.where, FLAG, say("what follows 'where'")))
    for column in node.per:
        parts.append(types.infer(column))
        if column.name in types.symbols and types.symbols[column.name].role not in d.PER_SERIES:
            types.report(
                Code.WRONG_TYPE, say("'per' needs a column"), column.place, say("write 'per product'")
            )
    if node.function in (GroupFunction.MIN, GroupFunction.MAX):
        _require_order(types, value, node.place)
    if value.unrounded:
        problem = say("this reaches a group's value unrounded")
        types.report(Code.UNROUNDED, problem, value.unrounded, say("round it first"))
    return joined(value, parts)._replace(unrounded=None)


def _function_hint(types: Checker, name: str) -> Message:
    if name.lower().startswith(("round", "rund")):
        return say("write (value rounded half up to 4 places), or give the clause a 'round' line")
    if name in types.symbols:
        return say("write * to multiply: {name} * (...)", name=name)
    return suggestion(name, {*GroupFunction, *FUNCTIONS})
