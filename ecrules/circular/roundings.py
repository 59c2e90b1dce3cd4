"""Says how a figure is rounded."""

from collections import Counter
from collections.abc import Callable, Sequence

from ecrules.circular.logic import all_hold, chain_of, negation
from ecrules.circular.vocabulary import Vocabulary
from ecrules.diagnostics import listed
from ecrules.exact import Mode
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Aggregate, Expression, Name, Op, Operation, Rounding, walk
from ecrules.language.model.rulebook import PRODUCT, TYPE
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


def _whole(words: Vocabulary, like: Expression | None) -> str:
    unit = words.context.typed(like).unit if like else None
    code = words.currency_of(like) if like and unit and unit[0] == 1 else ""
    return (
        words.say("whole_amount", currency=words.currency(code))
        if code in words.rules.currencies
        else words.say("whole_number")
    )


def _places(words: Vocabulary, counts: Sequence[int], like: Expression | None) -> str:
    if list(counts) == [0]:
        return _whole(words, like)
    spelt = listed(map(words.grammar.spelt, counts), words.say("respectively"))
    return words.say("places", plural=list(counts) != [1], count=spelt)


def _cases(words: Vocabulary, precision: Expression) -> list[Expression]:
    """Where the places are a choice in the rules: the condition of each of its cases but the last."""
    formula = words.context.specialise(precision)
    if isinstance(formula, Name) and (default := words.context.symbols[formula.name].formula):
        formula = words.context.specialise(default)
    cases: list[Expression] = []
    none_before: list[Expression] = []
    for condition in chain_of(formula)[0]:
        cases.append(all_hold([*none_before, condition]))
        none_before.append(negation(condition))
    return cases


def _is_of_a_product(part: Expression) -> bool:
    return isinstance(part, Aggregate) or (isinstance(part, Operation) and part.operator is Op.OTHERWISE)


def _case_of(
    words: Vocabulary, cases: list[Expression], own: list[int], others: list[int]
) -> Expression | None:
    for case in cases:
        if any(_is_of_a_product(part) for part in walk(case)):
            continue  # such series are better named by their products
        if set(words.table.texts(case, own)) == {"yes"} and "yes" not in words.table.texts(case, others):
            return case
    return None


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
    words: Vocabulary,
    rounding: Rounding,
    rows: Sequence[int] | None,
    step: Noun | None,
    like: Expression | None,
    series: Callable[[Expression], Noun],
) -> str:
    """`like` is what is rounded, and `series` names those for which a condition holds."""
    mode = "usual_rounding" if rounding.mode is words.usual_mode else rounding.mode.replace(" ", "_")
    if step:
        return words.say(
            mode,
            places=words.say("multiple" if step.genitive == step.label else "multiple_of_name", step=step),
        )
    source, cases = words.context.specialise(rounding.precision), _cases(words, rounding.precision)
    own = _rows_by_places(words, rounding, rows)
    others = {count: [row for other in own if other != count for row in own[other]] for count in own}
    case_of = {count: _case_of(words, cases, own[count], others[count]) for count in own}
    usual = (
        sorted(own) if words.is_release_1 else sorted(own, key=lambda count: case_of[count] is not None)[:1]
    )
    places = _places(words, usual, like)
    wording = (
        words.context.symbols[source.name].declaration.wording(words.language)
        if isinstance(source, Name)
        else None
    )
    basis = wording.form("basis") if wording and usual else None
    if isinstance(source, Name) and usual != [0] and not basis:
        noun = words.noun(source.name)
        if not usual:
            places = noun.accusative
        elif words.context.symbols[source.name].role is d.Role.COLUMN and noun.fits_a_sentence:
            places = words.say("places_of_column", column=noun, places=places)
    text = words.say(mode, places=places)
    if basis:
        text = words.say("rounding_basis", rounding=text, basis=basis)
    for count in (each for each in own if each not in usual):
        what = series(case) if (case := case_of[count]) else _whose(words, own[count], others[count])
        text = words.say("rounding_differs", rounding=text, what=what, places=_places(words, [count], like))
    return text


def usual_mode(words: Vocabulary) -> Mode | None:
    """The way of rounding ties that most rules of a document share."""
    steps = [step for route in words.outcome.distinct_routes for step in route.steps]
    factor = words.context.factor
    roundings = [factor.rounding if factor else None, *(step.rounding for step in steps)]
    modes = Counter(each.mode for each in roundings if each and each.mode in (Mode.HALF_UP, Mode.HALF_EVEN))
    return modes.most_common(1)[0][0] if modes else None
