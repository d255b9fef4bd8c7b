"""The classic tables and the time-cost curve, against hand-worked cases and against every path written out."""

import datetime
from itertools import pairwise, product

import numpy as np
import openpyxl
import pytest

import stochalloc as sa
from tests.support import crashable, random_predecessors


def linked(seed, size=7, plain=False, crashable=False):
    """Whole-number durations, so that paths tie."""
    rng = np.random.default_rng(seed)
    activities = []
    for i, before in enumerate(random_predecessors(rng, size, 0.4)):
        links = [sa.Link(j, rng.choice(["FS", "SS", "FF", "SF"]), int(rng.integers(-2, 4))) for j in before]
        length = int(rng.integers(3, 7))
        spread = rng.uniform(0.1, 2.5)
        duration = {"work": f"pert({length - spread}, {length}, {length + spread})"}
        if crashable:
            duration = {"mean_duration": f"{length} - 2*(x - 1)", "cost": f"{rng.integers(1, 5)}*x", "upper": 2}
        activities.append(sa.Activity(i, before if plain else links, **duration))
    return sa.Project(activities, uncertainty="none")


def starts_by_relaxation(project, durations, delayed=None):
    starts = dict.fromkeys(project.ids, 0.0) | (delayed or {})
    for activity in project.activities:
        for link in activity.links:
            time = starts[link.id] + (link.type[0] == "F") * durations[link.id] + link.lag
            starts[activity.id] = max(starts[activity.id], time - (link.type[1] == "F") * durations[activity.id])
    return starts, max(starts[name] + durations[name] for name in starts)


def all_paths(project):
    paths = [(a.id,) for a in project.activities if not a.predecessors]
    while longer := [(*p, a.id) for p in paths for a in project.activities if p[-1] in a.predecessors]:
        yield from (p for p in paths if not any(p == q[:-1] for q in longer))
        paths = longer
    yield from paths


@pytest.mark.parametrize("seed", range(25))
def test_slack_is_the_delay_that_can_be_borne(seed):
    project = linked(seed)
    classic = sa.schedule(project)
    table = classic.to_frame()
    durations = table.duration.to_dict()
    starts, length = starts_by_relaxation(project, durations)
    assert classic.length == pytest.approx(length)
    assert table.early_start.to_dict() == pytest.approx(starts)
    for name, row in table.iterrows():

        def after(delay, name=name):
            moved, end = starts_by_relaxation(project, durations, {name: starts[name] + delay})
            others = max((moved[other] - starts[other] for other in starts if other != name), default=0)
            return end - length, max(others, end - length)

        assert after(row.slack)[0] < 1e-9 < after(row.slack + 0.01)[0]
        assert after(row.free_slack)[1] < 1e-9 < after(row.free_slack + 0.01)[1]
    assert {name for path in classic.critical_paths for name in path} == set(table.index[table.critical])


@pytest.mark.parametrize("seed", range(25))
def test_paths_and_pert_agree_with_a_list_of_every_path(seed):
    project = linked(seed, plain=True)
    classic = sa.schedule(project)
    laws = {a.id: a.work for a in project.activities}
    lengths = {path: sum(laws[name].mean() for name in path) for path in all_paths(project)}
    critical = [path for path in lengths if lengths[path] > classic.length - 1e-9]
    assert sorted(classic.critical_paths) == sorted(critical)
    variance = max(sum(((laws[name].high - laws[name].low) / 6) ** 2 for name in path) for path in critical)
    assert classic.pert.variance == pytest.approx(variance)
    listed = classic.paths(100, samples=1024)
    assert dict(zip(listed.path, listed.length)) == pytest.approx(lengths)
    assert (np.diff(listed.length) < 1e-9).all() and listed.attrs["is_all"]
    assert listed.chance_longest.sum() == pytest.approx(1)


def test_in_every_run_one_linked_path_is_longest():
    for seed in range(15):
        assert sa.schedule(linked(seed)).paths(1000, samples=512).chance_longest.sum() >= 1 - 1e-9


def test_classic_pert_by_hand_and_its_optimism():
    project = sa.example("pert")
    pert = sa.schedule(project).pert
    assert (pert.mean, pert.variance) == pytest.approx((21, (16 + 144 + 64 + 4) / 36))
    assert (pert.z, pert.on_time_probability) == pytest.approx((0.39736, 0.65445), abs=1e-5)
    assert sa.completion_time(project).cdf(22) < 0.4


def test_very_many_critical_paths_are_counted():
    ladder = [sa.Activity(f"{k}{s}", [f"{k - 1}a", f"{k - 1}b"] * (k > 0), work=0.1) for k in range(70) for s in "ab"]
    classic = sa.schedule(sa.Project(ladder))
    assert (classic.critical_path_count, classic.critical_paths) == (2**70, ())
    assert "too many to list" in repr(classic) and len(classic.paths(3, samples=64)) == 3


