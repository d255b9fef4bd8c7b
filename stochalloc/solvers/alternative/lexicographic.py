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
from ...model.progress import report, stage
from ...timing.alternative.completion import AlternativeTime
from ...timing.alternative.evaluators import Evaluator
from ...timing.alternative.paths import RankedPath, ranked_paths
from ..budget import Budget, check_papers_problem
from ..plan import Plan
from ..request import DEFAULT_SECONDS, Request
from ..time_limit import OutOfTimeError, on_time, request_for
from .choices import Choices, Levels
from .fixed import TIE, best_levels, unjudged

_MOST_LISTED = 300  # candidates of one stage; past this, branch and bound finds the best of them
_MOST_EVALUATED = 5_000  # for the paper's evaluators, which have to try each
_MOST_TIES = 100
_MOST_SEARCHES = 20  # ties that branch and bound is run for, in one stage
_SEARCH_SHARE = 0.75  # of the time; the rest is for the plan's probability


@dataclass(frozen=True)
class Stage:
    """One path's turn in Algorithm 1.

    Attributes
    ----------
    path : tuple of str
        The ids along it.
    probability : float
        That it is the path run.
    decided : tuple of str
        The activities that get their level at this stage.
    candidates : tuple
        (the levels along the path, its on-time probability), best first.
    """

    path: tuple[str, ...]
    probability: float
    decided: tuple[str, ...]
    candidates: tuple[tuple[tuple[float, ...], float], ...]

    def table(self) -> pd.DataFrame:
        """The candidates, one in each row.

        Examples
        --------
        >>> import stochalloc as sa
        >>> first = sa.solve(sa.example("branching_nine"), "lexicographic").trace.stages[0]
        >>> first.table().iloc[0].round(2).tolist()
        [4.0, 6.0, 3.0, 1.0, 0.9]
        """
        rows = [(*levels, chance) for levels, chance in self.candidates]
        return pd.DataFrame(rows, columns=[*(f"x[{name}]" for name in self.path), "on_time_probability"])


@dataclass(frozen=True)
class LexicographicTrace:
    """The `trace` of a "lexicographic" plan.

    Attributes
    ----------
    stages : tuple of Stage
        Up to the one that leaves nothing to decide.

    References
    ----------
    Hashemin and Fatemi Ghomi, "Constrained consumable resource allocation in alternative stochastic networks via
    multi-objective decision making", Algorithm 1.

    Examples
    --------
    >>> import stochalloc as sa
    >>> [stage.decided for stage in sa.solve(sa.example("branching_nine"), "lexicographic").trace.stages]
    [('1', '3', '7', '9'), ('2', '4', '5'), ('6',), ('8',)]
    """

    stages: tuple[Stage, ...]


def lexicographic(request: Request, *, evaluator: str = "convolution", nodes: int = 24) -> Plan:
    """`evaluator` ranks the candidates. The plan's probability always comes from the default one."""
    project = request.project
    request = request.within(DEFAULT_SECONDS)
    turns = _Turns(request_for(request, _SEARCH_SHARE), Evaluator.of(evaluator, request.engine, nodes))
    paths = ranked_paths(project)
    for rank, path in enumerate(paths):
        if turns.is_decided or not turns.finished:
            break
        with stage("Allocating path by path", rank / len(paths)):
            turns.take(path)

    x = turns.budget.amounts(turns.tied[0])
    tried = sum(len(own.candidates) for own in turns.stages)
    trace = LexicographicTrace(tuple(turns.stages))
    try:
        with on_time(request):
            chance = AlternativeTime(project, x).cdf(project.due_date)
    except OutOfTimeError:
        return unjudged(request, x, evaluations=tried, trace=trace)
    return request.answer(x, chance, turns.message, converged=turns.finished, evaluations=tried, trace=trace)


