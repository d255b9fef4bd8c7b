"""The one entry point to every method."""

import inspect
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.errors import MethodError, located, suggestion
from ..model.objectives import objective_of, only_the_default_method
from ..model.progress import Progress, watching
from ..model.project import Project, checked
from ..model.values import Seed, choice, name_of, number
from ..timing.counting import counting, note_evaluation
from ..timing.engines import Engine
from .alternative.adaptive import adaptive
from .alternative.fixed import best_fixed_plan
from .alternative.lexicographic import lexicographic
from .continuous.convex import convex
from .continuous.euler import euler
from .continuous.fibonacci import fibonacci
from .continuous.grid import grid
from .fixed_order import in_fixed_order
from .judging import finished, given_plan
from .levels.branch_and_bound import branch_and_bound as levels_branch_and_bound
from .levels.decompose import decompose
from .levels.enumeration import enumerate_allocations
from .levels.local_search import local_search
from .levels.series import series_policy
from .on_calendars import on_calendars
from .own_method import own_method
from .own_objective import own_objective
from .plan import Plan
from .request import Request
from .steering.adaptive import steer
from .time_limit import with_time_to_judge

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
    method: str | Callable[..., Any] | None = None,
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
    method : str or function, optional
        By default the one that finds the true optimum. Continuous projects also have "fibonacci", "grid", "euler"
        and "adaptive"; levels have "enumerate", "decompose", "adaptive" and "local-search"; and alternative networks
        have "lexicographic" and "adaptive". A function of your own takes the project, and returns an allocation: by id,
        in order, or as a plan. Its calls of `evaluate` and `completion_time` are counted, and keep the time limit.
    engine, max_states, samples, rng, progress
        As for `completion_time`.
    start : mapping of id to float, optional
        The allocation at which a search begins.
    time_limit : float, optional
        After this many seconds, the best plan so far is returned.
    **options
        The method's own, such as `probe`, `width` and `min_gain` for "fibonacci", or those of your function.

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
    began = time.monotonic()
    name = method_name(checked(project), method)
    with located(place="The time limit"):
        deadline = np.inf if time_limit is None else began + number(time_limit)
    project = project.ready()
    chosen = _engine(project, engine, max_states, samples, rng)
    request = Request(project, chosen, None if start is None else project.model.vector(start), deadline, name)
    with watching(progress), counting(None):
        if callable(method):
            plan = own_method(request, method, options)
        elif name == "convex":
            plan = _in_time(request, options)
        else:
            plan = _by_name(request, options)
    plan = plan.changed(seconds=time.monotonic() - began)
    note_evaluation(plan)
    return plan


def _in_time(request: Request, options: dict[str, Any]) -> Plan:
    shortened = with_time_to_judge(request)
    plan = _by_name(shortened, options)
    runs = shortened.engine.samples
    if runs == request.engine.samples or plan.engine != "simulation":
        return plan
    return plan.changed(message=f"{plan.message} To keep the time limit, only {runs:,} runs were simulated.")


def _by_name(request: Request, options: dict[str, Any]) -> Plan:
    methods = methods_for(request.project)
    options = _checked_options(request.method, methods[request.method], options)

    is_default = request.method == next(iter(methods))

    def directly(own: Request) -> Plan:
        return finished(methods[request.method](own, **options))

    def solved(own: Request) -> Plan:
        needs_approximation = own.project.model.has_calendars and not callable(own.project.objective)
        if request.method == "adaptive":  # whose policy could not be judged on the real calendars
            own.project.model.refuse_calendars("The adaptive method")
        return on_calendars(own, directly, is_thorough=is_default) if needs_approximation else directly(own)

    if not request.project.model.is_levelled:
        return solved(request)
    return in_fixed_order(request, solved, alternates=is_default)


def methods_for(project: Project) -> Mapping[str, Method]:
    return {"local-search": own_objective} if callable(project.objective) else METHODS[project.kind]


def method_name(project: Project, method: str | Callable[..., Any] | None) -> str:
    """A user's function is told apart from a method of the same name."""
    if callable(method):
        name = name_of(method)
        is_taken = name == "given" or any(name in names for names in METHODS.values())
        return f"own {name}" if is_taken else name
    methods = methods_for(project)
    if isinstance(method, str) and method not in methods and method in METHODS[project.kind]:
        raise only_the_default_method(project)
    with located(place=f"The method for this {project.kind} project"):
        return next(iter(methods)) if method is None else choice(method, methods, MethodError)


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
    project = checked(project).ready()
    request = Request(project, _engine(project, engine, max_states, samples, rng), method="given")
    plan = given_plan(request, project.model.vector(allocation), "As given.", evaluations=1)
    note_evaluation(plan)
    return plan


def _engine(project: Project, name: str, max_states: int | None, samples: int | None, rng: Seed) -> Engine:
    engine = Engine.of(name, max_states, samples, rng)
    if not objective_of(project).is_simulated:
        return engine
    if name == "exact":
        raise MethodError("An objective of your own is a function of simulated runs, so it cannot be exact.")
    return replace(engine, name="simulation")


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
