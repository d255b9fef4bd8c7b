"""Deadlines where risks make the chance of being on time a staircase."""

import numpy as np
import pytest
from pytest import approx

import stochalloc as sa
from tests.solvers.chance_support import random_case

ENGINES = ["auto", "simulation"]


def one_task(probability, delay, **settings):
    risks = [sa.Risk("r", probability, ["a"], delay=delay)]
    return sa.Project([sa.Activity("a", work=10)], risks=risks, **{"objective": "deadline"} | settings)


def small_budget(case):
    return 10 * case.normal.sum() + 0.2 * case.extra.sum()


@pytest.mark.parametrize("engine", ENGINES)
def test_a_step_is_climbed_and_no_further(engine):
    plan = sa.solve(one_task(0.1, 13, due_date=21, confidence=0.95, uncertainty="none"), engine=engine)
    assert plan.objective == approx(12.5, rel=1e-4) and plan.on_time_probability == approx(1)


@pytest.mark.sweep
@pytest.mark.parametrize("rng", range(3))
@pytest.mark.parametrize(("probability", "confidence"), [(0.2, 0.8), (0.1, 0.9), (0.05, 0.95)])
def test_a_risk_that_is_just_rare_enough_is_let_go(probability, confidence, rng):
    project = one_task(probability, 20, due_date=12, confidence=confidence, uncertainty="uniform(0.75, 1.25)")
    plan = sa.solve(project, rng=rng)
    assert plan.allocation["a"] == approx(12.5 / 12, rel=1e-3) and plan.status != "infeasible"
    ending = sa.completion_time(project, rng=rng)
    assert ending.cdf(15) == approx(confidence, abs=1e-12) and ending.ppf(confidence) == approx(12.5, abs=0.01)


@pytest.mark.parametrize("seed", range(30))
def test_few_scenarios_are_solved_exactly_in_any_unit(seed):
    case = random_case(seed)
    unit, indirect = [1, 1 / 7, 480][seed % 3], 15 * (seed % 2)
    plan = sa.solve(case.project(unit, indirect_cost=indirect / unit))
    best = case.best(indirect=indirect)
    assert (plan.engine, plan.status) == ("exact", "optimal") and plan.objective == approx(best, rel=1e-7)
    assert plan.objective - plan.gap <= best
    lengths, chances = np.transpose(case.lengths(np.array(list(plan.allocation.values())) - 1))
    assert plan.on_time_probability == approx(chances @ (lengths <= case.due_date + 1e-7))
    assert plan.mean == approx(unit * chances @ lengths)


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(6))
def test_nearly_fixed_durations_cost_between_their_best_and_their_worst(seed):
    case = random_case(seed)
    plan = sa.solve(case.project(uncertainty="uniform(0.998, 1.002)"))
    assert case.best(stretch=0.998) <= plan.objective <= case.best(stretch=1.002) * (1 + 1e-4)


@pytest.mark.sweep
@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("seed", range(3))
def test_the_best_chance_and_the_earliest_date_within_a_budget(seed, engine):
    case = random_case(seed)
    budget = small_budget(case)
    plan = sa.solve(case.project(objective="on-time", budget=budget), engine=engine)
    assert plan.objective == approx(case.best("on-time", budget=budget), abs=1e-3)
    assert plan.direct_cost <= case._replace(confidence=plan.objective - 1e-3).best() * 1.001
    hopeless = case._replace(due_date=case.percentile(1) - 1)
    with pytest.raises(sa.InfeasibleError) as caught:
        sa.solve(hopeless.project(budget=budget), engine=engine)
    date = caught.value.remedy["due_date"]
    assert date == approx(hopeless.best("date", budget=budget), rel=3e-3)
    assert not sa.solve(case._replace(due_date=date).project(budget=budget), engine=engine).faults


@pytest.mark.parametrize("seed", range(4))
def test_each_point_of_the_front_is_the_cheapest_for_its_chance(seed):
    case = random_case(seed)
    front = sa.pareto_front(case.project(), 6, against="on-time")
    assert front.direct_costs == approx([case._replace(confidence=chance).best() for chance in front.values])


@pytest.mark.parametrize(("uncertainty", "stretch"), [("none", 1), ("uniform(0.998, 1.002)", 1.002)])
@pytest.mark.parametrize("seed", range(4))
def test_a_huge_lateness_cost_buys_safety_and_no_more(seed, uncertainty, stretch):
    case = random_case(seed)
    case = case._replace(due_date=max(case.lengths(0.6))[0])
    project = case.project(objective="cost", lateness="expected", lateness_cost=1e9, uncertainty=uncertainty)
    assert sa.solve(project).objective == approx(case.best("cost", price=1e9, stretch=stretch), rel=1e-5)


def test_curves_links_and_uneven_risks_against_a_grid():
    activities = [sa.Activity("a", work=9), sa.Activity("b", [sa.Link("a", "SS", 2)], work="discrete(6: 0.7, 10: 0.3)")]
    risks = [sa.Risk("r", 0.25, ["a"], factor=1.5), sa.Risk("s", 0.2, ["a", "b"], delay="discrete(1: 0.5, 4: 0.5)")]
    project = sa.Project(activities, risks=risks, uncertainty="none", objective="deadline", due_date=10, confidence=0.8)
    a, b = np.meshgrid(*[np.linspace(1, 3, 801)] * 2)
    chance = sum(
        p * q * r * (np.maximum(9 * factor / a, 2 + work / b) + delay <= 10 + 1e-9)
        for work, p in [(6, 0.7), (10, 0.3)]
        for factor, q in [(1, 0.75), (1.5, 0.25)]
        for delay, r in [(0, 0.8), (1, 0.1), (4, 0.1)]
    )
    assert sa.solve(project).objective == approx((9 * a + 7.2 * b)[chance >= 0.8 - 1e-9].min(), rel=2e-3)


def test_the_scenarios_agree_with_simulation():
    project = random_case(5).project()
    exact, simulated = (sa.completion_time(project, engine=engine) for engine in ("exact", "simulation"))
    assert (exact.std(), exact.tardiness()) == approx((simulated.std(), simulated.tardiness()), rel=5e-3)
    assert dict(exact.criticality()) == approx(dict(simulated.criticality()), abs=2e-3)
    assert dict(exact.tardiness_gradient()) == approx(dict(simulated.tardiness_gradient()), abs=0.02)


def test_no_activity_can_be_slowed_for_nothing():
    project = random_case(3).project(uncertainty="triangular(0.9, 1, 1.25)")
    project = project.replace(due_date=project.due_date * 1.1)
    plan = sa.solve(project)
    sped_up = [name for name, x in plan.allocation.items() if x > 1.05]
    slowed = [sa.completion_time(project, {**plan.allocation, name: plan.allocation[name] - 0.05}) for name in sped_up]
    assert slowed and all(ending.cdf(project.due_date) < plan.on_time_probability for ending in slowed)


def test_a_textbooks_deadline_is_refused_with_its_reason():
    table = "Task,After,Normal time,Crash time,Normal cost,Crash cost\na,-,5,3,10,30\nb,a,4,3,20,25"
    with pytest.raises(sa.InfeasibleError, match=r"mean of an exponential law.*uncertainty to none"):
        sa.solve(sa.loads(table).replace(objective="deadline", due_date=7))


def test_a_narrow_step_far_from_the_risk_is_not_blurred_by_it():
    case = random_case(54)
    assert sa.solve(case.project(uncertainty="uniform(0.998, 1.002)")).objective <= case.best(stretch=1.002)
