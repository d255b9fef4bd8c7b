import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import pytest

import stochalloc as sa
from stochalloc import Activity as A
from tests.benchmarks.yardstick import three_points
from tests.support import brute_levels, random_levels, series

GRID = {"due_date": range(18, 30, 2), "total_resource": [7, 9, 12]}


def test_a_sweep_matches_separate_solves_and_explains_what_it_cannot_solve():
    project = sa.example("house")
    table = sa.sweep(project, **GRID)
    assert len(table) == 18 and list(table.columns[:4]) == ["due_date", "total_resource", "status", "reason"]
    for row in table.itertuples():
        if row.total_resource == 7:
            assert row.status == "infeasible" and "minimum of 8" in row.reason and np.isnan(row.objective)
        else:
            alone = sa.solve(project.replace(due_date=row.due_date, total_resource=row.total_resource))
            assert abs(row.objective - alone.objective) <= row.gap + alone.gap <= 1e-6 * alone.objective
            # The optimum is flat, so a relative gap of 1e-8 fixes the plan only to about its square root.
            assert row.mean == pytest.approx(alone.mean, rel=2e-4)


def test_sweeps_cover_methods_goals_and_every_kind():
    table = sa.sweep(sa.example("branching_greedy"), method=["lexicographic", "adaptive", "grid"])
    assert table.objective.tolist()[:2] == pytest.approx([0.59903, 0.91645], abs=1e-5) and table.status[2] == "failed"
    assert sa.sweep(sa.example("levels_series"), total_resource=[7, 8]).objective.tolist() == pytest.approx(
        [31 / 32, 63 / 64]
    )
    assert sa.sweep(sa.example("time_cost_1"), goal_cost=[15, 30]).objective.diff()[1] < 0
    with pytest.raises(sa.ProjectError, match="Did you mean 'due_date'"):
        sa.sweep(sa.example("house"), duedate=[1])


def test_processes_give_the_same_table():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        table = sa.sweep(sa.example("house"), executor=pool, **GRID)
    pd.testing.assert_frame_equal(table, sa.sweep(sa.example("house"), **GRID), check_exact=True)


