"""An optimiser ends a hair to either side of a limit or a kink. The plan must be on the right side."""

import numpy as np

from .problem import Minimum, Point, Problem

_NEWTON_STEPS = 4
_HALVINGS = 30


def repaired(problem: Problem, found: Minimum, feasible: np.ndarray) -> Minimum:
    """A point near `found` that keeps every limit. `feasible` is one that is known to, however poor it is."""
    objective = problem.objective
    points = [found.point]
    for _ in range(_NEWTON_STEPS):
        x = _newton_step(problem, points[-1], found.multipliers)
        if x is None:
            break
        points.append(problem.at(x))
    allowed = [point for point in points if objective.allows(point.measures + point.errors)]
    if allowed:
        best = min(allowed, key=lambda point: objective.value(point.measures + point.errors))
    else:
        best = _towards(problem, points[-1], feasible)
    return found._replace(point=best, value=objective.value(best.measures))


def _newton_step(problem: Problem, point: Point, multipliers: np.ndarray) -> np.ndarray | None:
    """The shortest move that brings the rows that are over back under, or None if none matters."""
    objective = problem.objective
    rows = objective.rows
    doubt = np.abs(rows) @ (point.errors + 1e-15 * np.abs(point.measures))
    heights = rows @ point.measures + doubt
    should_hold = multipliers < 0.999 * objective.caps  # at its cap, an excess is worth paying for
    is_over = should_hold & (heights > 0)
    is_trifling = objective.excess is None or heights[0] <= 1e-11 * size_of(objective.base, point)
    if not is_over.any() or (is_trifling and objective.allows(point.measures + point.errors)):
        return None
    held = is_over | (should_hold & (multipliers > 0))
    reach = problem.upper - problem.lower
    gradients = rows[held] @ point.gradients * reach
    is_inside = (problem.lower < point.x) & (point.x < problem.upper)
    if gradients[:, is_inside].any():  # what rests on a bound is left there, if the others can do it
        gradients *= is_inside
    lengths = np.maximum(np.linalg.norm(gradients, axis=1), 1e-300)
    wanted = np.where(is_over, -1.01 * heights - doubt, 0.0)[held]
    step = np.linalg.lstsq(gradients / lengths[:, None], wanted / lengths, rcond=1e-8)[0]
    return np.clip(point.x + step * reach, problem.lower, problem.upper)


def size_of(weights: np.ndarray, point: Point) -> float:
    """The size of a line's terms, which stays meaningful where their sum is near zero."""
    return float(np.abs(weights[:-1]) @ np.abs(point.measures[:-1]))


def _towards(problem: Problem, point: Point, feasible: np.ndarray) -> Point:
    """The first point that keeps the limits on the way to `feasible`, by bisection on the log of the distance."""
    best = problem.at(feasible)
    near = -float(_HALVINGS)
    far = 0.0
    while far - near > 0.05:
        middle = (near + far) / 2
        there = problem.at(point.x + 2**middle * (feasible - point.x))
        if problem.objective.allows(there.measures + there.errors):
            best = there
            far = middle
        else:
            near = middle
    return best
