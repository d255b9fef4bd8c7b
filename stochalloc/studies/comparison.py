"""Methods side by side on one project."""

import time
from collections.abc import Iterable
from typing import Any

import pandas as pd

from ..model.errors import MethodError, TooLargeError
from ..model.project import Project
from ..solvers.solve import solve
from ..timing.engines import checked

FIXED_SEARCHES = ("convex", "fibonacci", "grid")
RIVALS = {
    "continuous": (*FIXED_SEARCHES, "adaptive"),
    "levels": ("branch-and-bound", "enumerate", "decompose", "adaptive"),
    "alternative": ("lexicographic", "branch-and-bound", "adaptive"),
}
_COLUMNS = ["method", "objective", "gap", "evaluations", "seconds", "message", "converged", "expected_cost"]


def compare_methods(project: Project, methods: Iterable[str] | None = None, **options: Any) -> pd.DataFrame:
    """The methods side by side on one project.

    Parameters
    ----------
    project : Project
    methods : iterable of str, optional
        By default, the main ones for its kind.
    **options
        Those of `solve`.

    Returns
    -------
    DataFrame
        `method`, `objective`, `gap`, `evaluations`, `seconds`, `message`, `converged` and `expected_cost`. A method
        that refuses the project has its reason as the `message`.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.studies.compare_methods(sa.example("branching_greedy")).objective.round(3).tolist()
    [0.599, 0.916, 0.916]
    """
    rows = []
    if methods is None:
        methods = RIVALS[checked(project).model.kind]
    elif isinstance(methods, str):
        methods = [methods]
    for method in methods:
        started = time.perf_counter()
        try:
            plan = solve(project, method, **options)
            seconds = time.perf_counter() - started
            row = {name: getattr(plan, name) for name in _COLUMNS if name != "seconds"}
            rows.append(row | {"seconds": seconds})
        except (MethodError, TooLargeError) as error:
            rows.append({"method": method, "evaluations": 0, "message": str(error), "converged": False})
    return pd.DataFrame(rows, columns=_COLUMNS)
