"""The one entry point to every method."""

import inspect
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.errors import MethodError, located, suggestion
from ..model.kinds import ContinuousModel
from ..model.progress import Progress, watching
from ..model.project import Project
from ..model.values import choice, number
from ..timing.completion import CompletionTime, Seed
from ..timing.engines import Engine, checked
from .alternative.adaptive import adaptive
from .alternative.fixed import best_fixed_plan
from .alternative.lexicographic import lexicographic
from .continuous.convex import convex
from .continuous.euler import euler
from .continuous.fibonacci import fibonacci
from .continuous.grid import grid
from .continuous.problem import objective_of
from .levels.branch_and_bound import branch_and_bound as levels_branch_and_bound
from .levels.decompose import decompose
from .levels.enumeration import enumerate_allocations
from .levels.local_search import local_search
from .levels.series import series_policy
from .plan import Plan
from .request import Request

Method = Callable[..., Plan]

METHODS: dict[str, dict[str, Method]] = {  # by kind of project; the first is the default
    "continuous": {"convex": convex, "fibonacci": fibonacci, "grid": grid, "euler": euler},
    "levels": {
        "branch-and-bound": levels_branch_and_bound,
        "enumerate": enumerate_allocations,
        "decompose": decompose,
        "adaptive": series_policy,
        "local-search": local_search,
    },
    "alternative": {"branch-and-bound": best_fixed_plan, "lexicographic": lexicographic, "adaptive": adaptive},
}


def solve(
    project: Project,
    method: str | None = None,
    *,
    engine: str = "auto",
    max_states: int | None = None,
    samples: int | None = None,
    rng: Seed = 0,
    start: Mapping[str, float] | None = None,
    time_limit: float | None = None,
    progress: Progress = False,
    **options: Any,
) -> Plan:
    """The best allocation for the project's objective.

    The default `method` finds the true optimum; the others are those of the papers, and take their own `options`.
    A search begins at the allocation `start`, and after `time_limit` seconds returns the best that it has. The
    engine's options are those of `completion_time`.

    >>> import stochalloc as sa
    >>> plan = sa.solve(sa.example("three_activities"))
    >>> round(plan.objective, 4), round(plan.allocation["1"], 2), plan.gap < 1e-6
    (62.3553, 1.43, True)
    """
    methods = METHODS[checked(project).kind]
    with located(place=f"The method for this {project.kind} project"):
        name = next(iter(methods)) if method is None else choice(method, methods, MethodError)
    with located(place="The time limit"):
        deadline = np.inf if time_limit is None else time.monotonic() + number(time_limit)
    project = project if project.objective == "goals" else project.with_defaults()
    chosen = Engine.of(engine, max_states, samples, rng)
    request = Request(project, chosen, None if start is None else project.model.vector(start), deadline, name)
    with watching(progress):
        return _finished(methods[name](request, **_checked_options(name, methods[name], options)))


def evaluate(
    project: Project,
    allocation: Mapping[str, float] | None = None,
    *,
    engine: str = "auto",
    max_states: int | None = None,
    samples: int | None = None,
    rng: Seed = 0,
) -> Plan:
    """The plan that an allocation of your own amounts to, for comparison with a solver's.

    >>> import stochalloc as sa
    >>> round(sa.evaluate(sa.example("three_activities"), {"1": 1.5, "2": 1.5, "3": 1.5}).objective, 3)
    62.378
    """
    project = project if checked(project).objective == "goals" else project.with_defaults()
    request, x = Request(project, Engine.of(engine, max_states, samples, rng)), project.model.vector(allocation)
    used, total = project.resource_used(allocation), project.total_resource
    within = total is None or used <= total * (1 + 1e-9)
    message = "As given." if within else f"As given. It uses {used:.6g}, over the total resource of {total:g}."
    return _finished(request.answer(x, np.nan, message, method="given", converged=within, evaluations=1))


def _checked_options(name: str, method: Method, options: dict[str, Any]) -> dict[str, Any]:
    known = dict(list(inspect.signature(method).parameters.items())[1:])
    for option, value in options.items():
        if option not in known:
            offer = f"It has {', '.join(known)}." if known else "To change the project, use its replace method."
            raise MethodError(f"The {name} method has no option {option!r}. {offer}{suggestion(option, known)}")
        if value is not None and not isinstance(known[option].default, str):
            with located(place=option):
                number(value, positive=True)
    return {option: value for option, value in options.items() if value is not None}


def _finished(plan: Plan) -> Plan:
    """The plan, with its objective worked out afresh if it was tuned on simulated runs or left open."""
    if plan.allocation is None:
        return plan
    if plan.engine_options.name != "simulation" and not np.isnan(plan.objective):
        return plan
    ending = plan.completion_time
    assert ending is not None
    objective, error = _judge(plan.project, plan.project.model.vector(plan.allocation), ending)
    gap = plan.gap if error is None else None
    judged = replace(plan, engine=ending.engine, objective=float(objective), standard_error=error, gap=gap)
    vars(judged)["completion_time"] = ending  # already computed
    return judged


def _judge(project: Project, x: np.ndarray, ending: CompletionTime) -> tuple[float, float | None]:
    """The objective under an allocation and, if it is simulated, its standard error."""
    if project.objective == "on-time":
        value, error = ending.cdf(project.due_date), ending.standard_error("cdf")
    else:
        pieces, threshold = objective_of(project)
        value = (pieces @ (ContinuousModel.of(project).curves.costs(x)[0].sum(), ending.tardiness(threshold), 1)).max()
        error = float(pieces[:, 1].max() * ending.standard_error("tardiness", threshold))
    return value, error if ending.engine == "simulation" else None
