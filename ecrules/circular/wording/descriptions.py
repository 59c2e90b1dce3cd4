"""Describes the series that a condition picks as a noun: 'flexible series with a strike above EUR 10.00'.

That reads better than a clause with 'if', but takes the right words. A test names a *class* of series if its
noun has a plural ('LEPOs', 'puts'), and a *feature* if it is a column without one ('cash settlement').
"""

from collections.abc import Sequence

from attrs import evolve

from ecrules.circular.statements import sayings as s
from ecrules.circular.statements.values import Thing
from ecrules.circular.wording.speaker import Speaker
from ecrules.language.model.expressions import Op, Sort
from ecrules.speech.base import NOUN_FORMS, Noun

_OPPOSITES = {Op.EQUAL: Op.UNEQUAL, Op.LESS: Op.AT_LEAST, Op.GREATER: Op.AT_MOST, Op.GIVEN: Op.MISSING}
_OPPOSITES |= {opposite: operator for operator, opposite in _OPPOSITES.items()}
_BOUNDS = {
    (Sort.NUMBER, Op.EQUAL): "value_equal",
    (Sort.NUMBER, Op.LESS): "value_less",
    (Sort.NUMBER, Op.AT_MOST): "value_at_most",
    (Sort.NUMBER, Op.GREATER): "value_greater",
    (Sort.NUMBER, Op.AT_LEAST): "value_at_least",
    (Sort.DATE, Op.EQUAL): "value_on",
    (Sort.DATE, Op.LESS): "value_earlier",
    (Sort.DATE, Op.AT_MOST): "value_not_later",
    (Sort.DATE, Op.GREATER): "value_later",
    (Sort.DATE, Op.AT_LEAST): "value_not_earlier",
}
_OF_POSITIONS = {
    **dict.fromkeys([(Op.GREATER, "0"), (Op.UNEQUAL, "0"), (Op.AT_LEAST, "1")], True),
    **dict.fromkeys([(Op.EQUAL, "0"), (Op.AT_MOST, "0"), (Op.LESS, "1")], False),
}
_FOR_LITERALS_ONLY = ("value_equal", "value_at_most", "value_at_least", "value_on")
_SERIES = Thing("series", is_builtin=True, is_plural=True)


def operator_meant(test: s.Comparison) -> Op:
    """With its 'not' worked in, and 'one of' as an equality with several values."""
    operator = Op.EQUAL if test.operator is Op.ONE_OF else test.operator
    return _OPPOSITES[operator] if test.is_negated else operator


def parts_of(condition: s.Condition, operator: Op) -> tuple[s.Condition, ...]:
    is_such = isinstance(condition, s.Junction) and condition.operator is operator
    return condition.parts if isinstance(condition, s.Junction) and is_such else (condition,)


def _choice(value: s.Term) -> Thing | None:
    if not isinstance(value, s.Written):
        return None
    if value.in_context.measure.is_currency_code or value.in_context.measure.names_markets:
        return None
    return value.in_context.measure.thing_for(value.in_context.text)


def _named_by(condition: s.Condition) -> list[Thing]:
    """The flags or choices of which a condition asks for one. None if it asks for anything else."""
    match condition:
        case s.FlagTest(term=s.Named(thing=thing), is_negated=False):
            return [thing]
        case s.Comparison(operator=Op.EQUAL | Op.ONE_OF, is_negated=False):
            choices = [_choice(value) for value in condition.values]
            return [choice for choice in choices if choice] if all(choices) else []
        case s.Junction(operator=Op.OR):
            found = [_named_by(part) for part in condition.parts]
            return [thing for things in found for thing in things] if all(found) else []
    return []


def classes(speaker: Speaker, condition: s.Condition) -> list[Noun]:
    """The classes of series that a condition picks, if that is all it says."""
    nouns = [speaker.noun(thing.in_plural) for thing in _named_by(condition)]
    return nouns if all(noun.is_plural for noun in nouns) else []


def excluded_classes(speaker: Speaker, condition: s.Condition) -> list[Noun]:
    """The classes of series that a condition shuts out, if that is all it says."""
    match condition:
        case s.Comparison(operator=Op.UNEQUAL, is_negated=False) if speaker.dialect.describes_series:
            return classes(speaker, evolve(condition, operator=Op.EQUAL))
        case s.Comparison(is_negated=True) | s.FlagTest(is_negated=True):
            return classes(speaker, evolve(condition, is_negated=False))
    return []


