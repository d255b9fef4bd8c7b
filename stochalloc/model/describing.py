"""How a project prints: its settings, and a row for each activity."""

from dataclasses import asdict
from typing import TYPE_CHECKING

from .activity import Activity
from .assumptions import marked
from .display import Summary
from .law_syntax import EXPONENTIAL, written_factor
from .laws import Law, OneNumber
from .settings import SETTINGS

if TYPE_CHECKING:
    from .project import Project


def describe(project: "Project") -> Summary:
    rows = [_row(activity, project.uncertainty) for activity in project.activities]
    return Summary(project.name, _facts(project), list(rows[0]), [list(row.values()) for row in rows], project.notes)


def _facts(project: "Project") -> list[tuple[str, object]]:
    shown = {
        "objective": project.objective,
        "due_date": project.due_date,
        "lateness_cost": project.lateness_cost,
        "lateness": project.lateness,
        "indirect_cost": project.indirect_cost or None,
        "confidence": project.confidence,
        "total_resource": project.total_resource,
        "budget": project.budget,
        "goals": project.goals and ", ".join(f"{part} {value:g}" for part, value in asdict(project.goals).items()),
        "uncertainty": None if project.uncertainty == EXPONENTIAL else written_factor(project.uncertainty),
        "calendar": project.calendar and f"from {project.calendar.start}",
        "risks": ", ".join(risk.id for risk in project.risks) or None,
        "correlations": len(project.correlations) or None,
    }
    facts: list[tuple[str, object]] = [("Kind", project.kind)]
    for name, value in shown.items():
        if project.objective in SETTINGS[name].objectives:
            facts.append((SETTINGS[name].label, marked(value, name, project.assumed)))
    return facts


def _row(activity: Activity, uncertainty: Law) -> dict[str, object]:
    def duration(law: Law | None) -> object:
        is_exponential = (activity.uncertainty or uncertainty) == EXPONENTIAL
        return f"{law.mean():g}" if isinstance(law, OneNumber) and not is_exponential else law

    has_bounds = not activity.levels and not activity.is_milestone
    return {
        "Activity": activity.id,
        "Name": activity.name,
        "After": ", ".join(map(str, activity.predecessors)),
        "Not before": activity.not_before or None,
        "Arc": activity.arc and " → ".join(activity.arc),
        "Probability": activity.probability,
        "Work": duration(activity.work),
        "Mean duration": activity.mean_duration,
        "Least mean": activity.min_duration or None,
        "Phases": activity.phases if activity.phases > 1 else None,
        "Uncertainty": activity.uncertainty and written_factor(activity.uncertainty),
        "Cost": activity.cost,
        "x": f"{activity.lower:g} to {activity.upper:g}" if has_bounds else None,
        "Levels": "; ".join(f"{level.resource:g}: {duration(level.duration)}" for level in activity.levels),
    }
