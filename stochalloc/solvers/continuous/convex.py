"""The default method for continuous projects: gradient descent to the optimum, with a proof of how close it is."""

import numpy as np

from ..plan import Plan
from ..request import Request
from .certificate import Certificate
from .descent import Minimum, descend
from .problem import Point, Problem
from .trace import Round, SearchTrace

_AIM = 1e-8  # relative gap at which to stop trying
_PROMISE = 1e-6  # relative gap that counts as converged
_ENGINE_ERROR = 1e-11  # relative; added to every gap
_RANDOM_STARTS = 6


def convex(request: Request) -> Plan:
    problem = Problem(request.project, request.engine.response(request.project))
    rounds: list[Round] = []
    best, gap = minimise(request, problem, problem.start(request.start), rounds)
    converged = best.converged if gap is None else gap <= _PROMISE * max(abs(best.value), _scale(problem, best))
    if request.out_of_time and not converged:
        message = "Stopped at the time limit."
    elif not problem.response.exact:
        message = "Best on the tuning samples; the figures come from fresh samples. Not proven optimal."
    elif gap is None:
        message = "The best of several starts. A duration or cost curve is not provably convex, so no gap is claimed."
    else:
        message = "Optimal, to within the gap." if converged else "No further progress; the gap still holds."
    trace = SearchTrace(request.project.ids, tuple(rounds), tuple(best.point.x.tolist()), best.value)
    simulated = not problem.response.exact
    return request.answer(
        best.point.x,
        best.value,
        message,
        converged=converged,
        gap=gap,
        evaluations=problem.evaluations,
        trace=trace,
        simulated=simulated,
    )


def minimise(
    request: Request, problem: Problem, x: np.ndarray, rounds: list[Round], several_starts: bool = True
) -> tuple[Minimum, float | None]:
    """The best point and its gap. Iterates are appended to `rounds`."""

    def visit(point: Point) -> bool:
        rounds.append(Round(tuple(point.x.tolist()), float(problem.values(point.cost, point.time).max())))
        return request.out_of_time

    visit(problem.at(x))
    best = descend(problem, x, visit)
    if not problem.convex and several_starts:
        for start in _starts(problem):
            if not request.out_of_time and (other := descend(problem, start, visit)).value < best.value:
                best = other
    if not (problem.convex and problem.response.exact):
        return best, None
    bound = -np.inf
    for attempt in range(4):  # a restart rescales the problem and clears the optimiser's memory
        if attempt and (again := descend(problem, best.point.x, visit, polish=True)).value <= best.value:
            best = again
        certificate, aim = Certificate(problem, best.point), _AIM * _scale(problem, best)
        bound = max(bound, certificate.bound(best.blend, best.price))
        if best.value - bound > aim:
            bound = max(bound, certificate.best_bound())
        if best.value - bound <= aim or request.out_of_time:
            break
    return best, float(max(best.value - bound, 0) + _ENGINE_ERROR * _scale(problem, best))


def _scale(problem: Problem, best: Minimum) -> float:
    """The size of the objective's terms, which stays meaningful where the objective itself is near zero."""
    of_cost, of_time, _ = (1 - best.blend) * problem.pieces[0] + best.blend * problem.pieces[-1]
    return float(of_cost * best.point.cost + of_time * best.point.time)


def _starts(problem: Problem) -> list[np.ndarray]:
    shares = [0.0, 1.0, *np.random.default_rng(0).random((_RANDOM_STARTS, len(problem.lower)))]
    return [problem.start(problem.lower + share * (problem.upper - problem.lower)) for share in shares]
