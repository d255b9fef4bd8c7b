"""Keeping a time limit inside work that knows nothing of it, by listening to that work's progress reports."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import copy_context
from dataclasses import replace
from typing import TypeVar

from ..model.errors import TooLargeError
from ..model.progress import report, watching
from .request import Request

T = TypeVar("T")

_GRACE = 0.15  # seconds of processor time that any block may use, so that small problems always get a full answer


class OutOfTimeError(TooLargeError):
    """The time limit came before there was anything to return."""


def no_plan_in_time() -> OutOfTimeError:
    """A search that was cut short does not show that there is no plan."""
    return OutOfTimeError("The time limit came before any plan met every limit. Allow more time.")


@contextmanager
def on_time(request: Request, share: float = 1.0, blocks: int = 1) -> Iterator[None]:
    """Raise OutOfTimeError at the first report after the block has used this share of the time that is left.

    One of several like `blocks` gets only its part of the grace.
    """
    deadline = request_for(request, share).deadline
    grace_ends = time.thread_time() + _GRACE / blocks
    outside = copy_context()

    def listen(task: str, fraction: float | None) -> None:
        outside.run(report, task, fraction)
        if time.monotonic() > deadline and time.thread_time() > grace_ends:
            raise OutOfTimeError(
                f"The time limit came before the {request.method} method had anything to return. Allow it more time."
            )

    with watching(listen):
        yield


def collected(request: Request, results: Iterable[T], share: float = 1.0, blocks: int = 1) -> tuple[list[T], bool]:
    """The results that come in time, and whether they are all. Raises OutOfTimeError if there are none."""
    found = []
    try:
        with on_time(request, share, blocks):
            for result in results:
                found.append(result)
    except OutOfTimeError:
        if not found:
            raise
        return found, False
    return found, True


def request_for(request: Request, share: float) -> Request:
    """The request with only a share of the time that is left, so that later steps keep the rest."""
    return replace(request, deadline=time.monotonic() + share * seconds_left(request))


def seconds_left(request: Request) -> float:
    return request.deadline - time.monotonic()
