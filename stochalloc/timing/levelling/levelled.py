"""A levelled schedule for fixed durations: by a rule, or the shortest."""

import time
from dataclasses import dataclass, replace
from threading import Lock

import numpy as np
from cachetools import LRUCache, cached

from ...model.caching import forgettable
from ...model.errors import CycleError
from ...model.project import Project
from ...model.resources import RULES
from ...model.values import meets
from ..stand_ins import on_one_calendar, paces
from .hand_overs import HandOver, hand_overs, with_hand_overs
from .problem import Problem
from .rules import priority_list
from .schemes import SCHEMES, Generated, Step
from .shortest import shortest

DEFAULT_SECONDS = 10.0
_MOST_WITH_ALL_RULES = 200  # activities


@dataclass(frozen=True, eq=False)
class Levelled:
    """No schedule is shorter than `lower_bound`."""

    starts: np.ndarray
    length: float
    lower_bound: float
    steps: list[Step]
    hand_overs: tuple[HandOver, ...]


def levelled(project: Project, x: np.ndarray, scheme: str = "parallel", seconds: float = DEFAULT_SECONDS) -> Levelled:
    """On the planned durations. With no time, the best is the best of the rules."""
    level = _on_calendars if project.model.has_calendars else _levelled
    return level(project, project.model.planned_durations(x), scheme, seconds)


def planned_length(project: Project, x: np.ndarray) -> float:
    """With every wait for a resource."""
    return levelled(project, x).length if project.model.is_levelled else project.model.planned_length(x)


def _key(project: Project, durations: np.ndarray, *options: object) -> tuple:
    return project.model, durations.tobytes(), *options


@forgettable
@cached(LRUCache(32), key=_key, lock=Lock())
def _levelled(project: Project, durations: np.ndarray, scheme: str, seconds: float) -> Levelled:
    """A negative lag can let an activity hand over to its own predecessor, which links cannot say. It is then held."""
    problem = Problem(project.model, durations)
    try:
        return _found(project, problem, scheme, seconds)
    except CycleError:
        held = _found(project, Problem(project.model, durations, keeps_order=True), scheme, seconds)
        return replace(held, lower_bound=problem.simple_bound())


@forgettable
@cached(LRUCache(32), key=_key, lock=Lock())
def _on_calendars(project: Project, durations: np.ndarray, scheme: str, seconds: float) -> Levelled:
    """Orders are found on one calendar, and judged on the real ones. Only the links give a true lower bound."""
    simple = on_one_calendar(project)
    is_small = project.levelling not in RULES and len(durations) <= _MOST_WITH_ALL_RULES
    stand_ins = [simple, *(simple.varied(levelling=rule) for rule in RULES if is_small)]
    judged = []
    for stand_in in stand_ins:
        links = _levelled(stand_in, durations * paces(project.model), scheme, seconds).hand_overs
        judged.append((links, with_hand_overs(project, links).model.precedence))
    links, ordered = min(judged, key=lambda pair: pair[1].length(durations))
    starts = ordered.early_starts(durations)
    steps = [Step(time, tuple(np.flatnonzero(starts == time).tolist()), ()) for time in np.unique(starts).tolist()]
    return Levelled(starts, ordered.length(durations), project.model.precedence.length(durations), steps, links)


def _found(project: Project, problem: Problem, scheme: str, seconds: float) -> Levelled:
    model = project.model
    assert model.shared is not None
    if model.shared.levelling in RULES:
        starts, steps = SCHEMES[scheme](problem, priority_list(model, problem.durations, model.shared.levelling))
        links = hand_overs(model, starts, starts + problem.durations, problem.rounding)
        with_hand_overs(project, links)  # which refuses hand-overs that form a cycle
        return Levelled(starts, problem.length(starts), problem.simple_bound(), steps, links)

    deadline = time.monotonic() + seconds
    starts = _best_of_the_rules(problem, deadline).starts
    links = hand_overs(model, starts, starts + problem.durations, problem.rounding)
    bound = problem.simple_bound()
    if not meets(problem.length(starts), bound) and time.monotonic() < deadline:
        better = shortest(problem, starts, seconds, deadline)
        bound = max(bound, better.lower_bound)
        if better.starts is not None and better.finishes is not None:
            other = hand_overs(model, better.starts, better.finishes, 0)
            links = min(links, other, key=lambda own: problem.length(_early_starts(project, problem, own)))
    starts = _early_starts(project, problem, links)
    length = problem.length(starts)
    return Levelled(starts, length, length if meets(length, bound) else bound, _in_time_order(problem, starts), links)


def _best_of_the_rules(problem: Problem, deadline: float) -> Generated:
    """A small project tries them all, however little time there is, so that its answer does not hang on the clock."""
    found: list[Generated] = []
    for rule in RULES:
        order = priority_list(problem.model, problem.durations, rule)
        for scheme in SCHEMES.values():
            if not found or len(order) <= _MOST_WITH_ALL_RULES or time.monotonic() < deadline:
                found.append(scheme(problem, order))
    return min(found, key=lambda own: problem.length(own.starts))


def _early_starts(project: Project, problem: Problem, links: tuple[HandOver, ...]) -> np.ndarray:
    return with_hand_overs(project, links).model.precedence.early_starts(problem.durations)


def _in_time_order(problem: Problem, starts: np.ndarray) -> list[Step]:
    """A step for each moment at which something starts, becomes ready, or gives a resource back."""
    released = np.array(problem.earliest, float)
    for gap in problem.gaps:
        released[gap.target] = max(released[gap.target], starts[gap.source] + gap.distance)
    margin = 8 * problem.rounding  # times that are closer are one moment
    waits = problem.holds & (released < starts - margin)
    moments = np.unique([*starts, *released[waits], *(starts + problem.durations)[problem.holds]])
    steps = []
    for now in moments[np.append(True, np.diff(moments) > margin)].tolist():
        soon = now + margin
        started = np.flatnonzero((now <= starts) & (starts <= soon))
        waiting = np.flatnonzero(waits & (released <= soon) & (soon < starts))
        steps.append(Step(now, tuple(started.tolist()), tuple(waiting.tolist())))
    return steps
