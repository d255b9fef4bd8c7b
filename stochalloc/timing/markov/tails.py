"""Far tails of a phase-type distribution, to relative accuracy.

Inverting the transform has a small absolute error, which swamps a tiny probability. Tilting by exp(-shift t), with the
shift that gives the best Chernoff bound, moves the time of interest into the bulk, where that error is harmless.
"""

import numpy as np

from . import inversion
from .phase_type import SMALLEST_TIME, PhaseType


def tail(law: PhaseType, time: float, integrals: int = 1, with_gradient: bool = False) -> tuple[float, np.ndarray]:
    """P(T <= t) below the mean, and P(T > t) above it; or with two integrals, the tardiness above it.

    The second result is the gradient by the mean durations, if it is asked for.
    """
    nothing = 0.0, np.zeros(len(law.means))
    if not len(law.rates) or time <= SMALLEST_TIME or time >= 1e3 * law.mean:
        return nothing
    is_right = time > law.mean
    shift, bound = _best_tilt(law, time, is_right)
    if not -700 < bound < np.inf:
        return nothing
    if abs(shift * time + inversion.DAMPING / 3) < 0.1:  # keep the first sample away from z = 0
        shift += 0.2 / time
    scale = np.exp(bound - shift * time)
    unit = 1.0 if integrals == 1 else law.slowest  # makes a tardiness a pure number

    # Column 0 is the value, and any others are its derivatives by the logarithm of each mean duration.
    means = np.append(law.mean, law.mean_gradient() * law.means) if with_gradient else np.array([law.mean])
    ones = np.eye(1, len(means))

    def tilted(points: np.ndarray) -> np.ndarray:
        z = points + shift
        transform = law.transform_with_gradient(z) if with_gradient else law.transform(z)[:, None]
        value = (ones - transform if is_right else transform) / z[:, None]
        if integrals == 2:
            value = (means - value) / z[:, None]
        return value * unit / scale

    found = inversion.at_one_time(tilted, time, 1e-11, law.is_cheap) * np.exp(bound) / unit
    gradient = found[1:] / law.means if with_gradient else nothing[1]
    return max(float(found[0]), 0.0), gradient


def _best_tilt(law: PhaseType, time: float, is_right: bool) -> tuple[float, float]:
    """The shift, and the logarithm of its Chernoff bound, by zooming in on a grid."""
    low, high = (-14, -1e-3) if is_right else (-5, np.log(len(law.rates) + 1))
    for _ in range(3):
        exponents = np.linspace(low, high, 16)
        shifts = law.slowest * np.expm1(exponents) if is_right else np.exp(exponents) / time
        bounds = law.log_transform(shifts) + shifts * time
        best = int(bounds.argmin())
        low = exponents[max(best - 1, 0)]
        high = exponents[min(best + 1, 15)]
    return shifts[best], bounds[best]
