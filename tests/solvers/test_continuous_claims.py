"""Gaps, statistical gaps and refusals of continuous projects, against independent answers."""

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

import stochalloc as sa
from stochalloc import Activity as A
from tests.solvers.continuous_support import (
    OBJECTIVES,
    best_on_a_grid,
    least_by_programme,
    loss,
    random_project,
    wavy_project,
    with_links,
    with_risks,
)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("objective", ["expected", "deadline"])
def test_constant_durations_against_tangents(seed, objective):
    project = random_project(seed, objective, ("constant",), size=6)
    plan = sa.solve(project)
    least = least_by_programme(project)
    assert plan.converged and plan.gap < 1e-6 * plan.objective
    assert least * (1 - 1e-6) <= plan.objective <= least * (1 + 1e-4)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("objective", ["expected", "deadline"])
def test_linear_crashing_with_any_links(seed, objective):
    project = with_links(random_project(seed, objective, ("constant",), size=8, linear=True), seed)
    least = least_by_programme(project, points=2)
    if least == np.inf:
        with pytest.raises(sa.InfeasibleError) as refusal:
            sa.solve(project)
        earliest = refusal.value.remedy["due_date"]
        assert least_by_programme(project.replace(due_date=earliest * 0.999), points=2) == np.inf
        project = project.replace(due_date=earliest)
        least = least_by_programme(project, points=2)
    plan = sa.solve(project)
    assert plan.objective == pytest.approx(least, rel=1e-7) and plan.gap < 1e-6 * least


@pytest.mark.parametrize("price", [1e6, 1e10, 1e15])
@pytest.mark.parametrize("lateness", ["expected", "of-mean"])
@pytest.mark.parametrize(("due_date", "direct_cost", "late_by"), [(3, 13, 0), (1, 19, 1)])
def test_a_huge_lateness_cost_with_constant_durations(price, lateness, due_date, direct_cost, late_by):
    activities = [A("long", work=6), A("short", work=1)]
    project = sa.Project(activities, uncertainty="none", due_date=due_date, lateness_cost=price, lateness=lateness)
    plan = sa.solve(project)
    assert plan.converged and plan.gap < 1e-6 * plan.objective
    assert plan.objective == pytest.approx(direct_cost + price * late_by, rel=1e-8)
    assert plan.allocation["short"] == 1


def test_a_curve_whose_columns_crowd_together():
    project = sa.example("library_fit_out")
    curve = sa.time_cost_curve(project, points=13)
    assert len(curve.lengths) == 13 and (np.diff(curve.direct_costs, 2) > 0).all()
    assert [curve.project.critical_path_length(x) for x in curve.allocations] == pytest.approx(curve.lengths)


@pytest.mark.parametrize("lateness", ["expected", "of-mean"])
def test_tied_constant_paths_beside_a_random_activity_do_not_stall(lateness):
    """The five constants move as one: 10 x + 30 * 2 / x is least at the root of 6. The last takes the most."""
    constants = [A(name, work="constant(2)") for name in "abcde"]
    project = sa.Project([*constants, A("z", list("abcde"), work=1)], due_date=0, lateness_cost=30, lateness=lateness)
    plan = sa.solve(project, samples=8192)
    assert list(plan.allocation.values()) == pytest.approx([6**0.5] * 5 + [3], abs=0.02)


@pytest.mark.parametrize("seed", range(3))
def test_a_project_that_is_nearly_all_constant_costs_what_the_constant_one_does(seed):
    fixed = random_project(seed, "expected", ("constant",), size=7)
    mixed = fixed.replace(activities=[*fixed.activities, A("extra", work="exponential(1e-6)")], total_resource=None)
    least = least_by_programme(fixed.replace(total_resource=None))
    assert sa.solve(mixed, samples=8192).objective == pytest.approx(least, rel=2e-3)


@pytest.mark.parametrize(("due_date", "price"), [(20, 1e4), (45, 1e8), (60, 1e10), (80, 1e15)])
def test_a_huge_lateness_cost_against_a_closed_form(due_date, price):
    def cost(x):
        return 5 * x + price * 5 / x * np.exp(-due_date * x / 5)

    least = minimize_scalar(cost, bounds=(1, 3), method="bounded", options={"xatol": 1e-12}).fun
    plan = sa.solve(sa.Project([A("a", work=5)], due_date=due_date, lateness_cost=price))
    assert abs(plan.objective - least) <= plan.gap < 1e-6 * least
    assert cost(plan.allocation["a"]) - least <= plan.gap


@pytest.mark.parametrize(("due_date", "price"), [(120, 1e8), (150, 1e10), (60, 1e6)])
def test_the_statistical_gap_allows_for_late_runs_that_were_never_seen(due_date, price):
    project = sa.example("three_activities").replace(due_date=due_date, lateness_cost=price, lateness="expected")
    plan = sa.solve(project, engine="simulation")
    assert sa.evaluate(project, plan.allocation).objective - sa.solve(project).objective <= plan.statistical_gap
    assert "objective 'deadline'" in plan.message


def test_an_ordinary_lateness_cost_gets_no_such_advice():
    plan = sa.solve(sa.example("pert").replace(objective="cost", due_date=1000, lateness_cost=10), samples=8192)
    assert plan.statistical_gap < 1e-3 * plan.objective and "deadline" not in plan.message


