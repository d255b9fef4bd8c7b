"""Chance made visible: draw one run of the project, and then many."""

import secrets

import param

from ... import plots
from ...model.wording import figure
from ...plots import Picture
from ...plots.drawing.diagram import diagram
from ...plots.drawing.marks import HIDDEN, Size
from ...plots.pictures.chance import many_runs, one_run
from ...plots.pictures.walking import with_walk
from ...studies.chance import Draws, draw_runs, walk
from ..html import forms
from ..html.cards import plot
from ..html.markup import Html
from ..scene import Scene
from ..state.event import Event
from .base import Tab
from .chain import graph_of, states_of, states_picture

_MOST_RUNS = 20_000

_MOST_STATES = 200  # of a chain on which a walk can be followed


class Chance(Tab):
    """The luck is kept, so moving a slider replays the same runs under the new plan."""

    title = "Chance"
    group = "Uncertainty"
    requires = ("schedule",)
    needs_plan = False

    runs = param.Integer(1, bounds=(1, _MOST_RUNS), label="Runs")
    seed = param.Integer(1, bounds=(0, None), label="Seed")

    def controls(self) -> list[Html]:
        is_full = self.runs == _MOST_RUNS
        more = [forms.button(f"Draw {count:,} more", "tab.draw", count, disabled=is_full) for count in (10, 1000)]
        one = forms.button("Draw one run", "tab.draw", 1, "main", disabled=is_full)
        return [one, *more, forms.button("Start again", "tab.again")]

    def on_draw(self, event: Event) -> None:
        self.choose(runs=min(self.runs + int(event.arg), _MOST_RUNS))

    def on_again(self, _: Event) -> None:
        self.choose(runs=1, seed=secrets.randbelow(10**6))

    @plot("One run")
    def gantt(self, scene: Scene, size: Size) -> Picture:
        return one_run(scene.ending, self._draws(scene), size=size)

    @plot("All your runs")
    def histogram(self, scene: Scene, size: Size) -> Picture:
        return many_runs(scene.ending, self._draws(scene))

    @plot("Its critical path", cost=1)
    def path(self, scene: Scene, size: Size) -> Picture:
        run = self._draws(scene)
        took = [figure(duration, 3) for duration in run.durations]
        marks = diagram(scene.project, size, took, 0.4 * run.is_critical, {"Took": run.durations})
        caption = "What each activity took in this run, with the longest path shaded. In the next it may be another."
        return plots.Picture("Its critical path", caption, HIDDEN, HIDDEN, marks)

    @plot("The walk through the chain", cost=1)
    def chain(self, scene: Scene, size: Size) -> Picture:
        """Where activities have many phases, it goes from one finish to the next."""
        states = states_of(scene)
        if len(states) > _MOST_STATES and scene.ending.chain is not None:
            states = graph_of(scene)
            picture = plots.state_graph(states, size=size)
        else:
            picture = states_picture(scene, size)
        return with_walk(picture, states, walk(scene.ending, states, self._draws(scene), self.seed))

    def _draws(self, scene: Scene) -> Draws:
        runs, seed = self.runs, self.seed
        return scene.recall(("draws", runs, seed, scene.is_optimised), lambda: draw_runs(scene.ending, runs, seed))
