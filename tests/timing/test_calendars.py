"""Several calendars, against a walk through the hours one by one."""

import datetime
import pickle

import numpy as np
import pytest

import stochalloc as sa

MONDAY = datetime.date(2027, 3, 1)
WEEK = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
HOURS = 24 * 7 * 120


def cured(days=2, **settings):
    """Poured by Friday evening, cured around the clock, and stripped."""
    activities = [
        sa.Activity("pour", work=5),
        sa.Activity("cure", ["pour"], work=days, calendar="24 hours", upper=1, uncertainty="none"),
        sa.Activity("strip", ["cure"], work=1),
    ]
    return sa.Project(activities, calendar=sa.Calendar(MONDAY), **{"uncertainty": "none"} | settings)


def random_calendar(rng, **more):
    workdays = [day for day in WEEK if rng.random() < 0.7] or ["Wed"]
    first = int(rng.integers(0, 10))
    hours = dict.fromkeys(workdays, f"{first}-{first + 4} {first + 5}-{first + 9}")
    if len(workdays) > 2 and rng.random() < 0.4:
        hours[workdays[-1]] = "8-11"
    days = [MONDAY + datetime.timedelta(int(day)) for day in rng.choice(40, 6, replace=False)]
    return sa.Calendar(MONDAY, workdays, days[:4], hours, dict.fromkeys(days[4:], "9-12"), **more)


def random_project(rng, size=7, **settings):
    calendar = random_calendar(rng, others={"a": random_calendar(rng), "b": random_calendar(rng)})
    names = [None, None, "a", "b", "24 hours"]
    activities = []
    for k in range(size):
        links = []
        for before in rng.choice(k, min(k, rng.integers(1, 3)), replace=False).tolist():
            kind = str(rng.choice(["FS", "FS", "SS", "FF", "SF"]))
            links.append(sa.Link(before, kind, float(rng.choice([0, 0, 0.5, 3])), rng.choice([*names, "main"])))
        activities.append(sa.Activity(k, links, work=rng.integers(1, 25) / 4, calendar=rng.choice(names)))
    return sa.Project(activities, calendar=calendar, **{"uncertainty": "none"} | settings)


