"""Turns a table of bands into the chain of choices that it stands for."""

import re
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from ecrules import limits
from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.language.model.expressions import Expression, Literal, Op, Operation, Sort, percent
from ecrules.language.syntax.blocks import Block
from ecrules.language.syntax.tokens import cell_place, split_cells

_IS = "is"
_LIMITS = {"below": Op.LESS, "up to": Op.AT_MOST}
_DIGITS = f"[0-9]{{1,{limits.NUMBER_DIGITS // 2}}}"
_NUMBER = re.compile(rf"(?:([A-Z]{{3}}) )?({_DIGITS}(?:\.{_DIGITS})?) ?(%?)")
_TEXT = re.compile(r'"([^"]*)"')


class _Row(NamedTuple):
    cells: tuple[str, ...]
    place: Place

    def place_of(self, number: int) -> Place:
        return cell_place(self.place, number)


def _number(text: str, place: Place) -> Literal:
    match = _NUMBER.fullmatch(text)
    if not match or (match[1] and match[3]):
        hint = say("write a number with a decimal point, such as 0.05; only the last row has no limit")
        if not text:
            fail(Code.UNREADABLE_WORD, say("this cell is empty"), place, hint)
        fail(Code.UNREADABLE_WORD, say("cannot read '{text}' as a number", text=text), place, hint)
    currency, digits, percent_sign = match.groups()
    place = place._replace(column=place.column + match.start(2), length=len(digits))
    if percent_sign:
        return percent(digits, place)
    return Literal(digits, Sort.NUMBER, currency=currency or "", place=place)


def _value(row: _Row) -> Literal:
    text = _TEXT.fullmatch(row.cells[1])
    return (
        Literal(text[1], Sort.TEXT, place=row.place_of(1)) if text else _number(row.cells[1], row.place_of(1))
    )


def _keys(row: _Row) -> list[Literal]:
    cell, place = row.cells[0], row.place_of(0)
    if not cell or _TEXT.sub("", cell).strip(", "):
        hint = say('write each key in quotes, as "EUR" or "EUR", "CHF"; only the last row has none')
        fail(Code.UNREADABLE_WORD, say("cannot read '{text}' as a key", text=cell), place, hint)
    return [
        Literal(
            key[1], Sort.TEXT, place=place._replace(column=place.column + key.start(), length=len(key[0]))
        )
        for key in _TEXT.finditer(cell)
    ]


def _by_text(subject: Expression, rows: list[_Row], implied: Place) -> list[Operation]:
    conditions, seen = [], set[str]()
    for keys in map(_keys, rows):
        for key in keys:
            if key.text in seen:
                message = say('"{key}" stands in the table twice', key=key.text)
                fail(Code.SAID_TWICE, message, key.place, say("keep one of the two"))
            seen.add(key.text)
        conditions.append(Operation(Op.ONE_OF if keys[1:] else Op.EQUAL, (subject, *keys), place=implied))
    return conditions


def _by_number(subject: Expression, rows: list[_Row], operator: Op, implied: Place) -> list[Operation]:
    bounds = [_number(row.cells[0], row.place_of(0)) for row in rows]
    for low, high in pairwise(bounds):
        if Decimal(high.text) <= Decimal(low.text):
            hint = say("let the limits rise from row to row")
            fail(Code.NEVER_IN_FORCE, say("no value falls into this band"), high.place, hint)
    return [Operation(operator, (subject, bound), place=implied) for bound in bounds]


def _rows(block: Block) -> list[_Row]:
    rows = [_Row(split_cells(line.values[0]), line.place) for line in block.all("cells")]
    if len(rows) < 3 or rows[0].cells[0] not in (*_LIMITS, _IS):
        hint = say(
            "begin with '| below | value |', '| up to | value |' or '| is | value |', then give the rows"
        )
        place = rows[0].place if rows else block.place
        fail(Code.INCOMPLETE_BLOCK, say("bands need a header and two rows or more"), place, hint)
    for row in rows:
        if len(row.cells) != 2:
            message = say("the row has {count} cells", count=len(row.cells))
            fail(Code.RAGGED_TABLE, message, row.place, say("give a limit and a value"))
    if last_key := rows[-1].cells[0]:
        message = say("nothing says what holds beyond {limit}", limit=last_key)
        fail(Code.INCOMPLETE_BLOCK, message, rows[-1].place, say("add a last row whose first cell is empty"))
    return rows


def bands_formula(block: Block) -> Expression:
    header, *bands, rest = _rows(block)
    subject = block.values[1]
    # All comparisons have one place, so that a fault in what is compared is reported once.
    implied = subject.place._replace(length=0)
    if header.cells[0] == _IS:
        conditions = _by_text(subject, bands, implied)
    else:
        conditions = _by_number(subject, bands, _LIMITS[header.cells[0]], implied)
    formula: Expression = _value(rest)
    for condition, row in reversed(list(zip(conditions, bands, strict=True))):
        formula = Operation(Op.IF, (condition, _value(row), formula), place=block.place)
    return formula
