"""The rules as they stand for one event: what is in force, the terms, and the factor."""

from collections.abc import Iterable
from datetime import date
from functools import cached_property, lru_cache
from typing import NoReturn, TypeVar

from attrs import evolve

from ecrules import exact
from ecrules.diagnostics import Code, Diagnostic, MissingTermError, fail
from ecrules.diagnostics.messages import Message, PageText, all_of, on_the_page, say, verbatim
from ecrules.engine.formulas.bindings import Value
from ecrules.engine.formulas.calendar import TradingDays
from ecrules.engine.formulas.compiler import Compiler
from ecrules.engine.formulas.operands import MissingValueError, as_text
from ecrules.engine.formulas.specialise import Keep, specialise
from ecrules.engine.inputs import Event
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import (
    NO,
    YES,
    Expression,
    Literal,
    Name,
    Op,
    Operation,
    Rounded,
    Sort,
    amounts_in,
    names_in,
    with_parts,
)
from ecrules.language.model.namespace import HAS_FACTOR, Symbol, factor_of
from ecrules.language.model.normal_form import Lets
from ecrules.language.model.rule_text import rounding_text, rule_text
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.types.inference import Inference, Typed

T = TypeVar("T", bound=d.Declaration)


class _KnownTypes(Inference):
    """For checked rules, where a formula has one type wherever it stands."""

    def __init__(self, rules: Rulebook, kind: d.EventKind) -> None:
        super().__init__(rules, kind, limits_size=False)
        self._found: dict[Expression, Typed] = {}

    def infer(self, expression: Expression) -> Typed:
        if (found := self._found.get(expression)) is None:
            found = self._found[expression] = super().infer(expression)
        return found


@lru_cache(maxsize=64)
def _shared_by_kind(rules: Rulebook, kind: str, day: int) -> tuple[Inference, Lets]:
    """Events of a kind with the same factors share their lets, and what is known of their formulas' types."""
    types = _KnownTypes(rules, rules.kind_on(rules.kinds[kind], day))
    lets = {name: symbol.formula for name, symbol in types.symbols.items() if symbol.role is d.Role.LET}
    return types, lets


