"""Algorithm 2 of Hashemin and Fatemi Ghomi: allocate as the project runs, solving what remains at every node."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ...model.display import Displayed, Summary
from ...model.errors import InfeasibleError, MethodError, ProjectError, brief, located
from ...model.kinds import AlternativeModel
from ...model.project import Project
from ...model.ticks import exact
from ...model.values import TOLERANCE, FrozenDict, Seed, choice, meets, number, random_source
from ...timing.alternative.paths import alternative
from ..budget import beyond_the_papers
from ..solve import METHODS
from .advice import Advice, Adviser


class Step(NamedTuple):
    """An activity that has been run, with its level and how long it took."""

    activity: str
    level: float
    duration: float


class Run(Displayed):
    """One run of an alternative network. Tell it which branch happened and how long that took, in turn.

    Parameters
    ----------
    project : Project
        An alternative network.
    method : {"lexicographic", "branch-and-bound", "adaptive"}
        The first is the paper's Algorithm 2. The second solves again for the best fixed plan instead, and the third
        follows the best policy.

    Attributes
    ----------
    node : str
        The node that was reached last.
    history : tuple
        The (activity, level, duration) of each finished activity.
    running : tuple or None
        The activity that has started and not finished, with its level.

    References
    ----------
    Hashemin and Fatemi Ghomi, "Constrained consumable resource allocation in alternative stochastic networks via
    multi-objective decision making", Algorithm 2.

    Examples
    --------
    >>> import stochalloc as sa
    >>> run = sa.Run(sa.example("branching_nine"))
    >>> run.start("1")
    4.0
    >>> run.finish(0.7)
    >>> run.time_left, run.resource_left, dict(run.branches)
    (8.3, 10.0, {'2': 0.25, '3': 0.75})
    """

    def __init__(self, project: Project, method: str = "lexicographic") -> None:
        self.project = alternative(project)
        self._model = AlternativeModel.of(self.project)
        with located(place="The method"):
            self.method = choice(method, METHODS[self._model.kind], MethodError)
        if remedy := beyond_the_papers(self.project):
            error = MethodError(
                "A run follows the best chance within the total resource. It has no other objective or limit."
            )
            error.remedy = remedy
            raise error
        self.node = self._model.branching.source
        self.history: tuple[Step, ...] = ()
        self.running: tuple[str, float] | None = None
        self.adviser = Adviser(self.project, self.method)
        """For the package's own use: replays of one project share an adviser, and so solve nothing twice."""

    @property
    def time_left(self) -> float:
        """Until the due date, after the finished activities; negative once it has passed."""
        return _left(self.project.due_date or 0, (step.duration for step in self.history))

    @property
    def resource_left(self) -> float:
        """After the finished activities."""
        return _left(self._total, (step.level for step in self.history))

    @property
    def finished(self) -> bool:
        """Whether the project has reached a sink."""
        return not self.branches

    @property
    def branches(self) -> Mapping[str, float]:
        """The activities that leave the node, with their probabilities."""
        branching = self._model.branching
        return FrozenDict({self._model.ids[arc]: branching.probabilities[arc] for arc in branching.leaving[self.node]})

    @property
    def possible(self) -> tuple[str, ...]:
        """The activities that can still be run, or are running."""
        first = [self.running[0]] if self.running else list(self.branches)
        return tuple(self._model.ids[arc] for arc in self.adviser.onward(first))

    @property
    def chance(self) -> float:
        """The probability of ending on time. The fixed-plan methods assume that their present plan is kept."""
        if self.finished:
            return float(self.time_left >= 0)
        if self.running:
            activity, level = self.running
            advice = self.advice(activity)
            if level != advice.level:
                advice = self.adviser.advice(activity, self.time_left, self.resource_left, level)
            return advice.chance
        return sum(probability * self.advice(activity).chance for activity, probability in self.branches.items())

    def advice(self, activity: str) -> Advice:
        """What the method would give an activity.

        Parameters
        ----------
        activity : str
            One of `branches`.

        Returns
        -------
        Advice
            The `level`, and the `chance` of ending on time with it.

        Examples
        --------
        >>> import stochalloc as sa
        >>> advice = sa.Run(sa.example("branching_nine")).advice("1")
        >>> advice.level, round(advice.chance, 3)
        (4.0, 0.789)
        """
        return self.adviser.advice(self._branch(activity), self.time_left, self.resource_left)

    def start(self, activity: str, level: float | None = None) -> float:
        """Say which branch happened.

        Parameters
        ----------
        activity : str
            One of `branches`.
        level : float, optional
            Its resource; by default the advised one.

        Returns
        -------
        float
            The level that it runs at.

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.Run(sa.example("branching_nine")).start("1", level=5)
        5.0
        """
        if self.running:
            raise ProjectError(f"Activity {brief(self.running[0])} is still running; finish it first.")
        name = self._branch(activity)
        if level is None:
            amount = self.advice(name).level
        else:
            amount = float(self._model.vector({name: level})[self._model.position[name]])
        spent = sum(step.level for step in self.history)
        if not meets(spent + self.adviser.rest(name).resource_used({name: amount}), self._total):
            raise InfeasibleError(
                f"Level {amount:g} would leave too little resource for some path after {brief(name)}."
            )
        self.running = name, amount
        return amount

    def finish(self, duration: float) -> None:
        """Say how long the running activity took.

        Parameters
        ----------
        duration : float

        Examples
        --------
        >>> import stochalloc as sa
        >>> run = sa.Run(sa.example("branching_nine"))
        >>> level = run.start("1")
        >>> run.finish(0.5)
        >>> run.history
        (Step(activity='1', level=4.0, duration=0.5),)
        """
        name, level = self._current()
        with located(name, "duration"):
            self.history = (*self.history, Step(name, level, number(duration)))
        _, self.node = self._model.branching.arcs[self._model.position[name]]
        self.running = None

    def draw_branch(self, rng: Seed = None) -> str:
        """A random branch, to pass to `start`.

        Parameters
        ----------
        rng : int or numpy.random.Generator, optional

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.Run(sa.example("branching_nine")).draw_branch(rng=0)
        '1'
        """
        if self.finished:
            raise ProjectError("The project has ended.")
        return str(random_source(rng).choice(list(self.branches), p=list(self.branches.values())))

    def draw_duration(self, rng: Seed = None) -> float:
        """A random duration of the running activity, to pass to `finish`.

        Parameters
        ----------
        rng : int or numpy.random.Generator, optional

        Examples
        --------
        >>> import stochalloc as sa
        >>> run = sa.Run(sa.example("branching_nine"))
        >>> level = run.start("1")
        >>> 0 < run.draw_duration(rng=0) < 1
        True
        """
        name, amount = self._current()
        law = self._model.laws(self._model.vector({name: amount}))[self._model.position[name]]
        return float(law.rvs(1, rng)[0])

    @property
    def _total(self) -> float:
        total = self.project.total_resource
        return self.project.resource_range()[1] if total is None else total

    def _branch(self, activity: str) -> str:
        if self.finished:
            raise ProjectError("The project has ended.")
        with located(place=f"The branch from node {brief(self.node)}"):
            return choice(str(activity), self.branches)

    def _current(self) -> tuple[str, float]:
        if self.running is None:
            raise ProjectError("No activity is running; start one first.")
        return self.running

    def _summary(self) -> Summary:
        facts = [
            ("Node", self.node),
            ("Time left", self.time_left),
            ("Resource left", self.resource_left),
            ("Running", self.running and self.running[0]),
            ("Chance of ending on time", self.chance),
        ]
        return Summary(f"Run of {self.project.name}", facts, ["Activity", "Level", "Duration"], self.history)


def _left(limit: float, amounts: Iterable[float]) -> float:
    """What the amounts leave of a limit: zero if they reach it but for rounding."""
    left = float(exact(limit) - sum(map(exact, amounts)))
    return 0.0 if abs(left) <= TOLERANCE * limit else left
