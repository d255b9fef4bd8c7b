"""The time until a chain is absorbed, at given rates: a phase-type distribution.

Moments are sweeps. All else comes from the Laplace transform phi(z) = E[exp(-z T)]: the density has transform phi, the
CDF phi / z, and the earliness E[max(0, t - T)] has phi / z^2. The cost does not depend on how stiff the rates are.
"""

import numpy as np

from ...model.caching import cached_property
from ...model.progress import report
from .. import lanes
from ..compiled import flatten
from . import inversion, sweeps
from .chain import Chain

_TOLERANCE = 2e-10
_STIFF = 1e4  # past this ratio of the mean to the shortest step, differences between states lose too many digits
_CHEAP = 3_000  # transitions
SMALLEST_TIME = 1e-100


class PhaseType:
    """`means` holds the mean duration of each activity, and gradients are with respect to those."""

    def __init__(self, chain: Chain, means: np.ndarray) -> None:
        self.chain = chain
        self.means = np.maximum(means, max(means.max() * 1e-15, 1e-30))  # a zero duration is a very fast step
        self.rates = (np.bincount(chain.owner, minlength=len(means)) / self.means)[chain.owner]
        self._arrays = *chain.arrays, self.rates
        self.is_cheap = len(chain.step) <= _CHEAP
        self._bands: dict[tuple[int, int], inversion.Series] = {}
        self.time_left = np.ones(chain.states)
        self.slowest = sweeps.integrate(*self._arrays, self.time_left, 1.0)
        self.mean = float(self.time_left[0])

    def moment(self, order: int) -> float:
        value = np.ones(self.chain.states)
        for weight in range(1, order + 1):
            sweeps.integrate(*self._arrays, value, float(weight))
        return float(value[0])

    @cached_property
    def variance(self) -> float:
        return float(sweeps.variance(*self._arrays, self.time_left))

    def visits(self) -> np.ndarray:
        """The probability of passing through each state."""
        visits = np.zeros(self.chain.states)
        sweeps.mean_gradient(*self._arrays, self.time_left, visits)
        return visits

    def mean_gradient(self) -> np.ndarray:
        if self._stiff:
            return self._by_activity(self._critical_time(0.0)) / self.means
        by_rate = sweeps.mean_gradient(*self._arrays, self.time_left, np.zeros(self.chain.states))
        return self._by_activity(-self.rates * by_rate) / self.means

    def cdf(self, times: np.ndarray) -> np.ndarray:
        return np.clip(self._invert(times, 1), 0, 1)

    def pdf(self, times: np.ndarray) -> np.ndarray:
        at_zero = self.rates[0] if len(self.rates) == 1 else 0.0
        return np.where((times >= 0) & (times <= SMALLEST_TIME), at_zero, np.maximum(self._invert(times, 0), 0))

    def tardiness(self, due_date: float) -> float:
        """E[max(0, T - d)] = E[T] - d + E[max(0, d - T)]."""
        if due_date <= SMALLEST_TIME or self._surely_over(due_date):
            return max(self.mean - due_date, 0.0)
        return max(self.mean - due_date + float(self._integral(self.transform, due_date, 2)), 0.0)

    def earliness_between(self, first: float, last: float) -> inversion.Series:
        """E[max(0, d - T)] for any due date d in a narrow range, for little more work than one date takes."""
        window = first / (3 * last), 1 / 3
        return inversion.fit(
            lambda z: self.transform(z) / z**2, 3 * last, inversion.DAMPING, window, 1e-11 * first, self.is_cheap
        )

    def tardiness_with_gradient(self, due_date: float) -> tuple[float, np.ndarray]:
        if due_date <= SMALLEST_TIME or self._surely_over(due_date):
            return self.tardiness(due_date), self.mean_gradient() * (due_date <= SMALLEST_TIME)
        early = self._integral(self.transform_with_gradient, due_date, 2)
        gradient = np.maximum(self.mean_gradient() + early[1:] / self.means, 0)
        return max(self.mean - due_date + early[0], 0.0), gradient

    def late_with_gradient(self, due_date: float) -> tuple[float, np.ndarray]:
        if due_date <= SMALLEST_TIME or self._surely_over(due_date):
            return float(due_date <= SMALLEST_TIME), np.zeros(len(self.means))
        on_time = self._integral(self.transform_with_gradient, due_date, 1)
        return 1 - on_time[0], -on_time[1:] / self.means

    def variance_gradient(self) -> np.ndarray:
        """E[T^2] is twice the z^2 coefficient of the transform, which a small circle around zero picks out."""
        z = 0.05 / self.mean * np.exp(2j * np.pi * np.arange(lanes.WIDTH) / lanes.WIDTH)
        by_square = 2 * (self.transform_with_gradient(z)[:, 1:].T / z**2).mean(axis=1).real / self.means
        return by_square - 2 * self.mean * self.mean_gradient()

    def critical_links(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The chance that the critical path starts with each step, takes each link, and ends with each."""
        chance = np.empty(len(self.chain.step))
        sweeps.critical(*self._arrays, 0.0, chance)
        starts, opening = np.zeros(len(self.rates)), self.chain.first[1]
        starts[self.chain.step[:opening]] = chance[:opening]
        links, ends = sweeps.critical_links(*self._arrays, chance, *flatten(self.chain.steps.successors))
        return starts, links, ends

    def transform(self, z: np.ndarray, room: np.ndarray | None = None) -> np.ndarray:
        """E[exp(-z T)] at a multiple of eight points. Calls that share a `room` are spared mapping memory afresh."""
        room = self._room() if room is None else room
        z = z.astype(complex)
        if self.is_cheap:
            return sweeps.transforms(*self._arrays, z, room)
        found = []
        for points in z.reshape(-1, lanes.WIDTH):
            self._checkpoint()
            found.append(sweeps.transforms(*self._arrays, points, room))
        return np.concatenate(found)

    @cached_property
    def horizon(self) -> float:
        """A time by which the project has ended, but for a chance of 1e-11."""
        shifts, logs = self._chernoff
        return min(float(((logs + 25) / shifts).min()), 30 * self.mean)

    @cached_property
    def _chernoff(self) -> tuple[np.ndarray, np.ndarray]:
        """Pairs (u, c) such that P(T > t) <= exp(c - u t)."""
        shifts = self.slowest * np.array([0.02, 0.08, 0.25, 0.5, 0.7, 0.85, 0.93, 0.98])
        return shifts, self.log_transform(-shifts)

    @property
    def _stiff(self) -> bool:
        return bool(self.mean * self.rates.max(initial=0) > _STIFF)

    def _surely_over(self, time: float) -> bool:
        """The horizon costs a sweep, so it is asked only if need be."""
        return time >= 2 * self.mean and time >= self.horizon

    def log_transform(self, z: np.ndarray) -> np.ndarray:
        """At real points; infinite where the transform overflows or underflows."""
        with np.errstate(all="ignore"):
            logs = np.log(self.transform(z).real)
        return np.where(np.abs(logs) < 680, logs, np.inf)

    def _integral(self, transform: inversion.Transform, time: float, integrals: int) -> np.ndarray:
        """The density integrated up to one time: once for the CDF, twice for the earliness."""
        tolerance = 1e-11 * time ** (integrals - 1)
        return inversion.at_one_time(lambda z: (transform(z).T / z**integrals).T, time, tolerance, self.is_cheap)

    def transform_with_gradient(self, z: np.ndarray) -> np.ndarray:
        """Column 0 is the transform; the others are its derivatives by the logarithm of each activity's mean."""
        if self._stiff:
            by_step = np.array([-point * self._critical_time(point) for point in z])
            return np.column_stack([self.transform(z), self._by_activity(by_step.T).T])
        # One piece of memory, not two: the allocator then keeps it for the next call, and need not map it afresh.
        value, flow = lanes.rows(4 * self.chain.states).reshape(2, -1)
        found = []
        for block in self._blocks(z):
            self._checkpoint()
            sweeps.transform(*self._arrays, block, value)
            found += [value[: 2 * lanes.WIDTH].copy(), sweeps.transform_gradient(*self._arrays, block, value, flow)]
        parts = np.concatenate(found).reshape(-1, len(self.rates) + 1, 2, lanes.WIDTH)
        rows = (parts[:, :, 0] + 1j * parts[:, :, 1]).transpose(1, 0, 2).reshape(-1, len(z))
        return np.vstack([rows[:1], self._by_activity(-self.rates[:, None] * rows[1:])]).T

    def _critical_time(self, z: complex) -> np.ndarray:
        self._checkpoint()
        chance = np.empty(len(self.chain.step), type(z))
        sweeps.critical(*self._arrays, z, chance)
        return sweeps.critical_time(*self._arrays, z, chance)

    def _by_activity(self, by_step: np.ndarray) -> np.ndarray:
        total = np.zeros((len(self.means), *by_step.shape[1:]), by_step.dtype)
        np.add.at(total, self.chain.owner, by_step)
        return total

    def _room(self) -> np.ndarray:
        return lanes.rows(2 * self.chain.states)

    def _checkpoint(self) -> None:
        if not self.is_cheap:
            report("Sweeping the Markov chain")

    @staticmethod
    def _blocks(z: np.ndarray) -> np.ndarray:
        return np.hstack([z.real.reshape(-1, lanes.WIDTH), z.imag.reshape(-1, lanes.WIDTH)])

    def _invert(self, times: np.ndarray, integrals: int) -> np.ndarray:
        """The density or the CDF. Band 0 reaches the horizon, and each further band looks four times closer to zero."""
        values = np.where(times >= self.horizon, float(integrals), 0.0)
        pending = (times > SMALLEST_TIME) & (times < self.horizon)
        band = 0
        while pending.any():
            series = self._band(band, integrals)
            here = pending & (series.everywhere | (times >= series.period / 12))
            values[here] = series(times[here]) - integrals / np.expm1(series.damping)  # later periods, where F is 1
            pending &= ~here
            if pending.any():
                band += 1 + max(int(np.log(series.period / 12 / times[pending].max()) / np.log(4)), 0)
        return values

    def _band(self, band: int, integrals: int) -> inversion.Series:
        if (band, integrals) not in self._bands:
            period = 1.1 * self.horizon / 4**band
            shifts, logs = self._chernoff
            damping = 1.0 if band == 0 else inversion.DAMPING + min((logs - shifts * period).min(), 0)
            room = self._room()
            self._bands[band, integrals] = inversion.fit(
                lambda z: self.transform(z, room) / z**integrals,
                period,
                damping,
                (1 / 12, 1 / 1.1 if band == 0 else 1 / 3),
                _TOLERANCE if integrals else _TOLERANCE / self.mean,
                self.is_cheap,
            )
        return self._bands[band, integrals]
