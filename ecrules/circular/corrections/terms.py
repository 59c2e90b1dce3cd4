"""The sentences on corrected keys and terms of the event, and on the factor."""

from collections.abc import Iterator, Mapping

from ecrules.circular.glossary import Glossary
from ecrules.circular.notice import Changed
from ecrules.circular.plan.units import with_its_unit
from ecrules.circular.statements.sayings import Nouns, Saying, Statement, phrase
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Name, Sort, names_in
from ecrules.language.model.namespace import TERM_PREFIX
from ecrules.speech.base import capitalised

_CODES = ("isin", "currency")  # the types of text that need no quotation marks


def _is_wording(words: Glossary, name: str) -> bool:
    """A free text or a yes/no value. No verb fits all of these, so they are spoken of as entries."""
    sort = words.context.typed(Name(name)).sort
    return sort not in (Sort.NUMBER, Sort.DATE) and words.context.symbols[name].type not in _CODES


def _value(words: Glossary, name: str) -> str:
    """As it stands after a verb."""
    text = words.kind_title() if name == "kind" else words.event_value(name)
    if _is_wording(words, name):
        return words.say("quoted", text=text)
    if words.context.typed(Name(name)).sort is Sort.DATE:
        return words.say("named_day", day=text)
    return words.speaker.text(with_its_unit(words.planning, name, text))


def _entry(words: Glossary, name: str) -> str:
    return words.say("entry", label=capitalised(words.noun(name).label))


def _predicate(words: Glossary, name: str) -> str:
    """A price of the close is history, while the other terms still hold."""
    sort, symbol = words.context.typed(Name(name)).sort, words.context.symbols[name]
    if sort is Sort.DATE:
        return "is_day"
    if sort is not Sort.NUMBER or symbol.role is d.Role.FACTOR:
        return "is_value"
    return "amounted" if symbol.name in words.context.late_terms else "amounts"


def _statement(words: Glossary, name: str, predicate: str) -> str:
    subject: Saying = _entry(words, name) if _is_wording(words, name) else words.facts.names.thing(name)
    return words.speaker.text(Statement("", subject, predicate, (_value(words, name),), end=""))


def _follows_from(words: Glossary, values: Mapping[str, Changed]) -> bool:
    """Whether the factor is worked out from a term that is corrected."""
    factor = words.context.factor
    if not factor or factor.column in words.context.event.values:
        return False
    formulas = [factor.formula]
    formulas += [words.context.symbols[let.name].formula for let in words.context.lets_behind(factor.formula)]
    behind = {name.removeprefix(TERM_PREFIX) for each in formulas if each for name in names_in(each)}
    return any(name.removeprefix(TERM_PREFIX) in behind for name in values)


def _is_derived_day(old: Glossary, new: Glossary, name: str) -> bool:
    """The last cum day follows the ex-day, and the result's header has its own name for it."""
    return name == "last_cum_date" and all(name not in each.context.event.values for each in (old, new))


def _unchanged_type_factors(old: Glossary, new: Glossary) -> Iterator[str]:
    """Or the corrected factor would seem to hold for every product in the header."""
    for contract_type in new.facts.table.types:
        was, now = (each.context.type_factors.get(contract_type) for each in (old, new))
        text = new.context.type_factor_value(contract_type)
        if was and now and old.context.type_factor_value(contract_type) == text:
            names = new.facts.names
            value = names.quantity(Name(now.name), text)
            yield new.speaker.text(
                phrase("own_factor_stays", what=Nouns(names.types([contract_type])), a=value)
            )


def term_sentences(old: Glossary, new: Glossary, values: Mapping[str, Changed]) -> list[str]:
    """The factor comes last, as it may follow from the others."""
    factors = new.rules.factors
    sentences = []
    for name in sorted(values, key=factors.__contains__):
        was, now = values[name]
        if _is_derived_day(old, new, name):
            continue
        if not now:
            sentences.append(new.say("value_dropped", entry=_entry(old, name), was=_value(old, name)))
            continue
        is_consequence = was and name in factors and _follows_from(new, values)
        said = _statement(new, name, "is_therefore" if is_consequence else _predicate(new, name))
        if was:
            sentences.append(new.say("value_corrected", sentence=said, was=_value(old, name)))
        else:
            sentences.append(new.say("value_added", sentence=said))
    if any(name in factors for name in values):
        sentences += _unchanged_type_factors(old, new)
    return [capitalised(each) for each in sentences]
