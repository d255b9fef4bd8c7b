"""Shared resources with fixed durations: the schemes, the shortest schedule, and allocation in a fixed order."""

import numpy as np
import pytest

import stochalloc as sa
from stochalloc.model.resources import RULES
from tests.solvers.levelling_support import brute_shortest, is_feasible, random_shared

CRANE = sa.example("shared_crane")
UNITS = [(1, 1), (0.1, 0.1), (1e-4, 1e6), (np.pi * 1e5, 1 / 3)]  # of time, and of amounts


def starts_of(schedule):
    table = schedule.to_frame()
    return (table.early_finish - table.duration).to_numpy(), table.duration.to_numpy()


@pytest.mark.parametrize("links", [False, True])
@pytest.mark.parametrize(("seed", "units"), list(enumerate(UNITS * 4)))
def test_the_best_is_the_shortest_of_all_orders_and_every_rule_keeps_to_links_and_capacities(seed, units, links):
    project = random_shared(seed, 6, *units, links=links)
    least = brute_shortest(project)
    best = sa.schedule(project)
    assert is_feasible(project, *starts_of(best))
    assert best.lower_bound <= least * (1 + 1e-9) and best.length <= least * (1 + 1e-9)
    assert links or best.length == pytest.approx(least)
    for rule in RULES:
        for scheme in ("parallel", "serial"):
            found = sa.schedule(project.replace(levelling=rule), scheme=scheme)
            assert is_feasible(project, *starts_of(found)), (rule, scheme)
            assert found.lower_bound <= best.length * (1 + 1e-9) <= found.length * (1 + 2e-9)


@pytest.mark.parametrize("links", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_a_rule_as_a_policy_makes_its_own_schedule_when_nothing_varies(seed, links):
    project = random_shared(seed, 9, 0.1, links=links, uncertainty="none", levelling=list(RULES)[seed % 6])
    assert sa.completion_time(project).mean() == pytest.approx(sa.schedule(project).length)


def test_the_steps_say_who_waits_and_why():
    found = sa.schedule(CRANE.replace(levelling="lft"))
    assert found.length == 27 and found.decisions[0][:3] == (0, ("A", "B"), ("C",))
    assert "C waits: it needs 1 of crane, and 0 is left" in found.decisions[0].text
    serial = sa.schedule(CRANE.replace(levelling="lft"), scheme="serial")
    assert sorted(name for decision in serial.decisions for name in decision.started) == list(CRANE.ids)


def test_a_shorter_activity_can_lengthen_the_project_under_a_rule_only():
    usual = sa.example("shared_anomaly")
    quicker = usual.replace(activities=[a.replace(work=3) if a.id == "B" else a for a in usual.activities])
    assert [sa.schedule(own).length for own in (usual, quicker, quicker.replace(levelling="best"))] == [14, 19, 14]


def test_the_critical_chain_has_no_gap_and_the_loads_stay_within_the_capacities():
    found = sa.schedule(CRANE)
    assert found.to_frame().duration[list(found.critical_chain)].sum() == found.length == found.lower_bound == 23
    assert found.loads().max().to_dict() == {"fitters": 4, "crane": 1}
    assert sa.schedule(CRANE.replace(levelling="none")).loads().crane.max() == 2


def test_a_search_that_is_cut_short_keeps_a_true_bound_and_can_be_cancelled():
    project = random_shared(1, 60)
    project = project.replace(activities=[own.replace(predecessors=[]) for own in project.activities])
    quick = sa.schedule(project, time_limit=0)
    assert quick.lower_bound < quick.length and is_feasible(project, *starts_of(quick))

    def cancel(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sa.schedule(project, time_limit=1000, progress=cancel)


@pytest.mark.parametrize("seed", range(6))
def test_a_plans_hand_overs_keep_to_the_capacities_whatever_the_durations(seed):
    project = random_shared(seed, 7, due_date=15, lateness_cost=5, lateness="expected")
    plan = sa.solve(project)
    runs = plan.completion_time.runs(40)
    assert all(is_feasible(project, *run) for run in zip(runs.start.to_numpy(), runs.duration.to_numpy()))
    assert plan.gap is None and plan.status == "finished" and "held fixed" in plan.message
    assert plan.mean >= sa.completion_time(project, plan.allocation).mean() * (1 - 1e-9)


def test_another_crane_is_worth_something():
    table = sa.sweep(CRANE, capacities={"crane": [0, 1, 2]})
    assert table["capacity[crane]"].tolist() == [0, 1, 2] and table.status[0] == "infeasible"
    assert table.objective[2] < table.objective[1] == sa.solve(CRANE).objective


def test_a_need_above_its_capacity_and_a_misspelt_capacity_are_named():
    with pytest.raises(sa.InfeasibleError, match=r"'D' needs 3 of 'fitters', but its capacity is only 2"):
        CRANE.replace(capacities={"fitters": 2})
    with pytest.raises(sa.ProjectError, match=r"no activity needs 'crain'.*crane"):
        CRANE.replace(capacities={"crain": 1})


@pytest.mark.parametrize("study", [sa.time_cost_curve, sa.pareto_front, sa.studies.state_graph])
def test_what_cannot_keep_to_capacities_says_so_and_takes_a_project_with_hand_overs(study):
    with pytest.raises(sa.MethodError, match="cannot keep to capacities"):
        study(CRANE)
    assert study(sa.schedule(CRANE).project) is not None


@pytest.mark.parametrize("name", ["sensitivity", "marginal_values", "activity_percentiles", "compare_methods"])
def test_the_other_studies_keep_to_them(name):
    study = getattr(sa.studies, name)
    tables = [study(own).drop(columns="seconds", errors="ignore") for own in (CRANE, CRANE.replace(levelling="none"))]
    assert not tables[0].equals(tables[1])


def test_capacities_that_never_bind_change_nothing():
    free = CRANE.replace(capacities={})
    assert sa.solve(CRANE.replace(capacities={"crane": 9})).objective == sa.solve(free).objective
    assert sa.schedule(free).lower_bound is None and sa.completion_time(free).policy is None


def test_a_capacity_is_never_bypassed_by_a_spelling_or_by_needs_that_were_not_read():
    first, *others = CRANE.activities
    with pytest.raises(sa.ProjectError, match=r"'A'.*'Crane', and the capacity is of 'crane'"):
        CRANE.replace(activities=[first.replace(needs={"Crane": 1}), *others])
    with pytest.raises(sa.ProjectError, match="No activity needs a shared resource"):
        sa.example("house").replace(capacities={"crane": 1})


def test_the_best_schedules_steps_say_who_is_held_back():
    texts = [decision.text for decision in sa.schedule(CRANE).decisions]
    assert texts[1] == "At 3, nothing starts. C would fit, but is held back to keep room for another."
    assert sorted(name for decision in sa.schedule(CRANE).decisions for name in decision.started) == list(CRANE.ids)
