"""What the decision itself depends on, and scenarios side by side."""

from ... import plots
from ...model.activity import is_one_number
from ...model.law_syntax import written_factor
from ...model.needs_syntax import needs_text
from ...model.objectives import objective_name, objective_of
from ...model.project import Project
from ...model.settings import setting_label
from ...model.wording import figure, marked, percent
from ...plots import Picture
from ...plots.drawing.marks import Size
from ...plots.drawing.names import titles
from ...solvers.plan import Plan
from ...studies.decisions import decision_path
from ...studies.settings import levers
from ...studies.wrong_forecasts import regret
from ..html import markup
from ..html.cards import Sheet, plot, sheet
from ..html.markup import Html
from ..scene import Scene
from .sensitivity import Sweeping, is_small, study_options


class Decision(Sweeping):
    title = "Decision"

    def controls(self) -> list[Html]:
        return [self.control("first")]

    @plot("How the plan moves", cost=1)
    def path(self, scene: Scene, size: Size) -> Picture:
        name = self.first
        points = 13 if is_small(scene.project) else 7
        refine = 24 if is_small(scene.project) else 4
        values = self.values(scene.project, name, points)

        def trace() -> Picture:
            path = decision_path(scene.project, name, values, refine=refine, **study_options(scene))
            return plots.decision_path(path)

        return scene.recall(("decisions", name, values), trace)

    @plot("If an estimate is wrong", cost=2)
    def wrong(self, scene: Scene, size: Size) -> Picture:
        return plots.regret(scene.recall("regret", lambda: regret(scene.project, **study_options(scene))))

    @sheet("Scenarios")
    def scenarios(self, scene: Scene) -> Sheet:
        columns = {"Now": _facts(scene.plan)} | {name: _facts(plan) for name, plan in scene.pins.items()}
        names = dict.fromkeys(name for facts in columns.values() for name in facts)
        rows = [[name, *(facts.get(name, "") for facts in columns.values())] for name in names]
        different = [(r, c) for r, row in enumerate(rows) for c in range(2, len(row)) if row[c] != row[1]]
        caption = "Press Pin at the side, then move a slider: the pinned plan stays here, and on the CDF and the front."
        if scene.pins:
            caption = "The plan as the sliders stand, beside those that are pinned. What differs is marked."
        return Sheet("Scenarios", caption, markup.table(["", *columns], rows, different))

    @plot("Completion time")
    def cdf(self, scene: Scene, size: Size) -> Picture:
        return plots.completion_cdf(scene.plan, scene.pins)


def _facts(plan: Plan) -> dict[str, str]:
    project = plan.project
    facts = {"Objective": objective_name(project)} if project.is_priced else {}
    facts |= {
        setting_label(name): marked(figure(value), name, project.assumed) for name, value in levers(project).items()
    }
    facts |= _other_settings(plan.unordered or project)
    if not objective_of(project).is_chance:
        facts["Its value"] = figure(plan.objective, 5)
    facts["On-time probability"] = percent(plan.on_time_probability or 0)
    facts["Mean completion time"] = figure(plan.mean or 0)
    if project.is_priced:
        facts["Direct cost"] = figure(plan.direct_cost or 0)
    amounts = (plan.allocation or {}).values()
    return facts | {f"x of {name}": figure(x, 3) for name, x in zip(titles(project, 30), amounts)}


def _other_settings(project: Project) -> dict[str, str]:
    """Those that are not one number."""
    facts = {}
    if any(map(is_one_number, project.activities)):
        facts["Uncertainty"] = marked(written_factor(project.uncertainty), "uncertainty", project.assumed)
    if not project.model.has_levels:
        real = [activity for activity in project.activities if not activity.is_milestone] or project.activities
        facts["Allocation bounds"] = f"{min(a.lower for a in real):g} to {max(a.upper for a in real):g}"
    if project.capacities:
        facts["Capacities"] = needs_text(project.capacities)
        facts["Levelling"] = project.levelling
    if "goals" in objective_of(project).uses and project.goals:
        facts["Cost weight"] = figure(project.goals.cost_weight)
    return facts
