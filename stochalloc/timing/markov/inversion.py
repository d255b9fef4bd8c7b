"""From a Laplace transform back to a function of time, with the error under control.

Sampling the transform of f at z = (A + 2 pi i k) / P gives the Fourier series, with period P, of f(t) exp(-A t / P)
plus its copies from later periods. The damping A makes those copies negligible or known. Terms are added until
either they die out, which is soon for a long chain, or two smoothly tapered sums agree. Tapering confines the effect
of the corner at t = 0 to its neighbourhood, so it serves short and stiff chains, on a window away from zero.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from ...model.errors import TooLargeError

Transform = Callable[[np.ndarray], np.ndarray]

DAMPING = 30.0  # later periods count for exp(-30) = 1e-13
_SHARPNESS = 30.0  # a taper leaks exp(-30) of the corner
_BLOCK = 8
_USUAL_TERMS = 160
_MOST_TERMS = 200_000


@dataclass(frozen=True)
class Series:
    """A function on [0, period). Unless `everywhere`, it holds only in the window that it was fitted for."""

    period: float
    damping: float
    terms: np.ndarray
    everywhere: bool

    def __call__(self, times: np.ndarray) -> np.ndarray:
        turns = times / self.period
        if len(times) < 40:
            total = np.exp(2j * np.pi * np.outer(turns, np.arange(len(self.terms)))) @ self.terms
        else:
            total = np.polyval(self.terms[::-1], np.exp(2j * np.pi * turns))
        return (total.real.T * np.exp(self.damping * turns)).T


def fit(
    transform: Transform, period: float, damping: float, window: tuple[float, float], tolerance: float, cheap: bool
) -> Series:
    """The series of a function, to `tolerance` in `window` (fractions of the period).

    `transform` may give further columns, such as a gradient, that converge along with the first. If it is `cheap`,
    many terms are taken at once.
    """
    growth = np.exp(damping * window[1])
    enough_to_taper = 1.25 * _SHARPNESS / (np.pi * min(window[0], 1 - window[1]))
    parts: list[np.ndarray] = []
    count, wanted = 0, max(enough_to_taper, 64) if cheap else 2 * _BLOCK
    while count < _MOST_TERMS:
        indices = np.arange(count, _BLOCK * np.ceil(wanted / _BLOCK))
        parts.append(transform((damping + 2j * np.pi * indices) / period) * (2 / period))
        terms = np.concatenate(parts)
        terms[0] /= 2
        count = len(terms)
        if growth * _remainder(terms) <= tolerance:
            return Series(period, damping, terms, everywhere=True)
        if count >= enough_to_taper and _disagreement(terms, damping, window) <= tolerance:
            return Series(period, damping, (terms.T * _taper(count)).T, everywhere=False)
        wanted = count * (1.5 if cheap else 1.08)
    raise TooLargeError(f"The distribution did not converge in {_MOST_TERMS:,} terms. Use the simulation engine.")


def at_one_time(transform: Transform, time: float, tolerance: float, cheap: bool) -> np.ndarray:
    """The value at a single time, of a function that grows no faster than a line."""
    if cheap:  # nearly always enough, and without the bookkeeping that would cost more than the transform
        points, weights = _rule(_USUAL_TERMS)
        value, disagreement = weights @ transform(points / time) / time
        if abs(disagreement.flat[0]) <= tolerance:
            return value.real
    return fit(transform, 3 * time, DAMPING, (1 / 3, 1 / 3), tolerance, cheap)(np.array([time]))[0]


def _remainder(terms: np.ndarray) -> float:
    """What the terms to come add up to, judged from how fast the last ones shrink."""
    earlier, last = np.abs(terms[-8:]).reshape(2, -1).max(axis=1)
    if last < 1e-300:
        return 0.0
    return 2 * last / (1 - (last / earlier) ** 0.25) if last < 0.999 * earlier else np.inf


def _disagreement(terms: np.ndarray, damping: float, window: tuple[float, float]) -> float:
    """The largest difference, across the window, between tapering over all the terms and over four fifths.

    At a single time it counts the imaginary part too, since the real part alone can pass through zero by chance.
    """
    count, first = len(terms), terms.reshape(len(terms), -1)[:, 0]
    if window[0] == window[1]:
        return abs(first @ _contrast(count, window[0])) * np.exp(damping * window[0])
    points = 6 * count
    inside = np.arange(round(window[0] * points), round(window[1] * points) + 1)
    difference = np.fft.ifft(first * _contrast(count, 0.0), points, norm="forward")[inside].real
    return float(np.abs(difference * np.exp(damping * inside / points)).max())


@lru_cache(maxsize=1)
def _rule(count: int) -> tuple[np.ndarray, np.ndarray]:
    """For time 1: where to sample the transform, and the weights of the tapered sum and of its disagreement."""
    k = np.arange(count)
    weights = np.array([_taper(count) * np.exp(2j * np.pi * k / 3), _contrast(count, 1 / 3)])
    return (DAMPING + 2j * np.pi * k) / 3, weights * np.where(k, 2 / 3, 1 / 3) * np.exp(DAMPING / 3)


@lru_cache(maxsize=64)
def _contrast(count: int, turn: float) -> np.ndarray:
    """The difference between the two tapers, turned to one point of the period."""
    fewer = 4 * count // 5
    return (_taper(count) - np.pad(_taper(fewer), (0, count - fewer))) * np.exp(2j * np.pi * turn * np.arange(count))


@lru_cache(maxsize=64)
def _taper(count: int) -> np.ndarray:
    """Weights that fall from one to zero as the integral of a Kaiser window."""
    window = special.i0(_SHARPNESS * np.sqrt(1 - np.linspace(-1, 1, count) ** 2))
    return window[::-1].cumsum()[::-1] / window.sum()
