"""Choosing between the exact engines and simulation."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from ..model.errors import MethodError, TooLargeError, located
from ..model.kinds import AlternativeModel, LevelsModel
from ..model.laws import Discrete
from ..model.progress import Progress, watching
from ..model.project import Project, checked
from ..model.values import Seed, choice, count
from .alternative.completion import AlternativeTime
from .completion import CompletionTime, seed_from
from .counting import note_evaluation
from .discrete.completion import DiscreteTime
from .fixed import FixedTime, is_fixed
from .levelling.completion import exact_time, policy_for, simulated_time
from .levelling.policies import LevellingPolicy
from .markov.chain import MOST_STATES
from .markov.completion import MarkovTime, chain_of
from .scenarios import ScenarioTime, has_few_scenarios
from .shifted import ShiftedTime
from .simulation.completion import SimulatedTime
from .stand_ins import rest_of

T = TypeVar("T")

ENGINES = ("auto", "exact", "simulation")
AUTO_STATES = 1_000_000
EXACT_STATES = 20_000_000
MOST_KEPT = 2**25  # durations that a search keeps in memory


@dataclass(frozen=True)
class Engine:
    """A user's checked choice of engine, and its limits."""

    name: str
    max_states: int
    samples: int | None
    seed: int

    @classmethod
    def of(
        cls, name: str = "auto", max_states: int | None = None, samples: int | None = None, rng: Seed = 0
    ) -> "Engine":
        with located(place="The engine"):
            choice(name, ENGINES, MethodError)
        default = AUTO_STATES if name == "auto" else EXACT_STATES
        with located(place="max_states"):
            max_states = default if max_states is None else count(max_states, MOST_STATES)
        with located(place="samples"):
            samples = None if samples is None else count(samples, 2**24, least=32)
        return cls(name, max_states, samples, seed_from(rng))

    def either(self, exact: Callable[[], T], simulated: Callable[[], T]) -> T:
        """The exact result if it is wanted and can be had, and otherwise the simulated one."""
        if self.name != "simulation":
            try:
                return exact()
            except (MethodError, TooLargeError):
                if self.name == "exact":
                    raise
        return simulated()

    def completion_time(self, project: Project, x: np.ndarray) -> CompletionTime:
        return self.either(lambda: self._exact(project, x), lambda: self.simulated(project, x))

    def simulated(self, project: Project, x: np.ndarray) -> CompletionTime:
        if project.model.is_levelled:
            return simulated_time(project, x, self.max_states, self.judging_samples(project), self.seed)
        return SimulatedTime(project, x, self.judging_samples(project), self.seed)

    def policy(self, project: Project, x: np.ndarray) -> LevellingPolicy | None:
        """Who goes first, if a capacity can be short."""
        return policy_for(project, x, self.max_states, self.seed) if project.model.is_levelled else None

    def judging_samples(self, project: Project) -> int:
        """How many runs stand behind a simulated figure."""
        size = len(project.ids)
        return self.samples or (2**16 if size <= 250 else 2**15 if size <= 1000 else 2**14)

    def tuning_samples(self, project: Project) -> int:
        """How many runs a search keeps in memory: an eighth of those that judge its plan, within 256 MB.

        By default a large project gets fewer, since its many activities average out.
        """
        size = len(project.ids)
        wanted = self.samples // 8 if self.samples else min(max(2**20 // size, 1024), 2**13)
        return 2 ** (min(wanted, MOST_KEPT // size).bit_length() - 1)

    def _exact(self, project: Project, x: np.ndarray) -> CompletionTime:
        time = self._exact_engine(project, x)
        time.mean()  # an engine that works lazily finds out here whether the project is too large for it
        if self.name == "auto":
            time.fallback = partial(self.simulated, project, x)
        return time

    def _exact_engine(self, project: Project, x: np.ndarray) -> CompletionTime:
        model = project.model
        if isinstance(model, AlternativeModel):
            return AlternativeTime(project, x)
        if model.is_levelled:
            return exact_time(project, x, self.max_states, self.seed)
        if is_fixed(model, x):
            return FixedTime(project, x)
        if has_few_scenarios(model):
            return ScenarioTime(project, x)
        if rest := rest_of(project):
            return ShiftedTime(project, self._exact_engine(rest, x))
        model.refuse_extras("The exact engine", "Use the simulation engine.")
        if not isinstance(model, LevelsModel):
            return MarkovTime(project, x, chain_of(project, self.max_states))
        if all(isinstance(law, Discrete) for law in model.laws(x)):
            return DiscreteTime(project, x, self.max_states)
        return MarkovTime(project, x, chain_of(project, self.max_states, x))


def completion_time(
    project: Project,
    allocation: Mapping[str, float] | None = None,
    *,
    engine: str = "auto",
    max_states: int | None = None,
    samples: int | None = None,
    rng: Seed = 0,
    progress: Progress = False,
) -> CompletionTime:
    """The distribution of the time at which `project` ends.

    Parameters
    ----------
    project : Project
        Of any kind.
    allocation : mapping of id to float, optional
        An activity that is left out gets x = 1 moved inside its bounds, or its lowest level.
    engine : {"auto", "exact", "simulation"}
        "auto" is exact where it can be, and otherwise simulates. "exact" refuses instead.
    max_states : int, optional
        The most states that an exact engine may use: a million under "auto", and twenty million under "exact".
    samples : int, optional
        The number of simulated runs, rounded up to a power of two: 65,536, halved above 250 activities and again
        above 1,000.
    rng : int, Generator or None
        Their seed. One seed gives every allocation the same random numbers.
    progress : bool or callable
        True for a bar, or a function of (task, fraction) that may raise to cancel.

    Returns
    -------
    CompletionTime
        With `mean`, `cdf`, `ppf`, `criticality` and more.

    References
    ----------
    Kulkarni and Adlakha's Markov chain, as used in Azaron and Memariani, "Bicriteria Resource Allocation Problem in
    PERT Networks".

    Examples
    --------
    >>> import stochalloc as sa
    >>> time = sa.completion_time(sa.example("three_activities"), {"3": 2})
    >>> time.states, round(time.mean(), 4), round(time.cdf(8), 4)
    (6, 16.7507, 0.2043)
    """
    chosen = Engine.of(engine, max_states, samples, rng)
    with watching(progress):
        time = chosen.completion_time(checked(project), project.model.vector(allocation))
        time.mean()  # the bulk of the work, done while progress is shown
    note_evaluation(time)
    return time
