"""Getting at what a picture needs, from whichever result it is given."""

import numpy as np
import pandas as pd

from ...model.errors import MethodError, brief
from ...model.objectives import PAPERS_OBJECTIVE, objective_name
from ...model.project import Project
from ...model.wording import figure
from ...solvers.plan import Plan
from ...timing.completion import CompletionTime
from ..drawing.marks import Mark, mark

Result = Plan | CompletionTime


def ending(result: Result) -> CompletionTime:
    """The completion time of a plan, or the completion time itself."""
    time = result.completion_time if isinstance(result, Plan) else result
    if not isinstance(time, CompletionTime):
        got = "an adaptive plan has no fixed allocation" if isinstance(result, Plan) else f"this is {brief(result)}"
        raise MethodError(f"This picture needs a plan or a completion time, but {got}.")
    return time


def star(x: float, y: float, across: str, up: str, legend: str = "This plan") -> Mark:
    """Where the plan in hand lies."""
    style = {"marker": "star", "size": 16, "fill_color": "warning", "line_color": "warning", "line_width": 2}
    return mark("scatter", x=[x], y=[y], legend=legend, hover={across: np.array([x]), up: np.array([y])}, **style)


def in_sentence(name: str) -> str:
    """A heading as it reads after "the" or "the best"."""
    name = name.removeprefix("The ")
    return name[:1].lower() + name[1:]


def true_cost(plan: Plan) -> str:
    """What a caption adds to the paper's objective, which is not what a plan costs."""
    if objective_name(plan.project) != PAPERS_OBJECTIVE or plan.expected_cost is None:
        return ""
    return f" (true expected cost {figure(plan.expected_cost)})"


def ran_out(plan: Plan) -> bool:
    """Whether a method was stopped before its own rule ended it, so that its figure is not its result."""
    return plan.status == "stopped" and not plan.is_partial


def basis(*engines: str) -> str:
    """What a title adds when any part of its picture is not exact."""
    return " (simulated)" if "simulation" in engines else ""


def table_basis(table: pd.DataFrame) -> str:
    """The same for a table with a row for each solve."""
    return basis(*table.get("engine", ()))


def real_activities(project: Project) -> list[int]:
    """The positions of those that are not milestones."""
    return [a for a, activity in enumerate(project.activities) if not activity.is_milestone]
