import numpy as np
import pytest
from scipy import integrate, stats

import stochalloc as sa
from stochalloc.timing.simulation.quantiles import Quantiles
from stochalloc.timing.simulation.uniforms import to_bits

TWINS = {
    "exponential(2)": stats.expon(scale=2),
    "erlang(6, 3)": stats.gamma(3, scale=2),
    "uniform(1, 4)": stats.uniform(1, 3),
    "triangular(1, 2, 5)": stats.triang(0.25, 1, 4),
    "triangular(1, 1, 5)": stats.triang(0, 1, 4),
    "triangular(1, 5, 5)": stats.triang(1, 1, 4),
    "pert(1, 2, 5)": stats.beta(2, 4, 1, 4),
    "beta(0.5, 3, 2, 4)": stats.beta(0.5, 3, 2, 2),
    "lognormal(3, 2)": stats.lognorm(np.sqrt(np.log(13 / 9)), scale=9 / np.sqrt(13)),
}
Q = np.linspace(0.001, 0.999, 31)


@pytest.mark.parametrize("text", TWINS)
def test_laws_match_scipy(text):
    law, twin = sa.law(text), TWINS[text]
    times = np.array([0, 0.5, 1.5, 2.5, 4.5, 9])
    assert (law.mean(), law.var()) == pytest.approx((twin.mean(), twin.var()))
    assert law.cdf(times) == pytest.approx(twin.cdf(times))
    assert law.ppf(Q) == pytest.approx(twin.ppf(Q))
    assert law.mean() * Quantiles([law]).units(to_bits(Q[None]))[0] == pytest.approx(twin.ppf(Q), rel=1e-4)
    areas = [integrate.quad(twin.cdf, 0, t, points=[1, 2, 4, 5])[0] for t in times]
    assert law.shortfall(times) == pytest.approx(areas, abs=1e-7)
    assert sa.law(str(law)) == law
    assert sa.law(str(sa.law(twin))).ppf(Q) == pytest.approx(twin.ppf(Q))


def test_numbers_and_degenerate_laws():
    assert sa.law(5) == sa.law("5") == sa.law("Exponential( 10/2 )")
    assert sa.law("pert(3, 3, 3)") == sa.law("constant(3)") == sa.law("discrete(3: 1)")
    assert sa.Activity("a", work=0).is_milestone


def test_rounded_probabilities_are_accepted():
    assert sa.law("discrete(1: 0.333, 2: 0.333, 3: 0.333)").mean() == pytest.approx(2, abs=1e-14)


def test_scipy_discrete_and_unnamed_laws():
    assert sa.law(stats.binom(2, 0.5, loc=1)).cdf([1, 2, 3]) == pytest.approx([0.25, 0.75, 1])
    assert sa.law(stats.rv_discrete(values=([1, 4], [0.5, 0.5]))).mean() == 2.5
    assert sa.law(stats.weibull_min(2)).mean() == pytest.approx(np.sqrt(np.pi) / 2)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("uniform(4, 1)", "low <= high"),
        ("unifrom(1, 4)", "Did you mean 'uniform'"),
        ("pert(1, 2)", r"pert\(low, mode, high\)"),
        ("erlang(3, 2.5)", "whole number"),
        ("erlang(3, 100000)", "1,000"),
        ("discrete(1: 0.5, 2: 0.4)", "sum to 0.9"),
        ("discrete(1: 1.5, 2: -0.5)", "negative"),
        ("exponential(nan)", "NaN"),
        (stats.norm(5, 1), "negative"),
        (stats.gamma, "freeze"),
    ],
)
def test_bad_laws(source, words):
    with pytest.raises(sa.ProjectError, match=words):
        sa.law(source)
