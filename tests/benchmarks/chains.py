"""The exact and simulation engines against SciPy, NumPy and Storm."""

import importlib.util

import numpy as np

import stochalloc as sa
from stochalloc.solvers.continuous.fibonacci import search as fibonacci_search
from stochalloc.solvers.continuous.landscape import Landscape
from stochalloc.solvers.request import Request
from stochalloc.timing.engines import Engine
from stochalloc.timing.markov import chain
from stochalloc.timing.markov.completion import chain_of
from stochalloc.timing.markov.phase_type import PhaseType
from tests.benchmarks.baselines import SciPyChain, monte_carlo, storm_mean
from tests.benchmarks.measuring import compare, find, show, timed


def build(project):
    chain._CACHE.clear()
    return chain_of(project, 10**8)


def run(corpus):
    for name in ("j301_1", "j6042_6", "j6048_1"):
        if path := find(corpus, f"{name}.sm"):
            one_network(name, sa.load(path))


def one_network(name, project):
    means = project.model.mean_durations(project.model.vector(None))
    (ours, our_time), (theirs, their_time) = timed(lambda: build(project)), timed(lambda: SciPyChain(project))
    assert ours.states == theirs.states
    compare(f"{name}: build {ours.states:,} states, against SciPy", our_time, their_time)

    (mean, gradient), our_time = timed(lambda: PhaseType(ours, means).tardiness_with_gradient(0))
    expected, their_time = timed(lambda: theirs.mean_with_gradient(means))
    np.testing.assert_allclose([mean, *gradient[theirs.real]], np.hstack(expected), rtol=1e-8, atol=1e-12)
    compare(f"{name}: mean and gradient, against SciPy", our_time, their_time)

    times = np.linspace(0, sa.completion_time(project).ppf(0.999), 200)
    values, our_time = timed(lambda: PhaseType(ours, means).cdf(times))
    expected, their_time = timed(lambda: theirs.cdf(means, times))
    np.testing.assert_allclose(values, expected, rtol=0, atol=1e-8)
    compare(f"{name}: CDF at 200 points, against SciPy", our_time, their_time)

    if importlib.util.find_spec("stormpy"):
        expected, their_time = timed(lambda: storm_mean(project))
        np.testing.assert_allclose(mean, expected, rtol=1e-6)
        compare(
            f"{name}: build and mean, against Storm",
            timed(lambda: PhaseType(build(project), means).mean)[1],
            their_time,
        )
    else:
        show(f"{name}: build and mean, against Storm", "skipped: pip install stormpy")

    runs = [sa.completion_time(project, engine="simulation", rng=seed).mean() for seed in range(40)]
    error = np.sqrt(np.mean((np.array(runs) - mean) ** 2))  # the real error, not the reported one
    samples = int(sa.completion_time(project).var() / error**2)
    (estimate, their_error), their_time = timed(lambda: monte_carlo(project, samples, np.random.default_rng(0)))
    assert abs(estimate - mean) < 5 * their_error
    our_time = timed(lambda: sa.completion_time(project, engine="simulation"))[1]
    compare(f"{name}: simulated mean to ±{error:.2g}, against NumPy", our_time, their_time)

    if len(project.ids) <= 32:
        project = project.replace(lateness="of-mean")
        plan, our_time = timed(lambda: sa.solve(project))
        request, start = Request(project, Engine.of()), project.model.as_entered()
        search, their_time = timed(
            lambda: fibonacci_search(request, Landscape(request, theirs), start, 0.05, 0.01, 0.005)
        )
        assert plan.gap < 1e-6 * plan.objective and plan.objective <= search.objective
        compare(f"{name}: least cost, against Fibonacci on SciPy", our_time, their_time)
        show(f"{name}: the costs that they reach", f"{plan.objective:.3f} against {search.objective:.3f}")
