"""The default method for resource levels: the best fixed plan, by branch and bound on each independent subnetwork.

A subnetwork becomes a layered graph of states (see `timing.frontier`). Fixing levels layer by layer carries a
distribution over those states. What the rest can still achieve is at most what a planner who *saw* each state before
choosing could achieve, and one backward recursion tabulates that. The bound assumes nothing about how resource acts.
"""

import numpy as np

from ...model.progress import report
from ...timing.compiled import kernel
from ...timing.discrete import frontier
from ..plan import Plan
from ..request import Request
from .conditioning import conditioned_ids
from .instance import MOST_TIES, TIE, Instance, Part
from .local_search import local_search
from .parallel import Option, Sharing, best_found, described
from .trace import LevelsTrace

DEFAULT_SECONDS = 60
_MOST_BOUNDS = 40_000_000  # entries in the table of bounds; its resource axis is coarsened to fit


def branch_and_bound(request: Request) -> Plan:
    request = request.within(DEFAULT_SECONDS)
    return request.engine.either(lambda: _exact(request), lambda: local_search(request))


def _exact(request: Request) -> Plan:
    instance = Instance(request)
    parts, total = instance.parts, instance.budget.total
    options: list[list[Option]] = [[] for _ in parts]
    ceilings: list[list[Option]] = [[] for _ in parts]
    nodes = 0
    for index in sorted(range(len(parts)), key=lambda i: len(parts[i].activities)):
        part, budget = parts[index], instance.admissible(parts[index])
        search = _Search(request, part, instance.due, budget)
        sure_of = max(part.least, total - sum(other.most for other in parts) + part.most)
        while True:  # down the staircase: a plan that is best for a budget is best for all down to what it uses
            plans, ceiling = search.best(budget)
            budget = min(plan.used for plan in plans) - 1
            options[index] += plans
            ceilings[index].append(Option(budget + 1, ceiling))
            if budget < sure_of:
                break
        nodes += search.nodes
    sharing = Sharing(options, total)
    gap = max(Sharing(ceilings, total).best - sharing.best, 0.0)
    proven = gap <= 2 * TIE * len(parts) * sharing.best
    trace = LevelsTrace(
        tuple(described(instance, p, o, conditioned=conditioned_ids(p)) for p, o in zip(parts, options))
    )
    message = "Optimal." if proven else "Stopped at the time limit, with the best plan found."
    fields = {"converged": proven, "gap": 0.0 if proven else gap, "evaluations": nodes, "trace": trace}
    return best_found(instance, parts, sharing, message, **fields)


class _Search:
    """Resource is counted above each activity's lowest level. The bounds count it in cells, rounded down."""

    def __init__(self, request: Request, part: Part, due: int, budget: int) -> None:
        self._request, self._part, self.nodes = request, part, 0
        self._layers = frontier.layers(part.network, part.durations, due, 4 * request.engine.max_states)
        self._extra = [np.array(part.needs[layer.activity]) - part.needs[layer.activity][0] for layer in self._layers]
        states, spare = sum(layer.size + 1 for layer in self._layers), budget - part.least
        unit = int(np.gcd.reduce(np.concatenate(self._extra))) or 1
        self._cell = unit * (spare // unit // max(min(_MOST_BOUNDS // states, 500), 1) + 1)
        self._bounds = [np.append(np.ones(self._layers[-1].size), 0.0)[None]]
        for layer, extra in zip(self._layers[:0:-1], self._extra[:0:-1]):
            report("Bounding what each choice can achieve")
            width = min(len(self._bounds[0]) + extra[-1] // self._cell, spare // self._cell + 1)
            chances = part.chances[layer.activity]
            self._bounds.insert(0, _foresight(layer.onward, chances, extra // self._cell, self._bounds[0], width))

    def best(self, budget: int) -> tuple[list[Option], float]:
        """The best plans within `budget`, and a ceiling that is their probability unless time runs out."""
        plans: list[Option] = []
        best = -1.0
        stack: list[tuple[float, tuple[int, ...], int, np.ndarray]] = [
            (1.0, (), budget - self._part.least, np.array([1.0, 0.0]))
        ]
        while stack and not (plans and self._request.out_of_time):
            bound, levels, spare, mass = stack.pop()
            full = len(plans) > MOST_TIES or best == 0
            if bound <= best * (1 + TIE) if full else bound < best * (1 - TIE):
                continue
            if (depth := len(levels)) == len(self._layers):
                if bound > best * (1 + TIE):
                    best, plans = bound, []
                ordered = sorted(zip((layer.activity for layer in self._layers), levels))
                plans.append(Option(budget - spare, bound, tuple(level for _, level in ordered)))
                continue
            if (nodes := self.nodes) % 256 == 0:
                report("Searching the levels")
            self.nodes, layer, extra = nodes + 1, self._layers[depth], self._extra[depth]
            chances = self._part.chances[layer.activity]
            masses, bounds = _children(mass, layer.onward, chances, extra, spare, self._cell, self._bounds[depth])
            children = [(b, (*levels, i), spare - int(extra[i]), masses[i]) for i, b in enumerate(bounds.tolist())]
            children.sort(key=lambda child: -round(child[0] / (bound or 1), 12))  # the best, then the cheapest
            stack += reversed(children)
        return plans, max([best, *(node[0] for node in stack)])


@kernel
def _foresight(onward: np.ndarray, chances: np.ndarray, cells: np.ndarray, after: np.ndarray, width: int) -> np.ndarray:
    """bounds[resource, state] before a layer, from those after it. The last state is "too late"."""
    bounds = np.zeros((width, len(onward) + 1))
    for spare in range(width):
        for level in range(len(cells)):
            if cells[level] > spare:
                break
            later = after[min(spare - cells[level], len(after) - 1)]
            for state in range(len(onward)):
                value = 0.0
                for outcome in range(onward.shape[1]):
                    value += chances[level, outcome] * later[onward[state, outcome]]
                bounds[spare, state] = max(bounds[spare, state], value)
    return bounds


@kernel
def _children(
    mass: np.ndarray,
    onward: np.ndarray,
    chances: np.ndarray,
    extra: np.ndarray,
    spare: int,
    cell: int,
    after: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """For each affordable level, the distribution over the next states and its bound."""
    levels = np.count_nonzero(extra <= spare)
    masses, bounds = np.zeros((levels, after.shape[1])), np.zeros(levels)
    for state in range(len(onward)):
        if mass[state] > 0:
            for outcome in range(onward.shape[1]):
                for level in range(levels):
                    masses[level, onward[state, outcome]] += mass[state] * chances[level, outcome]
    for level in range(levels):
        later = after[min((spare - extra[level]) // cell, len(after) - 1)]
        for state in range(len(later)):
            bounds[level] += masses[level, state] * later[state]
    return masses, bounds
