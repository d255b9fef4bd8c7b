"""Steps 1 and 2 of Algorithm 1: fix the durations of some activities so that the others are independent.

From Hashemin, Fatemi Ghomi and Modarres, "Optimal constrained non-renewable resource allocation in PERT networks with
discrete activity times", section 5.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from ...model.errors import TooLargeError
from ...model.progress import report
from ...timing.steps import step_cdf
from .instance import Part

MOST_PATHS = 2_000
_MOST_CASES = 2_000_000
_MOST_WORK = 2e9  # array cells, or about half a minute
_CALL = 2_000  # cells that one NumPy call is worth
_CALLS = 5  # for each path, and for each level of a free activity


class Cases(NamedTuple):
    """The ways that the conditioned activities can turn out.

    `in_time[k][l, b]` is the chance that all paths through the k-th free activity, at level l, end in time in case b.
    """

    weights: np.ndarray
    in_time: list[np.ndarray]


class Conditioning:
    """`free` is the paper's Q, of which no two share a path, and `conditioned` is its R - Q."""

    def __init__(self, part: Part, due: int) -> None:
        count = part.network.count_paths()
        if count > MOST_PATHS:
            raise TooLargeError(
                f"The paper's methods list every path, and this network has {count:,} (the limit is {MOST_PATHS:,}). "
                "Use the default method."
            )
        self.part = part
        self.due = due
        self.paths = part.network.paths()
        self.free = _free_activities(self.paths)
        self.conditioned = [activity for activity in range(len(part.ids)) if activity not in self.free]

    def named_paths(self) -> tuple[tuple[str, ...], ...]:
        return tuple(tuple(self.part.ids[activity] for activity in path) for path in self.paths)

    def allocations(self, total: int) -> Iterator[tuple[tuple[int, ...], int]]:
        """Equation 10: the levels of the conditioned activities that leave the free ones their least."""
        reserve = sum(self.part.needs[activity][0] for activity in self.free)
        return affordable([self.part.needs[activity] for activity in self.conditioned], total - reserve)

    def joined(self, conditioned: Sequence[int], free: Sequence[int]) -> tuple[int, ...]:
        """The levels of both kinds of activity, in the part's order."""
        by_activity = dict(zip([*self.conditioned, *self.free], [*conditioned, *free]))
        return tuple(by_activity[activity] for activity in range(len(by_activity)))

    def given(self, levels: Sequence[int]) -> Cases:
        """Equation 7, for these levels of the conditioned activities. Each of them has an axis of its own."""
        part = self.part
        durations = []
        chances = []
        for activity, level in zip(self.conditioned, levels):
            possible = part.chances[activity][level] > 0
            durations.append(part.durations[activity][possible])
            chances.append(part.chances[activity][level][possible])
        shape = [len(own) for own in durations if len(own) > 1] or [1]
        taken = dict(zip(self.conditioned, _on_axes(durations)))
        weights = reduce(np.multiply, _on_axes(chances), np.ones(shape))

        allowed = dict.fromkeys(self.free, np.full(shape, self.due))
        for path in self.paths:
            report("Conditioning on the shared activities")
            left = self.due - sum(taken.get(activity, 0) for activity in path)
            free = next((activity for activity in path if activity not in taken), None)
            if free is None:
                weights = weights * (left >= 0)
            else:
                allowed[free] = np.minimum(allowed[free], left)
        in_time = [
            np.array(
                [step_cdf(part.durations[activity], own, allowed[activity].ravel()) for own in part.chances[activity]]
            )
            for activity in self.free
        ]
        return Cases(weights.ravel(), in_time)

    def check_size(self, method: str, total: int, each_allocation: bool) -> None:
        """Refuse, before starting, what would take more than about half a minute."""
        part = self.part
        spare = total - part.least
        cases = math.prod(int((part.chances[activity] > 0).sum(axis=1).max()) for activity in self.conditioned)
        outer = _count([part.needs[activity] for activity in self.conditioned], spare)
        if each_allocation:
            allocations = inner = _count(part.needs, spare)
        else:
            allocations = outer
            inner = outer * sum(len(part.needs[activity]) for activity in self.free) * _CALLS
        calls = outer * (len(self.paths) + len(self.free)) * _CALLS + inner * len(self.free)
        if cases > _MOST_CASES or calls * (cases + _CALL) > _MOST_WORK:
            raise TooLargeError(
                f"The {method} method would try {_rough(allocations)} allocations, each over {_rough(cases)} cases of "
                f"the {len(self.conditioned)} activities that it conditions on. That would not finish in reasonable "
                "time; use the default method."
            )


def conditioned_ids(part: Part) -> tuple[str, ...]:
    """The activities that the paper conditions on; none are named if there are too many paths to tell."""
    if part.network.count_paths() > MOST_PATHS:
        return ()
    free = _free_activities(part.network.paths())
    return tuple(name for activity, name in enumerate(part.ids) if activity not in free)


def affordable(needs: Sequence[Sequence[int]], total: int) -> Iterator[tuple[tuple[int, ...], int]]:
    """Every choice of levels that fits within `total`, with what it uses. The lowest levels come first."""
    reserve = [sum(own[0] for own in needs[position + 1 :]) for position in range(len(needs))]
    stack: list[tuple[tuple[int, ...], int]] = [((), 0)]
    while stack:
        levels, used = stack.pop()
        position = len(levels)
        if position == len(needs):
            yield levels, used
            continue
        for level, need in reversed(list(enumerate(needs[position]))):
            if used + need + reserve[position] <= total:
                stack.append(((*levels, level), used + need))


def _free_activities(paths: list[tuple[int, ...]]) -> list[int]:
    """Equations 4 to 6: take an activity on the fewest paths, strike out all that share a path with it, and repeat."""
    on_paths = Counter(activity for path in paths for activity in path)
    free = []
    covered: set[int] = set()
    for activity in sorted(on_paths, key=lambda activity: (on_paths[activity], -activity)):
        if activity not in covered:
            free.append(activity)
            covered.update(*(path for path in paths if activity in path))
    return sorted(free)


def _on_axes(arrays: list[np.ndarray]) -> list[np.ndarray]:
    """Each along an axis of its own. A single value needs none, and NumPy has only so many."""
    spread = iter(np.ix_(*(array for array in arrays if len(array) > 1)))
    return [next(spread) if len(array) > 1 else array for array in arrays]


def _count(needs: Sequence[Sequence[int]], spare: int) -> int:
    """How many choices use at most `spare` above the least. It stops early, with an underestimate, if very many do."""
    ways = Counter({0: 1})
    for own in needs:
        report("Counting the allocations")
        if len(ways) > 50_000 or ways.total() > 10**15:
            break
        grown: Counter[int] = Counter()
        for used, number in ways.items():
            for need in own:
                if used + need - own[0] <= spare:
                    grown[used + need - own[0]] += number
        ways = grown
    return ways.total()


def _rough(number: int) -> str:
    return f"{number:,}" if number < 10**12 else f"over 10^{int(math.log10(number))}"
