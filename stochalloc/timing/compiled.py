"""How kernels are compiled, and the flat arrays in which they see a network."""

import hashlib
import inspect
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from threading import Lock
from types import CodeType
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numba
import numpy as np
from cachetools import cached
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.registry import CPUDispatcher

T = TypeVar("T")

IS_COMPILED = not numba.config.DISABLE_JIT  # with NUMBA_DISABLE_JIT=1, a debugger can step through the kernels


class _Compilations(event.Listener):
    running = 0
    finished = 0

    def on_start(self, _: object) -> None:
        self.running += 1

    def on_end(self, _: object) -> None:
        self.running -= 1
        self.finished += 1


_COMPILATIONS = _Compilations()
event.register("numba:compile", _COMPILATIONS)


class _Kernel(CPUDispatcher):
    """Ctrl-C is noticed while Numba hands back the result, and Python wraps it in a SystemError. This unwraps it."""

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        try:
            return super().__call__(*arguments, **named)
        except SystemError as error:
            cause: BaseException = error
            while isinstance(cause, SystemError) and cause.__cause__:
                cause = cause.__cause__
            raise cause from None


class _Cache(FunctionCache):
    """Numba watches only a kernel's own file. This also watches what the kernel takes from other files."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        """A damaged cache is emptied, and the kernel compiled afresh."""
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling damaged bytes can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # the disk is full, or a damaged index could not be replaced
            super().save_overload(signature, compiled)

    def _index_key(self, signature: Any, codegen: Any) -> tuple:
        ingredients = sorted({Path(__file__).read_bytes(), *_ingredients(self._py_func, set())})
        return *super()._index_key(signature, codegen), hashlib.sha256(b"".join(ingredients)).hexdigest()


def _ingredients(function: Any, seen: set[Any]) -> Iterator[bytes]:
    """The constants and the source files that are compiled into a kernel."""
    seen.add(function)
    for name in _names(function.__code__):
        value = function.__globals__.get(name)
        if isinstance(value, int | float | str | np.generic):
            yield f"{name} = {value!r}".encode()
            continue
        helper = getattr(value, "__wrapped__", value)
        is_ours = inspect.ismodule(helper) and helper.__name__.split(".")[0] == function.__module__.split(".")[0]
        if is_ours or inspect.isfunction(helper):
            with suppress(OSError, TypeError):  # it has no file
                yield Path(inspect.getfile(helper)).read_bytes()
        if isinstance(value, CPUDispatcher) and helper not in seen:
            yield from _ingredients(helper, seen)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def kernel(function: Callable[..., Any], **options: Any) -> Any:
    """Compile on first use. Serial and without the GIL, so that each visitor's thread can run one safely."""
    if not IS_COMPILED:
        return np.errstate(all="ignore")(function)  # compiled arithmetic overflows in silence too
    options = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}} | options
    compiled = numba.njit(**options)(function)
    compiled.__class__ = _Kernel
    with suppress(RuntimeError):  # nowhere to write the cache
        compiled._cache = _Cache(function)
    return compiled


inner_kernel = partial(kernel, forceinline=True, _nrt=False)
"""A kernel for another's inner loop. It makes no arrays, and so is spared counting references to those it is given."""

summing_kernel = partial(inner_kernel, fastmath={"contract", "reassoc", "nsz"})
"""An inner kernel that may add its terms in any order, and so several at a time."""


def aligned(*shape: int) -> np.ndarray:
    """Uninitialised floats that begin on a cache line, where vector instructions read them fastest."""
    size = math.prod(shape)
    room = np.empty(size + 8)
    skip = -room.ctypes.data % 64 // 8
    return room[skip : skip + size].reshape(shape)


def is_compiling() -> bool:
    """Whether some thread is compiling a kernel now, as opposed to loading one from the cache."""
    return _COMPILATIONS.running > 0


def compilations() -> int:
    """How many this process has finished."""
    return _COMPILATIONS.finished


def remembered(function: Callable[[Any], T]) -> Callable[[Any], T]:
    """Keep what a function makes of one immutable object, for as long as that object lives."""
    return cached(WeakKeyDictionary(), key=lambda owner: owner, lock=Lock())(function)


def flatten(lists: Sequence[Sequence[int]]) -> tuple[np.ndarray, np.ndarray]:
    """(first, items), where list i is items[first[i]:first[i + 1]]. Unsigned, which spares kernels a sign check."""
    first = np.cumsum([0, *map(len, lists)]).astype(np.uint32)
    return first, np.array([item for items in lists for item in items], dtype=np.uint32)
