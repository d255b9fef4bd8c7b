"""Probabilities as functions of time: the chance of ending within a time left, or of arriving within a time used.

Such a curve is the sum of two parts. Its jumps come from constants and discrete laws, and are kept at their exact
times, so a plan that is just in time is seen to be. Its continuous part is linear between the points of a lattice.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from ...model.caching import cached_property
from ...model.laws import Discrete, Law
from ...timing.alternative.lattice import Atoms, Lattice
from ...timing.alternative.mixture import cluster_starts

_JUMPS_PER_CELL = 2  # with more jumps than this, they join the continuous part
_PAIRS_PER_CELL = 64  # of a jump and an outcome; likewise, before they are added up
_LARGE = 50_000  # values, beyond which a continuous part is stored in single precision


@dataclass(frozen=True)
class Curves:
    """One curve in each row, zero before time 0. All rows share the `times` of their `jumps`.

    A jump counts from `slack` before its time. `blurred` says that some jumps have joined the `smooth` part.
    """

    lattice: Lattice
    slack: float
    times: np.ndarray
    jumps: np.ndarray
    smooth: np.ndarray | None = None
    blurred: bool = False

    @classmethod
    def certain(cls, lattice: Lattice, slack: float, rows: int = 1) -> "Curves":
        """Curves that jump to 1 at time 0."""
        return cls(lattice, slack, np.zeros(1), np.ones((rows, 1)))

    def at(self, times: np.ndarray, rows: np.ndarray | int = 0) -> np.ndarray:
        """The value at each time, in one row or in a row for each."""
        return self._steps[rows, self._passed(times)] + self.smooth_at(times, rows)

    def smooth_at(self, times: np.ndarray, rows: np.ndarray | int = 0) -> np.ndarray:
        """The same, without the jumps."""
        if self.smooth is None:
            return np.zeros(len(times))
        position = np.clip(times / self.lattice.step, 0, self.lattice.cells)
        below = np.minimum(position.astype(int), self.lattice.cells - 1)
        share = position - below
        return ((1 - share) * self.smooth[rows, below] + share * self.smooth[rows, below + 1]) * (times >= 0)

    def rows(self, rows: np.ndarray | list[int]) -> "Curves":
        """Some rows, in increasing order. Row -1 is a curve of zeros."""
        zeros = int(np.searchsorted(rows, 0))
        is_run = not zeros and len(rows) > 0 and list(rows) == list(range(rows[0], rows[-1] + 1))
        chosen = slice(rows[0], rows[-1] + 1) if is_run else rows  # a slice copies nothing
        jumps = self.jumps[chosen]
        jumps[:zeros] = 0
        if self.smooth is None:
            return replace(self, jumps=jumps)
        smooth = self.smooth[chosen].astype(float, copy=False)
        smooth[:zeros] = 0
        return replace(self, jumps=jumps, smooth=smooth)

    def scaled(self, weights: np.ndarray | float) -> "Curves":
        smooth = None if self.smooth is None else weights * self.smooth
        return replace(self, jumps=weights * self.jumps, smooth=smooth)

    def compact(self) -> "Curves":
        """A copy for keeping: without its cached sums, and in single precision if it is large."""
        if self.smooth is None or self.smooth.size <= _LARGE:
            return replace(self)
        return replace(self, smooth=self.smooth.astype(np.float32))

    def delayed(self, laws: Sequence[Law]) -> Iterator["Curves"]:
        """E[curve(t - duration)], for a duration of each law in turn."""
        lattice = self.lattice
        reaches = [lattice.reach(law) for law in laws if not isinstance(law, Discrete)]
        length = lattice.transform_length(max(reaches, default=0))
        of_smooth = of_jumps = None
        if reaches and self.smooth is not None:
            of_smooth = fft.rfft(self.smooth, length)
        if reaches and (len(self.times) or self.smooth is None):
            of_jumps = fft.rfft(lattice.place(self.times, self.jumps).cumsum(axis=1), length)

        for law in laws:
            if isinstance(law, Discrete):
                yield self._shifted(Atoms(law.durations, law.probabilities))
                continue
            parts = [
                lattice.inverse(spectra, lattice.spectrum(law, length, of_steps), length)
                for spectra, of_steps in ((of_smooth, False), (of_jumps, True))
                if spectra is not None
            ]
            yield replace(self, times=self.times[:0], jumps=self.jumps[:, :0], smooth=sum(parts[1:], parts[0]))

    @staticmethod
    def total(parts: Sequence["Curves"]) -> "Curves":
        """The sum, row by row."""
        if len(parts) == 1:
            return parts[0]
        times = np.concatenate([part.times for part in parts])
        jumps = np.hstack([part.jumps for part in parts])
        smooths = [part.smooth for part in parts if part.smooth is not None]
        smooth = sum(smooths[1:], smooths[0]) if smooths else None
        blurred = any(part.blurred for part in parts)
        return replace(parts[0], smooth=smooth, blurred=blurred)._with_jumps(times, jumps)

    @staticmethod
    def upper(parts: Sequence["Curves"]) -> "Curves":
        """The maximum, row by row. It can jump only where one of the parts does."""
        first = parts[0]
        if len(parts) == 1:
            return first
        blurred = any(part.blurred for part in parts)
        if all(part.smooth is not None and not len(part.times) for part in parts):
            return replace(first, smooth=_highest(parts), blurred=blurred)
        times = np.sort(np.concatenate([part.times for part in parts]))
        times = times[cluster_starts(times)]
        rows = np.arange(len(first.jumps))[:, None]
        before = after = np.zeros((len(rows), len(times)))
        for part in parts:
            passed = np.searchsorted(part.times, np.append(times, np.inf))  # by the start of each cluster
            smooth = part.smooth_at(times, rows)
            before = np.maximum(before, smooth + part._steps[:, passed[:-1]])
            after = np.maximum(after, smooth + part._steps[:, passed[1:]])
        steps = Curves(first.lattice, first.slack, times, after - before, blurred=blurred)
        if any(part.smooth is not None for part in parts):
            highest = _highest(parts)
            steps = replace(steps, smooth=highest - steps._on_lattice() if len(times) else highest)
        return steps._with_jumps(times, steps.jumps)

    def _on_lattice(self) -> np.ndarray:
        if not len(self.times) and self.smooth is not None:
            return self.smooth
        first_points = np.ceil((self.times - self.slack) / self.lattice.step).clip(0, self.lattice.cells + 1)
        widths = np.diff(first_points.astype(int), prepend=0, append=self.lattice.cells + 1)
        steps = np.repeat(self._steps, widths, axis=1)
        return steps if self.smooth is None else steps + self.smooth

    def _passed(self, times: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.times, times + self.slack, side="right")

    @cached_property
    def _steps(self) -> np.ndarray:
        """The sum of the first 0, 1, 2, ... jumps."""
        steps = np.zeros((len(self.jumps), len(self.times) + 1))
        np.cumsum(self.jumps, axis=1, out=steps[:, 1:])
        return steps

    def _shifted(self, atoms: Atoms) -> "Curves":
        if len(self.times) * len(atoms.values) > _PAIRS_PER_CELL * self.lattice.cells:
            return self._blurred()._shifted(atoms)
        times = np.add.outer(atoms.values, self.times).ravel()
        jumps = np.hstack([chance * self.jumps for chance in atoms.chances])
        smooth = None if self.smooth is None else self.lattice.shift(self.smooth, atoms)
        return replace(self, smooth=smooth)._with_jumps(times, jumps)

    def _with_jumps(self, times: np.ndarray, jumps: np.ndarray) -> "Curves":
        """With these jumps instead, in order, and without those that are zero, too late or at the same time."""
        if not len(times):
            return replace(self, times=times, jumps=jumps)
        kept = np.flatnonzero((times <= self.lattice.end) & jumps.any(axis=0))
        kept = kept[np.argsort(times[kept], kind="stable")]
        firsts = cluster_starts(times[kept])
        merged = np.add.reduceat(jumps[:, kept], firsts, axis=1) if len(kept) else jumps[:, :0]
        tidy = replace(self, times=times[kept[firsts]], jumps=merged)
        return tidy._blurred() if len(firsts) > _JUMPS_PER_CELL * self.lattice.cells else tidy

    def _blurred(self) -> "Curves":
        smooth = self.lattice.place(self.times, self.jumps).cumsum(axis=1)
        if self.smooth is not None:
            smooth += self.smooth
        return replace(self, times=self.times[:0], jumps=self.jumps[:, :0], smooth=smooth, blurred=True)


def _highest(parts: Sequence[Curves]) -> np.ndarray:
    """The maximum of two or more, at the points of the lattice."""
    highest = np.maximum(parts[0]._on_lattice(), parts[1]._on_lattice())
    for part in parts[2:]:
        np.maximum(highest, part._on_lattice(), out=highest)
    return highest


def worth(arrival: Curves, onward: Curves, point: int) -> float:
    """The chance of ending by a point of the lattice: the integral of onward(point - t) over d arrival(t)."""
    due = point * arrival.lattice.step
    total = 0.0
    if len(arrival.times):
        total += arrival.jumps[0] @ onward.at(due - arrival.times)
    if arrival.smooth is None:
        return float(total)
    if len(onward.times):
        total += onward.jumps[0] @ arrival.smooth_at(due - onward.times)
    if onward.smooth is not None:
        arrived = arrival.smooth[0, : point + 1]
        values = onward.smooth[0, point::-1]
        total += arrived[0] * values[0] + (arrived[1:] - arrived[:-1]) @ (values[1:] + values[:-1]) / 2
    return float(total)
