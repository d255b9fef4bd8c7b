"""Shared resources with random durations: rules as policies, the optimal policy, and buffers."""

import numpy as np
import pytest
from scipy import stats

import stochalloc as sa
from stochalloc.model.resources import RULES
from tests.solvers.levelling_support import by_list, is_feasible, least_mean, random_shared

CRANE = sa.example("shared_crane")


@pytest.mark.parametrize(("seed", "units"), list(enumerate([(1, 1), (1e-5, 0.1), (1e6, 1e5 / 3)] * 5)))
def test_the_best_policy_has_the_mean_of_the_recursion_and_no_rule_beats_it(seed, units):
    project = random_shared(seed, 8, *units)
    best = sa.completion_time(project)
    assert best.engine == "exact" and best.mean() == pytest.approx(least_mean(project), rel=1e-9)
    assert all(sa.completion_time(project.replace(levelling=rule)).mean() >= best.mean() * 0.999999 for rule in RULES)


@pytest.mark.parametrize("levelling", ["best", "lft", "spt"])
@pytest.mark.parametrize("seed", range(3))
def test_a_policys_runs_are_feasible_and_follow_its_exact_law(seed, levelling):
    project = random_shared(seed, 8, levelling=levelling)
    exact = sa.completion_time(project)
    runs = exact.runs(4000)
    assert stats.kstest(runs.completion_time, exact.cdf).pvalue > 0.001
    assert all(is_feasible(project, *run) for run in zip(runs.start.to_numpy()[:50], runs.duration.to_numpy()))


@pytest.mark.parametrize("seed", range(4))
def test_a_rule_does_in_each_run_what_the_plain_scheme_does(seed):
    project = random_shared(seed, 14, levelling="lft", uncertainty="triangular(0.5, 1, 3)")
    project = project.replace(activities=[a if a.work.mean() else a.replace(work=1) for a in project.activities])
    time = sa.completion_time(project)
    runs = time.runs(200)
    order = [project.ids.index(name) for name in time.policy.order]
    assert runs.completion_time.to_numpy() == pytest.approx(by_list(project, order, runs.duration.to_numpy()))


def test_the_error_bar_of_a_simulated_rule_is_honest():
    project = CRANE.replace(levelling="lft")
    truth = sa.completion_time(project).mean()
    times = [sa.completion_time(project, engine="simulation", samples=1024, rng=seed) for seed in range(40)]
    assert 0.7 < np.std([(time.mean() - truth) / time.standard_error() for time in times]) < 1.4


def test_the_best_policy_leaves_fitters_idle_on_purpose():
    best = sa.completion_time(CRANE)
    assert best.policy() == ("A", "B")
    assert any(best.chain.held_back(state) for state in range(best.states))
    rule = sa.completion_time(CRANE.replace(levelling="lft"))
    assert not any(rule.chain.held_back(state) for state in range(rule.states)) and rule.chain.waiting(0) == ("C",)
    with pytest.raises(sa.ProjectError, match="cannot all run at once"):
        best.policy(running=["B", "C"])


def test_other_laws_and_risks_get_a_searched_list_that_is_no_worse_than_a_rule():
    risk = sa.Risk("Wind", 0.3, ["D", "F"], delay=4)
    project = CRANE.replace(uncertainty="triangular(0.5, 1, 3)", risks=[risk])
    found = sa.completion_time(project)
    assert found.engine == "simulation" and sorted(found.policy.order) == list(CRANE.ids)
    assert found.mean() < sa.completion_time(project.replace(levelling="lft")).mean() + 3 * found.standard_error()
    assert found.mean() > sa.completion_time(project.replace(risks=[])).mean() + 1


def test_the_buffers_of_one_machines_jobs_have_closed_forms():
    jobs = [sa.Activity(name, work=5, needs={"machine": 1}) for name in "ABCD"]
    [row] = sa.schedule(sa.Project(jobs, capacities={"machine": 1})).buffers(0.9).itertuples()
    total = stats.gamma(4, scale=5)
    assert (row.cut_and_paste, row.root_square) == pytest.approx((10, 2 * 5 * (np.log(10) - 1)))
    assert row.cut_and_paste_holds == pytest.approx(total.cdf(30), abs=4 * row.standard_error)
    assert row.root_square_holds == pytest.approx(total.cdf(20 + row.root_square), abs=4 * row.standard_error)
    assert row.needed == pytest.approx(total.ppf(0.9) - 20, rel=0.02)


def test_a_feeding_buffer_covers_the_chain_that_joins():
    parts = [sa.Activity("A", work=10), sa.Activity("B", work=4), sa.Activity("C", ["A", "B"], work=1)]
    feeding = sa.schedule(sa.Project(parts)).buffers(0.8).iloc[1]
    assert (feeding.chain, feeding.joins, feeding.slack, feeding.cut_and_paste) == (("B",), "C", 6, 2)
    assert feeding.cut_and_paste_holds == pytest.approx(stats.expon.cdf(6, scale=4), abs=0.005)