def test_simulated_plans_land_on_the_cheap_side_of_the_kink():
    project = sa.example("search_stalls").replace(lateness_cost=1000)
    least = sa.solve(project).objective
    plans = [sa.solve(project, engine="simulation", rng=seed, samples=16384) for seed in range(15)]
    assert max(sa.evaluate(project, plan.allocation).objective for plan in plans) < 1.01 * least
    assert max(plan.objective for plan in plans) < 1.01 * least


def test_the_statistical_gap_covers_the_true_distance():
    covered = []
    for objective in OBJECTIVES:
        for seed in range(5):
            project = random_project(seed, objective, ("exponential", "erlang"), size=4)
            best = sa.solve(project)
            plan = sa.solve(project, engine="simulation", rng=seed, samples=8192)
            truth = sa.evaluate(project, plan.allocation)
            assert plan.gap is None and plan.statistical_gap < 0.05 * abs(best.objective) and truth.converged
            covered.append(loss(truth) - loss(best) <= plan.statistical_gap + best.gap)
    assert sum(covered) >= 23


def test_the_front_is_spread_over_the_chances_of_being_on_time():
    project = random_project(0, "expected", ("three-point",))
    project = project.replace(due_date=0.6 * project.critical_path_length())
    front = sa.pareto_front(project, points=9, against="on-time", samples=8192)
    assert front.values[0] < 0.01 and front.values[-1] > 0.99 and np.diff(front.values).max() < 0.2


@pytest.mark.parametrize(("seed", "uncertainty"), [(1, "exponential(1)"), (44, "exponential(1)"), (3, "none")])
def test_several_starts_against_a_grid(seed, uncertainty):
    project = wavy_project(seed, uncertainty=uncertainty)
    plan = sa.solve(project)
    assert plan.gap is None and plan.objective <= best_on_a_grid(project, 8) * (1 + 1e-6)


def test_a_vertical_slope_at_one_bound_does_not_stall_the_other_activities():
    """The first stays put. The second costs 2 x + 4 * 2 / x."""
    activities = [A("a", work=1, cost="50*sqrt(x - 1)"), A("b", ["a"], work=2)]
    plan = sa.solve(sa.Project(activities, due_date=0, lateness_cost=4))
    assert list(plan.allocation.values()) == pytest.approx([1, 2], abs=1e-4)


@pytest.mark.parametrize("uncertainty", ["none", "±20%"])
def test_no_gap_is_claimed_where_a_path_runs_backwards_through_a_curve(uncertainty):
    activities = [A("a", work=9), A("b", [sa.Link("a", "FF")], work=4), A("c", [sa.Link("b", "SS")], work=8)]
    project = sa.Project(activities, due_date=5, lateness_cost=6, uncertainty=uncertainty)
    plan = sa.solve(project, samples=4096)
    assert plan.gap is None and plan.statistical_gap is None and "longer activity can shorten" in plan.message
    assert plan.allocation["b"] == 1 and plan.objective <= best_on_a_grid(project, 4, samples=4096) * (1 + 1e-3)


def test_deadline_and_on_time_against_closed_forms():
    """Two equal activities side by side are on time with the chance (1 - exp(-d x / w)) ** 2."""
    project = sa.Project([A("a", work=4), A("b", work=4)], due_date=6, confidence=0.9)
    enough = brentq(lambda x: (1 - np.exp(-1.5 * x)) ** 2 - 0.9, 1, 3, xtol=1e-14)
    cheapest = sa.solve(project.replace(objective="deadline"))
    assert abs(cheapest.objective - 8 * enough) <= cheapest.gap < 1e-5 and cheapest.on_time_probability >= 0.9
    for limit in ({"budget": 8 * enough}, {"total_resource": 2 * enough}):
        safest = sa.solve(project.replace(objective="on-time", **limit))
        assert abs(safest.objective - 0.9) <= safest.gap < 1e-6


@pytest.mark.parametrize("objective", ["deadline", "on-time"])
@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("has_risks", [False, True])
def test_deadline_and_on_time_against_a_grid(objective, seed, has_risks):
    project = random_project(seed, objective, ("erlang",), size=2)
    project = with_risks(project) if has_risks else project
    plan = sa.solve(project)
    least = best_on_a_grid(project, 8, samples=4096)
    assert sa.evaluate(project, plan.allocation, rng=5).converged
    assert loss(plan) <= least + (0.01 if has_risks else 1e-7) * abs(least) < np.inf
    assert (plan.gap is None) == has_risks and plan.statistical_gap is None


@pytest.mark.parametrize(("curve", "is_proven"), [("10/x", True), ("10 - x*x", False)])
def test_a_refused_deadline_says_when_it_is_not_proven(curve, is_proven):
    shape = {"mean_duration": curve, "cost": "x", "lower": 1, "upper": 3}
    activities = [sa.Activity("a", **shape), sa.Activity("b", ["a"], **shape)]
    with pytest.raises(sa.InfeasibleError) as refusal:
        sa.solve(sa.Project(activities, due_date=2, objective="deadline", total_resource=4))
    assert ("not a proof" in str(refusal.value)) != is_proven
