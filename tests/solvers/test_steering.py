"""The adaptive method for continuous projects, against things that were worked out another way."""

from functools import cache

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar

import stochalloc as sa
from stochalloc import Activity as A
from stochalloc.solvers.steering import equations, values, vectorised_values
from stochalloc.solvers.steering.runs import dynamics_of
from tests.support import parallel, random_continuous, series

THREE = sa.example("three_activities").replace(due_date=25, lateness_cost=10, lateness="expected")
CRASHING = sa.Project(
    [
        A("a", mean_duration="12 - 7*x", cost="3600 + 1400*x", lower=0, upper=1),
        A("b", ["a"], mean_duration="11 - 2*x", cost="2200 + 800*x", lower=0, upper=1),
        A("c", mean_duration="20 - 8*x", cost="3200 + 2000*x", lower=0, upper=1, phases=2),
    ],
    due_date=24,
    lateness_cost=700,
)
CURVED = sa.Project(
    [
        A("wavy", mean_duration="9/x + min(abs(x - 2), 0.5)", cost="5*sqrt(x) + x**3/4", upper=4),
        A("floored", ["wavy"], mean_duration="10 - 2*x", min_duration=3.3, cost="x**2 + 2", upper=4, phases=2),
        A("dear", ["priced"], work=1, cost="2.5*x", min_duration=0.4),
        A("priced", work=6, cost="3 + 2*x", lower=0.5, upper=2.5),
    ],
    due_date=13,
    lateness_cost=8,
    indirect_cost=0.5,
)


def random_project(seed, **settings):
    project = random_continuous(seed, size=5, lateness_cost=4 + 3 * seed, indirect_cost=seed % 2, **settings)
    return project.replace(due_date=project.critical_path_length() * (0.6 + 0.2 * (seed % 4)))


@cache
def steered(project):
    return sa.solve(project, "adaptive")


def time_stepped(project, steps, amounts=601):
    """A plain dynamic programme: Euler steps in time, a grid of amounts, and states as tuples of finished phases."""
    activities = project.activities
    grids = []
    for a in activities:
        x = np.linspace(a.lower, a.upper, amounts)
        mean = np.maximum(a.mean_duration(x) if a.work is None else a.work.mean() / x, a.min_duration)
        cost = a.cost(x) if a.cost else a.work.mean() * x
        grids.append((a.phases / mean, cost / mean))

    def moves(state):
        over = {a.id for a, done in zip(activities, state) if done == a.phases}
        for k, a in enumerate(activities):
            if a.id not in over and over >= set(a.predecessors):
                yield (*state[:k], state[k] + 1, *state[k + 1 :]), *grids[k]

    states = sorted(np.ndindex(*(a.phases + 1 for a in activities)))
    onward = {state: list(moves(state)) for state in states}

    def stepped(value, price, dt):
        slopes = {s: [(spend - rate * (value[s] - value[t])).min() for t, rate, spend in onward[s]] for s in states}
        return {s: value[s] + dt * (price + sum(slopes[s])) if slopes[s] else 0.0 for s in states}

    value = dict.fromkeys(states, 0.0)
    for _ in range(250):
        value = stepped(value, project.indirect_cost + project.lateness_cost, 1 / sum(rate.max() for rate, _ in grids))
    for _ in range(steps):
        value = stepped(value, project.indirect_cost, project.due_date / steps)
    return value[states[0]]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"due_date": 8, "lateness_cost": 3}, 62.82666),
        ({}, 45.13093),
        ({"due_date": 16, "lateness": "of-mean"}, 37.63605),
    ],
)
def test_the_reference_values(settings, expected):
    plan = steered(THREE.replace(**settings))
    assert plan.objective == pytest.approx(expected, abs=2e-5) and plan.gap < 3e-6 * expected
    assert (plan.allocation, plan.engine, plan.converged) == (None, "exact", True)