def worked_hours(calendar):
    """The number of each hour that is worked, and how many make a day."""
    found = []
    for number in range(HOURS // 24):
        day = MONDAY + datetime.timedelta(number)
        name = WEEK[day.weekday()]
        usual = calendar.hours.get(name, "08:00-12:00 13:00-17:00") if name in calendar.workdays else ""
        for period in calendar.special_days.get(day, "" if day in calendar.holidays else usual).split():
            found += range(24 * number + int(period[:2]), 24 * number + int(period[6:8]))
    return np.array(found), 24 if calendar.hours.get("Sun") == "00:00-24:00" else 8


def walked(project):
    """The hours at which each activity starts and finishes."""
    tables = {name: worked_hours(own) for name, own in {**project.calendar.others, "main": project.calendar}.items()}
    spans = {}
    for activity in project.activities:
        hours, a_day = tables[activity.calendar or "main"]
        length = round(activity.work.mean() * a_day)
        first = 0
        for link in activity.links:
            moment = spans[link.id][link.type[0] == "F"]
            if link.lag:
                of_lag, lag_day = tables[link.calendar or activity.calendar or "main"]
                moment = of_lag[of_lag >= moment][round(link.lag * lag_day) - 1] + 1
            first = max(first, (hours < moment).sum() - length * (link.type[1] == "F"))
        spans[activity.id] = hours[first], hours[first + length - 1] + 1
    return spans


@pytest.mark.parametrize("seed", range(25))
def test_dates_are_those_of_a_walk_through_the_hours(seed):
    project = random_project(np.random.default_rng(seed))
    starts, finishes = np.array(list(walked(project).values())).T
    classic = sa.schedule(project)
    table = classic.to_frame()
    assert [(day - MONDAY).days for day in table.early_start_date] == (starts // 24).tolist()
    assert [(day - MONDAY).days for day in table.early_finish_date] == ((finishes - 1) // 24).tolist()
    assert sa.completion_time(project).mean() == pytest.approx(classic.length, abs=1e-9)
    assert (table.late_finish >= table.early_finish - 1e-9).all() and classic.critical_paths
    assert {name for name, chance in sa.completion_time(project).criticality().items() if chance} == {
        name for path in classic.critical_paths for name in path
    }


@pytest.mark.parametrize("seed", range(6))
def test_every_simulated_run_is_the_schedule_of_its_durations(seed):
    project = random_project(np.random.default_rng(seed), uncertainty="exponential(1)")
    runs = sa.completion_time(project).runs(12)
    for _, run in runs.iterrows():
        activities = [activity.replace(work=run.duration[activity.id]) for activity in project.activities]
        table = sa.schedule(project.replace(activities=activities, uncertainty="none")).to_frame()
        assert table.early_finish.tolist() == pytest.approx(run.finish.tolist(), abs=1e-7)
        assert table.early_finish.max() == pytest.approx(run.completion_time.item(), abs=1e-7)


@pytest.mark.parametrize("seed", range(8))
def test_an_activity_may_take_its_late_start_and_no_later_one(seed):
    project = random_project(np.random.default_rng(seed))
    classic = sa.schedule(project)
    for position, (name, start) in enumerate(classic.to_frame().late_start.items()):
        for more, is_later in ((0, False), (0.05, True)):
            activities = list(project.activities)
            activities[position] = activities[position].replace(not_before=start + more)
            length = sa.schedule(project.replace(activities=activities)).length
            assert (length > classic.length + 1e-6) == is_later, name


def test_concrete_cures_over_the_weekend_in_every_run():
    assert sa.schedule(cured(2)).finish == datetime.date(2027, 3, 8)
    assert sa.schedule(cured(3)).finish == datetime.date(2027, 3, 9)
    runs = sa.completion_time(cured(2, uncertainty="uniform(0.6, 1)")).runs(512)
    ends_on_friday = runs.finish["pour"] > 4.01
    assert (runs.start["strip"][ends_on_friday] == 5).all() and 0.3 < ends_on_friday.mean() < 0.7


def test_a_finish_on_a_day_off_has_its_own_date_and_can_be_late():
    project = cured(1).replace(activities=cured(1).activities[:2])
    assert sa.schedule(project).finish == datetime.date(2027, 3, 6)
    chances = [sa.completion_time(project).cdf(project.calendar.end_of(f"2027-03-0{day}")) for day in (5, 6)]
    assert chances == [0, 1]


def test_a_calendar_goes_on_for_centuries_beyond_its_last_holiday():
    plain = sa.Calendar(MONDAY, holidays=["2027-03-09"])
    several = sa.Calendar(MONDAY, holidays=["2027-03-09"], others={"other": {"workdays": ["Sun"]}})
    for time in [0, 0.5, 5, 6, 7.25, 19, 20, 24, 25, 26, 1234, 1234.5, 99_999]:
        assert (several.start_date(time), several.finish_date(time)) == (
            plain.start_date(time),
            plain.finish_date(time),
        )
        assert several.end_of(plain.finish_date(time)) == pytest.approx(plain.end_of(plain.finish_date(time)), abs=1e-3)


def test_half_days_count_half():
    calendar = sa.Calendar(MONDAY, hours={"Fri": "8-12"}, special_days={"2027-03-06": "8:00-10:00"})
    assert [calendar.end_of(f"2027-03-0{day}") for day in (4, 5, 6, 8)] == [4, 4.5, 4.75, 5.75]
    assert calendar.finish_date(4.6) == datetime.date(2027, 3, 6)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"hours": "17-8"}, "hours within one day"),
        ({"hours": {"Sat": "8-12"}}, "'Sat' is not one of"),
        ({"special_days": {"2027-03-09": "8-12"}, "holidays": ["2027-03-09"]}, "a holiday too"),
        ({"others": {"main": {}}}, "kept for the project's own"),
        ({"others": {"a, b": {}}}, "no comma"),
        ({"others": {"a": {"weekdays": []}}}, "Did you mean 'workdays'"),
    ],
)
def test_a_bad_calendar_is_refused(fields, words):
    with pytest.raises(sa.ProjectError, match=words):
        sa.Calendar(MONDAY, **fields)


