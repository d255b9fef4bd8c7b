"""A search on simulated runs, for projects with levels that the exact methods cannot take.

All plans are judged on the same random numbers. The share of runs that end on time is flat almost everywhere, so the
search climbs a blurred version of it, first wide and then narrow. It does so from several starts, and then from random
changes to the best plan so far. The answer is the plan with the most runs on time, of all that it has seen.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...model.errors import MethodError
from ...model.kinds import LevelsModel
from ...model.progress import report
from ...model.values import meets
from ...timing.simulation.runs import LevelRuns
from ..budget import Budget, beyond_the_papers
from ..plan import Plan
from ..request import Request
from ..time_limit import OutOfTimeError, on_time, request_for, seconds_left
from .certain import Programme
from .neighbourhood import Levels
from .priced.methods import priced_local_search

_DEFAULT_SECONDS = 30
_SEARCH_SHARE = 0.85  # of the time; the rest is for judging the plan on fresh runs
_BLURS = (0.25, 0.03)  # in standard deviations of the completion time
_PARTNERS = 5  # ways of paying that are tried for each change
_KICKS = 30
_KICKED = 3  # activities that each kick changes
_RESTART_WORK = 1.5e9  # activities times runs times plans, after which no further start is tried
_LARGEST_PROGRAMME = 150  # activities
_GAIN = 1e-9  # in a score; less than this is rounding


class Change(NamedTuple):
    activity: int
    level: int


class _Rank(NamedTuple):
    """What makes a plan the best seen, in order of importance."""

    on_time: int
    thrift: int
    levels: Levels


def local_search(request: Request) -> Plan:
    if request.engine.name == "exact":
        raise MethodError("The local-search method simulates; it cannot run on the exact engine.")
    if beyond_the_papers(request.project):
        return priced_local_search(request)
    request = request_for(request.within(_DEFAULT_SECONDS), _SEARCH_SHARE)
    budget = Budget(request.project)
    levels = next(_starts(request, budget))
    judge = None
    message = "A local search on simulated runs"
    converged = True
    try:
        with on_time(request):
            judge = _Judge(request, budget)
            _search(request, budget, judge)
    except OutOfTimeError:
        message += ", stopped at the time limit"
        converged = False
    if judge and judge.best:
        levels = judge.best.levels
    return request.answer(
        budget.amounts(dict(enumerate(levels))),
        np.nan,
        f"{message}, judged on fresh samples. Not proven optimal.",
        converged=converged,
        evaluations=judge.evaluations if judge else 0,
        simulated=True,
        method="local-search",
    )


def _search(request: Request, budget: Budget, judge: "_Judge") -> None:
    for start in _starts(request, budget):
        _climb(budget, judge, start, _BLURS)
        if judge.is_perfect:
            return
    rng = np.random.default_rng([request.engine.seed, 3])
    for _ in range(_KICKS):
        if judge.is_perfect or judge.work > _RESTART_WORK:
            return
        assert judge.best is not None
        _climb(budget, judge, _kicked(budget, judge.best.levels, rng), _BLURS[-1:])


def _starts(request: Request, budget: Budget) -> Iterator[Levels]:
    """The user's plan, the cheapest, and plans that are on time if every activity is slow, typical or quick."""
    model = LevelsModel.of(request.project)
    if request.start is not None and budget.used(model.choices(request.start)) <= budget.total:
        yield tuple(model.choices(request.start))
    yield (0,) * len(model.ids)
    if len(model.ids) > _LARGEST_PROGRAMME:
        return
    for quantile in (1 - 1e-6, 0.5, 1e-6):
        durations = [[float(level.duration.ppf(quantile)) for level in own] for own in model.levels]
        seconds = min(1.0, seconds_left(request) / 4)
        levels = Programme(request, budget, durations).solve(seconds, node_limit=200).levels
        if levels is not None:
            yield tuple(levels)


def _kicked(budget: Budget, levels: Levels, rng: np.random.Generator) -> Levels:
    """A few activities get a random level, and others are lowered at random to pay for it."""
    kicked = list(levels)
    order = rng.permutation(len(levels)).tolist()
    for activity in order[:_KICKED]:
        kicked[activity] = int(rng.integers(len(budget.needs[activity])))
    for activity in reversed(order):
        while kicked[activity] > 0 and budget.used(kicked) > budget.total:
            kicked[activity] -= 1
    return tuple(kicked)


