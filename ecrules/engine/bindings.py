"""What the names in a formula stand for in one event. `Context` provides it."""

from collections.abc import Mapping
from typing import Protocol

from ecrules import exact
from ecrules.language.expressions import Expression
from ecrules.language.inference import Typed
from ecrules.language.namespace import Symbol

Value = exact.Ratio | str | bool


class Bindings(Protocol):
    @property
    def symbols(self) -> Mapping[str, Symbol]: ...

    def typed(self, expression: Expression) -> Typed: ...

    def given(self, symbol: Symbol) -> str: ...

    def known(self, expression: Expression) -> Value | None: ...

    def specialise(self, expression: Expression) -> Expression: ...
