from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
import pytest
from scipy import stats

import stochalloc as sa
from stochalloc.timing.markov.chain import chain
from stochalloc.timing.markov.response import MarkovResponse
from tests.support import DenseChain, longest_paths, parallel, random_continuous, series


@pytest.mark.parametrize("seed", range(20))
def test_random_networks_match_dense_algebra(seed):
    project = random_continuous(seed)
    allocation = dict(zip(project.ids, np.random.default_rng(seed).uniform(1, 3, 6)))
    time, dense = sa.completion_time(project, allocation), DenseChain(project, allocation)
    assert time.states == dense.states
    assert [time.moment(k) for k in (1, 2, 5)] == pytest.approx([dense.moment(k) for k in (1, 2, 5)], rel=1e-10)
    assert time.var() == pytest.approx(dense.moment(2) - dense.moment(1) ** 2, rel=1e-10)
    times = time.mean() * np.array([0, 1e-6, 0.01, 0.3, 1, 2, 5, 40])
    assert time.cdf(times) == pytest.approx([1 - dense.sf(t) for t in times], abs=1e-9)
    assert time.pdf(times) == pytest.approx([dense.pdf(t) for t in times], abs=1e-9)
    assert time.sf(times) == pytest.approx([dense.sf(t) for t in times], rel=1e-7, abs=0)
    assert [time.tardiness(t) for t in times] == pytest.approx([dense.tardiness(t) for t in times], rel=1e-6, abs=0)


@pytest.mark.parametrize("count", [1, 2, 7, 200, 3000])
def test_equal_rates_in_series_are_erlang(count):
    time, erlang = sa.completion_time(series(*[2] * count)), stats.gamma(count, scale=2)
    chances = np.array([1e-12, 1e-4, 0.1, 0.5, 0.9, 1 - 1e-4, 1 - 1e-12])
    times = erlang.ppf(chances)
    assert time.cdf(times) == pytest.approx(chances, abs=1e-9)
    assert time.pdf(times) == pytest.approx(erlang.pdf(times), abs=1e-9)
    assert time.ppf(chances) == pytest.approx(times, rel=1e-7, abs=0)
    assert time.sf(erlang.isf(1e-40)) == pytest.approx(1e-40, rel=1e-7, abs=0)
    assert time.cdf(erlang.ppf(1e-40)) == pytest.approx(1e-40, rel=1e-7, abs=0)


def test_stiff_parallel_activities_with_thousands_of_states():
    means = np.logspace(-6, 5, 12)
    time, times = sa.completion_time(parallel(*means)), np.logspace(-8, 7, 61)
    assert time.states == 4096
    assert time.cdf(times) == pytest.approx(np.prod(-np.expm1(-times[:, None] / means), axis=1), abs=1e-9)


def test_stiff_gradients_match_closed_forms():
    time = sa.completion_time(series(1e-6, 1e4))
    assert time.mean_gradient() == pytest.approx({"0": -1e-6, "1": -1e4}, rel=1e-10, abs=0)
    assert time.tardiness_gradient(1e4) == pytest.approx({"0": -1e-6 / np.e, "1": -2e4 / np.e}, rel=1e-8, abs=0)


def test_edges_of_every_function():
    time = sa.completion_time(series(4))
    assert time.cdf([-1, 0, np.inf]).tolist() == [0, 0, 1]
    assert time.sf([-1, 0, np.inf]).tolist() == [1, 1, 0]
    assert time.pdf([-1, 0, np.inf]).tolist() == [0, 0.25, 0]
    assert time.ppf([0, 1]).tolist() == [0, np.inf]
    assert np.isnan([time.ppf(1.5), time.cdf(np.nan)]).all()
    assert time.cdf(np.ones((2, 3))).shape == (2, 3)


def test_a_project_of_milestones_takes_no_time():
    plan = sa.solve(series(0, 0, due_date=1, lateness_cost=1))
    assert (plan.completion_time.states, plan.mean, plan.on_time_probability, plan.objective) == (1, 0, 1, 0)


@pytest.mark.parametrize("seed", range(6))
def test_gradients_match_differences(seed):
    project = random_continuous(seed, due_date=6)
    x = dict.fromkeys(project.ids, 1.7)
    time = sa.completion_time(project, x)
    for name in project.ids:
        up, down = (DenseChain(project, x | {name: 1.7 + h}) for h in (1e-5, -1e-5))
        assert time.mean_gradient()[name] == pytest.approx((up.moment(1) - down.moment(1)) / 2e-5, abs=1e-8)
        assert time.tardiness_gradient()[name] == pytest.approx((up.tardiness(6) - down.tardiness(6)) / 2e-5, abs=1e-8)


