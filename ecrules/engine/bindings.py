"""What the names in a formula stand for in one event. `Context` provides it."""

from collections.abc import Mapping
from typing import Protocol

from ecrules import exact
from ecrules.engine.calendar import TradingDays
from ecrules.language.declarations import Factor
from ecrules.language.expressions import Expression
from ecrules.language.inference import Typed
from ecrules.language.namespace import Symbol
from ecrules.language.rulebook import Rulebook

Value = exact.Ratio | str | bool


class Bindings(Protocol):
    is_general: bool

    @property
    def symbols(self) -> Mapping[str, Symbol]: ...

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
