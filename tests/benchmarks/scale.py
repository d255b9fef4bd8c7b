"""Large chains, the whole J30 set, and networks that only simulation can take."""

import numpy as np

import stochalloc as sa
from tests.benchmarks.chains import build
from tests.benchmarks.first_figures import analyse
from tests.benchmarks.measuring import alone, find, peak_bytes, seconds, show, timed

LAWS = {"exponential": float, "three-point": lambda m: f"pert({m / 2}, {m}, {m * m + 1})"}


def memory(path):
    """Bytes for each state, beyond what the process held before: for the mean and its gradient, and then the CDF."""
    sa.solve(sa.example("house")).on_time_probability  # noqa: B018 - loads the kernels
    project, before = sa.load(path), peak_bytes()
    time = sa.completion_time(project, engine="exact")
    time.mean_gradient()
    first = peak_bytes()
    time.cdf(time.mean())
    return time.states, (first - before) / time.states, (peak_bytes() - before) / time.states


def wide_project(size, law):
    rng = np.random.default_rng(0)
    before = [set(rng.integers(max(a - 120, 0), a, 3).tolist()) if a >= 40 else () for a in range(size)]
    return sa.Project([sa.Activity(a, before[a], work=law(rng.uniform(1, 9))) for a in range(size)]).with_defaults()


def run(corpus):
    if path := find(corpus, "j6025_1.sm"):
        states, lean, full = alone(memory, path)
        show(
            f"j6025_1: memory at {states:,} states",
            f"{lean:.0f} bytes a state for mean and gradient, {full:.0f} with the CDF",
        )
    for name in ("j6042_6", "j6048_1", "j6017_1", "j6025_1"):
        if path := find(corpus, f"{name}.sm"):
            project = sa.load(path)
            edges, took = timed(
                lambda p=project: (len(build(p).step), sa.completion_time(p, engine="exact").mean_gradient())[0]
            )
            show(
                f"{name}: build, mean and gradient, {edges:,} transitions",
                f"{seconds(took)}: {1e9 * took / edges:.0f} ns each",
            )

    paths = sorted(corpus.rglob("j30*.sm")) if corpus else []
    for lateness in ("of-mean", "expected") if paths else ():
        gaps, times = [], []
        for path in paths:
            project = sa.load(path).replace(lateness=lateness)
            plan, took = timed(lambda p=project: sa.solve(p, engine="exact"), budget=0)
            gaps.append(plan.gap / plan.objective)
            times.append(took)
        failed = sum(gap >= 1e-6 for gap in gaps)
        show(
            f"{len(paths)} J30 networks, {lateness}",
            f"{failed} failed; worst gap {max(gaps):.1g}; {seconds(sum(times))} in all, longest {seconds(max(times))}",
        )

    for name in ("j1201_1.sm", "RG300_1.rcp"):
        if path := find(corpus, name):
            for lateness in ("of-mean", "expected"):
                plan, took = timed(lambda p=path, kind=lateness: sa.solve(sa.load(p).replace(lateness=kind)))
                show(
                    f"{path.stem}: optimised by simulation, {lateness}",
                    f"{seconds(took)}; cost {plan.objective:.1f} ± {plan.standard_error:.1f}",
                )
    for name, law in LAWS.items():
        project = wide_project(5000, law)
        show(f"5,000 {name} activities analysed", seconds(timed(lambda p=project: analyse(p), budget=0)[1]))