def _climb(budget: Budget, judge: "_Judge", levels: Levels, blurs: Sequence[float]) -> None:
    judge.score(levels, blurs[0])
    for blur in blurs:
        while not judge.is_perfect:
            better = _improved(budget, judge, levels, blur)
            if better == levels:
                break
            levels = better


def _improved(budget: Budget, judge: "_Judge", levels: Levels, blur: float) -> Levels:
    """One pass. Score every single change, then try the good ones in order of gain for each unit of resource."""
    score = judge.score(levels, blur)
    changes = [
        Change(a, level) for a, own in enumerate(budget.needs) for level in range(len(own)) if level != levels[a]
    ]
    gain = {change: judge.score(_with(levels, change), blur) - score for change in changes}
    price = {change: budget.used(_with(levels, change)) - budget.used(levels) for change in changes}
    wanted = [change for change in changes if gain[change] > _GAIN]
    wanted.sort(key=lambda change: -gain[change] / max(price[change], 1e-9))
    givers = [change for change in changes if price[change] < 0]
    givers.sort(key=lambda change: gain[change] / price[change])  # those that miss the resource least come first

    first = levels
    for change in wanted:
        if levels[change.activity] != first[change.activity]:
            continue
        unchanged = [giver for giver in givers if levels[giver.activity] == first[giver.activity]]
        free = [giver for giver in unchanged if giver.activity != change.activity]
        for skipped in range(_PARTNERS):
            trial = _funded(budget, _with(levels, change), free[skipped:])
            if trial is not None and judge.score(trial, blur) > score + _GAIN:
                levels = trial
                score = judge.score(trial, blur)
                break
    return levels


def _with(levels: Levels, change: Change) -> Levels:
    return (*levels[: change.activity], change.level, *levels[change.activity + 1 :])


def _funded(budget: Budget, levels: Levels, givers: Sequence[Change]) -> Levels | None:
    """The plan after as many of the givers as it takes to pay for it."""
    short = budget.used(levels) - budget.total
    for giver in givers:
        if short <= 0:
            break
        needs = budget.needs[giver.activity]
        if giver.level < levels[giver.activity]:
            short -= needs[levels[giver.activity]] - needs[giver.level]
            levels = _with(levels, giver)
    return levels if short <= 0 else None


class _Judge:
    """Scores plans on one set of runs, and remembers the `best` affordable plan that it was shown."""

    def __init__(self, request: Request, budget: Budget) -> None:
        project = request.project
        samples = max(request.engine.tuning_samples(project) // 2, 32)
        self._runs = LevelRuns(LevelsModel.of(project), samples, request.engine.seed)
        self._budget = budget
        self._due = project.due_date or 0.0
        self._scores: dict[tuple[Levels, float], float] = {}
        times = self._runs.times([0] * len(project.ids))
        self._size = times.size
        self._spread = max(times.std(), 0.01 * times.mean()) or 1.0
        self.best: _Rank | None = None
        self.evaluations = 0

    @property
    def is_perfect(self) -> bool:
        """Whether the best plan is on time in every run."""
        return self.best is not None and self.best.on_time == self._size

    @property
    def work(self) -> int:
        return self.evaluations * self._size * len(self._budget.needs)

    def score(self, levels: Levels, blur: float) -> float:
        """The logarithm of a blurred count of runs on time, which still has a slope when every run is late."""
        if (levels, blur) not in self._scores:
            report("Searching the levels on simulated runs")
            self.evaluations += 1
            times = self._runs.times(levels)
            self._remember(levels, int(meets(times, self._due).sum()))
            lateness = (times - self._due) / (blur * self._spread) - 1
            self._scores[levels, blur] = _log_logistic_sum(lateness)
        return self._scores[levels, blur]

    def _remember(self, levels: Levels, on_time: int) -> None:
        used = self._budget.used(levels)
        rank = _Rank(on_time, -used, levels)
        if used <= self._budget.total and (self.best is None or rank > self.best):
            self.best = rank


def _log_logistic_sum(lateness: np.ndarray) -> float:
    """The logarithm of the sum of 1 / (1 + exp(lateness)), without overflow."""
    least = max(float(lateness.min()), 0.0)
    terms = 1 / (np.exp(-least) + np.exp(np.clip(lateness - least, -50, 50)))
    return float(np.log(terms.sum()) - least)
