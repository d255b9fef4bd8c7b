"""Simulating a real schedule on its two calendars, against the same on one."""

import stochalloc as sa
from tests.benchmarks.measuring import find, seconds, show, timed


def on_one(project):
    activities = [
        activity.replace(calendar=None, predecessors=[sa.Link(k.id, k.type, k.lag) for k in activity.links])
        for activity in project.activities
    ]
    calendar = sa.Calendar(project.calendar.start, project.calendar.workdays, project.calendar.holidays)
    return project.replace(activities=activities, calendar=calendar)


def simulating(project):
    sa.completion_time(project).criticality()  # which may compile
    return timed(lambda: sa.completion_time(project).criticality(), budget=4)[1]


def run(corpus):
    if path := find(corpus, "roads_two_calendars.xer"):
        project = sa.load(path)
        assert sa.schedule(project).finish == project.stored_finish
        two, one = simulating(project), simulating(on_one(project))
        show(f"{len(project.ids):,} activities, two calendars", f"{seconds(two)}: {two / one:.1f} times one calendar")
