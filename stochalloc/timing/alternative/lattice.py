"""Evenly spaced times, on which durations are added by fast Fourier transforms.

Mass that falls between two points is shared between them so that its mean is kept. The error then falls as the square
of the spacing.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np
from scipy import fft

from ...model.caching import forgettable

_FEW_ATOMS = 8  # for so few, adding shifted copies beats a Fourier transform
_BLOCK = 2**15  # values that are worked on together
_MOST_CACHED = 2**14  # cells; results on finer lattices are not remembered


class Continuous(Protocol):
    """What a lattice needs of a continuous law."""

    def __hash__(self) -> int: ...
    def cdf(self, t: np.ndarray) -> np.ndarray: ...
    def ppf(self, q: float) -> float: ...
    def shortfall(self, t: np.ndarray) -> np.ndarray: ...


class Atoms(NamedTuple):
    """Increasing values, and their probabilities."""

    values: np.ndarray
    chances: np.ndarray


@dataclass(frozen=True)
class Lattice:
    """The points 0, step, ..., cells * step."""

    step: float
    cells: int

    @property
    def points(self) -> np.ndarray:
        return self.step * np.arange(self.cells + 1)

    @property
    def end(self) -> float:
        return self.step * self.cells

    def spread(self, law: Continuous) -> np.ndarray:
        """A continuous law's mass at each point."""
        if self.cells > _MOST_CACHED:
            return _spread(self, law)
        return _remembered_spread(self, law)

    def place(self, values: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """Weights at any times, moved to the points. The last axis of `weights` runs over the times."""
        position = np.minimum(values / self.step, self.cells + 1)
        below = position.astype(int)
        upper = weights * (position - below)
        rows = math.prod(weights.shape[:-1])
        width = self.cells + 3  # two more points take what lies beyond the end
        cells = (width * np.arange(rows)[:, None] + below).ravel()
        placed = np.zeros(rows * width)
        placed += np.bincount(cells, (weights - upper).ravel(), len(placed))
        placed += np.bincount(cells + 1, upper.ravel(), len(placed))
        return placed.reshape(*weights.shape[:-1], width)[..., :-2]

    def shift(self, mass: np.ndarray, atoms: Atoms) -> np.ndarray:
        """`mass` convolved with atoms, along its last axis."""
        if len(atoms.values) == 1 and atoms.values[0] == 0:
            return atoms.chances[0] * mass
        placed = self.place(*atoms)
        if len(atoms.values) > _FEW_ATOMS:
            return self.convolve(mass, placed)
        total = np.zeros(mass.shape)
        cells = np.flatnonzero(placed)
        for block in _blocks(mass):
            for cell in cells:
                total[block][..., cell:] += placed[cell] * mass[block][..., : self.cells + 1 - cell]
        return total

    def delay(self, mass: np.ndarray, law: Continuous) -> np.ndarray:
        """`mass` convolved with a continuous law."""
        length = self.transform_length(self.reach(law))
        return self.inverse(fft.rfft(mass, length), self.spectrum(law, length), length)

    def spectrum(self, law: Continuous, length: int, of_steps: bool = False) -> np.ndarray:
        """The Fourier transform of a law's mass. With `of_steps`, it turns a step into the law's CDF exactly."""
        compute = _spectrum if self.cells > _MOST_CACHED else _remembered_spectrum
        return compute(self, law, length, of_steps)

    def convolve(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        length = self.transform_length(self.cells)
        return self.inverse(fft.rfft(a, length), fft.rfft(b, length), length)

    def reach(self, law: Continuous) -> int:
        """The cells beyond which a law has no mass to speak of."""
        return int(min(_longest(law) / self.step + 2, self.cells + 1))

    def transform_length(self, reach: int) -> int:
        """Of a Fourier transform in which a delay of up to `reach` cells does not wrap around."""
        return fft.next_fast_len(self.cells + reach + 1, real=True)

    def inverse(self, spectra: np.ndarray, factor: np.ndarray, length: int) -> np.ndarray:
        """The values whose transforms are `spectra` times `factor`."""
        values = np.empty((*spectra.shape[:-1], self.cells + 1))
        for block in _blocks(spectra):
            values[block] = fft.irfft(spectra[block] * factor, length, overwrite_x=True)[..., : self.cells + 1]
        return values


def _blocks(values: np.ndarray) -> list[slice]:
    """A few rows at a time, so that what is worked out on the way stays in the processor's cache."""
    if values.ndim == 1:
        return [slice(None)]
    rows = 8 * max(_BLOCK // (8 * values.shape[-1]), 1)  # transforms take up to eight rows at once
    return [slice(first, first + rows) for first in range(0, len(values), rows)]


@forgettable
@lru_cache(maxsize=4096)
def _longest(law: Continuous) -> float:
    return float(law.ppf(1 - 1e-15))


def _spread(lattice: Lattice, law: Continuous) -> np.ndarray:
    """The differences of the CDF's average over each cell."""
    needed = lattice.reach(law)
    edges = lattice.step * np.arange(needed + 1)
    shortfall = law.shortfall(edges)
    average = (shortfall[1:] - shortfall[:-1]) / lattice.step
    mass = np.zeros(lattice.cells + 1)
    mass[:needed] = average
    mass[1:needed] -= average[:-1]
    return mass


def _spectrum(lattice: Lattice, law: Continuous, length: int, of_steps: bool) -> np.ndarray:
    mass = np.diff(law.cdf(lattice.points), prepend=0) if of_steps else lattice.spread(law)
    return fft.rfft(mass[: lattice.reach(law)], length)


_remembered_spread = forgettable(lru_cache(maxsize=128)(_spread))
_remembered_spectrum = forgettable(lru_cache(maxsize=256)(_spectrum))
