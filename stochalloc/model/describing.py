"""How a project prints: its settings, and a row for each activity."""

from dataclasses import asdict
from typing import TYPE_CHECKING

from .activity import PROGRESS_FIELDS, Activity, Level
from .display import Summary
from .law_syntax import EXPONENTIAL, written_factor
from .laws import Law, OneNumber
from .needs_syntax import needs_text
from .objectives import objective_of
from .settings import SETTINGS, bears_on, lever_names
from .wording import marked

if TYPE_CHECKING:
    from .project import Project


def describe(project: "Project") -> Summary:
    rows = [_row(activity, project.uncertainty) for activity in project.activities]
    return Summary(project.name, _facts(project), list(rows[0]), [list(row.values()) for row in rows], project.notes)


def _facts(project: "Project") -> list[tuple[str, object]]:
    objective = objective_of(project)
    unlike_a_number = {
        "objective": objective.name,
        "goals": project.goals and ", ".join(f"{part} {value:g}" for part, value in asdict(project.goals).items()),
        "uncertainty": None if project.uncertainty == EXPONENTIAL else written_factor(project.uncertainty),
        "calendar": project.calendar and f"from {project.calendar.start}",
        "capacities": needs_text(project.capacities) or None,
        "levelling": project.levelling if project.capacities else None,
        "risks": ", ".join(risk.id for risk in project.risks) or None,
        "correlations": len(project.correlations) or None,
    }
    facts: list[tuple[str, object]] = [("Kind", project.kind)]
    for name in dict.fromkeys(["objective", *lever_names(), *unlike_a_number]):
        value = unlike_a_number.get(name, getattr(project, name))
        is_unused = SETTINGS[name].is_folded and value == SETTINGS[name].default
        if bears_on(objective, name) and not is_unused:
            facts.append((SETTINGS[name].label, marked(value, name, project.assumed)))
    return facts


def _row(activity: Activity, uncertainty: Law) -> dict[str, object]:
    def duration(law: Law | None) -> object:
        is_exponential = (activity.uncertainty or uncertainty) == EXPONENTIAL
        return f"{law.mean():g}" if isinstance(law, OneNumber) and not is_exponential else law

    def price(level: Level) -> str:
        return "" if level.cost is None else f" (cost {level.cost:g})"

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
        "Needs": needs_text(activity.needs),
        "Calendar": activity.calendar,
        **{name.replace("_", " ").capitalize(): getattr(activity, name) for name in PROGRESS_FIELDS},
        "x": f"{activity.lower:g} to {activity.upper:g}" if has_bounds else None,
        "Levels": "; ".join(
            f"{level.resource:g}{price(level)}: {duration(level.duration)}" for level in activity.levels
        ),
    }
