"""Three ways to find the probability that a sum of independent durations is at most t.

Two are from Appendix A of Hashemin and Fatemi Ghomi, "Constrained consumable resource allocation in alternative
stochastic networks via multi-objective decision making". Both condition on all durations but one, whose CDF is known.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy.special import roots_sh_legendre

from ...model.errors import MethodError, TooLargeError, located
from ...model.laws import Discrete, Law
from ...model.progress import report
from ...model.values import choice, count
from ..engines import Engine
from .mixture import ACCURACY, Mixture, converged

EVALUATORS = ("convolution", "monte-carlo", "quadrature")
_MOST_POINTS = 5_000_000


class Estimate(NamedTuple):
    """A probability and, if it was sampled, its standard error."""

    value: float
    standard_error: float | None = None


@dataclass(frozen=True)
class Evaluator:
    name: str
    samples: int
    seed: int
    nodes: int

    @classmethod
    def of(cls, name: str, engine: Engine, nodes: int = 24) -> "Evaluator":
        with located(place="The evaluator"):
            choice(name, EVALUATORS, MethodError)
        with located(place="nodes"):
            return cls(name, engine.samples or 20_000, engine.seed, count(nodes, 1000))

    def __call__(self, laws: Sequence[Law], time: float) -> Estimate:
        if self.name == "convolution":
            return Estimate(float(convolution(laws, np.array([time]))[0]))
        if self.name == "quadrature":
            return Estimate(_quadrature(laws, time, self.nodes))
        return _monte_carlo(laws, time, self.samples, self.seed)


def convolution(laws: Sequence[Law], times: np.ndarray, accuracy: float = ACCURACY) -> np.ndarray:
    """The default: one fast Fourier transform for each activity, so that its work grows only with the length."""
    ordered = sorted(laws, key=lambda law: not isinstance(law, Discrete))
    latest = sum(float(law.ppf(1 - 1e-13)) for law in laws)
    inside = np.clip(times, 0, latest)
    mixture = converged(lambda lattice: reduce(Mixture.then, ordered, Mixture.at_zero(lattice)), inside, accuracy)
    return np.where(times >= latest, 1.0, mixture.cdf(inside) * (times >= 0))


def _widest(laws: Sequence[Law]) -> int:
    """The activity to leave unconditioned: the paper's r."""
    return max(range(len(laws)), key=lambda k: (not isinstance(laws[k], Discrete), laws[k].var()))


def _monte_carlo(laws: Sequence[Law], time: float, samples: int, seed: int) -> Estimate:
    """Algorithm A. The k-th activity always gets the same random numbers, so levels are compared fairly."""
    report("Sampling a path")
    last, others = _widest(laws), np.zeros(samples)
    for k, law in enumerate(laws):
        if k != last:
            others += law._draw(np.random.default_rng([seed, k]).random(samples))
    chances = laws[last].cdf(time * (1 + 1e-13) - others)
    return Estimate(float(chances.mean()), float(chances.std(ddof=1) / np.sqrt(samples)))


def _quadrature(laws: Sequence[Law], time: float, nodes: int) -> float:
    """Algorithm B: nested Gauss-Legendre rules. Each runs over the quantiles at which the outcome is still in doubt."""
    report("Integrating over a path")
    last = _widest(laws)
    others = sorted((law for k, law in enumerate(laws) if k != last), key=lambda law: not isinstance(law, Discrete))
    points = math.prod(len(law.outcomes) if isinstance(law, Discrete) else nodes for law in others)
    if points > _MOST_POINTS:
        raise TooLargeError(
            f"Nested quadrature over {len(laws)} activities needs more than {_MOST_POINTS:,} points. "
            "Use the convolution or monte-carlo evaluator."
        )
    roots, factors = roots_sh_legendre(nodes)
    roots, factors = np.sin(np.pi * roots / 2) ** 2, factors * np.pi / 2 * np.sin(np.pi * roots)  # tames steep ends
    left, weights, certain = np.array([time * (1 + 1e-13)]), np.ones(1), 0.0
    for k, law in enumerate(others):
        if isinstance(law, Discrete):
            durations, chances = law.durations, law.probabilities
        else:
            shortest, longest = sum(later.ppf(np.array([0.0, 1.0])) for later in [*others[k + 1 :], laws[last]])  # type: ignore[misc]
            safe, hopeless = law.cdf(left - longest)[:, None], law.cdf(left - shortest)[:, None]
            certain += weights @ safe[:, 0]
            durations = law.ppf(np.minimum(safe + (hopeless - safe) * roots, 1 - 1e-16))
            chances = (hopeless - safe) * factors / factors.sum()
        left, weights = (left[:, None] - durations).ravel(), (weights[:, None] * chances).ravel()
    return float(min(certain + weights @ laws[last].cdf(left), 1.0))
