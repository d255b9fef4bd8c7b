"""How kernels are compiled, and the flat arrays in which they see a network."""

from collections.abc import Callable, Sequence
from typing import Any

import numba
import numpy as np
from numba.core import event


class _Compilations(event.Listener):
    running = 0

    def on_start(self, _: object) -> None:
        self.running += 1

    def on_end(self, _: object) -> None:
        self.running -= 1


_COMPILATIONS = _Compilations()
event.register("numba:compile", _COMPILATIONS)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use. Serial and without the GIL, so that each visitor's thread can run one safely."""
    options = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # nowhere to write the cache
        return numba.njit(**options)(function)


def is_compiling() -> bool:
    """Whether some thread is compiling a kernel now, as opposed to loading one from the cache."""
    return _COMPILATIONS.running > 0


def flatten(lists: Sequence[Sequence[int]]) -> tuple[np.ndarray, np.ndarray]:
    """(first, items), where list i is items[first[i]:first[i + 1]]. Unsigned, which spares kernels a sign check."""
    first = np.cumsum([0, *map(len, lists)]).astype(np.uint32)
    return first, np.array([item for items in lists for item in items], dtype=np.uint32)