@pytest.mark.parametrize(("work", "price", "due_date"), [(4, 9, 3), (0.01, 2, 0.05), (5e4, 400, 1e3)])
def test_one_activity_in_closed_form(work, price, due_date):
    """V' = -V^2 / (4 w^2) in the time left s, so x = 1 / (1 / sqrt(c) + s / (2 w)) while no bound binds."""
    plan = sa.solve(series(work, due_date=due_date, lateness_cost=price).replace(lower=0.01, upper=50), "adaptive")
    at_due_date = price**0.5

    def best(time):
        return 1 / (1 / at_due_date + np.maximum(due_date - time, 0) / (2 * work))

    def survival(time):
        return (best(0) / best(time)) ** 2 * np.exp(-np.maximum(time - due_date, 0) * at_due_date / work)

    times = np.array([0, 0.3, 0.9, 1, 1.2]) * due_date
    ending = plan.completion_time
    assert abs(plan.objective - 2 * work * best(0)) <= plan.gap
    assert [plan.policy(time)["0"] for time in times] == pytest.approx(best(times), rel=2e-5)
    assert ending.sf(times) == pytest.approx(survival(times), abs=1e-5)
    assert ending.pdf(times[1:]) == pytest.approx(survival(times[1:]) * best(times[1:]) / work, rel=1e-3)
    assert survival(ending.ppf([0.2, 0.9, 0.999])) == pytest.approx([0.8, 0.1, 0.001], abs=1e-5)
    assert ending.tardiness() == pytest.approx(survival(due_date) * work / at_due_date, rel=1e-4)


@pytest.mark.parametrize("project", [THREE, CRASHING, CURVED], ids=["w/x", "crashing", "curved"])
def test_a_plain_time_stepped_programme(project):
    extrapolated = 2 * time_stepped(project, 400) - time_stepped(project, 200)
    assert steered(project).objective == pytest.approx(extrapolated, rel=5e-5)


@pytest.mark.parametrize("lateness", ["expected", "of-mean"])
@pytest.mark.parametrize("project", [THREE.replace(due_date=16), CRASHING, CURVED, random_project(1)])
def test_simulating_the_policy_gives_its_figures_back(project, lateness):
    plan = steered(project.replace(lateness=lateness))
    ending = plan.completion_time
    runs = plan.policy.simulate(20_000, rng=0)
    time = runs.completion_time
    for sample, figure in [
        (runs.total_cost, plan.expected_cost),
        (runs.direct_cost, plan.direct_cost),
        (time, plan.mean),
        ((time - plan.mean) ** 2, ending.var()),
        (time**2, ending.moment(2)),
        (time <= project.due_date, plan.on_time_probability),
        (time <= ending.ppf(0.95), 0.95),
        ((time - 0.7 * project.due_date).clip(lower=0), ending.tardiness(0.7 * project.due_date)),
    ]:
        assert abs(sample.mean() - figure) < 4 * sample.sem()


@pytest.mark.parametrize("seed", range(4))
def test_equal_bounds_give_the_fixed_plan(seed):
    project = random_project(seed, lateness="of-mean" if seed == 3 else "expected").replace(lower=1.7, upper=1.7)
    plan = steered(project)
    fixed = sa.evaluate(project)
    times = np.linspace(0, 3 * fixed.mean, 40)
    assert abs(plan.objective - fixed.objective) <= plan.gap + 1e-9 * fixed.objective
    assert (plan.mean, plan.direct_cost) == pytest.approx((fixed.mean, fixed.direct_cost), rel=1e-6)
    assert plan.completion_time.cdf(times) == pytest.approx(fixed.completion_time.cdf(times), abs=1e-5)
    assert plan.completion_time.var() == pytest.approx(fixed.completion_time.var(), rel=1e-4)
    assert plan.completion_time.criticality() == pytest.approx(dict(fixed.completion_time.criticality()), abs=0.016)


@pytest.mark.parametrize("lateness", ["expected", "of-mean"])
@pytest.mark.parametrize("project", [*map(random_project, range(4)), CRASHING, CURVED])
def test_never_dearer_than_the_best_fixed_plan(project, lateness):
    project = project.replace(lateness=lateness)
    plan = steered(project)
    assert plan.objective - plan.gap <= sa.solve(project).objective


@pytest.mark.parametrize("project", [*map(random_project, range(6)), CRASHING, CURVED])
def test_the_gap_covers_the_error_and_the_parts_add_up(project):
    plan = steered(project)
    assert abs(plan.objective - sa.solve(project, "adaptive", accuracy=1e-9).objective) <= plan.gap
    parts = (
        plan.direct_cost + project.indirect_cost * plan.mean + project.lateness_cost * plan.completion_time.tardiness()
    )
    assert parts == pytest.approx(plan.objective, rel=1e-5)


@pytest.mark.parametrize("due_date", [18, 21, 24, 27, 29])
@pytest.mark.parametrize("price", [700, 1e12])
def test_the_policy_for_the_lateness_of_the_mean_attains_its_objective(due_date, price):
    """With linear crashing, the mean jumps over the due date as the price of time rises."""
    plan = steered(CRASHING.replace(due_date=due_date, lateness_cost=price, lateness="of-mean"))
    attained = plan.direct_cost + 700 * max(plan.mean - due_date, 0)
    assert attained == pytest.approx(plan.objective, rel=2e-6) and plan.gap < 2e-6 * plan.objective
    assert price == 700 or plan.mean <= due_date * (1 + 1e-6)


