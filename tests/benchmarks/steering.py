"""The adaptive method for continuous projects."""

import numpy as np
from scipy.integrate import solve_ivp

import stochalloc as sa
from stochalloc.solvers.steering.dynamics import Dynamics
from stochalloc.solvers.steering.values import TimedValues
from stochalloc.timing.markov.completion import chain_of
from tests.benchmarks.measuring import alone, compare, find, peak_bytes, seconds, show, timed


def with_solve_ivp(project, rtol, by_newton):
    """The same equations for work / x, vectorised over the transitions of the library's chain.

    V after the due date comes from solve_ivp too, run until nothing changes; or, much sooner, by Newton's method.
    """
    chain = chain_of(project, 10**7)
    owner = chain.owner[chain.step]
    source = chain.sources()
    target = chain.target.astype(np.intp)
    speed = 1 / project.model.mean_durations(np.ones(len(project.ids)))[owner]
    lower = project.model.lowest[owner]
    upper = project.model.highest[owner]
    running = np.diff(chain.first) > 0
    price = project.lateness_cost * running

    def best(value):
        gain = speed * (value[source] - value[target])
        x = np.clip(gain / 2, lower, upper)
        return x, np.bincount(source, x * (x - gain), chain.states)

    def integrated(value, price, time):
        ended = solve_ivp(lambda _, v: price + best(v)[1], (0, time), value, t_eval=[time], rtol=rtol, atol=rtol)
        return ended.y[:, -1]

    late = np.zeros(chain.states)
    while True:
        if by_newton:
            x, total = best(late)
            change = (price + total) / (np.bincount(source, x * speed, chain.states) + ~running)
        else:
            change = integrated(late, price, project.due_date / 4) - late
        late += change
        if abs(change[0]) < rtol * late[0]:
            return integrated(late, 0, project.due_date)[0]


def loosest(solve, tolerances, truth):
    """The time with the first of the tolerances that gives five digits."""
    tolerance = next(tolerance for tolerance in tolerances if abs(solve(tolerance) / truth - 1) <= 1e-5)
    return timed(lambda: solve(tolerance), budget=4)[1]


def against_scipy(project):
    truth = sa.solve(project, "adaptive", accuracy=1e-7).objective
    plan, whole = timed(lambda: sa.solve(project, "adaptive"))
    assert abs(plan.objective - truth) <= plan.gap <= 1.01e-5 * truth

    def one_pass(tolerance):
        dynamics = Dynamics(project, chain_of(project, 10**7))
        return TimedValues(dynamics, dynamics.steady(project.lateness_cost), 0.01 * truth, tolerance).at_start[0]

    tolerances = (1e-4, 1e-5, 1e-6, 1e-7)
    plain = loosest(lambda rtol: with_solve_ivp(project, rtol, by_newton=False), tolerances, truth)
    tuned = loosest(lambda rtol: with_solve_ivp(project, rtol, by_newton=True), tolerances, truth)
    compare("j301_1 with its gap, against solve_ivp", whole, plain)
    compare("  against solve_ivp with Newton after the due date", whole, tuned)
    compare("  one pass, which like that has no gap", loosest(one_pass, tolerances, truth), tuned)
    show("  the distribution under the policy", seconds(timed(lambda: plan.on_time_probability, budget=0)[1]))


def large(path):
    project = sa.load(path)
    project = project.replace(due_date=project.critical_path_length(), lateness_cost=10)
    sa.solve(sa.example("three_activities").replace(lateness="expected"), "adaptive").policy.simulate(1)
    plan, solving = timed(lambda: sa.solve(project, "adaptive"), budget=0)
    _, following = timed(lambda: plan.mean, budget=0)
    parts = plan.direct_cost + 10 * plan.completion_time.tardiness()
    assert plan.converged and abs(parts / plan.objective - 1) < 1e-4
    return plan.completion_time.states, solving, following, peak_bytes()


def slider(name):
    """A new due date each time: the solve, the figures and a CDF to draw."""
    project = sa.example(name).replace(objective="cost", lateness="expected", total_resource=None).with_defaults()
    dates = iter(project.due_date * np.linspace(1, 1.1, 60))

    def redraw():
        plan = sa.solve(project.replace(due_date=next(dates)), "adaptive")
        return plan.completion_time.cdf(np.linspace(0, 3 * plan.mean, 200))

    redraw()
    return timed(redraw, budget=0.5)[1]


def stiff():
    """Three activities in series and beside them, with more and more unequal rates."""
    for tiny in (1, 1e-3, 1e-9):
        before = [[], [0], [1], [], [3], [4]]
        works = [6, tiny, 4, tiny, 7, tiny]
        activities = [sa.Activity(k, before[k], work=works[k]) for k in range(6)]
        project = sa.Project(activities, due_date=9, lateness_cost=9)
        plan, took = timed(lambda project=project: sa.solve(project, "adaptive"), budget=0.5)
        show(f"work from {tiny:g} to 7", f"{seconds(took)}; {plan.evaluations} steps")


def run(corpus):
    for name in ("three_activities", "seventeen_states", "house", "time_cost_1", "time_cost_3"):
        show(f"{name}: policy and CDF for a new due date", seconds(slider(name)))
    stiff()
    if path := find(corpus, "j301_1.sm"):
        against_scipy(sa.load(path).replace(due_date=38, lateness_cost=10))
    if path := find(corpus, "j6048_1.sm"):
        states, solving, following, peak = alone(large, path)
        times = f"{seconds(solving)}, and {seconds(following)} for the distribution"
        show(f"j6048_1, {states:,} states", f"{times}; peak {peak / 1e6:.0f} MB")
