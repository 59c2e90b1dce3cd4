"""The part of a document that shows the factor: its formula, and the values known so far."""

from collections import Counter
from collections.abc import Iterable, Sequence

from attrs import evolve

from ecrules.circular.plan.calculations import Calculations
from ecrules.circular.plan.marks import doubt_marks
from ecrules.circular.plan.planning import Planning
from ecrules.circular.plan.shown import ShownFormulas
from ecrules.circular.plan.terms import Terms
from ecrules.circular.plan.texts import filled
from ecrules.circular.plan.units import with_its_unit
from ecrules.circular.statements import sayings as s
from ecrules.circular.statements.blocks import (
    Equation,
    Passage,
    Planned,
    PlannedRow,
    Sentence,
    passage,
    values_grid,
)
from ecrules.circular.tree import Claim, Kind
from ecrules.engine.event.context import Context
from ecrules.engine.event.reasons import choices_made
from ecrules.engine.series.routing import Route, Step
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import (
    Expression,
    Literal,
    Name,
    Op,
    Operation,
    Rounded,
    names_in,
    walk,
)

Lets = dict[str, Expression]  # with their shown formulas


def _numbered_steps(context: Context, formula: Expression) -> dict[str, str]:
    """The lets that this event needs as steps: S1, S2, ..."""
    lets = (symbol.declaration for symbol in context.symbols.values())
    letters = {let.name: let.step for let in lets if isinstance(let, d.Definition) and let.step}
    formulas, numbers, steps = ShownFormulas(context, letters), Counter[str](), {}
    for name in formulas.lets_in(formulas.shown(formula)):
        if name in letters:
            numbers[letters[name]] += 1
            steps[name] = f"{letters[name]}{numbers[letters[name]]}"
    return steps


def _has_a_price(context: Context, formula: Expression) -> bool:
    units = (context.typed(Name(name)).unit for name in names_in(context.specialise(formula)))
    return any(unit and unit[0] for unit in units)


def _only_adds_counts(planning: Planning, name: str, formula: Expression) -> bool:
    """Such a let is told by its value, and needs no line of its own."""
    context = planning.context
    if _has_a_price(context, formula) or not planning.names.value(name):
        return False
    counts = [each for each in names_in(formula) if context.symbols[each].type == "shares"]
    if planning.dialect.displays_the_factor:
        return formula == Operation(Op.PLUS, tuple(map(Name, counts)))
    return counts == names_in(formula) and not any(isinstance(part, Literal) for part in walk(formula))


def _names_in_order(shown: Expression, defined: Lets, has_steps: bool) -> list[str]:
    """Steps in their order, or else the terms before what they define."""
    if has_steps:
        names = [name for let, formula in defined.items() for name in (*names_in(formula), let)]
        return names + names_in(shown)
    names = [name for formula in (shown, *defined.values()) for name in names_in(formula)]
    return sorted(names, key=defined.__contains__)


def _labels(planning: Planning, terms: Terms, shown: Expression, defined: Lets) -> dict[str, s.Saying]:
    """Of the rows of the factor's table, by the name whose value each gives."""
    steps = terms.formulas.steps
    names = _names_in_order(shown, defined, bool(steps))
    if planning.dialect.sets_tables_for_readers and not steps:
        names = [*(name for name in names if name not in defined), *defined]  # each after its parts
    labels = {name: terms.label(name) for name in names}
    for let, formula in terms.formulas.lets_in(shown).items():
        if let not in labels:
            continue
        if let in steps and isinstance(formula, Name) and formula.name in labels:
            # A step that only renames a term shares the term's row.
            labels[formula.name] = s.Run((labels[formula.name], " (", labels.pop(let), ")"))
        elif let in steps and planning.names.thing(let).words:
            labels[let] = s.Run((s.Label(planning.names.thing(let)), " (", labels[let], ")"))
        elif let not in defined and planning.dialect.displays_the_factor:
            counts = tuple(planning.names.value(name) or "" for name in names_in(formula))
            labels[let] = s.Run((labels[let], " (", s.Run(counts, " + "), ")"))
            planning.ledger.given.update(names_in(formula))
    return labels


def _table(planning: Planning, labels: dict[str, s.Saying], claim: Claim) -> list[Planned]:
    rows = []
    for name, label in labels.items():
        if value := planning.names.value(name):
            planning.ledger.given.add(name)
            symbol = planning.context.symbols[name]
            cells = s.capitalised(label), with_its_unit(planning, name, value)
            rows.append(PlannedRow(cells, symbol.declaration.place, name, symbol.role is d.Role.FACTOR))
    return values_grid(rows, claim)


def _notes(planning: Planning, names: Iterable[str]) -> list[Planned]:
    """What authors have to say about the terms that the factor uses."""
    notes: list[Planned] = []
    for name in names:
        term = planning.context.symbols[name].declaration
        wording = term.wording(planning.purpose.language)
        if note := wording and wording.form("note"):
            notes += passage([filled(planning, note)], term.place)
    return notes


def _doubts(planning: Planning, factor: d.Factor, types: Sequence[str]) -> s.Marks:
    return doubt_marks(planning, [factor, *planning.context.lets_behind(factor.formula)], types)


