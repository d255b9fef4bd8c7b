"""The problem in two plain sentences, and its objective with the live value of each term."""

from ...model.assumptions import due_in_words, marked
from ...model.kinds import AlternativeModel, ContinuousModel
from ...model.project import Project
from ...plots.drawing.style import figure, percent
from ...solvers.plan import Plan
from ..html.glossary import with_terms
from ..html.markup import Html, tag


def statement(project: Project) -> Html:
    return tag("p.statement", with_terms(f"{_situation(project)} {_question(project)}"))


def aim(plan: Plan) -> Html:
    """Such as: minimise the cost of resource + 3 times lateness = 62.36, with its value under each term."""
    project = plan.project
    ending = plan.completion_time
    assert ending is not None
    due = figure(project.due_date or 0) + (" working days" if project.calendar else "")
    chance = f"P(T ≤ {due})"
    if project.objective == "on-time":
        return _line("Maximise ", _term(chance, percent(plan.objective)))
    direct = _term("cost of resource", figure(plan.direct_cost or 0))
    if project.objective == "goals":
        goals = project.goals
        assert goals is not None
        cost = ["(", direct, f" − {figure(goals.cost)}) / {figure(goals.cost_weight)}"]
        time = ["(", _term("E[T]", figure(ending.mean())), f" − {figure(goals.mean)}) / {figure(goals.mean_weight)}"]
        return _line("Minimise z, the larger of ", *cost, " and ", *time)
    terms: list[object] = [direct]
    if project.indirect_cost:
        terms += [f" + {figure(project.indirect_cost)} × ", _term("E[T]", figure(ending.mean()))]
    if project.objective == "deadline":
        held = f", keeping {chance} at {percent(project.confidence, 0)}" if ending.var() else f", keeping T ≤ {due}"
        return _line("Minimise ", *terms, held)
    late = _term(f"E[max(0, T − {due})]", figure(round(ending.tardiness(), 9)))
    if project.lateness == "of-mean":
        late = _term(f"max(0, E[T] − {due})", figure(round(max(ending.mean() - (project.due_date or 0), 0), 6)))
    price = f" + {figure(project.lateness_cost or 0)} × "
    return _line("Minimise ", *terms, price, late, " = ", tag("b", figure(plan.objective)))


def _line(*parts: object) -> Html:
    return tag("p.aim", *parts, with_terms(", where T is the [[completion time]]."))


def _term(name: str, value: str) -> Html:
    return tag("span.part", tag("span", name), " ", tag("b", value))


def _situation(project: Project) -> str:
    model = project.model
    count = sum(not activity.is_milestone for activity in project.activities)
    activities = f"{count:,} [[activities|activity]]" if count != 1 else "one [[activity]]"
    if isinstance(model, AlternativeModel):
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


def _question(project: Project) -> str:
    due = due_in_words(project)
    total = "" if project.total_resource is None else f", with {figure(project.total_resource)} to share"
    if project.objective == "cost":
        price = marked(figure(project.lateness_cost or 0), "lateness_cost", project.assumed)
        unit = "day" if project.calendar else "unit of time"
        return f"It is due at {due} and each {unit} late costs {price}{total}: what x should each activity get?"
    if project.objective == "deadline":
        return f"It must finish by {due}{total}: what is the cheapest x for each activity that will do?"
    if project.objective == "on-time":
        return f"It is due at {due}{total}: what x for each activity gives the best chance of being on time?"
    assert project.goals is not None
    hopes = f"a cost of {figure(project.goals.cost)} and a mean time of {figure(project.goals.mean)}"
    hopes = marked(hopes, "goals", project.assumed)
    return f"One hopes for {hopes}: what x for each activity comes nearest to both [[goals|goal attainment]]?"
