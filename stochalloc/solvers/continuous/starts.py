"""Where a problem is not convex, a descent finds only the nearest valley. This looks for the others.

First it starts from the corners and from random points. Then it moves one activity of the best plan at a time to
somewhere else in its range, descends from there, and keeps any improvement.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ...model.linear_objective import COST, RESOURCE
from ..request import Request
from .problem import Minimum, Problem

_MOST_DESCENTS = 60
_WORK = 3e6  # shared between the descents, in transitions or durations visited by one evaluation
_GRID = np.linspace(0, 1, 65)[:, None]


def best_of_several(
    problem: Problem, best: Minimum, descend: Callable[[np.ndarray], Minimum], work: float, request: Request
) -> Minimum:
    """The best of `best` and further descents. The more `work` an evaluation is, the fewer there are."""
    left = int(np.clip(_WORK / max(work, 1), 2, _MOST_DESCENTS))
    if problem.model.curves.convex:
        left = min(left, 4)  # only the completion time is in doubt, and its valleys are few and wide
    waiting = _spread_out(problem, max(left // 4, 2))
    has_jumped = False
    while left and not request.out_of_time:
        if not waiting and has_jumped:
            break
        if not waiting:
            waiting = list(_jumps(problem, best))
            has_jumped = True
            continue
        other = descend(waiting.pop(0))
        left -= 1
        if other.value < best.value - 1e-7 * abs(best.value):
            best = other
            waiting = [] if has_jumped else waiting
            has_jumped = False
    return best


def _spread_out(problem: Problem, count: int) -> list[np.ndarray]:
    """The two ends, and points that favour in turn the corners, where concave curves have valleys, and the middle."""
    order = np.lexsort((problem.model.direct_costs(problem.upper), problem.model.mean_durations(problem.lower)))
    shapes = np.resize([0.4, 3.0], (count - 2, 1))
    shares = np.random.default_rng(0).beta(shapes, shapes, (count - 2, len(order)))[:, order.argsort()]
    return [problem.lower + share * (problem.upper - problem.lower) for share in [0.0, 1.0, *shares]]


def _jumps(problem: Problem, best: Minimum) -> Iterator[np.ndarray]:
    """One activity moved to an end of its range or to another dip, the most promising first, judged by the tangent."""
    curves = problem.model.curves
    x = best.point.x
    weights = problem.objective.base + best.multipliers @ problem.objective.rows
    of_mean = weights @ best.point.by_mean

    def worth(amounts: np.ndarray) -> np.ndarray:
        return (
            weights[COST] * curves.costs(amounts)[0] + weights[RESOURCE] * amounts + of_mean * curves.means(amounts)[0]
        )

    span = problem.upper - problem.lower
    amounts = problem.lower + _GRID * span
    change = worth(amounts) - worth(x)
    is_dip = np.ones(amounts.shape, bool)
    is_dip[1:-1] = (change[1:-1] < change[:-2]) & (change[1:-1] <= change[2:])
    is_dip[len(amounts) // 2] = True
    places = np.argwhere(is_dip & (np.abs(amounts - x) > 0.05 * span))
    for point, activity in sorted(places.tolist(), key=lambda place: change[tuple(place)])[:_MOST_DESCENTS]:
        jumped = x.copy()
        jumped[activity] = amounts[point, activity]
        yield jumped
