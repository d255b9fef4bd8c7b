"""Cost against time: goals, the fronts, and the Euler method."""

from dataclasses import replace
from typing import Any

import param

from ... import plots
from ...model.values import rounded
from ...plots import Picture
from ...plots.drawing.marks import Size
from ..html import forms
from ..html.cards import Sheet, plot
from ..html.markup import Html
from ..scene import Scene
from ..state.event import Event
from ..state.settings import GOALS
from .base import Tab


class TradeOff(Tab):
    title = "Trade-off"
    group = "Optimise"
    requires = ("amounts",)
    also_uses = GOALS

    against = param.Selector(objects={"On-time probability": "on-time", "Variance": "variance"}, label="Second front")
    steps = param.Integer(10, bounds=(1, None), softbounds=(2, 60), step=1, label="Euler steps")
    dt = param.Number(1.0, bounds=(0, None), label="Step length")

    def set_up(self) -> None:
        self.param.update(self.known.get("euler") or {"steps": 10, "dt": 1.0})
        self.param.dt.softbounds = (self.dt / 20, 3 * self.dt)

    def controls(self) -> list[Html]:
        automatic = forms.button("Automatic steps", "tab.automatic", disabled=self._is_automatic)
        return [*map(self.control, ("against", "steps", "dt")), automatic]

    def on_automatic(self, _: Event) -> None:
        self.forget("steps", "dt")

    def click_front(self, point: int) -> dict[str, Any]:
        """A point of the front is the plan that attains itself as a goal."""
        front = self.known.get("front")
        if not front or point >= len(front):
            return {}
        cost, mean = rounded(front.direct_costs[point], 7), rounded(front.values[point], 7)
        return {"objective": "goals", "goal_cost": cost, "goal_mean": mean}

    @plot("Pareto front")
    def front(self, scene: Scene, size: Size) -> Picture:
        self.learn(front=scene.front())
        picture = plots.pareto_front(scene.front(), _aimed(scene).plan, show_goal=True, others=scene.pins)
        return replace(picture, title=f"{picture.title}: click a point to adopt it")

    @plot("Allocation along the front")
    def shares(self, scene: Scene, size: Size) -> Picture:
        return plots.front_allocations(scene.front(), _aimed(scene).plan)

    @plot("Second front", cost=2)
    def other(self, scene: Scene, size: Size) -> Picture:
        return plots.pareto_front(scene.front(self.against), _aimed(scene).plan, others=scene.pins)

    @plot("The Euler method", cost=1)
    def euler(self, scene: Scene, size: Size) -> Picture | Sheet:
        aimed = _aimed(scene)
        if why := _why_not_euler(aimed):
            self.learn(euler=None)
            return Sheet("The Euler method", why)
        plan = aimed.by("euler")
        self.learn(euler={"dt": plan.trace.dt, "steps": len(plan.trace.cdf) - 1})
        if not self._is_automatic:
            plan = aimed.by("euler", steps=self.steps, dt=self.dt)
        return plots.euler_error(plan, aimed.plan)

    @property
    def _is_automatic(self) -> bool:
        return self.chosen.keys().isdisjoint(("steps", "dt"))


def _aimed(scene: Scene) -> Scene:
    return scene.variant(objective="goals", goals=scene.goals)


def _why_not_euler(scene: Scene) -> str:
    if scene.project.model.status:
        return "It steps through a project from its start, and this one is under way."
    if scene.ending.chain is None:
        why = "It steps through a Markov chain, and this project has none that is small enough."
        return f"{why} The Markov chain view says why, and offers the nearest."
    return ""
