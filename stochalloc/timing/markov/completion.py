"""The exact completion time of a project whose durations are exponential or Erlang."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import brentq

from ...model.caching import cached_property
from ...model.errors import MethodError, brief
from ...model.laws import Erlang
from ...model.project import Project
from ..compiled import flatten
from ..completion import CompletionTime, bisect
from .chain import Chain, chain
from .phase_type import PhaseType
from .states import MarkovChain
from .tails import tail

_TAIL = 1e-3  # smaller probabilities are recomputed to relative accuracy


def chain_of(project: Project, max_states: int, x: np.ndarray | None = None) -> Chain:
    """The project's Markov chain. With resource levels, it depends on the allocation."""
    project.model.refuse_extras("The Markov chain", "Use the simulation engine.")
    phases = []
    for activity, form in zip(
        project.model.activities, project.model.shapes_at(project.model.lowest if x is None else x)
    ):
        if form.mean() == 0:
            phases.append(0)
        elif isinstance(form, Erlang):
            phases.append(form.phases)
        else:
            raise MethodError(
                f"The exact engine needs exponential or Erlang durations, but activity {brief(activity.id)} has "
                f"{form}. Use the simulation engine, or fit_erlang."
            )
    return chain(project.model.network, tuple(phases), max_states)


class MarkovTime(CompletionTime):
    """A phase-type distribution, accurate to 1e-9. `sf`, `ppf`, `tardiness` and `cdf` of a single time also keep
    their relative accuracy far into the tails."""

    def __init__(self, project: Project, x: np.ndarray, built: Chain) -> None:
        super().__init__(project, x)
        self._chain = built

    @cached_property
    def _law(self) -> PhaseType:
        return PhaseType(self._chain, self.project.model.mean_durations(self.x))

    @property
    def states(self) -> int:
        return self._chain.states

    @cached_property
    def chain(self) -> MarkovChain:
        return MarkovChain(self.project.ids, self._law)

    def mean(self) -> float:
        return self._law.mean

    def var(self) -> float:
        return self._law.variance

    def _moment(self, order: int) -> float:
        return self._law.moment(order)

    def _cdf(self, times: np.ndarray) -> np.ndarray:
        if self.states == 1:
            return (times >= 0).astype(float)
        values = self._law.cdf(times)
        if len(times) == 1 and values[0] < _TAIL and times[0] > 1e-100:
            values[0] = tail(self._law, times[0])[0]
        return values

    def _sf(self, times: np.ndarray) -> np.ndarray:
        values = 1 - self._cdf(times)
        for index in np.flatnonzero((values < _TAIL) & (times < 1e3 * self.mean()) & (times > 0)):
            values[index] = tail(self._law, times[index])[0]
        return values

    def _pdf(self, times: np.ndarray) -> np.ndarray:
        return (times == 0).astype(float) if self.states == 1 else self._law.pdf(times)

    def _ppf(self, chances: np.ndarray) -> np.ndarray:
        if self.states == 1:
            return np.zeros(len(chances))
        times = np.where(chances < 1, 0.0, np.inf)
        smaller = np.minimum(chances, 1 - chances)
        if (bulk := smaller >= _TAIL).any():
            times[bulk] = bisect(self._law.cdf, chances[bulk], 0.0, self._law.horizon)
        for index in np.flatnonzero(~bulk & (smaller > 0)):
            times[index] = self._far_quantile(smaller[index], right=chances[index] > 0.5)
        return times

    def _far_quantile(self, chance: float, right: bool) -> float:
        def excess(log_time: float) -> float:
            return np.log(max(tail(self._law, np.exp(log_time))[0], 1e-320) / chance)

        near = np.log(self._ppf(np.array([1 - 2 * _TAIL if right else 2 * _TAIL]))[0])
        stride = self.std() / self.mean() * (0.5 if right else -1)
        while excess(near + stride) > 0:
            near, stride = near + stride, 2 * stride
            if near + stride < -230:
                return 0.0
        return float(np.exp(brentq(excess, near, near + stride, xtol=1e-11)))

    def _tardiness(self, due_date: float) -> float:
        if due_date >= 1e3 * self.mean():
            return 0.0
        value = self._law.tardiness(due_date)
        return tail(self._law, due_date, integrals=2)[0] if self._is_rarely_late(due_date, value) else value

    def _gradient(self, due_date: float | None) -> np.ndarray:
        if due_date is None:
            return self._law.mean_gradient()
        value, gradient = self._law.tardiness_with_gradient(due_date)
        if self._is_rarely_late(due_date, value):
            return tail(self._law, due_date, integrals=2, with_gradient=True)[1]
        return gradient

    def _is_rarely_late(self, due_date: float, tardiness: float) -> bool:
        return due_date > self.mean() and tardiness < _TAIL * self.std()

    def _criticality(self) -> np.ndarray:
        """An activity is critical when the path leaves it. A milestone is when the path takes a link that spans it."""
        if self.states == 1:
            return np.ones(len(self.x))
        starts, links, ends = self._law.critical_links()
        owner, (after_at, after) = self._chain.owner, flatten(self._chain.steps.successors)
        origins, onward = np.repeat(owner, np.diff(after_at)), owner[after]
        outside = np.full(len(owner), -1)
        origins, onward = np.concatenate([origins, outside, owner]), np.concatenate([onward, owner, outside])
        chances = np.concatenate([links, starts, ends]) * (origins != onward)
        found = np.bincount(origins + 1, chances, minlength=len(self.x) + 1)[1:]
        network, real = self.project.model.network, np.bincount(owner, minlength=len(self.x)) > 0
        before = _nearest_real(network.order, network.predecessors, real)
        behind = _nearest_real(network.order[::-1], network.successors, real)
        for milestone in before:
            spans = np.isin(origins, list(before[milestone])) & np.isin(onward, list(behind[milestone]))
            found[milestone] = chances[spans].sum()
        return found


def _nearest_real(order: Sequence[int], neighbours: Sequence[Sequence[int]], real: np.ndarray) -> dict[int, set[int]]:
    """For each milestone, the real activities that it reaches through milestones alone; -1 is the network's edge."""
    nearest: dict[int, set[int]] = {}
    for node in order:
        if not real[node]:
            nearest[node] = set().union(*(nearest.get(other, {other}) for other in neighbours[node])) or {-1}
    return nearest