def _own_factor(planning: Planning, factor: d.Factor, types: list[str]) -> list[Planned]:
    assert factor.formula
    calculations, claim = Calculations(planning), Claim.about([factor.name], types)
    shown, things = calculations.formulas.shown(factor.formula), planning.names.types(types)
    is_constant, opening = isinstance(shown, Literal), s.Opening(s.Scope(s.ALWAYS, things))
    calculation = calculations.calculation(
        opening, factor.name, shown, factor.rounding, factor.name, not is_constant
    )
    marks, uses = _doubts(planning, factor, types), calculations.formulas.names_behind(shown)
    sentences = [calculation, *calculations.definitions(shown)]
    blocks = passage(sentences, factor.place, claim=claim, marks=marks, uses=uses)
    value = planning.context.text(factor.whole)
    if value and not is_constant:
        label = s.phrase("own_factor", label=s.Label(planning.names.thing(factor.name)), what=s.Nouns(things))
        cells = s.capitalised(label), planning.names.quantity(Name(factor.name), value)
        blocks += values_grid([PlannedRow(cells, factor.place, stands_out=True)], claim)
    return blocks


def _own_factors(planning: Planning) -> list[Planned]:
    """Those of the contract types at hand that have their own."""
    types_of: dict[d.Factor, list[str]] = {}
    live = planning.facts.series.live_types(planning.table.types)
    for name in live if planning.dialect.tells_only_what_is_news else planning.table.types:
        if name in planning.context.type_factors:
            types_of.setdefault(planning.context.type_factors[name], []).append(name)
    return [block for factor, types in types_of.items() for block in _own_factor(planning, factor, types)]


def _is_given_as_published(context: Context, formula: Expression) -> bool:
    """The formula would then suggest terms that nobody gave."""
    terms = context.rules.terms_of(context.kind)
    return any(name in terms and terms[name].required for name in context.missing_terms(formula))


def _common_factor(planning: Planning, factor: d.Factor, formula: Expression) -> list[Planned]:
    context, dialect = planning.context, planning.dialect
    calculations = Calculations(planning, steps=_numbered_steps(context, formula))
    terms, formulas = calculations.terms, calculations.formulas
    shown = formulas.shown(formula)
    lets = formulas.lets_in(shown)
    defined = {name: each for name, each in lets.items() if not _only_adds_counts(planning, name, each)}
    labels = _labels(planning, terms, shown if dialect.tidies_formulas else formulas.fitted(formula), defined)

    is_constant = isinstance(shown, Literal)
    is_displayed = not is_constant and (dialect.displays_the_factor or _has_a_price(context, shown))
    calculation = calculations.calculation("", factor.name, shown, factor.rounding, factor.name, is_displayed)
    calculation = evolve(calculation, marks=_doubts(planning, factor, planning.table.types))
    equations = tuple(Equation(terms.label(name), terms.term(each)) for name, each in defined.items())
    sentences: list[Sentence] = [evolve(calculation, steps=equations)]
    if equations and not formulas.steps:
        sentences = [calculation, s.phrase("defined_as"), *equations]
    needs_reasons = is_constant or dialect.gives_reasons
    because, decided = calculations.because(choices_made(context, formula) if needs_reasons else [])

    claim = Claim.about([factor.name], planning.table.types)
    return [
        *_notes(planning, labels),
        *passage([*sentences, because], factor.place, claim=claim, uses=formulas.names_behind(*decided)),
        *_table(planning, labels | {factor.name: terms.label(factor.name)}, claim),
    ]


def factor_blocks(planning: Planning) -> list[Planned]:
    context, factor = planning.context, planning.context.factor
    if not (factor and factor.formula) or planning.facts.series.nothing_is_adjusted:
        return []
    if context.type_factors.keys() >= set(planning.table.types):
        own = _own_factors(planning)
        used = (name for block in own if isinstance(block, Passage) for name in block.uses)
        return [*_notes(planning, dict.fromkeys(used)), *own]
    if _is_given_as_published(context, factor.formula):
        label = s.Label(planning.names.thing(factor.name))
        return _table(planning, {factor.name: label}, Claim.about([factor.name], planning.table.types))
    return [*_common_factor(planning, factor, factor.formula), *_own_factors(planning)]


def _column_steps(planning: Planning, route: Route) -> list[Step]:
    return [step for step in route.steps if step.target in planning.rules.columns]


def _uses_it_as_it_is(planning: Planning, route: Route, factor: Name) -> bool:
    """A factor that is rounded again is another one."""
    formulas = (planning.context.specialise(step.formula) for step in _column_steps(planning, route))
    parts = [part for formula in formulas for part in walk(formula)]
    return factor in parts and not any(isinstance(part, Rounded) and part.value == factor for part in parts)


def shared_factor_bullet(planning: Planning, types: Sequence[str]) -> list[Planned]:
    """Says that these contracts have the factor of the others, as far as both are adjusted by it."""
    factor = planning.context.factor
    if factor is None:
        return []
    live = planning.facts.series.live_routes(planning.table.types)
    routes = [route for route in live if route.status is d.Status.ADJUSTED]
    differing = {route.type for route in routes if not _uses_it_as_it_is(planning, route, Name(factor.name))}
    sharing = {route.type for route in routes} - differing - planning.context.type_factors.keys()
    here, others = sharing.intersection(types), sharing.difference(types)
    if not (here and others):
        return []
    text = s.phrase(
        "shared_factor",
        factor=planning.names.thing(factor.name),
        what=s.Nouns(planning.names.types(here)),
        others=s.Nouns(planning.names.types(others)),
    )
    steps = [step for route in routes if route.type in here for step in _column_steps(planning, route)]
    clauses = list(dict.fromkeys(step.lineage[0] for step in steps))
    marks = doubt_marks(planning, clauses, here) if planning.dialect.marks_every_doubt else ()
    return passage([s.capitalised(text)], factor.place, Kind.BULLET, marks=marks)
