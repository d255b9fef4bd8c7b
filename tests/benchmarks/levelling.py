"""Shared resources on PSPLIB. It needs the folder j30, and j30.tsv with each file's `shortest` and `least_mean`."""

import resource
import time

import numpy as np
import pandas as pd

import stochalloc as sa
from stochalloc.model.caching import forget
from stochalloc.model.resources import RULES
from stochalloc.timing.levelling.list_search import best_list
from stochalloc.timing.levelling.policies import ListPolicy
from stochalloc.timing.simulation.completion import SimulatedTime
from tests.benchmarks.yardstick import spent
from tests.solvers.levelling_support import by_list, least_mean


def loaded(corpus, name, levelling="best"):
    return sa.load(next(corpus.rglob(name))).replace(levelling=levelling)


def published(corpus):
    return pd.read_csv(next(corpus.rglob("j30.tsv")), sep="\t").itertuples()


def speeds(corpus):
    project = loaded(corpus, "j1201_1.sm", "lft")
    order = [project.ids.index(name) for name in sa.completion_time(project, samples=32).policy.order]
    durations = sa.completion_time(project, samples=32).runs(8192).duration.to_numpy().copy(order="F")
    ours = spent(lambda seed: sa.completion_time(project, samples=8192, rng=seed).mean())
    print(f"lft on j1201_1: {spent(lambda _: by_list(project, order, durations)) / ours:.0f} times NumPy")
    for name in ("j301_1.sm", "j3010_1.sm", "j3045_1.sm"):
        project = loaded(corpus, name)
        sa.completion_time(project, engine="exact")
        ours = spent(lambda _, project=project: (forget(), sa.completion_time(project, engine="exact")))
        plain = spent(lambda _, project=project: least_mean(project), 1)
        print(
            f"best policy on {name}, with its chain: {1000 * ours:.0f} ms, {plain / ours:.0f} times Python", flush=True
        )


def policies(corpus):
    began = time.perf_counter()
    misses = [
        sa.completion_time(loaded(corpus, f"j30/{row.file}"), engine="exact").mean() / row.least_mean - 1
        for row in published(corpus)
    ]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"best policies: off by {np.abs(misses).max():.1g} at most, {time.perf_counter() - began:.0f} s, {peak:.0f} MB"
    )


def schedules(corpus):
    reached = proven = false = 0
    for row in published(corpus):
        found = sa.schedule(loaded(corpus, f"j30/{row.file}"), time_limit=10)
        reached += found.length == row.shortest
        proven += found.length == found.lower_bound
        false += not found.lower_bound <= row.shortest <= found.length
    print(f"shortest schedules: {reached} reached, {proven} proven, {false} false", flush=True)


def lists(corpus):
    """Each list is judged on 4,096 fresh runs."""
    rows = []
    for row in published(corpus):
        project = loaded(corpus, f"j30/{row.file}")
        x = project.model.as_entered()
        means = {
            rule: sa.completion_time(project.replace(levelling=rule), engine="simulation", samples=4096).mean()
            for rule in RULES
        }
        means["searched"] = means["lft"]
        if project.model.is_levelled:
            policy = ListPolicy(project.model, "", best_list(project.model, x, 0))
            means["searched"] = SimulatedTime(project, x, 4096, 1, policy).mean()
        rows.append({name: 100 * (mean / row.least_mean - 1) for name, mean in means.items()})
    print("percent above the best policy:\n", pd.DataFrame(rows).agg(["mean", "max"]).round(1))


def run(corpus):
    if corpus is None:
        print("Skipped: it needs --corpus.")
        return
    for part in (policies, speeds, schedules, lists):
        part(corpus)
