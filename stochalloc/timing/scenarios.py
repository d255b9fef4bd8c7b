"""Everything that can happen to a continuous project whose durations and risks have only a few outcomes each.

A *scenario* is one outcome of each. In it, an activity takes `unit * its mean duration + delay`.
"""

import math
from typing import NamedTuple

import numpy as np

from ..model.kinds import ContinuousModel, Model
from ..model.laws import Discrete, Law
from ..model.project import Project
from ..model.values import meets
from .simulation.calendars import CalendarPasses, passes_for, paths_for
from .simulation.passes import TIE
from .simulation.paths import Paths
from .simulation.register import Register
from .steps import StepTime

Array = np.ndarray

MOST_SCENARIOS = 2**12
_NEARLY_ALL = 1 - 1e-12
MOST_CELLS = 2**22  # scenarios times activities


class Scenarios:
    """`units` and `delays` have a row for each activity and a column for each scenario.

    Simulated runs serve as scenarios too. Then `weights` has a row for each replicate, and otherwise just one.
    """

    def __init__(self, model: Model, units: Array, delays: Array, weights: Array) -> None:
        self.model = model
        self.units = units
        self.delays = delays
        self.weights = weights
        self.chances = weights.ravel()

    @classmethod
    def of(cls, model: ContinuousModel, most: int = MOST_SCENARIOS) -> "Scenarios":
        """All of them, if they are few. Otherwise a sketch, in which what matters least is held at its mean."""
        units = np.ones((len(model.ids), 1))
        delays = np.zeros_like(units)
        chances = np.ones(1)
        for source in _sources(model):
            if len(chances) * len(source.values) > most:
                source = source._replace(values=source.values[None] @ source.chances, chances=np.ones(1))
            values = np.repeat(source.values, len(chances))
            units = np.tile(units, len(source.values))
            delays = np.tile(delays, len(source.values))
            if source.is_factor:
                units[source.targets] *= values
            else:
                delays[source.targets] += values
            chances = np.outer(source.chances, chances).ravel()
        return cls(model, units, delays, chances[None])

    @classmethod
    def worst(cls, model: ContinuousModel) -> "Scenarios":
        """The one in which everything goes wrong. A law without an end is taken where nothing is left of it."""
        units = np.array([float(law.ppf(_NEARLY_ALL)) / (law.mean() or 1.0) for law in model.shapes])
        delays = np.zeros_like(units)
        register = Register(model)
        for risk, targets, is_factor in zip(register.risks, register.targets, register.is_factor):
            size = float(risk.size.ppf(_NEARLY_ALL))
            if is_factor:
                units[targets] *= max(size, 1)
            else:
                delays[targets] += size
        return cls(model, units[:, None], delays[:, None], np.ones((1, 1)))

    def durations(self, means: Array, chosen: Array | slice = slice(None)) -> Array:
        return self.units[:, chosen] * means[:, None] + self.delays[:, chosen]

    def times(self, means: Array) -> Array:
        """The completion time of each."""
        paths, durations = self._paths(self.durations(means))
        return paths.times(durations, np.ones(len(means)))[: len(self.chances)]

    def gradient(self, means: Array, weights: Array) -> Array:
        """The sum over the scenarios of weight * dT/d(means)."""
        paths, durations = self._paths(self.durations(means))
        paths.forward(durations, np.ones(len(means)))
        return paths.gradient(_padded(weights), _padded(self.units))

    def longest_paths(self, means: Array, chosen: Array) -> Array:
        """For each chosen scenario a row, which says how much each activity's duration counts on its longest path."""
        paths, durations = self._paths(self.durations(means, chosen))
        paths.forward(durations, np.ones(len(means)))
        ones = np.ones_like(durations)
        rows = [paths.gradient(alone, ones) for alone in np.eye(len(chosen), durations.shape[1])]
        return np.reshape(rows, (len(chosen), len(means)))

    def _paths(self, durations: Array) -> tuple[Paths | CalendarPasses, Array]:
        durations = _padded(durations)
        return paths_for(self.model.precedence, durations.shape[1]), durations


def has_few_scenarios(model: Model) -> bool:
    """Whether `Scenarios.of` gives all that can happen."""
    if not isinstance(model, ContinuousModel) or model.copula:
        return False
    laws = [*model.shapes, *(risk.size for risk in model.risks if risk.probability)]
    if any(law.var() and not isinstance(law, Discrete) for law in laws):
        return False
    count = math.prod(len(source.values) for source in _sources(model))
    return count + bool(model.risks) > 1 and count <= min(MOST_SCENARIOS, MOST_CELLS // len(model.ids))


class ScenarioTime(StepTime):
    """One pass of the critical path method for each scenario."""

    def __init__(self, project: Project, x: Array) -> None:
        super().__init__(project, x)
        self._scenarios = Scenarios.of(ContinuousModel.of(project))
        self._means = project.model.mean_durations(x)
        self._times = self._scenarios.times(self._means)
        self._values, places = np.unique(self._times, return_inverse=True)
        self._chances = np.bincount(places, self._scenarios.chances)

    def _criticality(self) -> Array:
        passes = passes_for(self.project.model.precedence, width=1)
        ones = np.ones((len(self.x), 1))
        found = np.zeros(len(self.x))
        for durations, chance in zip(self._scenarios.durations(self._means).T, self._scenarios.chances):
            passes.forward(ones, durations.copy())
            found += chance * passes.critical_counts(TIE)
        return found.clip(max=1)

    def _gradient(self, due_date: float | None) -> Array:
        counts = True if due_date is None else ~meets(self._times, due_date)
        return self._scenarios.gradient(self._means, self._scenarios.chances * counts)


class _Source(NamedTuple):
    """Of chance: a risk, or an activity's own duration."""

    targets: list[int]
    is_factor: bool
    values: Array
    chances: Array


def _sources(model: ContinuousModel) -> list[_Source]:
    """Those that move the durations most come first."""
    sources = []
    for activity, law in enumerate(model.shapes):
        if isinstance(law, Discrete) and law.var():
            sources.append(_Source([activity], True, law.durations / law.mean(), law.probabilities))
    register = Register(model)
    for risk, targets, is_factor in zip(register.risks, register.targets, register.is_factor):
        values, chances = _outcomes(risk.size)
        if risk.probability < 1:
            values = np.append(float(is_factor), values)
            chances = np.append(1 - risk.probability, risk.probability * chances)
        sources.append(_Source(targets, is_factor, values, chances))
    means = model.mean_durations(model.lowest)

    def reach(source: _Source) -> float:
        return np.ptp(source.values) * (means[source.targets].sum() if source.is_factor else len(source.targets))

    return sorted(sources, key=reach, reverse=True)


def _outcomes(law: Law) -> tuple[Array, Array]:
    """Any law but a discrete one is held at its mean."""
    return (law.durations, law.probabilities) if isinstance(law, Discrete) else (np.array([law.mean()]), np.ones(1))


def _padded(values: Array) -> Array:
    """With zeros, to a width that is a power of two."""
    missing = 2 ** (values.shape[-1] - 1).bit_length() - values.shape[-1]
    return np.pad(values, [(0, 0)] * (values.ndim - 1) + [(0, missing)]) if missing else values
