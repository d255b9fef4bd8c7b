"""The completion time in full, against the estimates that planners use."""

from ... import plots
from ...model.objectives import objective_value
from ...model.wording import figure, percent
from ...plots import Picture
from ...plots.drawing.marks import Size
from ...plots.pictures.results import basis, ending
from ...solvers.plan import Plan
from ...timing.completion import CompletionTime
from ..html import markup
from ..html.cards import Sheet, plot, sheet
from ..scene import Scene
from .base import Tab

_ROWS = ["Mean completion time", "On time", "Cost of resource", "The paper's objective", "Really paid on average"]


class Completion(Tab):
    title = "Completion time"
    group = "Uncertainty"
    requires = ("amounts",)
    needs_plan = False
    also_uses = ("lateness_cost",)

    @plot("Density")
    def density(self, scene: Scene, size: Size) -> Picture:
        return plots.completion_density(_result(scene))

    @plot("Percentiles", cost=1)
    def percentiles(self, scene: Scene, size: Size) -> Picture:
        return plots.percentiles(_result(scene))

    @plot("Two kinds of lateness")
    def terms(self, scene: Scene, size: Size) -> Picture:
        return plots.lateness_terms(_result(scene))

    @sheet("The best plan for each", cost=2)
    def plans(self, scene: Scene) -> Sheet:
        if not scene.is_optimised:
            return Sheet("The best plan for each", "Ask above for a plan, and two ways to price lateness come here.")
        expected, of_mean = (scene.variant(objective="cost", lateness=kind).plan for kind in ("expected", "of-mean"))
        more = round((of_mean.expected_cost or 0) - (expected.expected_cost or 0), 5)
        extra = f"{figure(more, 3)} more than" if more > 0 else "the same as"
        caption = (
            f"At a lateness cost of {figure(expected.project.lateness_cost or 0)}, planning for the lateness of the "
            f"mean really costs {extra} planning for each late run."
        )
        rows = list(zip(_ROWS, _column(expected), _column(of_mean)))
        table = markup.table(["Planned for", "Each late run", "The mean (paper)"], rows, [(4, 1), (3, 2)])
        return Sheet("The best plan for each" + basis(expected.engine), caption, table)


def _result(scene: Scene) -> Plan | CompletionTime:
    return scene.plan if scene.is_optimised else scene.entered


def _column(plan: Plan) -> list[str]:
    project = plan.project
    time = ending(plan)
    direct = plan.direct_cost or 0
    papers = objective_value(project.varied(lateness="of-mean"), time.x, time).value
    costs = [figure(cost, 5) for cost in (direct, papers, plan.expected_cost or 0)]
    return [figure(time.mean()), percent(time.cdf(project.due_date)), *costs]
