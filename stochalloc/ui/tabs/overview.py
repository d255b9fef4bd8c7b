"""The first screen of a continuous project."""

from ... import plots
from ...model.objectives import objective_of
from ...plots import Picture
from ...plots.drawing.marks import Size
from ...solvers.continuous.landscape import has_landscape
from ..html.cards import plot
from ..scene import Scene
from .base import Tab
from .chain import states_picture
from .search import searched


class Overview(Tab):
    title = group = "Overview"
    requires = ("amounts",)
    states_problem = True
    takes_draft = True

    @plot("Markov chain", cost=1)
    def chain(self, scene: Scene, size: Size) -> Picture:
        return states_picture(scene, size)

    @plot("Fibonacci search", cost=3)
    def search(self, scene: Scene, size: Size) -> Picture:
        def draw() -> Picture:
            return plots.fibonacci_search(searched(scene), optimum=scene.plan, relative=True)

        if not has_landscape(scene.project):  # and so nothing for that search to work on
            return plots.criticality(scene.plan)
        return scene.recall("first round", draw)

    @plot("Completion time")
    def cdf(self, scene: Scene, size: Size) -> Picture:
        return plots.completion_cdf(scene.plan, {"As entered": scene.entered, **scene.pins})

    @plot("Pareto front", cost=2)
    def front(self, scene: Scene, size: Size) -> Picture:
        has_goals = "goals" in objective_of(scene.project).uses
        return plots.pareto_front(scene.front(), scene.plan, show_goal=has_goals, others=scene.pins)
