"""A method of one's own, an objective of one's own, and the runs that it is a function of."""

from functools import partial

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

import stochalloc as sa
from tests.support import allocations, parallel, random_alternative, random_levels, series

THREE = sa.example("three_activities")


def uniform(project, amounts=(1, 1.25, 1.5, 2)):
    plans = [sa.evaluate(project, dict.fromkeys(project.ids, x)) for x in amounts]
    return min(plans, key=lambda plan: plan.objective).allocation


def p90(runs):
    return runs.direct_cost.mean() + 3 * runs.completion_time.quantile(0.9)


def cvar(runs):
    worst_eighth = np.sort(runs.completion_time)[-len(runs) // 8 :]
    return runs.direct_cost.mean() + 2 * worst_eighth.mean()


def test_a_function_is_named_timed_counted_and_judged():
    plan = sa.solve(THREE, uniform)
    assert (plan.method, plan.evaluations, plan.status, plan.gap) == ("uniform", 4, "finished", None)
    assert round(plan.objective, 3) == 62.378 and plan.seconds > 0
    assert np.round(plan.trace.costs(), 2).tolist() == [68.96, 63.55, 62.38, 62.38]
    assert "uniform ends at 62.378 after 4 evaluations" in sa.plots.convergence([sa.solve(THREE), plan]).caption
    assert "uniform reaches 62.378" in sa.plots.methods([sa.solve(THREE), plan]).caption


def test_completion_times_and_inner_solves_are_counted_too():
    def indirect(project):
        sa.completion_time(project, {"1": 2})
        return sa.solve(project, "grid")

    plan = sa.solve(THREE, indirect)
    assert plan.evaluations == 1 + sa.solve(THREE, "grid").evaluations
    assert plan.trace.costs()[0] == sa.evaluate(THREE, {"1": 2}).objective


@pytest.mark.parametrize("answer", [[2, 2, 2], np.full(3, 2.0), {"1": 2, "2": 2, "3": 2}])
def test_a_plan_over_a_limit_is_infeasible_everywhere(answer):
    project = THREE.replace(total_resource=5)
    plan = sa.solve(project, lambda _: answer)
    assert plan.status == "infeasible" and "over the total resource of 5" in plan.message
    assert "Infeasible, so not compared: lambda" in sa.plots.methods([sa.solve(project), plan]).caption
    table = sa.sweep(THREE, total_resource=[5, 6], method=[lambda _: answer, "convex"])
    assert table.method.tolist() == ["lambda", "convex"] * 2
    assert table.status.tolist() == ["infeasible", "ok", "ok", "ok"]


@pytest.mark.parametrize(
    ("answer", "words"), [(None, "not None"), ([1, 2], "all 3 in order"), ({"1": 9}, "its bounds")]
)
def test_what_is_no_allocation_is_refused_by_name(answer, words):
    def mine(_):
        return answer

    table = sa.studies.compare_methods(THREE, ["convex", mine, partial(uniform, amounts=[1])])
    assert table.method.tolist() == ["convex", "mine", "uniform"]
    assert table.status.tolist() == ["optimal", "failed", "finished"]
    assert "The mine method" in table.message[1] and words in table.message[1]


def test_options_and_the_start_reach_the_function_and_a_taken_name_is_marked():
    def fibonacci(project, start, more):
        return {name: x + more for name, x in start.items()}

    plan = sa.solve(THREE, fibonacci, start={"1": 2}, more=0.5)
    assert (plan.method, list(plan.allocation.values())) == ("own fibonacci", [2.5, 1.5, 1.5])


def test_the_time_limit_stops_a_function_that_never_would():
    def endless(project):
        while True:
            sa.evaluate(project, {"1": 2})

    plan = sa.solve(THREE, endless, time_limit=0)
    assert (plan.status, plan.allocation["1"]) == ("stopped", 2)


def test_runs_obey_the_links_and_have_the_exact_distribution():
    project = sa.example("house")
    time = sa.completion_time(project, {"3": 2} if "3" in project.ids else None)
    runs = time.runs(20_000)
    assert len(runs) == 20_000 and np.allclose(runs.finish - runs.start, runs.duration)
    for activity in project.activities:
        ready = runs.finish[list(activity.predecessors)].max(axis=1).fillna(0)
        assert np.allclose(runs.start[activity.id], ready)
    assert runs.completion_time.mean() == pytest.approx(time.mean(), rel=3e-3)
    assert runs.equals(time.runs(20_000)) and not runs.equals(time.runs(20_000, rng=1))


def test_runs_share_their_random_numbers_between_plans():
    slow, fast = (sa.completion_time(THREE, {"1": x}).runs(64).duration for x in (1, 2))
    assert np.allclose(slow / fast, [2, 1, 1])


def test_a_branch_that_is_not_taken_has_no_times_and_no_cost():
    time = sa.completion_time(sa.example("branching_nine"))
    runs = time.runs()
    assert runs.start.notna().mean().to_dict() == pytest.approx(dict(time.criticality()), abs=0.01)
    assert np.allclose(runs.duration.sum(axis=1), runs.completion_time)
    assert np.allclose(runs.start.notna() @ np.array(list(time.allocation.values())), runs.direct_cost)


def test_too_many_runs_and_those_of_a_policy_are_refused():
    with pytest.raises(sa.TooLargeError, match="at most"):
        sa.completion_time(THREE).runs(2**24)
    with pytest.raises(sa.MethodError, match="simulate"):
        sa.solve(THREE, "adaptive").completion_time.runs(10)


@pytest.mark.parametrize(("time", "money"), [(1, 1), (1e-3, 1e-3), (1e5, 1e5)])
def test_a_quantile_of_one_activity_has_a_closed_form(time, money):
    plan = sa.solve(series(4 * time, objective=p90))
    best = np.sqrt(3 * np.log(10))
    assert plan.allocation[plan.project.ids[0]] == pytest.approx(best, rel=0.01)
    assert plan.objective == pytest.approx(8 * best * money, abs=3 * plan.standard_error + 1e-4 * money)
    assert (plan.status, plan.gap, plan.statistical_gap, plan.engine) == ("finished", None, None, "simulation")


@pytest.mark.parametrize("limit", [{}, {"budget": 190}, {"total_resource": 4}])
def test_cvar_comes_within_a_thousandth_of_its_linear_programme(limit):
    """Rockafellar and Uryasev's, on parallel activities that are crashed along straight lines."""
    normal, saved, extra = np.array([10, 9, 8]), np.array([5, 4, 4]), np.array([4, 3, 2])
    activities = [
        sa.Activity(k, mean_duration=f"{n + s} - {s}*x", cost=f"{62 - e} + {e}*x", upper=2)
        for k, (n, s, e) in enumerate(zip(normal, saved, extra))
    ]
    plan = sa.solve(sa.Project(activities, objective=cvar, uncertainty="-20% to +60%", **limit))
    factors = sa.completion_time(plan.project).runs(2048, rng=5).duration.to_numpy() / normal
    count = len(factors)
    crashed = sparse.vstack([sparse.csr_array(np.outer(factors[:, k], -saved * np.eye(3)[k])) for k in range(3)])
    rows = sparse.hstack([crashed, -np.ones((3 * count, 1)), sparse.vstack([-sparse.eye_array(count)] * 3)])
    limits = np.pad([extra, np.ones(3)], ((0, 0), (0, 1 + count)))
    room = [limit.get("budget", 1e3) - 186, limit.get("total_resource", 6) - 3]
    costs = [*extra, 2, *[16 / count] * count]
    bounds = [(0, 1)] * 3 + [(0, None)] * (1 + count)
    best = linprog(costs, sparse.vstack([rows, limits]), [*-(factors * normal).T.ravel(), *room], bounds=bounds)
    assert cvar(plan.completion_time.runs(2048, rng=5)) == pytest.approx(186 + best.fun, rel=1e-3)
    assert not plan.faults


@pytest.mark.parametrize(
    "project", [random_levels(4, 4), random_alternative(2, nodes=3)], ids=["levels", "alternative"]
)
def test_levels_get_the_best_of_all_plans(project):
    project = project.replace(objective=cvar)
    plans = [sa.evaluate(project, x, samples=4096) for x in allocations(project)]
    best = min(plan.objective for plan in plans if not plan.faults)
    assert sa.solve(project, samples=4096).objective == pytest.approx(best, rel=5e-3)


def test_the_error_bar_of_an_own_objective_is_honest():
    project = parallel(2, 3, objective=lambda runs: runs.completion_time.quantile(0.8))
    true = sa.completion_time(project).ppf(0.8)
    plans = [sa.evaluate(project, samples=2048, rng=seed) for seed in range(60)]
    assert sum(abs(plan.objective - true) < 1.96 * plan.standard_error for plan in plans) >= 52


def test_an_own_objective_is_swept_exported_and_never_saved_as_another(tmp_path):
    table = sa.sweep(THREE, objective=[p90, "cost"], samples=2048)
    assert table.objective_kind.tolist() == ["p90", "cost"] and set(table.status) == {"ok"}
    plan = sa.solve(THREE.replace(objective=p90), samples=2048)
    assert "p90" in repr(plan) and "p90" in repr(plan.project)
    sa.export(plan, tmp_path / "plan.html")
    for write, name in [(partial(sa.save, plan.project), "p.json"), (partial(sa.export, plan), "p.xlsx")]:
        with pytest.raises(sa.FileError, match="is code"):
            write(tmp_path / name)


@pytest.mark.parametrize(
    ("objective", "options", "words"),
    [
        (lambda runs: runs.completion_time, {}, "must return one finite number"),
        (lambda runs: np.nan, {}, "must return one finite number"),
        (p90, {"engine": "exact"}, "cannot be exact"),
        (p90, {"method": "fibonacci"}, "an objective of your own"),
    ],
)
def test_a_mistake_with_an_own_objective_is_named(objective, options, words):
    with pytest.raises(sa.StochallocError, match=words):
        sa.solve(THREE.replace(objective=objective), **options)


def test_amounts_in_order_are_an_allocation_everywhere():
    project = sa.example("three_activities")
    assert sa.evaluate(project, np.array([1, 2, 3])).allocation == {"1": 1, "2": 2, "3": 3}
    assert sa.completion_time(project, [1, 2, 3]).allocation == {"1": 1, "2": 2, "3": 3}
    with pytest.raises(sa.ProjectError, match="all 3 in order"):
        sa.evaluate(project, [1, 2])
    with pytest.raises(sa.MethodError, match="is not one of"):
        sa.solve(project, [1, 2, 3])
