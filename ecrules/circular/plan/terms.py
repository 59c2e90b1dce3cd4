"""Turns shown formulas and conditions into the terms and scopes of a statement.

The wording cannot ask the rules or the engine. So each term takes along what it will need: a name its noun, a
literal its unit, and a rounding the places that it has for the series at hand.
"""

from collections.abc import Collection, Mapping, Sequence

from attrs import evolve

from ecrules.circular.facts.logic import flattened, junction, operands_of, split_negation
from ecrules.circular.facts.roundings import OwnPlaces, places_of
from ecrules.circular.plan.planning import Planning
from ecrules.circular.plan.shown import ShownFormulas
from ecrules.circular.statements import sayings as s
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import (
    DAY_SHIFTS,
    YES,
    Aggregate,
    Expression,
    GroupFunction,
    Literal,
    Name,
    Op,
    Operation,
    Rounded,
    Rounding,
    Sort,
)
from ecrules.language.model.rule_text import binding
from ecrules.language.model.rulebook import PRODUCT
from ecrules.language.types.contract_types import answer_for

_MIRRORED = {Op.LESS: Op.GREATER, Op.AT_MOST: Op.AT_LEAST, Op.EQUAL: Op.EQUAL, Op.UNEQUAL: Op.UNEQUAL}
_MIRRORED |= {mirrored: operator for operator, mirrored in _MIRRORED.items()}


class Terms:
    """For some series, or without `rows` for all. Formulas must come from `self.formulas`."""

    def __init__(
        self, planning: Planning, rows: Sequence[int] | None = None, steps: Mapping[str, str] | None = None
    ) -> None:
        self._planning, self._context, self._names = planning, planning.context, planning.names
        self._rows = rows
        self.formulas = ShownFormulas(planning.context, steps)

    def label(self, name: str) -> s.Saying:
        return self.formulas.steps.get(name) or s.Label(self._names.thing(name))

    def term(self, node: Expression, like: Expression | None = None, beside: Collection[str] = ()) -> s.Term:
        """`like` lends a literal its unit. A column counts as old where its new value stands `beside` it."""
        match node:
            case Name():
                return self._named(node.name, beside)
            case Literal():
                lender = node if node.is_percent or node.currency or like is None else like
                return s.Written(
                    self._names.quantity(node, node.text), self._names.quantity(lender, node.text)
                )
            case Rounded():
                return s.RoundedTerm(
                    self.term(node.value, beside=beside), self.rounding(node.rounding, node.value)
                )
            case Aggregate() if node.function != GroupFunction.ANY:
                return self._group_value(node)
            case Operation() if (
                node.operator is Op.OTHERWISE or self._context.typed(node).sort is not Sort.FLAG
            ):
                return self._operated(node, beside)
        return s.ConditionTerm(self.scope(node))

    def _named(self, name: str, beside: Collection[str] = ()) -> s.Named:
        return s.Named(
            name,
            self._names.thing(name, beside),
            step=self.formulas.steps.get(name, ""),
            is_column=self._context.symbols[name].role is d.Role.COLUMN,
            is_summed=name in self._planning.rules.columns_needed_to_adjust,
        )

    def _operated(self, node: Operation, beside: Collection[str]) -> s.Operated:
        typed, known_days = self._context.typed(node), ""
        operands = list(node.operands)
        if node.operator in (Op.PLUS, Op.MINUS) and any(typed.unit or ()):
            # 'price − 5 %' would be read as a share of the price, but it takes off 0.05.
            operands = [
                evolve(each, is_percent=False) if isinstance(each, Literal) else each for each in operands
            ]
        if node.operator in DAY_SHIFTS:
            known_days, beside = self._context.text(operands[1]), ()
        terms = [self.term(operand, beside=beside) for operand in operands]
        if node.operator is Op.IF:
            terms[0] = s.ConditionTerm(self.scope(operands[0]))
        return s.Operated(node.operator, tuple(terms), binding(node), typed.sort, known_days)

    def _group_value(self, node: Aggregate) -> s.GroupValue:
        return s.GroupValue(
            node.function,
            self.term(node.value),
            where=self.scope(node.where) if node.where else None,
            per=tuple(self._names.thing(column.name) for column in node.per),
            spans_products=self._planning.dialect.avoids_two_readings and Name(PRODUCT) not in node.per,
        )

    def rounding(self, rounding: Rounding, like: Expression) -> s.Saying:
        """`like` is what is rounded."""
        is_usual = rounding.mode is self._planning.usual_mode
        self._planning.ledger.has_rounded_as_usual |= is_usual
        mode = "usual_rounding" if is_usual else rounding.mode.replace(" ", "_")
        if rounding.to_multiple:
            return s.ToStep(mode, self.term(self.formulas.shown(rounding.precision), like))
        places = places_of(self._planning.facts, rounding, self._rows)
        source = self._context.specialise(rounding.precision)
        return s.ToPlaces(
            mode,
            usual=tuple(places.usual),
            whole=self._whole(like),
            source=self._named(source.name) if isinstance(source, Name) else None,
            differing=tuple((self._whose(own), own.places) for own in places.differing),
        )

    def _whole(self, like: Expression) -> s.Phrase:
        """'whole pence' for a currency that has words, or else 'a whole number'."""
        currency = self._names.measure(like).currency
        if currency and currency.name in self._planning.rules.currencies:
            return s.phrase("whole_amount", currency=currency)
        return s.phrase("whole_number")

    def _whose(self, places: OwnPlaces) -> s.Saying:
        if places.condition:
            return s.SeriesOf(self.scope(self.formulas.shown(places.condition)))
        if places.types:
            return s.Nouns(self._names.types(places.types))
        return s.Nouns(tuple(places.products)) if places.products else s.phrase("some_series")

    def scope(self, condition: Expression, types: Collection[str] = ()) -> s.Scope:
        """Without `types`, it is about all those at hand."""
        parts = operands_of(flattened(condition), Op.AND)
        if types and self._planning.dialect.describes_series:
            # Naming the types makes a test needless that each of them passes.
            rules = self._planning.rules
            parts = tuple(part for part in parts if not all(answer_for(rules, part, name) for name in types))
        return s.Scope(self._condition(junction(Op.AND, parts)), self._names.types(types))

    def _condition(self, flat: Expression) -> s.Condition:
        node, is_negated = split_negation(flat)
        match node:
            case Literal():
                return s.Decided(holds=node == YES)
            case Operation(operator=Op.AND | Op.OR):
                return s.Junction(node.operator, tuple(map(self._condition, node.operands)))
            case Operation() if node.operator is not Op.OTHERWISE:
                return self._comparison(node, is_negated)
            case Aggregate() if node.function == GroupFunction.ANY:
                wanted = flattened(junction(Op.AND, [node.where or YES, node.value]))
                per = tuple(self._names.thing(column.name) for column in node.per)
                return s.Existence(self._condition(wanted), per, node.per == (Name(PRODUCT),), is_negated)
        return s.FlagTest(self.term(node), is_negated)

    def _comparison(self, node: Operation, is_negated: bool) -> s.Comparison:
        operator, operands = node.operator, node.operands
        if operator in _MIRRORED and isinstance(operands[0], Literal):
            operator, operands = _MIRRORED[operator], operands[::-1]  # 'strike > 10' for '10 < strike'
        subject, *values = operands
        return s.Comparison(
            operator,
            self.term(subject),
            tuple(self.term(value, like=subject) for value in values),
            self._context.typed(subject).sort,
            is_negated,
        )