@pytest.mark.long
def test_a_dask_cluster_gives_the_same_table():
    from dask.distributed import Client

    with Client(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None) as client:
        table = sa.sweep(sa.example("house"), executor=client.get_executor(), **GRID)
    serial = sa.sweep(sa.example("house"), **GRID)
    # Dask limits the threads of linear algebra, which moves the last digits.
    pd.testing.assert_frame_equal(table, serial, rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_whole_curves_match_brute_force(seed):
    project = random_levels(seed, step=[1, 0.1][seed % 2])
    curve, truth = sa.budget_curve(project), brute_levels(project.replace(total_resource=99))
    for budget in {round(sum(levels), 9) for levels in truth}:
        best = max(chance for levels, chance in truth.items() if sum(levels) <= budget + 1e-9)
        assert curve[curve.total_resource <= budget + 1e-9].on_time_probability.iloc[-1] == pytest.approx(best)
    dates = sa.due_date_curve(project)
    for due in np.linspace(dates.due_date.iloc[0], dates.due_date.iloc[-1] + 1, 5):
        best = max(brute_levels(project.replace(due_date=due)).values())
        assert dates[dates.due_date <= due + 1e-9].on_time_probability.iloc[-1] == pytest.approx(best)


def test_sensitivity_of_a_series_has_a_closed_form():
    """The least cost is 2 sqrt(c) times the work."""
    table = sa.studies.sensitivity(series(3, 7, due_date=0, lateness_cost=4)).set_index("factor")
    assert table.loc["Duration of 1", ["lowered", "base", "raised"]].tolist() == pytest.approx([34.4, 40, 45.6])
    assert table.loc["Lateness cost", "raised"] == pytest.approx(20 * 4.8**0.5)
    margins = sa.studies.marginal_values(series(5, due_date=0, lateness_cost=9, total_resource=1, lateness="of-mean"))
    assert margins.to_dict() == pytest.approx({"total_resource": 32.5 - 50, "due_date": -9})


@pytest.mark.sweep
@pytest.mark.parametrize("size", [40, 100])
def test_simulated_sensitivity_to_a_duration_is_not_drowned_in_noise(size):
    """Due at once, the least cost is proportional to all the work, so the slopes add up to it (Euler's theorem)."""
    project = three_points(size).replace(due_date=0)
    table = sa.studies.sensitivity(project, change=0.01, activities=size)
    durations = table[table.factor.str.startswith("Duration")]
    assert (durations.raised - durations.lowered).sum() / 0.02 == pytest.approx(table.base[0], rel=0.005)
    assert (durations.raised + durations.lowered - 2 * durations.base).abs().max() < 0.03  # nearly straight


def test_the_schedule_of_one_exponential():
    row = sa.studies.activity_percentiles(series("constant(2)", 5)).loc["1"]
    assert row.tolist() == pytest.approx([2, 2, 2, *(2 - 5 * np.log([0.9, 0.5, 0.1]))], rel=0.005)


def test_erlang_fits_let_a_three_point_project_be_analysed_both_ways():
    assert sa.fit_erlang("erlang(5, 7)") == sa.law("erlang(5, 7)")
    assert (sa.fit_erlang("lognormal(2, 9)"), sa.fit_erlang("constant(2)", 50)) == (sa.law(2), sa.law("erlang(2, 50)"))
    project = sa.Project([A(1, work="pert(1, 3, 9)"), A(2, work="pert(2, 4, 7)"), A(3, [1, 2], work=0)])
    fitted, simulated = sa.completion_time(sa.fit_erlang(project)), sa.completion_time(project)
    assert (fitted.engine, simulated.engine) == ("exact", "simulation")
    assert fitted.mean() == pytest.approx(simulated.mean(), rel=0.01)


def test_indicators_of_a_network_worked_by_hand():
    """Levels of 3, 1, 2 and 1; six short arcs less the implied one, and one arc across two levels."""
    links = {"a": "", "b": "", "c": "", "d": "ab", "e": "dc", "f": "da", "g": "e"}
    project = sa.Project([A(name, list(before), work=1) for name, before in links.items()])
    expected = {"i1": 7, "i2": 3 / 6, "i3": 3 / 4.5, "i4": 1 / 3, "i5": 1.5 / 2, "i6": 2 / 9}
    assert sa.studies.indicators(project) == pytest.approx(expected)


@pytest.mark.parametrize(
    "aims", [{"i2": 0.25, "i3": 0, "i4": 0.5, "i5": 0.8}, {"i2": 0.5, "i6": 0.3}, {"i2": 0}, {"i2": 1}]
)
def test_random_networks_come_close_to_their_aims(aims):
    project = sa.studies.random_project(12, rng=4, **aims)
    achieved = sa.studies.indicators(project)
    assert {name: achieved[name] for name in aims} == pytest.approx(aims, abs=0.06)
    assert (
        project == sa.studies.random_project(12, rng=4, **aims) and f"I2 = {achieved['i2']:.4g}" in project.description
    )


def test_the_experiment_and_its_paired_tests():
    results = sa.studies.fibonacci_experiment([2, 6, 7], starts=2)
    assert len(results) == 3 * 3 * 2 * 3
    best = results.groupby(["network", "rates", "method"]).cost.min().unstack()
    row = sa.studies.paired_tests(results).query("measure == 'cost' and first == 'convex' and second == 'grid'").iloc[0]
    differences = best["convex"] - best["grid"]
    assert row.t == pytest.approx(differences.mean() / differences.sem()) and (differences < 1e-9).all()


def test_sensitivity_takes_a_start_like_any_other_option_of_solve():
    project, start = sa.example("three_activities"), {"1": 2}
    assert sa.studies.marginal_values(project, start=start).due_date == pytest.approx(-project.lateness_cost, abs=1e-5)
    swings = [sa.studies.sensitivity(project, **options).swing.tolist() for options in ({"start": start}, {})]
    assert swings[0] == pytest.approx(swings[1], abs=1e-5)
