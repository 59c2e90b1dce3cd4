"""Says how a figure is rounded."""

from collections.abc import Sequence

from ecrules.circular.vocabulary import Vocabulary
from ecrules.diagnostics import listed
from ecrules.language import declarations as d
from ecrules.language.expressions import Name, Rounding
from ecrules.language.rulebook import PRODUCT, TYPE
from ecrules.speech.base import Noun


def _rows_by_places(
    words: Vocabulary, rounding: Rounding, rows: Sequence[int] | None
) -> dict[int, list[int]]:
    """In the order of the contract types."""
    table = words.table
    rank = {name: position for position, name in enumerate(table.types)}
    rows = sorted(range(table.size) if rows is None else rows, key=lambda row: rank[table.columns[TYPE][row]])
    found: dict[int, list[int]] = {}
    for row, text in zip(rows, table.texts(rounding.precision, rows), strict=True):
        if text.replace(".", "").isdigit():
            found.setdefault(int(text.partition(".")[0]), []).append(row)
    return found


def _places(words: Vocabulary, counts: Sequence[int]) -> str:
    if list(counts) == [0]:
        return words.say("whole_number")
    spelt = listed(map(words.grammar.spelt, counts), words.say("respectively"))
    return words.say("places", plural=list(counts) != [1], count=spelt)


def _whose(words: Vocabulary, own: list[int], others: list[int]) -> Noun:
    """Names series by their types or else their products, if that tells them from the others."""
    for column in (TYPE, PRODUCT):
        cells = words.table.columns[column]
        values = list(dict.fromkeys(cells[row] for row in own))
        if {cells[row] for row in others}.isdisjoint(values):
            return words.grammar.joined(
                words.type_nouns(values) if column == TYPE else [*map(Noun.fixed, values)]
            )
    return Noun.fixed(words.say("some_series"))


def rounding_words(
    words: Vocabulary, rounding: Rounding, rows: Sequence[int] | None, step: Noun | None
) -> str:
    mode = rounding.mode.replace(" ", "_")
    if step:
        return words.say(
            mode,
            places=words.say("multiple" if step.genitive == step.label else "multiple_of_name", step=step),
        )
    source = words.context.specialise(rounding.precision)
    by_places = _rows_by_places(words, rounding, rows)
    counts = sorted(by_places) if words.is_release_1 else list(by_places)[:1]
    places = _places(words, counts)
    if isinstance(source, Name) and counts != [0]:
        noun = words.noun(source.name)
        if not counts:
            places = noun.accusative
        elif words.context.symbols[source.name].role is d.Role.COLUMN and noun.fits_a_sentence:
            places = words.say("places_of_column", column=noun, places=places)
    text = words.say(mode, places=places)
    for count in (each for each in by_places if each not in counts):
        others = [row for other, its in by_places.items() if other != count for row in its]
        what = _whose(words, by_places[count], others)
        text = words.say("rounding_differs", rounding=text, what=what, places=_places(words, [count]))
    return text
