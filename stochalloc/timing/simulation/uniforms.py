"""Quasi-random numbers: scrambled Sobol points.

A uniform number is held as 32 bits. Each *coordinate* of the points serves one source of chance, such as an activity.
In a replicate of 2^k runs, every coordinate has just one number in each of 2^k equal strata, and the first coordinates
are also spread evenly against each other. Each replicate is scrambled afresh, so that every run is exactly uniform,
the replicates are independent, and their spread gives a standard error.

The scrambling is Owen's: each bit is flipped or not according to the bits above it. A multiplication carries towards
the high bits only, so it is done by a few multiplications on the number written backwards (Laine and Karras).
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from numpy import uint32

from ..compiled import kernel

REPLICATES = 16
_SOBOL_COORDINATES = 256  # later ones are stratified, but not matched to each other


def runs_each(samples: int) -> int:
    """The runs in each replicate: the power of two that makes at least `samples` in all."""
    needed = -(-samples // REPLICATES)
    return 1 << max(needed - 1, 1).bit_length()


def blocks(coordinates: np.ndarray, runs: int, width: int, seed: Sequence[int]) -> Iterator[np.ndarray]:
    """All the replicates in turn, `width` runs at a time, with a row for each coordinate. The array is reused."""
    count = int(coordinates.max()) + 1
    directions = _directions(count, runs.bit_length() - 1)[:, coordinates]
    inner = width.bit_length() - 1
    first_block = _span(directions[:inner])
    offsets = _span(directions[inner:]).T.copy()
    bits = np.empty_like(first_block)
    for replicate in range(REPLICATES):
        keys = np.random.default_rng([*seed, replicate]).integers(2**32, size=(count, 2), dtype=uint32)[coordinates]
        for offset in offsets:
            _scramble(first_block, offset, keys, bits)
            yield bits


def to_chances(bits: np.ndarray) -> np.ndarray:
    """The numbers between 0 and 1 that the bits stand for."""
    return (bits + 0.5) * 2.0**-32


def to_bits(chances: np.ndarray) -> np.ndarray:
    return np.minimum(chances * 2.0**32, 2.0**32 - 1).astype(uint32)


def _span(directions: np.ndarray) -> np.ndarray:
    """Column i is the exclusive or of the directions that the binary digits of i pick."""
    points = np.zeros((directions.shape[1], 1), uint32)
    for direction in directions:
        points = np.hstack([points, points ^ direction[:, None]])
    return np.ascontiguousarray(points)


def _directions(count: int, digits: int) -> np.ndarray:
    """Direction numbers, written backwards. Number k has bit k set and none above it, which makes the strata."""
    leading = (1 << np.arange(digits, dtype=uint32))[:, None]
    others = np.random.default_rng(0).integers(2**32, size=(count, 32), dtype=uint32).T[:digits]
    directions = leading | (others & (leading - 1))
    directions[:, :_SOBOL_COORDINATES] = _sobol_directions(digits)[:, :count]
    return directions


@lru_cache
def _sobol_directions(digits: int) -> np.ndarray:
    from scipy.stats import qmc  # slow to import, and only a simulation needs it

    sequence = qmc.Sobol(_SOBOL_COORDINATES, scramble=False)
    directions = np.zeros((digits, _SOBOL_COORDINATES), uint32)
    for digit in range(digits):
        sequence.reset().fast_forward(2**digit)
        point = to_bits(sequence.random()[0])
        for place in range(digits):
            directions[digit] |= (point >> (31 - place) & 1) << place
    return directions


@kernel
def _scramble(points: np.ndarray, offsets: np.ndarray, keys: np.ndarray, bits: np.ndarray) -> None:
    for row in range(len(points)):
        offset = offsets[row]
        shift = keys[row, 0]
        multiplier = uint32(keys[row, 1] | uint32(1))
        for run in range(points.shape[1]):
            x = uint32(points[row, run] ^ offset)
            x = uint32(x ^ x * uint32(0x3D20ADEA))
            x = uint32(uint32(x + shift) * multiplier)
            x = uint32(x ^ x * uint32(0x05526C56))
            x = uint32(x ^ x * uint32(0x53A22864))
            bits[row, run] = _backwards(x)


@kernel
def _backwards(x: uint32) -> uint32:
    """Swap neighbouring bits, then pairs, and so on up to halves."""
    x = uint32((x >> uint32(1) & uint32(0x55555555)) | (x & uint32(0x55555555)) << uint32(1))
    x = uint32((x >> uint32(2) & uint32(0x33333333)) | (x & uint32(0x33333333)) << uint32(2))
    x = uint32((x >> uint32(4) & uint32(0x0F0F0F0F)) | (x & uint32(0x0F0F0F0F)) << uint32(4))
    x = uint32((x >> uint32(8) & uint32(0x00FF00FF)) | (x & uint32(0x00FF00FF)) << uint32(8))
    return uint32(x >> uint32(16) | x << uint32(16))
