"""The search on simulated runs, where risks leave flats in the chance of being on time.

1. Descend on blurred runs, and again with less blur, until it is small beside the spread within one step.
2. A descent cannot see across a flat. So take further starts from the exact search, on a sketch of the project.
3. Fit each result to the runs that judge it: keep the quickest of them, and find the best plan under which those are
   on time. A large project is only scaled up or down.

Where the risks blend into a smooth distribution, the usual search is as good and ten times as quick.
"""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from ....model.caching import cached_property
from ....model.kinds import ContinuousModel
from ....model.law_syntax import FIXED
from ....model.laws import Discrete
from ....model.linear_objective import (
    COST,
    SCORE,
    TARDINESS,
    LinearObjective,
    confidence_of,
    least_direct_cost,
    with_score,
    without_score,
)
from ....model.values import meets
from ....timing.engines import MOST_KEPT
from ....timing.scenarios import MOST_CELLS, Scenarios
from ....timing.simulation.response import SampleResponse
from ....timing.simulation.runs import JUDGING, Runs
from ....timing.simulation.strata import Weighed
from ..certificate import why_not_convex
from ..problem import Problem
from ..sampled import SampledSearch
from ..search import Optimum
from .judging import judged
from .kept import KeptSearch
from .scenario import ScenarioSearch

Array = np.ndarray

_MARGIN = 2  # standard errors of the chance
_EASE = 0.01  # the share of the late runs that a descent may add, so that it can rest on a flat
_UNEVEN = 4  # the widest gap between percentiles over the narrowest, from which there is a step
_WASTE = 0.005  # as a share of the cost
_SHARP = 0.5  # the spread within a step, beside the whole spread, under which there are flats
_SKETCH = 2**12  # scenarios
_DEAR = 10  # what one spread of lateness costs, beside the plan, from which blur wastes money
_ALLOWANCES = (0, 1.5, 3)  # spreads by which a sketch is made to end early
_PRECISION = 1e-4
_HALVINGS = 12


def has_steps(model: ContinuousModel) -> bool:
    has_risks = any(risk.probability for risk in model.risks)
    return has_risks or any(isinstance(law, Discrete) and law.var() for law in model.shapes)


