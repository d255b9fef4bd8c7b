"""The states that a project passes through when its durations are not exponential."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ..model.display import Displayed, Summary
from ..model.errors import MethodError, TooLargeError, brief, located
from ..model.kinds import Model
from ..model.laws import Erlang
from ..model.project import Project, checked
from ..model.values import Seed, count
from ..timing.compiled import flatten, remembered
from ..timing.engines import Engine
from ..timing.simulation.sampler import Sampler

OPENING = 16  # however large the project, so many states are kept at each of so many first stages
_MOST_STAGES = 60  # in a longer project hardly any two runs agree, except at the start
_MOST_STATES = 2000  # that are kept, beyond those and one at every stage


class StateGraph(Displayed):
    """The sets of finished activities that simulated runs passed through. `state_graph` makes one.

    States are numbered by how many activities have finished, and then from the likeliest down.

    Attributes
    ----------
    project : Project
    runs : int
    seen : int
        How many different states the runs met. Of very many, only the likeliest at each stage are kept.
    depths, visits, time_left : array
        For each state: how many activities have finished, the share of runs that pass through it, and their mean time
        from entering it to the end.
    why_not_markov : str
        One sentence; empty if the project is a Markov chain after all.

    Examples
    --------
    >>> import stochalloc as sa
    >>> graph = sa.studies.state_graph(sa.example("three_activities"))
    >>> len(graph), graph.label(0)
    (6, '(1, 3)')
    """

    def __init__(self, project: Project, x: np.ndarray, finishes: np.ndarray, stages: int | None = None) -> None:
        model = project.model
        self.project = project
        self.runs = finishes.shape[1]
        self.why_not_markov = _why_not_markov(model, x)
        real, self._earlier, self._later = _without_milestones(model)
        self._real = real
        self._is_last = np.bincount(self._earlier, minlength=len(real)) == 0

        # From here on there is a row for each run, and a column for each stage. Ties go by precedence.
        ends = np.ascontiguousarray(finishes[real].T)
        self._orders = _first_to_finish(ends, stages - 1) if stages else np.argsort(ends, kind="stable")
        entered = np.column_stack([np.zeros(self.runs), np.take_along_axis(ends, self._orders, axis=1)])
        time_left = finishes.max(axis=0)[:, None] - entered
        states = _states_met(self._orders, len(real))

        counts = np.bincount(states.ravel())
        places = np.empty(len(counts), int)
        places[states.ravel()] = np.arange(states.size)
        witnesses, depths = np.divmod(places, states.shape[1])
        kept = _likeliest(depths, counts, quota=max(_MOST_STATES // (len(real) + 1), 1))
        numbers = np.full(len(counts), -1, np.int32)
        numbers[kept] = np.arange(len(kept))

        self.seen = len(counts)
        self.depths = depths[kept]
        self.visits = counts[kept] / self.runs
        self.time_left = np.bincount(states.ravel(), time_left.ravel())[kept] / counts[kept]
        self._entered = entered
        self._ends = finishes.max(axis=0)
        self._witness = witnesses[kept]  # a run that passes through each
        self._numbers = numbers[states]  # -1 where a state is not kept

    def __len__(self) -> int:
        return len(self.visits)

    @property
    def is_long(self) -> bool:
        """For the package's own use: whether only the opening stages are worth a picture."""
        return len(self._real) > _MOST_STAGES

    def label(self, state: int, names: Sequence[str] | None = None) -> str:
        """A state's name, as in the Markov chain: what is free to run, and with * what is finished and waiting.

        Parameters
        ----------
        state : int
        names : sequence of str, optional
            What to call the activities, in place of their ids.

        Returns
        -------
        str
            With lags or other link types, which let activities overlap, it lists those that are next in the network.

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.studies.state_graph(sa.example("three_activities")).label(1)
        '(2, 3)'
        """
        with located(place="The state"):
            state = count(state, len(self) - 1, least=0)
        done = np.zeros(len(self._real), bool)
        done[self._orders[self._witness[state], : self.depths[state]]] = True
        if done.all():
            return "(∅, ∅)"
        is_free = np.ones(len(done), bool)
        is_free[self._later[~done[self._earlier]]] = False
        is_awaiting = self._is_last.copy()
        is_awaiting[self._earlier[~is_free[self._later]]] = True
        is_dormant = done & is_awaiting
        shown = dict.fromkeys(self._real[is_free & ~done].tolist(), "")
        shown |= dict.fromkeys(self._real[is_dormant].tolist(), "*")
        names = names or self.project.ids
        return f"({', '.join(names[a] + shown[a] for a in sorted(shown))})"

    def shares(self, at: float) -> np.ndarray:
        """For the package's own use: the share of the runs that are in each state at a time."""
        stages = (self._entered[:, 1:] <= at).sum(axis=1)
        states = self._numbers[np.arange(self.runs), stages]
        return np.bincount(states[states >= 0], minlength=len(self)) / self.runs

    def share_over(self, at: float) -> float:
        """For the package's own use: the share of the runs that have ended by a time."""
        return float((self._ends <= at).mean())

    def moves(self, state: int) -> list[tuple[int, int, float]]:
        """For the package's own use: (next state, position of the activity that ends, share of all runs)."""
        depth = self.depths[state]
        if depth == self._orders.shape[1]:
            return []
        runs = np.flatnonzero(self._numbers[:, depth] == state)
        ending = self._orders[runs, depth]
        times = np.bincount(ending)
        targets = np.full(len(times), -1)
        targets[ending] = self._numbers[runs, depth + 1]
        ways = np.flatnonzero(targets >= 0)
        return list(zip(targets[ways].tolist(), self._real[ways].tolist(), (times[ways] / self.runs).tolist()))

    def to_frame(self) -> pd.DataFrame:
        """The states as a table.

        Returns
        -------
        DataFrame
            `state`, `finished`, `visit_probability` and `mean_time_left`.

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.studies.state_graph(sa.example("three_activities")).to_frame().visit_probability.round(1).tolist()
        [1.0, 0.7, 0.3, 0.6, 0.4, 1.0]
        """
        columns = {"finished": self.depths, "visit_probability": self.visits, "mean_time_left": self.time_left}
        return pd.DataFrame({"state": [self.label(state) for state in range(len(self))], **columns})

    def _summary(self) -> Summary:
        facts = [("Runs", f"{self.runs:,}"), ("States met", f"{self.seen:,}"), ("States kept", f"{len(self):,}")]
        return Summary(f"States of {self.project.name} (simulated)", facts, notes=[self.why_not_markov])


