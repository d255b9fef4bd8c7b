"""The first screen of a continuous project."""

from collections.abc import Iterator

from ... import plots
from ..scene import Scene
from ..worker import Update
from .base import Tab


class Overview(Tab):
    title = "Overview"

    def build(self) -> None:
        self.chain = self.plot("Markov chain")
        self.search = self.plot("Fibonacci search")
        self.cdf = self.plot("Completion time")
        self.front = self.plot("Pareto front")

    def updates(self, scene: Scene) -> Iterator[Update]:
        plan = scene.plan
        yield self.cdf.draw(plots.completion_cdf, plan, {"Before optimising": scene.start})
        yield self.chain.draw(
            plots.markov_chain if plan.engine == "exact" else plots.network, plan, size=self.chain.size
        )
        yield self.front.draw(plots.pareto_front, scene.front(), plan, show_goal=scene.project.objective == "goals")
        yield self.search.draw(plots.fibonacci_search, scene.by("fibonacci"), optimum=plan, relative=True)
