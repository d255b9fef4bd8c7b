"""A picture that is given the wrong thing says what it needs."""

import inspect
from collections.abc import Callable, Sequence
from functools import partial, wraps
from numbers import Integral, Real
from types import UnionType
from typing import Any, ParamSpec, TypeVar, get_args, get_origin

import pandas as pd

from ...model.errors import MethodError

P = ParamSpec("P")
T = TypeVar("T")


def checked(draw: Callable[P, T]) -> Callable[P, T]:
    """Hold a function's arguments to its annotations. A picture that was given no size can be drawn again."""
    signature = inspect.signature(draw)

    @wraps(draw)
    def checking(*arguments: P.args, **options: P.kwargs) -> T:
        for name, value in signature.bind(*arguments, **options).arguments.items():
            if not _fits(value, wanted := signature.parameters[name].annotation):
                raise MethodError(f"{draw.__name__} needs {_words(wanted)} as {name}, not {_words(type(value))}.")
        made = draw(*arguments, **options)
        if "size" in signature.parameters and "size" not in options:
            vars(made)["redraw"] = partial(checking, *arguments, **options)
        return made

    return checking


def require(table: pd.DataFrame, source: str, *columns: str) -> None:
    if not set(columns) <= set(table.columns):
        raise MethodError(f"This picture needs the table from {source}.")


def _fits(value: Any, wanted: Any) -> bool:
    origin, parts = get_origin(wanted), get_args(wanted)
    if origin is UnionType:
        return any(_fits(value, part) for part in parts)
    if origin is Sequence:
        return isinstance(value, Sequence) and len(value) > 0 and all(_fits(item, parts[0]) for item in value)
    alike = {float: Real, int: Integral, str: str | Integral}  # an id may be given as a number
    return isinstance(value, alike.get(origin or wanted, origin or wanted))


def _words(wanted: Any) -> str:
    origin, parts = get_origin(wanted), get_args(wanted)
    if origin is UnionType:
        return " or ".join(map(_words, parts))
    if origin is Sequence:
        return f"a list of one {parts[0].__name__} or more"
    return "None" if wanted is type(None) else f"a{'n' * (wanted.__name__[0] in 'aeiouAEIOU')} {wanted.__name__}"
