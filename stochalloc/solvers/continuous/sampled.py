"""The search on simulated runs.

1. Descend on a few runs, and then on more. Durations that hardly vary are jittered, less at each stage: parallel paths
   of constants would otherwise leave kinks on which a descent stalls.
2. A kink or a limit that was met on those runs may be missed on others. So measure it on a larger, fresh set, correct
   the tuning runs by the difference and a margin, and descend again.
"""

from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from ...model.laws import Law, Uniform
from ...timing.simulation import errors
from ...timing.simulation.response import SampleResponse
from ...timing.simulation.runs import TUNING, Runs
from ..request import Request
from .aims import MEAN, SCORE, TARDINESS, Aim, line
from .certificate import why_not_convex
from .descent import descend
from .problem import Minimum, Problem
from .repair import repaired
from .search import Optimum, Search
from .starts import best_of_several

_CHECKING = 2  # the stream of step 2
_FEW = 512  # runs
_MARGIN = 2.5 * np.sqrt(2)  # standard errors; both the checking and the judging runs have one


class Stage(NamedTuple):
    runs: Runs
    blur: float  # for a score, as a share of the standard deviation of T
    tolerance: float


class SampledSearch(Search):
    exact = False

    def __init__(self, request: Request) -> None:
        super().__init__(request)
        self._judging = request.engine.judging_samples(request.project)

    def minimise(self, aim: Aim, start: np.ndarray, anchor: np.ndarray, thorough: bool = True) -> Optimum:
        doubt = why_not_convex(self.model, aim)
        first, *later = self._stages
        problem = self._problem(aim, first, start)
        self.visit(aim, problem.at(start))
        best = self._descend(problem, first, anchor, start)
        if doubt and thorough:
            work = first.runs.size * len(start)
            best = best_of_several(problem, best, partial(self._descend, problem, first, anchor), work, self.request)
        for stage in later:
            if not self.request.out_of_time:
                problem = self._problem(aim, stage, best.point.x)
                best = self._descend(problem, stage, anchor, best.point.x, best.multipliers)
        if thorough:
            best = self._with_margin(problem, anchor, best)
        converged = not self.request.out_of_time
        return Optimum(
            best.point.x, best.point.figures, best.value, converged, doubt=doubt, multipliers=best.multipliers
        )

    @cached_property
    def _stages(self) -> list[Stage]:
        most = self.request.engine.tuning_samples(self.request.project)
        few = min(_FEW, most)
        narrowest = min((_variation(law) for law in self.model.shapes if law.mean()), default=1.0)
        if narrowest > 0.02:
            return [Stage(self._runs(few, 0), 0.3, 1e-5), Stage(self._runs(most, 0), 0.15, 1e-7)]
        return [
            Stage(self._runs(few, 0.03), 0.3, 1e-5),
            Stage(self._runs(most, 0.003), 0.1, 1e-7),
            Stage(self._runs(most, 0.0003), 0.04, 1e-8),
        ]

    def _runs(self, samples: int, jitter: float) -> Runs:
        """Tuning runs in which no duration that can change varies by less than `jitter`, relative to its mean."""
        laws = self.model.shapes
        if jitter:
            jittered = Uniform(1 - np.sqrt(3) * jitter, 1 + np.sqrt(3) * jitter)
            laws = [jittered if law.mean() and _variation(law) < jitter else law for law in laws]
        return Runs(self.model, samples, self.request.engine.seed, TUNING, laws=laws)

    def _problem(self, aim: Aim, stage: Stage, x: np.ndarray) -> Problem:
        spread = self._spread(stage.runs, x)
        share = stage.blur
        if aim.uses(TARDINESS):
            # The dearer lateness is, the rarer the late runs that matter. Blur lets the few seen speak for them.
            dearness = aim.base[TARDINESS] * spread / (self.model.direct_costs(x).sum() or 1.0)
            share = min(stage.blur / 5 + 0.1 * np.log10(1 + dearness / 100), 0.6)
        return Problem(self.model, SampleResponse(stage.runs, share * spread), aim)

    def _spread(self, runs: Runs, x: np.ndarray) -> float:
        times = runs.times(self.model.mean_durations(x))
        return float(max(times.std(), 1e-6 * times.mean()) or 1.0)

    def _descend(
        self, problem: Problem, stage: Stage, anchor: np.ndarray, x: np.ndarray, multipliers: np.ndarray | None = None
    ) -> Minimum:
        before = problem.evaluations
        found = descend(problem, x, partial(self.visit, problem.aim), stage.tolerance, multipliers)
        best = repaired(problem, found, anchor)
        self.evaluations += problem.evaluations - before
        return best

    def _with_margin(self, problem: Problem, anchor: np.ndarray, best: Minimum) -> Minimum:
        """Step 2. It is repeated, since a staircase of a distribution need not move as its correction assumes."""
        aim = problem.aim
        has_deadline = any(limit[SCORE] for limit in aim.limits)
        if not has_deadline and aim.excess is None:
            return best
        checking = Runs(self.model, self._judging, self.request.engine.seed, _CHECKING, keep=False)
        offsets = line()
        for attempt in range(4 if has_deadline else 1):
            if self.request.out_of_time:
                break
            times = checking.times(self.model.mean_durations(best.point.x))
            figure = SCORE if has_deadline else MEAN
            cautious = _cautious_score(aim, times) if has_deadline else _cautious_mean(aim, times, best)
            miss = cautious - best.point.figures[figure]
            is_met = has_deadline and cautious <= -aim.limits[0][-1] + 0.005
            if is_met and (attempt or not best.multipliers[0]):
                break
            offsets[figure] += np.clip(miss, -0.5, 0.5) if has_deadline else miss
            corrected = Problem(self.model, problem.response, aim, offsets.copy())
            best = self._descend(corrected, self._stages[-1], anchor, best.point.x, best.multipliers)
        return best


def _cautious_score(aim: Aim, times: np.ndarray) -> float:
    shares = (times <= aim.due_date).mean(axis=1)
    chance = shares.mean() - _MARGIN * float(errors.of_chance(shares, times.size))
    return float(-ndtri(max(chance, 1e-9)))


def _cautious_mean(aim: Aim, times: np.ndarray, best: Minimum) -> float:
    """Landing on the dear side of the kink should be as rare as the multiplier is small, as for a newsvendor."""
    assert aim.excess is not None
    safety = -ndtri(np.clip(best.multipliers[0], ndtr(-5), 0.5)) * np.sign(aim.excess[MEAN])
    return float(times.mean() + safety * np.sqrt(2) * errors.spread(times.mean(axis=1)))


def _variation(law: Law) -> float:
    return law.var() ** 0.5 / (law.mean() or 1.0)
