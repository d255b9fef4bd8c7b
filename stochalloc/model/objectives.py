"""The objectives. Each is one object that knows its value, its terms for the solvers and its statement on the page.

To add one, subclass `Objective` and put it in `OBJECTIVES`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np
import scipy

from .errors import MethodError
from .kinds import Model
from .linear_objective import LinearObjective, best_chance, larger_of, least, line, with_score
from .values import meets, name_of
from .wording import due_in_words, figure, marked, percent

if TYPE_CHECKING:
    from .project import Project

PAPERS_OBJECTIVE = "The paper's objective"


class Value(NamedTuple):
    """A figure and its standard error, which is zero if the engine is exact."""

    value: float
    error: float


class Term(NamedTuple):
    """A part of a formula, which the page shows with its value beneath."""

    name: str
    value: str


Formula = list[str | Term]


class Ending(Protocol):
    """What an objective asks of a completion time."""

    def mean(self) -> float: ...
    def var(self) -> float: ...
    def cdf(self, t: Any) -> Any: ...
    def tardiness(self) -> float: ...
    def standard_error(self, of: str = "mean") -> Any: ...
    def estimate(self, function: Callable[..., float]) -> Value: ...


class Prices(NamedTuple):
    """What time costs: `time` T + `lateness` max(0, T - d) + `constant`."""

    time: float
    lateness: float = 0.0
    constant: float = 0.0

    def total(self, direct_cost: Any, time: Any, lateness: Any) -> Any:
        """For one run, for an array of runs, or for expected values."""
        return direct_cost + self.time * time + self.lateness * lateness + self.constant

    def expected(self, direct_cost: float, ending: Ending) -> Value:
        tardiness = Value(ending.tardiness(), ending.standard_error("tardiness")) if self.lateness else Value(0, 0)
        error = self.time * ending.standard_error() + abs(self.lateness) * tardiness.error
        return Value(self.total(direct_cost, ending.mean(), tardiness.value), error)


class Objective(ABC):
    name: str  # in files, flags and links
    title: str  # on the menu
    label: str  # of its value
    uses: tuple[str, ...] = ()  # the settings with the role "term" that it reads
    needs: tuple[str, ...] = ("due_date",)  # the settings without which it has no value
    is_chance = False  # then its value is a probability, and more is better
    is_simulated = False  # whatever the engine

    @property
    def in_a_sentence(self) -> str:
        return f"the {self.title[0].lower()}{self.title[1:]}"

    def suits(self, kind: type[Model]) -> bool:
        """A fixed plan has no one cost where chance decides which activities are run."""
        return not kind.has_branches

    def label_for(self, project: "Project") -> str:
        return self.label

    def prices(self, project: "Project") -> Prices | None:
        """What a plan really pays for time, if the objective is a cost."""
        return None

    def confidence(self, project: "Project") -> float | None:
        """The chance of being on time that a plan must reach, if there is one."""
        return None

    def loss(self, value: Any) -> Any:
        """A value as something of which less is better."""
        return -value if self.is_chance else value

    def written(self, value: float, digits: int = 4) -> str:
        return percent(value) if self.is_chance else figure(value, digits)

    @abstractmethod
    def value(self, project: "Project", direct_cost: float, ending: Ending) -> Value: ...

    @abstractmethod
    def terms(self, project: "Project") -> LinearObjective: ...

    @abstractmethod
    def question(self, project: "Project") -> str:
        """The problem in one sentence."""

    @abstractmethod
    def formula(self, project: "Project", direct_cost: float, ending: Ending, value: float) -> Formula: ...

    def purpose(self, project: "Project") -> str:
        """How advice on the best plan begins."""
        return f"For the least {self.label.lower()}"


class ExpectedCost(Objective):
    """Since max(0, d - T) = d - T + max(0, T - d), a reward for ending early only changes the prices."""

    name = "cost"
    title = "Least expected cost"
    label = "Expected total cost"
    uses: tuple[str, ...] = ("lateness_cost", "lateness", "indirect_cost", "early_reward")
    needs = ("due_date", "lateness_cost")

    def label_for(self, project: "Project") -> str:
        """Charging only the lateness of the mean gives a figure that is no expected cost, so it is not called one."""
        return PAPERS_OBJECTIVE if project.lateness == "of-mean" else self.label

    def prices(self, project: "Project") -> Prices:
        reward = project.early_reward
        lateness_cost = project.lateness_cost or 0.0
        return Prices(project.indirect_cost + reward, lateness_cost - reward, -reward * (project.due_date or 0.0))

    def value(self, project: "Project", direct_cost: float, ending: Ending) -> Value:
        prices = self.prices(project)
        if project.lateness == "expected":
            return prices.expected(direct_cost, ending)
        mean = ending.mean()
        error = ending.standard_error()
        due_date = project.due_date or 0.0
        lateness = 0.0 if meets(mean, due_date) else mean - due_date
        could_be_late = mean + 3 * error > due_date
        steepest = prices.time + max(prices.lateness, 0) * could_be_late
        return Value(prices.total(direct_cost, mean, lateness), steepest * error)

    def terms(self, project: "Project") -> LinearObjective:
        prices = self.prices(project)
        if_early = least(line(cost=1, mean=prices.time, constant=prices.constant), project)
        lateness_of_mean = prices.lateness * line(mean=1, constant=-if_early.due_date)
        is_of_mean = project.lateness == "of-mean"
        if prices.lateness < 0 and (is_of_mean or project.model.is_certain):
            return replace(if_early, other_base=if_early.base + lateness_of_mean)
        if prices.lateness > 0 and is_of_mean:
            return replace(if_early, excess=lateness_of_mean)
        return replace(if_early, base=if_early.base + line(tardiness=prices.lateness))

    def question(self, project: "Project") -> str:
        price = marked(figure(project.lateness_cost or 0), "lateness_cost", project.assumed)
        unit = "day" if project.calendar else "unit of time"
        reward = f", and each one early earns {figure(project.early_reward)}" if project.early_reward else ""
        prices = f"each {unit} late costs {price}{reward}"
        return (
            f"It is due at {due_in_words(project)} and {prices}{_to_share(project)}: what x should each activity get?"
        )

    def formula(self, project: "Project", direct_cost: float, ending: Ending, value: float) -> Formula:
        due = _due(project)
        spare = (project.due_date or 0) - ending.mean()
        if project.lateness == "of-mean":
            late = Term(f"max(0, E[T] − {due})", figure(round(max(-spare, 0), 6)))
            early = Term(f"max(0, {due} − E[T])", figure(round(max(spare, 0), 6)))
        else:
            late = Term(f"E[max(0, T − {due})]", figure(round(ending.tardiness(), 9)))
            early = Term(f"E[max(0, {due} − T)]", figure(round(max(spare + ending.tardiness(), 0), 6)))
        parts = [
            "Minimise ",
            *_costs(project, direct_cost, ending),
            f" + {figure(project.lateness_cost or 0)} × ",
            late,
        ]
        if project.early_reward:
            parts += [f" − {figure(project.early_reward)} × ", early]
        return [*parts, " = ", Term("", figure(value))]

    def purpose(self, project: "Project") -> str:
        guesses = [name.replace("_", " ") for name in self.needs if name in project.assumed]
        return "For the least total cost" + (f" at an assumed {' and '.join(guesses)}" if guesses else "")


class Deadline(Objective):
    name = "deadline"
    title = "Cheapest way to meet the due date"
    label = "Cost of meeting the deadline"
    uses = ("indirect_cost", "confidence")

    def prices(self, project: "Project") -> Prices:
        return Prices(project.indirect_cost)

    def confidence(self, project: "Project") -> float:
        return project.confidence

    def value(self, project: "Project", direct_cost: float, ending: Ending) -> Value:
        return self.prices(project).expected(direct_cost, ending)

    def terms(self, project: "Project") -> LinearObjective:
        cost = least(line(cost=1, mean=self.prices(project).time), project)
        return with_score(cost, -scipy.special.ndtri(project.confidence))

    def question(self, project: "Project") -> str:
        due = due_in_words(project) + _to_share(project)
        return f"It must finish by {due}: what is the cheapest x for each activity that will do?"

    def formula(self, project: "Project", direct_cost: float, ending: Ending, value: float) -> Formula:
        held = f"T ≤ {_due(project)}"
        if ending.var():
            held = f"P({held}) at {percent(project.confidence, 0)}"
        return ["Minimise ", *_costs(project, direct_cost, ending), f", keeping {held}"]

    def purpose(self, project: "Project") -> str:
        how = "" if project.model.is_certain else f" with {100 * project.confidence:.4g}% confidence"
        return f"To finish by {due_in_words(project)}{how}"


class OnTime(Objective):
    name = "on-time"
    title = "Best chance of being on time"
    label = "On-time probability"
    is_chance = True

    def suits(self, kind: type[Model]) -> bool:
        return True

    def value(self, project: "Project", direct_cost: float, ending: Ending) -> Value:
        return Value(ending.cdf(project.due_date), ending.standard_error("cdf"))

    def terms(self, project: "Project") -> LinearObjective:
        return best_chance(project)

    def question(self, project: "Project") -> str:
        due = due_in_words(project) + _to_share(project)
        return f"It is due at {due}: what x for each activity gives the best chance of being on time?"

    def formula(self, project: "Project", direct_cost: float, ending: Ending, value: float) -> Formula:
        return ["Maximise ", Term(f"P(T ≤ {_due(project)})", percent(value))]

    def purpose(self, project: "Project") -> str:
        return f"For the best chance of finishing by {due_in_words(project)}"


class GoalAttainment(Objective):
    name = "goals"
    title = "Attain two goals"
    label = "Goal shortfall z"
    in_a_sentence = "two goals"
    uses = needs = ("goals",)

    def suits(self, kind: type[Model]) -> bool:
        return not kind.has_levels

    def value(self, project: "Project", direct_cost: float, ending: Ending) -> Value:
        assert project.goals is not None
        measures = line(cost=direct_cost, mean=ending.mean(), constant=1)
        shortfall = max(float(own @ measures) for own in self._shortfalls(project))
        return Value(shortfall, ending.standard_error() / project.goals.mean_weight)

    def terms(self, project: "Project") -> LinearObjective:
        return larger_of(*self._shortfalls(project), project)

    def question(self, project: "Project") -> str:
        assert project.goals is not None
        hopes = f"a cost of {figure(project.goals.cost)} and a mean time of {figure(project.goals.mean)}"
        hopes = marked(hopes, "goals", project.assumed)
        return f"One hopes for {hopes}: what x for each activity comes nearest to both [[goals|goal attainment]]?"

    def formula(self, project: "Project", direct_cost: float, ending: Ending, value: float) -> Formula:
        goals = project.goals
        assert goals is not None
        cost: Formula = ["(", _direct(direct_cost), f" − {figure(goals.cost)}) / {figure(goals.cost_weight)}"]
        time: Formula = ["(", _mean(ending), f" − {figure(goals.mean)}) / {figure(goals.mean_weight)}"]
        return ["Minimise z, the larger of ", *cost, " and ", *time]

    def purpose(self, project: "Project") -> str:
        return "To come nearest to the goals"

    def _shortfalls(self, project: "Project") -> tuple[np.ndarray, np.ndarray]:
        goals = project.goals
        assert goals is not None
        of_cost = line(cost=1, constant=-goals.cost) / goals.cost_weight
        of_time = line(mean=1, constant=-goals.mean) / goals.mean_weight
        return of_cost, of_time


class OfRuns(Objective):
    """A user's function from the table of simulated runs to a number, of which less is better."""

    needs = ()
    is_simulated = True

    def __init__(self, function: Callable[..., float]) -> None:
        self.function = function
        self.name = self.label = name_of(function)
        self.title = f"Least {self.name}"

    def suits(self, kind: type[Model]) -> bool:
        return True

    def value(self, project: "Project", direct_cost: float, ending: Ending) -> Value:
        return ending.estimate(self.function)

    def terms(self, project: "Project") -> LinearObjective:
        raise only_the_default_method(project)

    def question(self, project: "Project") -> str:
        return f"What x for each activity gives the least value of your own objective{_to_share(project)}?"

    def formula(self, project: "Project", direct_cost: float, ending: Ending, value: float) -> Formula:
        return ["Minimise ", Term(f"{self.name}(runs of T)", figure(value))]