def test_a_calendar_that_is_not_there_names_the_activity():
    with pytest.raises(sa.ProjectError, match=r"'dig'.*no calendar called 'night'"):
        sa.Project([sa.Activity("dig", work=1, calendar="night")], calendar=sa.Calendar(MONDAY))
    with pytest.raises(sa.ProjectError, match=r"'dig'.*first day"):
        sa.Project([sa.Activity("dig", work=1, calendar="24 hours")])


@pytest.mark.parametrize("ending", ["json", "xlsx"])
def test_calendars_are_saved_whole(tmp_path, ending):
    project = random_project(np.random.default_rng(3), due_date="2027-04-03", lateness_cost=2)
    path = tmp_path / f"plan.{ending}"
    sa.save(project, path) if ending == "json" else sa.export(sa.evaluate(project), path)
    assert sa.load(path) == project == pickle.loads(pickle.dumps(project)) == sa.load(project.to_networkx())


def best_on_a_grid(project, name):
    plans = [sa.evaluate(project, {name: x}) for x in np.linspace(1, 3, 161)]
    return min(plan.objective for plan in plans if plan.converged)


@pytest.mark.parametrize("objective", ["cost", "deadline"])
@pytest.mark.parametrize("uncertainty", ["none", "±20%"])
def test_the_default_method_judges_on_the_real_calendars_and_claims_no_gap(objective, uncertainty):
    project = cured(3, due_date="2027-03-08", lateness_cost=8, objective=objective, uncertainty=uncertainty)
    project = project.replace(activities=[*project.activities[:2], project.activities[2].replace(upper=1)])
    plan = sa.solve(project)
    assert (plan.gap, plan.statistical_gap, plan.status) == (None, None, "finished")
    assert plan.objective == sa.evaluate(project, plan.allocation).objective
    assert plan.objective <= 1.02 * best_on_a_grid(project, "pour")


def test_a_deadline_that_cannot_be_met_offers_one_that_can():
    project = cured(3, due_date=2, objective="deadline")
    with pytest.raises(sa.InfeasibleError, match="not a proof") as caught:
        sa.solve(project)
    assert sa.solve(project.replace(**caught.value.remedy)).on_time_probability == 1


def test_a_front_and_a_curve_are_judged_on_the_real_calendars():
    project = cured(3)
    front, curve = sa.pareto_front(project, 7), sa.time_cost_curve(project)
    assert not front.proven and not curve.exact
    for length, allocation in [*zip(front.values, front.allocations), *zip(curve.lengths, curve.allocations)]:
        assert length == pytest.approx(sa.schedule(project, allocation).length)


@pytest.mark.parametrize("ask", [lambda p: sa.solve(p, "adaptive"), lambda p: sa.completion_time(p).mean_gradient()])
def test_what_cannot_follow_them_says_so(ask):
    with pytest.raises(sa.MethodError, match=r"calendars"):
        ask(cured(uncertainty="exponential(1)"))


@pytest.mark.parametrize("levelling", ["best", "lft"])
@pytest.mark.parametrize("seed", range(4))
def test_levelling_keeps_to_a_capacity_in_every_run(seed, levelling):
    project = random_project(np.random.default_rng(seed), uncertainty="±50%")
    activities = [activity.replace(needs={"crane": 1}) for activity in project.activities]
    project = project.replace(activities=activities, capacities={"crane": 1}, levelling=levelling)
    runs = sa.completion_time(project, samples=64).runs(64)
    starts, finishes = np.sort(runs.start.values, axis=1), np.sort(runs.finish.values, axis=1)
    assert (starts[:, 1:] >= finishes[:, :-1] - 2e-3).all()
    classic = sa.schedule(project)
    assert classic.lower_bound <= classic.length
