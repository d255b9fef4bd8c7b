"""Running batches of work, here or on an executor, with progress."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import Any, TypeVar

from ..model.progress import Progress, report, stage, watching
from ..model.values import Seed
from ..timing.engines import Engine

T = TypeVar("T")


def shared_seed(rng: Seed) -> int:
    """A number that every batch can start from, wherever it runs."""
    return rng if isinstance(rng, int) else Engine.of(rng=rng).seed


def run_batches(
    task: str, work: Callable[[Any], list[T]], batches: Sequence[Any], executor: Executor | None, progress: Progress
) -> list[T]:
    """The rows of every batch, in order. If it is interrupted, batches that have not started are withdrawn."""
    rows: list[T] = []
    with watching(progress):
        if executor is None:
            for done, batch in enumerate(batches):
                with stage(task, done / len(batches)):
                    rows += work(batch)
            return rows
        pool = executor.get_executor() if hasattr(executor, "get_executor") else executor  # a Dask client has one
        futures = [pool.submit(work, batch) for batch in batches]
        try:
            for done, future in enumerate(futures):
                report(task, done / len(batches))
                rows += future.result()
        finally:
            for future in futures:
                future.cancel()
    return rows
