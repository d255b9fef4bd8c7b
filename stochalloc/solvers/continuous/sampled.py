"""The search on simulated runs.

1. Descend on a few runs, and then on more. Durations that hardly vary are jittered, less at each stage: parallel paths
   of constants would otherwise leave kinks on which a descent stalls.
2. A large project has room for few runs, which misjudge its rarely critical activities. So measure the slopes once on
   many more, correct the tuning runs by the difference, and descend again.
3. A kink or a limit that was met on those runs may be missed on others. So measure it on a larger, fresh set, correct
   the tuning runs by the difference and a margin, and descend again.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from ...model.laws import Law, Uniform
from ...timing.engines import MOST_KEPT
from ...timing.simulation import errors
from ...timing.simulation.response import SampleResponse
from ...timing.simulation.runs import TUNING, Runs
from ..request import Request
from .aims import MEAN, SCORE, TARDINESS, Aim
from .certificate import why_not_convex
from .descent import descend
from .problem import Correction, Minimum, Point, Problem
from .repair import repaired
from .search import Optimum, Search
from .starts import best_of_several

_CHECKING = 2  # the stream of step 3
_CORRECTING = 3  # and of step 2
_ENOUGH = 2**13  # runs, with which a descent needs no correction
_DEADLINE_ATTEMPTS = 4  # at step 3
_FEW = 512  # runs
_CRITICAL_RUNS = 32
_NEAR_THE_DATE = 0.2  # about the share of the runs that bear on a score
_SMOOTH = 1000  # critical runs, with fewer of which a descent stops sooner, since it would only follow their noise
_ROUGHEST = 3e-5  # tolerance
_MANY = 128  # activities
_MARGIN = 2.5 * np.sqrt(2)  # standard errors; both the checking and the judging runs have one


class Recipe(NamedTuple):
    """`jitter` is the least that a duration varies, relative to its mean. `blur` is a share of the spread of T."""

    jitter: float
    blur: float
    tolerance: float


class Stage(NamedTuple):
    laws: Sequence[Law] | None  # in place of the project's own
    runs: Runs
    blur: float
    tolerance: float


_USUAL = (Recipe(0, 0.3, 1e-5), Recipe(0, 0.15, 1e-7))
_LARGE = (Recipe(0, 0.3, 1e-4), Recipe(0, 0.15, 1e-6))
_NEARLY_FIXED = (Recipe(0.03, 0.3, 1e-5), Recipe(0.003, 0.1, 1e-7), Recipe(0.0003, 0.04, 1e-8))


class SampledSearch(Search):
    exact = False

    def __init__(self, request: Request) -> None:
        super().__init__(request)
        self._judging = request.engine.judging_samples(request.project)
        self._stages: dict[tuple[Recipe, int], Stage] = {}
        narrowest = min((_variation(law) for law in set(self.model.shapes) if law.mean()), default=1.0)
        self._is_nearly_fixed = narrowest <= 0.02

    def minimise(self, aim: Aim, start: np.ndarray, anchor: np.ndarray, thorough: bool = True) -> Optimum:
        doubt = why_not_convex(self.model, aim)
        first, *later = self._recipes(aim)
        stage = self._stage(first, min(_FEW, self.request.engine.tuning_samples(self.request.project)))
        problem = self._problem(aim, stage, start)
        self.visit(aim, problem.at(start))
        best = self._descend(problem, stage, anchor, start)
        if doubt and thorough:
            work = stage.runs.size * len(start)
            best = best_of_several(problem, best, partial(self._descend, problem, stage, anchor), work, self.request)

        criticality = self._typical_criticality(aim, stage, best.point)
        size = self._runs_needed(criticality)
        roughness = np.clip(_SMOOTH / max(size * criticality, 1), 1, 300)
        for recipe in later:
            if not self.request.out_of_time:
                stage = self._stage(recipe, size)._replace(tolerance=min(recipe.tolerance * roughness, _ROUGHEST))
                problem = self._problem(aim, stage, best.point.x)
                best = self._descend(problem, stage, anchor, best.point.x, best.multipliers)

        can_correct = size < _ENOUGH and size * criticality >= _CRITICAL_RUNS
        if thorough and can_correct and not self.request.out_of_time:
            problem = self._corrected(problem, stage, best.point)
            best = self._descend(problem, stage, anchor, best.point.x, best.multipliers)
        if thorough:
            best = self._with_margin(problem, stage, anchor, best)
        converged = not self.request.out_of_time
        return Optimum(
            best.point.x, best.point.figures, best.value, converged, doubt=doubt, multipliers=best.multipliers
        )

    def _recipes(self, aim: Aim) -> tuple[Recipe, ...]:
        """With many activities the runs' noise hides the last steps, unless they settle on a limit or a kink."""
        if self._is_nearly_fixed:
            return _NEARLY_FIXED
        return _LARGE if len(self.model.ids) > _MANY and not len(aim.rows) else _USUAL

    def _typical_criticality(self, aim: Aim, stage: Stage, point: Point) -> float:
        """How often a sped-up activity is critical in a run that counts. It is seldom where paths run side by side."""
        is_sped_up = point.x > self.model.lowest
        if not is_sped_up.any():
            return 1.0
        shares = point.by_mean[TARDINESS if aim.uses(TARDINESS) else MEAN]
        if aim.uses(SCORE):
            shares = stage.runs.gradient(self.model.mean_durations(point.x), _NEAR_THE_DATE) / stage.runs.size
        return float(np.median(shares[is_sped_up])) if shares.any() else 1.0

    def _runs_needed(self, criticality: float) -> int:
        """Enough for a typical activity to be critical in a few dozen, unless the user has chosen or room runs out."""
        engine = self.request.engine
        size = engine.tuning_samples(self.request.project)
        most = size if engine.samples else min(_ENOUGH, MOST_KEPT // len(self.model.ids))
        while size * criticality < _CRITICAL_RUNS and 2 * size <= most:
            size *= 2
        return size

    def _stage(self, recipe: Recipe, size: int) -> Stage:
        if (recipe, size) in self._stages:
            return self._stages[recipe, size]
        laws = None
        if jitter := recipe.jitter:
            jittered = Uniform(1 - np.sqrt(3) * jitter, 1 + np.sqrt(3) * jitter)
            laws = [jittered if law.mean() and _variation(law) < jitter else law for law in self.model.shapes]
        runs = Runs(self.model, size, self.request.engine.seed, TUNING, pooled=True, laws=laws)
        return self._stages.setdefault((recipe, size), Stage(laws, runs, recipe.blur, recipe.tolerance))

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

    def _corrected(self, problem: Problem, stage: Stage, point: Point) -> Problem:
        """Step 2."""
        assert isinstance(problem.response, SampleResponse)
        size = min(8 * stage.runs.size, self._judging)
        many = Runs(self.model, size, self.request.engine.seed, _CORRECTING, keep=False, laws=stage.laws)
        better = Problem(self.model, SampleResponse(many, problem.response.blur), problem.aim).point(point.x)
        by_mean = better.by_mean - point.by_mean
        offsets = better.figures - point.figures - by_mean @ self.model.mean_durations(point.x)
        return Problem(self.model, problem.response, problem.aim, Correction(offsets, by_mean))

    def _with_margin(self, problem: Problem, stage: Stage, anchor: np.ndarray, best: Minimum) -> Minimum:
        """Step 3. It is repeated, since a staircase of a distribution need not move as its correction assumes."""
        aim = problem.aim
        has_deadline = any(limit[SCORE] for limit in aim.limits)
        if not has_deadline and aim.excess is None:
            return best
        checking = Runs(self.model, self._judging, self.request.engine.seed, _CHECKING, keep=False)
        offsets = problem.correction.offsets.copy()
        attempts = _DEADLINE_ATTEMPTS if has_deadline else 1
        for attempt in range(attempts):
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
            corrected = Problem(self.model, problem.response, aim, problem.correction._replace(offsets=offsets.copy()))
            best = self._descend(corrected, stage, anchor, best.point.x, best.multipliers)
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