@pytest.mark.parametrize("seed", range(8))
def test_criticality_matches_simulation(seed):
    project, rng = random_continuous(seed, size=7), np.random.default_rng(seed)
    durations = {a.id: rng.gamma(a.phases, a.work.mean() / a.phases, 100_000) for a in project.activities}
    expected = {name: critical.mean() for name, critical in longest_paths(project, durations)[1].items()}
    assert sa.completion_time(project).criticality() == pytest.approx(expected, abs=0.007)


def test_samples_follow_the_cdf_and_the_seed():
    time = sa.completion_time(sa.example("house"))
    assert stats.kstest(time.rvs(4000, rng=1), time.cdf).pvalue > 0.01
    assert time.rvs(5, rng=2).tolist() == time.rvs(5, rng=2).tolist() != time.rvs(5, rng=3).tolist()


def test_states_are_named_as_in_the_bicriteria_papers_table_1():
    table = "1,2 2,3 2,3* 1,4,6 1,4*,6 1,4,6* 1,4*,6* 3,4,6 3*,4,6 3,4*,6 3,4,6* 3*,4,6* 3,4*,6* 5,6 5*,6 5,6* ∅,∅"
    chain = sa.completion_time(sa.example("seventeen_states")).chain
    assert {label.strip("()").replace(" ", "") for label in chain.states().state} == set(table.split())


def test_the_generator_is_the_bicriteria_papers_table_3():
    generator = sa.completion_time(sa.example("time_cost_1")).chain.generator()
    assert list(generator.index) == ["(1)", "(2, 3)", "(2*, 3)", "(2, 4)", "(2*, 4)", "(2, 4*)", "(∅, ∅)"]
    assert generator.loc["(2, 4)"].tolist() == pytest.approx([0, 0, 0, -1 / 17 - 1 / 9, 1 / 17, 1 / 9, 0])


@pytest.mark.parametrize("project", [sa.example("house"), parallel(*range(1, 10))])
def test_probability_flows_into_the_last_state(project):
    time = sa.completion_time(project)
    where = time.chain.probabilities(20)
    assert (where.sum(), where[-1]) == pytest.approx((1, time.cdf(20)))


def test_too_many_states_are_refused_without_building():
    with pytest.raises(sa.TooLargeError, match="states"):
        sa.completion_time(parallel(*[1] * 500), engine="exact")
    assert sa.completion_time(parallel(1, 2, 3), engine="exact", max_states=8).states == 8
    with pytest.raises(sa.TooLargeError, match="more than 7 states"):
        sa.completion_time(parallel(1, 2, 3), engine="exact", max_states=7)


def test_threads_agree_with_a_serial_run():
    projects = [random_continuous(seed, size=9, due_date=9, lateness_cost=5) for seed in (50, 51)] * 4
    with ThreadPoolExecutor(4) as pool:
        threaded = [plan.objective for plan in pool.map(sa.solve, projects)]
    assert threaded == [sa.solve(project).objective for project in projects]


@pytest.mark.parametrize("unit", [1e-6, 1, 1e7])
@pytest.mark.parametrize("spread", [1, 10, 1000])
def test_what_searches_see_is_within_its_stated_error_of_the_closed_form(unit, spread):
    """The longest of independent exponentials, by inclusion and exclusion."""
    means = unit * np.geomspace(1, 2 * spread, 10)
    response = MarkovResponse(chain(parallel(*means).model.network, (1,) * 10, 10_000))
    chosen = np.array(list(product([0, 1], repeat=10)))[1:]
    rates, signs = chosen @ (1 / means), -((-1) ** chosen.sum(axis=1))
    mean = signs @ (1 / rates)
    for due_date in [*mean * np.geomspace(0.4, 2.5, 40), 1.2 ** np.ceil(np.log(mean) / np.log(1.2))]:
        exact = signs @ (np.exp(-rates * due_date) / rates)
        value, _, error = response.at(means).tardiness(due_date, tolerance=np.inf)
        assert [value, response.excess(means, due_date)] == pytest.approx([exact, exact], abs=error)
        assert error < 1e-10 * due_date
        score, _, error = response.at(means).score(due_date)
        assert score == pytest.approx(stats.norm.isf(np.prod(-np.expm1(-due_date / means))), abs=error)
