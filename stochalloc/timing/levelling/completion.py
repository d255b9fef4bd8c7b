"""The completion time of a project with capacities, under the policy that its `levelling` names."""

from contextlib import suppress
from threading import Lock
from typing import NoReturn

import numpy as np
from cachetools import LRUCache, cached

from ...model.caching import cached_property, forgettable
from ...model.errors import MethodError, TooLargeError
from ...model.kinds import Model
from ...model.project import Project
from ...model.resources import RULES
from ...model.values import meets
from ..completion import CompletionTime, Criticality
from ..fixed import is_fixed
from ..markov.completion import MarkovTime
from ..simulation.completion import SimulatedTime
from .chain import PolicyChain, Reached, Steps, reached
from .hand_overs import with_hand_overs
from .levelled import levelled
from .list_search import best_list
from .policies import FixedOrder, LevellingPolicy, ListPolicy, OptimalPolicy
from .rules import priority_list

Array = np.ndarray

_FOR_CRITICALITY = 2**15  # runs
_KEPT_BYTES = 100_000_000  # of recent optimal policies


def exact_time(project: Project, x: Array, max_states: int, seed: int) -> CompletionTime:
    model = project.model
    if is_fixed(model, x):
        return _Certain(project, x, 32, seed, _fixed_policy(project, x))
    steps = Steps(model, x)
    if project.levelling in RULES:
        rule = _rule(project, x)
        return PolicyTime(project, x, rule, steps, reached(steps, steps.by_list(rule.positions), max_states), seed)
    best = _optimal(model, x, steps, max_states)
    return PolicyTime(project, x, best, steps, best.reached, seed)


def simulated_time(project: Project, x: Array, max_states: int, samples: int, seed: int) -> CompletionTime:
    return _Simulated(project, x, samples, seed, policy_for(project, x, max_states, seed))


def policy_for(project: Project, x: Array, max_states: int, seed: int) -> LevellingPolicy:
    model = project.model
    if is_fixed(model, x) or model.has_calendars:
        return _fixed_policy(project, x)
    if project.levelling in RULES:
        return _rule(project, x)
    with suppress(MethodError, TooLargeError):
        best = _optimal(model, x, Steps(model, x), max_states)
        _ = best.reached  # which may be too large too
        return best
    return _searched(model, x, seed)


def _rule(project: Project, x: Array) -> ListPolicy:
    order = priority_list(project.model, project.model.planned_durations(x), project.levelling)
    return ListPolicy(project.model, f"the rule {project.levelling}", order)


def _fixed_policy(project: Project, x: Array) -> LevellingPolicy:
    if project.levelling in RULES and not project.model.has_calendars:
        return _rule(project, x)
    found = levelled(project, x)
    name = "the shortest schedule" + " found" * (not meets(found.length, found.lower_bound))
    if project.model.has_calendars:
        name = f"the order of {f'the rule {project.levelling}' if project.levelling in RULES else name}, held fixed"
    return FixedOrder(project.model, name, with_hand_overs(project, found.hand_overs).model)


@forgettable
@cached(
    LRUCache(_KEPT_BYTES, getsizeof=lambda policy: policy.decisions.table.nbytes + _KEPT_BYTES // 16),
    key=lambda model, x, _, max_states: (model, x.tobytes(), max_states),
    lock=Lock(),
)
def _optimal(model: Model, x: Array, steps: Steps, max_states: int) -> OptimalPolicy:
    return OptimalPolicy(model, x, steps, max_states)


@forgettable
@cached(LRUCache(16), key=lambda model, x, seed: (model, x.tobytes(), seed), lock=Lock())
def _searched(model: Model, x: Array, seed: int) -> ListPolicy:
    return ListPolicy(model, "the best priority list found", best_list(model, x, seed))


class _WithoutGradient:
    def _gradient(self, due_date: float | None) -> NoReturn:
        raise MethodError(
            "Under capacities a shorter activity can lengthen the project, so there is no gradient to follow. "
            "The project of a plan, whose order is fixed, has one."
        )


class _Simulated(_WithoutGradient, SimulatedTime):
    pass


class _Certain(_Simulated):
    """Every run is the same."""

    engine = "exact"


class PolicyTime(_WithoutGradient, MarkovTime):
    """A phase-type distribution. Its criticalities are simulated, and have standard errors."""

    def __init__(
        self, project: Project, x: Array, policy: LevellingPolicy, steps: Steps, states: Reached, seed: int
    ) -> None:
        super().__init__(project, x, states.chain)
        self.policy = policy
        self._steps = steps
        self._reached = states
        self._seed = seed

    @cached_property
    def chain(self) -> PolicyChain:
        return PolicyChain(self.project.ids, self._law, self._steps, self._reached)

    @cached_property
    def _critical(self) -> Criticality:
        return _Simulated(self.project, self.x, _FOR_CRITICALITY, self._seed, self.policy)._critical
