"""A reward for ending early, against closed forms, brute force and simulation."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import stochalloc as sa
from stochalloc.solvers.steering.game import Course
from tests.solvers.continuous_support import best_on_a_grid, random_project, with_risks
from tests.support import series


@pytest.mark.parametrize(("price", "reward"), [(8, 3), (4, 4), (1, 6), (0, 5)])
def test_one_exponential_activity(price, reward):
    def cost(x):
        mean = 4 / x
        late = mean * np.exp(-3 / mean)
        return 4 * x + 0.5 * mean + price * late - reward * (3 - mean + late)

    plan = sa.solve(series(4, due_date=3, lateness_cost=price, early_reward=reward, indirect_cost=0.5))
    best = minimize_scalar(cost, bounds=(1, 3), method="bounded", options={"xatol": 1e-9}).fun
    assert plan.objective == pytest.approx(min(best, cost(1), cost(3)), abs=1e-6) == plan.expected_cost
    assert (plan.gap is not None) == (reward <= price)


@pytest.mark.sweep
@pytest.mark.parametrize("lateness", ["expected", "of-mean"])
@pytest.mark.parametrize("laws", [("exponential",), ("constant",), ("three-point",)])
@pytest.mark.parametrize("share", [0.4, 3])
def test_no_plan_on_a_grid_is_better_than_the_gap_allows(lateness, laws, share):
    for seed in range(2):
        project = random_project(seed, "cost", laws, size=3, time=1.0837, cost=1e3)
        project = project.replace(lateness=lateness, early_reward=share * project.lateness_cost)
        project = with_risks(project) if seed and laws != ("exponential",) else project
        plan = sa.solve(project, samples=4096)
        slack = 1e-6 if plan.engine == "exact" else 5e-3
        assert plan.objective <= best_on_a_grid(project, 5, samples=4096) + slack * plan.direct_cost
        assert plan.objective == pytest.approx(sa.evaluate(project, plan.allocation, samples=4096).objective, rel=5e-3)


def test_with_fixed_durations_a_dear_reward_is_worth_a_leap_that_no_small_step_would_find():
    project = sa.loads("Task,Normal time,Crash time,Crash cost per day\na,10,4,5").replace(uncertainty="none")
    plan = sa.solve(project.replace(objective="cost", due_date=8, lateness_cost=1, early_reward=10))
    assert (plan.mean, plan.objective, plan.status) == (4, pytest.approx(6 * 5 - 4 * 10), "optimal")


@pytest.mark.parametrize("reward", [2, 12])
def test_the_policy_costs_what_its_own_runs_do_and_beats_every_fixed_plan(reward):
    project = sa.example("three_activities").replace(due_date=16, lateness="expected", early_reward=reward)
    plan = sa.solve(project, "adaptive")
    runs = plan.policy.simulate(100_000, rng=1)
    late, early = (np.maximum(sign * (runs.completion_time - 16), 0) for sign in (1, -1))
    paid = runs.direct_cost + project.lateness_cost * late - reward * early
    assert paid.to_numpy() == pytest.approx(runs.total_cost.to_numpy())
    assert plan.objective == pytest.approx(paid.mean(), abs=4 * paid.sem())
    assert plan.objective < sa.solve(project).objective


@pytest.mark.parametrize("reward", [2, 12])
def test_the_policy_under_the_lateness_of_the_mean(reward):
    project = sa.example("three_activities").replace(due_date=18, lateness="of-mean", early_reward=reward)
    plan = sa.solve(project, "adaptive")
    spare = 18 - plan.mean
    paid = plan.direct_cost + project.lateness_cost * max(-spare, 0) - reward * max(spare, 0)
    assert plan.objective == pytest.approx(paid, abs=1e-4) and paid <= sa.solve(project).objective + 1e-4


def test_the_papers_search_counts_it_too():
    project = sa.example("three_activities").replace(due_date=20, lateness="expected", early_reward=2)
    assert sa.solve(project, "fibonacci").objective == pytest.approx(sa.solve(project).objective, abs=0.05)


def test_a_game_earns_its_reward_only_at_the_end():
    course = Course(sa.example("three_activities").replace(due_date=500, early_reward=2), seed=1)
    assert course.total_cost == 0
    while not course.done:
        course.advance({})
    assert course.total_cost == pytest.approx(course.spent - 2 * (500 - course.time))
