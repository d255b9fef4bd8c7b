"""Renaming and deleting activities, so that whatever names them stays sound."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ...model.activity import Activity
from ...model.correlations import Correlation
from ...model.errors import brief
from ...model.links import Link
from ...model.project import Project
from ...model.risks import Risk
from .table import Removal


def renamed(project: Project, activities: Sequence[Activity]) -> Project:
    """The project with these activities, which are its own in their order, some under new ids."""
    new = {old.id: now.id for old, now in zip(project.activities, activities) if old.id != now.id}
    if not new:
        return project.replace(activities=activities)

    def relinked(activity: Activity) -> Activity:
        if new.keys().isdisjoint(link.id for link in activity.links):
            return activity
        return activity.replace(
            predecessors=[Link(new.get(k.id, k.id), k.type, k.lag, k.calendar) for k in activity.links]
        )

    risks = [_about(risk, [new.get(id, id) for id in risk.activities]) for risk in project.risks]
    groups = [Correlation([new.get(id, id) for id in group.activities], group.rank) for group in project.correlations]
    return project.replace(activities=list(map(relinked, activities)), risks=risks, correlations=groups)


def without(project: Project, activities: Sequence[Activity], gone: Collection[int]) -> Removal:
    """What waited for a deleted activity now waits for its predecessors. A risk that struck nothing else goes too."""
    deleted = {activities[position].id: activities[position] for position in gone}
    left = [_bypassing(activity, deleted) for activity in activities if activity.id not in deleted]
    left, notes = _with_whole_chances(left, deleted.values())
    for activity in activities:
        for link in activity.links:
            if link.id in deleted and activity.id not in deleted and not link.is_plain:
                notes.append(f"Activity {brief(activity.id)} has lost the type and the lag of its link {link}.")
    lost: dict[str, list[int]] = {"activities": list(gone), "risks": [], "correlations": []}
    risks = []
    for position, risk in enumerate(project.risks):
        if ids := [id for id in risk.activities if id not in deleted]:
            risks.append(_about(risk, ids))
        else:
            lost["risks"].append(position)
            notes.append(f"The risk {brief(risk.id)} struck nothing else, so it is deleted too.")
    groups = []
    for position, group in enumerate(project.correlations):
        if len(ids := [id for id in group.activities if id not in deleted]) > 1:
            groups.append(Correlation(ids, group.rank))
        else:
            lost["correlations"].append(position)
            notes.append(f"Correlated group {position + 1} has no two activities left, so it is deleted too.")
    return Removal(project.replace(activities=left, risks=risks, correlations=groups), notes, lost)


def _about(risk: Risk, ids: Sequence[str]) -> Risk:
    fields: dict[str, Any] = vars(risk) | {"activities": ids}
    return Risk(**fields)


def _bypassing(activity: Activity, deleted: Mapping[str, Activity]) -> Activity:
    if deleted.keys().isdisjoint(link.id for link in activity.links):
        return activity
    links = []
    seen = set()
    waiting = list(reversed(activity.links))
    while waiting:
        link = waiting.pop()
        if link.id not in deleted:
            links.append(link)
        elif link.id not in seen:
            seen.add(link.id)
            waiting += reversed(deleted[link.id].links)
    return activity.replace(predecessors=links)


def _with_whole_chances(left: list[Activity], deleted: Collection[Activity]) -> tuple[list[Activity], list[str]]:
    """The branches that remain at a node share the chance of one that is deleted."""
    nodes = {activity.arc[0] for activity in deleted if activity.arc and activity.probability}
    totals: dict[str, float] = defaultdict(float)
    for activity in left:
        if activity.arc and activity.arc[0] in nodes:
            totals[activity.arc[0]] += activity.probability or 0

    def rescaled(activity: Activity) -> Activity:
        total = activity.arc and totals.get(activity.arc[0])
        return activity.replace(probability=(activity.probability or 0) / total) if total else activity

    notes = [f"The branches that remain at node {brief(node)} are scaled to a total of one." for node in totals]
    return list(map(rescaled, left)), notes
