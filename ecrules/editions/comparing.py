"""What differs between an event as an edition froze it and as it is now."""

from collections import Counter
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher
from itertools import zip_longest

from attrs import evolve

from ecrules import exact
from ecrules.circular.compose import compose
from ecrules.circular.corrections.published import SeriesKey
from ecrules.circular.facts.event import Facts
from ecrules.circular.facts.tables import naming_columns
from ecrules.circular.notice import TYPE_FACTOR, Changed, FigureChanges
from ecrules.circular.tree import Document
from ecrules.engine.event.context import Context
from ecrules.engine.results.outcome import outlook
from ecrules.engine.series.table import Table
from ecrules.job import Job
from ecrules.language.model.declarations import Trait
from ecrules.language.model.expressions import Name, Sort
from ecrules.language.model.namespace import EVENT_KEYS, STATUS, TERM_PREFIX
from ecrules.language.model.rulebook import PRODUCT, RESULT_NOTICE, Rulebook

_UNANNOUNCED = ("issue_date", "home_market")
_ANY_DAY = "1900-01-01"


def late_columns(rules: Rulebook) -> list[str]:
    return [name for name, each in rules.columns.items() if Trait.KNOWN_AFTER_CLOSE in each.traits]


def products_of(job: Job) -> set[str]:
    return set(job.file.inventory.columns[PRODUCT])


def as_announced(context: Context) -> Context:
    """Without the prices of the close and the date of issue, as neither makes an announcement out of date."""
    values = {**context.event.values, "issue_date": _ANY_DAY}
    return Context(context.rules, evolve(context.event, values=values)).without_the_close()


def _values(context: Context) -> dict[str, str]:
    names = [each for each in EVENT_KEYS if each not in _UNANNOUNCED]
    names += [
        TERM_PREFIX + each for each in context.rules.terms_of(context.kind) if each in context.event.values
    ]
    values = {name: context.text(Name(name)) for name in names}
    return values | ({context.factor.name: context.factor_value() or ""} if context.factor else {})


def _is_same(context: Context, name: str, old: str, new: str) -> bool:
    """1.1 and 1.10 are the same term."""
    if old and new and name in context.symbols and context.typed(Name(name)).sort is Sort.NUMBER:
        return exact.same(old, new)
    return old == new


def changed_values(before: Context, after: Context) -> dict[str, Changed]:
    old, new = _values(before), _values(after)

    def value(context: Context, given: dict[str, str], name: str) -> str:
        return given.get(name) or (context.text(Name(name)) if name in context.symbols else "")

    pairs = {name: (value(before, old, name), value(after, new, name)) for name in {**new, **old}}
    return {name: pair for name, pair in pairs.items() if not _is_same(after, name, *pair)}


def changed_type_factors(before: Context, after: Context, types: Iterable[str]) -> dict[str, Changed]:
    """Of the contract types that have a factor of their own."""
    pairs = {
        TYPE_FACTOR + each: (before.type_factor_value(each), after.type_factor_value(each)) for each in types
    }
    return {name: (was, now) for name, (was, now) in pairs.items() if was != now}


def _passages(old: Document, new: Document) -> Iterator[Changed]:
    before, after = list(old.lines()), list(new.lines())
    for tag, start, stop, new_start, new_stop in SequenceMatcher(
        None, before, after, autojunk=False
    ).get_opcodes():
        if tag != "equal":
            pairs = zip_longest(before[start:stop], after[new_start:new_stop], fillvalue="")
            yield from ((was.replace(" | ", ": ", 1), now.replace(" | ", ": ", 1)) for was, now in pairs)


def changed_passages(before: Job, after: Job, name: str) -> dict[str, list[Changed]]:
    """In the circular or in the result notice, as it would be sent."""

    def facts_of(job: Job) -> Facts:
        if name == RESULT_NOTICE:
            return job.facts
        return Facts(outlook(Table(as_announced(job.context), job.file.inventory)))

    if name not in before.rules.documents or name not in after.rules.documents:
        return {}
    found, sides = {}, (facts_of(before), facts_of(after))
    for language in after.rules.languages:
        if language in before.rules.languages:
            old, new = (compose(facts, name, language, is_final=True) for facts in sides)
            found[language] = list(_passages(old, new))
    return found if any(found.values()) else {}


def _rows_by_identity(job: Job, names: list[str]) -> dict[SeriesKey, int]:
    def comparable(name: str) -> list[str]:
        cells, is_number = job.table.texts(Name(name)), job.context.typed(Name(name)).sort is Sort.NUMBER
        return [exact.trimmed(cell) if cell and is_number else cell for cell in cells]

    seen, found = Counter[SeriesKey](), dict[SeriesKey, int]()
    for row, cells in enumerate(zip(*map(comparable, names), strict=True)):
        seen[key := (*cells, job.file.inventory.variant_of(row))] += 1
        found[*key, seen[key]] = row
    return found


def _naming_columns(before: Job, after: Job) -> list[str]:
    return [name for name in naming_columns(after.rules) if name in before.rules.columns]


def series_rows(before: Job, after: Job) -> tuple[dict[SeriesKey, int], dict[SeriesKey, int]]:
    """For each of the two, the row of each series. The same series has the same key in both."""
    names = _naming_columns(before, after)
    return _rows_by_identity(before, names), _rows_by_identity(after, names)


def _figure_by_series(
    job: Job, rows: dict[SeriesKey, int], name: str, is_given: bool
) -> dict[SeriesKey, str]:
    cells = job.table.texts(Name(name)) if is_given else job.adjustments.get(name)
    return {key: cells[row] for key, row in rows.items()} if cells else {}


def _names_by_series(job: Job, rows: dict[SeriesKey, int], names: list[str]) -> dict[SeriesKey, list[str]]:
    columns = [job.table.texts(Name(name)) for name in names]
    return {key: [cells[row] for cells in columns] for key, row in rows.items()}


def _without_idle_columns(figure: str, names: list[str], rows: list[list[str]]) -> FigureChanges:
    """Leaves out what names none of these series, as an exercise price does for futures."""
    telling = [n for n in range(len(names)) if any(row[n] not in ("", "no") for row in rows)]
    shortened = [[*(row[n] for n in telling), *row[-2:]] for row in rows]
    return FigureChanges(figure, [names[n] for n in telling], shortened)


def changed_figures(before: Job, after: Job) -> list[FigureChanges]:
    """Of every series, published or not. Series that only one of the two has show in their status."""
    names = _naming_columns(before, after)
    old_rows, new_rows = series_rows(before, after)
    named = _names_by_series(before, old_rows, names) | _names_by_series(after, new_rows, names)
    unadjusted = [name for name in late_columns(after.rules) if name not in after.rules.clauses_for]
    given = [name for name in unadjusted if name in before.rules.columns]
    found = []
    for figure in dict.fromkeys((STATUS, *given, *after.evaluation.outputs, *before.evaluation.outputs)):
        old = _figure_by_series(before, old_rows, figure, figure in given)
        new = _figure_by_series(after, new_rows, figure, figure in given)
        rows = []
        for series in new_rows | old_rows:
            was, now = old.get(series, ""), new.get(series, "")
            if not _is_same(after.context, figure, was, now):
                rows.append([*named[series], was, now])
        if rows:
            found.append(_without_idle_columns(figure, names, rows))
    return found
