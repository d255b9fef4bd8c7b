"""Cost against time: goals, the fronts, and the Euler method."""

from collections.abc import Iterator
from dataclasses import replace

from ... import plots
from ...model.values import rounded
from ...plots.drawing.picture import Picture
from ...solvers.continuous.pareto import ParetoFront
from ..scene import Scene
from ..widgets import Slider, button, select
from ..worker import Update
from .base import Tab


class TradeOff(Tab):
    title = "Trade-off"
    has_controls = uses_goals = True

    def build(self) -> None:
        self.against = self.control(
            select("Second front", {"On-time probability": "on-time", "Variance": "variance"}, width=200)
        )
        self.steps = Slider("Euler steps", "K", value=10, start=2, end=60, step=1, width=220)
        self.dt = Slider("Step length", "Δt", width=220)
        for slider in (self.steps, self.dt):
            slider.param.watch(lambda _: None if self._quiet else self._choose(self.dt.value), "value")
        self.controls.extend([self.steps, self.dt, button("Automatic steps", lambda: self._choose(None))])
        self.front, self.shares = (
            self.plot("Pareto front", on_click=self._adopt),
            self.plot("Allocation along the front"),
        )
        self.other, self.euler = self.plot("Second front"), self.plot("The Euler method")
        self._front: ParetoFront | None = None
        self._dt: float | None = None

    def updates(self, scene: Scene) -> Iterator[Update]:
        aimed = scene.variant(objective="goals", goals=scene.goals)
        self._front = front = scene.front()
        yield self.front.draw(_clickable, plots.pareto_front(front, aimed.plan, show_goal=True))
        yield self.shares.draw(plots.front_allocations, front, aimed.plan)
        options = {} if self._dt is None else {"steps": self.steps.value, "dt": self._dt}
        fits: list[Update] = []

        def euler() -> Picture:
            plan = aimed.by("euler", **options)
            if not options:
                dt, steps = plan.trace.dt, len(plan.trace.cdf) - 1
                fits.append(self.set_quietly(self.dt, value=dt, start=dt / 20, end=3 * dt, step=dt / 20))
                fits.append(self.set_quietly(self.steps, value=steps))
            return plots.euler_error(plan, aimed.plan)

        yield self.euler.draw(euler)
        yield from fits
        yield self.other.draw(lambda: plots.pareto_front(scene.front(self.against.value), aimed.plan))

    def _choose(self, dt: float | None) -> None:
        self._dt = dt
        self.host._refresh()

    def _adopt(self, point: int) -> None:
        """A point of the front is the plan that attains itself as a goal."""
        if (front := self._front) and point < len(front):
            cost, mean = rounded(front.direct_costs[point], 6), rounded(front.values[point], 6)
            self.host.settings.param.update(objective="goals", goal_cost=cost, goal_mean=mean)


def _clickable(picture: Picture) -> Picture:
    return replace(picture, title=f"{picture.title}: click a point to adopt it")
