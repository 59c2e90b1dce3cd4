"""What the names in a formula stand for in one event. `Context` provides it."""

from collections.abc import Mapping
from typing import Protocol

from ecrules import exact
from ecrules.engine.formulas.calendar import TradingDays
from ecrules.language.model.declarations import Factor
from ecrules.language.model.expressions import Expression
from ecrules.language.model.namespace import Symbol
from ecrules.language.model.normal_form import Lets
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.types.inference import Typed

Value = exact.Ratio | str | bool


class Bindings(Protocol):
    is_general: bool

    @property
    def symbols(self) -> Mapping[str, Symbol]: ...

    @property
    def lets(self) -> Lets: ...

    @property
    def rules(self) -> Rulebook: ...

    @property
    def trading_days(self) -> TradingDays: ...

    @property
    def type_factors(self) -> Mapping[str, Factor]: ...

    def typed(self, expression: Expression) -> Typed: ...

    def given(self, symbol: Symbol) -> str: ...

    def known(self, expression: Expression) -> Value | None: ...

    def specialise(self, expression: Expression) -> Expression: ...
