"""The sampler against vectorised NumPy, and the memory of large simulations."""

import time

import numpy as np

import stochalloc as sa
from tests.benchmarks.measuring import alone, compare, peak_bytes, seconds, show

RUNS = 16_384


def three_point(size, word):
    """No two activities have laws of the same shape."""
    rng = np.random.default_rng(0)
    activities = []
    for a, mode in enumerate(rng.uniform(1, 9, size)):
        before = rng.integers(max(a - 120, 0), a, 3).tolist() if a >= 40 else ()
        activities.append(sa.Activity(a, before, work=f"{word}({mode / 2}, {mode}, {mode * rng.uniform(1.2, 2.5)})"))
    return sa.Project(activities)


def with_numpy(project, block=2048):
    """The mean, its standard error and the criticalities, with every step vectorised over the runs."""
    network = project.model.network
    rng = np.random.default_rng(0)
    times = []
    counts = np.zeros(len(network))
    for _ in range(RUNS // block):
        start = np.zeros((len(network), block))
        finish = np.empty_like(start)
        for a in network.order:
            law = project.activities[a].work
            for before in network.predecessors[a]:
                np.maximum(start[a], finish[before], out=start[a])
            np.add(start[a], rng.triangular(law.low, law.mode, law.high, block), out=finish[a])
        times.append(finish.max(axis=0))
        critical = finish == times[-1]
        for a in reversed(network.order):
            for before in network.predecessors[a]:
                critical[before] |= critical[a] & (finish[before] == start[a])
        counts += critical.sum(axis=1)
    return np.mean(times), np.std(times) / np.sqrt(RUNS), counts / RUNS


def with_sampler(project):
    result = sa.completion_time(project, samples=RUNS)
    return result.mean(), result.standard_error(), np.array(list(result.criticality().values()))


def processor_time(work, project, repeats=3):
    """The result, and the least processor time of a few calls."""
    times = []
    for _ in range(repeats):
        started = time.process_time()
        result = work(project)
        times.append(time.process_time() - started)
    return result, min(times)


def peak_of(work, size, word):
    work(three_point(size, word))
    return peak_bytes() / 1e6


def run(corpus):
    project = three_point(5000, "triangular")
    (mean, error, critical), ours = processor_time(with_sampler, project)
    (their_mean, their_error, their_critical), theirs = processor_time(with_numpy, project)
    assert abs(mean - their_mean) < 4 * np.hypot(error, their_error)
    assert np.abs(critical - their_critical).max() < 0.03
    compare("5,000 triangular activities: mean and criticality", ours, theirs)
    show("  standard error of the mean", f"{error:.3f} against {their_error:.3f}")
    show("  peak memory of the process", f"{alone(peak_of, with_sampler, 5000, 'triangular'):.0f} MB")
    show("5,000 PERT activities, all different", seconds(processor_time(with_sampler, three_point(5000, "pert"))[1]))
    show("5,000 activities: risk ranking", seconds(processor_time(sa.studies.risk_ranking, project, 1)[1]))
    show(
        "20,000 PERT activities: schedule", f"{alone(peak_of, sa.studies.activity_percentiles, 20_000, 'pert'):.0f} MB"
    )
