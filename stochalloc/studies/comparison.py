"""Methods side by side on one project."""

from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from ..model.errors import MethodError, TooLargeError
from ..model.project import Project, checked
from ..solvers.solve import method_name, methods_for, solve

FIXED_SEARCHES = ("convex", "fibonacci", "grid")
_MAIN = {
    "continuous": (*FIXED_SEARCHES, "adaptive"),
    "levels": ("branch-and-bound", "enumerate", "decompose", "adaptive"),
    "alternative": ("lexicographic", "branch-and-bound", "adaptive"),
}
_SPECIAL = ("euler", "local-search")
_COLUMNS = ["method", "objective", "gap", "evaluations", "seconds", "message", "converged", "expected_cost", "status"]


def compare_methods(
    project: Project, methods: Iterable[str | Callable[..., Any]] | None = None, **options: Any
) -> pd.DataFrame:
    """The methods side by side on one project.

    Parameters
    ----------
    methods : iterable of str or function, optional
        By default, the main ones for its kind. A function is a method of your own, as for `solve`.
    **options
        Those of `solve`.

    Returns
    -------
    DataFrame
        `method`, `objective`, `gap`, `evaluations`, `seconds`, `message`, `converged`, `expected_cost` and `status`.
        A method that refuses the project has its reason as the `message`.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.studies.compare_methods(sa.example("branching_greedy")).objective.round(3).tolist()
    [0.599, 0.916, 0.916]
    """
    rows = []
    if methods is None:
        methods = rivals_for(checked(project))
    elif isinstance(methods, str) or callable(methods):
        methods = [methods]
    for method in methods:
        try:
            plan = solve(project, method, **options)
            rows.append({name: getattr(plan, name) for name in _COLUMNS})
        except (MethodError, TooLargeError) as error:
            name = method_name(project, method) if callable(method) else method
            rows.append(
                {"method": name, "evaluations": 0, "message": str(error), "converged": False, "status": "failed"}
            )
    return pd.DataFrame(rows, columns=_COLUMNS)


def rivals_for(project: Project) -> list[str]:
    """The methods that are worth comparing. One that an extension has added is among them."""
    methods = methods_for(project)
    others = [name for name in methods if name not in (*_MAIN[project.kind], *_SPECIAL)]
    return [name for name in [*_MAIN[project.kind], *others] if name in methods] or list(methods)
