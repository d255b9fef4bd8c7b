"""The normal law, which is cut off at both ends."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import stochalloc as sa


@pytest.mark.parametrize(("mean", "sd"), [(10, 1), (3, 2), (1e-3, 1e-3), (500, 1)])
def test_against_scipy(mean, sd):
    law, other = sa.law(f"normal({mean}, {sd})"), stats.truncnorm(-mean / sd, mean / sd, mean, sd)
    chances = np.array([0.01, 0.4, 0.9])
    times = other.ppf(chances)
    assert (law.mean(), law.var()) == approx((other.mean(), other.var())) and sa.law(str(law)) == law
    assert law.ppf(chances) == approx(times) and law.cdf(times) == approx(chances) and law.ppf(0) >= 0
    assert law.shortfall(times) == approx([integrate.quad(other.cdf, max(mean - 9 * sd, 0), t)[0] for t in times])
    ending = sa.completion_time(sa.Project([sa.Activity("a", work=law)]))
    assert ending.cdf(times) == approx(chances, abs=1e-3)


def test_one_that_would_often_be_negative_is_refused():
    with pytest.raises(sa.FormulaError, match="negative"):
        sa.law("normal(2, 5)")
