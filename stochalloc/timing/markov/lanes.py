"""Eight floats as one value inside a kernel, so that a sweep carries eight frequencies in vector registers.

Numba unrolls a loop of eight and then leaves it scalar, so the vector type is spelled out. LLVM splits it to fit
whatever registers the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from ..compiled import IS_COMPILED, aligned

WIDTH = 8
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class _LanesType(types.Type):
    pass


_LANES = _LanesType("lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def rows(count: int) -> np.ndarray:
    """Uninitialised room for `count` rows of lanes, each on a cache line of its own."""
    return aligned(count * WIDTH) if count > 1000 else np.empty(count * WIDTH)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [arguments[1]])


@intrinsic
def load(_: Any, array: Any, row: Any) -> Any:
    """Row `row` of a contiguous array."""
    return _LANES(array, types.intp), lambda c, b, s, a: b.load(_address(c, b, s, a), align=8)


@intrinsic
def store(_: Any, array: Any, row: Any, value: Any) -> Any:
    """Overwrite row `row` of a contiguous array."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)

    return types.void(array, types.intp, _LANES), emit


@intrinsic
def spread(_: Any, value: Any) -> Any:
    """One number in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_VECTOR(None), arguments[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))

    return _LANES(types.float64), emit


@intrinsic
def gather(_: Any, array: Any, places: Any, row: Any) -> Any:
    """The entries of `array` at the places in row `row` of `places`, which are unsigned and 32 bits wide."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        entries, indices = (context.make_array(signature.args[k])(context, builder, arguments[k]).data for k in (0, 1))
        first = builder.gep(indices, [builder.mul(arguments[2], arguments[2].type(WIDTH))])
        lanes = _VECTOR(None)
        for lane in map(ir.IntType(32), range(WIDTH)):
            place = builder.zext(builder.load(builder.gep(first, [lane])), ir.IntType(64))
            lanes = builder.insert_element(lanes, builder.load(builder.gep(entries, [place])), lane)
        return lanes

    return _LANES(array, places, types.intp), emit


@intrinsic
def clip(_: Any, value: Any, lower: Any, upper: Any) -> Any:
    """Each lane moved inside its bounds."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes, least, most = arguments
        lanes = builder.select(builder.fcmp_ordered(">", lanes, least), lanes, least)
        return builder.select(builder.fcmp_ordered("<", lanes, most), lanes, most)

    return _LANES(_LANES, _LANES, _LANES), emit


@intrinsic
def any_above(_: Any, value: Any, limit: Any) -> Any:
    """Whether some lane exceeds its limit."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">", *arguments), ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(_LANES, _LANES), emit


def _define(operation: Callable[..., Any], instruction: str) -> None:
    type_callable(operation)(lambda _: lambda a, b: _LANES if a == b == _LANES else None)
    lower_builtin(operation, _LanesType, _LanesType)(
        lambda context, builder, signature, arguments: getattr(builder, instruction)(*arguments, flags=["contract"])
    )


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")


if not IS_COMPILED:  # the same in plain Python, where lanes are small arrays

    def load(array: np.ndarray, row: int) -> np.ndarray:
        return array.reshape(-1, WIDTH)[row].copy()

    def store(array: np.ndarray, row: int, value: np.ndarray) -> None:
        array.reshape(-1, WIDTH)[row] = value

    def spread(value: float) -> np.ndarray:
        return np.full(WIDTH, value)

    def gather(array: np.ndarray, places: np.ndarray, row: int) -> np.ndarray:
        return array[places.reshape(-1, WIDTH)[row]]

    def clip(value: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
        return np.clip(value, lower, upper)

    def any_above(value: np.ndarray, limit: np.ndarray) -> bool:
        return bool((value > limit).any())
