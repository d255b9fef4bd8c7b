"""Simpler projects, with the same activities in the same order, that stand in for one that an engine cannot take."""

from collections.abc import Callable
from threading import Lock
from typing import Any
from weakref import WeakKeyDictionary

from cachetools import cached

from ..model.activity import Activity
from ..model.calendar_precedence import CalendarPrecedence
from ..model.kinds import ContinuousModel, Model
from ..model.links import Link
from ..model.precedence import LinkRecord
from ..model.project import Project
from ..model.scaling import scaled_durations
from ..model.settings import SETTINGS, names_with_role
from ..model.values import meets


def _for_each_model(function: Callable[[Project], Any]) -> Callable[[Project], Any]:
    return cached(WeakKeyDictionary(), key=lambda project: project.model, lock=Lock())(function)


def on_one_calendar(project: Project) -> Project:
    """An approximation, in which each duration and lag takes the project time that it does on average."""
    if not project.model.has_calendars:
        return project
    others = [name for name in SETTINGS if name not in names_with_role("durations")]
    settings = {name: getattr(project, name) for name in others}
    return _on_one_calendar(project).varied(**settings, assumed={}, notes=project.notes)


def of_what_is_left(project: Project) -> Project:
    """The same project, in which the activities are themselves what is left at the status date."""
    if project.model.status is None:
        return project
    return project.varied(activities=project.model.activities, status_date=None)


def paces(model: Model) -> list[float]:
    """The factor on each duration in that approximation."""
    assert isinstance(model.precedence, CalendarPrecedence)
    return [model.precedence.pace(activity.calendar) for activity in model.activities]


@_for_each_model
def _on_one_calendar(project: Project) -> Project:
    model = project.model
    assert project.calendar is not None
    activities = [_paced(model, position, pace) for position, pace in enumerate(paces(model))]
    return _with_activities(project, activities, calendar=project.calendar.changed(others=None))


def _paced(model: Model, position: int, pace: float) -> Activity:
    assert isinstance(model.precedence, CalendarPrecedence)
    activity = model.activities[position]
    links = []
    for link in activity.links:
        of_lag = model.precedence.pace(link.calendar or activity.calendar)
        links.append(Link(link.id, link.type, link.lag if link.share else of_lag * link.wait))
    fields: dict[str, Any] = {"predecessors": links, "calendar": None}
    if pace != 1 and not activity.is_milestone:
        fields |= scaled_durations(activity, pace)
        if isinstance(model, ContinuousModel) and activity.cost is None:  # which would otherwise follow the duration
            fields["cost"] = f"{model.curves.usual_price(position):.15g}*x"
    return activity.replace(**fields)


@_for_each_model
def rest_of(project: Project) -> Project | None:
    """What is left of a project under way, with time counted from the status date; or None if that is not a plain
    network. What has finished is a milestone that nothing waits for."""
    model = project.model
    if model.status is None or model.has_calendars or model.is_levelled:
        return None
    now = model.status.time
    activities = []
    for activity, links in zip(model.activities, model.precedence.entering):
        is_over = activity.started is not None and activity.is_milestone and activity.pinned
        links = tuple(link for link in links if not _is_spent(model, link, now))
        is_plain = all(link.type == "FS" and not link.lag and not link.share for link in links)
        if not (is_plain and meets(activity.not_before, now) and (is_over or meets(now, activity.not_before))):
            return None
        predecessors = tuple(dict.fromkeys(model.ids[link.source] for link in links))
        activities.append(
            activity.with_checked(predecessors=predecessors, arc=None, not_before=0.0, pinned=False, started=None)
        )
    if all(activity.is_milestone for activity in activities):
        return None
    return _with_activities(project, activities, capacities=None)


def _is_spent(model: Model, link: LinkRecord, now: float) -> bool:
    """Whether it comes from something that has happened, and its lag is used up."""
    source = model.activities[link.source]
    has_happened = source.pinned and (source.is_milestone or not link.of_source)
    return has_happened and meets(source.not_before + link.lag, now)


def _with_activities(project: Project, activities: list[Activity], **changes: Any) -> Project:
    settings = {name: getattr(project, name) for name in names_with_role("durations") if name != "status_date"}
    return Project(activities, **settings | changes)
