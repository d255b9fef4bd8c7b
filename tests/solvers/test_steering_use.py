"""Asking a steering policy, playing against it, and being refused."""

import time

import numpy as np
import pytest

import stochalloc as sa
from stochalloc import Activity as A
from stochalloc.solvers import time_limit
from stochalloc.solvers.steering.game import Course, play_fixed, play_policy
from stochalloc.solvers.steering.runs import simulate_fixed
from tests.support import parallel, series

PROJECT = sa.Project(
    [A("c", ["gate"], work=3), A("gate", ["a"], work=0), A("a", work=4, phases=3), A("b", work=6, upper=2)],
    due_date=7,
    lateness_cost=9,
    indirect_cost=0.5,
)


@pytest.fixture(scope="module")
def policy():
    return sa.solve(PROJECT, "adaptive").policy


def test_the_three_ways_of_asking_agree(policy):
    chain = policy.chain
    table = policy.resources(4.2)
    for state in range(len(chain)):
        phases = {"a": "₁₂₃".index(chain.label(state)[2])} if "a" in chain.active(state) else {}
        asked = policy(4.2, chain.finished(state), phases)
        assert tuple(asked) == chain.active(state)
        assert table.loc[state].dropna().to_dict() == asked == policy.course(state, [4.2]).iloc[0].to_dict()
    assert policy.resources(4.2, [3, 1]).equals(table.loc[[3, 1]])


def test_it_speeds_up_when_behind(policy):
    last = policy.course(len(policy.chain) - 2).iloc[:, 0]
    assert last.is_monotonic_increasing and last.iloc[0] < last.iloc[-1]
    assert policy(3, phases={"a": 2})["a"] < policy(3)["a"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((-1,), "The time"),
        ((0, ["z"]), "no activity 'z'"),
        ((0, ["c"]), "'c' cannot have run"),
        ((0, [], {"a": 4}), "'a', phases"),
    ],
)
def test_a_bad_question(policy, arguments, words):
    with pytest.raises(sa.ProjectError, match=words):
        policy(*arguments)


def test_a_policy_has_no_allocation(policy):
    with pytest.raises(sa.MethodError, match="fixed allocation"):
        policy.completion_time.mean_gradient()


@pytest.mark.parametrize("seed", range(3))
def test_the_game_and_the_simulations_share_their_luck(policy, seed):
    allocation = {"a": 2, "b": 1.5, "c": 3}
    for course, runs in [
        (play_policy(policy, seed), policy.simulate(1, seed)),
        (play_fixed(PROJECT, allocation, seed), simulate_fixed(PROJECT, allocation, 1, seed)),
    ]:
        assert [course.time, course.spent, course.total_cost] == pytest.approx(runs.iloc[0].tolist())
        assert course.spent == pytest.approx(sum(s.resource**2 * (s.end - s.start) for s in course.segments))


def test_a_fixed_plan_simulates_to_its_exact_cost():
    plan = sa.solve(PROJECT)
    costs = simulate_fixed(PROJECT, plan.allocation, 100_000, 0).total_cost
    assert abs(costs.mean() - plan.objective) < 4 * costs.sem()


def test_pausing_changes_the_resource_and_not_the_work():
    work = play_fixed(series(5), None, 4).time
    course = Course(series(5), 4)
    assert course.advance({"0": 1}, until=work / 2) is None
    assert (course.time, course.running, course.state, course.done) == (work / 2, ("0",), 0, False)
    assert course.advance({"0": 2}) == "0"
    assert (course.finished, course.running, course.state, course.done) == (("0",), (), 1, True)
    assert np.array([s[1:] for s in course.segments]) == pytest.approx(
        np.array([[0, work / 2, 1], [work / 2, 0.75 * work, 2]])
    )
    with pytest.raises(sa.ProjectError, match="has ended"):
        course.advance({})
    with pytest.raises(sa.ProjectError, match="outside its bounds"):
        Course(series(5), 4).advance({"0": 4})


LAGGED = sa.Project([A("a", work=2), A("b", [sa.Link("a", "SS", 1), sa.Link("a", "FF")], work=3, not_before=1)])
RISK = {"id": "storm", "probability": 0.5, "activities": ["b"], "delay": 2}


@pytest.mark.parametrize(
    ("project", "words"),
    [
        (PROJECT.replace(total_resource=7), "total resource or raise it to 8"),
        (PROJECT.replace(budget=20), "budget or raise it to 33"),
        (PROJECT.replace(objective="deadline"), "objective"),
        (sa.example("time_cost_1"), "objective"),
        (PROJECT.replace(uncertainty="none"), "Erlang"),
        (series("pert(1, 2, 6)", "lognormal(3, 1)"), "Erlang"),
        (PROJECT.replace(risks=[RISK]), "risks"),
        (LAGGED, "lags"),
        (LAGGED.replace(total_resource=3, uncertainty="uniform(1, 2)", risks=[RISK]), "resource.*lags.*Erlang"),
        (sa.Project([A(k, work=1 + k, phases=30) for k in range(5)]), "fewer phases"),
    ],
)
def test_a_refusal_has_a_remedy_that_works(project, words):
    with pytest.raises(sa.StochallocError, match=words) as caught:
        sa.solve(project, "adaptive")
    mended = project.replace(**caught.value.remedy)
    assert sa.solve(mended, "adaptive").converged
    assert mended.model.mean_durations(mended.model.lowest) == pytest.approx(
        project.model.mean_durations(project.model.lowest)
    )


def test_a_limit_that_cannot_bind_is_no_obstacle():
    assert sa.solve(PROJECT.replace(total_resource=8, budget=33), "adaptive").converged


def test_too_wide_a_network_has_no_remedy():
    with pytest.raises(sa.TooLargeError, match="default method") as caught:
        sa.solve(parallel(*[1] * 40), "adaptive")
    assert caught.value.remedy is None


@pytest.mark.parametrize("limit", [3, 60])
def test_the_time_limit(limit, monkeypatch):
    """On a clock that counts progress reports."""
    reports = []
    monkeypatch.setattr(time, "monotonic", lambda: float(len(reports)))
    monkeypatch.setattr(time_limit, "_GRACE", -1)
    try:
        plan = sa.solve(PROJECT, "adaptive", time_limit=limit, accuracy=1e-7, progress=lambda *_: reports.append(0))
    except sa.TooLargeError as error:
        assert limit == 3 and "time limit" in str(error)
    else:
        assert not plan.converged and "time limit" in plan.message
    assert len(reports) <= limit + 2