class _Turns:
    """`tied` holds the partial plans that are best for all the paths so far, the cheapest first."""

    def __init__(self, request: Request, evaluate: Evaluator) -> None:
        self._request = request
        self._evaluate = evaluate
        self._ids = request.project.ids
        check_papers_problem(request.project, request.method)
        self.budget = Budget(request.project)
        self._choices = Choices.of(request.project, self.budget)
        self.tied: list[Levels] = [{}]
        self.stages: list[Stage] = []
        self.finished = True
        self._dropped_ties = False

    @property
    def is_decided(self) -> bool:
        return len(self.tied) == 1 and len(self.tied[0]) == len(self._ids)

    @property
    def message(self) -> str:
        if not self.finished:
            return "Stopped at the time limit. Activities that were not yet decided have their lowest level."
        caveat = " There were too many candidates to pass on every tie." if self._dropped_ties else ""
        return f"Best for the likeliest path, then for the next, and so on.{caveat}"

    def take(self, path: RankedPath) -> None:
        """Step 2: choose for the path's undecided activities."""
        if self.stages and self._request.out_of_time:
            self.finished = False
            return
        free = [arc for arc in path.arcs if arc not in self.tied[0]]
        chances: dict[tuple[int, ...], float] = {}  # by the levels along the path
        scored = []
        try:
            candidates = self._candidates(path.arcs, free)
            with on_time(self._request):
                for levels in candidates:
                    along = tuple(levels[arc] for arc in path.arcs)
                    if along not in chances:
                        chances[along] = self._chance(path.arcs, levels)
                    scored.append((levels, chances[along]))
        except OutOfTimeError:
            self.finished = False
        if not scored:
            return
        best = max(chances.values())
        tied = [levels for levels, chance in scored if chance >= best - TIE]
        self._dropped_ties |= len(tied) > _MOST_TIES
        self.tied = tied[:_MOST_TIES]
        self.stages.append(self._stage(path, free, chances))

    def _chance(self, arcs: tuple[int, ...], levels: Levels) -> float:
        laws = [self._choices.options[arc][levels[arc]].law for arc in arcs]
        return self._evaluate(laws, self._choices.due_date).value

    def _candidates(self, arcs: tuple[int, ...], free: list[int]) -> list[Levels]:
        """The ways to complete this path that leave every other path its minimum, cheapest first."""
        positions = [range(len(self._choices.options[arc])) for arc in free]
        beginnings = {tuple(fixed.get(arc) for arc in arcs) for fixed in self.tied}
        count = len(beginnings) * math.prod(map(len, positions))
        if free and count > _MOST_LISTED and self._evaluate.name == "convolution":
            self._dropped_ties = True
            return self._searched(arcs, free)
        if count > _MOST_EVALUATED:
            raise TooLargeError(
                f"The {self._evaluate.name} evaluator would have to try over {_MOST_EVALUATED:,} allocations on one "
                "path. Use the convolution evaluator, or the adaptive method."
            )
        funded = []
        with on_time(self._request):
            for fixed, picked in product(self.tied, product(*positions)):
                report("Listing the candidates")
                levels = fixed | dict(zip(free, picked))
                if self.budget.used([levels.get(arc, 0) for arc in range(len(self._ids))]) <= self.budget.total:
                    funded.append(levels)
        return sorted(funded, key=lambda levels: sum(self.budget.needs[arc][level] for arc, level in levels.items()))

    def _searched(self, arcs: tuple[int, ...], free: list[int]) -> list[Levels]:
        """The best completion of each tie, by branch and bound."""
        found = []
        for fixed in self.tied[:_MOST_SEARCHES]:

            def completed(levels: Levels, fixed: Levels = fixed) -> Levels:
                return fixed | {arc: levels[arc] for arc in free}

            choices = self._choices.along(arcs, fixed)
            best = best_levels(self._request, choices, lambda levels: self._chance(arcs, completed(levels)))
            found.append(completed(best.levels))
            if not best.finished:
                self.finished = False
                break
        return found

    def _stage(self, path: RankedPath, free: list[int], chances: dict[tuple[int, ...], float]) -> Stage:
        candidates = []
        for along in sorted(chances, key=lambda along: -chances[along]):
            amounts = tuple(self.budget.resources[arc][level] for arc, level in zip(path.arcs, along))
            candidates.append((amounts, chances[along]))
        ids = tuple(self._ids[arc] for arc in path.arcs)
        return Stage(ids, path.probability, tuple(self._ids[arc] for arc in free), tuple(candidates))
