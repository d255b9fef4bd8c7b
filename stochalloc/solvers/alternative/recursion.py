"""The dynamic programme on (node, resource left, time left).

    V(node, r, t) = sum over arcs of p(arc) max over levels of E[V(end of arc, r - level, t - duration)]

V is kept as `Curves`, with a row for each amount r. With only constants and discrete laws it is exact. Otherwise its
error falls as the square of the lattice's spacing, and comparing two lattices measures it.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...model.caching import forgettable
from ...model.laws import Discrete, Law
from ...model.progress import report
from ...model.ticks import common_unit
from ...model.values import TOLERANCE
from ...timing.alternative.lattice import Lattice
from ..request import Request
from ..time_limit import OutOfTimeError, on_time, seconds_left
from .choices import Choices, too_many_amounts
from .curves import Curves

_ACCURACY = 1e-6
_SINGLE_PRECISION = 1e-7
_WORK = 1.5e8  # lattice points convolved in one pass: about three seconds
# Cells up to the due date.
_HASTY = 128
_COARSEST = 1024
_FINEST = 2**17
_HASTY_SECONDS = 10  # with less time than this, a first answer comes from a very coarse lattice
_ROOM = 4_000_000  # floats
_NARROW = 2  # cells; a law whose middle half spans fewer is blurred by the lattice


class Recursion:
    """One pass, on a lattice whose point number `due` is the due date.

    Rounding to the lattice moves no path's length by more than `reach` cells.
    """

    def __init__(self, choices: Choices, cells: int) -> None:
        step = choices.due_date / cells or 1e-30
        narrow = {law for law in choices.laws if _is_narrow(law, step)}
        rounded = [any(o.law in narrow or isinstance(o.law, Discrete) for o in own) for own in choices.options]
        self.choices = choices
        self.due = cells if choices.due_date else 0
        self.reach = choices.dearest_onward(list(map(int, rounded)))[choices.branching.source] + 5
        self.lattice = Lattice(step, self.due + 2 * self.reach)
        self.slack = TOLERANCE * choices.due_date

        self.values: dict[str, Curves] = {}
        leaving = choices.branching.leaving
        for done, (node, arcs) in enumerate(reversed(leaving.items())):
            left = choices.resources[node]
            branches = []
            for arc in arcs:
                report("Working back from the sinks", done / len(leaving))
                branches.append(self.best(arc, left).scaled(choices.probabilities[arc]))
            total = Curves.total(branches) if arcs else Curves.certain(self.lattice, self.slack, len(left))
            self.values[node] = total.compact()

        self.root = self.values[choices.branching.source].rows([0])
        self.value = float(self.root.at(np.array([choices.due_date]))[0])
        self.is_blurred = self.root.blurred or bool(narrow)

    def best(self, arc: int, left: np.ndarray) -> Curves:
        """The value once `arc` is known to be next, for each amount left."""
        return Curves.upper(self.by_level(arc, left))

    def by_level(self, arc: int, left: np.ndarray) -> list[Curves]:
        """That value with each level. It is zero where the level would leave too little for some path."""
        end = self.choices.end(arc)
        options = self.choices.options[arc]
        rows = np.array([self.choices.row(end, left - option.need) for option in options])
        needed = np.unique(rows[rows >= 0])
        later = self.values[end].rows(needed)
        laws = [option.law for option, own in zip(options, rows) if own.max() >= 0]
        places = np.where(rows >= 0, np.searchsorted(needed, rows), -1)
        return [delayed.rows(own) for own, delayed in zip(places, later.delayed(laws))]

    def around_due_date(self, cells: int) -> np.ndarray:
        """The continuous part of the value, from so many cells before the due date to as many after."""
        return self.root.smooth_at(self.lattice.step * np.arange(self.due - cells, self.due + cells + 1))


class Solved(NamedTuple):
    """The finest pass, its value extrapolated to a spacing of zero, and an estimate of that value's error.

    It is `regular` if that error also holds for other choices of level than the best policy's.
    """

    recursion: Recursion
    value: float
    error: float
    regular: bool
    finished: bool = True


def solve_recursion(request: Request, choices: Choices, share: float) -> Solved:
    """Refine the lattice until the value settles, a pass would take over a few seconds, or the share of time is up."""
    np.empty(_ROOM)  # once so much is freed, glibc keeps freed memory for reuse, and does not map it anew for each arc
    solved = None
    try:
        with on_time(request, share):
            unit = _cells_for_atoms(choices)
            for cells in _lattices(request, choices, unit):
                solved = _assessed(Recursion(choices, cells), solved, aligned=cells % unit == 0)
                is_settled = cells > _COARSEST and solved.error <= _ACCURACY + _SINGLE_PRECISION
                if is_settled or solved.error == 0:
                    break
    except OutOfTimeError:
        if solved is None:
            raise
        return solved._replace(finished=False)
    assert solved is not None
    return solved


def _lattices(request: Request, choices: Choices, unit: int) -> Iterator[int]:
    """Growing numbers of cells. They are multiples of `unit` if they can be, so that every constant is on a point."""
    rows = sum(len(choices.resources[choices.start(arc)]) * len(own) for arc, own in enumerate(choices.options))
    most = min(_WORK / rows, _FINEST)
    if most < 200:
        raise too_many_amounts()
    if 2 * unit > most:
        unit = 1
    cells = unit * max(int(min(_COARSEST, most / 2) // unit), 1)
    if seconds_left(request) < _HASTY_SECONDS and cells > 2 * _HASTY:
        yield unit * (_HASTY // unit) or _HASTY
    while cells <= most:
        yield cells
        cells *= 2


def _cells_for_atoms(choices: Choices) -> int:
    """The fewest cells up to the due date with which every constant or discrete duration is a whole number of them."""
    due = choices.due_date
    atoms = [t for law in choices.laws if isinstance(law, Discrete) for t in law.durations if t <= due]
    return round(due / common_unit([due, *atoms], noise=10 * TOLERANCE)) or 1


def _assessed(recursion: Recursion, coarse: Solved | None, aligned: bool) -> Solved:
    """`coarse` is the pass before."""
    value = min(max(recursion.value, 0.0), 1.0)
    if recursion.root.smooth is None or recursion.due == 0:
        return Solved(recursion, value, 0.0, regular=True)
    if coarse is None:
        return Solved(recursion, value, max(value, 1 - value), regular=False)
    change = recursion.value - coarse.recursion.value
    if aligned and not recursion.is_blurred and recursion.due == 2 * coarse.recursion.due:
        extrapolated = min(max(recursion.value + change / 3, 0.0), 1.0)
        return Solved(recursion, extrapolated, abs(change) / 3 + _SINGLE_PRECISION, regular=True)
    # Rounding keeps every mean, so it costs nothing where the value is straight.
    nearby = recursion.around_due_date(2 * recursion.reach if recursion.is_blurred else 2)
    bend = np.abs(nearby - np.linspace(nearby[0], nearby[-1], len(nearby))).max()
    error = abs(change) + float(3 * bend if recursion.is_blurred else bend) + _SINGLE_PRECISION
    return Solved(recursion, value, min(error, max(value, 1 - value) + _SINGLE_PRECISION), regular=False)


def _is_narrow(law: Law, step: float) -> bool:
    return not isinstance(law, Discrete) and _middle_half(law) < _NARROW * step


@forgettable
@lru_cache(maxsize=4096)
def _middle_half(law: Law) -> float:
    return float(law.ppf(0.75) - law.ppf(0.25))
