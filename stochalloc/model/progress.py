"""Progress reports and cancellation for long work.

Long loops call `report`. Whoever started the work listens with `watching`, and stops it by raising from the listener.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, float | None], None]
Progress = bool | Listener

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report(task: str, fraction: float | None = None) -> None:
    """Say what is being done and, if known, how much of it is finished."""
    if listener := _listener.get():
        listener(task, fraction)


@contextmanager
def watching(progress: Progress) -> Iterator[None]:
    """Send reports to a function or, given True, to a bar that appears after a second. False changes nothing."""
    if progress is True:
        from tqdm.auto import tqdm

        with tqdm(total=1, delay=1, leave=False, miniters=0, bar_format="{desc} {bar} {elapsed}") as bar:

            def show(task: str, fraction: float | None) -> None:
                bar.set_description_str(task, refresh=False)
                bar.update(0 if fraction is None else min(fraction, 1) - bar.n)

            with watching(show):
                yield
        return
    token = _listener.set(progress or _listener.get())
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def stage(task: str, fraction: float) -> Iterator[None]:
    """Report one part of a longer job. Reports from inside keep this wording, and can still cancel."""
    outer = _listener.get()
    report(task, fraction)
    with watching((lambda *_: outer(task, fraction)) if outer else False):
        yield
