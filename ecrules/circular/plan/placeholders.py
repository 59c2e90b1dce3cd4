"""The value of a placeholder. One that differs between products is given for each."""

from collections.abc import Sequence

from ecrules import exact
from ecrules.circular.plan.planning import Planning, Slot
from ecrules.circular.statements.sayings import Joiner, Listed, Run, Saying, phrase
from ecrules.diagnostics import Code, Diagnostic
from ecrules.diagnostics.messages import all_of, say
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Expression, Name, Sort, names_in
from ecrules.language.model.rulebook import PRODUCT
from ecrules.language.types.inference import EVENT

# The values for which {% if name %} is false.
_ABSENT = {Sort.NUMBER: ("", "0"), Sort.FLAG: ("", "no")}


def _trimmed(number: str) -> str:
    return number if "/" in number or not number else exact.trimmed(number)


def _may_be_left_out(planning: Planning, name: str) -> bool:
    field = planning.context.symbols[name].declaration
    return isinstance(field, d.Field) and (field.role is d.Role.KEY or d.Trait.OPTIONAL in field.traits)


def _leave_open(planning: Planning, missing: list[str]) -> None:
    """What the event may leave out becomes a gap. For anything else the draft waits."""
    if not (planning.dialect.leaves_gaps and all(_may_be_left_out(planning, name) for name in missing)):
        planning.context.wait_for(missing, say("the draft"))
    message = say("the event gives no {names}, so the draft has a gap", names=all_of(missing))
    hint = say("add {name} to the event file", name=missing[0])
    planning.ledger.warnings.append(Diagnostic(Code.GAP, message, planning.context.event.place(), hint))


def _ask_for(planning: Planning, expression: Expression, products: list[str]) -> None:
    symbols = planning.context.symbols
    definition = symbols[expression.name].formula if isinstance(expression, Name) else None
    names = names_in(definition or expression)
    wanted = symbols[names[0]].name if names else say("value")
    message = say(
        "the {name} of {products} cannot be told, so the draft has a gap", name=wanted, products=products
    )
    hint = say("give {name} in the event or in the inventory", name=wanted)
    planning.ledger.warnings.append(Diagnostic(Code.GAP, message, planning.context.event.place(), hint))


def _of_the_event(planning: Planning, expression: Expression, text: str) -> Saying:
    if text:
        return planning.names.quantity(expression, text)
    if missing := planning.context.missing_terms(expression):
        _leave_open(planning, missing)
    return planning.mark("gap")


def _with_varying_products_apart(products_of: dict[Saying, list[str]]) -> dict[Saying, list[str]]:
    """A product whose series differ gets one entry for all its values."""
    values_of: dict[str, list[Saying]] = {}
    for value, products in products_of.items():
        for product in dict.fromkeys(products):
            values_of.setdefault(product, []).append(value)
    found: dict[Saying, list[str]] = {}
    for product, values in values_of.items():
        value = phrase("by_series", values=Listed(tuple(values), Joiner.OR)) if len(values) > 1 else values[0]
        found.setdefault(value, []).append(product)
    return found


def _by_product(
    planning: Planning, expression: Expression, texts: Sequence[str], rows: Sequence[int] | None
) -> Saying:
    """Such as '100 (MUSF) or 1000 (M2US)'."""
    keeps_zeros = planning.names.measure(expression).keeps_zeros
    products_by_text: dict[str, list[str]] = {}
    for text, product in dict.fromkeys(zip(texts, planning.table.texts(Name(PRODUCT), rows), strict=True)):
        products_by_text.setdefault(text if keeps_zeros else _trimmed(text), []).append(product)
    products_of: dict[Saying, list[str]] = {}
    for text, products in products_by_text.items():
        if text:
            products_of[planning.names.quantity(expression, text)] = products
        else:
            _ask_for(planning, expression, products)
            products_of[planning.mark("gap")] = products
    if planning.dialect.tells_whose_value:
        products_of = _with_varying_products_apart(products_of)
    if len(products_of) < 2:
        return next(iter(products_of), "")
    values = (Run((value, f" ({', '.join(products)})")) for value, products in products_of.items())
    return Listed(tuple(values), Joiner.RESPECTIVELY)


def _value(
    planning: Planning, expression: Expression, texts: Sequence[str], rows: Sequence[int] | None
) -> Saying:
    typed = planning.context.typed(expression)
    planning.note_given(expression)
    if typed.level == EVENT:
        return _of_the_event(planning, expression, texts[0])
    if typed.sort is Sort.NUMBER:
        return _by_product(planning, expression, texts, rows)
    values = tuple(planning.names.quantity(expression, text) for text in dict.fromkeys(texts) if text)
    return Listed(values) if values else ""


def _counts_as_one(planning: Planning, number: str) -> bool:
    numerator, is_fraction, denominator = number.partition("/")
    if is_fraction and planning.dialect.words_each_sort_of_value:
        return int(numerator) < int(denominator)  # '1/3 Aktie'
    return number == "1"


def slot_of(planning: Planning, expression: Expression, rows: Sequence[int] | None = None) -> Slot:
    """For these series, or for all."""
    typed = planning.context.typed(expression)
    texts: Sequence[str]
    if typed.level == EVENT:
        texts = [planning.context.text(expression)]
    else:
        texts = planning.table.texts(expression, rows)
    distinct = list(dict.fromkeys(texts))
    is_one, whole_number = len(distinct) == 1, None
    if typed.sort is Sort.NUMBER:
        distinct = list(map(_trimmed, distinct))
        if is_one and distinct[0].isdigit():
            whole_number = int(distinct[0])
        is_one = is_one and _counts_as_one(planning, distinct[0])
    is_present = any(text not in _ABSENT.get(typed.sort, ("",)) for text in distinct)
    return Slot(lambda: _value(planning, expression, texts, rows), is_present, is_one, whole_number)
