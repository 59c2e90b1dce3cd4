"""Sees to it that a document gives the value of every term and named 'let' behind its figures.

A passage lists the names that it uses. Once all is planned, the ledger tells which values stand nowhere, and
each is added to the first passage that needs it.
"""

from collections.abc import Collection, Iterable, Sequence

from attrs import evolve

from ecrules.circular.facts.names import aged
from ecrules.circular.plan.planning import Planning
from ecrules.circular.plan.shown import ShownFormulas
from ecrules.circular.statements import sayings as s
from ecrules.circular.statements.blocks import Passage, Planned, PlannedGrid, PlannedRow, values_grid
from ecrules.circular.statements.values import Age, Quantity
from ecrules.circular.tree import Kind
from ecrules.engine.event.context import Context
from ecrules.engine.series.routing import Step
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Name, Sort, names_in
from ecrules.language.model.rulebook import TYPE
from ecrules.language.types.inference import EVENT


def _varies_by_factor_alone(context: Context, name: str) -> bool:
    """A 'let' that would be the event's, but that contract types have factors of their own."""
    if not context.type_factors or context.typed(Name(name)).level == EVENT:
        return False
    roles = {context.symbols[each].role for each in names_in(context.specialise(Name(name)))}
    return context.symbols[name].role is d.Role.LET and roles <= {d.Role.FACTOR, d.Role.TERM, d.Role.KEY}


def _is_due(planning: Planning, name: str) -> bool:
    context, symbol = planning.context, planning.context.symbols[name]
    typed, gives_every_value = context.typed(Name(name)), planning.dialect.gives_every_value
    if symbol.name in planning.ledger.given or typed.sort is Sort.FLAG:
        return False
    if symbol.role is d.Role.COLUMN:
        # Readers find a column in their own data, unless it is the rules that give its value.
        return gives_every_value and name not in planning.table.columns and symbol.formula is not None
    if _varies_by_factor_alone(context, name):
        return True
    if symbol.role is d.Role.FACTOR:
        # No section on the factor is printed then, although it may be the reason.
        return planning.dialect.gives_only_telling_reasons and planning.facts.series.nothing_is_adjusted
    if symbol.role not in (d.Role.TERM, d.Role.LET) or typed.level != EVENT:
        return False
    after_the_close = {*context.late_terms, *planning.rules.factors}
    return gives_every_value or after_the_close.isdisjoint(names_in(context.specialise(Name(name))))


def _value_by_type(planning: Planning, name: str, types: Collection[str]) -> s.Saying | None:
    table = planning.table
    present = [each for each in table.types if each in types]
    texts = table.texts(Name(name), [table.columns[TYPE].index(each) for each in present])
    types_of: dict[Quantity, list[str]] = {}
    for contract_type, text in zip(present, texts, strict=True):
        value = planning.names.in_decimals(name, text)
        if value is None:
            return None
        types_of.setdefault(value.without_idle_zeros(), []).append(contract_type)
    if len(types_of) < 2:
        return next(iter(types_of), None)
    values = (
        s.phrase("own_factor", label=value, what=s.Nouns(planning.names.types(own)))
        for value, own in types_of.items()
    )
    return s.Listed(tuple(values))


def _not_yet_given(planning: Planning, names: Iterable[str], types: Collection[str]) -> dict[str, s.Saying]:
    """With their values, as far as those are known. They then count as given."""
    found: dict[str, s.Saying] = {}
    for name in names:
        if not _is_due(planning, name):
            continue
        varies = _varies_by_factor_alone(planning.context, name)
        value = _value_by_type(planning, name, types) if varies else planning.names.value(name)
        if not value:
            continue
        # Other contract types may still need their own value.
        key = (name, value) if varies else planning.context.symbols[name].name
        if key not in planning.ledger.given:
            planning.ledger.given.add(key)
            found[name] = value
    return found


def _value_sentence(planning: Planning, name: str, value: s.Saying) -> s.Statement:
    rules = planning.rules
    predicate = "amounts" if planning.context.typed(Name(name)).sort is Sort.NUMBER else "is_value"
    subject: s.Saying = planning.names.thing(name)
    if name in rules.columns and name in rules.clauses_for:
        subject = s.phrase("value_of", label=s.Label(aged(rules.columns[name], Age.OLD)))
    return s.Statement("", subject, predicate, (value,))


def _leads_on(passage: Passage) -> bool:
    last = passage.sentences[-1]
    while isinstance(last, s.Capitalised):
        last = last.saying
    return isinstance(last, s.Authored) and last.leads_on


def with_values(planning: Planning, blocks: Sequence[Planned]) -> list[Planned]:
    completed: list[Planned] = []
    put_off: list[Planned] = []  # until after the block that an author's colon has announced
    for block in blocks:
        waiting, put_off = put_off, []
        if isinstance(block, Passage):
            types = (block.claim and block.claim.types) or planning.table.types
            values = _not_yet_given(planning, block.uses, types)
            sentences = tuple(_value_sentence(planning, name, value) for name, value in values.items())
            if sentences and _leads_on(block):
                put_off = [Passage(sentences, block.origin, claim=block.claim)]
            elif sentences:
                block = evolve(block, values=sentences)
        completed += [block, *waiting]
    return completed + put_off


def _is_for_review(step: Step) -> bool:
    return any(clause.mention is d.Mention.REVIEW for clause in step.lineage)


def further_values(planning: Planning) -> list[Planned]:
    """For a result notice: what went into its figures, beside the series' own values."""
    symbols, formulas = planning.context.symbols, ShownFormulas(planning.context)
    steps = [step for route in planning.facts.outcome.distinct_routes for step in route.steps]
    steps = [step for step in steps if any(planning.table.columns.get(step.output, ()))]
    behind_all = formulas.names_behind(*map(formulas.shown, dict.fromkeys(step.formula for step in steps)))
    published = dict.fromkeys(step.formula for step in steps if not _is_for_review(step))
    behind_published = formulas.names_behind(*map(formulas.shown, published))
    # The steps of a formula that is not published would mean nothing to readers; its inputs do.
    names = [name for name in behind_all if symbols[name].role is not d.Role.LET or name in behind_published]
    return values_grid(
        PlannedRow((s.label(planning.names.thing(name)), value), symbols[name].declaration.place, name)
        for name, value in _not_yet_given(planning, names, planning.table.types).items()
    )


def with_value_grids_joined(blocks: Sequence[Planned]) -> list[Planned]:
    """Tables of values that follow each other become one."""
    joined: list[Planned] = []
    for block in blocks:
        last = joined[-1] if joined else None
        if (
            isinstance(last, PlannedGrid)
            and isinstance(block, PlannedGrid)
            and last.kind is block.kind is Kind.VALUES
        ):
            joined[-1] = evolve(last, rows=last.rows + block.rows)
        else:
            joined.append(block)
    return joined
