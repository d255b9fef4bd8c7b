"""The short cuts that a large simulated project takes lose next to nothing."""

import numpy as np
import pytest

import stochalloc as sa
from stochalloc.solvers import time_limit
from stochalloc.solvers.continuous import sampled
from stochalloc.timing.simulation.runs import Runs
from tests.benchmarks.yardstick import three_points


@pytest.mark.parametrize("shape", ["deep", "wide"])
def test_the_default_plan_is_as_good_as_one_tuned_on_many_more_runs(shape):
    project = three_points(270, shape)
    plan = sa.solve(project)
    careful = sa.solve(project, samples=2**17, start=plan.allocation)
    own, other = (sa.evaluate(project, p.allocation, rng=9).objective for p in (plan, careful))
    assert own - other < min(5e-4 * other, plan.statistical_gap)
    assert plan.objective == pytest.approx(sa.evaluate(project, plan.allocation).objective, rel=1e-12)


def test_a_front_traced_by_prices_is_well_spread_and_lies_on_the_exact_one():
    project = sa.example("seventeen_states")
    front = sa.pareto_front(project, 9, engine="simulation")
    exact = sa.pareto_front(project, 41)
    assert front.values == pytest.approx(np.interp(front.direct_costs, exact.direct_costs, exact.values), rel=3e-3)
    steps = np.hypot(*(np.diff(figures) / np.ptp(figures) for figures in (front.direct_costs, front.values)))
    assert len(front) == 9 and steps.max() < 2.5 * steps.min()


def test_a_large_search_stops_early_only_where_that_costs_less_than_its_noise(monkeypatch):
    project = three_points(150)
    quick = sa.solve(project)
    monkeypatch.setattr(sampled, "_LARGE", sampled._USUAL)
    patient = sa.solve(project)
    assert quick.evaluations < patient.evaluations
    assert abs(quick.objective - patient.objective) < patient.standard_error / 3


def test_pooled_runs_are_the_same_runs():
    model = sa.example("library_fit_out").model
    means = model.mean_durations(model.lowest)
    apart, pooled = Runs(model, 1024, 0), Runs(model, 1024, 0, pooled=True)
    assert np.array_equal(apart.times(means), pooled.times(means))
    assert apart.gradient(means, apart.times(means)) == pytest.approx(pooled.gradient(means, apart.times(means)))


def test_a_plan_is_judged_on_fewer_runs_only_for_a_time_limit_and_says_so(monkeypatch):
    monkeypatch.setattr(time_limit, "_DRAWS_A_SECOND", 1000)  # so that 2,048 runs are expected to take a minute
    project = three_points(30)
    hurried = sa.solve(project, time_limit=500)
    assert hurried.message.endswith("only 2,048 runs were simulated.")
    assert hurried.objective == pytest.approx(sa.evaluate(project, hurried.allocation, samples=2048).objective)
    for plan in (sa.solve(project), sa.solve(project, samples=8192, time_limit=500)):
        assert "time limit" not in plan.message
        assert plan.standard_error < hurried.standard_error
