"""A job whose refusals are values, for the tools that compare two rulebooks."""

from collections.abc import Callable
from functools import cached_property
from typing import TypeVar

from ecrules.diagnostics import EcrulesError
from ecrules.job import Job

T = TypeVar("T")


class Scenario:
    def __init__(self, make: Callable[[], Job]) -> None:
        self._make = make

    @cached_property
    def _outcome(self) -> Job | EcrulesError:
        try:
            return self._make()
        except EcrulesError as error:
            return error

    @property
    def job(self) -> Job:
        if isinstance(self._outcome, EcrulesError):
            raise self._outcome.with_traceback(None)
        return self._outcome

    def attempt(self, work: Callable[[Job], T]) -> T | EcrulesError:
        try:
            return work(self.job)
        except EcrulesError as error:
            return error
