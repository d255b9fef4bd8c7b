"""Random projects, and answers computed the slow and obvious way."""

from itertools import product

import numpy as np
from scipy.linalg import expm

import stochalloc as sa


def random_predecessors(rng, size, density=0.35):
    return [[str(j) for j in range(i) if rng.random() < density] for i in range(size)]


def random_continuous(seed, size=6, milestones=True, **settings):
    """Shuffled, with Erlang activities and milestones."""
    rng = np.random.default_rng(seed)
    activities = [
        sa.Activity(i, before, work=0)
        if milestones and i != 1 and rng.random() < 0.2
        else sa.Activity(i, before, work=round(rng.uniform(0.5, 9), 2), phases=int(rng.choice([1, 1, 2])))
        for i, before in enumerate(random_predecessors(rng, size))
    ]
    return sa.Project([activities[i] for i in rng.permutation(size)], **settings)


def series(*works, **settings):
    return sa.Project([sa.Activity(i, [i - 1] if i else [], work=w) for i, w in enumerate(works)], **settings)


def parallel(*works, **settings):
    return sa.Project([sa.Activity(i, work=w) for i, w in enumerate(works)], **settings)


class DenseChain:
    """The chain by breadth-first search over tuples of finished phases, solved with dense algebra."""

    def __init__(self, project, allocation=None):
        by_id = {a.id: a for a in project.activities}
        phases = {a.id: 0 if a.is_milestone else a.phases for a in project.activities}
        x = dict.fromkeys(by_id, 1.0) | dict(allocation or {})

        def ready(name, state):
            return all(state[project.ids.index(p)] == phases[p] and ready(p, state) for p in by_id[name].predecessors)

        states, moves = [(0,) * len(by_id)], []
        for state in states:
            for i, name in enumerate(project.ids):
                if state[i] < phases[name] and ready(name, state):
                    after = (*state[:i], state[i] + 1, *state[i + 1 :])
                    if after not in states:
                        states.append(after)
                    moves.append((state, after, phases[name] * x[name] / by_id[name].work.mean()))
        self.states = len(states)
        q = np.zeros((self.states, self.states))
        for state, after, rate in moves:
            q[states.index(state), [states.index(state), states.index(after)]] += (-rate, rate)
        self.q = q[:-1, :-1]
        self.inverse = np.linalg.inv(-self.q)

    def moment(self, k):
        return np.prod(range(1, k + 1)) * np.linalg.matrix_power(self.inverse, k)[0].sum()

    def sf(self, t):
        return expm(self.q * t)[0].sum()

    def pdf(self, t):
        return -(expm(self.q * t) @ self.q)[0].sum()

    def tardiness(self, t):
        return (expm(self.q * t) @ self.inverse)[0].sum()


def longest_paths(project, durations):
    """Given {id: samples}, the completion times and {id: whether it lies on a longest path}."""
    by_id = {a.id: a for a in project.activities}

    def head(name):
        return durations[name] + np.max([head(p) for p in by_id[name].predecessors] or [0], axis=0)

    def tail(name):
        return durations[name] + np.max([tail(a.id) for a in by_id.values() if name in a.predecessors] or [0], axis=0)

    end = np.max([head(name) for name in by_id], axis=0)
    return end, {name: head(name) + tail(name) - durations[name] > end - 1e-9 for name in by_id}


def allocations(project):
    """Every choice of levels, feasible or not."""
    for amounts in product(*([level.resource for level in a.levels] for a in project.activities)):
        yield dict(zip(project.ids, amounts))


def law_at(activity, amount):
    return next(level.duration for level in activity.levels if level.resource == amount)


def random_levels(seed, size=5, levels=2, outcomes=2, predecessors=None, step=1, monotone=False):
    """A project with discrete durations in which more resource need not be faster, unless `monotone`."""
    rng = np.random.default_rng(seed)

    def law(shift):
        values = rng.choice(2 * outcomes, outcomes, replace=False) + 1 + shift
        weights = rng.integers(1, 6, outcomes)
        return f"discrete({', '.join(f'{v * step:.10g}: {w}/{weights.sum()}' for v, w in zip(values, weights))})"

    activities = [
        sa.Activity(i, before, levels={r * step: law((levels - k) * monotone) for k, r in enumerate(amounts)})
        for i, before in enumerate(random_predecessors(rng, size) if predecessors is None else predecessors)
        for amounts in [np.sort(rng.choice(levels + 2, levels, replace=False)) + 1]
    ]
    project = sa.Project(activities)
    least, most = project.resource_range()
    due = project.critical_path_length() * (1 - 0.1 * monotone)
    total = least + (most - least) * rng.uniform(0.3, 0.7)
    return project.replace(
        due_date=round(round(due / step) * step, 9), total_resource=round(round(total / step) * step, 9)
    )


def brute_distribution(project, allocation):
    """Every combination of outcomes: the completion time, the probability and who is critical."""
    laws = [law_at(a, allocation[a.id]) for a in project.activities]
    durations = np.array(list(product(*(law.durations for law in laws)))).T
    chances = np.prod(list(product(*(law.probabilities for law in laws))), axis=1)
    end, critical = longest_paths(project, dict(zip(project.ids, durations)))
    return end, chances, critical


def brute_levels(project):
    """{levels: on-time probability} for every feasible allocation."""
    found = {}
    for allocation in allocations(project):
        if sum(allocation.values()) <= project.total_resource + 1e-9:
            end, chances, _ = brute_distribution(project, allocation)
            found[tuple(allocation.values())] = chances[end <= project.due_date + 1e-9].sum()
    return found


def random_alternative(seed, nodes=4, levels=2, laws=None, reach=2):
    """Every node but the last has one to three arcs to the next few."""
    rng = np.random.default_rng(seed)
    forms = laws or [
        "exponential({a})",
        "constant({a})",
        "uniform({a}, {b})",
        "pert(0, {a}, {b})",
        "discrete({a}: 0.7, {b}: 0.3)",
    ]
    activities = []
    for node in range(nodes - 1):
        ends = [node + 1, *(min(node + 1 + rng.integers(reach), nodes - 1) for _ in range(rng.integers(3)))]
        for end, chance in zip(ends, rng.dirichlet([3] * len(ends))):
            sizes = np.sort(rng.integers(1, 9, levels))[::-1] / 2
            options = {k + 1: rng.choice(forms).format(a=a, b=2 * a + 1) for k, a in enumerate(sizes)}
            activities.append(sa.Activity(len(activities), arc=(node, int(end)), probability=chance, levels=options))
    project = sa.Project(activities)
    least, most = project.resource_range()
    due = round(sa.completion_time(project).mean() * 0.85)
    return project.replace(due_date=due, total_resource=(least + most) // 2)


def crashable(size, seed=0, unit=1):
    """Straight crashing, in which each activity waits for one or two of the 30 before it."""
    rng = np.random.default_rng(seed)
    activities = []
    for a in range(size):
        days, room, price = rng.integers([4, 1, 10], [12, 4, 200]).tolist()
        before = sorted(set(rng.integers(max(a - 30, 0), a, 2).tolist())) if a > 5 else []
        curves = {"mean_duration": f"{unit!r}*({days} - {room}*(x - 1))", "cost": f"100 + {room * price}*(x - 1)"}
        activities.append(sa.Activity(a, before, **curves, upper=2))
    return sa.Project(activities, uncertainty="none")
