"""Random crashing projects with risks, and a plain integer programme that shares no code with the searches."""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

import stochalloc as sa


class Case(NamedTuple):
    """At x = 2 an activity has saved `saving` and cost `extra`. A risk is (probability, activities, factor, delay)."""

    normal: np.ndarray
    saving: np.ndarray
    extra: np.ndarray
    before: list
    risks: list
    confidence: float
    due_date: float = 0.0

    def project(self, unit=1.0, **settings):
        activities = [
            sa.Activity(
                str(a),
                [str(b) for b in self.before[a]],
                mean_duration=f"{normal * unit:.12g} - {saving * unit:.12g}*(x-1)",
                cost=f"{10 * normal} + {extra}*(x-1)",
                upper=2,
            )
            for a, (normal, saving, extra) in enumerate(zip(self.normal, self.saving, self.extra))
        ]
        risks = [
            sa.Risk(f"r{k}", chance, map(str, struck), **({"delay": delay * unit} if delay else {"factor": factor}))
            for k, (chance, struck, factor, delay) in enumerate(self.risks)
        ]
        usual = {"objective": "deadline", "uncertainty": "none", "confidence": self.confidence}
        return sa.Project(activities, risks=risks, due_date=self.due_date * unit, **usual | settings)

    def scenarios(self):
        for occurs in product([False, True], repeat=len(self.risks)):
            chance, factors, delays = 1.0, np.ones(len(self.normal)), np.zeros(len(self.normal))
            for does, (probability, struck, factor, delay) in zip(occurs, self.risks):
                chance *= probability if does else 1 - probability
                factors[struck] *= factor if does else 1
                delays[struck] += delay * does
            yield chance, factors, delays

    def paths(self):
        ending = []
        for a, before in enumerate(self.before):
            ending.append([[*path, a] for b in before for path in ending[b]] or [[a]])
        return [path for a, own in enumerate(ending) for path in own if not any(a in each for each in self.before)]

    def lengths(self, crashed):
        """With each scenario's probability."""
        means = self.normal - self.saving * crashed
        paths = self.paths()
        return [(max((f * means + d)[path].sum() for path in paths), p) for p, f, d in self.scenarios()]

    def percentile(self, crashed):
        lengths, chances = np.transpose(sorted(self.lengths(crashed)))
        return lengths[np.searchsorted(chances.cumsum(), self.confidence - 1e-9)]

    def best(self, goal="deadline", stretch=1.0, budget=np.inf, indirect=0.0, price=0.0):
        """The variables are how far each activity is crashed; then for each scenario T, L and whether it is late."""
        size, scenarios = len(self.normal), list(self.scenarios())
        chances = np.array([chance for chance, *_ in scenarios])
        count = len(chances)
        ends, lateness, late = (size + k * count + np.arange(count) for k in range(3))
        width = size + 3 * count + 1  # the last is how far the date is put off
        rows, limits = [], []

        def at_most(limit, *terms):
            rows.append(np.zeros(width))
            for columns, values in terms:
                rows[-1][columns] = values
            limits.append(limit)

        paths = self.paths()
        for s, (_, factors, delays) in enumerate(scenarios):
            slowest = stretch * factors * self.normal + delays
            for path in paths:
                at_most(-slowest[path].sum(), (path, -(stretch * factors * self.saving)[path]), (ends[s], -1))
            at_most(self.due_date, (ends[s], 1), (lateness[s], -1))
            if goal != "cost":
                longest = max(slowest[path].sum() for path in paths)
                at_most(self.due_date, (ends[s], 1), (late[s], -max(longest - self.due_date, 0)), (-1, -1))
        if goal in ("deadline", "date"):
            at_most(1e3 * (1 - self.confidence) + 1e-9, (late, 1e3 * chances))
        base = 10 * self.normal.sum()
        at_most(budget - base, (np.arange(size), self.extra))
        objective = np.zeros(width)
        if goal == "on-time":
            objective[late] = 1e3 * chances
        elif goal == "date":
            objective[-1], base = 1, self.due_date
        else:
            objective[:size], objective[ends], objective[lateness] = self.extra, indirect * chances, price * chances
        upper = np.full(width, np.inf)
        upper[:size] = upper[late] = 1
        upper[-1] = np.inf if goal == "date" else 0
        whole = np.isin(np.arange(width), late)
        below = LinearConstraint(np.array(rows), ub=limits)
        found = milp(
            objective, constraints=below, integrality=whole, bounds=Bounds(0, upper), options={"mip_rel_gap": 0}
        )
        if found.x is None:
            return None
        return 1 - found.fun / 1e3 if goal == "on-time" else base + found.fun


def random_case(seed, risks=None, size=None):
    """In round numbers, with a due date that needs some crashing and can be met."""
    rng = np.random.default_rng(seed)
    size = size or int(rng.integers(2, 9))
    normal = rng.integers(4, 16, size)
    before = [[b for b in range(a) if rng.random() < min(0.4, 2.5 / a)] for a in range(size)]
    register = []
    for _ in range(risks or rng.integers(1, 5)):
        struck = rng.choice(size, rng.integers(1, 3), replace=False).tolist()
        effect = (rng.choice([1.25, 1.5, 2]), 0) if rng.random() < 0.3 else (1, int(rng.integers(2, 14)))
        register.append((rng.choice([0.05, 0.1, 0.2, 0.25, 0.3]), struck, *effect))
    saving = rng.integers(1, normal // 2 + 1)
    case = Case(normal, saving, 10 * rng.integers(2, 20, size), before, register, rng.choice([0.8, 0.9, 0.95]))
    soonest, latest = case.percentile(1), case.percentile(0)
    return case._replace(due_date=float(np.ceil(soonest + rng.uniform(0.1, 0.8) * (latest - soonest))))
