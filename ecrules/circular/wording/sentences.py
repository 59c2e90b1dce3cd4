"""Whole sentences: derived ones from a subject and a predicate, and an author's with their values."""

from collections.abc import Mapping
from functools import partial

from ecrules.circular.statements import sayings as s
from ecrules.circular.wording import conditions
from ecrules.circular.wording.speaker import Speaker
from ecrules.language.model.templates import Shown, fill
from ecrules.speech.base import Noun, capitalised

_SAY_THE_ROUNDING_THEMSELVES = ("rounded_instead", "only_rounded")


def marked(text: str, *marks: str) -> str:
    """A colon stays at the end."""
    mark = " ".join(filter(None, marks))
    if not mark:
        return text
    return f"{text[:-1]} {mark}:" if text.endswith(":") else f"{text} {mark}"


def as_subject(speaker: Speaker, saying: s.Saying) -> Noun:
    """A noun without an article becomes 'the value of ...'."""
    if isinstance(saying, s.Nouns):
        return speaker.grammar.joined([as_subject(speaker, item) for item in saying.items])
    noun = speaker.noun(saying)
    return noun if noun.fits_a_sentence else Noun.fixed(speaker.say("value_of", label=noun.label))


def _and_rounded(speaker: Speaker, predicate: str, rounding: str, is_plural: bool) -> str:
    """'is multiplied and is rounded' needs its auxiliary once."""
    rounded = speaker.say("rounded", is_plural, rounding=rounding)
    auxiliary = rounded.partition(rounding)[0]
    if predicate.startswith(auxiliary):
        rounded = rounded.removeprefix(auxiliary)
    return speaker.grammar.all_of([predicate, rounded])


def statement(speaker: Speaker, node: s.Statement) -> str:
    subject, rounding = as_subject(speaker, node.subject), speaker.text(node.rounding)
    operands = dict(zip(("a", "b"), map(speaker.noun, node.operands), strict=False))
    predicate = speaker.say(node.predicate, subject.is_plural, rounding=rounding, **operands)
    if rounding and node.predicate not in _SAY_THE_ROUNDING_THEMSELVES:
        predicate = _and_rounded(speaker, predicate, rounding, subject.is_plural)
    clause = speaker.grammar.clause(speaker.text(node.opening), subject.nominative, predicate)
    return capitalised(clause) + node.end


def overriding(speaker: Speaker, node: s.Overriding) -> str:
    """A list that named only some of the losers would leave the others in doubt."""
    nouns = [conditions.described(speaker, scope) for scope in node.losers]
    if not all(nouns):
        return speaker.say("overrides_above")
    return speaker.say("overrides", what=speaker.grammar.joined([noun for noun in nouns if noun]))


def scoped(speaker: Speaker, node: s.Scoped) -> str:
    sentence, series = speaker.text(node.sentence), conditions.described(speaker, node.scope)
    if (
        speaker.dialect.speaks_plainly
        and series
        and sentence.casefold().startswith(f"{series.bare} ".casefold())
    ):
        return sentence
    return capitalised(
        speaker.say("applies_to", opening=conditions.opening(speaker, node.scope), sentence=sentence)
    )


def exempt_if(speaker: Speaker, node: s.ExemptIf) -> str:
    """'For LEPOs' says which series are exempt, but 'if' does not. So another phrase then names them."""
    opens_with_if = not (node.scope.is_everything or conditions.opening_by_a_noun(speaker, node.scope))
    return speaker.say(
        "exempt_series_if" if node.must_name_the_series and opens_with_if else "exempt_if",
        condition=conditions.if_clause(speaker, node.scope),
        opening=conditions.opening(speaker, node.scope),
    )


def shown(speaker: Speaker, placeholder: s.Placeholder) -> Shown:
    number, word = placeholder.whole_number, ""
    if number is not None and number < len(speaker.grammar.small_numbers):
        word = speaker.grammar.spelt(number)
    return Shown(partial(speaker.text, placeholder.value), placeholder.is_present, placeholder.is_one, word)


def authored(speaker: Speaker, node: s.Authored, instead: Mapping[str, Shown] | None = None) -> str:
    """`instead` gives some placeholders another value."""
    placeholders = dict(node.placeholders)
    return fill(node.text, lambda name: shown(speaker, placeholders[name]), instead)
