"""The dynamic programme on (node, resource left, time left).

    V(node, r, t) = sum over arcs of p(arc) max over levels of E[V(end of arc, r - level, t - duration)]

Time left runs over a lattice that contains the due date and, if it can, every constant or discrete duration. V is taken
as linear between its points, apart from jumps at them, which are carried separately. So the error falls as the square
of the spacing, and comparing two lattices measures it. Durations that the lattice misses are rounded one way or the
other, which brackets the answer.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import fft

from ...model.errors import TooLargeError
from ...model.kinds import AlternativeModel
from ...model.kinds.branching import Branching
from ...model.laws import Discrete, Law
from ...model.progress import report
from ...model.project import Project
from ...model.values import common_unit, exact
from ...timing.alternative.mixture import Lattice
from ..budget import Budget

_ACCURACY = 1e-6
_WORK = 1.5e8  # lattice points convolved in one pass: about three seconds
_MOST_ALIGNED = 2**16


@dataclass(frozen=True)
class Choices:
    """What can be chosen on each arc, as (resource in ticks, law), and how much each arc counts."""

    branching: Branching
    options: list[list[tuple[int, Law]]]
    probabilities: list[float]
    total: int
    due_date: float

    @classmethod
    def of(cls, project: Project, budget: Budget) -> "Choices":
        options = [
            [(n, v.duration) for n, v in zip(needs, a.levels)] for a, needs in zip(project.activities, budget.needs)
        ]
        return cls(
            AlternativeModel.of(project).branching,
            options,
            AlternativeModel.of(project).branching.probabilities,
            budget.total,
            project.due_date or 0,
        )

    def end(self, arc: int) -> str:
        return self.branching.arcs[arc][1]

    @cached_property
    def resources(self) -> dict[str, np.ndarray]:
        """The amounts that can be left at each node: from enough for every path onward, to all that could be used."""
        leaving = self.branching.leaving
        least: dict[str, int] = {}
        most: dict[str, int] = {}
        for node, arcs in reversed(leaving.items()):
            least[node] = max((self.options[arc][0][0] + least[self.end(arc)] for arc in arcs), default=0)
            most[node] = max((self.options[arc][-1][0] + most[self.end(arc)] for arc in arcs), default=0)
        found = {node: np.array([least[node]]) for node in leaving}
        found[self.branching.source] = np.array([self.total])
        for node, arcs in leaving.items():
            for arc in arcs:
                end = self.end(arc)
                left = np.subtract.outer(found[node], [need for need, _ in self.options[arc]])
                found[end] = np.union1d(found[end], np.minimum(left[left >= least[end]], most[end]))
                if len(found[end]) > 20_000:
                    raise _too_large()
        return found

    def row(self, node: str, left: np.ndarray | int) -> np.ndarray:
        """Which of those amounts applies with `left`; -1 if it is not enough."""
        return np.searchsorted(self.resources[node], left, side="right") - 1


class Recursion:
    """One pass. `values[node]` has shape (2, resources, times): V, and the size of its jump at each time."""

    def __init__(self, choices: Choices, cells: int, optimistic: bool) -> None:
        self.choices, self._optimistic = choices, optimistic
        self.lattice = Lattice(choices.due_date / cells or 1e-20, cells if choices.due_date else 0)
        self.values: dict[str, np.ndarray] = {}
        self.levels: dict[int, np.ndarray] = {}
        leaving = choices.branching.leaving
        for done, (node, arcs) in enumerate(reversed(leaving.items())):
            total = np.zeros((2, len(choices.resources[node]), self.lattice.cells + 1))
            if not arcs:
                total[0], total[1, :, 0] = 1, 1
            for arc in arcs:
                report("Working back from the sinks", done / len(leaving))
                best, self.levels[arc] = self.best(arc, choices.resources[node])
                total[: len(best)] += choices.probabilities[arc] * best
            self.value = float(total[0, -1, -1])
            self.values[node] = total[: 1 + total[1].any()].astype(np.float32 if total.size > 50_000 else float)

    def best(self, arc: int, left: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The value once `arc` is known to be next, and the cheapest level that attains it, for each amount left."""
        end, options = self.choices.end(arc), self.choices.options[arc]
        later = self.values[end].astype(float)
        smooth = any(not isinstance(law, Discrete) for _, law in options)
        spectrum = fft.rfft(later, self.lattice.length) if smooth else later
        jumpy = len(later) == 2 and any(isinstance(law, Discrete) for _, law in options)
        best, before = np.full((2, len(left), later.shape[2]), -1.0)
        levels = np.zeros(best.shape, np.int8)
        for level, (need, law) in enumerate(options):
            rows = self.choices.row(end, left - need)
            funded, rows = slice(int((rows < 0).sum()), None), rows[rows >= 0]
            if not len(rows):
                break
            value = self._before(law, later, spectrum, slice(rows[0], rows[-1] + 1))[:, rows - rows[0]]
            levels[funded][value[0] > best[funded] + 2e-7] = level
            np.maximum(best[funded], value[0], out=best[funded])
            if jumpy:
                np.maximum(before[funded], value[0] - value[1:].sum(axis=0), out=before[funded])
        return (np.stack([best, best - before]) if jumpy else best[None]), levels

    def after(self, law: Law, weights: np.ndarray) -> np.ndarray:
        """The transpose of one step back: it carries forward the weights that V and its jumps have in the total."""
        if isinstance(law, Discrete):
            return self._shifted(law, weights)
        mass, upper = self.lattice.spread(law)
        return np.stack([self.lattice.convolve(weights[0], mass), -self.lattice.convolve(weights[0], upper)])

    def _before(self, law: Law, later: np.ndarray, spectrum: np.ndarray, rows: slice) -> np.ndarray:
        if isinstance(law, Discrete):
            return self._shifted(law, later[:, rows])
        mass, upper = fft.rfft(self.lattice.spread(law), self.lattice.length)
        product = spectrum[0, rows] * mass
        if len(spectrum) == 2:
            product -= spectrum[1, rows] * upper
        return fft.irfft(product, self.lattice.length, overwrite_x=True)[None, :, : self.lattice.cells + 1]

    def _shifted(self, law: Discrete, values: np.ndarray) -> np.ndarray:
        total, size = np.zeros(values.shape), values.shape[-1]
        for duration, chance in zip(law.durations / self.lattice.step, law.probabilities):
            shift = math.floor(duration + 1e-7) if self._optimistic else math.ceil(duration - 1e-7)
            if shift < size:
                total[..., shift:] += chance * values[..., : size - shift]
        return total


