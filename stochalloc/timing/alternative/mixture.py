"""Sums and mixtures of independent durations of any laws, on [0, horizon].

The part of a distribution that comes from constants and discrete laws is kept exactly, and so is the part that has
one continuous law in it; those hold all the jumps and corners. The rest is smooth enough for a lattice, on which each
law keeps its mean, so that the error falls as the square of the spacing. `converged` refines until that error is small.
"""

import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
from scipy import fft

from ...model.laws import Discrete, Law
from ...model.progress import report
from ...model.values import stretched
from ..discrete.completion import step_cdf

Atoms = tuple[np.ndarray, np.ndarray]  # increasing values, and their probabilities

ACCURACY = 2e-7
_COARSEST, _FINEST = 2**11, 2**20
_MOST_ATOMS = 50_000
_NONE: Atoms = np.empty(0), np.empty(0)


@dataclass(frozen=True)
class Lattice:
    """The points 0, step, ..., cells * step."""

    step: float
    cells: int

    @property
    def length(self) -> int:
        """Of a Fourier transform in which a convolution does not wrap around."""
        return fft.next_fast_len(2 * self.cells + 1, real=True)

    def spread(self, law: Law) -> tuple[np.ndarray, np.ndarray]:
        """A continuous law's mass shared between the two ends of each cell: the total at each point, and the part of
        it that came from the cell above."""
        return _spread(self, law) if self.cells <= 2**14 else _spread.__wrapped__(self, law)

    def place(self, atoms: Atoms) -> np.ndarray:
        """Atoms shared between their two nearest points."""
        position = np.minimum(atoms[0] / self.step, self.cells + 1)
        below = position.astype(int)
        upper = atoms[1] * (position - below)
        size = self.cells + 3
        return (np.bincount(below, atoms[1] - upper, size) + np.bincount(below + 1, upper, size))[:-2]

    def shift(self, mass: np.ndarray, atoms: Atoms) -> np.ndarray:
        """`mass` convolved with atoms; for a few of them, adding shifted copies beats a Fourier transform."""
        placed = self.place(atoms)
        if len(atoms[0]) > 8:
            return self.convolve(mass, placed)
        total = np.zeros(len(mass))
        for cell in np.flatnonzero(placed):
            total[cell:] += placed[cell] * mass[: len(mass) - cell]
        return total

    def convolve(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return fft.irfft(fft.rfft(a, self.length) * fft.rfft(b, self.length), self.length)[: self.cells + 1]


@lru_cache(maxsize=128)
def _spread(lattice: Lattice, law: Law) -> tuple[np.ndarray, np.ndarray]:
    needed = int(min(float(law.ppf(1 - 1e-15)) / lattice.step + 2, lattice.cells + 1))
    times = lattice.step * np.arange(needed + 1)
    average, rest = np.diff(law.shortfall(times)) / lattice.step, (0, lattice.cells + 1 - needed)
    return np.pad(np.diff(average, prepend=0), rest), np.pad(average - law.cdf(times[:-1]), rest)


@dataclass(frozen=True)
class Mixture:
    """Part of a distribution: exact `atoms`, `singles` (a continuous law shifted by atoms) and `smooth` mass."""

    lattice: Lattice
    atoms: Atoms = _NONE
    singles: dict[Law, Atoms] = field(default_factory=dict)
    smooth: np.ndarray | None = None
    error: float = 0.0
    """What the finest lattice may still be off by, if that is more than was asked for."""

    @classmethod
    def at_zero(cls, lattice: Lattice) -> "Mixture":
        return cls(lattice, (np.zeros(1), np.ones(1)))

    def then(self, law: Law, weight: float = 1.0) -> "Mixture":
        """With a further duration added, and all probabilities multiplied by `weight`."""
        lattice, smooth = self.lattice, self.smooth
        if isinstance(law, Discrete):
            own = law.durations, law.probabilities * weight
            crowded = max(len(values) for values, _ in (self.atoms, *self.singles.values())) * len(own[0]) > _MOST_ATOMS
            if crowded:  # each jump is tiny by now
                return Mixture(lattice, smooth=lattice.shift(self._flattened(self.atoms), own))
            singles = {other: self._sum(shifts, own) for other, shifts in self.singles.items()}
            smooth = None if smooth is None else lattice.shift(smooth, own)
            return Mixture(lattice, self._sum(self.atoms, own), singles, smooth)
        if self.singles or smooth is not None:
            smooth = weight * lattice.convolve(self._flattened(_NONE), lattice.spread(law)[0])
        singles = {law: (self.atoms[0], weight * self.atoms[1])} if len(self.atoms[0]) else {}
        return Mixture(lattice, _NONE, singles, smooth)

    @classmethod
    def join(cls, parts: "list[Mixture]") -> "Mixture":
        shifts = defaultdict(list)
        for part in parts:
            for law, atoms in part.singles.items():
                shifts[law].append(atoms)
        smooth = [part.smooth for part in parts if part.smooth is not None]
        singles = {law: _merged(group) for law, group in shifts.items()}
        return cls(parts[0].lattice, _merged([p.atoms for p in parts]), singles, np.sum(smooth, 0) if smooth else None)

    def cdf(self, times: np.ndarray) -> np.ndarray:
        values, chances = self.atoms
        jumps = step_cdf(values, chances / chances.sum(), stretched(times)) * chances.sum() if chances.any() else 0
        return np.clip(jumps + self.continuous_cdf(times), 0, 1)

    def continuous_cdf(self, times: np.ndarray) -> np.ndarray:
        total = np.zeros(len(times))
        for law, (shifts, chances) in self.singles.items():
            total += (
                [law.cdf(t - shifts) @ chances for t in times]
                if len(shifts) > 500
                else law.cdf(times[:, None] - shifts) @ chances
            )
        if self.smooth is not None:
            middles = self.lattice.step * (np.arange(self.lattice.cells + 1) + 0.5)
            total += np.interp(times, np.append(0, middles), np.append(0, self.smooth.cumsum()))
        return total

    def shortfall(self, time: float) -> float:
        """E[max(0, time - T)]."""
        total = np.maximum(time - self.atoms[0], 0) @ self.atoms[1]
        for law, (shifts, chances) in self.singles.items():
            total += law.shortfall(time - shifts[::-1]) @ chances[::-1]
        if self.smooth is not None:
            total += np.maximum(time - self.lattice.step * np.arange(self.lattice.cells + 1), 0) @ self.smooth
        return float(total)

    def _flattened(self, atoms: Atoms) -> np.ndarray:
        lattice = self.lattice
        total = lattice.place(atoms) + (0.0 if self.smooth is None else self.smooth)
        for law, shifts in self.singles.items():
            total += lattice.shift(lattice.spread(law)[0], shifts)
        return total

    def _sum(self, a: Atoms, b: Atoms) -> Atoms:
        values, chances = np.add.outer(a[0], b[0]).ravel(), np.outer(a[1], b[1]).ravel()
        inside = values <= self.lattice.step * self.lattice.cells
        return _merged([(values[inside], chances[inside])])


def _merged(groups: Iterable[Atoms]) -> Atoms:
    """Atoms that differ only by rounding become the first of them."""
    values, chances = (np.concatenate(arrays) for arrays in zip(*groups))
    order = np.argsort(values)
    values, chances = values[order], chances[order]
    firsts = np.flatnonzero(np.diff(values, prepend=-1) > 1e-14 * values)
    return (values[firsts], np.add.reduceat(chances, firsts)) if len(values) else _NONE


def converged(build: Callable[[Lattice], Mixture], times: np.ndarray, accuracy: float = ACCURACY) -> Mixture:
    """What `build` gives on a lattice fine enough for its CDF at these times."""
    horizon, cells, before = times.max() or 1.0, _COARSEST, None
    while True:
        report("Adding up the durations")
        mixture = build(Lattice(horizon / cells, cells + 4))
        if mixture.smooth is None:
            return mixture
        values = mixture.continuous_cdf(times)
        error = np.inf if before is None else np.abs(values - before[1]).max() / ((cells / before[0]) ** 2 - 1)
        if error <= accuracy:
            return mixture
        if cells >= _FINEST and before is not None:
            if (error := float(np.abs(values - before[1]).max())) > 50 * accuracy:
                warnings.warn(
                    f"These durations differ so much in scale that probabilities may be off by {error:.1g}. "
                    "The simulation engine has no such limit.",
                    RuntimeWarning,
                    stacklevel=2,
                )
            return replace(mixture, error=error)
        before, cells = (cells, values), min(cells * (4 if 4 * accuracy < error < np.inf else 2), _FINEST)
