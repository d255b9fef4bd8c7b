"""A plan as a web page that opens offline."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from html import escape
from typing import Any

from ..model.display import summary_of
from ..model.errors import MethodError, TooLargeError
from ..solvers.continuous.pareto import pareto_front as trace_front
from ..solvers.plan import Plan
from ..studies.curves import budget_curve
from .drawing.page import page
from .drawing.picture import Picture
from .pictures.branching import branches, path_cdfs
from .pictures.chain import markov_chain
from .pictures.distribution import completion_cdf
from .pictures.front import pareto_front
from .pictures.gantt import gantt
from .pictures.levels import chosen_levels, level_laws, probability_curve
from .pictures.network import network
from .pictures.search import fibonacci_search


def report(plan: Plan) -> str:
    """The answer, every picture that applies, and the project that it came from."""
    project = plan.project
    intro = f"<p>{escape(project.description)}</p>{summary_of(plan).html(most_rows=None)}"
    return page(project.name, [intro, *_pictures(plan), summary_of(project).html(most_rows=None)])


def _pictures(plan: Plan) -> Iterator[Picture]:
    project, engine = plan.project, plan.engine_options
    options: dict[str, Any] = {"engine": engine.name, "max_states": engine.max_states}
    makers: list[Callable[[Plan], Picture]] = [completion_cdf]
    if project.kind == "continuous":
        makers += [network, gantt, markov_chain, fibonacci_search]
        makers.append(
            lambda plan: pareto_front(trace_front(project, 11, **options), plan, show_goal=project.objective == "goals")
        )
    else:
        makers += [chosen_levels, gantt] if project.kind == "levels" else [branches, path_cdfs]
        makers.append(lambda plan: level_laws(project, plan.allocation))
        makers.append(lambda plan: probability_curve(budget_curve(project, points=20, time_limit=2, **options), plan))
    for make in makers:
        with suppress(MethodError, TooLargeError):
            yield make(plan)
