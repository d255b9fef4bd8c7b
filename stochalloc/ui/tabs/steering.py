"""The best policy for a project that is steered as it runs, against the best fixed plan."""

from dataclasses import replace

import param

from ... import plots
from ...model.wording import figure, percent
from ...plots import Picture
from ...plots.drawing.marks import Size
from ...plots.pictures.results import ending
from ...solvers.continuous.pareto import ParetoFront, pareto_front
from ...solvers.plan import Plan
from ..html import forms, markup
from ..html.cards import Sheet, plot, sheet
from ..html.markup import Html, tag
from ..scene import PRICES, Scene
from .base import Playing


def steered(scene: Scene) -> Plan:
    return scene.in_order.by("adaptive", seconds=20)


class Steering(Playing):
    title = "Steering"
    group = "Steer"
    requires = ("amounts",)
    pause = 80

    position = param.Number(0.0, bounds=(0, None), softbounds=(0, 1), label="Time")
    state = param.Integer(0, bounds=(0, None))

    def set_up(self) -> None:
        self.param.position.softbounds = (0, 1.3 * self.context.settings["due_date"])

    def prepare(self, scene: Scene) -> None:
        steered(scene)

    def controls(self) -> list[Html]:
        if self.context.settings["lateness"] == "expected" or callable(self.context.settings["objective"]):
            return self.player()
        why = "Lateness is charged on the mean, so every moment is equally dear and the policy ignores the clock. "
        return [
            *self.player(),
            tag("p", why, forms.button("Charge each late run", "set.lateness", style="link", value="expected")),
        ]

    def click_chain(self, state: int) -> None:
        self.choose(state=int(state))

    @plot("The policy")
    def chain(self, scene: Scene, size: Size) -> Picture:
        picture = plots.policy_chain(steered(scene), self.position, selected=self._chosen(scene), size=size)
        return replace(picture, title=f"{picture.title}: click a state")

    @plot("Resource against time")
    def course(self, scene: Scene, size: Size) -> Picture:
        return plots.policy_course(steered(scene), self._chosen(scene), at=self.position)

    @sheet("The value of reacting", cost=1)
    def value(self, scene: Scene) -> Sheet:
        fixed = scene.plan
        policy = steered(scene)
        names = ["Objective", "Expected cost", "Cost of resource", "Mean time", "On time"]
        saving = max(fixed.objective - policy.objective, 0)
        share = f", or {percent(saving / fixed.objective)} of" if fixed.objective > 0 else " on"
        caption = (
            f"Changing the resource as things turn out saves {figure(saving, 3)}{share} "
            f"the best fixed plan's {figure(fixed.objective)}."
        )
        rows = list(zip(names, _column(fixed), _column(policy)))
        if scene.project.lateness == "expected":
            del rows[0]
        return Sheet("The value of reacting", caption, markup.table(["", "Best fixed plan", "Best policy"], rows))

    @plot("Pareto fronts", cost=4)
    def fronts(self, scene: Scene, size: Size) -> Picture:
        def trace() -> ParetoFront:
            return pareto_front(scene.in_order.project, 13, method="adaptive", **scene.engine)

        adaptive = scene.in_order.recall("adaptive front", trace, without=("due_date", *PRICES))
        return plots.pareto_front(scene.front(), scene.plan, others={"Steered": adaptive})

    @plot("Completion time", cost=2)
    def cdf(self, scene: Scene, size: Size) -> Picture:
        def draw() -> Picture:
            return plots.completion_cdf(ending(steered(scene)), {"Best fixed plan": scene.plan})

        return scene.recall("steered cdf", draw)

    @plot("What a run costs", cost=3)
    def costs(self, scene: Scene, size: Size) -> Picture:
        return scene.recall("costs", lambda: plots.cost_distributions(steered(scene), scene.plan))

    def _chosen(self, scene: Scene) -> int:
        return min(self.state, len(steered(scene).policy.chain) - 1)


def _column(plan: Plan) -> list[str]:
    costs = [figure(cost or 0, 5) for cost in (plan.objective, plan.expected_cost, plan.direct_cost)]
    return [*costs, figure(plan.mean or 0), percent(plan.on_time_probability or 0)]