def test_single_numbers_are_used_as_typed_and_dates_skip_days_off():
    activities = [sa.Activity("a", work=5), sa.Activity("gate", ["a"], work=0), sa.Activity("b", ["gate"], work=1)]
    project = sa.Project(activities, uncertainty="triangular(0.9, 1, 1.5)", calendar={"start": "2027-03-01"})
    table = sa.schedule(project).to_frame()
    assert table.duration.tolist() == pytest.approx([5, 0, 1]) and table.variance["a"] == pytest.approx(0.25)
    assert table.early_start_date.tolist() == [datetime.date(2027, 3, day) for day in (1, 5, 8)]


def test_the_health_check_names_what_it_finds():
    activities = [
        sa.Activity("a", work=10),
        sa.Activity("dangling", ["a"], work=1),
        sa.Activity("floating", work=1, not_before=3),
        sa.Activity("nailed", ["a"], work=1, not_before=4, pinned=True),
        sa.Activity("held", ["a"], work=1, not_before=12),
        sa.Activity("z", [sa.Link("held", lag=5), sa.Link("nailed", lag=-1), "floating"], work=3),
    ]
    found = [finding.split(". ")[0] for finding in sa.schedule(sa.Project(activities)).health]
    assert found == [
        "No successor: activity dangling",
        "No predecessor: activity floating",
        "Pinned to a date: activity nailed",
        "Held by a date, not by a link: activity held",
        "A lag of over a tenth of the project: activity z",
        "A negative lag: activity z",
    ]
    assert sa.schedule(sa.example("pert")).health == ()


def test_the_working_and_the_export(tmp_path):
    classic = sa.schedule(sa.example("house"))
    assert classic.steps()[-3].text == (
        "C: the late finish is the earliest of 18 from D, 20 from E and 16 from F. "
        "The late start is 16 − 10 = 6, so the slack is 6 − 6 = 0."
    )
    sa.export(classic, tmp_path / "s.xlsx")
    assert {"Summary", "Schedule", "Paths", "Working"} <= set(openpyxl.load_workbook(tmp_path / "s.xlsx").sheetnames)
    assert sa.load(tmp_path / "s.xlsx") == classic.project


@pytest.mark.parametrize("seed", range(12))
def test_the_time_cost_curve_is_the_lower_edge_of_all_whole_day_plans(seed):
    project = linked(seed, size=5, plain=True, crashable=True)
    model = project.model
    plans = [np.array(x) for x in product([1, 1.5, 2], repeat=5)]
    outcomes = [(model.path_length(x), model.direct_costs(x).sum()) for x in plans]
    curve = sa.time_cost_curve(project)
    assert curve.exact and (curve.lengths[-1], curve.lengths[0]) == (min(outcomes)[0], max(outcomes)[0])
    for length in {length for length, _ in outcomes}:
        least = min(cost for other, cost in outcomes if other <= length)
        assert np.interp(length, curve.lengths[::-1], curve.direct_costs[::-1]) == pytest.approx(least)
    assert all(a < b - 1e-9 for a, b in pairwise(curve.to_frame().cost_per_time[1:]))


@pytest.mark.parametrize("seed", range(6))
def test_with_links_the_curve_meets_each_deadline_at_its_cost(seed):
    project = linked(seed, crashable=True)
    curve = sa.time_cost_curve(project)
    for length in np.linspace(curve.lengths[-1], curve.lengths[0], 4):
        plan = sa.solve(project.replace(objective="deadline", due_date=length))
        assert np.interp(length, curve.lengths[::-1], curve.direct_costs[::-1]) == pytest.approx(plan.objective)


def test_a_curve_that_is_cut_short_or_bent_is_not_called_exact():
    assert not sa.time_cost_curve(sa.example("crashing"), points=3).exact
    curve = sa.time_cost_curve(sa.Project([sa.Activity("a", work=6)]), points=6)
    assert not curve.exact and np.multiply(curve.lengths, curve.direct_costs) == pytest.approx(36)


def test_long_critical_paths_are_told_apart():
    before = [sa.Activity(f"a{k}", [f"a{k - 1}"] * bool(k), work=1) for k in range(20)]
    after = [sa.Activity(f"b{k}", [f"b{k - 1}"] if k else ["x", "y"], work=1) for k in range(20)]
    text = str(sa.schedule(sa.Project([*before, *(sa.Activity(name, ["a19"], work=1) for name in "xy"), *after])))
    assert "… → x → …" in text and "… → y → …" in text


@pytest.mark.parametrize(("seed", "unit"), [(0, 1), (1, 1e-5), (2, 1e6)])
def test_the_curve_of_a_larger_project_gives_the_cost_of_any_deadline(seed, unit):
    project = crashable(60, seed, unit)
    curve = sa.time_cost_curve(project)
    assert curve.exact
    for due_date in np.linspace(curve.lengths[-1], curve.lengths[0], 9)[1:-1]:
        cost = sa.solve(project.replace(objective="deadline", due_date=due_date)).direct_cost
        assert np.interp(due_date, curve.lengths[::-1], curve.direct_costs[::-1]) == pytest.approx(cost, rel=1e-8)


def test_a_curve_that_runs_out_of_time_has_its_ends_and_says_so():
    curve = sa.time_cost_curve(sa.example("crashing"), time_limit=0)
    assert curve.lengths == (24, 15) and not curve.exact