def state_graph(
    project: Project, allocation: Mapping[str, float] | None = None, *, samples: int | None = None, rng: Seed = 0
) -> StateGraph:
    """The graph of states of any project, with the simulated chance of passing through each.

    Parameters
    ----------
    project : Project
        Any but an alternative network.
    allocation : mapping of id to float, optional
        By default, the project as entered.
    samples : int, optional
        The number of runs: from 8,192 in a small project down to 256 in a very large one.
    rng : int, Generator or None
        Their seed.

    Examples
    --------
    >>> import stochalloc as sa
    >>> project = sa.Project([sa.Activity("dig", work="uniform(0, 2)"), sa.Activity("order", work="uniform(1, 3)")])
    >>> sa.studies.state_graph(project).visits.round(1).tolist()
    [1.0, 0.9, 0.1, 1.0]
    """
    return _simulated(checked(project), allocation, Engine.of(samples=samples, rng=rng))


def pictured_states(project: Project, allocation: Mapping[str, float] | None) -> StateGraph:
    """As much of the graph as its picture shows, which in a long project is far quicker to count."""
    is_long = sum(not activity.is_milestone for activity in project.activities) > _MOST_STAGES
    return _simulated(project, allocation, Engine.of(), OPENING if is_long else None)


def _simulated(
    project: Project, allocation: Mapping[str, float] | None, engine: Engine, stages: int | None = None
) -> StateGraph:
    model = project.model
    if model.has_branches:
        raise MethodError("An alternative network runs one activity at a time; see its paths with path_analysis.")
    x = model.vector(allocation)
    sampler = Sampler(model, model.shapes_at(x), engine.samples or int(np.clip(2**17 // len(x), 2**8, 2**13)))
    if sampler.size * len(x) > 2**25:
        raise TooLargeError(f"{sampler.size:,} runs of {len(x):,} activities are too many to keep. Ask for fewer.")
    passes = sampler.passes()
    means = model.mean_durations(x)
    finishes = []
    for block in sampler.blocks(engine.seed):
        passes.forward(*block.strikes.durations(block.units, means))
        finishes.append(passes.finishes.copy())
    return StateGraph(project, x, np.hstack(finishes), stages)


@remembered
def _without_milestones(model: Model) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The real activities in precedence order and, as places among them, the earlier and the later end of each link."""
    real = [a for a in model.network.order if not model.activities[a].is_milestone]
    first, earlier = flatten(model.network.among(real).predecessors)
    later = np.repeat(np.arange(len(real)), np.diff(first))
    return np.array(real, np.int32), earlier, later


def _first_to_finish(ends: np.ndarray, how_many: int) -> np.ndarray:
    """The first columns of a stable `argsort`. Only activities that are among the first in some run are sorted."""
    cutoffs = np.partition(ends, how_many - 1)[:, [how_many - 1]]
    early = np.flatnonzero((ends <= cutoffs).any(axis=0))
    return early[np.argsort(ends[:, early], kind="stable")[:, :how_many]]


def _states_met(orders: np.ndarray, activities: int) -> np.ndarray:
    """A number for the state of each run at each stage.

    A state is known by the sum of a random 64-bit code for each finished activity.
    """
    codes = np.random.default_rng(0).integers(2**64, size=activities, dtype=np.uint64)
    keys = np.zeros((len(orders), orders.shape[1] + 1), np.uint64)
    np.cumsum(codes[orders], axis=1, out=keys[:, 1:])
    by_stage = pd.factorize(keys.T.ravel())[0]  # so the numbers rise with the stage, which makes them quick to sort
    return by_stage.reshape(-1, len(orders)).T


def _likeliest(depths: np.ndarray, counts: np.ndarray, quota: int) -> np.ndarray:
    """The states to keep: stage by stage, and from the likeliest down."""
    sizes = np.bincount(depths)
    quotas = np.full(len(sizes), quota)
    quotas[:OPENING] = np.maximum(quotas[:OPENING], OPENING)
    order = np.argsort(depths * (counts.max() + 1) - counts, kind="stable")
    return order[np.arange(len(order)) < np.repeat(sizes.cumsum() - sizes + quotas, sizes)]


def _why_not_markov(model: Model, x: np.ndarray) -> str:
    if model.extras:
        return (
            f"This is not a Markov chain: with {' and '.join(model.extras)}, what happens next depends on more than "
            "which activities have finished."
        )
    for name, law in zip(model.ids, model.shapes_at(x)):
        if law.mean() and not isinstance(law, Erlang):
            return (
                f"This is not a Markov chain: the time that {brief(name)} still needs depends on how long it has run, "
                "which a state does not record. Only an exponential duration has no such memory."
            )
    return ""
