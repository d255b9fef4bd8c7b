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
_DRAWS_A_SECOND = 1.4e8  # durations that are drawn and passed forward and back, on an ordinary core
_NOTICEABLE = 0.5  # seconds
_JUDGING_SHARE = 0.2  # of a time limit
_FEWEST_RUNS = 1024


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


def with_time_to_judge(request: Request) -> Request:
    """Simulating the plan of a very large project takes seconds, so its search stops sooner by that much and more.

    Unless the user has chosen the number of runs, it is halved until they fit in a share of the time.
    """
    engine = request.engine
    seconds_a_run = len(request.project.ids) / _DRAWS_A_SECOND
    runs = engine.judging_samples(request.project)
    if runs * seconds_a_run < _NOTICEABLE or request.project.model.is_certain:
        return request
    allowed = max(_JUDGING_SHARE * seconds_left(request), _NOTICEABLE)
    while not request.engine.samples and runs > _FEWEST_RUNS and runs * seconds_a_run > allowed:
        runs //= 2
        engine = replace(engine, samples=runs)
    return replace(request, engine=engine, deadline=request.deadline - 2 * runs * seconds_a_run)
