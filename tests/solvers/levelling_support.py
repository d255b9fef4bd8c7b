"""Projects with shared resources, and slow but plain ways to level them."""

from functools import cache
from itertools import permutations

import numpy as np

import stochalloc as sa
from tests.support import random_predecessors


def random_shared(seed, size=6, time=1.0, amount=1.0, links=False, **settings):
    rng = np.random.default_rng(seed)

    def link(other):
        lag = rng.choice([0, time, -2 * time, "50%"], 1)[0]
        return sa.Link(other, rng.choice(["FS", "SS", "FF", "SF"]), lag if "%" in lag else float(lag))

    activities = [
        sa.Activity(
            k,
            [link(other) if links and rng.random() < 0.6 else other for other in before],
            work=time * rng.integers(1, 9) * (rng.random() > 0.1 or k == 0),
            needs={name: amount * rng.integers(5) for name in ("fitter", "crane")},
            not_before=time * rng.integers(4) * (links and rng.random() < 0.3),
        )
        for k, before in enumerate(random_predecessors(rng, size, 0.25))
    ]
    capacities = {name: amount * rng.integers(4, 7) for name in ("fitter", "crane")}
    return sa.Project(activities, capacities=capacities, **settings)


def arrays(project):
    """Mean durations, needs, capacities and the positions of each activity's predecessors."""
    names = list(project.capacities)
    means = np.array([a.work.mean() for a in project.activities])
    needs = np.array([[a.needs.get(name, 0) for name in names] for a in project.activities]) * (means > 0)[:, None]
    before = [[project.ids.index(link.id) for link in a.links] for a in project.activities]
    return means, needs, np.array(list(project.capacities.values())) * (1 + 1e-9), before


def released(project, a, starts, durations):
    """The earliest start that an activity's links allow, from their definitions."""
    allowed = [project.activities[a].not_before]
    for link in project.activities[a].links:
        p = project.ids.index(link.id)
        end = starts[p] + durations[p] * (link.type[0] == "F") + link.wait + link.share * durations[p]
        allowed.append(end - durations[a] * (link.type[1] == "F"))
    return max(allowed)


def is_feasible(project, starts, durations):
    _, needs, capacities, _ = arrays(project)
    margin = 1e-7 * durations.max()
    loads = [needs[(starts <= t + margin) & (starts + durations > t + margin)].sum(axis=0) for t in starts]
    are_linked = all(starts[a] >= released(project, a, starts, durations) - margin for a in range(len(starts)))
    return are_linked and bool((np.array(loads) <= capacities).all())


def brute_shortest(project):
    """Every order, each activity at the first time at which all so far is feasible."""
    means, needs, capacities, before = arrays(project)
    margin = 1e-7 * means.max()
    best = np.inf
    for order in permutations(range(len(means))):
        if any(order.index(p) > order.index(a) for a in order for p in before[a]):
            continue
        starts = np.full(len(means), np.inf)
        for a in order:
            earliest = released(project, a, starts, means)
            for start in sorted({earliest, *(end for end in starts + means if earliest < end < np.inf)}):
                starts[a] = start
                times = starts[np.isfinite(starts)] + margin
                if all((needs[(starts <= t) & (starts + means > t)].sum(axis=0) <= capacities).all() for t in times):
                    break
        best = min(best, (starts + means).max())
    return best


def least_mean(project):
    """The best policy's, by a memoised recursion on (finished, running), each a set of bits."""
    means, needs, capacities, before = arrays(project)
    means, needs, capacities = means.tolist(), needs.tolist(), capacities.tolist()
    masks = [sum(1 << p for p in own) for own in before]
    everything = range(len(means))

    @cache
    def value(finished, running):
        if finished == (1 << len(means)) - 1:
            return 0.0
        busy = [a for a in everything if running >> a & 1]
        free = [capacity - sum(needs[a][k] for a in busy) for k, capacity in enumerate(capacities)]
        best = np.inf
        for a in everything:
            if not (finished | running) >> a & 1 and finished & masks[a] == masks[a]:
                if not means[a]:
                    return value(finished | 1 << a, running)
                if all(need <= left for need, left in zip(needs[a], free)):
                    best = min(best, value(finished, running | 1 << a))
        if busy:
            onward = sum(value(finished | 1 << a, running ^ 1 << a) / means[a] for a in busy)
            best = min(best, (1 + onward) / sum(1 / means[a] for a in busy))
        return best

    return value(0, 0)


def by_list(project, order, durations):
    """The parallel scheme with plain links, vectorised over the runs, which are the rows of `durations`."""
    _, needs, capacities, before = arrays(project)
    runs = len(durations)
    finishes = np.full(durations.shape[::-1], np.inf)
    is_done = np.zeros(finishes.shape, bool)
    is_waiting = np.ones(finishes.shape, bool)
    free = np.tile(capacities[:, None], runs)
    now = np.zeros(runs)
    columns = np.arange(runs)
    while not is_done.all():
        for a in order:
            if not is_waiting[a].any():
                continue
            starts = is_waiting[a] & is_done[before[a]].all(axis=0)
            if starts.any():
                starts &= (free >= needs[a, :, None]).all(axis=0)
                finishes[a, starts] = now[starts] + durations[starts, a]
                free[:, starts] -= needs[a, :, None]
                is_waiting[a] &= ~starts
        ending = finishes.argmin(axis=0)
        now = finishes[ending, columns]
        is_done[ending, columns] = True
        finishes[ending, columns] = np.inf
        free += needs[ending].T
    return now
