"""Cost against time: goals, the fronts, and the Euler method."""

from dataclasses import replace
from typing import TYPE_CHECKING

import param

from ... import plots
from ...model.values import rounded
from ...plots import Picture
from ...plots.drawing.marks import Size
from ...solvers.continuous.pareto import ParetoFront
from .. import forms
from ..cards import Sheet, plot
from ..markup import Html
from ..scene import Scene
from ..screen import Event
from ..settings import GOALS
from .base import Tab

if TYPE_CHECKING:
    from ..session import Session


class TradeOff(Tab):
    title = "Trade-off"
    group = "Optimise"
    also_uses = GOALS

    against = param.Selector(objects={"On-time probability": "on-time", "Variance": "variance"}, label="Second front")
    steps = param.Integer(10, bounds=(1, None), softbounds=(2, 60), step=1, label="Euler steps")
    dt = param.Number(1.0, bounds=(0, None), softbounds=(0.05, 3), label="Step length")

    def __init__(self, session: "Session") -> None:
        super().__init__(session)
        self._front: ParetoFront | None = None
        self._is_automatic = True

    def controls(self) -> list[Html]:
        automatic = forms.button("Automatic steps", "tab.automatic", disabled=self._is_automatic)
        return [*map(self.control, ("against", "steps", "dt")), automatic]

    def handle(self, event: Event) -> None:
        super().handle(event)
        if event.name in ("steps", "dt", "automatic"):
            self._is_automatic = event.name == "automatic"

    def click_front(self, point: int) -> None:
        """A point of the front is the plan that attains itself as a goal."""
        if (front := self._front) and point < len(front):
            cost, mean = rounded(front.direct_costs[point], 7), rounded(front.values[point], 7)
            self.session.settings.param.update(objective="goals", goal_cost=cost, goal_mean=mean)

    @plot("Pareto front")
    def front(self, scene: Scene, size: Size) -> Picture:
        self._front = scene.front()
        picture = plots.pareto_front(self._front, _aimed(scene).plan, show_goal=True)
        return replace(picture, title=f"{picture.title}: click a point to adopt it")

    @plot("Allocation along the front")
    def shares(self, scene: Scene, size: Size) -> Picture:
        return plots.front_allocations(scene.front(), _aimed(scene).plan)

    @plot("Second front", cost=2)
    def other(self, scene: Scene, size: Size) -> Picture:
        return plots.pareto_front(scene.front(self.against), _aimed(scene).plan)

    @plot("The Euler method", cost=1)
    def euler(self, scene: Scene, size: Size) -> Picture | Sheet:
        aimed = _aimed(scene)
        if aimed.ending.chain is None:
            why = "It steps through a Markov chain, and this project has none that is small enough."
            return Sheet("The Euler method", f"{why} The Markov chain view says why, and offers the nearest.")
        if not self._is_automatic:
            return plots.euler_error(aimed.by("euler", steps=self.steps, dt=self.dt), aimed.plan)
        plan = aimed.by("euler")
        self.param.dt.softbounds = (plan.trace.dt / 20, 3 * plan.trace.dt)
        self.param.update(dt=plan.trace.dt, steps=len(plan.trace.cdf) - 1)
        return plots.euler_error(plan, aimed.plan)


def _aimed(scene: Scene) -> Scene:
    return scene.variant(objective="goals", goals=scene.goals)