def test_the_minimum_is_global_for_a_curve_that_is_not_convex():
    wavy = CURVED.activities[0]
    x = np.linspace(1, 4, 300_001)
    for price in (0.3, 1, 2, 5, 40):
        totals = wavy.cost(x) + price * wavy.mean_duration(x)
        plan = sa.solve(sa.Project([wavy], due_date=0, lateness_cost=price), "adaptive")
        assert abs(plan.objective - totals.min()) <= plan.gap < 1e-6 * plan.objective
        assert plan.policy(0)["wavy"] == pytest.approx(x[totals.argmin()], abs=1e-3)


@pytest.mark.parametrize(("lower", "upper"), [(1, 3), (1e-4, 1e4)])
def test_tabulated_curves_match_the_closed_form(lower, upper):
    closed = series(3, 2, due_date=5, lateness_cost=9).replace(lower=lower, upper=upper)
    formulas = [a.replace(work=None, mean_duration=f"{a.work.mean()}/x") for a in closed.activities]
    plan = steered(closed.replace(activities=formulas))
    assert plan.policy.dynamics.controls.has_fine_menu
    assert abs(plan.objective - steered(closed).objective) <= plan.gap < 2e-6 * plan.objective


@pytest.mark.parametrize("tiny", [1e-4, 1e-8])
def test_very_unequal_rates_do_not_stall_it(tiny):
    plain = series(6, 4, due_date=8, lateness_cost=9)
    stiff = steered(series(tiny, 6, tiny, 4, tiny, due_date=8, lateness_cost=9))
    assert stiff.objective == pytest.approx(steered(plain).objective, abs=30 * tiny + 1e-4)
    assert stiff.on_time_probability == pytest.approx(steered(plain).on_time_probability, abs=tiny + 1e-4)
    assert stiff.evaluations < 10 * steered(plain).evaluations


def test_an_activity_that_can_be_crashed_to_no_time():
    """Alone, it waits for luck until the due date, and is then crashed."""
    instant = A("a", mean_duration="4 - 4*x", cost="8*x", lower=0, upper=1)
    plan = sa.solve(sa.Project([instant], due_date=5, lateness_cost=9), "adaptive")
    unfinished = np.exp(-5 / 4)
    assert (plan.objective, plan.direct_cost) == pytest.approx((8 * unfinished, 8 * unfinished), rel=1e-4)
    assert plan.mean == pytest.approx(4 * (1 - unfinished), rel=1e-4)

    project = sa.Project([instant, A("b", ["a"], work=2)], due_date=5, lateness_cost=9)
    plan = sa.solve(project, "adaptive")
    times = plan.policy.simulate(20_000, rng=0).completion_time
    assert plan.direct_cost + 9 * plan.completion_time.tardiness() == pytest.approx(plan.objective, rel=1e-4)
    assert abs(times.mean() - plan.mean) < 4 * times.sem()


def test_of_equally_cheap_amounts_it_takes_the_quickest():
    project = sa.Project([A("a", work=3, cost="0"), A("b", ["a"], work=6, cost="7")], due_date=90, lateness_cost=9)
    assert steered(project).mean == pytest.approx(3)


def test_a_huge_lateness_cost():
    project = series(2, due_date=20, lateness_cost=1e10)

    def slope(_, value):
        x = np.clip(value / 4, 1, 3)
        return x * x - value * x / 2

    late = minimize_scalar(lambda x: 2 * x + 2e10 / x, bounds=(1, 3), options={"xatol": 1e-12}).fun
    expected = solve_ivp(slope, (0, 20), [late], "DOP853", rtol=1e-11).y[0, -1]
    assert abs(steered(project).objective - expected) <= steered(project).gap < 1e-5


@pytest.mark.parametrize("lateness", ["expected", "of-mean"])
def test_units_order_and_milestones_do_not_matter(lateness):
    project = THREE.replace(due_date=16, lateness=lateness)
    expected = steered(project)
    for time, money in [(1e-6, 3.7e7), (1.0837e5, 1e-7)]:
        activities = [
            a.replace(work=a.work.mean() * time, cost=f"{a.work.mean() * money!r}*x") for a in project.activities[::-1]
        ]
        end = A("end", project.ids, work=0)
        plan = steered(
            project.replace(activities=[end, *activities], due_date=16 * time, lateness_cost=10 * money / time)
        )
        assert plan.objective / money == pytest.approx(expected.objective, rel=2e-6)
        assert plan.mean / time == pytest.approx(expected.mean, rel=1e-4)
        assert plan.policy(5 * time, ["1"]) == pytest.approx(dict(expected.policy(5, ["1"])), rel=1e-3)


