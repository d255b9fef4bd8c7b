"""A project under way, against closed forms and a simulation by rejection."""

import datetime

import numpy as np
import pytest
from scipy import stats

import stochalloc as sa
from stochalloc.model.laws.remainder import remainder

A = sa.Activity


def half_way(**settings):
    activities = [
        A("A", work=6, complete=1),
        A("B", ["A"], work=10, complete=0.5),
        A("C", ["A"], work=8),
        A("D", ["B", "C"], work=1),
    ]
    return sa.Project(activities, **settings)


def running(work, status_date, **fields):
    return sa.Project(
        [A("dig", work=work, actual_start=1, **fields), A("fill", ["dig"], work=0)], status_date=status_date
    )


def test_nothing_starts_in_the_past():
    project = half_way(uncertainty="none")
    assert sa.schedule(project).to_frame().early_start.tolist() == [0, 6, 11, 19]
    assert "latest moment that the progress implies: 11" in project.notes[-1]
    assert sa.schedule(project.replace(status_date=14)).length == 23 and not project.replace(status_date=14).notes
    assert sa.schedule(project.baseline).length == 17


def test_exponential_durations_are_exact_on_the_chain():
    time = sa.completion_time(half_way())
    assert (time.engine, time.states) == ("exact", 5)
    assert time.mean() == pytest.approx(11 + 5 + 8 - 1 / (1 / 5 + 1 / 8) + 1)
    simulated = sa.completion_time(half_way(), engine="simulation")
    assert time.cdf(11) == 0 and time.tardiness(3) == pytest.approx(time.mean() - 3)
    assert time.moment(2) == pytest.approx(time.var() + time.mean() ** 2)
    assert time.ppf(0.8) == pytest.approx(simulated.ppf(0.8), rel=2e-3)
    assert time.tardiness(25) == pytest.approx(simulated.tardiness(25), rel=2e-3)
    assert dict(time.criticality()) == pytest.approx({"A": 0, "B": 5 / 13, "C": 8 / 13, "D": 1})


@pytest.mark.parametrize(
    ("work", "whole"),
    [
        ("triangular(2, 5, 14)", stats.triang(0.25, 2, 12)),
        ("pert(2, 5, 14)", stats.beta(2, 4, 2, 12)),
        ("erlang(6, 3)", stats.gamma(3, scale=2)),
        ("uniform(2, 9)", stats.uniform(2, 7)),
        ("exponential(4)", stats.expon(scale=4)),
    ],
)
@pytest.mark.parametrize("spent", [0, 1, 7.5])
def test_running_work_takes_its_own_law_given_how_long_it_has_lasted(work, whole, spent):
    time = sa.completion_time(running(work, 1 + spent))
    assert time.mean() == pytest.approx(1 + whole.expect(lb=spent, conditional=True), rel=2e-4)
    assert time.ppf(0.8) == pytest.approx(1 + whole.isf(0.2 * whole.sf(spent)), rel=1e-3)


def test_a_remainder_is_a_whole_law():
    law = remainder(sa.law("pert(2, 5, 14)"), 6).scaled(2)
    draws = law.ppf((np.arange(100_000) + 0.5) / 100_000)
    assert (law.mean(), law.var()) == pytest.approx((draws.mean(), draws.var()), rel=1e-3)
    assert law.cdf(law.ppf(0.3)) == pytest.approx(0.3)
    assert law.shortfall(np.array([3.0]))[0] == pytest.approx(np.maximum(3 - draws, 0).mean(), rel=1e-3)


def test_a_discrete_law_keeps_only_the_outcomes_that_are_still_possible():
    time = sa.completion_time(running("discrete(2: 1/2, 5: 1/4, 9: 1/4)", 3))
    assert (time.engine, time.mean(), time.cdf(6)) == ("exact", 8, 0.5)


def test_work_that_has_outlasted_its_law_ends_now_and_is_named():
    project = running("uniform(2, 4)", 9)
    assert sa.completion_time(project).mean() == 9 and "'dig' has outlasted" in project.notes[-1]
    assert sa.schedule(running("uniform(2, 4)", 9, remaining=3)).length == 12


def test_an_earlier_status_date_replays_history():
    done = [
        A("A", work=4, actual_start=0, actual_finish=9, actual_cost=18),
        A("B", ["A"], work=3, actual_start=9, complete=0.9),
    ]
    project = sa.Project(done, status_date=3, uncertainty="none")
    assert sa.schedule(project).length == 7 and "not yet known" in project.notes[-1]
    assert sa.schedule(project).earned_value[:3] == pytest.approx((3, 4 / 3, 6))


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"actual_start": 5, "actual_finish": 3}, "before its actual start"),
        ({"complete": 1.2}, "120% complete"),
        ({"actual_finish": 3, "complete": 0.5}, "only 50%"),
        ({"actual_finish": 3, "remaining": 2}, "cannot remain"),
        ({"actual_cost": -1}, "negative"),
    ],
)
def test_contradictions_name_the_activity(fields, words):
    with pytest.raises(sa.ProjectError, match=rf"'dig'.*{words}"):
        A("dig", work=4, **fields)


