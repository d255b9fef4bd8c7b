"""Sums and mixtures of independent durations of any laws, up to a horizon.

The part of a distribution that comes from constants and discrete laws is kept exactly, and so is the part that has
one continuous law in it; those hold all the jumps and corners. The rest is smooth enough for a lattice, and
`converged` refines that until its error is small.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from ...model.laws import Discrete
from ...model.progress import report
from ...model.values import stretched
from .lattice import Atoms, Continuous, Lattice

ACCURACY = 2e-7
FINEST = 2**20
_COARSEST = 2**11
_MOST_ATOMS = 50_000
_MOST_PAIRS = 500_000  # of a time and a shift, in one array
_NONE = Atoms(np.empty(0), np.empty(0))


@dataclass(frozen=True)
class Mixture:
    """Part of a distribution: exact `atoms`, `singles` (a continuous law shifted by atoms) and `smooth` mass."""

    lattice: Lattice
    atoms: Atoms = _NONE
    singles: dict[Continuous, Atoms] = field(default_factory=dict)
    smooth: np.ndarray | None = None
    error: float = 0.0
    """What the finest lattice may still be off by, if that is more than was asked for."""

    @classmethod
    def at_zero(cls, lattice: Lattice) -> "Mixture":
        return cls(lattice, Atoms(np.zeros(1), np.ones(1)))

    @classmethod
    def join(cls, parts: "list[Mixture]") -> "Mixture":
        """The sum of parts that exclude each other."""
        shifts = defaultdict(list)
        for part in parts:
            for law, atoms in part.singles.items():
                shifts[law].append(atoms)
        singles = {law: _merged(group) for law, group in shifts.items()}
        masses = [part.smooth for part in parts if part.smooth is not None]
        smooth = np.sum(masses, axis=0) if masses else None
        return cls(parts[0].lattice, _merged(part.atoms for part in parts), singles, smooth)

    def then(self, law: Continuous, weight: float = 1.0) -> "Mixture":
        """With a further duration added, and all probabilities multiplied by `weight`."""
        report("Adding up the durations")
        if isinstance(law, Discrete):
            return self._then_atoms(Atoms(law.durations, weight * law.probabilities))
        smooth = None
        if self.singles or self.smooth is not None:
            smooth = weight * self.lattice.delay(self._continuous_mass(), law)
        singles = {}
        if len(self.atoms.values):
            singles[law] = Atoms(self.atoms.values, weight * self.atoms.chances)
        return Mixture(self.lattice, _NONE, singles, smooth)

    def cdf(self, times: np.ndarray) -> np.ndarray:
        steps = np.append(0, self.atoms.chances.cumsum())
        jumps = steps[np.searchsorted(self.atoms.values, stretched(times), side="right")]
        return np.clip(jumps + self.continuous_cdf(times), 0, 1)

    def continuous_cdf(self, times: np.ndarray) -> np.ndarray:
        total = np.zeros(len(times))
        for law, shifts in self.singles.items():
            total += _shifted_cdf(law, shifts, times)
        if self.smooth is not None:
            middles = self.lattice.points + self.lattice.step / 2
            total += np.interp(times, np.append(0, middles), np.append(0, self.smooth.cumsum()))
        return total

    def density(self, times: np.ndarray) -> np.ndarray:
        """Of all but the atoms."""
        total = np.zeros(len(times))
        for law, shifts in self.singles.items():
            half = 1e-5 * (law.ppf(0.75) - law.ppf(0.25)) + 1e-12 * np.abs(times)
            total += (_shifted_cdf(law, shifts, times + half) - _shifted_cdf(law, shifts, times - half)) / (2 * half)
        if self.smooth is not None:
            total += np.interp(times, self.lattice.points, self.smooth / self.lattice.step, left=0, right=0)
        return np.maximum(total, 0)

    def shortfall(self, times: np.ndarray) -> np.ndarray:
        """E[max(0, time - T)] for each time."""
        total = np.maximum(times[:, None] - self.atoms.values, 0) @ self.atoms.chances
        for law, shifts in self.singles.items():
            total += [law.shortfall(time - shifts.values[::-1]) @ shifts.chances[::-1] for time in times]
        if self.smooth is not None:
            total += np.maximum(times[:, None] - self.lattice.points, 0) @ self.smooth
        return total

    def roughness(self, times: np.ndarray) -> float:
        """How unevenly the mass lies around these times. Two lattices can agree when both are far too coarse."""
        assert self.smooth is not None
        nearest = np.rint(times[times > 0] / self.lattice.step).clip(1, self.lattice.cells - 1).astype(int)
        bends = self.smooth[nearest - 1] - 2 * self.smooth[nearest] + self.smooth[nearest + 1]
        return float(np.abs(bends).max(initial=0)) / 8

    def _then_atoms(self, own: Atoms) -> "Mixture":
        lattice = self.lattice
        most = max(len(atoms.values) for atoms in (self.atoms, *self.singles.values()))
        if most * len(own.values) > _MOST_ATOMS:
            return Mixture(lattice, smooth=lattice.shift(lattice.place(*self.atoms) + self._continuous_mass(), own))
        singles = {law: self._sum(shifts, own) for law, shifts in self.singles.items()}
        smooth = None if self.smooth is None else lattice.shift(self.smooth, own)
        return Mixture(lattice, self._sum(self.atoms, own), singles, smooth)

    def _continuous_mass(self) -> np.ndarray:
        """All but the atoms, on the lattice."""
        total = np.zeros(self.lattice.cells + 1) if self.smooth is None else self.smooth.copy()
        for law, shifts in self.singles.items():
            total += self.lattice.shift(self.lattice.spread(law), shifts)
        return total

    def _sum(self, a: Atoms, b: Atoms) -> Atoms:
        values = np.add.outer(a.values, b.values).ravel()
        chances = np.outer(a.chances, b.chances).ravel()
        inside = values <= self.lattice.end
        return _merged([Atoms(values[inside], chances[inside])])


def _shifted_cdf(law: Continuous, shifts: Atoms, times: np.ndarray) -> np.ndarray:
    blocks = np.array_split(times, 1 + len(times) * len(shifts.values) // _MOST_PAIRS)
    return np.concatenate([law.cdf(block[:, None] - shifts.values) @ shifts.chances for block in blocks])


def _merged(groups: Iterable[Atoms]) -> Atoms:
    """Atoms that differ only by rounding become the first of them."""
    values, chances = (np.concatenate(arrays) for arrays in zip(*groups))
    if not len(values):
        return _NONE
    order = np.argsort(values)
    firsts = cluster_starts(values[order])
    return Atoms(values[order][firsts], np.add.reduceat(chances[order], firsts))


def cluster_starts(times: np.ndarray) -> np.ndarray:
    """Among increasing times, the positions of those that exceed the one before by more than twelve digits can hide."""
    is_start = np.ones(len(times), bool)
    is_start[1:] = times[1:] - times[:-1] > 1e-11 * times[1:]
    return np.flatnonzero(is_start)


def converged(build: Callable[[Lattice], Mixture], times: np.ndarray, accuracy: float, finest: int = FINEST) -> Mixture:
    """What `build` gives on a lattice that is fine enough for its CDF at these times, or on the finest."""
    horizon = times.max() or 1.0

    def on(cells: int) -> Mixture:
        return build(Lattice(horizon / cells, cells + 4))

    cells = _COARSEST
    coarse = on(cells)
    if coarse.smooth is None:
        return coarse
    ratio = 2
    while True:
        cells *= ratio
        fine = on(cells)
        if fine.smooth is None:  # its few cells past the horizon are shorter, and do not reach the smooth part
            return fine
        change = float(np.abs(fine.continuous_cdf(times) - coarse.continuous_cdf(times)).max())
        error = max(change / (ratio**2 - 1), fine.roughness(times))
        if error <= accuracy:
            return fine
        if cells >= finest:
            return replace(fine, error=min(max(change, 4 * error), 1.0))
        coarse = fine
        ratio = 4 if error > 4 * accuracy and 4 * cells <= finest else 2
