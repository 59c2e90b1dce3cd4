"""Puts a condition into prose: as a clause after 'if', as a noun, or as the opening of a sentence.

Prose has no brackets. So where 'and' and 'or' mix, a second 'if' shows where one group ends, and if that is
not enough, the condition is spelt out as a list of cases.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import product

from ecrules.circular.statements import sayings as s
from ecrules.circular.wording import descriptions
from ecrules.circular.wording.descriptions import classes, excluded_classes, operator_meant, parts_of
from ecrules.circular.wording.formulas import counted_from, market_of
from ecrules.circular.wording.speaker import Speaker
from ecrules.language.model.expressions import DAY_SHIFTS, GroupFunction, Op, Period, Sort
from ecrules.speech.base import Noun

_MOST_CASES = 12  # beyond them, brackets are the lesser evil
_COMPARISONS = {
    Op.EQUAL: "equal",
    Op.UNEQUAL: "unequal",
    Op.LESS: "less",
    Op.AT_MOST: "at_most",
    Op.GREATER: "greater",
    Op.AT_LEAST: "at_least",
}
_BY_SORT = {
    Sort.DATE: {Op.LESS: "earlier", Op.AT_MOST: "not_later", Op.GREATER: "later", Op.AT_LEAST: "not_earlier"},
    Sort.TEXT: {Op.EQUAL: "is_text", Op.UNEQUAL: "is_not_text"},
}
_FROM_A_DAY = {
    Op.LESS: "sooner_than",
    Op.AT_MOST: "no_later_than",
    Op.GREATER: "later_than",
    Op.AT_LEAST: "no_sooner_than",
}
_RESULTS = {
    Op.PLUS: "the_sum",
    Op.MINUS: "the_difference",
    Op.TIMES: "the_product",
    Op.DIVIDED: "the_quotient",
}
_BOUNDS = {Op.LESS: "below", Op.AT_MOST: "not_above", Op.GREATER: "above", Op.AT_LEAST: "not_below"}

# A single test


def _existence(speaker: Speaker, test: s.Existence) -> str:
    within = ""
    if test.is_per_product:
        within = speaker.say("in_the_same_product")
    elif test.per:
        within = speaker.say("in_the_same", column=speaker.joined(test.per))
    if series := descriptions.series(speaker, (), test.condition):
        text = speaker.say("not_exist" if test.is_negated else "exist", what=series, within=within)
    else:
        condition = if_clause(speaker, s.Scope(test.condition))
        text = speaker.say(
            "no_series" if test.is_negated else "any_series", condition=condition, within=within
        )
    return " ".join(text.split())


def _none_open(speaker: Speaker, test: s.Comparison) -> str:
    """'there are no open positions', for a sum of 0. Empty for any other test."""
    match test.subject, test.values:
        case s.GroupValue(GroupFunction.SUM, s.Named() as summed, None, per), (s.Written(own=value),):
            is_zero = operator_meant(test) is Op.EQUAL and value.text == "0" and not value.measure.is_percent
            noun = speaker.noun(summed.thing)
            if is_zero and (noun.is_plural or summed.is_summed):
                within = speaker.say("within", column=speaker.joined(per)) if per else ""
                return speaker.say("none_open", what=noun, within=within)
    return ""


def _subject(speaker: Speaker, test: s.Comparison) -> Noun:
    subject = speaker.noun(test.subject)
    match test.subject:
        case s.Operated(operator, (first, second)) if operator in _RESULTS and not subject.fits_a_sentence:
            a, b = speaker.noun(first), speaker.noun(second)
            if speaker.dialect.speaks_plainly and a.fits_a_sentence and b.fits_a_sentence:
                return Noun.fixed(speaker.say(_RESULTS[operator], a=a, b=b))
    is_summed = isinstance(test.subject, s.Named) and test.subject.is_summed
    if is_summed and speaker.dialect.avoids_two_readings:
        return Noun.fixed(speaker.say("of_the_series", a=subject), is_plural=subject.is_plural)
    return subject


def _plainly(speaker: Speaker, test: s.Comparison, subject: Noun) -> str:
    """The tests that have a phrase of their own. Empty for any other."""
    operator, value = operator_meant(test), test.values[0]
    is_open = descriptions.has_positions(speaker, test)
    if is_open is not None:
        return speaker.say(
            "series_is_open" if is_open else "series_is_not_open", what=speaker.noun(test.subject)
        )
    if all(map(market_of, test.values)) and (operator is Op.EQUAL or len(test.values) == 1):
        markets = speaker.joined(test.values, speaker.grammar.or_)
        return speaker.say("is_market" if operator is Op.EQUAL else "is_not_market", a=subject, b=markets)
    if isinstance(value, s.Operated) and value.operator in DAY_SHIFTS and operator in _FROM_A_DAY:
        is_by_the_calendar = DAY_SHIFTS[value.operator].period is not Period.TRADING_DAY
        if is_by_the_calendar:
            return speaker.say(_FROM_A_DAY[operator], a=subject, when=counted_from(speaker, value))
    return ""


def _range(speaker: Speaker, condition: s.Junction) -> str:
    """'R is above 0.95 and below 1.05', with its subject once. Empty for anything else."""
    match condition.parts:
        case (s.Comparison() as first, s.Comparison() as second) if speaker.dialect.speaks_plainly:
            bounds = [_BOUNDS.get(operator_meant(test)) for test in (first, second)]
            if first.subject == second.subject and first.sort is Sort.NUMBER and all(bounds):
                said = [
                    speaker.say(str(bound), b=speaker.noun(test.values[0]))
                    for bound, test in zip(bounds, (first, second), strict=True)
                ]
                return speaker.say(
                    "lies", a=_subject(speaker, first), where=_joined(speaker, condition.operator, said)
                )
    return ""


def _comparison(speaker: Speaker, test: s.Comparison) -> str:
    operator, subject = operator_meant(test), _subject(speaker, test)
    if operator in (Op.GIVEN, Op.MISSING):
        return speaker.say(operator, a=subject)
    if text := _none_open(speaker, test):
        return text
    if text := _plainly(speaker, test, subject):
        return text
    if operator is Op.UNEQUAL and len(test.values) > 1 and speaker.dialect.avoids_two_readings:
        return speaker.say("neither", a=subject, b=speaker.joined(test.values, speaker.say("nor")))
    phrase = _BY_SORT.get(test.sort, {}).get(operator, _COMPARISONS[operator])
    word = speaker.grammar.and_ if phrase == "unequal" else speaker.grammar.or_
    return speaker.say(phrase, a=subject, b=speaker.joined(test.values, word))


def _single(speaker: Speaker, condition: s.Condition) -> str:
    """One test, or several that only name classes of series."""
    if nouns := classes(speaker, condition):
        return speaker.say("is_a", what=speaker.grammar.joined(nouns, speaker.grammar.or_))
    if nouns := excluded_classes(speaker, condition):
        return speaker.say("is_no", what=speaker.grammar.joined(nouns, speaker.grammar.or_))
    match condition:
        case s.Existence():
            return _existence(speaker, condition)
        case s.Comparison():
            return _comparison(speaker, condition)
        case s.FlagTest():
            return speaker.say("fails" if condition.is_negated else "holds", a=speaker.noun(condition.term))
        case s.Decided():
            return speaker.say("yes" if condition.holds else "no")
    raise AssertionError("a junction is no single test")


# Several tests


def _is_single(speaker: Speaker, condition: s.Condition) -> bool:
    return not isinstance(condition, s.Junction) or bool(classes(speaker, condition))


def _is_mixed(condition: s.Condition) -> bool:
    return isinstance(condition, s.Junction) and any(isinstance(part, s.Junction) for part in condition.parts)


def _joined(speaker: Speaker, operator: Op, texts: Sequence[str]) -> str:
    return speaker.grammar.all_of(texts) if operator is Op.AND else speaker.grammar.any_of(texts)


def _list(speaker: Speaker, condition: s.Condition, merges_classes: bool = True) -> str:
    """A single test, or several joined by one and the same word."""
    if not isinstance(condition, s.Junction) or (merges_classes and _is_single(speaker, condition)):
        return _single(speaker, condition)
    if text := _range(speaker, condition):
        return text
    return _joined(speaker, condition.operator, [_single(speaker, part) for part in condition.parts])


def _in_brackets(speaker: Speaker, condition: s.Condition) -> str:
    if not isinstance(condition, s.Junction) or _is_single(speaker, condition):
        return _single(speaker, condition)
    texts = [_in_brackets(speaker, part) for part in condition.parts]
    return f"({_joined(speaker, condition.operator, texts)})"


def _cases(condition: s.Condition) -> list[tuple[s.Condition, ...]] | None:
    """As cases, one of which must hold in full. None if there are too many."""
    if not isinstance(condition, s.Junction):
        return [(condition,)]
    found: list[tuple[s.Condition, ...]] = [] if condition.operator is Op.OR else [()]
    for part in condition.parts:
        own = _cases(part)
        if own is None:
            return None
        if condition.operator is Op.OR:
            found += own
        else:
            found = [first + second for first, second in product(found, own)]
        if len(found) > _MOST_CASES:
            return None
    return found


def _chained(speaker: Speaker, phrase: str, texts: Sequence[str]) -> str:
    return reduce(lambda first, second: speaker.say(phrase, first=first, second=second), texts)


def _mixed(speaker: Speaker, condition: s.Condition, of_types: list[str]) -> str:
    """`of_types` holds the test of the contract type, if there is one."""
    all_of, parts = speaker.grammar.all_of, parts_of(condition, Op.AND)
    groups = [part for part in parts if not _is_single(speaker, part)]
    are_plain_lists = all(_is_single(speaker, test) for group in groups for test in parts_of(group, Op.OR))
    if are_plain_lists:
        singles = of_types + [_single(speaker, part) for part in parts if part not in groups]
        texts = [all_of(singles)] if singles else []
        return _chained(speaker, "and_if", texts + [_list(speaker, group) for group in groups])
    if cases := _cases(condition):
        texts = [all_of(of_types + [_single(speaker, test) for test in case]) for case in cases]
        return _chained(speaker, "or_if", texts)
    return all_of(of_types + [_in_brackets(speaker, part) for part in parts])


def _exclusions_last(speaker: Speaker, condition: s.Condition) -> s.Condition:
    """So that a 'not' cannot seem to reach over what follows it."""
    if not (isinstance(condition, s.Junction) and speaker.dialect.avoids_two_readings):
        return condition
    parts = dict.fromkeys(_exclusions_last(speaker, part) for part in condition.parts)
    ordered = tuple(sorted(parts, key=lambda part: bool(excluded_classes(speaker, part))))
    return s.Junction(condition.operator, ordered) if len(ordered) > 1 else ordered[0]


# A scope


def if_clause(speaker: Speaker, scope: s.Scope) -> str:
    condition = _exclusions_last(speaker, scope.condition)
    if not scope.types:
        if _is_mixed(condition):
            return _mixed(speaker, condition, [])
        return _list(speaker, condition, merges_classes=speaker.dialect.describes_series)
    of_types = speaker.say("is_a", what=speaker.joined(scope.types, speaker.grammar.or_))
    tests = parts_of(condition, Op.AND)
    of_a_class = next((test for test in tests if classes(speaker, test)), None)
    if of_a_class and speaker.dialect.speaks_plainly:
        of_types = speaker.say("is_a", what=descriptions.series(speaker, scope.types, of_a_class))
        rest = tuple(test for test in tests if test is not of_a_class)
        condition = s.Junction(Op.AND, rest) if len(rest) > 1 else next(iter(rest), s.ALWAYS)
    return of_types if condition == s.ALWAYS else _mixed(speaker, condition, [of_types])


def described(speaker: Speaker, scope: s.Scope) -> Noun | None:
    """The series as a noun, if a noun can say it."""
    condition, types = scope.condition, scope.types
    if condition == s.ALWAYS:
        return speaker.joined(types) if types else None
    if not types and (feature := descriptions.feature(speaker, condition)):
        return feature
    is_one_class = not types and len(classes(speaker, condition)) == 1
    is_an_or = isinstance(condition, s.Junction) and condition.operator is Op.OR
    needs_brackets = _is_mixed(condition) or (bool(types) and is_an_or)
    if speaker.dialect.describes_series or is_one_class or needs_brackets:
        return descriptions.series(speaker, types, condition)
    return None


def series_of(speaker: Speaker, scope: s.Scope) -> Noun:
    noun = described(speaker, scope)
    return noun or Noun.fixed(speaker.say("series_where", condition=if_clause(speaker, scope)))


def opening_by_a_noun(speaker: Speaker, scope: s.Scope) -> str:
    """'For LEPOs' or 'Except for LEPOs'. Empty if no noun can say it."""
    if not scope.types:
        feature = descriptions.excluded_feature(speaker, scope.condition)
        excluded = [feature] if feature else excluded_classes(speaker, scope.condition)
        if excluded:
            return speaker.say("except_for", what=speaker.grammar.joined(excluded))
    series = described(speaker, scope)
    return speaker.say("for_series", what=series) if series else ""


def opening(speaker: Speaker, scope: s.Scope) -> str:
    if scope.is_everything:
        return ""
    return opening_by_a_noun(speaker, scope) or speaker.say(
        "if_condition", condition=if_clause(speaker, scope)
    )
