"""The default method for alternative networks: the best fixed plan, by branch and bound over the arcs.

Levels are fixed in precedence order, carrying forward when the project reaches each node. The best adaptive policy from
there on bounds what any fixed continuation can achieve. A fixed plan must fund its dearest path, so the resource left
at a node is the least over the ways of reaching it. No path is ever listed.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...model.progress import report
from ...timing.alternative.completion import AlternativeTime
from ...timing.alternative.mixture import ACCURACY
from ..budget import Budget
from ..plan import Plan
from ..request import Request
from .recursion import Choices, Recursion, solve_recursion

_DEFAULT_SECONDS = 60
_TIE = 3e-7  # the bounds are kept in single precision


class _Arrival(NamedTuple):
    """At a node: the resource left, the weight of each time used, and the most that can come of them."""

    left: int
    weights: np.ndarray
    bound: float


class Best(NamedTuple):
    levels: dict[int, int]
    ceiling: float
    nodes: int
    finished: bool


def best_fixed_plan(request: Request) -> Plan:
    project, budget = request.project, Budget(request.project)
    solved = solve_recursion(Choices.of(project, budget), optimistic=True)
    best = search(request.within(_DEFAULT_SECONDS), solved.recursion)
    x = budget.amounts(best.levels)
    chance = (time := AlternativeTime(project, x)).cdf(project.due_date)
    error = solved.error + ACCURACY if solved.aligned and solved.error else 0.0
    gap = max(min(best.ceiling + error, 1) - chance, 0) + time._error + _TIE
    message = "The best fixed plan." if best.finished else "Stopped at the time limit, with the best fixed plan found."
    if chance == 0 and gap < 1e-6:
        message = "No allocation within the total resource can meet the due date."
    return request.answer(x, chance, message, converged=best.finished, gap=gap, evaluations=best.nodes)


def search(request: Request, recursion: Recursion) -> Best:
    choices = recursion.choices
    order = [(node, arc) for node, arcs in choices.branching.leaving.items() for arc in arcs]

    @lru_cache(maxsize=256)
    def if_taken(arc: int, left: int) -> np.ndarray:
        return choices.probabilities[arc] * recursion.best(arc, np.array([left]))[0][:, 0]

    start = np.zeros((2, recursion.lattice.cells + 1))
    start[0, 0] = 1
    stack: list[tuple[float, tuple[int, ...], dict[str, _Arrival]]] = [
        (recursion.value, (), {choices.branching.source: _Arrival(choices.total, start, recursion.value)})
    ]
    best, nodes = -1.0, 0
    best_levels: tuple[int, ...] = ()
    while stack and not (best_levels and request.out_of_time):
        bound, levels, arrivals = stack.pop()
        if bound <= best + _TIE:
            continue
        if len(levels) == len(order):
            best, best_levels = bound, levels
            continue
        report("Searching the levels")
        nodes += 1
        node, arc = order[len(levels)]
        here, end = arrivals[node], choices.end(arc)
        others = {name: arrival for name, arrival in arrivals.items() if name not in (node, end)}
        if arc != choices.branching.leaving[node][-1]:
            others[node] = here._replace(bound=here.bound - _worth(here.weights, if_taken(arc, here.left)))
        elsewhere, earlier = sum(arrival.bound for arrival in others.values()), arrivals.get(end)
        children = []
        for level, (need, law) in enumerate(choices.options[arc]):
            left = min(here.left - need, earlier.left if earlier else here.left)
            if (row := choices.row(end, left)) >= 0:
                weights = choices.probabilities[arc] * recursion.after(law, here.weights)
                weights = weights + earlier.weights if earlier else weights
                arrival = _Arrival(left, weights, _worth(weights, recursion.values[end][:, row]))
                children.append((elsewhere + arrival.bound, (*levels, level), others | {end: arrival}))
        # The best, then the cheapest, goes on top.
        stack += sorted(children, key=lambda child: child[0] - 1e-8 * child[1][-1])
    open_bounds = [bound for bound, _, _ in stack if bound > best + _TIE]
    return Best(
        {arc: level for (_, arc), level in zip(order, best_levels)}, max([best, *open_bounds]), nodes, not open_bounds
    )


def _worth(weights: np.ndarray, values: np.ndarray) -> float:
    """Time used runs one way and time left the other."""
    return float((weights[: len(values)] * values[:, ::-1]).sum())
