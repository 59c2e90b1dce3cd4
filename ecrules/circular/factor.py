"""The part of a document that shows the factor: its formula, and the values known so far."""

from collections import Counter

from ecrules.circular.languages.base import capitalised
from ecrules.circular.phrasing import Phraser
from ecrules.circular.sentences import Parts, SentencePhraser, equation
from ecrules.circular.tree import Block, Grid, Paragraph, Row
from ecrules.circular.vocabulary import Vocabulary, marked
from ecrules.language.expressions import Expression, Name, names_in


def _steps(words: Vocabulary, formula: Expression) -> dict[str, str]:
    """Numbers the steps that this event needs: S1, S2, ..."""
    symbols = words.context.symbols
    letters = {
        name: step for name, symbol in symbols.items() if (step := getattr(symbol.declaration, "step", ""))
    }
    phraser = Phraser(words, steps=letters)
    numbers = Counter[str]()
    steps = {}
    for name in phraser.lets_in(phraser.shown(formula)):
        if name in letters:
            numbers[letters[name]] += 1
            steps[name] = f"{letters[name]}{numbers[letters[name]]}"
    return steps


def _value(words: Vocabulary, name: str) -> str:
    """Empty while it is unknown, and for a quotient that no decimal holds exactly."""
    text = words.context.text(Name(name))
    return "" if not text or "/" in text else words.formatted(Name(name), text)


def _has_price(words: Vocabulary, expression: Expression) -> bool:
    units = (words.context.typed(Name(name)).unit for name in names_in(words.context.specialise(expression)))
    return any(unit and unit[0] for unit in units)


def _labels(
    phraser: Phraser, shown: Expression, defined: dict[str, Expression], steps: dict[str, str]
) -> dict[str, str]:
    """The names that the table gives: steps in their order, else the terms before what they define."""
    if steps:
        names = [name for let, formula in defined.items() for name in (*names_in(formula), let)] + names_in(
            shown
        )
    else:
        names = [name for formula in (shown, *defined.values()) for name in names_in(formula)]
        names.sort(key=lambda name: name in defined)
    labels = {name: phraser.label(name) for name in names}
    # A step that only renames a term shares the term's row.
    for let, formula in defined.items():
        if let in steps and isinstance(formula, Name) and {let, formula.name} <= labels.keys():
            labels[formula.name] += f" ({labels.pop(let)})"
    return labels


def _table(words: Vocabulary, labels: dict[str, str]) -> list[Block]:
    rows = tuple(
        Row((capitalised(label), value), words.context.symbols[name].declaration.place)
        for name, label in labels.items()
        if (value := _value(words, name))
    )
    return [Grid(rows, numeric=(False, True), kind="values")] if rows else []


def factor_blocks(words: Vocabulary) -> list[Block]:
    context, factor = words.context, words.context.factor
    if not (factor and factor.formula):
        return []
    steps = _steps(words, factor.formula)
    phraser = SentencePhraser(words, steps=steps)
    result = {factor.name: phraser.label(factor.name)}
    terms = context.rules.terms_of(context.kind)
    if any(name in terms and terms[name].required for name in context.missing_terms(factor.formula)):
        # The factor was given as published, and the formula would suggest terms that nobody gave.
        return _table(words, result)

    shown = phraser.shown(factor.formula)
    # A let of share counts alone is told by its value.
    defined = {
        n: each
        for n, each in phraser.lets_in(shown).items()
        if _has_price(words, each) or not _value(words, n)
    }
    labels = _labels(phraser, shown, defined, steps)
    notes = [
        Paragraph((words.fill(note),), each.place)
        for each in (context.symbols[name].declaration for name in labels)
        if (wording := each.wording(words.language.code)) and (note := wording.form("note"))
    ]
    text, *formula = phraser.sentence(
        "", factor.name, shown, factor.rounding, factor.name, _has_price(words, shown)
    )
    equations = [equation(phraser.label(name), phraser.math(each)) for name, each in defined.items()]
    rest: Parts = (*equations, *formula)
    if equations and not steps:
        rest = (*formula, words.language.say("defined as"), *equations)
    mark = words.mark([factor, *context.lets_behind(factor.formula)], words.table.types)
    return [
        *notes,
        Paragraph((marked(str(text), mark), *rest), factor.place),
        *_table(words, labels | result),
    ]