@pytest.mark.parametrize(
    ("project", "cost", "mean"),
    [
        (series(0, 0, due_date=1, lateness_cost=1), 0, 0),
        (series(2, due_date=1e12, lateness_cost=5), 2, 2),
        (series(2, due_date=0, lateness_cost=4), 4, 1),
        (series(2, due_date=3, lateness_cost=0), 2, 2),
        (
            sa.Project([A("a", mean_duration="4 - 4*x", cost="8*x", lower=0, upper=1)], due_date=0, lateness_cost=9),
            8,
            0,
        ),
    ],
)
def test_degenerate_projects(project, cost, mean):
    plan = sa.solve(project, "adaptive")
    total = cost + project.lateness_cost * mean * (project.due_date == 0)
    assert (plan.objective, plan.direct_cost, plan.mean) == pytest.approx((total, cost, mean), abs=1e-5)
    assert plan.completion_time.cdf([-1, 1e15]).tolist() == [0, 1]
    assert plan.policy.simulate(4000, rng=0).completion_time.mean() == pytest.approx(mean, rel=0.06, abs=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_states_solved_eight_at_a_time_get_the_same_values(seed):
    project = random_continuous(seed, size=12).replace(lower=0.4, upper=2.5)
    dynamics = dynamics_of(project)
    known = np.random.default_rng(seed).uniform(0, 90, dynamics.chain.states)
    one_by_one, tiled = np.zeros((2, len(known)))
    equations.cost_to_go(dynamics.chain.arrays, dynamics.controls, 3.0, 0.7, known, one_by_one, 1e-13)
    vectorised_values.cost_to_go(
        vectorised_values.tiles(dynamics.chain, dynamics.controls), 3.0, 0.7, known, tiled, 1e-13
    )
    assert tiled == pytest.approx(one_by_one, rel=1e-12)


def test_a_chain_of_thousands_of_states():
    project = parallel(*range(1, 12), due_date=12, lateness_cost=9)
    plan = steered(project)
    costs = plan.policy.simulate(10_000, rng=0).total_cost
    assert plan.completion_time.states == 2048 and abs(costs.mean() - plan.objective) < 4 * costs.sem()
    held = project.replace(lower=2, upper=2)
    assert abs(steered(held).objective - sa.evaluate(held).objective) <= steered(held).gap


def test_points_that_are_not_kept_are_worked_out_again(monkeypatch):
    expected = steered(CRASHING).policy
    monkeypatch.setattr(values, "MOST_BYTES", 0)
    thrifty = sa.solve(CRASHING, "adaptive").policy
    assert len(thrifty.values._kept) < thrifty.values.steps / 3
    for time in [0, 24, *np.random.default_rng(0).uniform(0, 25, 30)]:
        assert thrifty.values.at(time).tolist() == expected.values.at(time).tolist()


def test_the_front_lies_below_the_fixed_one_and_shares_its_ends():
    fixed = sa.pareto_front(THREE, 9)
    front = sa.pareto_front(THREE, 41, method="adaptive")
    assert len(front) == 41 and (np.diff(front.direct_costs) > 0).all() and (np.diff(front.values) < 0).all()
    below = np.array(fixed.values) - np.interp(fixed.direct_costs, front.direct_costs, front.values)
    assert below[[0, -1]] == pytest.approx(0, abs=1e-4) and (below[1:-1] > 0.01).all()
    point = front.to_frame().iloc[20]
    plan = steered(THREE.replace(lateness_cost=0, indirect_cost=point.price_of_time))
    assert (plan.direct_cost, plan.mean) == pytest.approx((point.direct_cost, point["mean"]))
    assert len(sa.pareto_front(parallel(2, 3).replace(upper=1), method="adaptive")) == 1
    assert 2 < len(sa.pareto_front(CRASHING, 500, method="adaptive")) < 30  # its corners


def test_studies_take_the_method():
    table = sa.sweep(THREE, method=["convex", "adaptive"], total_resource=[5, 9], progress=False)
    assert table.status.tolist() == ["ok", "ok", "failed", "ok"]
    assert table.iloc[3][["objective", "mean"]].tolist() == [steered(THREE).objective, steered(THREE).mean]
    assert sa.studies.compare_methods(THREE).set_index("method").objective["adaptive"] == steered(THREE).objective
    swings = sa.studies.sensitivity(THREE.replace(total_resource=9), method="adaptive").set_index("factor")
    assert swings.raised["Due date"] == steered(THREE.replace(due_date=30)).objective
    assert np.isnan(swings.lowered["Total resource"])
