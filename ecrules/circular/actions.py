"""The sentences about what the exchange does, and about what the next inventory records."""

from collections.abc import Sequence

from ecrules.circular.formulas import Formulas
from ecrules.circular.marks import Marks
from ecrules.circular.presence import Presence
from ecrules.circular.sentences import Parts, Sentences, as_blocks, as_subject, flag_sentence, statement
from ecrules.circular.tree import Block, Claim, Kind
from ecrules.circular.vocabulary import Vocabulary
from ecrules.engine.event.reasons import reasons
from ecrules.engine.results.actions import action_rows
from ecrules.engine.series.carrying import changed_rows
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import YES, Expression, Literal, Name, Op, Operation, Sort
from ecrules.language.model.rulebook import TYPE
from ecrules.language.model.templates import Shown, analyse
from ecrules.language.ties.authored_texts import states_its_scope
from ecrules.language.types.inference import EVENT, RESULT
from ecrules.speech.base import Noun, capitalised

_LIMITS = {Op.MAX: "at_the_earliest", Op.MIN: "at_the_latest"}


def _is_limited(day: Expression) -> bool:
    return isinstance(day, Operation) and day.operator in _LIMITS


def _on_day(words: Vocabulary, formulas: Formulas, day: Expression) -> str:
    if isinstance(day, Operation) and _is_limited(day) and len(day.operands) == 2:
        # A written date is the limit. A limit with a limit of its own would have two readings.
        main, limit = sorted(
            day.operands, key=lambda each: (not _is_limited(each), isinstance(each, Literal))
        )
        if not _is_limited(limit):
            first, second = (_on_day(words, formulas, each) for each in (main, limit))
            return words.say(_LIMITS[day.operator], first=first, second=second)
    return words.grammar.contracted(words.say("on_day", a=formulas.operand(day)))


def timing_words(words: Vocabulary, timing: d.Definition) -> str:
    if timing.words or not timing.formula:
        return words.authored(timing)
    formulas = Sentences(words).formulas
    return _on_day(words, formulas, formulas.shown(timing.formula))


def action_blocks(
    words: Vocabulary,
    presence: Presence,
    marks: Marks,
    action: d.Action,
    types: Sequence[str],
    at_hand: Sequence[str],
) -> list[Block]:
    """The action's own wording, opened with its scope where that is narrower than the contracts at hand."""
    context, rows = (
        words.context,
        action_rows(words.outcome, action, types, is_announcement=not words.is_result),
    )
    if not rows:
        return []
    if action.audience is not d.Audience.ALL:
        at_hand = presence.live_types(at_hand)
    own = [each for each in types if each in at_hand and each in words.rules.types_of(action)]
    if action.audience is d.Audience.ADJUSTED:
        at_hand = [
            each
            for each in at_hand
            if any(route.status is d.Status.ADJUSTED for route in presence.routes([each]))
        ]
        own = [each for each in own if each in at_hand]
    named = own if len(own) < len(at_hand) else []
    sentences, timing = Sentences(words, rows), words.rules.timings[action.timing.name]
    written = action.scope.condition or YES
    condition = sentences.formulas.shown(written)

    values = {each.name: words.shown(each.formula, rows) for each in action.details if each.formula}
    values["timing"] = Shown(lambda: timing_words(words, timing))
    wording = action.wording(words.language)
    says_condition = (
        "condition" not in context.symbols and wording and "condition" in analyse(wording.text).placeholders
    )
    if says_condition:
        condition = sentences.formulas.undecided(written)
        values.setdefault("condition", Shown(lambda: sentences.conditions.clause(condition, named)))
    text = capitalised(words.authored(action, rows, values))
    if states_its_scope(action):
        condition = YES
    elif not says_condition and (opening := sentences.conditions.opening(condition, named)):
        text = capitalised(words.say("applies_to", opening=opening, sentence=text))
    because, decided = sentences.because(
        [] if words.is_release_1 or says_condition else reasons(context, written)
    )

    parts = (text, *because, *sentences.definitions(condition, *decided))
    found = [marks.unconfirmed([action], own), marks.outdated([action, timing], own)]
    if not (presence.prints(action, own) and presence.prints(timing, own)):
        # An action that is taken must be announced, even if its words speak of something that is not there.
        found[1] = marks.out_of_place(action)
    claim = Claim(frozenset([action.name]), frozenset(own))
    return as_blocks(
        parts, found, action.place, Kind.BULLET, claim, sentences.formulas.names_behind(condition, *decided)
    )


def _carried_value(words: Vocabulary, opening: str, name: str, text: str) -> str:
    sort = words.context.typed(Name(name)).sort
    if sort is Sort.FLAG:
        return flag_sentence(words, opening, name, text == YES.text)
    value = Noun.fixed(words.formatted(Name(name), text))
    if sort is Sort.DATE:
        value = Sentences(words).formulas.operand(Literal(text, sort))
    phrase = "changed_to" if sort is Sort.TEXT and not words.is_release_1 else "becomes"
    return statement(words, opening, as_subject(words, words.noun(name)), phrase, a=value) + "."


def carry_blocks(words: Vocabulary, carry: d.Definition) -> list[Block]:
    """Nothing if no value changes, or if the document has given the new one already."""
    context, table, formula = words.context, words.table, carry.formula
    assert formula
    if carry.mention is d.Mention.NEVER:
        return []
    level = context.typed(formula).level
    if any(
        isinstance(each, Name) and context.symbols[each.name].name in words.printed
        for each in (formula, context.specialise(formula))
    ):
        return []
    if not (rows := list(range(table.size)) if level == RESULT else changed_rows(table, carry)):
        return []
    sentences = Sentences(words, rows)
    shown = sentences.formulas.shown(formula)
    # A clause on the same column goes first.
    clauses = words.rules.clauses_for.get(carry.name, ())
    is_adjusted = any(context.may_apply(each, table.types) for each in clauses)
    opening = words.say("where_not_adjusted") if is_adjusted else ""
    if level == EVENT:
        words.note_printed(formula)
        parts: Parts = (_carried_value(words, opening, carry.name, context.text(formula)),)
    else:
        parts = sentences.sentence(opening, carry.name, shown, None) + sentences.definitions(shown)
    claim = Claim(frozenset([carry.name]), frozenset(table.columns[TYPE][row] for row in rows))
    return as_blocks(parts, [], carry.place, Kind.BULLET, claim, sentences.formulas.names_behind(shown))
