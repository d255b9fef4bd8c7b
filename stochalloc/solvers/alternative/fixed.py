"""The default method for alternative networks: the best fixed plan.

A search on the lattice finds it. Where the lattice blurs some duration, a second search makes sure: it allows every
plan as much extra time as blurring could cost it, and works out exactly each one that might then be better.
"""

from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ...timing.alternative.completion import AlternativeTime
from ...timing.alternative.mixture import ACCURACY
from ..budget import NO_PLAN_IN_TIME, Budget, both_budgets, no_plan_within_both
from ..plan import Plan
from ..request import DEFAULT_SECONDS, Request
from ..time_limit import OutOfTimeError, no_plan_in_time, on_time
from .choices import Choices, Levels
from .recursion import Solved, solve_recursion
from .search import ArcSearch

TIE = 3e-7  # the bounds are kept in single precision
_WIDEST_TIE = 1e-5
_MOST_RIVALS = 64  # plans that the second search works out
_RECURSION_SHARE = 0.35  # of the time
_SEARCH_SHARE = 0.65  # of what is then left


class Best(NamedTuple):
    """The best levels found, with their chance (NaN if there was no time for it) and what no plan exceeds."""

    levels: Levels
    chance: float = np.nan
    ceiling: float = 1.0
    nodes: int = 0
    finished: bool = False


def best_fixed_plan(request: Request) -> Plan:
    project = request.project
    budget, money = both_budgets(project)
    limits = sorted([budget, money], key=_room) if money.can_bind else [budget]
    choices = Choices.of(project, *limits)
    errors = [ACCURACY]

    def amounts(levels: Levels) -> np.ndarray:
        return budget.amounts({arc: choices.options[arc][option].position for arc, option in levels.items()})

    def chance_of(levels: Levels) -> float:
        time = AlternativeTime(project, amounts(levels))
        chance = time.cdf(project.due_date)
        errors.append(time.excess_error)
        return chance

    best = best_levels(request.within(DEFAULT_SECONDS), choices, chance_of)
    x = amounts(best.levels)
    if np.isnan(best.chance):
        return unjudged(request, x, evaluations=best.nodes)
    gap = max(min(best.ceiling, 1) - best.chance, 0) + max(errors)
    return request.answer(x, best.chance, _message(best, gap), converged=best.finished, gap=gap, evaluations=best.nodes)


def _room(budget: Budget) -> float:
    """The tighter limit gives the better bounds."""
    return (budget.total - budget.least) / (budget.most - budget.least or 1)


def unjudged(request: Request, x: np.ndarray, **details: Any) -> Plan:
    """A plan whose chance there is no time to work out. `solve` simulates it, which is quick."""
    message = "Stopped at the time limit, with the best plan found; its probability is simulated."
    return request.answer(x, np.nan, message, converged=False, simulated=True, **details)


def best_levels(request: Request, choices: Choices, chance_of: Callable[[Levels], float]) -> Best:
    """`chance_of` gives a plan's true chance. With no time to find any plan, this gives the lowest levels."""
    best = Best(dict.fromkeys(range(len(choices.options)), 0))
    solved = None
    with suppress(OutOfTimeError):
        solved = solve_recursion(request, choices, _RECURSION_SHARE)
        best = _on_lattice(request, solved, best)
    if not choices.keeps_second_limit(best.levels):
        raise no_plan_within_both(request.project) if best.finished else no_plan_in_time()
    try:
        with on_time(request):
            chance = chance_of(best.levels)
    except OutOfTimeError:
        return best._replace(chance=np.nan, finished=False)
    if solved is None:
        return best._replace(chance=chance)
    if solved.regular and not np.isnan(best.chance):
        lattice_error = abs(best.chance - chance) + 2 * solved.error
        if lattice_error < 10 * _WIDEST_TIE or not best.finished:
            return best._replace(chance=chance, ceiling=best.ceiling + lattice_error)
    return _made_sure(request, solved, best._replace(chance=chance), chance_of)


def _on_lattice(request: Request, solved: Solved, best: Best) -> Best:
    search = ArcSearch(solved.recursion, solved.recursion.due)
    tie = min(max(solved.error, TIE), _WIDEST_TIE)
    with suppress(OutOfTimeError), on_time(request, _SEARCH_SHARE):
        for levels, chance in search.plans():
            best = Best(levels, chance)
            search.to_beat = chance + tie
    return best._replace(
        chance=np.nan if search.blurred else best.chance,
        ceiling=max(search.to_beat, search.open_bound),
        nodes=search.nodes,
        finished=solved.finished and search.open_bound < 0,
    )


def _made_sure(request: Request, solved: Solved, best: Best, chance_of: Callable[[Levels], float]) -> Best:
    search = ArcSearch(solved.recursion, solved.recursion.due + solved.recursion.reach)
    search.to_beat = best.chance + TIE
    try:
        with on_time(request):
            for levels, _ in islice(search.plans(), _MOST_RIVALS):
                chance = best.chance if levels == best.levels else chance_of(levels)
                if chance > search.to_beat:
                    best = best._replace(levels=levels, chance=chance)
                    search.to_beat = chance + TIE
    except OutOfTimeError:
        best = best._replace(finished=False)
    ceiling = max(search.to_beat, search.open_bound)
    if not solved.recursion.is_blurred:  # the extra time allows for rounding, but not for the usual error
        ceiling += min(solved.error, _WIDEST_TIE) if solved.finished else solved.error
    return best._replace(ceiling=ceiling, nodes=best.nodes + search.nodes)


def _message(best: Best, gap: float) -> str:
    if not best.finished:
        return "Stopped at the time limit, with the best fixed plan found."
    if gap > 10 * _WIDEST_TIE:
        return f"The best fixed plan found. Some durations are too fine to tell it from one up to {gap:.1g} better."
    if best.chance == 0 and gap < 1e-6:
        return NO_PLAN_IN_TIME
    return "The best fixed plan."
