"""A project's chain together with its controls: the equations, ready to be solved."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ...model.caching import cached_property
from ...model.kinds import ContinuousModel
from ...model.objectives import run_prices
from ...model.progress import report
from ...model.project import Project
from ...timing.markov.chain import Chain
from ...timing.markov.phase_type import PhaseType
from ...timing.markov.states import MarkovChain
from . import equations, vectorised_values
from .controls import Pace
from .stepping import Point, integrate

Array = np.ndarray
Sweep = Callable[[float, float, Array, Array, float], None]  # `equations.cost_to_go`, from its price on

DIRECT_COST, TIME = -2, -1  # the entries that follow the probabilities of the states
_FULL_PRECISION = 1e-13
_JUMP = 1.01  # a factor on a rate
_SMALL = 1_000  # states


class Dynamics:
    """States are numbered as in the arrays of `chain`. Only `states` numbers them as a reader meets them."""

    def __init__(self, project: Project, chain: Chain) -> None:
        self.project = project
        self.prices = run_prices(project)
        self.model = ContinuousModel.of(project)
        self._plain_chain = chain
        self.chain, self._order = vectorised_values.reordered(chain)
        self.is_small = chain.states < _SMALL  # so that more digits and more passes cost little
        self.pace = Pace(self.model, chain.owner)
        self.controls = self.pace.free()
        self.dearest = float(max(self.model.direct_costs(x).sum() for x in (self.model.lowest, self.model.highest)))
        self.cost_to_go: Sweep = partial(equations.cost_to_go, self.chain.arrays, self.controls)
        if not self.is_small and not len(self.controls.menu):
            self.cost_to_go = partial(vectorised_values.cost_to_go, vectorised_values.tiles(self.chain, self.controls))

    @cached_property
    def states(self) -> MarkovChain:
        """Its rates are those of the project as entered."""
        means = self.model.mean_durations(self.model.as_entered())
        return MarkovChain(self.model.ids, PhaseType(self._plain_chain, means))

    @cached_property
    def numbers(self) -> Array:
        """The reader's number of each state."""
        return self.states.numbers[self._order]

    @cached_property
    def stored(self) -> Array:
        """The state that has each of the reader's numbers."""
        return np.argsort(self.numbers)

    def moves(self, state: int) -> slice:
        """Where the transitions out of a state are, in the chain's arrays."""
        return slice(self.chain.first[state], self.chain.first[state + 1])

    def first_step(self, tolerance: float) -> float:
        """Short beside the quickest phase. It shrinks with the tolerance, so that no two passes agree by default."""
        return 2 * tolerance**0.25 / self.controls.fastest

    def steady(self, price: float) -> Array:
        """V in each state, if time has this price for ever."""
        report("Working back through the states")
        value = np.zeros(self.chain.states)
        self.cost_to_go(float(price), 0.0, value, value, _FULL_PRECISION)
        return value

    def still_to_come(self, value: Array) -> tuple[Array, Array]:
        """The expected direct cost and time from each state, under the policy of a V that does not change."""
        return equations.still_to_come(self.chain.arrays, self.controls, value)

    def at_start(self) -> Array:
        """The probability of each state at time 0, and then the direct cost and the time so far."""
        return np.eye(1, self.chain.states + 2)[0]

    def follow(
        self, value_at: Callable[[float], Array], chances: Array, start: float, end: float, tolerance: float
    ) -> Iterator[Point]:
        """Those entries from `start` to `end`, under the policy of a V that is given as a function of the time."""
        arrays = self.chain.arrays

        def stage(time: float, inertia: float, known: Array, entries: Array) -> None:
            report("Following the policy through time")
            equations.occupy(arrays, self.controls, value_at(time), inertia, known, entries)

        def norm(error: Array, entries: Array) -> float:
            """The error may shrink with the chance of still running, so that the tail keeps some digits."""
            return float(np.abs(error[:DIRECT_COST]).sum() / np.sqrt(max(running(entries), 1e-12)))

        slope = equations.flow(arrays, self.controls, value_at(start), chances)
        return integrate(
            stage,
            Point(start, chances, slope),
            end,
            self.first_step(tolerance),
            norm,
            tolerance,
            wary=self.controls.greatest_jump > _JUMP,
        )


def running(entries: Array) -> float:
    """The sum over all states but the last."""
    return float(entries[: DIRECT_COST - 1].sum())
