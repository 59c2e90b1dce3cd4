"""The sentences on corrected series and products. They give no figure, as the result may have given none."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping

from ecrules import exact
from ecrules.circular.corrections.published import Published, SeriesKey, listed_series
from ecrules.circular.corrections.sections import SectionChanges
from ecrules.circular.facts.tables import always_listed, naming_columns
from ecrules.circular.glossary import Glossary
from ecrules.circular.wording.sentences import as_subject
from ecrules.language.model.expressions import Name, Sort
from ecrules.language.model.rulebook import PRODUCT
from ecrules.language.model.templates import Shown
from ecrules.speech.base import Noun, capitalised


def _codes(words: Glossary, products: Iterable[str]) -> Noun:
    return words.grammar.joined([Noun.fixed(code) for code in sorted(set(products))])


def _about_series(result: Published, phrase: str, series: Collection[SeriesKey], **values: object) -> str:
    words, count = result.words, len(series)
    products = _codes(words, (words.table.columns[PRODUCT][result.rows[each]] for each in series))
    word = words.grammar.spelt(count) if count < len(words.grammar.small_numbers) else ""
    number = Shown(lambda: words.grammar.number(str(count)), is_one=count == 1, word=word)
    return capitalised(words.say(phrase, False, count=number, products=products, **values))


def _column_noun(words: Glossary, name: str) -> Noun:
    if words.context.typed(Name(name)).sort is Sort.FLAG:
        return Noun.fixed(words.say("attribute", label=capitalised(words.noun(name).label)))
    if name in words.rules.columns_needed_to_adjust and words.rules.dialect.speaks_plainly:
        # It is the record that is corrected, and not anyone's positions.
        return Noun.fixed(words.say("entry", label=capitalised(words.noun(name).label)))
    return as_subject(words.speaker, words.facts.names.thing(name))


def _column_sentences(result: Published, corrected: Mapping[str, set[SeriesKey]]) -> list[str]:
    """Columns that are corrected in the same series share a sentence."""
    nouns_of: dict[frozenset[SeriesKey], list[Noun]] = {}
    for name, series in corrected.items():
        nouns_of.setdefault(frozenset(series), []).append(_column_noun(result.words, name))
    sentences = []
    for concerned, nouns in nouns_of.items():
        phrase = "products_corrected" if _are_whole_products(result, concerned) else "series_corrected"
        sentences.append(_about_series(result, phrase, concerned, what=result.words.grammar.joined(nouns)))
    return sentences


def _are_whole_products(result: Published, series: Collection[SeriesKey]) -> bool:
    products = result.words.table.columns[PRODUCT]
    concerned = {products[result.rows[each]] for each in series}
    is_all = len(series) == sum(product in concerned for product in products)
    return is_all and len(series) > 1 and result.words.rules.dialect.speaks_plainly


def _differing_series(before: Published, after: Published, name: str) -> set[SeriesKey]:
    old, new = (each.words.table.texts(Name(name)) for each in (before, after))
    is_number = after.words.context.typed(Name(name)).sort is Sort.NUMBER
    found = set()
    for series in before.rows.keys() & after.rows.keys():
        was, now = old[before.rows[series]], new[after.rows[series]]
        if was != now and not (is_number and was and now and exact.same(was, now)):
            found.add(series)
    return found


def _corrected_inputs(
    before: Published, after: Published, changes: SectionChanges, has_other_cause: bool
) -> dict[str, set[SeriesKey]]:
    """The corrected columns of the inventory, in those series in which readers see an effect.

    Where a term is corrected too, that explains other figures, and a column that no table has goes unnamed.
    """
    rules, old_columns, new_columns = after.words.rules, before.words.table.columns, after.words.table.columns
    affected = changes.moved_series.union(*changes.corrected_series.values())
    in_tables = listed_series(after.document)
    found = {}
    for name in rules.columns:
        is_given = name in old_columns or name in new_columns
        if not is_given or name not in before.words.rules.columns:
            continue
        series = _differing_series(before, after, name)
        if name not in always_listed(rules):
            seen = changes.moved_series | changes.corrected_series.get(name, set())
            series &= seen if has_other_cause or name in in_tables else affected
        if series:
            found[name] = series
    return found


def _mistyped_column(result: Published, added: set[SeriesKey], dropped: set[SeriesKey]) -> str | None:
    """The one column, other than the product, in which the series that come differ from those that go."""

    def without(position: int, series: set[SeriesKey]) -> Counter[SeriesKey]:
        return Counter(key[:position] + key[position + 1 :] for key in series)

    for position, name in enumerate(naming_columns(result.facts.rules)):
        if added and name != PRODUCT and without(position, added) == without(position, dropped):
            return name
    return None


def inventory_sentences(
    before: Published, after: Published, changes: SectionChanges, has_other_cause: bool
) -> list[str]:
    sentences = _column_sentences(after, _corrected_inputs(before, after, changes, has_other_cause))
    added, dropped = after.rows.keys() - before.rows.keys(), before.rows.keys() - after.rows.keys()
    if mistyped := _mistyped_column(after, added, dropped):
        return [*sentences, *_column_sentences(after, {mistyped: added})]
    if added:
        sentences.append(_about_series(after, "series_added", added))
    if dropped:
        sentences.append(_about_series(before, "series_dropped", dropped))
    return sentences


def figure_sentences(after: Published, changes: SectionChanges) -> list[str]:
    """For a correction whose inputs are unchanged, so that its cause is a rule."""
    return _column_sentences(after, changes.corrected_series)


def product_sentences(before: Published, after: Published) -> list[str]:
    old, new = before.facts.series, after.facts.series
    turned = {
        "now_exempt": old.live_products & new.exempt_products,
        "now_adjusted": old.exempt_products & new.live_products,
    }
    sentences = []
    for phrase, products in turned.items():
        if products:
            codes = _codes(after.words, products)
            sentences.append(after.words.say(phrase, codes.is_plural, products=codes))
    return sentences
