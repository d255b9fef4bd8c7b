"""Other units, another order, other names, a milestone and a redundant link all leave a continuous decision alone."""

import numpy as np
import pytest

import stochalloc as sa
from tests.solvers.continuous_support import OBJECTIVES, random_project, rearranged

UNITS = [{"time": 1.0837e-4, "cost": 3.1e9, "resource": 713.0}, {"time": 8.6e4, "cost": 2.3e-6, "resource": 0.0037}]
KINDS = {  # laws, and how closely the objective and the allocation must agree
    "chain": (("exponential", "erlang"), 1e-6, 0.005),
    "fixed": (("constant",), 1e-6, 0.005),
    "simulated": (("three-point",), 2e-3, 0.08),
    "mixed": (("constant", "exponential"), 2e-3, 0.08),
}


def amounts(plan, ids, prefix="", unit=1.0):
    return np.array([plan.allocation[prefix + name] for name in ids]) / unit


def assert_unchanged(seed, objective, laws, units, close, near, method=None, **options):
    project = random_project(seed, objective, laws, size=4)
    plan = sa.solve(project, method, **options)
    rescaled = sa.solve(random_project(seed, objective, laws, size=4, **units), method, **options)
    shuffled = sa.solve(rearranged(project, seed), method, **options)
    money = 1 if objective in ("goals", "on-time") else units["cost"]
    assert [rescaled.objective / money, shuffled.objective] == pytest.approx([plan.objective] * 2, rel=close)
    expected = pytest.approx(amounts(plan, project.ids), abs=near)
    assert amounts(rescaled, project.ids, unit=units["resource"]) == expected
    assert amounts(shuffled, project.ids, "n") == expected
    assert plan.converged and rescaled.converged and shuffled.converged


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("seed", "objective"), list(enumerate(OBJECTIVES)))
def test_the_default_method(kind, seed, objective):
    laws, close, near = KINDS[kind]
    if (kind, objective) == ("simulated", "on-time"):
        seed = 13  # with most, many plans are sure to be on time, and any of them is the best
    assert_unchanged(seed, objective, laws, UNITS[seed % 2], close, near, samples=8192)


@pytest.mark.parametrize("method", ["fibonacci", "grid"])
@pytest.mark.parametrize("kind", ["chain", "fixed", "simulated"])
@pytest.mark.parametrize("units", UNITS)
def test_the_papers_searches(method, kind, units):
    """The paper's least gain is an amount of money, so here it is made too small to matter."""
    options = {"min_gain": 1e-15} if method == "fibonacci" else {}
    assert_unchanged(2, "expected", KINDS[kind][0], units, 1e-4, 0.02, method, samples=2048, **options)


@pytest.mark.parametrize("units", UNITS)
def test_euler(units):
    """The step is a time, and is given in the same units."""
    project = random_project(0, "goals", size=3)
    plan = sa.solve(project, "euler", steps=30, dt=0.5)
    rescaled = sa.solve(random_project(0, "goals", size=3, **units), "euler", steps=30, dt=0.5 * units["time"])
    shuffled = sa.solve(rearranged(project), "euler", steps=30, dt=0.5)
    assert [rescaled.objective, shuffled.objective] == pytest.approx([plan.objective] * 2, rel=1e-5)


@pytest.mark.parametrize("kind", ["chain", "fixed"])
def test_the_front(kind):
    units = UNITS[0]
    front = sa.pareto_front(random_project(1, "expected", KINDS[kind][0]), points=4)
    rescaled = sa.pareto_front(random_project(1, "expected", KINDS[kind][0], **units), points=4)
    assert np.divide(rescaled.direct_costs, units["cost"]) == pytest.approx(front.direct_costs, rel=1e-3)
    assert np.divide(rescaled.values, units["time"]) == pytest.approx(front.values, rel=1e-3)


@pytest.mark.parametrize("uncertainty", ["exponential(1)", "none"])
def test_a_curved_cost_whose_slope_is_in_trillions(uncertainty):
    """With y = 1000 x, the cost is a hundred billion times y ** 2 + 16 / y, which is least at 2."""
    activity = sa.Activity("a", work=0.016, cost="1e11*(1000*x)**2", lower=0.001, upper=0.003)
    plan = sa.solve(sa.Project([activity], due_date=0, lateness_cost=1e11, uncertainty=uncertainty))
    assert plan.objective == pytest.approx(12e11, rel=1e-8) and plan.gap < 1e-6 * plan.objective


@pytest.mark.parametrize("money", [1e-6, 1, 1e9])
@pytest.mark.parametrize("uncertainty", ["exponential(1)", "none"])
def test_goal_attainment_with_costs_in_billions(money, uncertainty):
    """The cost is 4 x and the mean 12 / x, so the shortfalls 4 x - 2 and 12 / x - 2 meet where x is the root of 3."""
    goals = sa.Goals(2 * money, 2, money, 1)
    activity = sa.Activity("a", work=12, cost=f"{4 * money}*x")
    plan = sa.solve(sa.Project([activity], objective="goals", goals=goals, uncertainty=uncertainty))
    assert abs(plan.objective - (4 * 3**0.5 - 2)) <= plan.gap + 1e-12 < 1e-6
