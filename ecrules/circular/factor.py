"""The part of a document that shows the factor: its formula, and the values known so far."""

from collections import Counter
from collections.abc import Iterable, Sequence

from ecrules.circular.formulas import Formulas, equation
from ecrules.circular.marks import Marks, marked
from ecrules.circular.presence import Presence
from ecrules.circular.sentences import Parts, Sentences, as_blocks
from ecrules.circular.tree import Block, Claim, Grid, Kind, Paragraph, Row
from ecrules.circular.vocabulary import Vocabulary
from ecrules.engine.event.reasons import choices_made
from ecrules.engine.series.routing import Route
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import (
    YES,
    Expression,
    Literal,
    Name,
    Op,
    Operation,
    Rounded,
    names_in,
    walk,
)
from ecrules.speech.base import capitalised


def _steps(words: Vocabulary, formula: Expression) -> dict[str, str]:
    """Numbers the steps that this event needs: S1, S2, ..."""
    lets = (symbol.declaration for symbol in words.context.symbols.values())
    letters = {let.name: let.step for let in lets if isinstance(let, d.Definition) and let.step}
    formulas = Sentences(words, steps=letters).formulas
    numbers = Counter[str]()
    steps = {}
    for name in formulas.lets_in(formulas.shown(formula)):
        if name in letters:
            numbers[letters[name]] += 1
            steps[name] = f"{letters[name]}{numbers[letters[name]]}"
    return steps


def _has_price(words: Vocabulary, expression: Expression) -> bool:
    units = (words.context.typed(Name(name)).unit for name in names_in(words.context.specialise(expression)))
    return any(unit and unit[0] for unit in units)


def _is_told_by_its_value(words: Vocabulary, name: str, formula: Expression) -> bool:
    """A let that only adds share counts needs no line of its own."""
    if _has_price(words, formula) or not words.event_value(name):
        return False
    counts = [each for each in names_in(formula) if words.context.symbols[each].type == "shares"]
    if words.is_release_1:
        return counts == names_in(formula) and not any(isinstance(each, Literal) for each in walk(formula))
    return formula == Operation(Op.PLUS, tuple(map(Name, counts)))


def _labels(
    words: Vocabulary,
    formulas: Formulas,
    shown: Expression,
    defined: dict[str, Expression],
    steps: dict[str, str],
) -> dict[str, str]:
    """The names that the table gives: steps in their order, else the terms before what they define."""
    if steps:
        names = [name for let, formula in defined.items() for name in (*names_in(formula), let)]
        names += names_in(shown)
    else:
        names = [name for formula in (shown, *defined.values()) for name in names_in(formula)]
        names.sort(key=lambda name: name in defined)
    labels = {name: formulas.label(name) for name in names}
    for let, formula in formulas.lets_in(shown).items():
        if let in steps and isinstance(formula, Name) and {let, formula.name} <= labels.keys():
            # A step that only renames a term shares the term's row.
            labels[formula.name] += f" ({labels.pop(let)})"
        elif let in labels and let not in defined and not words.is_release_1:
            labels[let] += f" ({' + '.join(map(words.event_value, names_in(formula)))})"
            words.printed.update(names_in(formula))
    return labels


def _table(words: Vocabulary, labels: dict[str, str], claim: Claim) -> list[Block]:
    values = {name: value for name in labels if (value := words.event_value(name))}
    words.printed.update(values)
    places = {name: words.context.symbols[name].declaration.place for name in values}
    rows = tuple(Row((capitalised(labels[name]), value), places[name]) for name, value in values.items())
    return [Grid(rows, numeric=(False, True), kind=Kind.VALUES, claim=claim)] if rows else []


def _notes(words: Vocabulary, names: Iterable[str]) -> list[Block]:
    return [
        Paragraph((words.fill(note),), each.place)
        for each in (words.context.symbols[name].declaration for name in names)
        if (wording := each.wording(words.language)) and (note := wording.form("note"))
    ]


