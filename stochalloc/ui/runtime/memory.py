"""A server gives its memory back when visitors leave."""

import gc
from collections.abc import Callable
from threading import Lock, Timer

from ...model.caching import forget
from . import workarounds

_DELAY = 2.0  # seconds, in which an abandoned job unwinds and the server lets go of the page

_pending = Lock()


def tidy_soon(is_anyone_here: Callable[[], bool]) -> None:
    """Once for all who leave at about the same time, since collecting garbage stops everyone for a moment."""
    if _pending.acquire(blocking=False):
        timer = Timer(_DELAY, _tidy, [is_anyone_here])
        timer.daemon = True
        timer.start()


def _tidy(is_anyone_here: Callable[[], bool]) -> None:
    _pending.release()
    if not is_anyone_here():
        forget()
    gc.collect()
    workarounds.return_free_memory()
