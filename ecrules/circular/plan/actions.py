"""The bullets about what the exchange does, and about what the next inventory records."""

from ecrules.circular.facts.actions import Action
from ecrules.circular.plan.calculations import Calculations, flag_statement
from ecrules.circular.plan.marks import doubt_marks, out_of_place_marks, outdated_marks
from ecrules.circular.plan.placeholders import slot_of
from ecrules.circular.plan.planning import Planning, Slot
from ecrules.circular.plan.terms import Terms
from ecrules.circular.plan.texts import authored
from ecrules.circular.statements import sayings as s
from ecrules.circular.statements.blocks import Planned, Sentence, passage
from ecrules.circular.tree import Claim, Kind
from ecrules.engine.event.reasons import reasons
from ecrules.engine.series.carrying import changed_rows
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import (
    DAY_SHIFTS,
    YES,
    Expression,
    Literal,
    Name,
    Op,
    Operation,
    Period,
    Sort,
    names_in,
)
from ecrules.language.model.rulebook import TYPE
from ecrules.language.model.templates import analyse
from ecrules.language.ties.authored_texts import states_its_scope
from ecrules.language.types.inference import EVENT, RESULT

_LIMITS = {Op.MAX: "at_the_earliest", Op.MIN: "at_the_latest"}


def _is_limited(day: Expression) -> bool:
    return isinstance(day, Operation) and day.operator in _LIMITS


def _on_day(terms: Terms, day: Expression) -> s.Saying:
    if isinstance(day, Operation) and _is_limited(day) and len(day.operands) == 2:
        # A written date is the limit. A limit with a limit of its own would have two readings.
        main, limit = sorted(
            day.operands, key=lambda each: (not _is_limited(each), isinstance(each, Literal))
        )
        if not _is_limited(limit):
            return s.phrase(_LIMITS[day.operator], first=_on_day(terms, main), second=_on_day(terms, limit))
    term = terms.term(day)
    if (
        isinstance(term, s.Operated)
        and term.operator in DAY_SHIFTS
        and DAY_SHIFTS[term.operator].period is not Period.TRADING_DAY
    ):
        return s.CountedFrom(term)
    return s.Contracted(s.phrase("on_day", a=term))


def timing_saying(planning: Planning, timing: d.Definition) -> s.Saying:
    if timing.words or not timing.formula:
        return authored(planning, timing)
    terms = Terms(planning)
    return _on_day(terms, terms.formulas.shown(timing.formula))


def _has_own_condition_placeholder(planning: Planning) -> bool:
    """A user's name 'condition' goes first."""
    return "condition" not in planning.context.symbols


def action_sentence(planning: Planning, action: Action) -> s.Saying:
    """The action's own wording, as the circular and the workbook have it."""
    rule, terms = action.rule, Terms(planning, action.rows)
    slots = {each.name: slot_of(planning, each.formula, action.rows) for each in rule.details if each.formula}
    slots["timing"] = Slot(lambda: timing_saying(planning, planning.rules.timings[rule.timing.name]))

    def condition() -> s.Saying:
        written = terms.formulas.undecided(rule.scope.condition or YES)
        return s.IfClause(terms.scope(written, action.types if action.spares_other_types else ()))

    if _has_own_condition_placeholder(planning):
        slots.setdefault("condition", Slot(condition))
    return s.capitalised(authored(planning, rule, action.rows, slots))


def _says_its_condition(planning: Planning, rule: d.Action) -> bool:
    wording = rule.wording(planning.purpose.language)
    if not (wording and _has_own_condition_placeholder(planning)):
        return False
    return "condition" in analyse(wording.text).placeholders


def _action_marks(planning: Planning, action: Action) -> s.Marks:
    texts = action.rule, planning.rules.timings[action.rule.timing.name]
    doubts = doubt_marks(planning, [action.rule], action.types)
    outdated = outdated_marks(planning, texts, action.types)
    if not all(planning.ties.is_printed(text, action.types) for text in texts):
        # An action that is taken must be announced, even if its words speak of something that is not there.
        outdated = out_of_place_marks(planning, action.rule)
    return doubts + outdated


