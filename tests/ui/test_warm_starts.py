"""After a slider has moved, a search starts from the last answer. That saves work, and changes no result."""

import pytest

import stochalloc as sa
from stochalloc.solvers.continuous.pareto import fixed_front
from stochalloc.timing.engines import Engine
from stochalloc.timing.markov.response import MarkovResponse
from stochalloc.ui.scene import Memory, Scene
from tests.support import random_continuous, series


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("change", [{"upper": 2.9}, {"upper": 40}, {"lower": 2.5}, {"total_resource": 9}], ids=str)
def test_a_front_is_the_same_from_any_similar_one(seed, change):
    project = random_continuous(seed, milestones=False)
    moved = project.replace(**change)
    guided = fixed_front(moved, Engine.of(), 7, "mean", sa.pareto_front(project, 7))
    plain = sa.pareto_front(moved, 7)
    assert guided.proven
    assert guided.direct_costs == pytest.approx(plain.direct_costs, rel=1e-5)
    assert guided.values == pytest.approx(plain.values, rel=1e-5)


def test_a_small_move_of_the_bounds_costs_fewer_evaluations(monkeypatch):
    project = random_continuous(0, size=16, milestones=False).with_defaults()
    used = Memory()
    Scene(project, used).front()
    evaluations = []
    at = MarkovResponse.at
    monkeypatch.setattr(MarkovResponse, "at", lambda *arguments: evaluations.append(memory) or at(*arguments))
    for memory in (used, fresh := Memory()):
        Scene(project.replace(upper=2.95), memory).front()
    assert 0 < evaluations.count(used) < 0.9 * evaluations.count(fresh)


@pytest.mark.parametrize(
    ("project", "against"),
    [
        (sa.Project([sa.Activity(a, mean_duration=f"12 - x**2 / {a}", cost="x") for a in (1, 2)]), "mean"),
        (random_continuous(0, size=3), "variance"),
    ],
    ids=["concave", "variance"],
)
def test_a_front_that_could_depend_on_its_start_takes_no_guide(project, against):
    similar = sa.pareto_front(project.replace(upper=2), 5, against=against)
    assert len(similar) == 5
    guided = fixed_front(project, Engine.of(), 5, against, similar)
    assert guided.allocations == sa.pareto_front(project, 5, against=against).allocations


def test_answers_that_another_project_left_behind_are_not_used():
    """A job may end between the opening of a project and its own cancelling."""
    memory = Memory()
    for size in (16, 17):
        project = series(*[2] * size, due_date=0, lateness_cost=4)
        scene = Scene(project, memory)
        assert scene.plan.objective == pytest.approx(8 * size)
        assert scene.front().values[-1] == pytest.approx(2 * size / 3)
