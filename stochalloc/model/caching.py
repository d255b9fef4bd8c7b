"""Keeping results for later, in a process that many people may share."""

from collections.abc import Callable
from contextlib import nullcontext
from functools import cached_property as _standard  # noqa: TID251
from typing import TYPE_CHECKING, Any, TypeVar

Cached = TypeVar("Cached")

_forgettable: list[Any] = []

if TYPE_CHECKING:
    from functools import cached_property as cached_property  # noqa: TID251
else:

    class cached_property(_standard):
        """Python 3.11 has one lock for all of a class's objects, so one visitor's long sum would stop everyone's."""

        def __init__(self, compute: Callable[[Any], Any]) -> None:
            super().__init__(compute)
            self.lock = nullcontext()


def forgettable(function: Cached) -> Cached:
    """Mark a cached function that keeps something of users' projects, for `forget`."""
    _forgettable.append(function)
    return function


def forget() -> None:
    """Empty every cache that is marked as forgettable."""
    for function in _forgettable:
        function.cache_clear()