def factor_blocks(words: Vocabulary, marks: Marks) -> list[Block]:
    context, factor = words.context, words.context.factor
    if not (factor and factor.formula):
        return []
    if context.type_factors.keys() >= set(words.table.types):
        own = _type_factors(words, marks)
        names = (name for each in own if isinstance(each, Paragraph) for name in each.uses)
        return [*_notes(words, dict.fromkeys(names)), *own]
    steps = _steps(words, factor.formula)
    sentences = Sentences(words, steps=steps)
    formulas = sentences.formulas
    result = {factor.name: formulas.label(factor.name)}
    claim = Claim(frozenset([factor.name]), frozenset(words.table.types))
    terms = context.rules.terms_of(context.kind)
    if any(name in terms and terms[name].required for name in context.missing_terms(factor.formula)):
        # The factor was given as published, and the formula would suggest terms that nobody gave.
        return _table(words, result, claim)

    shown = formulas.shown(factor.formula)
    lets = formulas.lets_in(shown)
    defined = {name: each for name, each in lets.items() if not _is_told_by_its_value(words, name, each)}
    ordered = formulas.fitted(factor.formula) if words.is_release_1 else shown
    labels = _labels(words, formulas, ordered, defined, steps)
    is_constant = isinstance(shown, Literal)
    displayed = not is_constant and (_has_price(words, shown) or not words.is_release_1)
    text, *formula = sentences.sentence("", factor.name, shown, factor.rounding, factor.name, displayed)
    equations = [equation(formulas.label(name), formulas.math(each)) for name, each in defined.items()]
    parts: Parts = (text, *equations, *formula)
    if equations and not steps:
        parts = (text, *formula, words.say("defined_as"), *equations)
    because, decided = sentences.because(
        choices_made(context, factor.formula) if is_constant or not words.is_release_1 else []
    )
    mark = marks.unconfirmed([factor, *context.lets_behind(factor.formula)], words.table.types)
    parts = (marked(str(parts[0]), mark), *parts[1:], *because)
    return [
        *_notes(words, labels),
        *as_blocks(parts, [], factor.place, Kind.PARAGRAPH, claim, formulas.names_behind(*decided)),
        *_table(words, labels | result, claim),
        *_type_factors(words, marks),
    ]


def _type_factors(words: Vocabulary, marks: Marks) -> list[Block]:
    """The factors of the contract types at hand that have their own."""
    context, blocks = words.context, list[Block]()
    types_of: dict[d.Factor, list[str]] = {}
    for name in (each for each in words.table.types if each in context.type_factors):
        types_of.setdefault(context.type_factors[name], []).append(name)
    for factor, types in types_of.items():
        assert factor.formula
        sentences, claim = Sentences(words), Claim(frozenset([factor.name]), frozenset(types))
        shown, opening = sentences.formulas.shown(factor.formula), sentences.conditions.opening(YES, types)
        parts = sentences.sentence(
            opening, factor.name, shown, factor.rounding, factor.name, not isinstance(shown, Literal)
        )
        mark = marks.unconfirmed([factor, *context.lets_behind(factor.formula)], types)
        uses = sentences.formulas.names_behind(shown)
        blocks += as_blocks(
            parts + sentences.definitions(shown), [mark], factor.place, Kind.PARAGRAPH, claim, uses
        )
        if (value := context.text(factor.whole)) and not isinstance(shown, Literal):
            what = words.grammar.joined(words.type_nouns(types))
            label = capitalised(words.say("own_factor", label=words.noun(factor.name).label, what=what))
            row = Row((label, words.formatted(Name(factor.name), value)), factor.place)
            blocks.append(Grid((row,), numeric=(False, True), kind=Kind.VALUES, claim=claim))
    return blocks


def _uses_the_factor(words: Vocabulary, route: Route, factor: Name) -> bool:
    """As it is: a factor that is rounded again is another one."""
    steps = [step for step in route.steps if step.target in words.rules.columns]
    parts = [part for step in steps for part in walk(words.context.specialise(step.formula))]
    return factor in parts and not any(isinstance(part, Rounded) and part.value == factor for part in parts)


def shared_factor_blocks(
    words: Vocabulary, presence: Presence, marks: Marks, types: Sequence[str]
) -> list[Block]:
    """Says that these contracts have the factor of the others, as far as both are adjusted by it."""
    if not (factor := words.context.factor):
        return []
    routes = [route for route in presence.routes(words.table.types) if route.status is d.Status.ADJUSTED]
    differing = {route.type for route in routes if not _uses_the_factor(words, route, Name(factor.name))}
    sharing = {route.type for route in routes} - differing - words.context.type_factors.keys()
    own, others = (
        words.type_nouns(each) for each in (sharing.intersection(types), sharing.difference(types))
    )
    if not (own and others):
        return []
    joined = words.grammar.joined
    text = words.say("shared_factor", factor=words.noun(factor.name), what=joined(own), others=joined(others))
    here = sharing.intersection(types)
    steps = (
        step
        for route in routes
        if route.type in here
        for step in route.steps
        if step.target in words.rules.columns
    )
    clauses = list(dict.fromkeys(step.lineage[0] for step in steps))
    mark = "" if words.is_release_1 else marks.unconfirmed(clauses, here)
    return [Paragraph((marked(capitalised(text), mark),), factor.place, Kind.BULLET)]
