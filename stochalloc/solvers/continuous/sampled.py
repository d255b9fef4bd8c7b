"""The search on simulated runs.

1. Descend on a few runs, and then on more. Durations that hardly vary are jittered, less at each step: parallel paths
   of constants would otherwise leave kinks on which a descent stalls.
2. A large project has room for few runs, which misjudge its rarely critical activities. So measure the gradient once on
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
from ...model.linear_objective import MEAN, SCORE, TARDINESS, LinearObjective
from ...timing.engines import MOST_KEPT
from ...timing.simulation import errors
from ...timing.simulation.response import SampleResponse
from ...timing.simulation.runs import TUNING, Runs
from ..request import Request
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


class Smoothing(NamedTuple):
    """`jitter` is the least that a duration varies, relative to its mean. `blur` is a share of the spread of T."""

    jitter: float
    blur: float
    tolerance: float


class Sample(NamedTuple):
    laws: Sequence[Law] | None  # in place of the project's own
    runs: Runs
    blur: float
    tolerance: float


_USUAL = (Smoothing(0, 0.3, 1e-5), Smoothing(0, 0.15, 1e-7))
_LARGE = (Smoothing(0, 0.3, 1e-4), Smoothing(0, 0.15, 1e-6))
_NEARLY_FIXED = (Smoothing(0.03, 0.3, 1e-5), Smoothing(0.003, 0.1, 1e-7), Smoothing(0.0003, 0.04, 1e-8))


class SampledSearch(Search):
    exact = False

    def __init__(self, request: Request) -> None:
        super().__init__(request)
        self._judging = request.engine.judging_samples(request.project)
        self._samples: dict[tuple[Smoothing, int], Sample] = {}
        narrowest = min((_variation(law) for law in set(self.model.shapes) if law.mean()), default=1.0)
        self._is_nearly_fixed = narrowest <= 0.02

    def minimise(
        self, objective: LinearObjective, start: np.ndarray, feasible: np.ndarray, thorough: bool = True
    ) -> Optimum:
        doubt = why_not_convex(self.model, objective)
        first, *later = self._smoothings(objective)
        sample = self._sample(first, min(_FEW, self.request.engine.tuning_samples(self.request.project)))
        problem = self._problem(objective, sample, start)
        self.visit(objective, problem.at(start))
        best = self._descend(problem, sample, feasible, start)
        if doubt and thorough:
            work = sample.runs.size * len(start)
            best = best_of_several(problem, best, partial(self._descend, problem, sample, feasible), work, self.request)

        criticality = self._typical_criticality(objective, sample, best.point)
        size = self._runs_needed(criticality)
        roughness = np.clip(_SMOOTH / max(size * criticality, 1), 1, 300)
        for smoothing in later:
            if not self.request.out_of_time:
                sample = self._sample(smoothing, size)._replace(
                    tolerance=min(smoothing.tolerance * roughness, _ROUGHEST)
                )
                problem = self._problem(objective, sample, best.point.x)
                best = self._descend(problem, sample, feasible, best.point.x, best.multipliers)

        can_correct = size < _ENOUGH and size * criticality >= _CRITICAL_RUNS
        if thorough and can_correct and not self.request.out_of_time:
            problem = self._corrected(problem, sample, best.point)
            best = self._descend(problem, sample, feasible, best.point.x, best.multipliers)
        if thorough:
            best = self._with_margin(problem, sample, feasible, best)
        converged = not self.request.out_of_time
        return Optimum(
            best.point.x, best.point.measures, best.value, converged, doubt=doubt, multipliers=best.multipliers
        )

    def _smoothings(self, objective: LinearObjective) -> tuple[Smoothing, ...]:
        """With many activities the runs' noise hides the last steps, unless they settle on a limit or a kink."""
        if self._is_nearly_fixed:
            return _NEARLY_FIXED
        return _LARGE if len(self.model.ids) > _MANY and not len(objective.rows) else _USUAL

    def _typical_criticality(self, objective: LinearObjective, sample: Sample, point: Point) -> float:
        """How often a sped-up activity is critical in a run that counts. It is seldom where paths run side by side."""
        is_sped_up = point.x > self.model.lowest
        if not is_sped_up.any():
            return 1.0
        shares = point.by_mean[TARDINESS if objective.uses(TARDINESS) else MEAN]
        if objective.uses(SCORE):
            shares = sample.runs.gradient(self.model.mean_durations(point.x), _NEAR_THE_DATE) / sample.runs.size
        return float(np.median(shares[is_sped_up])) if shares.any() else 1.0

    def _runs_needed(self, criticality: float) -> int:
        """Enough for a typical activity to be critical in a few dozen, unless the user has chosen or room runs out."""
        engine = self.request.engine
        size = engine.tuning_samples(self.request.project)
        most = size if engine.samples else min(_ENOUGH, MOST_KEPT // len(self.model.ids))
        while size * criticality < _CRITICAL_RUNS and 2 * size <= most:
            size *= 2
        return size

    def _sample(self, smoothing: Smoothing, size: int) -> Sample:
        if (smoothing, size) in self._samples:
            return self._samples[smoothing, size]
        laws = None
        if jitter := smoothing.jitter:
            jittered = Uniform(1 - np.sqrt(3) * jitter, 1 + np.sqrt(3) * jitter)
            laws = [jittered if law.mean() and _variation(law) < jitter else law for law in self.model.shapes]
        runs = Runs(self.model, size, self.request.engine.seed, TUNING, pooled=True, laws=laws)
        return self._samples.setdefault((smoothing, size), Sample(laws, runs, smoothing.blur, smoothing.tolerance))

    def _problem(self, objective: LinearObjective, sample: Sample, x: np.ndarray) -> Problem:
        spread = self._spread(sample.runs, x)
        share = sample.blur
        if objective.uses(TARDINESS):
            # The dearer lateness is, the rarer the late runs that matter. Blur lets the few seen speak for them.
            dearness = max(objective.base[TARDINESS], 0) * spread / (self.model.direct_costs(x).sum() or 1.0)
            share = min(sample.blur / 5 + 0.1 * np.log10(1 + dearness / 100), 0.6)
        return Problem(self.model, SampleResponse(sample.runs, share * spread), objective)

    def _spread(self, runs: Runs, x: np.ndarray) -> float:
        times = runs.times(self.model.mean_durations(x))
        return float(max(times.std(), 1e-6 * times.mean()) or 1.0)

    def _descend(
        self,
        problem: Problem,
        sample: Sample,
        feasible: np.ndarray,
        x: np.ndarray,
        multipliers: np.ndarray | None = None,
    ) -> Minimum:
        before = problem.evaluations
        found = descend(problem, x, partial(self.visit, problem.objective), sample.tolerance, multipliers)
        best = repaired(problem, found, feasible)
        self.evaluations += problem.evaluations - before
        return best

    def _corrected(self, problem: Problem, sample: Sample, point: Point) -> Problem:
        """Step 2."""
        assert isinstance(problem.response, SampleResponse)
        size = min(8 * sample.runs.size, self._judging)
        many = Runs(self.model, size, self.request.engine.seed, _CORRECTING, keep=False, laws=sample.laws)
        better = Problem(self.model, SampleResponse(many, problem.response.blur), problem.objective).point(point.x)
        by_mean = better.by_mean - point.by_mean
        offsets = better.measures - point.measures - by_mean @ self.model.mean_durations(point.x)
        return Problem(self.model, problem.response, problem.objective, Correction(offsets, by_mean))

    def _with_margin(self, problem: Problem, sample: Sample, feasible: np.ndarray, best: Minimum) -> Minimum:
        """Step 3. It is repeated, since a staircase of a distribution need not move as its correction assumes."""
        objective = problem.objective
        has_deadline = any(limit[SCORE] for limit in objective.limits)
        if not has_deadline and objective.excess is None:
            return best
        checking = Runs(self.model, self._judging, self.request.engine.seed, _CHECKING, keep=False)
        offsets = problem.correction.offsets.copy()
        attempts = _DEADLINE_ATTEMPTS if has_deadline else 1
        for attempt in range(attempts):
            if self.request.out_of_time:
                break
            times = checking.times(self.model.mean_durations(best.point.x))
            measure = SCORE if has_deadline else MEAN
            cautious = _cautious_score(objective, times) if has_deadline else _cautious_mean(objective, times, best)
            miss = cautious - best.point.measures[measure]
            is_met = has_deadline and cautious <= -objective.limits[0][-1] + 0.005
            if is_met and (attempt or not best.multipliers[0]):
                break
            offsets[measure] += np.clip(miss, -0.5, 0.5) if has_deadline else miss
            corrected = Problem(
                self.model, problem.response, objective, problem.correction._replace(offsets=offsets.copy())
            )
            best = self._descend(corrected, sample, feasible, best.point.x, best.multipliers)
        return best


def _cautious_score(objective: LinearObjective, times: np.ndarray) -> float:
    shares = (times <= objective.due_date).mean(axis=1)
    chance = shares.mean() - _MARGIN * float(errors.of_chance(shares, times.size))
    return float(-ndtri(max(chance, 1e-9)))


def _cautious_mean(objective: LinearObjective, times: np.ndarray, best: Minimum) -> float:
    """Landing on the dear side of the kink should be as rare as the multiplier is small, as for a newsvendor."""
    assert objective.excess is not None
    safety = -ndtri(np.clip(best.multipliers[0], ndtr(-5), 0.5)) * np.sign(objective.excess[MEAN])
    return float(times.mean() + safety * np.sqrt(2) * errors.spread(times.mean(axis=1)))


def _variation(law: Law) -> float:
    return law.var() ** 0.5 / (law.mean() or 1.0)
