"""The one entry point to every method."""

import inspect
import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..model.errors import MethodError, located, suggestion
from ..model.progress import Progress, watching
from ..model.project import Project
from ..model.values import choice, meets, number
from ..timing.completion import Seed
from ..timing.engines import Engine, checked
from .alternative.adaptive import adaptive
from .alternative.fixed import best_fixed_plan
from .alternative.lexicographic import lexicographic
from .continuous.convex import convex
from .continuous.euler import euler
from .continuous.fibonacci import fibonacci
from .continuous.grid import grid
from .levels.branch_and_bound import branch_and_bound as levels_branch_and_bound
from .levels.decompose import decompose
from .levels.enumeration import enumerate_allocations
from .levels.local_search import local_search
from .levels.series import series_policy
from .objectives import objective_value
from .plan import Plan
from .request import Request
from .steering.adaptive import steer

Method = Callable[..., Plan]

METHODS: dict[str, dict[str, Method]] = {  # by kind of project; the first is the default
    "continuous": {"convex": convex, "fibonacci": fibonacci, "grid": grid, "euler": euler, "adaptive": steer},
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

    Parameters
    ----------
    project : Project
        A missing due date or lateness cost is filled in, as by `Project.with_defaults`.
    method : str, optional
        By default the one that finds the true optimum. Continuous projects also have "fibonacci", "grid", "euler"
        and "adaptive"; levels have "enumerate", "decompose", "adaptive" and "local-search"; and alternative networks
        have "lexicographic" and "adaptive".
    engine, max_states, samples, rng, progress
        As for `completion_time`.
    start : mapping of id to float, optional
        The allocation at which a search begins.
    time_limit : float, optional
        After this many seconds, the best plan so far is returned.
    **options
        The method's own, such as `probe`, `width` and `min_gain` for "fibonacci".

    Returns
    -------
    Plan

    References
    ----------
    Afshar Nadjafi and Kolyaei, "A Multi Objective Fibonacci Search Based Algorithm for Resource Allocation in PERT
    Networks" (fibonacci, grid). Azaron and Memariani, "Bicriteria Resource Allocation Problem in PERT Networks"
    (euler). Hashemin, Fatemi Ghomi and Modarres, "Optimal constrained non-renewable resource allocation in PERT
    networks with discrete activity times" (enumerate, decompose). Hashemin and Fatemi Ghomi, "Constrained consumable
    resource allocation in alternative stochastic networks via multi-objective decision making" (lexicographic).

    Examples
    --------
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

    Parameters
    ----------
    project : Project
        Of any kind.
    allocation : mapping of id to float, optional
        An activity that is left out stays as entered: x = 1 moved inside its bounds, or its lowest level.
    engine, max_states, samples, rng
        As for `completion_time`.

    Returns
    -------
    Plan
        If it breaks a limit or misses the confidence of a deadline, it is not `converged`, and `message` says which.

    Examples
    --------
    >>> import stochalloc as sa
    >>> round(sa.evaluate(sa.example("three_activities"), {"1": 1.5, "2": 1.5, "3": 1.5}).objective, 3)
    62.378
    """
    project = project if checked(project).objective == "goals" else project.with_defaults()
    request = Request(project, Engine.of(engine, max_states, samples, rng), method="given")
    plan = _finished(request.answer(project.model.vector(allocation), np.nan, "As given.", evaluations=1))
    faults = _faults(plan)
    return plan.changed(message=" ".join([plan.message, *faults]), converged=not faults, faults=tuple(faults))


def _faults(plan: Plan) -> list[str]:
    """A sentence for each limit that a plan breaks."""
    project = plan.project
    faults = []
    used = project.resource_used(plan.allocation)
    if project.total_resource is not None and not meets(used, project.total_resource):
        faults.append(f"It uses {used:.6g}, over the total resource of {project.total_resource:g}.")
    if project.budget is not None and not meets(plan.direct_cost, project.budget):
        faults.append(f"It costs {plan.direct_cost:.6g}, over the budget of {project.budget:g}.")
    if project.objective == "deadline" and not meets(project.confidence, plan.on_time_probability):
        faults.append(f"Its chance of being on time, {plan.on_time_probability:.4g}, is below {project.confidence:g}.")
    return faults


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
    if plan.engine != "simulation" and not np.isnan(plan.objective):
        return plan
    ending = plan.completion_time
    assert ending is not None
    objective, error = objective_value(plan.project, ending.x, ending)
    if ending.engine == "exact":
        return plan.changed(engine="exact", objective=float(objective))
    judged = plan.changed(engine="simulation", objective=float(objective), standard_error=float(error), gap=None)
    if plan.method != "given" and (faults := _faults(judged)):  # chance can still undo a margin
        return judged.changed(message=" ".join([plan.message, *faults]), faults=tuple(faults))
    return judged