def test_out_of_sequence_work_waits_only_under_retained_logic():
    activities = [A("A", work=10), A("B", ["A"], work=2, actual_start=0, actual_finish=2), A("C", ["B"], work=3)]
    project = sa.Project(activities, status_date=4)
    retained = project.replace(progress_logic="retained")
    assert (sa.schedule(project).length, sa.schedule(retained).length) == (14, 17)
    assert sa.schedule(retained).to_frame().early_finish["B"] == 2
    assert sa.completion_time(retained).mean() == pytest.approx(17)  # so the risk travels through B too


@pytest.mark.parametrize("due_date", [5, 20])
def test_the_plan_for_what_is_left_is_that_of_the_rest_as_a_project_of_its_own(due_date):
    plan = sa.solve(half_way(due_date=due_date, lateness_cost=4))
    rest = [A("B", work=5), A("C", work=8), A("D", ["B", "C"], work=1)]
    alone = sa.solve(sa.Project(rest, due_date=max(due_date - 11, 0), lateness_cost=4))
    assert plan.objective == pytest.approx(alone.objective + 4 * max(11 - due_date, 0))
    assert plan.gap < 1e-5 and plan.allocation["A"] == 0


def test_a_deadline_that_has_passed_offers_one_that_can_be_met():
    project = half_way(due_date=9, objective="deadline")
    with pytest.raises(sa.InfeasibleError) as caught:
        sa.solve(project)
    assert sa.solve(project.replace(**caught.value.remedy)).on_time_probability >= 0.9 - 1e-9


def test_no_risk_strikes_what_has_finished():
    risks = [sa.Risk("rain", 0.5, ["A", "C"], delay=4)]
    assert sa.completion_time(half_way(uncertainty="none", risks=risks)).mean() == 22


def test_levels_that_are_running_keep_their_proportions():
    levels = [(1, "discrete(4: 1/2, 8: 1/2)"), (2, "discrete(2: 1/2, 4: 1/2)")]
    project = sa.Project(
        [A("A", levels=levels, actual_start=0), A("B", ["A"], levels=levels)], status_date=5, due_date=9
    )
    assert sa.completion_time(project).mean() == 14
    plan = sa.solve(project.replace(total_resource=4))
    assert plan.objective == pytest.approx(0.5, abs=0.01) and plan.allocation == {"A": 2, "B": 2}


@pytest.mark.parametrize("levelling", ["best", "spt"])
@pytest.mark.parametrize("uncertainty", ["none", "exponential(1)"])
def test_running_work_keeps_its_resource(levelling, uncertainty):
    crane = {"needs": {"crane": 1}}
    activities = [
        A("long", work=9, actual_start=0, remaining=6, **crane),
        A("short", work=1, **crane),
        A("after", ["short"], work=20),
    ]
    project = sa.Project(
        activities, status_date=3, capacities={"crane": 1}, levelling=levelling, uncertainty=uncertainty
    )
    assert sa.schedule(project).length == 30
    assert sa.completion_time(project).mean() == pytest.approx(30, rel=1e-3)
    plan = sa.solve(project.replace(due_date=25, lateness_cost=3))
    assert [(own.giver, own.taker) for own in plan.hand_overs] == [("long", "short")]


def test_more_running_work_than_a_capacity_allows_is_refused():
    activities = [A(name, work=9, actual_start=0, needs={"crane": 1}) for name in "AB"]
    with pytest.raises(sa.InfeasibleError, match="'A, B' are running at once"):
        sa.Project(activities, status_date=3, capacities={"crane": 1})


def test_a_status_date_stays_on_its_day():
    project = half_way(calendar=sa.Calendar("2027-03-01"), status_date="2027-03-16")
    assert project.status_date == 12
    assert project.replace(calendar=sa.Calendar("2027-03-01", holidays=["2027-03-09"])).status_date == 11
    assert sa.schedule(project).finish == datetime.date(2027, 3, 29)


@pytest.mark.parametrize("ending", ["json", "xlsx"])
def test_the_baseline_and_the_progress_are_saved(tmp_path, ending):
    project = sa.example("under_way").replace(progress_logic="retained", calendar=sa.Calendar("2027-03-01"))
    third = [own.replace(complete=1 / 3, resumes=17) if own.id == "C" else own for own in project.activities]
    project = project.replace(activities=third, status_date="2027-03-22")
    path = tmp_path / f"plan.{ending}"
    sa.save(project, path) if ending == "json" else sa.export(sa.evaluate(project), path)
    assert sa.load(path) == project and sa.load(path).baseline == project.baseline != project


@pytest.mark.parametrize("seed", range(5))
def test_the_forecast_is_that_of_the_runs_which_agree_with_what_was_seen(seed):
    """A and B run side by side, and C follows A. At 5, A has finished and B and C are running."""
    rng = np.random.default_rng(seed)
    finish = rng.uniform(2, 4)
    peaks = rng.uniform(3, 8, 3)
    laws = [f"triangular(1, {peak}, 12)" for peak in peaks]
    activities = [
        A("A", work=3, actual_start=0, actual_finish=finish),
        A("B", work=laws[0], actual_start=0),
        A("C", ["A"], work=laws[1], actual_start=finish),
        A("D", [sa.Link("B", "SS", 7), sa.Link("C", "FF", 1)], work=laws[2]),
    ]
    b, c, d = (rng.triangular(1, peak, 12, 400_000) for peak in peaks)
    ends = np.maximum(b, np.maximum(7 + d, finish + c + 1))[(b > 5) & (finish + c > 5)]
    assert sa.completion_time(sa.Project(activities, status_date=5)).mean() == pytest.approx(ends.mean(), abs=0.02)
