"""A plan as a manager would hear it: what to speed up, and at what cost."""

import numpy as np
import pandas as pd

from ..model.objectives import objective_of
from ..model.project import Project

_NOTICEABLE = 1e-4  # a change in a duration, as a share of it
_NAMED = 6


def changes(project: Project, x: np.ndarray) -> pd.DataFrame:
    """A row for each activity whose duration differs from the one entered, with the most time saved first."""
    model = project.model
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
    model = project.model
    purpose = objective_of(project).purpose(project)
    table = changes(project, x)
    faster = table.activity[table.time_saved > 0].tolist()
    slower = table.activity[table.time_saved < 0].tolist()
    actions = [f"{verb} {_listed(ids)}" for verb, ids in (("speed up", faster), ("ease off", slower)) if ids]
    if not actions:
        return f"{purpose}, change nothing."
    extra = (model.direct_costs(x) - model.direct_costs(model.as_entered())).sum()
    price = f"at an extra cost of {_amount(extra)}" if extra >= 0 else f"which saves {_amount(-extra)}"
    return f"{purpose}, {' and '.join(actions)}, {price}."


def _listed(ids: list[str]) -> str:
    if len(ids) == 1:
        return ids[0]
    if len(ids) <= _NAMED:
        return f"{', '.join(ids[:-1])} and {ids[-1]}"
    return f"{len(ids):,} activities"


def _amount(cost: float) -> str:
    return f"{cost:,.0f}" if cost >= 1000 else f"{cost:.4g}"
