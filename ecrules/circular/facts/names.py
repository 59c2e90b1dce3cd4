"""The noun, the measure and the value of each name in one event."""

from collections.abc import Collection

from attrs import evolve

from ecrules import exact
from ecrules.circular.statements.values import Age, Measure, Quantity, Thing
from ecrules.engine.event.context import Context
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import (
    COMPARISONS,
    YES,
    Expression,
    Literal,
    Name,
    Operation,
    Sort,
    amounts_in,
    walk,
)
from ecrules.language.model.namespace import BUILTINS, Symbol
from ecrules.language.types.inference import UNITS
from ecrules.memo import Memo

_APPROXIMATE_PLACES = 8


def declared(node: d.Declaration) -> Thing:
    return Thing(node.name, node.words, place=node.place)


def aged(column: d.Declaration, age: Age) -> Thing:
    """Its label says whether the old or the new value is meant."""
    return evolve(declared(column), age=age)


class Names:
    def __init__(self, context: Context) -> None:
        self._context, self._rules = context, context.rules
        self._measures = Memo(self._measure)

    def thing(self, name: str, beside: Collection[str] = ()) -> Thing:
        """A column counts as old where its new value stands `beside` it."""
        symbol = self._context.symbols[name]
        if symbol is BUILTINS.get(name):
            return Thing(name, is_builtin=True)
        if symbol.role is d.Role.RESULT and symbol.declaration.name in self._rules.columns:
            return aged(symbol.declaration, Age.NEW)
        if symbol.role is d.Role.COLUMN and self._rules.output_name(name) in beside:
            return aged(symbol.declaration, Age.OLD)
        return declared(symbol.declaration)

    def types(self, names: Collection[str]) -> tuple[Thing, ...]:
        """Contract types, in the plural and in the order of the rules."""
        return tuple(declared(each).in_plural for name, each in self._rules.types.items() if name in names)

    def currency(self, code: str) -> Thing:
        return declared(self._rules.currencies[code]) if code in self._rules.currencies else Thing(code)

    def measure(self, expression: Expression) -> Measure:
        return self._measures[expression]

    def _measure(self, expression: Expression) -> Measure:
        typed = self._context.typed(expression)
        symbol = self._context.symbols[expression.name] if isinstance(expression, Name) else None
        field = symbol.declaration if symbol and isinstance(symbol.declaration, d.Field) else None
        if typed.sort is not Sort.NUMBER:
            meant = self._context.specialise(expression)
            if (
                field is None
                and isinstance(meant, Name)
                and meant != expression
                and self._rules.dialect.speaks_plainly
            ):
                return self.measure(meant)
            return self._measure_of_words(typed.sort, field)
        is_amount = bool(typed.unit and typed.unit[0] == 1)
        written = self._context.specialise(expression)
        return Measure(
            Sort.NUMBER,
            currency=self._currency_of(field, written) if is_amount else None,
            is_percent=self._is_percent(written) or self._is_a_share(symbol),
            keeps_zeros=bool(symbol and symbol.role is d.Role.FACTOR),
            groups_as_an_amount=typed.unit == UNITS["shares"] and self._rules.dialect.groups_share_counts,
            table_places=field.shown_places if field else 0,
        )

    def _measure_of_words(self, sort: Sort, field: d.Field | None) -> Measure:
        if field is None:
            return Measure(sort)
        if field is BUILTINS["home_market"].declaration:
            markets = tuple(declared(market) for market in self._rules.markets.values() if market.words)
            return Measure(sort, names_markets=True, named_values=markets)
        if field.type.name == "currency":
            currencies = tuple(map(declared, self._rules.currencies.values()))
            return Measure(sort, is_currency_code=True, named_values=currencies)
        choices = self._rules.types.values() if field.type.name == "contract" else field.choices
        return Measure(sort, named_values=tuple(declared(choice) for choice in choices if choice.words))

    def _is_percent(self, written: Expression) -> bool:
        if isinstance(written, Name):
            return self._context.symbols[written.name].type == "percent"
        return isinstance(written, Literal) and written.is_percent

    def _is_a_share(self, symbol: Symbol | None) -> bool:
        """Declared so, or a 'let' that a condition compares with a percentage."""
        if symbol is None or symbol.role is not d.Role.LET or not self._rules.dialect.speaks_plainly:
            return symbol is not None and symbol.type == "percent"
        rules = self._rules
        in_force = self._context.in_force(
            [*rules.clauses.values(), *rules.exemptions.values(), *rules.actions.values()]
        )
        parts = (part for rule in in_force for part in walk(rule.scope.condition or YES))
        compared = (
            part.operands for part in parts if isinstance(part, Operation) and part.operator in COMPARISONS
        )
        others = (side for sides in compared if Name(symbol.name) in sides for side in sides)
        return any(self._is_percent(self._context.specialise(side)) for side in others)

    def _currency_of(self, field: d.Field | None, written: Expression) -> Thing:
        named = [] if field else [amount.currency for amount in amounts_in(written)]
        return self.currency(named[0] if named else self._context.currency_of(field))

    def quantity(self, expression: Expression, text: str, in_table: bool = False) -> Quantity:
        """`text` as a value of this name or formula."""
        return Quantity(text, self.measure(expression), in_table)

    def in_decimals(self, name: str, text: str) -> Quantity | None:
        """None for a blank. A quotient that no decimal holds is given approximately."""
        measure = self.measure(Name(name))
        if not text:
            return None
        if "/" not in text or measure.sort is not Sort.NUMBER:
            return Quantity(text, measure)
        if not self._rules.dialect.gives_every_value:
            return None
        numerator, denominator = map(int, text.split("/"))
        close = exact.rounded((numerator, denominator), exact.Mode.HALF_UP, _APPROXIMATE_PLACES)
        return Quantity(exact.text(close), measure, is_approximate=True)

    def value(self, name: str) -> Quantity | None:
        """Of a name that needs no series. None while it is unknown."""
        return self.in_decimals(name, self._context.text(Name(name)))
