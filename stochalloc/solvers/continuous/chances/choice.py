"""Which scenarios may be late: the rows of an integer programme.

Along one path, scenarios that segment its activities alike differ only in their delay. Take those delays from the
longest down, with a 0-or-1 variable for each that says whether it may make the path late:

    the path's length + the longest delay - the sum of (each delay - the next) * its variable <= d

A delay that is too likely to be let go ends the list. A scenario is late if any of its paths is. This is far tighter
than a large constant for each scenario (Luedtke, Ahmed and Nemhauser, "An integer programming approach for linear
programs with probabilistic constraints").
"""

from itertools import pairwise

import numpy as np
from scipy import sparse

from ....model.kinds import ContinuousModel
from ....model.values import meets
from ....timing.scenarios import Scenarios
from ..fixed.rows import Rows, clock_of, matrix, widened

Array = np.ndarray

_CHANCE_UNIT = 1e-4  # so that the solver's tolerances do not hide a rare scenario
_AT_ONCE = 256  # late scenarios whose paths are looked up
_NEVER_LATE = -1


class Choice:
    """Knows only the paths that have made a scenario late so far. Its measure `SCORE` is the chance of being late."""

    def __init__(self, model: ContinuousModel, scenarios: Scenarios, grid: Array) -> None:
        self._scenarios = scenarios
        self._clock = clock_of(model)
        durations = np.array([model.mean_durations(x) for x in grid])
        self._shortest = durations.min(axis=0)
        self._longest = durations.max(axis=0)
        self._paths: dict[bytes, tuple[Array, float]] = {}  # how much each duration counts, and the lags

    def add_paths(self, means: Array, due_date: float) -> bool:
        """Say whether any was new."""
        times = self._scenarios.times(means)
        late = np.flatnonzero(~meets(times, due_date))
        late = late[np.argsort(-self._scenarios.chances[late], kind="stable")]
        known = len(self._paths)
        for chosen in np.split(late, range(_AT_ONCE, len(late), _AT_ONCE)) if len(late) else ():
            paths = self._scenarios.longest_paths(means, chosen)
            lags = times[chosen] - (paths * self._scenarios.durations(means, chosen).T).sum(axis=1)
            for path, lag in zip(paths, lags):
                self._paths.setdefault((np.round([*path, lag / self._clock], 11) + 0.0).tobytes(), (path, lag))
            if len(self._paths) > known:
                break
        return len(self._paths) > known

    def rows(self, due_date: float, most_late: float, others: Rows) -> Rows:
        """With `others`, which have no variables of their own."""
        chances = self._scenarios.chances
        first = len(self._longest) + 3
        width = first
        terms: list[dict[int, float]] = []
        limits = []
        lets_go = [np.full(len(chances), _NEVER_LATE)]  # for each path, the variable that makes each scenario late
        for path, lag in self._paths.values():
            lets_go.append(lets_go[0].copy())
            for members, gradients, delays in self._groups(path, lag):
                harmless = due_date - np.maximum(gradients * self._longest, gradients * self._shortest).sum()
                steps = _steps(delays, chances[members], harmless, most_late)
                variables = range(width, width + len(steps) - 1)
                width = variables.stop
                lengths = {int(a): gradients[a] for a in np.flatnonzero(gradients)}
                terms.append(lengths | dict(zip(variables, np.diff(steps) / self._clock)))
                limits.append((due_date - steps[0]) / self._clock)
                terms += [{shorter: 1, longer: -1} for longer, shorter in pairwise(variables)]
                limits += [0.0] * (len(terms) - len(limits))
                for variable, delay in zip(variables, steps):
                    lets_go[-1][members[delays == delay]] = variable

        whole = width - first
        kinds, kind_of = np.unique(np.transpose(lets_go), axis=0, return_inverse=True)
        late = {first - 1: -1.0}
        for kind, chance in zip(kinds, np.bincount(kind_of.ravel(), chances)):
            if causes := kind[kind != _NEVER_LATE].tolist():
                terms += [{cause: 1, width: -1} for cause in causes]
                late[width] = chance / _CHANCE_UNIT
                width += 1
        terms.append(late)
        below = sparse.csr_array(sparse.vstack([widened(others.below, width), matrix(terms, width)]))
        all_limits = np.concatenate([others.limits, limits, np.zeros(len(terms) - len(limits))])
        own = width - first
        return Rows(below, all_limits, np.tile([0.0, 1.0], (own, 1)), np.arange(own) < whole, _CHANCE_UNIT)

    def _groups(self, path: Array, lag: float) -> list[tuple[Array, Array, Array]]:
        """Scenarios in which the path has the same gradient by the mean durations; that gradient; and their delays."""
        can_move = self._shortest < self._longest
        gradients = path[:, None] * self._scenarios.units
        delays = lag + path @ self._scenarios.delays + (self._longest * ~can_move) @ gradients
        gradients[~can_move] = 0
        distinct, group_of = np.unique(gradients.T, axis=0, return_inverse=True)
        members = [np.flatnonzero(group_of.ravel() == group) for group in range(len(distinct))]
        return [(own, row, delays[own]) for own, row in zip(members, distinct)]


def _steps(delays: Array, chances: Array, harmless: float, most_late: float) -> Array:
    """The delays that may be let go, from the longest down, and last the one that may not."""
    values, places = np.unique(-delays, return_inverse=True)
    may_go = meets(np.bincount(places, chances).cumsum(), most_late) & (-values > harmless)
    last = max(harmless, (-values[~may_go]).max(initial=-np.inf))
    return np.append(-values[may_go], last)
