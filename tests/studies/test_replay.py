"""Earned value by hand, and the replay of a project."""

import numpy as np
import pytest

import stochalloc as sa

CLINIC = sa.example("under_way")


def test_earned_value_by_hand():
    """By 16, A, B and D were due, with 11/12 of C and 3/9 of F. Half of C and three quarters of D are done."""
    found = sa.schedule(CLINIC).earned_value
    planned, earned, spent = 2000 + 6000 + 3200 + 4400 + 1200, 2000 + 6000 + 2400 + 2400, 2600 + 5900 + 3100 + 2500
    assert found[:4] == pytest.approx((planned, earned, spent, 11))
    assert found[4:] == pytest.approx(
        (earned / planned, earned / spent, 11 / 16, 24000 * spent / earned, 36 * planned / earned, 36 * 16 / 11)
    )
    assert sa.schedule(CLINIC.baseline).earned_value is None


def test_without_actual_costs_there_is_no_cost_index():
    project = CLINIC.replace(activities=[activity.replace(actual_cost=None) for activity in CLINIC.activities])
    found = sa.schedule(project).earned_value
    assert (found.actual_cost, found.cpi, found.cost_by_cpi) == (None, None, None) and found.spi


def test_the_earned_schedule_is_the_first_time_that_the_plan_has_that_value():
    activities = [sa.Activity("A", work=2, complete=1), sa.Activity("B", [sa.Link("A", lag=5)], work=2)]
    assert sa.schedule(sa.Project(activities, status_date=6)).earned_value.earned_schedule == 2


def test_history_runs_from_the_baseline_to_the_forecast():
    table = sa.studies.replay(CLINIC, points=5)
    assert table["mean"].iloc[[0, -1]].tolist() == pytest.approx(
        [sa.completion_time(CLINIC.baseline).mean(), sa.completion_time(CLINIC).mean()], abs=0.03
    )
    assert table.earned_value.is_monotonic_increasing and table.earned_value.iloc[-1] == pytest.approx(12800)
    assert table[["chain_done", "buffer_used"]].iloc[-1].tolist() == pytest.approx([11 / 36, 0.5])


def test_on_a_late_run_spi_returns_to_one_and_the_fan_closes():
    table = sa.studies.replay(CLINIC, run=4, points=9)
    last = table.iloc[-1]
    assert last.p10 == last.p90 == pytest.approx(last.status_date) and last.status_date > 46
    assert (last.spi, last.spi_t) == pytest.approx((1, 36 / last.status_date)) and table.spi.min() < 0.7


def test_the_fan_holds_the_real_finish_in_four_runs_of_five():
    tables = [sa.studies.replay(CLINIC, run, points=3, samples=256) for run in range(60)]
    holds = [table.p10[1] <= table.attrs["end"] <= table.p90[1] for table in tables]
    assert 0.65 < np.mean(holds) < 0.93


@pytest.mark.parametrize("name", ["library_fit_out", "shared_crane", "levels_bridge", "time_cost_1", "crashing"])
def test_a_run_of_any_kind_of_schedule_is_replayed(name):
    table = sa.studies.replay(sa.example(name), run=2, points=4, samples=256)
    assert (table.p10 >= table.status_date - 1e-9).all() and table.p50.iloc[-1] == pytest.approx(table.attrs["end"])
    assert table.chain_done.iloc[[0, -1]].tolist() == pytest.approx([0, 1])


def test_there_is_no_history_without_progress():
    with pytest.raises(sa.MethodError, match="no progress"):
        sa.studies.replay(sa.example("house"))


@pytest.mark.parametrize("calendar", [None, sa.Calendar("2027-03-01", others={"site": {"workdays": ["Mon", "Sat"]}})])
def test_finished_work_has_no_slack(calendar):
    table = sa.schedule(sa.example("under_way").replace(calendar=calendar)).to_frame()
    finished = table.loc[["A", "B"]]
    assert not finished[["slack", "free_slack", "critical"]].any(axis=None)
    assert finished.filter(like="late_").values.tolist() == finished.filter(like="early_").values.tolist()
    assert table.slack["F"] == pytest.approx(8)
