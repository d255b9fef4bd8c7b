"""The completion time under a policy, from the probabilities of the states as they move through time."""

import warnings
from collections.abc import Iterable
from typing import Any, NamedTuple, NoReturn

import numpy as np
from scipy.interpolate import CubicHermiteSpline
from scipy.special import roots_sh_legendre

from ...model.caching import cached_property
from ...model.display import Summary
from ...model.errors import MethodError
from ...model.values import Seed
from ...timing.completion import CompletionTime, bisect
from .dynamics import DIRECT_COST, TIME, Dynamics, running
from .runs import hidden_work, outcomes, run
from .stepping import Point
from .values import Values

ACCURACY = 1e-4  # of a probability; and of the mean and the direct cost, relative to themselves
_TOLERANCES = (2e-5, 2e-6, 2e-7, 2e-8)
_TAIL_TOLERANCE = 2e-7
_MOST_WORK = 1e9  # steps times transitions, after which a pass is not refined
_OVER = 1e-13  # a chance of still running that counts as none
_CRITICAL_RUNS = 2**14


class _Passage(NamedTuple):
    """P(T > t) and its slope at some times, and all the entries at the last of them."""

    times: np.ndarray
    survival: np.ndarray
    slopes: np.ndarray
    last: np.ndarray

    def curve(self) -> CubicHermiteSpline:
        return CubicHermiteSpline(self.times, self.survival, self.slopes)


class _Early(NamedTuple):
    """The passage to the policy's horizon, with the figures that it settles."""

    passage: _Passage
    direct_cost: float
    mean: float
    overrun: float  # the expected time after the horizon


