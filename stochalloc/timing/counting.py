"""Hearing of each allocation that a user's own method has the product work out."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_listener: ContextVar[Callable[[Any], None] | None] = ContextVar("evaluations", default=None)


def note_evaluation(result: object) -> None:
    """`result` is a plan or a completion time."""
    if listener := _listener.get():
        listener(result)


@contextmanager
def counting(listener: Callable[[Any], None] | None) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
