"""A levelled schedule as a class follows it: its decisions in words, and the load on each resource."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...model.project import Project
from ...model.resources import RULES, resource_names
from ...model.values import TOLERANCE, meets
from ...model.wording import figure
from ...timing.levelling.hand_overs import with_hand_overs
from ...timing.levelling.levelled import Levelled
from ...timing.levelling.schemes import Step

_NAMED = 5


class Decision(NamedTuple):
    time: float
    started: tuple[str, ...]
    waiting: tuple[str, ...]
    text: str


def as_scheduled(project: Project, x: np.ndarray, found: Levelled) -> Project:
    """With the hand-overs as links. The parallel scheme never goes back in time, where a negative lag might."""
    ordered = with_hand_overs(project, found.hand_overs)
    early = ordered.model.precedence.early_starts(ordered.model.planned_durations(x))
    is_held = ~meets(found.starts, early + TOLERANCE * found.length)
    if not is_held.any():
        return ordered
    starts = zip(ordered.activities, found.starts.tolist(), is_held)
    return ordered.varied(activities=[own.replace(not_before=start) if held else own for own, start, held in starts])


def decisions_of(project: Project, x: np.ndarray, found: Levelled, scheme: str) -> tuple[Decision, ...]:
    """Milestones are left out."""
    ids = project.ids
    finishes = found.starts + project.model.planned_durations(x)
    is_serial = scheme == "serial" and project.levelling in RULES and not project.model.has_calendars
    decisions = []
    for step in found.steps:
        started = tuple(ids[a] for a in step.started if not project.model.activities[a].is_milestone)
        waiting = tuple(ids[a] for a in step.waiting if not project.model.activities[a].is_milestone)
        if not started and (is_serial or not waiting):
            continue
        if is_serial:
            rivals = f" It goes before {_listed(waiting)} on the list." if waiting else ""
            text = f"{started[0]} is placed at {figure(step.time)}, as early as it fits.{rivals}"
        else:
            action = f"start {_listed(started)}" if started else "nothing starts"
            text = f"At {figure(step.time)}, {action}.{_why_waiting(project, found, finishes, step)}"
        decisions.append(Decision(step.time, started, waiting, text))
    return tuple(decisions)


def _why_waiting(project: Project, found: Levelled, finishes: np.ndarray, step: Step) -> str:
    shared = project.model.shared
    if shared is None or not step.waiting:
        return ""
    is_running = meets(found.starts, step.time) & ~meets(finishes, step.time)
    free = shared.capacities - shared.needs[is_running].sum(axis=0)
    first, *others = step.waiting
    also = f" {_listed([project.ids[a] for a in others])} must wait too." if others else ""
    if (shared.needs[first] <= free).all():
        return f" {project.ids[first]} would fit, but is held back to keep room for another.{also}"
    short = int(np.argmax(shared.needs[first] > free))
    need, left = (figure(shared.ticks[short].amount(int(ticks))) for ticks in (shared.needs[first, short], free[short]))
    return f" {project.ids[first]} waits: it needs {need} of {shared.names[short]}, and {left} is left.{also}"


def _listed(ids: Sequence[str]) -> str:
    if len(ids) > _NAMED:
        return f"{', '.join(ids[:_NAMED])} and {len(ids) - _NAMED:,} more"
    return ids[0] if len(ids) == 1 else f"{', '.join(ids[:-1])} and {ids[-1]}"


def loads(project: Project, starts: np.ndarray, durations: np.ndarray) -> pd.DataFrame:
    """Times that differ only by rounding are one."""
    names = resource_names(project.activities)
    needs = np.array([[activity.needs.get(name, 0.0) for name in names] for activity in project.model.activities])
    moments = np.concatenate([starts, starts + durations, [0.0]])
    order = np.argsort(moments, kind="stable")
    changes = np.vstack([needs, -needs, np.zeros(len(names))])[order]
    is_last = np.append(np.diff(moments[order]) > TOLERANCE * moments.max(), True)
    in_use = np.cumsum(changes, axis=0)[is_last].round(9) + 0.0
    return pd.DataFrame(in_use, pd.Index(moments[order][is_last], name="time"), names)