@dataclass(frozen=True)
class Solved:
    """The finest pass, its value extrapolated to a spacing of zero, and an estimate of that value's error."""

    recursion: Recursion
    value: float
    error: float
    aligned: bool


def solve_recursion(choices: Choices, optimistic: bool) -> Solved:
    """Halve the spacing until the value settles, or until another pass would take more than a few seconds."""
    rows = sum(len(choices.resources[start]) * len(o) for (start, _), o in zip(choices.branching.arcs, choices.options))
    most = min(_WORK / rows, 2**17)
    if most < 200:
        raise _too_large()
    laws = [law for options in choices.options for _, law in options]
    atoms = [t for law in laws if isinstance(law, Discrete) for t in law.durations if t <= choices.due_date]
    base = int(exact(choices.due_date) / common_unit([choices.due_date, *atoms])) or 1
    if base <= min(most, _MOST_ALIGNED) and all(isinstance(law, Discrete) for law in laws):
        recursion = Recursion(choices, base, optimistic)
        return Solved(recursion, recursion.value, 0.0, aligned=True)
    if 2 * base > min(most, _MOST_ALIGNED):
        cells = int(min(most / 2, 2**15))
        other, recursion = Recursion(choices, cells, not optimistic).value, Recursion(choices, cells, optimistic)
        return Solved(recursion, recursion.value, abs(other - recursion.value) + _ACCURACY, aligned=False)
    cells = base * max(int(min(1024, most / 2) // base), 1)
    coarse = Recursion(choices, cells, optimistic).value
    while True:
        cells *= 2
        recursion = Recursion(choices, cells, optimistic)
        correction = (recursion.value - coarse) / 3
        if abs(correction) <= _ACCURACY or 2 * cells > most:
            value, error = min(max(recursion.value + correction, 0), 1), abs(correction) + 1e-7
            if error > 2 * _ACCURACY and max(law.var() for law in laws) ** 0.5 < 4 * recursion.lattice.step:
                error = max(value, 1 - value)  # every law fits within a few cells, so two lattices say nothing
            return Solved(recursion, value, error, aligned=True)
        coarse = recursion.value
        del recursion


def along(choices: Choices, path: tuple[int, ...], fixed: dict[int, int]) -> Choices:
    """The problem in which only `path` counts, `fixed` levels stay, and every other arc has its lowest level."""
    options = [
        own if arc in path and arc not in fixed else [own[fixed.get(arc, 0)]] for arc, own in enumerate(choices.options)
    ]
    return replace(choices, options=options, probabilities=[float(arc in path) for arc in range(len(options))])


def _too_large() -> TooLargeError:
    return TooLargeError(
        "Too many different amounts of resource can be left along the way. Round the resource levels to fewer digits."
    )
