"""Several floats as one value inside a kernel, so that it works on all of them at once in vector registers.

A sweep of the Markov chain carries eight frequencies, and a pass through the network a *wide* row of 32 runs. Numba
unrolls so short a loop and then leaves it scalar, so the vector types are spelled out. LLVM splits them to fit whatever
registers the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from .compiled import IS_COMPILED, aligned

WIDTH = 8
WIDE = 32


class _LanesType(types.Type):
    def __init__(self, width: int) -> None:
        super().__init__(f"lanes{width}")
        self.width = width

    @property
    def vector(self) -> ir.VectorType:
        return ir.VectorType(ir.DoubleType(), self.width)


_LANES = _LanesType(WIDTH)
_WIDE_LANES = _LanesType(WIDE)


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        super().__init__(manager, kind, kind.vector)


def rows(count: int) -> np.ndarray:
    """Uninitialised room for `count` rows of lanes, each on a cache line of its own."""
    return aligned(count * WIDTH) if count > 1000 else np.empty(count * WIDTH)


def _address(context: Any, builder: Any, signature: Any, arguments: Any, vector: ir.VectorType) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(builder.bitcast(data, vector.as_pointer()), [arguments[1]])


def _emit_load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.load(_address(context, builder, signature, arguments, signature.return_type.vector), align=8)


def _emit_spread(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind = signature.return_type
    first = builder.insert_element(kind.vector(None), arguments[0], ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), kind.width)(None))


@intrinsic
def load(_: Any, array: Any, row: Any) -> Any:
    """Row `row` of a contiguous array."""
    return _LANES(array, types.intp), _emit_load


@intrinsic
def load_wide(_: Any, array: Any, row: Any) -> Any:
    return _WIDE_LANES(array, types.intp), _emit_load


@intrinsic
def store(_: Any, array: Any, row: Any, value: Any) -> Any:
    """Overwrite row `row` of a contiguous array."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments, value.vector), align=8)

    return types.void(array, types.intp, value), emit


@intrinsic
def spread(_: Any, value: Any) -> Any:
    """One number in every lane."""
    return _LANES(types.float64), _emit_spread


@intrinsic
def spread_wide(_: Any, value: Any) -> Any:
    return _WIDE_LANES(types.float64), _emit_spread


@intrinsic
def gather(_: Any, array: Any, places: Any, row: Any) -> Any:
    """The entries of `array` at the places in row `row` of `places`, which are unsigned and 32 bits wide."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        entries, indices = (context.make_array(signature.args[k])(context, builder, arguments[k]).data for k in (0, 1))
        first = builder.gep(indices, [builder.mul(arguments[2], arguments[2].type(WIDTH))])
        lanes = _LANES.vector(None)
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


@intrinsic
def larger(_: Any, first: Any, second: Any) -> Any:
    """The larger of the two in each lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *arguments), *arguments)

    return first(first, first), emit


@intrinsic
def at_least(_: Any, value: Any, limit: Any) -> Any:
    """A bit for each lane of a wide row, which is set where the value reaches the limit."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(builder.fcmp_ordered(">=", *arguments), ir.IntType(WIDE))

    return types.uint32(_WIDE_LANES, _WIDE_LANES), emit


@intrinsic
def only(_: Any, bits: Any, value: Any) -> Any:
    """A wide row, with zero in the lanes whose bit is not set."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        is_kept = builder.bitcast(arguments[0], ir.VectorType(ir.IntType(1), WIDE))
        return builder.select(is_kept, arguments[1], value.vector(None))

    return _WIDE_LANES(types.uint32, _WIDE_LANES), emit


@intrinsic
def total(_: Any, value: Any) -> Any:
    """The sum of the lanes, by adding one half to the other until one lane is left."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = arguments[0]
        while half := lanes.type.count // 2:
            places = ir.VectorType(ir.IntType(32), half)
            low = builder.shuffle_vector(lanes, lanes, places(list(range(half))))
            high = builder.shuffle_vector(lanes, lanes, places(list(range(half, 2 * half))))
            lanes = builder.fadd(low, high)
        return builder.extract_element(lanes, ir.IntType(32)(0))

    return types.float64(value), emit


def _define(operation: Callable[..., Any], instruction: str) -> None:
    type_callable(operation)(lambda _: lambda a, b: a if isinstance(a, _LanesType) and a == b else None)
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

    def load_wide(array: np.ndarray, row: int) -> np.ndarray:
        return array.reshape(-1, WIDE)[row].copy()

    def store(array: np.ndarray, row: int, value: np.ndarray) -> None:
        array.reshape(-1, len(value))[row] = value

    def spread(value: float) -> np.ndarray:
        return np.full(WIDTH, value)

    def spread_wide(value: float) -> np.ndarray:
        return np.full(WIDE, value)

    def gather(array: np.ndarray, places: np.ndarray, row: int) -> np.ndarray:
        return array[places.reshape(-1, WIDTH)[row]]

    def clip(value: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
        return np.clip(value, lower, upper)

    def any_above(value: np.ndarray, limit: np.ndarray) -> bool:
        return bool((value > limit).any())

    def larger(first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return np.maximum(first, second)

    def at_least(value: np.ndarray, limit: np.ndarray) -> np.uint32:
        return np.uint32((value >= limit) @ 2 ** np.arange(WIDE))

    def only(bits: np.uint32, value: np.ndarray) -> np.ndarray:
        return np.where(bits >> np.arange(WIDE) & 1, value, 0.0)

    def total(value: np.ndarray) -> float:
        return float(value.sum())
