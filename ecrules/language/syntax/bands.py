"""Turns a table of bands into the chain of choices that it stands for."""

import re
from decimal import Decimal
from itertools import pairwise

from ecrules import limits
from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.language.model.expressions import Expression, Literal, Op, Operation, Sort, percent
from ecrules.language.syntax.blocks import Block
from ecrules.language.syntax.tokens import cell_place, split_cells

_LIMITS = {"below": Op.LESS, "up to": Op.AT_MOST}
_NUMBER = re.compile(
    rf"([0-9]{{1,{limits.NUMBER_DIGITS // 2}}}(?:\.[0-9]{{1,{limits.NUMBER_DIGITS // 2}}})?) ?(%?)"
)


def _number(text: str, place: Place) -> Literal:
    match = _NUMBER.fullmatch(text)
    if not match:
        hint = say("write a number with a decimal point, such as 0.05; only the last row has no limit")
        if not text:
            fail(Code.UNREADABLE_WORD, say("this cell is empty"), place, hint)
        fail(Code.UNREADABLE_WORD, say("cannot read '{text}' as a number", text=text), place, hint)
    digits, percent_sign = match.groups()
    if percent_sign:
        return percent(digits, place._replace(length=len(digits)))
    return Literal(text, Sort.NUMBER, place=place)


def bands_formula(block: Block) -> Expression:
    rows = [(split_cells(line.values[0]), line.place) for line in block.all("cells")]
    if len(rows) < 3 or rows[0][0][0] not in _LIMITS:
        hint = say("begin with '| below | value |' or '| up to | value |', then give a row for each band")
        fail(
            Code.INCOMPLETE_BLOCK,
            say("bands need a header and two rows or more"),
            rows[0][1] if rows else block.place,
            hint,
        )
    for cells, place in rows:
        if len(cells) != 2:
            fail(
                Code.RAGGED_TABLE,
                say("the row has {count} cells", count=len(cells)),
                place,
                say("give a limit and a value"),
            )
    (header, _), *bands, (last, last_place) = rows
    if last[0]:
        message = say("nothing says what holds beyond {limit}", limit=last[0])
        fail(Code.INCOMPLETE_BLOCK, message, last_place, say("add a last row whose first cell is empty"))
    bounds = [_number(cells[0], cell_place(place, 0)) for cells, place in bands]
    for low, high in pairwise(bounds):
        if Decimal(high.text) <= Decimal(low.text):
            fail(
                Code.NEVER_IN_FORCE,
                say("no value falls into this band"),
                high.place,
                say("let the limits rise from row to row"),
            )
    formula: Expression = _number(last[1], cell_place(last_place, 1))
    # All comparisons have one place, so that a fault in what is compared is reported once.
    implied = block.values[1].place._replace(length=0)
    for bound, (cells, place) in reversed(list(zip(bounds, bands, strict=True))):
        within = Operation(_LIMITS[header[0]], (block.values[1], bound), place=implied)
        formula = Operation(
            Op.IF, (within, _number(cells[1], cell_place(place, 1)), formula), place=block.place
        )
    return formula
