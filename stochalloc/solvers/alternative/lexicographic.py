"""Algorithm 1 of Hashemin and Fatemi Ghomi, "Constrained consumable resource allocation in alternative stochastic
networks via multi-objective decision making".

The likeliest path gets the levels that are best for it, keeping just the minimum in reserve for the others; then the
next path chooses for its undecided activities, and so on. Allocations that tie are all handed to the next path.
"""

import math
from dataclasses import dataclass
from itertools import product

import pandas as pd

from ...model.errors import TooLargeError
from ...model.progress import stage
from ...timing.alternative.completion import AlternativeTime
from ...timing.alternative.evaluators import Evaluator
from ...timing.alternative.paths import ranked_paths
from ..budget import Budget
from ..plan import Plan
from ..request import Request
from .fixed import search
from .recursion import Choices, along, solve_recursion

Levels = dict[int, int]  # by arc

_TIE = 3e-7
_MOST_LISTED = 300  # candidates of one stage; past this, branch and bound finds the best of them
_MOST_EVALUATED = 5_000  # for the paper's evaluators, which have to try each
_MOST_TIES = 20


@dataclass(frozen=True)
class Stage:
    """One path's turn. `candidates` holds (the levels along it, its on-time probability), best first."""

    path: tuple[str, ...]
    probability: float
    decided: tuple[str, ...]
    candidates: tuple[tuple[tuple[float, ...], float], ...]

    def table(self) -> pd.DataFrame:
        rows = [(*levels, chance) for levels, chance in self.candidates]
        return pd.DataFrame(rows, columns=[*(f"x[{name}]" for name in self.path), "on_time_probability"])


@dataclass(frozen=True)
class LexicographicTrace:
    """The stages, up to the one that leaves nothing to decide."""

    stages: tuple[Stage, ...]


def lexicographic(request: Request, *, evaluator: str = "convolution", nodes: int = 24) -> Plan:
    """`evaluator` ranks the candidates. The plan's probability always comes from the default one."""
    project, budget = request.project, Budget(request.project)
    evaluate, choices = Evaluator.of(evaluator, request.engine, nodes), Choices.of(project, budget)
    request, paths = request.within(60), ranked_paths(project)
    tied: list[Levels] = [{}]
    stages: list[Stage] = []
    for rank, (path, probability) in enumerate(paths):
        free = [arc for arc in path if arc not in tied[0]]
        if (len(tied) == 1 and len(tied[0]) == len(project.ids)) or (stages and request.out_of_time):
            break
        with stage("Allocating path by path", rank / len(paths)):
            scored = [
                (levels, evaluate([choices.options[arc][levels[arc]][1] for arc in path], choices.due_date).value)
                for levels in _candidates(request, choices, path, free, tied, evaluate)
            ]
        best = max(chance for _, chance in scored)
        tied = [levels for levels, chance in scored if chance >= best - _TIE][:_MOST_TIES]
        listed = {tuple(budget.amounts(levels)[list(path)].tolist()): chance for levels, chance in scored}
        names = (tuple(project.ids[arc] for arc in arcs) for arcs in (path, free))
        stages.append(Stage(next(names), probability, next(names), tuple(sorted(listed.items(), key=lambda c: -c[1]))))
    x, finished = budget.amounts(tied[0]), not request.out_of_time
    message = "Best for the likeliest path, then for the next, and so on." if finished else "Stopped at the time limit."
    chance, tried = AlternativeTime(project, x).cdf(project.due_date), sum(len(s.candidates) for s in stages)
    return request.answer(
        x, chance, message, converged=finished, evaluations=tried, trace=LexicographicTrace(tuple(stages))
    )


def _candidates(
    request: Request, choices: Choices, path: tuple[int, ...], free: list[int], tied: list[Levels], evaluate: Evaluator
) -> list[Levels]:
    """The ways to complete this path that leave every other path its minimum, cheapest first."""
    count = len(tied) * math.prod(len(choices.options[arc]) for arc in free)
    if count > _MOST_LISTED and evaluate.name == "convolution":
        found = [search(request, solve_recursion(along(choices, path, fixed), True).recursion).levels for fixed in tied]
        return [fixed | {arc: best[arc] for arc in free} for fixed, best in zip(tied, found)]
    if count > _MOST_EVALUATED:
        raise TooLargeError(
            f"The {evaluate.name} evaluator would have to try over {_MOST_EVALUATED:,} allocations on one path. "
            "Use the convolution evaluator, or the adaptive method."
        )

    def needs(levels: Levels) -> list[int]:
        return [options[levels.get(arc, 0)][0] for arc, options in enumerate(choices.options)]

    ranges = [range(len(choices.options[arc])) for arc in free]
    every = [fixed | dict(zip(free, picked)) for fixed in tied for picked in product(*ranges)]
    funded = [
        levels for levels in every if max(request.project.model.network.earliest_finish(needs(levels))) <= choices.total
    ]
    return sorted(funded, key=lambda levels: sum(needs(levels)))
