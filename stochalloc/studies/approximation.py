"""The Markov chain that comes nearest to a project whose durations are not exponential."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..model.errors import MethodError, TooLargeError
from ..model.fitting import fit_erlang
from ..model.project import Project, checked
from ..model.values import Seed
from ..timing.completion import CompletionTime
from ..timing.engines import Engine
from ..timing.markov.completion import MarkovTime, chain_of

_PHASES = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)


class Approximation(NamedTuple):
    """Errors are the chain's figure less the true one; `cdf_error` is the largest gap between the two CDFs."""

    project: Project
    phases: int
    completion_time: CompletionTime
    mean_error: float
    p80_error: float
    cdf_error: float

    def __str__(self) -> str:
        phases = "one phase" if self.phases == 1 else f"up to {self.phases} phases"
        return (
            f"Erlang laws of {phases} give a chain of {self.completion_time.states:,} states. Its mean is off by "
            f"{self.mean_error:+.2g}, its P80 by {self.p80_error:+.2g}, and its chance of ending by any time by at "
            f"most {100 * self.cdf_error:.2g} points."
        )


def erlang_approximation(
    project: Project, allocation: Mapping[str, float] | None = None, *, max_states: int = 50_000, rng: Seed = 0
) -> Approximation:
    """The project with Erlang durations of as many phases as a chain can hold, and the error that this brings.

    Parameters
    ----------
    project : Project
        With plain links, and without risks, correlations or branches.
    allocation : mapping of id to float, optional
        The plan at which the error is measured. By default, the project as entered.
    max_states : int
        The largest chain to accept.
    rng : int, Generator or None
        The seed of the simulation that stands for the truth.

    Returns
    -------
    Approximation
        The fitted `project`, the most `phases` of any activity, its exact `completion_time`, and `mean_error`,
        `p80_error` and `cdf_error`. As text it is two sentences.

    References
    ----------
    Azaron and Memariani, "Bicriteria Resource Allocation Problem in PERT Networks".

    Examples
    --------
    >>> import stochalloc as sa
    >>> fit = sa.studies.erlang_approximation(sa.Project([sa.Activity("dig", work="uniform(0, 6)")]))
    >>> fit.phases, round(fit.cdf_error, 2)
    (3, 0.1)
    """
    model = checked(project).model
    if model.has_branches:
        raise MethodError("An alternative network has no Markov chain; see its paths with path_analysis.")
    model.refuse_extras("A Markov chain", "Erlang durations would not change that.")
    engine = Engine.of(max_states=max_states, rng=rng)
    x = model.vector(allocation)
    fitted, phases = _finest(project, x, engine.max_states)
    true = engine.completion_time(project, x)
    times = np.unique(true.ppf(np.linspace(0.001, 0.999, 250)))
    times = np.concatenate([times * (1 - 1e-6), times])  # both sides of any jump
    return Approximation(
        fitted.project,
        phases,
        fitted,
        mean_error=fitted.mean() - true.mean(),
        p80_error=fitted.ppf(0.8) - true.ppf(0.8),
        cdf_error=float(np.abs(fitted.cdf(times) - true.cdf(times)).max()),
    )


def _finest(project: Project, x: np.ndarray, max_states: int) -> tuple[MarkovTime, int]:
    found = None
    for most in _PHASES:
        fitted = fit_erlang(project, most)
        try:
            chain = chain_of(fitted, max_states, x)
        except TooLargeError:
            break
        phases = int(np.bincount(chain.owner, minlength=1).max())
        found = MarkovTime(fitted, x, chain), phases
        if phases < most:
            break
    if found is None:
        raise TooLargeError(
            f"Even with one phase for each activity the chain has more than {max_states:,} states, because many "
            "activities can run side by side."
        )
    return found
