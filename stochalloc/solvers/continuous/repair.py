"""An optimiser ends a hair to either side of a limit or a kink. The plan must be on the right side."""

import numpy as np

from .problem import Minimum, Point, Problem

_NEWTON_STEPS = 4
_HALVINGS = 30


def repaired(problem: Problem, found: Minimum, anchor: np.ndarray) -> Minimum:
    """A point near `found` that keeps every limit. `anchor` is one that is known to, however poor it is."""
    aim = problem.aim
    points = [found.point]
    for _ in range(_NEWTON_STEPS):
        x = _newton_step(problem, points[-1], found.multipliers)
        if x is None:
            break
        points.append(problem.at(x))
    allowed = [point for point in points if aim.allows(point.figures + point.errors)]
    if allowed:
        best = min(allowed, key=lambda point: aim.value(point.figures + point.errors))
    else:
        best = _towards(problem, points[-1], anchor)
    return found._replace(point=best, value=aim.value(best.figures))


def _newton_step(problem: Problem, point: Point, multipliers: np.ndarray) -> np.ndarray | None:
    """The shortest move that brings the rows that are over back under, or None if none matters."""
    aim = problem.aim
    rows = aim.rows
    doubt = np.abs(rows) @ (point.errors + 1e-15 * np.abs(point.figures))
    heights = rows @ point.figures + doubt
    should_hold = multipliers < 0.999 * aim.caps  # at its cap, an excess is worth paying for
    is_over = should_hold & (heights > 0)
    is_trifling = aim.excess is None or heights[0] <= 1e-11 * size_of(aim.base, point)
    if not is_over.any() or (is_trifling and aim.allows(point.figures + point.errors)):
        return None
    held = is_over | (should_hold & (multipliers > 0))
    reach = problem.upper - problem.lower
    slopes = rows[held] @ point.slopes * reach
    is_inside = (problem.lower < point.x) & (point.x < problem.upper)
    if slopes[:, is_inside].any():  # what rests on a bound is left there, if the others can do it
        slopes *= is_inside
    lengths = np.maximum(np.linalg.norm(slopes, axis=1), 1e-300)
    wanted = np.where(is_over, -1.01 * heights - doubt, 0.0)[held]
    step = np.linalg.lstsq(slopes / lengths[:, None], wanted / lengths, rcond=1e-8)[0]
    return np.clip(point.x + step * reach, problem.lower, problem.upper)


def size_of(weights: np.ndarray, point: Point) -> float:
    """The size of a line's terms, which stays meaningful where their sum is near zero."""
    return float(np.abs(weights[:-1]) @ np.abs(point.figures[:-1]))


def _towards(problem: Problem, point: Point, anchor: np.ndarray) -> Point:
    """The first point that keeps the limits on the way to the anchor, by bisection on the logarithm of the distance."""
    best = problem.at(anchor)
    near = -float(_HALVINGS)
    far = 0.0
    while far - near > 0.05:
        middle = (near + far) / 2
        there = problem.at(point.x + 2**middle * (anchor - point.x))
        if problem.aim.allows(there.figures + there.errors):
            best = there
            far = middle
        else:
            near = middle
    return best
