import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, stats

import stochalloc as sa
from stochalloc import Activity as A
from tests.support import random_alternative

PUBLISHED_PLAN = dict(zip("123456789", [4, 2, 6, 2, 2, 6, 3, 1, 1]))


def one_path(*laws):
    return sa.Project([A(i, arc=(i, i + 1), probability=1, levels={1: law}) for i, law in enumerate(laws)], due_date=1)


def test_the_papers_paths_and_sinks():
    analysis = sa.path_analysis(sa.example("branching_nine"), PUBLISHED_PLAN)
    assert ["".join(path.activities) for path in analysis.paths] == ["1379", "124579", "1246", "1378", "124578"]
    assert [path.probability for path in analysis.paths] == pytest.approx([0.7125, 0.16625, 0.075, 0.0375, 0.00875])
    published = [0.9035535, 0.1687556, 0.9823442, 0.9882507, 0.7584068]
    assert [path.cdf(9) for path in analysis.paths] == pytest.approx(published, abs=5e-4)
    sinks = analysis.sinks["end 1"], analysis.sinks["end 2"]
    assert [sink.cdf(9) for sink in sinks] == pytest.approx([0.96801, 0.76454], abs=1e-3)
    assert [sink.probability * sink.cdf(9) for sink in sinks] == pytest.approx([0.11737, 0.67184], abs=1e-3)


def test_the_three_evaluators_agree():
    for path in sa.path_analysis(sa.example("branching_nine"), PUBLISHED_PLAN).paths:
        sampled = path.estimate(9, "monte-carlo", rng=3)
        assert path.estimate(9, "quadrature").value == pytest.approx(path.cdf(9), abs=2e-5)
        assert abs(sampled.value - path.cdf(9)) < 4 * sampled.standard_error < 0.01
        assert sampled == path.estimate(9, "monte-carlo", rng=3)


@pytest.mark.parametrize("count", [1, 2, 3, 30])
def test_sums_of_uniforms_and_of_exponentials(count):
    times = count * np.array([0.01, 0.37, 0.5, 0.61])
    terms = [[(-1) ** k * math.comb(count, k) * (Fraction(t) - k) ** count for k in range(int(t) + 1)] for t in times]
    uniform = [float(sum(row) / math.factorial(count)) for row in terms]
    shifted = sa.completion_time(one_path(*["uniform(0, 1)"] * count, f"constant({math.pi})"))
    assert shifted.cdf(times + math.pi) == pytest.approx(uniform, abs=1e-6)
    time, gamma = sa.completion_time(one_path(*[0.5] * count)), stats.gamma(count, scale=0.5)
    assert time.cdf(times) == pytest.approx(gamma.cdf(times), abs=1e-6)
    assert time.pdf(times[1:]) == pytest.approx(gamma.pdf(times[1:]), abs=1e-3)
    assert time.ppf([0.1, 0.99]) == pytest.approx(gamma.ppf([0.1, 0.99]), rel=1e-4)
    assert time.moment(3) == pytest.approx(gamma.moment(3))
    assert time.tardiness(times[2]) == pytest.approx(integrate.quad(gamma.sf, times[2], np.inf)[0], abs=1e-6)


@pytest.mark.parametrize(
    "law",
    [
        "beta(0.5, 0.5, 0, 2)",
        "lognormal(1, 3)",
        "triangular(0, 0, 2)",
        "erlang(1, 4)",
        "uniform(1, 1.0001)",
        stats.weibull_min(2),
    ],
)
def test_awkward_laws_against_an_integral(law):
    other = sa.law("pert(0, 1, 3)")
    expected = integrate.quad(lambda q: other.cdf(2.2 - sa.law(law).ppf(q)), 0, 1, limit=200, epsabs=1e-10)[0]
    assert sa.path_analysis(one_path(law, other)).paths[0].cdf(2.2) == pytest.approx(expected, abs=1e-6)


def test_constants_meet_the_due_date_exactly():
    path = sa.path_analysis(one_path("constant(0.1)", "constant(0.2)")).paths[0]
    for evaluator in ("convolution", "monte-carlo", "quadrature"):
        assert [path.estimate(t, evaluator).value for t in (0.2999999, 0.3)] == [0, 1]


@pytest.mark.parametrize("seed", range(6))
def test_the_network_is_the_mixture_of_its_paths_and_matches_simulation(seed):
    project = random_alternative(seed, nodes=5)
    time, times = sa.completion_time(project), project.due_date * np.array([0.5, 1, 1.7])
    mixture = sum(path.probability * path.cdf(times) for path in sa.path_analysis(project).paths)
    simulated = sa.completion_time(project, engine="simulation")
    assert time.cdf(times) == pytest.approx(mixture, abs=1e-6)
    assert time.cdf(times) == pytest.approx(simulated.cdf(times), abs=0.01)
    assert (time.mean(), time.var()) == pytest.approx((time.rvs(100_000, rng=1).mean(), simulated.var()), rel=0.03)


def test_nested_quadrature_refuses_a_long_path():
    with pytest.raises(sa.TooLargeError, match="convolution"):
        sa.path_analysis(one_path(*[1] * 30)).paths[0].estimate(30, "quadrature")
