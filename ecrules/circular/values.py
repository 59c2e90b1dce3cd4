"""Sees to it that a document gives the value of every term and named 'let' behind its figures."""

from collections.abc import Collection, Iterable, Sequence

from ecrules.circular.sentences import Sentences, as_subject, statement
from ecrules.circular.tree import Block, Grid, Kind, Paragraph, Row
from ecrules.circular.vocabulary import Vocabulary
from ecrules.engine.series.routing import Step
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Name, Sort, names_in
from ecrules.language.types.inference import EVENT
from ecrules.speech.base import Noun, capitalised


def _varies_by_factor_alone(words: Vocabulary, name: str) -> bool:
    context = words.context
    if not context.type_factors or context.typed(Name(name)).level == EVENT:
        return False
    roles = {context.symbols[each].role for each in names_in(context.specialise(Name(name)))}
    return context.symbols[name].role is d.Role.LET and roles <= {d.Role.FACTOR, d.Role.TERM, d.Role.KEY}


def _is_due(words: Vocabulary, name: str) -> bool:
    context, symbol = words.context, words.context.symbols[name]
    if symbol.name in words.printed or context.typed(Name(name)).sort is Sort.FLAG:
        return False
    if symbol.role is d.Role.COLUMN:
        # Readers find a column in their own data, unless it is the rules that give its value.
        return not words.is_release_1 and name not in words.table.columns and symbol.formula is not None
    if _varies_by_factor_alone(words, name):
        return True
    if symbol.role not in (d.Role.TERM, d.Role.LET) or context.typed(Name(name)).level != EVENT:
        return False
    if words.is_release_1:
        # It left the prices of the close to the factor's table, and its drafts stay as they were.
        late = [*context.late_terms, *words.rules.factors]
        return set(names_in(context.specialise(Name(name)))).isdisjoint(late)
    return True


def _unprinted(words: Vocabulary, names: Iterable[str], types: Collection[str]) -> dict[str, str]:
    """With their values, as far as those are known. They then count as printed."""
    found = {}
    for name in (each for each in names if _is_due(words, each)):
        varies = _varies_by_factor_alone(words, name)
        value = words.value_by_type(name, types) if varies else words.event_value(name)
        # Other contract types may still need their own value.
        key = f"{name} = {value}" if varies else words.context.symbols[name].name
        if value and key not in words.printed:
            found[name] = value
            words.printed.add(key)
    return found


def _types_of(words: Vocabulary, paragraph: Paragraph) -> Collection[str]:
    return (paragraph.claim and paragraph.claim.types) or words.table.types


def with_values(words: Vocabulary, blocks: Sequence[Block]) -> list[Block]:
    """Ends a paragraph with the values that it needs and that stand nowhere else."""
    completed: list[Block] = []
    after_the_table: list[Block] = []
    for block in blocks:
        waiting, after_the_table = after_the_table, []
        if isinstance(block, Paragraph) and (
            values := _unprinted(words, block.uses, _types_of(words, block))
        ):
            said = " ".join(_value_sentence(words, name, value) for name, value in values.items())
            *first, last = block.parts
            if not isinstance(last, str):
                block = block._replace(parts=(*block.parts, said))
            elif last.endswith(":"):
                after_the_table = [block._replace(parts=(said,), kind=Kind.PARAGRAPH)]
            else:
                block = block._replace(parts=(*first, f"{last} {said}"))
        completed += [block, *waiting]
    return completed + after_the_table


def _value_sentence(words: Vocabulary, name: str, value: str) -> str:
    phrase = "amounts" if words.context.typed(Name(name)).sort is Sort.NUMBER else "is_value"
    noun = words.noun(name)
    if name in words.rules.columns and name in words.rules.clauses_for:
        noun = Noun.fixed(
            words.column_noun(words.rules.columns[name], is_new=False).label, fits_a_sentence=False
        )
    return statement(words, "", as_subject(words, noun), phrase, a=Noun.fixed(value)) + "."


def _is_for_review(step: Step) -> bool:
    return any(clause.mention is d.Mention.REVIEW for clause in step.lineage)


def values_grid(words: Vocabulary) -> list[Block]:
    """For a result notice: what went into its figures, beside the series' own values."""
    outcome, formulas = words.outcome, Sentences(words).formulas
    steps = [
        step
        for route in outcome.distinct_routes
        for step in route.steps
        if any(words.table.columns.get(step.output, ()))
    ]
    shown = [formulas.shown(formula) for formula in dict.fromkeys(step.formula for step in steps)]
    published = [formulas.shown(step.formula) for step in dict.fromkeys(steps) if not _is_for_review(step)]
    # The steps of a formula that is not published would mean nothing to readers; its inputs do.
    names = [
        name
        for name in formulas.names_behind(*shown)
        if words.context.symbols[name].role is not d.Role.LET or name in formulas.names_behind(*published)
    ]
    rows = tuple(
        Row((capitalised(words.noun(name).label), value), words.context.symbols[name].declaration.place)
        for name, value in _unprinted(words, names, words.table.types).items()
    )
    return [Grid(rows, numeric=(False, True), kind=Kind.VALUES)] if rows else []


def joined_values(blocks: Sequence[Block]) -> list[Block]:
    """Tables of values that follow each other become one."""
    joined: list[Block] = []
    for block in blocks:
        last = joined[-1] if joined else None
        if isinstance(last, Grid) and isinstance(block, Grid) and last.kind is block.kind is Kind.VALUES:
            joined[-1] = last._replace(rows=last.rows + block.rows)
        else:
            joined.append(block)
    return joined