class Context:
    is_general = False  # stands for any event, so that no term drops out of a formula

    def __init__(self, rules: Rulebook, event: Event) -> None:
        self.rules, self.event = rules, event
        # While the ex-day is open, the rules of the issue date apply, or else the latest.
        day = event.values.get("ex_date") or event.values.get("issue_date")
        self.ex_date = date.fromisoformat(day) if day else date.max
        since = max(start for start in rules.factor_days(event.kind) if start <= self.ex_date.toordinal())
        self.kind = kind = rules.kind_on(event.kind, since)
        self._types, self.lets = _shared_by_kind(rules, kind.name, since)
        self.symbols = self._types.symbols
        self.factor = factor_of(rules, kind) if kind.factor else None
        self.type_factors = {
            name: factor
            for own in kind.type_factors
            if (factor := factor_of(rules, kind, own))
            for name in rules.types_of(own)
        }
        self.trading_days = TradingDays(rules, event)
        self._specialised: dict[Expression, Expression] = {}
        self._conditions: dict[int, tuple[d.Declaration, Expression]] = {}
        self._known: dict[Expression, Value | None] = {}

    def typed(self, expression: Expression) -> Typed:
        return self._types.infer(expression)

    def specialise(self, expression: Expression, keep: Keep | None = None) -> Expression:
        if keep:
            return specialise(self, expression, keep)
        if (found := self._specialised.get(expression)) is None:
            found = self._specialised[expression] = specialise(self, expression)
        return found

    def written_out(self, expression: Expression, keep: Keep | None = None) -> Expression:
        """Like `specialise`, but a condition stays as it is although the event decides it."""
        return specialise(self, expression, keep, decide=False)

    def with_choices_made(self, condition: Expression) -> Expression:
        """As `written_out`, but what it compares is fitted to the event."""
        written = self.written_out(condition)
        if isinstance(written, Operation) and written.operator in (Op.AND, Op.OR, Op.NOT):
            return with_parts(written, self.with_choices_made)
        return with_parts(written, self.specialise)

    def _currency_of_its_amounts(self, figure: d.Field) -> str:
        """Such as that of a fee of EUR 0.05 a contract. Empty if a price or the like goes into the figure."""
        clauses = self.rules.clauses_for.get(figure.name, ())
        written = [
            each.formula for each in clauses if each.formula and self.may_apply(each, self.rules.types)
        ]
        formulas = list(map(self.specialise, written))
        units = (self.typed(Name(name)).unit for formula in formulas for name in names_in(formula))
        if any(unit and unit[0] for unit in units):
            return ""
        return next((amount.currency for formula in formulas for amount in amounts_in(formula)), "")

    def currency_of(self, field: d.Field | None) -> str:
        """That of the contracts, unless a term or a figure is paid in another."""
        if field and field.paid_in:
            return str(self.known(self.specialise(field.paid_in)) or self.event.currency)
        if field and field.role is d.Role.FIGURE and self.rules.names_amounts:
            return self._currency_of_its_amounts(field) or self.event.currency
        return self.event.currency

    def _is_in_scope(self, node: d.Declaration) -> bool:
        return self.rules.applies_in(node, self.kind) and self.ex_date.toordinal() in self.rules.period(node)

    def may_apply(self, node: d.Declaration, types: Iterable[str]) -> bool:
        """Whether a rule is for this kind, this day and one of these types, whatever its condition says."""
        for lineage in self.rules.lineages(node) if isinstance(node, d.Clause) else [(node,)]:
            shared = set(types).intersection(*map(self.rules.types_of, lineage))
            if shared and all(map(self._is_in_scope, lineage)):
                return True
        return False

    def hangs_on_the_close(self, condition: Expression) -> bool:
        """Whether a condition rests on a column that changes until then, as open interest does."""
        return not self.rules.columns_needed_to_adjust.isdisjoint(names_in(condition))

    @property
    def late_terms(self) -> list[str]:
        """Those that are known only after the close."""
        terms = self.rules.terms_of(self.kind)
        return [name for name, term in terms.items() if d.Trait.KNOWN_AFTER_CLOSE in term.traits]

    @property
    def is_issued_before_close(self) -> bool:
        issued, close = self.event.values.get("issue_date"), self.trading_days.last_cum_date
        return bool(issued) and (close is None or str(issued) < close.isoformat())

    @property
    def is_after_close(self) -> bool:
        has_a_price = any(name in self.event.values for name in self.late_terms)
        return (
            has_a_price
            and not self.is_issued_before_close
            and not (self.factor and self.factor_value() is None)
        )

    def as_announced(self) -> "Context":
        """Without what could not be known on the issue date."""
        if self.rules.dialect.announces_without_the_close and self.is_issued_before_close:
            return self.without_the_close()
        return self

    def without_the_close(self) -> "Context":
        values = {name: text for name, text in self.event.values.items() if name not in self.late_terms}
        announced = Context(self.rules, evolve(self.event, values=values))
        if self.factor and self.factor.formula and announced.missing_terms(self.factor.formula):
            values.pop(self.factor.column, None)
        return Context(self.rules, evolve(self.event, values=values))

    def condition(self, node: d.Declaration) -> Expression:
        """What is left of a declaration's scope for the series to decide; NO if it is not in force."""
        if (known := self._conditions.get(id(node))) is None:
            written = node.scope.condition if self._is_in_scope(node) else NO
            # The node is kept too, so that its id is not given to another.
            known = self._conditions[id(node)] = node, self.specialise(written) if written else YES
        return known[1]

    def in_force(self, nodes: Iterable[T]) -> list[T]:
        return [node for node in nodes if self.condition(node) != NO]

    def given(self, symbol: Symbol) -> str:
        """The text of a value that belongs to the event, or '' where a formula or nothing stands in."""
        if symbol.role is d.Role.FACTOR:
            return self._factor_text if self.factor else ""
        if symbol.name == HAS_FACTOR:
            return as_text(self.factor is not None)
        if symbol.name == "last_cum_date":
            day = self.trading_days.last_cum_date
            return day.isoformat() if day else ""
        return self.event.values.get(symbol.name, "") if symbol.role in (d.Role.KEY, d.Role.TERM) else ""

    def value(self, expression: Expression) -> Value:
        """The value of a formula that needs no series."""
        try:
            found: Value = Compiler(self).compile(expression)(())
        except ZeroDivisionError:
            message = say("with this event's terms, {formula} divides by zero", formula=rule_text(expression))
            fail(
                Code.IMPOSSIBLE_CALCULATION,
                message,
                expression.place,
                say("check the terms in {file}", file=self.event.file),
            )
        return found

    def known(self, expression: Expression) -> Value | None:
        if expression not in self._known:
            try:
                self._known[expression] = self.value(expression)
            except MissingValueError:
                self._known[expression] = None
        return self._known[expression]

    def text(self, expression: Expression) -> str:
        """The value of a formula that needs no series, as text; '' while it is unknown."""
        value = self.known(self.specialise(expression))
        return "" if value is None else as_text(value)

    @property
    def last_cum_date(self) -> str:
        """As the event gives it, or else by the calendar. Empty while the ex-day is open."""
        return self.text(Name("last_cum_date"))

    def lets_behind(self, formula: Expression | None) -> list[d.Declaration]:
        """The lets that a formula rests on; they may have a certainty of their own."""
        found: dict[str, d.Declaration] = {}
        pending = names_in(formula) if formula else []
        while pending:
            symbol = self.symbols[pending.pop()]
            if symbol.role is d.Role.LET and symbol.formula and symbol.name not in found:
                found[symbol.name] = symbol.declaration
                pending += names_in(symbol.formula)
        return list(found.values())

    def missing_terms(self, expression: Expression) -> list[str]:
        """The terms that a formula still lacks."""
        found = []
        for name in names_in(self.specialise(expression)):
            symbol = self.symbols[name]
            if symbol.role in (d.Role.TERM, d.Role.KEY, d.Role.FACTOR) and self.known(Name(name)) is None:
                is_derived = symbol.formula and symbol.name not in self.late_terms
                found += (
                    self.missing_terms(symbol.formula) if symbol.formula and is_derived else [symbol.name]
                )
        return list(dict.fromkeys(found))

    def wait_for(self, terms: list[str], what: Message) -> NoReturn:
        names = all_of(say("'{name}'", name=name) for name in terms)
        message = say("{what} needs {names}, which the event does not give", what=what, names=names)
        hint = on_the_page(
            PageText.ENTER_IN_THE_FORM,
            say("add it to the event file, or pass --set {term}=VALUE", term=terms[0]),
        )
        if self.rules.factor and terms == [self.rules.factor.name]:
            message, hint = (
                say(
                    "{what} needs {names}, which a {kind} has not",
                    what=what,
                    names=names,
                    kind=self.kind.name,
                ),
                say("narrow the rule with 'in'"),
            )
        raise MissingTermError(
            [Diagnostic(Code.WAITS_FOR_TERM, message, self.event.place(), hint)], terms
        ) from None

    @cached_property
    def _factor_text(self) -> str:
        assert self.factor and self.factor.formula
        rounding, column = self.factor.rounding, self.factor.column
        stated = self.event.values.get(column)
        try:
            computed = as_text(self.value(self.specialise(self.factor.whole)))
        except MissingValueError:
            if not stated:
                raise
            if not rounding:
                return stated
            computed = as_text(self.value(Rounded(Literal(stated, Sort.NUMBER), rounding)))
            problem = say(
                "{factor} is {stated}, but the rules round it {rounding}, to {computed}",
                factor=column,
                stated=stated,
                rounding=rounding_text(rounding),
                computed=computed,
            )
        else:
            problem = say(
                "{factor} is {stated}, but the terms give {computed}",
                factor=column,
                stated=stated,
                computed=computed,
            )
        if stated and not exact.same(stated, computed):
            fail(
                Code.FACTOR_DISAGREES,
                problem,
                self.event.place(column),
                say("correct the terms or {factor}", factor=column),
            )
        return computed

    def factor_value(self) -> str | None:
        """The factor as text; None while it waits for a term, and for a kind without one."""
        value = self.known(Name(self.factor.name)) if self.factor else None
        return None if value is None else as_text(value)

    def type_factor_value(self, contract_type: str) -> str:
        """The type's own factor as text; empty if it has none, and while it waits for a term."""
        own = self.type_factors.get(contract_type)
        return self.text(own.whole) if own else ""

    def require_factor(self) -> str:
        """The factor as text, or '' for a kind without one."""
        if "ex_date" not in self.event.values:
            self.wait_for(["ex_date"], say("the adjustment"))
        value = self.factor_value()
        if self.factor and value is None:
            self.wait_for(self.missing_terms(Name(self.factor.name)), verbatim(self.factor.name))
        return value or ""
