"""A function's results as a dictionary, which is much quicker to look into than a cache."""

from collections.abc import Callable, Iterable
from typing import Generic, TypeVar

K = TypeVar("K")
V = TypeVar("V")

_MEMO_SIZE = 100_000


class Memo(dict[K, V], Generic[K, V]):
    """Remembers a function's results; it forgets them when values do not repeat enough to pay."""

    def __init__(self, function: Callable[[K], V]) -> None:
        self._function = function

    def __missing__(self, key: K) -> V:
        if len(self) > _MEMO_SIZE:
            self.clear()
        value = self[key] = self._function(key)
        return value

    def map(self, keys: Iterable[K]) -> list[V]:
        return list(map(self.__getitem__, keys))
