"""A formula as a draft shows it.

It starts from the formula as `specialise` fitted it to the event, which is also what is calculated. But each
'let' that has words stays a name, and a few shapes are written as people would write them.
"""

from collections.abc import Callable, Mapping

from attrs import evolve

from ecrules.engine.event.context import Context
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import (
    Expression,
    Literal,
    Name,
    Op,
    Operation,
    Rounded,
    Rounding,
    Sort,
    names_in,
)
from ecrules.language.model.namespace import Symbol


def _with_operands(node: Expression, rewrite: Callable[[Expression], Expression]) -> Expression:
    """Rewrites the calculation from the inside out. Sums over series and the places stay as they are."""
    if isinstance(node, Rounded):
        return evolve(node, value=_with_operands(node.value, rewrite))
    if isinstance(node, Operation):
        return rewrite(evolve(node, operands=tuple(_with_operands(each, rewrite) for each in node.operands)))
    return node


def _as_multiple(count: Expression, step: Expression) -> Rounded | None:
    """Knows '(x / step rounded to 0 places) * step' for what it is."""
    match count:
        case Rounded(Operation(Op.DIVIDED, (value, divisor)), Rounding(mode, Literal("0", _, False), False)):
            if divisor == step and isinstance(step, Name | Literal):
                return Rounded(value, Rounding(mode, step, to_multiple=True))
    return None


def _as_people_write_it(node: Expression) -> Expression:
    match node:
        case Operation(Op.DIVIDED, (Literal("1", Sort.NUMBER, False), Operation(Op.DIVIDED) as quotient)):
            return evolve(quotient, operands=quotient.operands[::-1])
        case Operation(Op.TIMES, (left, right)):
            return _as_multiple(left, right) or _as_multiple(right, left) or node
    return node


def _without_an_idle_sign(node: Expression) -> Expression:
    """A term at its default leaves -0 or -(-x) behind."""
    match node:
        case Operation(Op.NEGATIVE, (Literal("0", Sort.NUMBER, False) as zero,)):
            return zero
        case Operation(Op.NEGATIVE, (Operation(Op.NEGATIVE, (value,)),)):
            return value
    return node


class ShownFormulas:
    """`steps` gives the lets that are shown as numbered steps, with their names such as S1."""

    def __init__(self, context: Context, steps: Mapping[str, str] | None = None) -> None:
        self._context, self._dialect, self.steps = context, context.rules.dialect, steps or {}

    def _stays_a_name(self, symbol: Symbol) -> bool:
        """A condition does not, nor a 'let' that has shrunk to another name."""
        let = symbol.declaration
        assert isinstance(let, d.Definition) and let.formula
        has_a_name = symbol.name in self.steps or (let.words and not let.step)
        if not has_a_name or self._context.typed(let.formula).sort is Sort.FLAG:
            return False
        shown = self.shown(let.formula)
        if isinstance(shown, Name) and shown.name in self.steps and self._dialect.tidies_formulas:
            return False  # 'S2 = S1'
        is_a_product = isinstance(let.formula, Operation) and let.formula.operator in (Op.TIMES, Op.DIVIDED)
        if is_a_product and shown == Literal("0", Sort.NUMBER) and self._dialect.speaks_plainly:
            return False  # It drops out with the term that it converts.
        return isinstance(let.formula, Name | Literal) or not isinstance(shown, Name)

    def fitted(self, formula: Expression) -> Expression:
        return self._context.specialise(formula, self._stays_a_name)

    def shown(self, formula: Expression) -> Expression:
        fitted = self.fitted(formula)
        if self._dialect.tidies_formulas:
            fitted = _with_operands(fitted, _without_an_idle_sign)
        return _with_operands(fitted, _as_people_write_it)

    def undecided(self, condition: Expression) -> Expression:
        """A condition as it was written, although the event decides it."""
        written = self._context.written_out(condition, self._stays_a_name)
        # Terms at their default drop out, which would leave '1 equals 1'.
        is_about_nothing = isinstance(condition, Operation) and not names_in(written)
        return _with_operands(condition if is_about_nothing else written, _as_people_write_it)

    def lets_in(self, shown: Expression) -> dict[str, Expression]:
        """The lets that a shown formula names, each after those that it needs, with their shown formulas."""
        found: dict[str, Expression] = {}
        for name in names_in(shown):
            symbol = self._context.symbols[name]
            if symbol.role is d.Role.LET and symbol.formula and name not in found:
                definition = self.shown(symbol.formula)
                found |= self.lets_in(definition)
                found[name] = definition
        return found

    def names_behind(self, *shown: Expression) -> tuple[str, ...]:
        """All that shown formulas name, also through their lets."""
        names: list[str] = []
        for formula in shown:
            for part in (formula, *self.lets_in(formula).values()):
                names += names_in(part)
        return tuple(dict.fromkeys(names))
