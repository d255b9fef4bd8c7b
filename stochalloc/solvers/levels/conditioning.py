"""Steps 1 and 2 of Algorithm 1: fix the durations of some activities so that the others are independent.

From Hashemin, Fatemi Ghomi and Modarres, "Optimal constrained non-renewable resource allocation in PERT networks with
discrete activity times", section 5.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np

from ...model.errors import TooLargeError
from ...timing.discrete.completion import step_cdf
from .instance import Part

MOST_PATHS = 2_000
_MOST_CASES = 2_000_000
_MOST_WORK = 2e9  # array cells, or about half a minute
_CALL = 2_000  # cells that one NumPy call is worth


class Conditioning:
    """`free` is the paper's Q, of which no two share a path, and `conditioned` is its R - Q."""

    def __init__(self, part: Part, due: int) -> None:
        if (count := part.network.count_paths()) > MOST_PATHS:
            raise TooLargeError(
                f"The paper's methods list every path, and this network has {count:,} (the limit is {MOST_PATHS:,}). "
                "Use the default method."
            )
        self.part, self.due, self.paths = part, due, part.network.paths()
        on_paths = Counter(activity for path in self.paths for activity in path)
        self.free: list[int] = []
        covered: set[int] = set()
        for activity in sorted(on_paths, key=lambda a: (on_paths[a], -a)):  # those on the fewest paths first
            if activity not in covered:
                self.free.append(activity)
                covered.update(*(path for path in self.paths if activity in path))
        self.free.sort()
        self.conditioned = sorted(covered.difference(self.free))
        self.cases = math.prod(int((part.chances[a] > 0).sum(axis=1).max()) for a in self.conditioned)

    def given(self, levels: Sequence[int]) -> tuple[np.ndarray, list[np.ndarray]]:
        """For these levels of the conditioned activities: the probability of each case, and for each free activity
        the chance, by level and case, that all the paths through it end in time (equation 7)."""
        part = self.part
        chances = [part.chances[a][level] for a, level in zip(self.conditioned, levels)]
        taken = dict(
            zip(self.conditioned, np.ix_(*(part.durations[a][p > 0] for a, p in zip(self.conditioned, chances))))
        )
        weights = reduce(np.multiply, np.ix_(*(p[p > 0] for p in chances)), np.ones(()))
        allowed = dict.fromkeys(self.free, np.full(weights.shape, self.due))
        for path in self.paths:
            left = self.due - sum(taken.get(activity, 0) for activity in path)
            if (free := next((a for a in path if a not in taken), None)) is None:
                weights = weights * (left >= 0)
            else:
                allowed[free] = np.minimum(allowed[free], left)
        in_time = [
            np.array([step_cdf(part.durations[a], p, allowed[a].ravel()) for p in part.chances[a]]) for a in self.free
        ]
        return weights.ravel(), in_time

    def check_size(self, method: str, total: int, each_allocation: bool) -> None:
        """Refuse, before starting, what would take more than about half a minute."""
        part, spare = self.part, total - self.part.least
        outer = _count([part.needs[a] for a in self.conditioned], spare)
        inner = _count(part.needs, spare) if each_allocation else outer * sum(len(part.needs[a]) for a in self.free) * 5
        work = outer * (len(self.paths) + len(self.free)) * 5 + inner * len(self.free)
        if self.cases > _MOST_CASES or work * (self.cases + _CALL) > _MOST_WORK:
            raise TooLargeError(
                f"The {method} method would try {_rough(inner if each_allocation else outer)} allocations, each over "
                f"{_rough(self.cases)} cases of the {len(self.conditioned)} activities that it conditions on. That "
                "would not finish in reasonable time; use the default method."
            )


def conditioned_ids(part: Part) -> tuple[str, ...]:
    """The activities that the paper conditions on; none are named if there are too many paths to tell."""
    if part.network.count_paths() > MOST_PATHS:
        return ()
    return tuple(part.ids[activity] for activity in Conditioning(part, 0).conditioned)


def affordable(needs: Sequence[Sequence[int]], total: int) -> Iterator[tuple[tuple[int, ...], int]]:
    """Every choice of levels that fits within `total`, with what it uses."""
    reserve = [sum(options[0] for options in needs[position:]) for position in range(len(needs) + 1)]
    stack: list[tuple[tuple[int, ...], int]] = [((), 0)]
    while stack:
        levels, used = stack.pop()
        if (position := len(levels)) == len(needs):
            yield levels, used
            continue
        for level, need in reversed(list(enumerate(needs[position]))):
            if used + need + reserve[position + 1] <= total:
                stack.append(((*levels, level), used + need))


def _count(needs: Sequence[Sequence[int]], spare: int) -> int:
    """How many choices use at most `spare` above the least. It stops early, with an underestimate, if very many do."""
    ways = Counter({0: 1})
    for options in needs:
        if len(ways) > 50_000 or ways.total() > 10**15:
            break
        grown: Counter[int] = Counter()
        for used, number in ways.items():
            grown.update({used + need - options[0]: number for need in options if used + need - options[0] <= spare})
        ways = grown
    return ways.total()


def _rough(number: int) -> str:
    return f"{number:,}" if number < 10**12 else f"over 10^{int(math.log10(number))}"