def _spares_only_absent_types(planning: Planning, action: Action) -> bool:
    condition, series = planning.context.condition(action.rule), planning.facts.series
    if not planning.dialect.speaks_plainly or set(names_in(condition)) != {TYPE}:
        return False
    types = [name for name in planning.table.types if name in planning.rules.types_of(action.rule)]
    return series.rows(condition, types) == series.rows(YES, types)


def action_bullet(planning: Planning, action: Action) -> list[Planned]:
    """Its sentence, opened with its scope where that is narrower than the contracts at hand."""
    rule, calculations = action.rule, Calculations(planning, action.rows)
    formulas, written = calculations.formulas, rule.scope.condition or YES
    text, says_its_condition = action_sentence(planning, action), _says_its_condition(planning, rule)
    if states_its_scope(rule):
        condition: Expression = YES
    elif says_its_condition:
        condition = formulas.undecided(written)
    else:
        condition = YES if _spares_only_absent_types(planning, action) else formulas.shown(written)
        scope = calculations.terms.scope(condition, action.types if action.spares_other_types else ())
        if not scope.is_everything:
            text = s.Scoped(scope, text)
    needs_reasons = planning.dialect.gives_reasons and not says_its_condition
    because, decided = calculations.because(reasons(planning.context, written) if needs_reasons else [])
    return passage(
        [text, because, *calculations.definitions(condition, *decided)],
        rule.place,
        Kind.BULLET,
        Claim.about([rule.name], action.types),
        _action_marks(planning, action),
        formulas.names_behind(condition, *decided),
    )


def _carried_value(planning: Planning, opening: s.Saying, name: str, text: str) -> s.Statement:
    sort, thing = planning.context.typed(Name(name)).sort, planning.names.thing(name)
    if sort is Sort.FLAG:
        return flag_statement(thing, opening, text == YES.text)
    value: s.Saying = planning.names.quantity(Name(name), text)
    if sort is Sort.DATE:
        value = Terms(planning).term(Literal(text, sort))
    is_replaced = sort is Sort.TEXT and planning.dialect.words_each_sort_of_value
    return s.Statement(opening, thing, "changed_to" if is_replaced else "becomes", (value,))


def _is_given_already(planning: Planning, formula: Expression) -> bool:
    context = planning.context
    names = [each.name for each in (formula, context.specialise(formula)) if isinstance(each, Name)]
    return any(context.symbols[name].name in planning.ledger.given for name in names)


def carry_bullet(planning: Planning, carry: d.Definition) -> list[Planned]:
    """Nothing if no value changes, or if the document has given the new one already."""
    context, table, formula = planning.context, planning.table, carry.formula
    assert formula
    if carry.mention is d.Mention.NEVER or _is_given_already(planning, formula):
        return []
    level = context.typed(formula).level
    rows = list(range(table.size)) if level == RESULT else changed_rows(table, carry)
    if not rows:
        return []
    calculations = Calculations(planning, rows)
    shown = calculations.formulas.shown(formula)
    # A clause on the same column goes first.
    clauses = planning.rules.clauses_for.get(carry.name, ())
    is_adjusted = any(context.may_apply(clause, table.types) for clause in clauses)
    opening = s.phrase("where_not_adjusted") if is_adjusted else ""
    sentences: list[Sentence]
    if level == EVENT:
        planning.note_given(formula)
        sentences = [_carried_value(planning, opening, carry.name, context.text(formula))]
    else:
        sentences = [
            calculations.calculation(opening, carry.name, shown, None),
            *calculations.definitions(shown),
        ]
    claim = Claim.about([carry.name], (table.columns[TYPE][row] for row in rows))
    return passage(sentences, carry.place, Kind.BULLET, claim, uses=calculations.formulas.names_behind(shown))
