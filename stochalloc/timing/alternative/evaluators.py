"""Three ways to find the probability that a sum of independent durations is at most t.

Two are from Appendix A of Hashemin and Fatemi Ghomi, "Constrained consumable resource allocation in alternative
stochastic networks via multi-objective decision making". Both condition on all durations but one, whose CDF is known.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import roots_sh_legendre

from ...model.errors import MethodError, TooLargeError, located
from ...model.laws import Discrete, Law
from ...model.progress import report
from ...model.values import choice, count, stretched
from ..engines import Engine
from ..simulation.quantiles import sample
from .sums import convolution

EVALUATORS = ("convolution", "monte-carlo", "quadrature")
_MOST_POINTS = 5_000_000


class Estimate(NamedTuple):
    """The result of `Path.estimate`.

    Attributes
    ----------
    value : float
        A probability.
    standard_error : float or None
        Its error, if it was sampled.
    """

    value: float
    standard_error: float | None = None


@dataclass(frozen=True)
class Evaluator:
    """One of the three, with its settings. Call it with the laws along a path, and a time."""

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


def _widest(laws: Sequence[Law]) -> int:
    """The activity to leave unconditioned: the paper's r."""
    return max(range(len(laws)), key=lambda k: (not isinstance(laws[k], Discrete), laws[k].var()))


def _monte_carlo(laws: Sequence[Law], time: float, samples: int, seed: int) -> Estimate:
    """Algorithm A. The k-th activity always gets the same random numbers, so levels are compared fairly."""
    last = _widest(laws)
    others = np.zeros(samples)
    for k, law in enumerate(laws):
        report("Sampling a path")
        if k != last:
            others += sample(law, samples, np.random.default_rng([seed, k]))
    chances = laws[last].cdf(stretched(time) - others)
    return Estimate(float(chances.mean()), float(chances.std(ddof=1) / np.sqrt(samples)))


def _quadrature(laws: Sequence[Law], time: float, nodes: int) -> float:
    """Algorithm B: nested Gauss-Legendre rules. Each runs over the quantiles at which the outcome is still in doubt."""
    last = _widest(laws)
    others = sorted((law for k, law in enumerate(laws) if k != last), key=lambda law: not isinstance(law, Discrete))
    points = math.prod(len(law.outcomes) if isinstance(law, Discrete) else nodes for law in others)
    if points > _MOST_POINTS:
        raise TooLargeError(
            f"Nested quadrature over {len(laws)} activities needs more than {_MOST_POINTS:,} points. "
            "Use the convolution or monte-carlo evaluator."
        )
    roots, factors = _rule(nodes)
    left = np.array([stretched(time)])  # the time left, in each case so far
    weights = np.ones(1)
    certain = 0.0
    for k, law in enumerate(others):
        report("Integrating over a path")
        if isinstance(law, Discrete):
            durations = law.durations
            chances = law.probabilities
        else:
            later = [*others[k + 1 :], laws[last]]
            safe = law.cdf(left - sum(other.ppf(1.0) for other in later))[:, None]
            hopeless = law.cdf(left - sum(other.ppf(0.0) for other in later))[:, None]
            certain += weights @ safe[:, 0]
            durations = law.ppf(np.minimum(safe + (hopeless - safe) * roots, 1 - 1e-16))
            chances = (hopeless - safe) * factors
        left = (left[:, None] - durations).ravel()
        weights = (weights[:, None] * chances).ravel()
    return float(min(certain + weights @ laws[last].cdf(left), 1.0))


def _rule(nodes: int) -> tuple[np.ndarray, np.ndarray]:
    """Gauss-Legendre points and weights on [0, 1], after a change of variable that tames steep ends."""
    roots, factors = roots_sh_legendre(nodes)
    factors = factors * np.sin(np.pi * roots)
    return np.sin(np.pi * roots / 2) ** 2, factors / factors.sum()
