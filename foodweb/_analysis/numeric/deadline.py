"""A deadline that a search consults, so that it can stop and still return what it has found."""

import time
from collections.abc import Iterable, Iterator
from itertools import takewhile
from typing import TypeVar

from foodweb.results import Findings

T = TypeVar("T")

CUT_SHORT = "The numerical search was stopped by the time limit."


class Deadline:
    """A number of seconds, counted from now."""

    def __init__(self, seconds: float) -> None:
        self._end, self._passed = time.monotonic() + seconds, False

    @property
    def expired(self) -> bool:
        """Whether the time is up."""
        self._passed = time.monotonic() > self._end
        return self._passed

    def during(self, items: Iterable[T]) -> Iterator[T]:
        """The items, until the time is up."""
        return takewhile(lambda _: not self.expired, items)

    def noted(self, found: Findings[T]) -> Findings[T]:
        """The findings, with a note if this deadline cut them short."""
        if self._passed:
            found.note(CUT_SHORT)
        return found