def feature(speaker: Speaker, condition: s.Condition) -> Noun | None:
    match condition:
        case s.FlagTest(term=s.Named(thing=thing, is_column=True), is_negated=False):
            return None if classes(speaker, condition) else speaker.noun(thing)
    return None


def excluded_feature(speaker: Speaker, condition: s.Condition) -> Noun | None:
    if isinstance(condition, s.FlagTest) and condition.is_negated:
        return feature(speaker, evolve(condition, is_negated=False))
    return None


def has_positions(speaker: Speaker, condition: s.Condition) -> bool | None:
    """Whether a test asks for series with open interest, or for those without. None for any other test."""
    match condition:
        case s.Comparison(subject=s.Named(is_summed=True), values=(s.Written(own=value),)):
            if speaker.dialect.speaks_plainly:
                return _OF_POSITIONS.get((operator_meant(condition), value.text))
    return None


def _bound_phrase(test: s.Comparison) -> str | None:
    """The phrase for a column's bound as it reads after 'with', if the test is one."""
    is_about_a_column = isinstance(test.subject, s.Named) and test.subject.is_column
    if not is_about_a_column or test.operator is Op.ONE_OF or len(test.values) != 1:
        return None
    phrase, (bound,) = _BOUNDS.get((test.sort, operator_meant(test))), test.values
    fits = isinstance(bound, s.Written) or (isinstance(bound, s.Named) and phrase not in _FOR_LITERALS_ONLY)
    return phrase if fits else None


def _extended(speaker: Speaker, noun: Noun, phrase: str, **values: object) -> Noun:
    forms = {form: speaker.say(phrase, what=getattr(noun, form), **values) for form in NOUN_FORMS}
    return Noun(**forms, is_plural=True, fits_a_sentence=True)


def series(speaker: Speaker, types: Sequence[Thing], condition: s.Condition) -> Noun | None:
    """None where the condition needs a clause of its own."""
    heads = [[speaker.noun(each) for each in types]] if types else []
    excluded: list[Noun] = []
    attributes: list[str] = []
    lacking: list[Noun] = []
    last_column: s.Term | None = None
    for part in parts_of(condition, Op.AND):
        if nouns := classes(speaker, part):
            heads.append(nouns)
        elif nouns := excluded_classes(speaker, part):
            excluded += nouns
        elif noun := feature(speaker, part):
            attributes.append(noun.bare_dative)
        elif isinstance(part, s.Comparison) and has_positions(speaker, part):
            attributes.append(speaker.noun(part.subject).bare_dative)
        elif isinstance(part, s.Comparison) and has_positions(speaker, part) is False:
            lacking.append(speaker.noun(part.subject))
        elif isinstance(part, s.Comparison) and (phrase := _bound_phrase(part)):
            # 'with a strike above 10 and below 20' names its column once.
            column = speaker.noun("" if part.subject == last_column else part.subject)
            attributes.append(speaker.say(phrase, a=column, b=speaker.noun(part.values[0])))
            last_column = part.subject
        else:
            return None
    # In 'calls and puts with ...', the end may or may not speak of the calls.
    has_two_readings = bool(heads) and len(heads[0]) > 1 and bool(attributes or excluded or lacking)
    if types and speaker.dialect.speaks_plainly and (len(heads) == 2 or has_two_readings):
        of_any_type = series(speaker, (), condition)
        phrase = "series_in" if attributes or excluded or lacking else "series_among"
        if of_any_type and not excluded:
            return _extended(speaker, of_any_type, phrase, types=speaker.grammar.joined(heads[0]))
    if len(heads) > 1 or has_two_readings:
        return None
    described = speaker.grammar.joined(heads[0]) if heads else speaker.noun(_SERIES)
    if lacking:
        described = _extended(speaker, described, "series_without", lacking=speaker.grammar.joined(lacking))
    if attributes:
        described = _extended(speaker, described, "series_with", values=speaker.grammar.all_of(attributes))
    if excluded:
        described = _extended(speaker, described, "series_except", excluded=speaker.grammar.joined(excluded))
    return described
