"""A continuous plan as a manager would hear it: what to speed up, and at what cost."""

import numpy as np
import pandas as pd

from ..model.assumptions import due_in_words
from ..model.kinds import ContinuousModel
from ..model.project import Project
from ..model.settings import SETTINGS
from ..timing.fixed import is_fixed

_NOTICEABLE = 1e-4  # a change in a duration, as a share of it
_NAMED = 6


def changes(project: Project, x: np.ndarray) -> pd.DataFrame:
    """A row for each activity whose duration differs from the one entered, with the most time saved first."""
    model = ContinuousModel.of(project)
    entered = model.as_entered()
    before = model.planned_durations(entered)
    after = model.planned_durations(x)
    columns = {
        "activity": model.ids,
        "name": [activity.name for activity in model.activities],
        "resource": x,
        "as_entered": before,
        "planned": after,
        "time_saved": before - after,
        "extra_cost": model.direct_costs(x) - model.direct_costs(entered),
    }
    table = pd.DataFrame(columns)[np.abs(before - after) > _NOTICEABLE * before]
    return table.sort_values("time_saved", ascending=False, kind="stable").reset_index(drop=True)


def advice(project: Project, x: np.ndarray) -> str:
    """One sentence, for a plan that meets the project's objective."""
    model = ContinuousModel.of(project)
    table = changes(project, x)
    faster = table.activity[table.time_saved > 0].tolist()
    slower = table.activity[table.time_saved < 0].tolist()
    actions = [f"{verb} {_listed(ids)}" for verb, ids in (("speed up", faster), ("ease off", slower)) if ids]
    if not actions:
        return f"{_purpose(project, x)}, change nothing."
    extra = (model.direct_costs(x) - model.direct_costs(model.as_entered())).sum()
    price = f"at an extra cost of {_amount(extra)}" if extra >= 0 else f"which saves {_amount(-extra)}"
    return f"{_purpose(project, x)}, {' and '.join(actions)}, {price}."


def _purpose(project: Project, x: np.ndarray) -> str:
    by = f"by {due_in_words(project)}"
    if project.objective == "deadline" and is_fixed(project.model, x):
        return f"To finish {by}"
    purposes = {
        "deadline": f"To finish {by} with {100 * project.confidence:.4g}% confidence",
        "on-time": f"For the best chance of finishing {by}",
        "goals": "To come nearest to the goals",
        "cost": f"For the least total cost{_guesses(project)}",
    }
    return purposes[project.objective]


def _guesses(project: Project) -> str:
    names = [SETTINGS[name].label.lower() for name in ("due_date", "lateness_cost") if name in project.assumed]
    return f" at an assumed {' and '.join(names)}" if names else ""


def _listed(ids: list[str]) -> str:
    if len(ids) == 1:
        return ids[0]
    if len(ids) <= _NAMED:
        return f"{', '.join(ids[:-1])} and {ids[-1]}"
    return f"{len(ids):,} activities"


def _amount(cost: float) -> str:
    return f"{cost:,.0f}" if cost >= 1000 else f"{cost:.4g}"
