"""What becomes of each figure: the cases in which it is adjusted, and the types in which it stays."""

from collections.abc import Sequence
from typing import NamedTuple

from attrs import frozen

from ecrules.circular.facts.cases import Case, Lineage
from ecrules.circular.facts.event import Facts
from ecrules.circular.facts.logic import all_hold
from ecrules.engine.event.reasons import choices_made, reasons
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import YES, Expression, Name, Op, Operation, Rounding
from ecrules.language.types.inference import UNITS

UNCHANGED = "unchanged"
# Each is also the name of a phrase.
VERBS = {Op.TIMES: "multiplied", Op.DIVIDED: "divided", Op.PLUS: "raised", Op.MINUS: "lowered"}


class Change(NamedTuple):
    """What is done to a column's old value, as in 'multiplied by R'."""

    verb: str
    by: Expression | None = None


def change_of(formula: Expression, column: str) -> Change | None:
    """None if no verb says what the formula does."""
    old = Name(column)
    if formula == old:
        return Change(UNCHANGED)
    if not (isinstance(formula, Operation) and formula.operator in VERBS):
        return None
    left, right = formula.operands
    if right == old and formula.operator in (Op.PLUS, Op.TIMES):
        left, right = right, left
    return Change(VERBS[formula.operator], right) if left == old else None


@frozen
class Adjusted:
    """One case of a figure, for the contract types that share it."""

    target: str
    case: Case
    types: list[str]
    rows: list[int]  # the series that it meets, or all live ones of its types if there is none yet
    formula: Expression | None  # none if it comes from a clause that drafts leave out; likewise the rounding
    rounding: Rounding | None
    only_rounds_otherwise: bool  # than the usual case
    reasons: list[Expression]  # the conditions that the event has decided in its favour
    has_unmentioned_exceptions: bool
    leaves_others_unchanged: bool  # as the last case of a column that has no usual one

    @property
    def is_for_review(self) -> bool:
        has_a_formula = not (self.only_rounds_otherwise or self.case.lineage[-1].keeps)
        return has_a_formula and any(clause.mention is d.Mention.REVIEW for clause in self.case.own)


class Unchanged(NamedTuple):
    """Columns that readers would expect to be adjusted, but that no clause moves in these types."""

    targets: list[str]
    types: tuple[str, ...]


def _mentioned(lineage: Lineage) -> tuple[Expression | None, Rounding | None]:
    formula, rounding = d.effective(lineage)
    sets = next(clause for clause in reversed(lineage) if clause.formula)
    if sets.mention is d.Mention.NEVER:
        formula = None
    if rounding and next(c for c in reversed(lineage) if c.rounding).mention is d.Mention.NEVER:
        rounding = None
    return formula, rounding


def _is_unmentioned_exception(case: Case) -> bool:
    return bool(case.own and case.usual) and case.own[-1].mention is d.Mention.NEVER


def _reasons(facts: Facts, case: Case, formula: Expression | None) -> list[Expression]:
    if not facts.dialect.gives_reasons:
        return []
    found: list[Expression] = []
    for clause in case.own:
        if clause.scope.condition:
            found += reasons(facts.context, clause.scope.condition)
    return found + choices_made(facts.context, formula) if formula else found


def _leaves_others_unchanged(facts: Facts, target: str, case: Case, siblings: list[Case]) -> bool:
    has_no_usual_case = target in facts.rules.columns and all(each.conditioned for each in siblings)
    if not (has_no_usual_case and case == siblings[-1]):
        return False
    types = frozenset.intersection(*map(facts.rules.types_of, case.lineage))
    routes = facts.series.live_routes(types)
    return any(all(step.target != target for step in route.steps) for route in routes)


