import numpy as np
import pytest
from scipy import stats

import stochalloc as sa
from tests.support import parallel, random_continuous, series


@pytest.mark.parametrize("seed", range(5))
def test_it_agrees_with_the_exact_engine(seed):
    project = random_continuous(seed, size=8, due_date=12)
    exact, simulated = (sa.completion_time(project, engine=engine) for engine in ("exact", "simulation"))
    assert abs(simulated.mean() - exact.mean()) < 5 * simulated.standard_error() < 0.1
    assert abs(simulated.cdf(12) - exact.cdf(12)) < 5 * simulated.standard_error("cdf")
    assert abs(simulated.tardiness() - exact.tardiness()) < 5 * simulated.standard_error("tardiness")
    assert simulated.ppf([0.1, 0.9]) == pytest.approx(exact.ppf([0.1, 0.9]), rel=0.01)
    assert simulated.pdf(exact.mean()) == pytest.approx(exact.pdf(exact.mean()), rel=0.05)
    assert simulated.criticality() == pytest.approx(exact.criticality(), abs=0.01)
    assert simulated.mean_gradient() == pytest.approx(exact.mean_gradient(), abs=0.05)
    assert simulated.tardiness_gradient() == pytest.approx(exact.tardiness_gradient(), abs=0.05)


def test_standard_errors_are_the_size_of_the_real_errors():
    project = sa.example("house")
    runs = [sa.completion_time(project, engine="simulation", samples=2048, rng=seed) for seed in range(60)]
    scores = [(run.mean() - sa.completion_time(project).mean()) / run.standard_error() for run in runs]
    assert 0.7 < np.std(scores) < 1.5 and abs(np.mean(scores)) < 0.5


def test_any_law_and_any_size():
    time = sa.completion_time(series("pert(1, 2, 9)", "constant(2)", "lognormal(3, 1)", stats.weibull_min(2)))
    assert (time.engine, time.states) == ("simulation", None)
    assert time.mean() == pytest.approx(8 + np.sqrt(np.pi) / 2, abs=2e-3)
    wide = sa.completion_time(parallel(*[1] * 400), samples=8192)
    assert wide.mean() == pytest.approx((1 / np.arange(1, 401)).sum(), abs=5 * wide.standard_error())


def test_seeds_give_common_random_numbers():
    project = sa.example("house")
    slow, fast = (sa.completion_time(project, dict.fromkeys(project.ids, x), engine="simulation") for x in (1, 2))
    assert slow.mean() == pytest.approx(2 * fast.mean(), rel=1e-12)
    assert slow.mean() != sa.completion_time(project, engine="simulation", rng=5).mean()


def test_auto_follows_the_state_limit():
    assert [sa.completion_time(parallel(1, 2, 3), max_states=n).engine for n in (8, 7)] == ["exact", "simulation"]
    with pytest.raises(sa.MethodError, match="'0' has uniform"):
        sa.completion_time(series("uniform(1, 2)"), engine="exact")


@pytest.mark.parametrize("name", ["three_activities", "search_stalls", "house", "time_cost_1"])
def test_simulated_plans_are_nearly_optimal_and_judged_afresh(name):
    project = sa.example(name)
    plan, best = sa.solve(project, engine="simulation"), sa.solve(project)
    truth = sa.evaluate(project, plan.allocation).objective
    assert (plan.engine, plan.gap) == ("simulation", None)
    assert truth == pytest.approx(best.objective, rel=0.01)
    assert abs(plan.objective - truth) <= 5 * plan.standard_error + 1e-9
    again = sa.evaluate(project, plan.allocation, engine="simulation")
    assert plan.objective == pytest.approx(again.objective, rel=1e-13)  # the same runs, rounded in another order


@pytest.mark.parametrize("against", ["mean", "on-time", "variance"])
def test_simulated_fronts_follow_the_exact_ones(against):
    project = sa.example("seventeen_states")
    exact, simulated = (
        sa.pareto_front(project, n, against=against, engine=e) for n, e in ((21, "exact"), (5, "simulation"))
    )
    assert simulated.values == pytest.approx(
        np.interp(simulated.direct_costs, exact.direct_costs, exact.values), rel=0.03
    )
    assert not simulated.proven


@pytest.mark.parametrize("seed", [-1, 1.5, "lucky"])
def test_a_bad_seed_is_named_wherever_one_is_taken(seed):
    nine = sa.example("branching_nine")
    for draw in (
        lambda: sa.completion_time(series(1), rng=seed),
        lambda: sa.completion_time(series(1)).rvs(3, rng=seed),
        lambda: sa.law("uniform(1, 2)").rvs(3, rng=seed),
        lambda: sa.solve(series(1), "adaptive").policy.simulate(3, rng=seed),
        lambda: sa.Run(nine).draw_branch(seed),
        lambda: sa.studies.random_project(5, rng=seed),
    ):
        with pytest.raises(sa.ProjectError, match="A seed is a whole number"):
            draw()
