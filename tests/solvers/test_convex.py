from itertools import product

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import stochalloc as sa
from stochalloc import Activity as A
from tests.support import random_continuous, series


def test_a_series_has_a_closed_form():
    """Each activity costs w x + c w / x, which is least at x = sqrt(c)."""
    plan = sa.solve(series(3, 5, 2, due_date=0, lateness_cost=4))
    assert list(plan.allocation.values()) == pytest.approx([2, 2, 2], abs=1e-5)
    assert 0 <= plan.objective - 40 + 1e-12 <= plan.gap < 1e-6


@pytest.mark.parametrize("lateness", ["of-mean", "expected"])
@pytest.mark.parametrize("count", [5, 150])
def test_a_budget_is_shared_equally_between_equal_activities(count, lateness):
    project = series(*[2] * count, due_date=0.1, lateness_cost=50, total_resource=1.5 * count, lateness=lateness)
    plan = sa.solve(project, start={"0": 3, "1": 2})
    assert list(plan.allocation.values()) == pytest.approx([1.5] * count, abs=1e-3)
    assert plan.converged and sum(plan.allocation.values()) <= 1.5 * count + 1e-9


def test_a_large_project_stops_on_the_kink():
    works = np.random.default_rng(0).uniform(1, 9, 130)
    plan = sa.solve(series(*works, due_date=works.sum() / 2, lateness_cost=20, lateness="of-mean"))
    assert plan.converged and plan.objective == pytest.approx(2 * works.sum(), rel=1e-6)


@pytest.mark.parametrize("seed", range(24))
def test_the_gap_is_small_and_true_even_when_stopped_early(seed):
    rng = np.random.default_rng(seed)
    project = random_continuous(seed, lateness=["of-mean", "expected"][seed % 2])
    least, most = project.resource_range()
    project = project.replace(
        due_date=project.critical_path_length() * rng.uniform(0.3, 1.3),
        lateness_cost=10 ** rng.uniform(0, 2.5),
        total_resource=rng.uniform(least, most) if seed % 3 else None,
    )
    best, hasty = sa.solve(project), sa.solve(project, time_limit=0)
    assert best.converged and best.gap < 1e-6 * best.objective
    assert hasty.objective - hasty.gap <= best.objective <= hasty.objective + best.gap
    last_digit = np.spacing(best.objective)  # by which two sums of the same cost may differ
    assert sa.solve(project, "grid").objective >= best.objective - best.gap - last_digit


def test_kinked_and_floored_formulas_against_a_grid():
    activities = [
        A("a", mean_duration="max(12 - 4*x, 7 - x)", cost="x**2"),
        A("b", mean_duration="9 - 3*x", min_duration=2, cost="max(x, 3*x - 3)"),
        A("c", ["a"], mean_duration="3 - x", cost="x"),
    ]
    project = sa.Project(activities, due_date=3, lateness_cost=3, lateness="of-mean")
    plan = sa.solve(project)
    values = [sa.evaluate(project, dict(zip("abc", x))).objective for x in product(np.linspace(1, 3, 7), repeat=3)]
    assert plan.gap < 1e-4 and plan.objective <= min(values) + plan.gap


def test_a_concave_cost_gets_several_starts_and_no_gap():
    project = sa.Project([A("a", mean_duration="10 - 3*x", cost="9*sqrt(x - 1)")], due_date=0, lateness_cost=2.5)
    plan = sa.solve(project)
    assert (plan.allocation["a"], plan.gap) == (3, None)


@pytest.mark.parametrize(
    ("name", "z"), [("time_cost_1", 30.07920206), ("time_cost_2", 23.90674911), ("time_cost_3", 15.47344766)]
)
def test_goal_attainment(name, z):
    plan = sa.solve(sa.example(name))
    goals = plan.project.goals
    assert plan.objective == pytest.approx(z, abs=1e-6) and plan.gap < 1e-5
    assert plan.direct_cost == pytest.approx(goals.cost + goals.cost_weight * z, abs=1e-5)


def test_euler_reproduces_the_bicriteria_papers_tables_4_and_5():
    plan = sa.solve(sa.example("time_cost_1"), "euler", steps=10, dt=5)
    assert list(plan.allocation.values()) == pytest.approx([3.8, 1, 4.441, 1], abs=1e-3)
    assert plan.trace.cdf == pytest.approx([0, 0, 0, 0, 0.401, 0.633, 0.771, 0.852, 0.902, 0.934, 0.954], abs=1e-3)
    assert (plan.objective, plan.direct_cost, plan.trace.mean) == pytest.approx((29.602, 26.841, 27.761), abs=1e-3)
    assert plan.mean == pytest.approx(28.292, abs=1e-3)


def test_euler_approaches_the_exact_optimum_and_refuses_unstable_steps():
    project = sa.example("time_cost_1")
    assert sa.solve(project, "euler", steps=200, dt=1).objective == pytest.approx(30.0792, abs=0.01)
    assert sa.solve(sa.example("time_cost_3"), "euler").objective == pytest.approx(15.47, abs=1.5)
    with pytest.raises(sa.MethodError, match="smaller dt"):
        sa.solve(project, "euler", dt=500)


def test_the_front_of_a_series_is_a_hyperbola():
    front = sa.pareto_front(series(3, 7), points=9)
    assert front.proven and (front.direct_costs[0], front.direct_costs[-1]) == pytest.approx((10, 30))
    assert np.multiply(front.direct_costs, front.values) == pytest.approx([100] * 9)


@pytest.mark.parametrize("against", ["mean", "on-time", "variance"])
def test_front_points_are_the_best_for_their_cost(against):
    project = sa.Project([A("a", work=2), A("b", work=6, phases=2)], due_date=4)
    front = sa.pareto_front(project, points=5, against=against)
    cost, sign = front.direct_costs[2], -1 if against == "on-time" else 1

    def measure(a):
        time = sa.completion_time(project, {"a": a, "b": (cost - 2 * a) / 6})
        return sign * {"mean": time.mean(), "on-time": time.cdf(4), "variance": time.var()}[against]

    best = minimize_scalar(measure, bounds=(max(1, (cost - 18) / 2), min(3, (cost - 6) / 2)), method="bounded")
    assert sign * front.values[2] == pytest.approx(best.fun, abs=1e-5)
    assert front.proven == (against != "variance")


def test_a_front_with_no_room_is_one_point():
    assert len(sa.pareto_front(series(3, 7, total_resource=2))) == 1
    assert len(sa.pareto_front(series(3, 7).replace(lower=2, upper=2))) == 1


def test_a_listener_hears_progress_and_can_cancel():
    heard = []

    def listen(task, fraction):
        heard.append(fraction)
        if (fraction or 0) > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sa.pareto_front(sa.example("house"), progress=listen)
    assert 0.5 < heard[-1] < 0.6
