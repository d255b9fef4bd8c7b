"""The best adaptive policy: each level is chosen once its branch is known, from the time and resource left."""

import numpy as np

from ...model.errors import MethodError, ProjectError, brief, located
from ...model.project import Project
from ...model.values import number
from ...timing.completion import Seed
from ..budget import Budget
from ..plan import Plan
from ..request import Request
from .recursion import Choices, Recursion, solve_recursion


class BranchingPolicy:
    """A table of levels by activity, resource left and time left."""

    def __init__(self, project: Project, budget: Budget, recursion: Recursion) -> None:
        self._project, self._budget, self._recursion, self._choices = project, budget, recursion, recursion.choices

    def level(self, activity: str, time_left: float, resource_left: float) -> float:
        """The resource to give `activity`, with so long to the due date and so much resource left."""
        arc, row = self._place(activity, resource_left)
        return self._project.activities[arc].levels[self._recursion.levels[arc][row, self._column(time_left)]].resource

    def chance(self, activity: str, time_left: float, resource_left: float) -> float:
        """The probability of ending on time by this policy, when `activity` is about to start."""
        arc, row = self._place(activity, resource_left)
        values, _ = self._recursion.best(arc, self._resources(arc)[[row]])
        return float(np.clip(values[0, 0, self._column(time_left)], 0, 1)) * (time_left > -1e-12)

    def simulate(self, size: int = 10_000, rng: Seed = None) -> np.ndarray:
        """Completion times of runs that follow the policy."""
        generator, choices = np.random.default_rng(rng), self._choices
        time, left = np.zeros(size), np.full(size, choices.total)
        waiting = {node: np.zeros(size, bool) for node in choices.branching.leaving}
        waiting[choices.branching.source][:] = True
        for node, arcs in choices.branching.leaving.items():
            here = np.flatnonzero(waiting.pop(node))
            taken = generator.choice(arcs, len(here), p=[choices.probabilities[arc] for arc in arcs]) if arcs else None
            for arc in arcs:
                runs = here[taken == arc]
                columns = self._columns(choices.due_date - time[runs])
                levels = self._recursion.levels[arc][choices.row(node, left[runs]), columns]
                for level, (need, law) in enumerate(choices.options[arc]):
                    group = runs[levels == level]
                    time[group] += law.rvs(len(group), generator)
                    left[group] -= need
                waiting[choices.end(arc)][runs] = True
        return time

    def __repr__(self) -> str:
        return f"<BranchingPolicy for {self._project.name!r}>"

    def _table(self, activity: str) -> tuple[int, np.ndarray, np.ndarray, float]:
        """For drawing: the activity's position, the amounts left, the levels' positions, and the time step."""
        arc, _ = self._place(activity, self._budget.ticks.amount(self._choices.total))
        amounts = self._budget.ticks.amount(self._resources(arc))
        return arc, amounts, self._recursion.levels[arc], self._recursion.lattice.step

    def _resources(self, arc: int) -> np.ndarray:
        return self._choices.resources[self._choices.branching.arcs[arc][0]]

    def _place(self, activity: str, resource_left: float) -> tuple[int, int]:
        if str(activity) not in self._project.ids:
            raise ProjectError(f"The policy has no activity {brief(activity)}.")
        arc = self._project.ids.index(str(activity))
        with located(place="The resource left"):
            left = self._budget.ticks.within(number(resource_left))
        if (row := int(self._choices.row(self._choices.branching.arcs[arc][0], left))) < 0:
            least = self._budget.ticks.amount(self._resources(arc)[0])
            raise ProjectError(
                f"The policy covers activity {brief(activity)} with at least {least:g} of resource left."
            )
        return arc, row

    def _column(self, time_left: float) -> int:
        with located(place="The time left"):
            return int(self._columns(np.array(number(round(time_left, 14), signed=True))))

    def _columns(self, time_left: np.ndarray) -> np.ndarray:
        lattice = self._recursion.lattice
        return np.clip(time_left / lattice.step + 1e-7, 0, lattice.cells).astype(int)


def adaptive(request: Request) -> Plan:
    if request.engine.name == "simulation":
        raise MethodError("The adaptive method is exact. To simulate its policy, call plan.policy.simulate().")
    budget = Budget(request.project)
    solved = solve_recursion(Choices.of(request.project, budget), optimistic=False)
    cells = sum(levels.size for levels in solved.recursion.levels.values())
    message = "The best policy: each level is chosen once its branch is known, from the time and resource left."
    policy = BranchingPolicy(request.project, budget, solved.recursion)
    return request.answer(None, solved.value, message, gap=solved.error, evaluations=cells, policy=policy)