class StaircaseSearch(SampledSearch):
    has_fitted = False  # to the runs that judge the plan

    def minimise(self, objective: LinearObjective, start: Array, feasible: Array, thorough: bool = True) -> Optimum:
        if not objective.uses(SCORE):
            best = super().minimise(objective, start, feasible, thorough)
            return self._without_waste(objective, best) if objective.uses(TARDINESS) and thorough else best
        if self._is_smooth(objective, self.model.lowest):
            best = super().minimise(objective, start, feasible, thorough)
            if self._is_smooth(objective, best.x) and not self._has_stalled(objective, best):
                return best
        self.has_fitted = True
        whole, within = self._spreads(start)
        blurs = _blurs(whole, within)
        starts = [self._sharpened(objective, start, feasible, blurs)]
        if within < _SHARP * whole and self._is_small:
            for x in self._sketched(objective, feasible, within):
                starts += [x, self._sharpened(objective, x, feasible, blurs[-1:])]
        if objective.base[SCORE]:
            best = self._likeliest(objective, [feasible, start, *starts], thorough)
        else:
            found = [self._fitted(objective, x, feasible) for x in starts]
            best = min([*found, self._judged(objective, feasible)], key=lambda optimum: optimum.value)
        return best._replace(converged=not self.request.out_of_time, doubt=why_not_convex(self.model, objective))

    def _is_smooth(self, objective: LinearObjective, x: Array) -> bool:
        """Whether the percentiles near the confidence are spaced about as evenly, and as widely, as a normal law's."""
        engine = self.request.engine
        runs = Runs(self.model, engine.tuning_samples(self.request.project), engine.seed, pooled=True)
        scores = (
            np.arange(-1.5, 2.1, 0.2)
            if objective.base[SCORE]
            else ndtri(confidence_of(objective)) + np.arange(-1, 0.9, 0.2)
        )
        times = runs.times(self.model.mean_durations(x))
        gaps = np.diff(np.quantile(times, ndtr(scores)))
        usual_gap = times.std() * (scores[1] - scores[0])
        return bool(max(gaps.max(), usual_gap / 2) < _UNEVEN * gaps.min())

    def _has_stalled(self, objective: LinearObjective, found: Optimum) -> bool:
        """Whether much is spent on activities that buy far less chance for their money than another would."""
        if objective.base[SCORE] or not self._is_small:
            return False
        x = found.x
        sample = self._sample(self._smoothings(objective)[-1], self.request.engine.tuning_samples(self.request.project))
        gradients = self._problem(objective, sample, x).at(x).gradients
        returns = -gradients[SCORE] / np.maximum(objective.base @ gradients, 1e-300)
        best_return = returns[x < self.model.curves.useful_upper * (1 - 1e-3)].max(initial=0)
        spent = self.model.direct_costs(x) - self.model.direct_costs(self.model.lowest)
        return bool(spent[returns < best_return / 2].sum() > _WASTE * found.value)

    def _without_waste(self, objective: LinearObjective, blurred: Optimum) -> Optimum:
        """Where lateness is dear, blur buys safety from delays that cannot happen. Two other plans do not.

        One is on time at the worst. The other is best on the runs, and is charged for one late run that they may miss.
        """
        whole, _ = self._spreads(blurred.x)
        price = objective.base[TARDINESS] * whole
        if price < _DEAR * blurred.measures[COST] or not self._is_small or self.request.out_of_time:
            return blurred
        at_worst = KeptSearch(self.request, Scenarios.worst(self.model), _PRECISION)
        safe = at_worst.best_with(least_direct_cost(objective), np.ones(1, bool), blurred.x)
        fitted = self._kept.best_with(objective, np.zeros(self._runs.size, bool), blurred.x)
        offers = [(self._judged(objective, blurred.x), 0), (self._judged(objective, safe.x), 0)]
        offers.append((self._judged(objective, fitted.x), price / self._runs.size))
        best, _ = min(offers, key=lambda offer: offer[0].value + offer[1])
        return blurred._replace(x=best.x, measures=best.measures, value=best.value)

    def _spreads(self, x: Array) -> tuple[float, float]:
        """Of the completion time, and of what it would be without the risks."""
        project = self.request.project
        calm = ContinuousModel.of(project.replace(risks=()))
        whole, within = (
            self._spread(Runs(model, 512, self.request.engine.seed, pooled=True), x) for model in (self.model, calm)
        )
        return whole, within

    def _sharpened(self, objective: LinearObjective, x: Array, feasible: Array, blurs: Array) -> Array:
        """Step 1. The last descent aims off by as much as the one before has missed the date."""
        confidence = confidence_of(objective)
        eased = with_score(without_score(objective), -ndtri(confidence - _EASE * min(confidence, 1 - confidence)))
        size = self.request.engine.tuning_samples(self.request.project)
        smoothings = self._smoothings(objective)

        def descended(target: LinearObjective, x: Array, blur: float, step: int) -> Array:
            if self.request.out_of_time:
                return x
            sample = self._sample(smoothings[max(step, -len(smoothings))], size)._replace(tolerance=1e-5)
            problem = Problem(self.model, SampleResponse(sample.runs, blur), target)
            return self._descend(problem, sample, feasible, x).point.x

        for step, blur in enumerate(blurs, -len(blurs)):
            x = descended(objective if objective.base[SCORE] else eased, x, blur, step)
        if objective.base[SCORE]:
            return x
        miss = self._weighed(x).safe_date(confidence, _MARGIN) - objective.due_date
        miss = np.clip(miss, -10 * blurs[-1], 10 * blurs[-1])
        return descended(replace(eased, due_date=objective.due_date - miss), x, blurs[-1], -1)

    def _sketched(self, objective: LinearObjective, feasible: Array, within: float) -> list[Array]:
        """Step 2."""
        found: list[Array] = []
        for allowance in _ALLOWANCES if within > 1e-5 * objective.due_date else _ALLOWANCES[:1]:
            if self.request.out_of_time:
                break
            x = self._sketch.minimise(
                replace(objective, due_date=objective.due_date - allowance * within), feasible, feasible
            ).x
            if not any(np.allclose(x, other, rtol=1e-4) for other in [feasible, *found]):
                found.append(x)
        return found

    def _fitted(self, objective: LinearObjective, x: Array, feasible: Array) -> Optimum:
        """Step 3."""
        if not self._is_small or self.request.out_of_time:
            return self._scaled(objective, x, feasible)
        best = self._judged(objective, x)._replace(value=np.inf)
        for margin in (_MARGIN, _MARGIN, _MARGIN, 0):
            if not margin and best.value < np.inf:
                break
            times = self._times(best.x)
            kept = times <= Weighed(times, self._runs.weights).safe_date(confidence_of(objective), margin)
            found = self._judged(objective, self._kept.best_with(without_score(objective), kept.ravel(), best.x).x)
            gain = best.value - found.value
            best = found if found.value < best.value else best
            if gain < _PRECISION * abs(found.value):
                break
        return best

    def _scaled(self, objective: LinearObjective, x: Array, feasible: Array) -> Optimum:
        """The first safe plan on the way from the lower bounds through x, a little beyond it, and on to `feasible`."""
        lower = self.model.curves.lower
        beyond = np.minimum(lower + 1.25 * (x - lower), self.model.curves.useful_upper)

        def is_safe(x: Array) -> bool:
            return bool(meets(self._weighed(x).safe_date(confidence_of(objective), _MARGIN), objective.due_date))

        late, safe = lower, feasible
        for stop in (lower, x, beyond):
            if is_safe(stop):
                safe = stop
                break
            late = stop
        for _ in range(_HALVINGS):
            middle = (late + safe) / 2
            late, safe = (late, middle) if is_safe(middle) else (middle, safe)
        return min(self._judged(objective, safe), self._judged(objective, feasible), key=lambda optimum: optimum.value)

    def _likeliest(self, objective: LinearObjective, starts: list[Array], thorough: bool) -> Optimum:
        """The best of these, made no faster than its chance needs."""
        best = min((self._judged(objective, x) for x in starts), key=lambda optimum: optimum.value)
        if not thorough or not self._is_small or self.request.out_of_time:
            return best
        kept = meets(self._times(best.x), objective.due_date).ravel()
        cheapest = self._kept.best_with(least_direct_cost(objective), kept, best.x)
        return min(self._judged(objective, cheapest.x), best, key=lambda optimum: optimum.value)

    def _judged(self, objective: LinearObjective, x: Array) -> Optimum:
        return judged(self.model, objective, x, self._times(x), self._runs.weights)

    def _weighed(self, x: Array) -> Weighed:
        return Weighed(self._times(x), self._runs.weights)

    def _times(self, x: Array) -> Array:
        return self._runs.times(self.model.mean_durations(x))

    @property
    def _is_small(self) -> bool:
        return len(self.model.ids) * self._judging <= MOST_CELLS

    @cached_property
    def _runs(self) -> Runs:
        is_kept = len(self.model.ids) * self._judging <= MOST_KEPT
        return Runs(self.model, self._judging, self.request.engine.seed, JUDGING, keep=is_kept)

    @cached_property
    def _kept(self) -> KeptSearch:
        return KeptSearch(self.request, Scenarios(self.model, *self._runs.spelt_out(), self._runs.weights), _PRECISION)

    @cached_property
    def _sketch(self) -> ScenarioSearch:
        return ScenarioSearch(self.request, self._sketched_scenarios(), _PRECISION)

    def _sketched_scenarios(self) -> Scenarios:
        """Durations are at their means. Risks that have too many combinations are sampled."""
        risks = [risk for risk in self.model.risks if risk.probability]
        is_discrete = all(isinstance(risk.size, Discrete) for risk in risks)
        if 2 ** len(risks) <= _SKETCH or not is_discrete:
            return Scenarios.of(self.model, _SKETCH)
        runs = Runs(self.model, _SKETCH, self.request.engine.seed, laws=[FIXED] * len(self.model.ids))
        distinct, places = np.unique(np.vstack(runs.spelt_out()), axis=1, return_inverse=True)
        units, delays = np.split(distinct, 2)
        return Scenarios(self.model, units, delays, np.bincount(places.ravel(), runs.weights.ravel())[None])


def _blurs(whole: float, within: float) -> Array:
    """From the widest down, each about a third of the one before."""
    widest = 0.3 * whole
    narrowest = np.clip(0.15 * within, 0.01 * whole, 0.15 * whole)
    return np.geomspace(widest, narrowest, 1 + int(np.ceil(np.log(widest / narrowest) / np.log(3.2))))