def _adjusted(facts: Facts, target: str, case: Case, types: list[str]) -> Adjusted | None:
    """None if drafts leave the case out."""
    if not case.own or _is_unmentioned_exception(case):
        return None
    if facts.dialect.speaks_plainly and case.usual and case.usual[-1].keeps and case.lineage[-1].keeps:
        return None
    formula, rounding = _mentioned(case.lineage)
    if facts.dialect.speaks_plainly and not case.conditioned:
        if all(facts.cases.is_always_overridden(case, name, "formula") for name in types):
            return None
        if all(facts.cases.is_always_overridden(case, name, "rounding") for name in types):
            rounding = None
    only_rounds = bool(case.usual) and not any(clause.formula for clause in case.own)
    if not (rounding if only_rounds else formula):
        return None
    condition = all_hold([facts.context.condition(clause) for clause in case.conditioned])
    siblings = [sibling for name in types for sibling in facts.cases.of(target, name)]
    return Adjusted(
        target=target,
        case=case,
        types=types,
        rows=facts.series.live_rows(condition, types) or facts.series.live_rows(YES, types),
        formula=formula,
        rounding=rounding,
        only_rounds_otherwise=only_rounds,
        reasons=_reasons(facts, case, None if only_rounds else formula),
        has_unmentioned_exceptions=not case.conditioned and any(map(_is_unmentioned_exception, siblings)),
        leaves_others_unchanged=_leaves_others_unchanged(facts, target, case, siblings),
    )


def adjusted(facts: Facts, target: str, types: Sequence[str]) -> list[Adjusted]:
    """The usual case comes first, and each exception after those that it overrides."""
    types_of: dict[Case, list[str]] = {}
    for contract_type in types:
        for case in facts.cases.of(target, contract_type):
            types_of.setdefault(case, []).append(contract_type)
    ordered = sorted(types_of, key=lambda case: facts.cases.rank(target, case.conditioned))
    found = (_adjusted(facts, target, case, types_of[case]) for case in ordered)
    return [each for each in found if each]


def _expects_an_adjustment(facts: Facts, column: d.Field, contract_type: str, at_hand: Sequence[str]) -> bool:
    rules, series = facts.rules, facts.series
    if column.needed_for:
        cells = facts.table.texts(Name(column.name), series.live_rows(YES, [contract_type]))
        return contract_type in rules.expand(column.needed_for) or any(cell.strip("0.") for cell in cells)
    if column.required:
        return column.type.name in UNITS
    # An optional column is news where contracts of the same group have it adjusted.
    routes = series.live_routes(at_hand)
    moved = {route.type for route in routes if any(step.target == column.name for step in route.steps)}
    groups = (rules.expand(group.members) for group in rules.groups.values())
    return any(contract_type in group and not group.isdisjoint(moved) for group in groups)


def _is_so_wherever_it_exists(
    facts: Facts, column: d.Field, types: Sequence[str], at_hand: Sequence[str]
) -> bool:
    """That strikes stay needs no 'for options', as futures have none."""
    others = (name for name in at_hand if name not in types)
    return bool(column.needed_for) and not any(
        _expects_an_adjustment(facts, column, name, at_hand) for name in others
    )


def unchanged(facts: Facts, types_of: dict[str, Sequence[str]], at_hand: Sequence[str]) -> list[Unchanged]:
    """`types_of` gives the types to look at for each target. Targets with the same finding share it."""
    is_told = facts.context.factor or facts.dialect.tells_what_stays_without_a_factor
    if facts.series.nothing_is_adjusted or not is_told:
        return []
    targets_of: dict[tuple[str, ...], list[str]] = {}
    for target, types in types_of.items():
        column = facts.rules.columns.get(target)
        if column is None:
            continue
        unmoved = [name for name in types if not (facts.cases.of(target, name) or facts.series.all_end(name))]
        news = tuple(name for name in unmoved if _expects_an_adjustment(facts, column, name, at_hand))
        if (
            news
            and facts.dialect.groups_exceptions
            and _is_so_wherever_it_exists(facts, column, news, at_hand)
        ):
            news = tuple(at_hand)
        if news:
            targets_of.setdefault(news, []).append(target)
    return [Unchanged(targets, types) for types, targets in targets_of.items()]
