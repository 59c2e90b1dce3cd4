"""Says how a figure is rounded."""

from collections.abc import Sequence

from ecrules.circular.statements.sayings import ToPlaces, ToStep
from ecrules.circular.wording.speaker import Speaker
from ecrules.diagnostics import listed


def to_step(speaker: Speaker, rounding: ToStep) -> str:
    step = speaker.noun(rounding.step)
    is_declined = step.genitive != step.label
    multiple = speaker.say("multiple_of_name" if is_declined else "multiple", step=step)
    return speaker.say(rounding.mode, places=multiple)


def _places(speaker: Speaker, rounding: ToPlaces, counts: Sequence[int]) -> str:
    if list(counts) == [0]:
        return speaker.text(rounding.whole)
    spelt = listed(map(speaker.grammar.spelt, counts), speaker.say("respectively"))
    return speaker.say("places", list(counts) != [1], count=spelt)


def _basis(speaker: Speaker, rounding: ToPlaces) -> str | None:
    """Such as 'in line with the listing standard', if the source of the places has such words."""
    wording = rounding.source and rounding.source.thing.wording(speaker.lexicon.language)
    return wording.form("basis") if wording and rounding.usual else None


def _places_with_their_source(speaker: Speaker, rounding: ToPlaces) -> str:
    places, source = _places(speaker, rounding, rounding.usual), rounding.source
    if source is None or rounding.usual == (0,):
        return places
    noun = speaker.noun(source.thing)
    if not rounding.usual:
        return noun.accusative
    if source.is_column and noun.fits_a_sentence:
        return speaker.say("places_of_column", column=noun, places=places)
    return places


def to_places(speaker: Speaker, rounding: ToPlaces) -> str:
    if basis := _basis(speaker, rounding):
        text = speaker.say(rounding.mode, places=_places(speaker, rounding, rounding.usual))
        text = speaker.say("rounding_basis", rounding=text, basis=basis)
    else:
        text = speaker.say(rounding.mode, places=_places_with_their_source(speaker, rounding))
    for series, count in rounding.differing:
        places = _places(speaker, rounding, [count])
        text = speaker.say("rounding_differs", rounding=text, what=speaker.noun(series), places=places)
    return text
