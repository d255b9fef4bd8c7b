"""The completion time of a project under way: the status date, plus the time that the rest of it takes."""

import math

import numpy as np

from ..model.project import Project
from .completion import CompletionTime
from .markov.response import MarkovOutcome, MarkovResponse
from .markov.states import MarkovChain
from .response import Measure

Array = np.ndarray


def shift_of(project: Project) -> float:
    status = project.model.status
    return status.time if status else 0.0


class ShiftedTime(CompletionTime):
    def __init__(self, project: Project, rest: CompletionTime) -> None:
        super().__init__(project, rest.x)
        self._rest = rest
        self._shift = shift_of(project)

    @property
    def states(self) -> int | None:
        return self._rest.states

    @property
    def chain(self) -> MarkovChain | None:
        return self._rest.chain

    def mean(self) -> float:
        return self._shift + self._rest.mean()

    def var(self) -> float:
        return self._rest.var()

    def _moment(self, order: int) -> float:
        terms = (
            math.comb(order, k) * np.power(self._shift, order - k) * self._rest.moment(k) for k in range(order + 1)
        )
        return float(sum(terms))

    def _cdf(self, times: Array) -> Array:
        return self._rest.cdf(self._since(times))

    def _sf(self, times: Array) -> Array:
        return self._rest.sf(self._since(times))

    def _pdf(self, times: Array) -> Array:
        return self._rest.pdf(self._since(times))

    def _ppf(self, chances: Array) -> Array:
        return self._shift + self._rest.ppf(chances)

    def _tardiness(self, due_date: float) -> float:
        return self._rest.tardiness(due_date - self._shift) if due_date > self._shift else self.mean() - due_date

    def _criticality(self) -> Array:
        return self._rest._criticality()

    def _gradient(self, due_date: float | None) -> Array:
        return self._rest._gradient(due_date - self._shift if due_date and due_date > self._shift else None)

    def outline(self, times: Array) -> tuple[Array, Array]:
        points, chances = self._rest.outline(np.append(0, times[times > self._shift] - self._shift))
        return np.append(min(times[0], self._shift), self._shift + points), np.append(0, chances)

    def _since(self, times: Array) -> Array:
        """Rounded, so that a time which the rest can just make is not lost to the subtraction."""
        return times - self._shift + 4 * np.spacing(np.where(np.isfinite(times), times, 0)) * (times > self._shift)


class ShiftedResponse:
    """The same for a search on the chain of the rest."""

    exact = True

    def __init__(self, rest: MarkovResponse, shift: float) -> None:
        self.chain = rest.chain
        self._rest = rest
        self._shift = shift

    def at(self, means: Array) -> "_ShiftedOutcome":
        return _ShiftedOutcome(self._rest.at(means), self._shift)

    def excess(self, means: Array, threshold: float) -> float:
        return self._rest.excess(means, max(threshold - self._shift, 0)) + max(self._shift - threshold, 0)


class _ShiftedOutcome:
    def __init__(self, rest: MarkovOutcome, shift: float) -> None:
        self._rest = rest
        self._shift = shift
        self.variance = rest.variance

    def mean(self) -> Measure:
        return self._beyond(0.0)

    def tardiness(self, due_date: float, tolerance: float) -> Measure:
        return (
            self._rest.tardiness(due_date - self._shift, tolerance)
            if due_date > self._shift
            else self._beyond(due_date)
        )

    def score(self, due_date: float) -> Measure:
        return self._rest.score(max(due_date - self._shift, 0.0))

    def _beyond(self, time: float) -> Measure:
        """For a time that has passed."""
        rest = self._rest.mean()
        return rest._replace(value=rest.value + self._shift - time)
