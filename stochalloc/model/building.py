"""From a project's activities and settings to its model."""

from collections.abc import Sequence
from typing import Any

from .activity import Activity
from .calendar import ALL_HOURS, Calendar, with_all_hours
from .calendar_precedence import calendars_of
from .errors import ProjectError
from .kinds import Model, kind_of
from .network import Network, link
from .resources import SharedResources
from .under_way.standing import as_it_stands


def model_of(project: Any, network: Network) -> Model:
    """`network` is that of its activities as they were planned."""
    kind = kind_of(project.activities)
    is_levelled = bool(project.capacities) and project.levelling != "none"
    chance = project.uncertainty, project.risks, project.correlations
    activities = project.activities
    status = baseline = None
    if project.status_date is not None or any(activity.has_progress for activity in activities):
        if kind.has_branches:
            raise ProjectError("An alternative network takes no status date; follow one with Run.")
        baseline = kind(activities, network, *chance, None, project.calendar)
        activities, status = as_it_stands(baseline, project.status_date, project.progress_logic, is_levelled)
        network = link(activities)
    shared = SharedResources(activities, project.capacities, project.levelling) if is_levelled else None
    return kind(activities, network, *chance, shared, project.calendar, status, baseline)


def with_calendars_named(calendar: Calendar, activities: Sequence[Activity]) -> Calendar:
    """The calendar that never rests is added once something asks for it."""
    is_wanted = ALL_HOURS not in calendar.others and any(ALL_HOURS in calendars_of(own) for own in activities)
    return with_all_hours(calendar) if is_wanted else calendar
