"""Tables of quantiles, for the laws whose `ppf` is too slow to call for every run.

Each half of the probability is cut into cells that halve towards its tail, four cells to a halving. Within a cell the
quantile is a cubic through the four Gauss points, so the cell keeps its mean, and the tails are as good as the middle.
A table holds standard scores, (duration - mean) / sd, so laws of one shape share it and no unit or offset costs digits.
"""

from functools import cache, lru_cache

import numpy as np
from numpy import float32, uint32
from numpy.polynomial import chebyshev
from scipy import special

from ...model.caching import forgettable
from ...model.laws import Law, Pert
from ..compiled import inner_kernel

CELLS = 2 * 32 * 4  # tails, halvings, cells to a halving
_NODES = special.roots_sh_legendre(4)[0]
_TO_POWERS = np.linalg.inv(np.vander(_NODES, increasing=True)).T
_EDGES = np.append(np.outer(2.0 ** np.arange(-33, -1), [1, 1.25, 1.5, 1.75]), 0.5)
_TAIL = _EDGES[:-1, None] + np.diff(_EDGES)[:, None] * _NODES
_CHANCES = np.vstack([_TAIL, 1 - _TAIL])
_CELL = 2**21  # single-precision floats in a cell
_FIRST = float32(0.5).view(uint32)  # the bit patterns of the least and the greatest distance from a tail
_LAST = float32(2**31 - 128).view(uint32)
_ROUGHEST = 3e-5  # in standard deviations: the steps between cells, weighted by their probability


@forgettable
@lru_cache(maxsize=256)
def table_of(law: Law) -> np.ndarray | None:
    """A row of coefficients for each cell, or None if cubics do not fit the law."""
    if not law.var():
        return None
    table = _scores(law) @ _TO_POWERS
    halves = table.reshape(2, -1, 4)
    starts = halves[..., 0]
    ends = halves.sum(axis=2)
    steps = np.abs(ends[:, :-1] - starts[:, 1:]) @ np.diff(_EDGES)[1:]
    middle = abs(ends[0, -1] - ends[1, -1]) * np.diff(_EDGES)[-1]
    return table.astype(float32) if steps.sum() + middle < _ROUGHEST else None


def pert_table(peak: float) -> np.ndarray:
    """A PERT table changes smoothly with the peak, so a few of them give all the others."""
    terms = _pert_terms()
    weights = np.cos(np.arange(len(terms)) * np.arccos(2 * peak - 1))
    return (weights @ terms).reshape(CELLS, 4).astype(float32)


@cache
def normal_table() -> np.ndarray:
    return (special.ndtri(_CHANCES) @ _TO_POWERS).astype(float32)


@cache
def _pert_terms() -> np.ndarray:
    """The Chebyshev series of the table, in the peak."""
    points = chebyshev.chebpts1(16)
    tables = [(_scores(Pert(0, (1 + point) / 2, 1)) @ _TO_POWERS).ravel() for point in points]
    return chebyshev.chebfit(points, tables, len(points) - 1)


def _scores(law: Law) -> np.ndarray:
    return (law.ppf(_CHANCES) - law.mean()) / law.var() ** 0.5


@inner_kernel
def locate(bits: np.ndarray, cells: np.ndarray, places: np.ndarray) -> None:
    """The cell of each uniform number, and its place from 0 to 1 across the cell.

    The distance from the nearer tail, written as a float, has the cell in its exponent and the next two bits.
    """
    for run in range(len(bits)):
        is_upper = uint32(bits[run] >> uint32(31))
        distance = np.int32(bits[run] ^ uint32(is_upper * uint32(0xFFFFFFFF)))
        pattern = min(float32(float32(distance) + float32(0.5)).view(uint32), _LAST)
        cells[run] = uint32(pattern - _FIRST) // uint32(_CELL) + is_upper * uint32(CELLS // 2)
        places[run] = float32(np.int32(pattern % uint32(_CELL))) * float32(1 / _CELL)


@inner_kernel
def read(table: np.ndarray, cells: np.ndarray, places: np.ndarray, room: np.ndarray, scores: np.ndarray) -> None:
    """The cubic of each cell at each place. `room` takes four single-precision floats for each.

    Looking up is what cannot be done for many runs at once. So it is done first, and with a cell's four coefficients
    posing as one complex number, which takes one move.
    """
    whole_cells = table.reshape(-1).view(np.complex128)
    fetched = room.view(np.complex128)
    for run in range(len(cells)):
        fetched[run] = whole_cells[cells[run]]
    for run in range(len(cells)):
        t = places[run]
        scores[run] = room[4 * run] + t * (room[4 * run + 1] + t * (room[4 * run + 2] + t * room[4 * run + 3]))
