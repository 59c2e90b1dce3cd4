"""Finds conditions that never hold or always do, and branches of a choice that nothing reaches.

One counts only if it is so in every kind of event that the rule is for, and by its values: a 'let' that is
just yes or no is a switch, and may well be off.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from ecrules.diagnostics import Code, Diagnostic
from ecrules.diagnostics.messages import Message, say
from ecrules.language.checks.references import declarations
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Expression, Op, Operation, parts
from ecrules.language.model.fitting import Fitting
from ecrules.language.model.rule_text import rule_text
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.reasoning.claims import Claim, all_hold, fails
from ecrules.language.reasoning.examples import described
from ecrules.language.reasoning.scopes import Scopes
from ecrules.language.reasoning.search import never_holds, sure_example, tests_in

_LOGIC = (Op.AND, Op.OR, Op.NOT)


class _Question(NamedTuple):
    condition: Expression
    assumed: tuple[tuple[Expression, bool], ...] = ()  # the conditions before it, each with its answer
    is_of_the_scope: bool = False


def _choices(formula: Expression, assumed: tuple[tuple[Expression, bool], ...]) -> Iterator[_Question]:
    if isinstance(formula, Operation) and formula.operator is Op.IF:
        condition, then, otherwise = formula.operands
        yield _Question(condition, assumed)
        yield from _choices(then, (*assumed, (condition, True)))
        yield from _choices(otherwise, (*assumed, (condition, False)))
    elif isinstance(formula, Operation):
        for part in parts(formula):
            yield from _choices(part, assumed)


def _with_its_parts(question: _Question) -> Iterator[_Question]:
    """A part is judged on its own, as it may be meant to repeat what the scope says."""
    yield question
    if isinstance(question.condition, Operation) and question.condition.operator in _LOGIC:
        for part in question.condition.operands:
            yield from _with_its_parts(_Question(part))


def _questions(node: d.Declaration) -> Iterator[_Question]:
    if node.scope.condition:
        yield _Question(node.scope.condition, is_of_the_scope=True)
    if isinstance(node, d.Check | d.EventKind):
        yield from (_Question(requirement.condition) for requirement in node.requirements)
    if isinstance(node, d.Clause | d.Definition | d.Factor) and node.formula:
        yield from _choices(node.formula, ())
    if isinstance(node, d.EventKind) and node.factor and node.factor.formula:
        yield from _choices(node.factor.formula, ())


class _Judge:
    def __init__(self, rules: Rulebook, fitting: Fitting) -> None:
        self._rules = rules
        self._scopes = cache(lambda kind: Scopes(rules, fitting, kind))
        self._homes = {id(node): name for name, kind in rules.kinds.items() for node in _nodes_of(kind)}

    def _kinds(self, node: d.Declaration) -> list[str]:
        if id(node) in self._homes:
            return [self._homes[id(node)]]
        return [name for name, kind in self._rules.kinds.items() if self._rules.applies_in(node, kind)]

    def _given(self, scopes: Scopes, node: d.Declaration, question: _Question) -> Claim:
        given = [
            scopes.condition(each) if answer else fails(scopes.condition(each))
            for each, answer in question.assumed
        ]
        if question.is_of_the_scope:
            given += [scopes.around(node), scopes.above(node) if isinstance(node, d.Clause) else True]
        return all_hold(given)

    def _fault(self, question: _Question, answer: bool, example: Message) -> Diagnostic:
        text = rule_text(question.condition)
        if answer:
            message = say(
                "'{condition}' always holds here, as it does for {series}", condition=text, series=example
            )
        else:
            message = say(
                "'{condition}' never holds here; for instance, it fails for {series}",
                condition=text,
                series=example,
            )
        hint = say(
            "check its limits and its 'and' and 'or', against the bounds of its names and the lines above"
        )
        return Diagnostic(Code.NEVER_HOLDS, message, question.condition.place, hint)

    def judged(self, node: d.Declaration, question: _Question) -> Diagnostic | None:
        answers, fault = set[bool](), None
        for scopes in map(self._scopes, self._kinds(node)):
            if not all(scopes.knows(each) for each in (question.condition, *dict(question.assumed))):
                continue
            claim, given = scopes.condition(question.condition), self._given(scopes, node, question)
            never, always = (never_holds(all_hold([given, each])) for each in (claim, fails(claim)))
            if never and always:
                continue  # Nothing reaches it in this kind.
            answers.add(always)
            if not (never or always) or len(answers) > 1:
                return None
            if any(tests_in(claim)) and not fault:
                example = sure_example(all_hold([given, claim if always else fails(claim)]))
                fault = self._fault(question, always, described(example or {}))
        return fault


def _nodes_of(kind: d.EventKind) -> list[d.Declaration]:
    return [kind, *kind.lets, *kind.all_factors, *kind.announcement]


def check_conditions(rules: Rulebook, fitting: Fitting) -> Iterator[Diagnostic]:
    judge = _Judge(rules, fitting)
    for node in declarations(rules):
        for whole in _questions(node):
            faults = (judge.judged(node, question) for question in _with_its_parts(whole))
            if fault := next(filter(None, faults), None):
                yield fault