OBJECTIVES: dict[str, Objective] = {own.name: own for own in (ExpectedCost(), Deadline(), OnTime(), GoalAttainment())}


def objective_called(objective: str | Callable[..., float]) -> Objective:
    """From a value of the setting `objective`."""
    return OfRuns(objective) if callable(objective) else OBJECTIVES[objective]


def objective_of(project: "Project") -> Objective:
    return objective_called(project.objective)


def objectives_for(kind: type[Model]) -> list[str]:
    return [name for name, objective in OBJECTIVES.items() if objective.suits(kind)]


def objective_name(project: "Project") -> str:
    return objective_of(project).label_for(project)


def objective_value(project: "Project", x: np.ndarray, ending: Ending) -> Value:
    return objective_of(project).value(project, project.model.direct_cost(x), ending)


def terms_of(project: "Project") -> LinearObjective:
    return objective_of(project).terms(project)


def only_the_default_method(project: "Project") -> MethodError:
    error = MethodError("Only the default method, local-search, takes an objective of your own.")
    error.remedy = {"objective": project.model.default_objective}
    return error


def run_prices(project: "Project") -> Prices:
    """What a single run pays for its time, whatever the objective."""
    objective = objective_of(project)
    return (objective if isinstance(objective, ExpectedCost) else ExpectedCost()).prices(project)


def _due(project: "Project") -> str:
    return figure(project.due_date or 0) + (" working days" if project.calendar else "")


def _to_share(project: "Project") -> str:
    return "" if project.total_resource is None else f", with {figure(project.total_resource)} of resource to share"


def _direct(direct_cost: float) -> Term:
    return Term("cost of resource", figure(direct_cost))


def _mean(ending: Ending) -> Term:
    return Term("E[T]", figure(ending.mean()))


def _costs(project: "Project", direct_cost: float, ending: Ending) -> Formula:
    indirect: Formula = [f" + {figure(project.indirect_cost)} × ", _mean(ending)] if project.indirect_cost else []
    return [_direct(direct_cost), *indirect]
