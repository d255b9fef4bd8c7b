"""A duration law through two or three given percentiles."""

import math
from functools import lru_cache

import scipy

from ...model.caching import forgettable
from ...model.errors import FileError
from ...model.laws import Beta, Law, Lognormal
from ...model.values import rounded

_PERT_SHAPES = 6  # the sum of the two shapes of a pert law


def beta_through(chances: tuple[float, ...], times: list[float]) -> Law | None:
    """The pert-like law with these three quantiles, if there is one that stays above zero."""
    shape = _shape_with(chances, (times[1] - times[0]) / (times[2] - times[0]))
    if shape is None:
        return None
    first, _, last = scipy.special.betaincinv(shape, _PERT_SHAPES - shape, chances)
    width = (times[2] - times[0]) / (last - first)
    low = times[0] - first * width
    if low < 0:
        return None
    return Beta(*(rounded(value, 10) for value in (shape, _PERT_SHAPES - shape, low, low + width)))


@forgettable
@lru_cache(maxsize=1024)
def _shape_with(chances: tuple[float, ...], share: float) -> float | None:
    """The first shape of the beta law whose middle quantile lies this share of the way between the outer ones."""

    def excess(shape: float) -> float:
        first, middle, last = scipy.special.betaincinv(shape, _PERT_SHAPES - shape, chances)
        return (middle - first) / (last - first) - share

    least, most = 0.3, _PERT_SHAPES - 0.3
    return scipy.optimize.brentq(excess, least, most) if excess(least) < 0 < excess(most) else None


def lognormal_through(chances: tuple[float, ...], times: list[float]) -> Law:
    if times[0] == 0:
        raise FileError("a percentile of zero leaves no room for shorter durations. Give three estimates instead.")
    scores = scipy.special.ndtri(chances)
    sigma = math.log(times[-1] / times[0]) / (scores[-1] - scores[0])
    if sigma > 3:
        raise FileError(f"the percentiles {times[0]:g} and {times[-1]:g} are too far apart to fit a law.")
    mean = times[0] * math.exp(sigma**2 / 2 - sigma * scores[0])
    return Lognormal(rounded(mean, 10), rounded(mean * math.sqrt(math.expm1(sigma**2)), 10))
