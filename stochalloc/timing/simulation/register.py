"""The risk register in a simulation: duration = own duration x the factors that occur + the delays that occur."""

from typing import NamedTuple

import numpy as np

from ...model.kinds import Model
from ..compiled import flatten, kernel
from .quantiles import Quantiles
from .uniforms import to_chances

Array = np.ndarray


class Register:
    """The risks that can happen. Each takes two uniform numbers a run: whether it occurs, and its size.

    They are sorted by what they do, so that the order of the user's list does not matter.
    """

    def __init__(self, model: Model) -> None:
        possible = [risk for risk in model.risks if risk.probability > 0]
        self.risks = sorted(possible, key=lambda risk: (risk.factor is None, -risk.probability, risk.size.mean()))
        self.coordinates = 2 * len(self.risks)
        self.is_factor = np.array([risk.factor is not None for risk in self.risks], bool)
        self.targets = []
        for risk in self.risks:
            named = [model.position[name] for name in risk.activities]
            self.targets.append([a for a in named if not is_finished(model, a)])
        self.flat_targets = flatten(self.targets)
        self._chances = np.array([risk.probability for risk in self.risks])[:, None]
        self._sizes = Quantiles([risk.size for risk in self.risks]) if self.risks else None

    def strikes(self, bits: Array) -> "Strikes":
        if self._sizes is None:
            return Strikes(self, np.empty(bits.shape))
        occurs = to_chances(bits[0::2]) < self._chances
        sizes = self._sizes.units(np.ascontiguousarray(bits[1::2])) * self._sizes.means[:, None]
        return Strikes(self, np.where(occurs, sizes, self.is_factor[:, None]))

    def effects(self, means: Array) -> Array:
        """About how much time each risk adds, when it occurs."""
        sizes = np.abs([risk.size.mean() for risk in self.risks] - self.is_factor.astype(float))
        return sizes * [means[own].sum() if factor else len(own) for own, factor in zip(self.targets, self.is_factor)]

    def beyond(self, runs: int) -> Array:
        """For each risk, the part of its expected effect that so many runs may well miss."""
        if self._sizes is None:
            return np.empty(0)
        chances = self._chances[:, 0]
        effects = np.abs(self._sizes.means - self.is_factor)
        tails = self._sizes.means * self._sizes.beyond(1 / runs)
        rarer = np.minimum(chances, 1 - chances)
        return chances * tails + rarer * effects * np.exp(-rarer * runs / 3)


class Strikes(NamedTuple):
    """The size of each risk in some runs. Where it does not occur, a factor is 1 and a delay is 0."""

    register: Register
    sizes: Array

    def without(self, risk: int) -> "Strikes":
        sizes = self.sizes.copy()
        sizes[risk] = self.register.is_factor[risk]
        return Strikes(self.register, sizes)

    def stretched(self, units: Array) -> Array:
        """The units times the factors: the derivative of each duration by its mean."""
        if not self.register.is_factor.any():
            return units
        stretched = units.copy()
        _multiply(*self.register.flat_targets, self.register.is_factor, self.sizes, stretched)
        return stretched

    def delayed(self, stretched: Array, means: Array) -> tuple[Array, Array]:
        """The durations, as the draws and the scales that the passes take."""
        if self.register.is_factor.all():
            return stretched, means
        durations = stretched * means[:, None]
        _add(*self.register.flat_targets, ~self.register.is_factor, self.sizes, durations)
        return durations, np.ones(len(means))

    def durations(self, units: Array, means: Array) -> tuple[Array, Array]:
        """Both steps: the factors, and then the delays."""
        return self.delayed(self.stretched(units), means)


def is_finished(model: Model, position: int) -> bool:
    """Whether an activity has begun and has no work left. It is then certain, and no risk strikes it."""
    activity = model.activities[position]
    return activity.started is not None and activity.is_milestone


@kernel
def _multiply(first: Array, targets: Array, chosen: Array, sizes: Array, values: Array) -> None:
    for risk in range(len(chosen)):
        if chosen[risk]:
            for a in targets[first[risk] : first[risk + 1]]:
                for run in range(values.shape[1]):
                    values[a, run] *= sizes[risk, run]


@kernel
def _add(first: Array, targets: Array, chosen: Array, sizes: Array, values: Array) -> None:
    for risk in range(len(chosen)):
        if chosen[risk]:
            for a in targets[first[risk] : first[risk + 1]]:
                for run in range(values.shape[1]):
                    values[a, run] += sizes[risk, run]
