"""The part of a document that shows the factor: its formula, and the values known so far."""

from collections import Counter

from ecrules.circular.languages.base import capitalised
from ecrules.circular.phrasing import Parts, Phraser, equation
from ecrules.circular.tree import Block, Grid, Paragraph, Row
from ecrules.circular.vocabulary import Vocabulary, marked
from ecrules.engine.formulas import as_text
from ecrules.language import declarations as d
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


def _values(words: Vocabulary, labels: dict[str, str]) -> list[Row]:
    rows = []
    for name, label in labels.items():
        value = words.context.known(words.context.specialise(Name(name)))
        # A quotient that no decimal holds exactly is left to its formula.
        if value is not None and "/" not in as_text(value):
            cells = capitalised(label), words.formatted(Name(name), as_text(value))
            rows.append(Row(cells, words.context.symbols[name].declaration.place))
    return rows


def factor_blocks(words: Vocabulary) -> list[Block]:
    context, factor = words.context, words.context.factor
    if not (factor and factor.formula):
        return []
    steps = _steps(words, factor.formula)
    phraser = Phraser(words, steps=steps)
    shown = phraser.shown(factor.formula)
    lets = phraser.lets_in(shown)

    def has_price(expression: Expression) -> bool:
        units = (context.typed(Name(name)).unit for name in names_in(context.specialise(expression)))
        return any(unit and unit[0] for unit in units)

    # A let of share counts alone is told by its value.
    defined = {
        name: each for name, each in lets.items() if has_price(each) or not _values(words, {name: name})
    }
    names = list(
        dict.fromkeys([*names_in(shown), *(name for each in defined.values() for name in names_in(each))])
    )
    names.sort(key=lambda name: name in defined)
    if steps:
        names = list(
            dict.fromkeys([*(n for let, each in lets.items() for n in (*names_in(each), let)), *names])
        )
    declared = [context.symbols[name].declaration for name in names]
    # A step that only renames a term shares the term's row.
    renamed = {
        each.name: steps[name] for name, each in lets.items() if name in steps and isinstance(each, Name)
    }
    labels = {
        name: phraser.label(name) for name in (*names, factor.name) if steps.get(name) not in renamed.values()
    }
    labels |= {name: f"{labels[name]} ({step})" for name, step in renamed.items() if name in labels}
    values = Grid(tuple(_values(words, labels)), numeric=(False, True), kind="values")
    missing = context.missing_terms(factor.formula)
    if any(isinstance(each, d.Field) and each.required and each.name in missing for each in declared):
        # The factor was given as published, and the formula would suggest terms that nobody gave.
        return [values._replace(rows=values.rows[-1:])]

    blocks: list[Block] = [
        Paragraph((words.fill(note),), each.place)
        for each in declared
        if (wording := each.wording(words.language.code)) and (note := wording.form("note"))
    ]
    text, *formula = phraser.sentence("", factor.name, shown, factor.rounding, factor.name, has_price(shown))
    equations = [equation(phraser.label(name), phraser.math(each)) for name, each in defined.items()]
    rest: Parts = (*equations, *formula)
    if equations and not steps:
        rest = (*formula, words.language.say("defined as"), *equations)
    blocks.append(
        Paragraph(
            (
                marked(
                    str(text), words.mark([factor, *context.lets_behind(factor.formula)], words.table.types)
                ),
                *rest,
            ),
            factor.place,
        )
    )
    return [*blocks, values] if values.rows else blocks
