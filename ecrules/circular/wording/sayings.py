"""Which function words which saying. The simple ones are worded here."""

from ecrules.circular.statements import sayings as s
from ecrules.circular.statements.values import Measure, Quantity, Thing
from ecrules.circular.wording import conditions, formulas, roundings, sentences
from ecrules.circular.wording.lexicon import Lexicon
from ecrules.circular.wording.speaker import Speaker
from ecrules.diagnostics import listed
from ecrules.language.model.expressions import Sort
from ecrules.language.model.templates import Shown
from ecrules.speech.base import Noun, capitalised


def _listed(speaker: Speaker, node: s.Listed) -> str:
    texts = [speaker.text(item) for item in node.items]
    if node.joiner is s.Joiner.RESPECTIVELY:
        return listed(texts, speaker.say("respectively"))
    return speaker.grammar.all_of(texts) if node.joiner is s.Joiner.AND else speaker.grammar.any_of(texts)


def _joining(speaker: Speaker, node: s.Joining) -> str | Noun:
    match node:
        case s.Listed():
            return _listed(speaker, node)
        case s.Nouns():
            return speaker.joined(node.items)
        case s.Run():
            return node.between.join(filter(None, map(speaker.text, node.items)))
        case s.Label():
            return speaker.lexicon.noun(node.thing).label
        case s.Bare():
            return speaker.lexicon.noun(node.thing).bare
        case s.CountedFrom():
            return formulas.counted_from(speaker, node.day)
        case s.Contracted():
            return speaker.grammar.contracted(speaker.text(node.saying))
        case s.Spaced():
            return " ".join(" ".join(map(speaker.text, node.items)).split())
        case s.Capitalised():
            return capitalised(speaker.text(node.saying))
        case s.Stripped():
            return speaker.text(node.saying).strip(node.characters)
        case s.Marked():
            return sentences.marked(speaker.text(node.saying), *map(speaker.text, node.marks))


def _prose(speaker: Speaker, node: s.Prose) -> str | Noun:
    match node:
        case s.Opening():
            return conditions.opening(speaker, node.scope)
        case s.IfClause():
            return conditions.if_clause(speaker, node.scope)
        case s.SeriesOf():
            return conditions.series_of(speaker, node.scope)
        case s.Statement():
            return sentences.statement(speaker, node)
        case s.Overriding():
            return sentences.overriding(speaker, node)
        case s.Scoped():
            return sentences.scoped(speaker, node)
        case s.ExemptIf():
            return sentences.exempt_if(speaker, node)


def _operand(speaker: Speaker, node: s.Saying) -> str | Noun | Shown:
    """A whole number can then choose between singular and plural, as in an author's text."""
    if isinstance(node, Quantity) and node.text.isdigit() and node.measure == Measure(Sort.NUMBER):
        return sentences.shown(speaker, s.Placeholder(node, True, node.text == "1", int(node.text)))
    return speaker.words(node)


def _words_of(speaker: Speaker, node: s.Saying) -> str | Noun:
    match node:
        case str():
            return node
        case Thing():
            return speaker.lexicon.noun(node)
        case Quantity():
            return speaker.lexicon.quantity(node)
        case s.Phrase():
            values = {name: _operand(speaker, operand) for name, operand in node.operands}
            return speaker.say(node.name, node.is_plural, **values)
        case s.Authored():
            return sentences.authored(speaker, node)
        case s.FormulaText():
            return str(formulas.math(speaker, node.term))
        case s.ToStep():
            return roundings.to_step(speaker, node)
        case s.ToPlaces():
            return roundings.to_places(speaker, node)
    if isinstance(node, s.Term):
        return formulas.operand(speaker, node)
    if isinstance(node, s.Joining):
        return _joining(speaker, node)
    return _prose(speaker, node)


def speaker_for(lexicon: Lexicon) -> Speaker:
    return Speaker(lexicon, _words_of)
