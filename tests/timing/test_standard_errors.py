"""An error bar is a claim: 1.96 standard errors hold the truth for about 95 seeds in 100."""

import numpy as np
import pytest
from scipy import stats

import stochalloc as sa
from tests.support import parallel, series

LAWS = [
    *("exponential(2)", "erlang(6, 3)", "uniform(1, 4)", "triangular(1, 2, 5)", "pert(2, 5, 14)", "beta(0.5, 3, 2, 4)"),
    *("lognormal(3, 2)", "lognormal(1, 10)", "discrete(1: 0.3, 2: 0.7)", "discrete(1: 0.9999, 1000: 0.0001)"),
]


def simulations(project, samples=512, seeds=100):
    return [sa.completion_time(project, engine="simulation", samples=samples, rng=seed) for seed in range(seeds)]


def assert_covered(estimates, errors, truth):
    scores = np.abs(np.subtract(estimates, truth)) / errors
    assert np.mean(scores < 1.96) >= 0.88
    assert np.mean(scores > 0.3) > 0.5  # nor are the bars idly wide


@pytest.mark.parametrize("law", LAWS)
def test_the_mean_of_every_law(law):
    times = simulations(series(law, law, law))
    assert_covered([t.mean() for t in times], [t.standard_error() for t in times], 3 * sa.law(law).mean())


def test_the_tables_have_no_bias_at_the_default_number_of_runs():
    times = simulations(series(*["pert(2, 5, 14)"] * 3), samples=None)
    assert_covered([t.mean() for t in times], [t.standard_error() for t in times], 18)


def test_probabilities_percentiles_tardiness_and_criticality():
    project = sa.example("house")
    exact = sa.completion_time(project)
    due = exact.ppf(0.8)
    times = simulations(project, 2048)
    assert_covered([t.cdf(due) for t in times], [t.standard_error("cdf", due) for t in times], 0.8)
    assert_covered([t.ppf(0.8) for t in times], [t.standard_error("ppf", 0.8) for t in times], due)
    errors = [t.standard_error("tardiness", due) for t in times]
    assert_covered([t.tardiness(due) for t in times], errors, exact.tardiness(due))
    name, chance = min(exact.criticality().items(), key=lambda item: abs(item[1] - 0.5))
    assert_covered(
        [t.criticality()[name] for t in times], [t.standard_error("criticality")[name] for t in times], chance
    )
    assert exact.standard_error("ppf", 0.8) == exact.standard_error("criticality")[name] == 0


def test_what_no_run_has_seen_still_has_an_error():
    time = sa.completion_time(parallel(1, stats.uniform(0, 1e-9)), samples=1024)
    assert (time.sf(14), time.tardiness(14), time.criticality()["1"]) == (0, 0, 0)
    assert time.standard_error("cdf", 14) > np.exp(-14)
    assert time.standard_error("tardiness", 14) > np.exp(-14)
    assert time.standard_error("criticality")["1"] > 0
    assert time.standard_error("ppf", 1 - 1e-6) == np.inf
    rare = sa.completion_time(
        series("constant(1)", risks=[sa.Risk("flood", 1e-8, [0], delay=1e6)]), engine="simulation"
    )
    assert rare.mean() == 1
    assert 1.96 * rare.standard_error() > 0.01


def test_a_branch_that_no_run_takes_still_has_an_error():
    usual = sa.Activity("usual", arc=(0, 1), probability=1 - 1e-8, levels={1: "constant(1)"})
    rare = sa.Activity("rare", arc=(0, 1), probability=1e-8, levels={1: "constant(1e6)"})
    time = sa.completion_time(sa.Project([usual, rare]), engine="simulation")
    assert 1.96 * time.standard_error() > abs(time.mean() - 1.01) > 0


def test_a_percentile_needs_its_probability():
    with pytest.raises(sa.ProjectError, match="from 0 to 1"):
        sa.completion_time(series(1)).standard_error("ppf", 80)
