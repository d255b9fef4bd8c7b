"""The problem in two plain sentences, and its objective with the live value of each term."""

from ...model.calendar import in_words
from ...model.kinds import ContinuousModel
from ...model.objectives import Term, objective_of
from ...model.project import Project
from ...solvers.plan import Plan
from ..html.glossary import with_terms
from ..html.markup import Html, tag


def statement(project: Project) -> Html:
    return tag(
        "p.statement", with_terms(f"{_situation(project)}{_so_far(project)} {objective_of(project).question(project)}")
    )


def formula(plan: Plan) -> Html:
    """Such as: minimise the cost of resource + 3 times lateness = 62.36, with its value under each term."""
    project = plan.project
    ending = plan.completion_time
    assert ending is not None
    parts = objective_of(project).formula(project, project.model.direct_cost(ending.x), ending, plan.objective)
    return tag("p.aim", *map(_part, parts), with_terms(", where T is the [[completion time]]."))


def _part(part: str | Term) -> object:
    if isinstance(part, str):
        return part
    value = tag("b", part.value)
    return tag("span.part", tag("span", part.name), " ", value) if part.name else value


def _situation(project: Project) -> str:
    model = project.model
    count = sum(not activity.is_milestone for activity in project.activities)
    activities = f"{count:,} [[activities|activity]]" if count != 1 else "one [[activity]]"
    if model.has_branches:
        return (
            f"Chance picks one path through these {activities}, and each on it takes a random time that is shorter "
            "at a higher [[resource level]] x."
        )
    if not isinstance(model, ContinuousModel):
        return f"This project has {activities}; each takes a random time, shorter at a higher [[resource level]] x."
    taking = "a random time" if project.risks or any(shape.var() for shape in model.shapes) else "a known time"
    if any(activity.mean_duration is not None for activity in project.activities):
        effect = "more [[resource]] x makes one faster but dearer, by its own curves"
    else:
        effect = "with x times the usual [[resource]], one runs x times as fast and costs more"
    return f"This project has {activities} that each take {taking}; {effect}."


def _so_far(project: Project) -> str:
    status = project.model.status
    if status is None:
        return ""
    return f" It is under way, at {in_words(status.time, project.calendar)}: costs count only the work that is left."
