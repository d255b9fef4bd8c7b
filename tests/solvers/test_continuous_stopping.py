"""Every continuous method stops when its time is up or it is cancelled. Work is counted, never timed."""

import pytest

import stochalloc as sa
from tests.solvers.continuous_support import random_project, wavy_project

CASES = {
    "chain": lambda: (random_project(0, "expected"), "convex"),
    "deadline": lambda: (random_project(0, "deadline"), "convex"),
    "fixed": lambda: (random_project(0, "expected", ("constant",)), "convex"),
    "simulated": lambda: (random_project(0, "of-mean", ("three-point",)), "convex"),
    "several starts": lambda: (wavy_project(0), "convex"),
    "mixed-integer": lambda: (wavy_project(0, uncertainty="none"), "convex"),
    "fibonacci": lambda: (random_project(0, "expected"), "fibonacci"),
    "grid": lambda: (random_project(0, "expected"), "grid"),
}


@pytest.mark.parametrize("case", CASES)
def test_with_no_time_a_method_gives_an_allowed_plan_and_says_so(case):
    project, method = CASES[case]()
    hasty = sa.solve(project, method, time_limit=0, samples=4096)
    assert not hasty.converged and "time limit" in hasty.message and hasty.evaluations <= 10
    assert sa.evaluate(project, hasty.allocation).converged


def test_euler_keeps_its_limit():
    project = sa.example("time_cost_1")
    hasty = sa.solve(project, "euler", steps=40, dt=1, time_limit=0)
    assert not hasty.converged and "time limit" in hasty.message and hasty.evaluations <= 20


@pytest.mark.parametrize("case", [*CASES, "euler"])
def test_a_listener_can_cancel(case):
    project, method = (sa.example("time_cost_1"), "euler") if case == "euler" else CASES[case]()
    heard = []

    def listen(task, fraction):
        heard.append(task)
        if len(heard) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sa.solve(project, method, progress=listen)
    assert len(heard) == 3


def test_running_out_of_time_is_not_taken_for_an_impossible_deadline():
    project = random_project(1, "deadline").replace(total_resource=9)
    best_chance = sa.solve(project.replace(objective="on-time")).objective
    project = project.replace(confidence=best_chance - 1e-6)
    assert sa.solve(project).converged
    with pytest.raises(sa.TooLargeError, match="time limit"):
        sa.solve(project, time_limit=0)


@pytest.mark.parametrize("method", ["convex", "fibonacci"])
def test_a_chain_too_large_for_the_time_limit_is_simulated(method):
    project = sa.Project([sa.Activity(a, work=1) for a in range(17)], due_date=3, lateness_cost=20)  # 131,072 states
    assert sa.solve(project, method, time_limit=0, samples=1024).engine == "simulation"