class SteeredTime(CompletionTime):
    """It is worked out when first asked for, to `ACCURACY`. Only criticality is simulated, and has a standard error."""

    def __init__(self, dynamics: Dynamics, values: Values) -> None:
        self.project = dynamics.project
        self._dynamics = dynamics
        self._values = values

    @property
    def x(self) -> np.ndarray:  # type: ignore[override]
        raise MethodError("This needs a fixed allocation, and an adaptive plan has a policy instead.")

    @property
    def allocation(self) -> Any:
        return None

    @property
    def states(self) -> int:
        return self._dynamics.chain.states

    @property
    def direct_cost(self) -> float:
        return self._early.direct_cost

    def mean(self) -> float:
        return self._early.mean

    def var(self) -> float:
        mean = self.mean()
        times, weights = self._nodes
        return float(weights @ (times - mean) ** 2)

    def rvs(self, size: int = 1, rng: Seed = None) -> np.ndarray:
        return outcomes(self._dynamics, self._dynamics.controls, self._values, size, rng).completion_time.to_numpy()

    def _run_table(self, samples: int, seed: int) -> NoReturn:
        raise MethodError("A policy has no fixed allocation to draw runs for. Call plan.policy.simulate().")

    def _moment(self, order: int) -> float:
        times, weights = self._nodes
        return float(weights @ times**order) if order else 1.0

    def _cdf(self, times: np.ndarray) -> np.ndarray:
        return 1 - self._sf(times)

    def _sf(self, times: np.ndarray) -> np.ndarray:
        return np.where(times < 0, 1.0, self._read(times, 0).clip(0, 1))

    def _pdf(self, times: np.ndarray) -> np.ndarray:
        return np.maximum(-self._read(times, 1), 0.0)

    def _ppf(self, chances: np.ndarray) -> np.ndarray:
        if self.states == 1:
            return np.zeros(len(chances))
        times = bisect(self._cdf, chances, 0.0, self._whole.x[-1])
        return np.select([chances == 0, chances == 1], [0.0, np.inf], times)

    def _tardiness(self, due_date: float) -> float:
        if due_date == self._values.horizon:
            return self._early.overrun
        end = self._whole.x[-1]
        return max(float(self._whole.integrate(min(due_date, end), end)), 0.0)

    def _criticality(self) -> np.ndarray:
        return self._shares_critical

    @cached_property
    def _shares_critical(self) -> np.ndarray:
        """An activity is critical if the longest paths to its finish and from there on add up to the whole."""
        dynamics = self._dynamics
        network = dynamics.model.network
        work = hidden_work(dynamics, _CRITICAL_RUNS, np.random.default_rng(0))
        ended = run(dynamics, dynamics.controls, self._values, work).ended
        start = np.zeros((len(network), _CRITICAL_RUNS))
        finish = np.zeros(start.shape)
        for a in network.order:
            start[a] = finish[list(network.predecessors[a])].max(axis=0, initial=0)
            finish[a] = np.maximum(ended[:, dynamics.chain.owner == a].max(axis=1, initial=0), start[a])
        critical = finish == finish.max(axis=0)
        for a in reversed(network.order):
            for later in network.successors[a]:
                critical[a] |= critical[later] & (start[later] == finish[a])
        return critical.mean(axis=1)

    def _criticality_errors(self) -> np.ndarray:
        chances = self._shares_critical
        return np.sqrt(chances * (1 - chances) / _CRITICAL_RUNS)

    def _summary(self) -> Summary:
        facts = [
            ("Engine", self.engine),
            ("States", f"{self.states:,}"),
            ("Mean", self.mean()),
            ("Standard deviation", self.std()),
            ("Due date", self.project.due_date),
            ("On-time probability", self.cdf(self.project.due_date)),
            ("Expected tardiness", self.tardiness()),
        ]
        return Summary(f"Completion time of {self.project.name} under its policy", facts, notes=self.project.notes)

    def _read(self, times: np.ndarray, derivative: int) -> np.ndarray:
        """Of P(T > t). The time after the horizon is followed only if it is asked about."""
        early = self._early.passage
        curve = early.curve() if times.max() <= early.times[-1] and len(early.times) > 1 else self._whole
        inside = (times >= 0) & (times <= curve.x[-1])
        return np.where(inside, curve(times.clip(0, curve.x[-1]), derivative), 0.0)

    @cached_property
    def _nodes(self) -> tuple[np.ndarray, np.ndarray]:
        """Times and probabilities that integrate against the density: a Gauss rule on each step."""
        breaks = self._whole.x
        roots, factors = roots_sh_legendre(5)
        times = (breaks[:-1, None] + np.outer(np.diff(breaks), roots)).ravel()
        return times, -self._whole(times, 1) * np.outer(np.diff(breaks), factors).ravel()

    @cached_property
    def _early(self) -> _Early:
        """With ever shorter steps, until two passes agree."""
        dynamics = self._dynamics
        fine = self._pass(_TOLERANCES[0])
        if self._values.horizon == 0:
            return fine
        for tolerance in _TOLERANCES[1:]:
            coarse = fine
            fine = self._pass(tolerance)
            error = _difference(coarse, fine, 1e-3 * dynamics.dearest or 1.0)
            if error <= ACCURACY:
                return fine
            if len(fine.passage.times) * len(dynamics.chain.step) > _MOST_WORK:
                break
        warnings.warn(f"The probabilities under this policy may be off by {error:.1g}.", RuntimeWarning, stacklevel=2)
        return fine

    def _pass(self, tolerance: float) -> _Early:
        dynamics = self._dynamics
        values = self._values
        passage = _passage(dynamics.follow(values.early, dynamics.at_start(), 0.0, values.horizon, tolerance))
        cost_left, time_left = dynamics.still_to_come(values.late)
        chances = passage.last[:DIRECT_COST]
        overrun = max(float(chances @ time_left), 0.0)
        direct_cost = float(passage.last[DIRECT_COST] + chances @ cost_left)
        return _Early(passage, direct_cost, float(passage.last[TIME]) + overrun, overrun)

    @cached_property
    def _whole(self) -> CubicHermiteSpline:
        """P(T > t), until it is negligible."""
        early = self._early.passage
        start = early.times[-1]
        late = _passage(self._dynamics.follow(self._values.at, early.last, start, np.inf, _TAIL_TOLERANCE))
        curve = late.curve()
        if start > 0:
            curve.extend(early.curve().c, early.times[:-1])
        return curve


def _passage(points: Iterable[Point]) -> _Passage:
    """It ends early if the project is as good as over."""
    rows = []
    for point in points:
        rows.append((point.time, running(point.value), running(point.slope)))
        if len(rows) > 1 and abs(running(point.value)) < _OVER:
            break
    times, survival, slopes = np.array(rows).T
    return _Passage(times, survival, slopes, point.value)


def _difference(coarse: _Early, fine: _Early, negligible_cost: float) -> float:
    times = fine.passage.times[fine.passage.times <= coarse.passage.times[-1]]
    of_chances = np.abs(coarse.passage.curve()(times) - fine.passage.survival[: len(times)]).max()
    of_mean = abs(coarse.mean - fine.mean) / (fine.mean or 1.0)
    of_cost = abs(coarse.direct_cost - fine.direct_cost) / (fine.direct_cost + negligible_cost)
    return float(max(of_chances, of_mean, of_cost))
