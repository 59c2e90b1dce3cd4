"""Refuses an amount such as EUR 0.05 where the figures beside it are in another currency."""

from collections.abc import Iterator, Sequence

from ecrules.diagnostics import Code, Diagnostic
from ecrules.diagnostics.messages import say
from ecrules.engine.event.context import Context
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import NO, Expression, Literal, amounts_in, conjuncts
from ecrules.language.model.rule_text import rule_text


def _mismatches(amounts: list[Literal], currency: str) -> Iterator[Diagnostic]:
    for amount in amounts:
        if amount.currency != currency:
            message = say(
                "this is {amount}, but what it is used for is in {currency}",
                amount=rule_text(amount),
                currency=currency,
            )
            hint = say(
                'write the bare number, which is then in {currency}, or add when currency = "{own}"',
                currency=currency,
                own=amount.currency,
            )
            yield Diagnostic(Code.OTHER_CURRENCY, message, amount.place, hint)


def _is_ruled_out(context: Context, condition: Expression) -> bool:
    """By a part that has no amount, such as a test of the currency."""
    plain = [part for part in conjuncts(condition) if not amounts_in(context.written_out(part))]
    return any(context.specialise(part) == NO for part in plain)


def _of_a_rule(context: Context, rule: d.Declaration) -> Iterator[Diagnostic]:
    if condition := rule.scope.condition:
        if _is_ruled_out(context, condition):
            return
        yield from _mismatches(amounts_in(context.with_choices_made(condition)), context.event.currency)
    if isinstance(rule, d.Clause) and rule.formula and context.condition(rule) != NO:
        rules = context.rules
        figure = rules.figures.get(rules.target_of[rule.name])
        yield from _mismatches(amounts_in(context.specialise(rule.formula)), context.currency_of(figure))


def check_currencies(context: Context, types: Sequence[str]) -> list[Diagnostic]:
    rules, found = context.rules, list[Diagnostic]()
    if not rules.names_amounts:
        return found
    for rule in (*rules.clauses.values(), *rules.exemptions.values(), *rules.actions.values()):
        if context.may_apply(rule, types):
            found += _of_a_rule(context, rule)
    for factor in (context.factor, *context.type_factors.values()):
        if factor and factor.formula:
            found += _mismatches(amounts_in(context.specialise(factor.formula)), context.event.currency)
    return list(dict.fromkeys(found))
