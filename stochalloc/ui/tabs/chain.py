"""The Markov chain through time, state by state; and for a project that has none, what comes nearest."""

from dataclasses import replace

import numpy as np
import param

from ... import plots
from ...model.errors import MethodError
from ...model.wording import figure, percent
from ...plots import Picture
from ...plots.drawing.marks import Size
from ...plots.drawing.names import short, short_labels
from ...plots.pictures.distribution import horizon
from ...studies.approximation import Approximation, erlang_approximation
from ...studies.states import StateGraph, pictured_states, state_graph
from ...timing.markov.states import MarkovChain
from ..html import forms, markup
from ..html.cards import Sheet, plot, sheet
from ..html.markup import Html
from ..scene import Scene
from ..state.event import Event
from .base import Playing

_LISTED = 70
_IN_MATRIX = 40


def states_picture(scene: Scene, size: Size, at: float | None = None, selected: int | None = None) -> Picture:
    """The chain if there is one, and otherwise the states that simulated runs pass through."""
    ending = scene.ending
    if ending.chain is not None:
        return plots.markov_chain(ending, at=at, selected=selected, size=size)
    if at:
        return plots.state_graph(graph_of(scene), at=at, selected=selected, size=size)
    graph = scene.recall(("pictured", scene.is_optimised), lambda: pictured_states(ending.project, ending.allocation))
    return plots.state_graph(graph, selected=selected, size=size)


class Chain(Playing):
    title = "Markov chain"
    group = "Uncertainty"
    requires = ("amounts",)
    needs_plan = False
    pause = 80

    position = param.Number(0.0, bounds=(0, None), softbounds=(0, 1), label="Time")
    state = param.Integer(0, bounds=(0, None))

    def set_up(self) -> None:
        self.param.position.softbounds = (0, self.known.get("horizon", 1))

    def prepare(self, scene: Scene) -> None:
        self.learn(horizon=horizon(scene.ending))

    def controls(self) -> list[Html]:
        return self.player()

    def click_chain(self, state: int) -> None:
        self.choose(state=int(state))

    def on_choose(self, event: Event) -> None:
        self.choose(state=max(int(event.arg), 0))

    @plot("Markov chain", "wide", cost=1)
    def chain(self, scene: Scene, size: Size) -> Picture:
        return states_picture(scene, size, self.position, self._chosen(scene))

    @plot("Completion time")
    def cdf(self, scene: Scene, size: Size) -> Picture:
        return plots.completion_cdf(scene.ending, at=self.position)

    @plot("State", cost=3)
    def network(self, scene: Scene, size: Size) -> Picture:
        if scene.ending.chain is not None:
            return plots.network_in_state(scene.ending, self._chosen(scene), size=size)
        fit = _approximation(scene)
        picture = plots.completion_cdf(scene.ending, {"Erlang approximation": fit.completion_time})
        return replace(picture, title="Erlang against the truth", caption=str(fit))

    @sheet("States", cost=2)
    def states(self, scene: Scene) -> Sheet:
        chain = states_of(scene)
        chosen = self._chosen(scene)
        names = short_labels(scene.project)
        listed = sorted(np.argsort(-chain.visits, kind="stable")[:_LISTED].tolist())
        rows = []
        for state in listed:
            link = forms.link(short(chain.label(state, names), 44), "tab.choose", state)
            rows.append([link, state + 1, percent(chain.visits[state]), figure(chain.time_left[state])])
        marked = [(listed.index(chosen), 0)] if chosen in listed else []
        which = "The states" if len(listed) == len(chain) else f"The {len(listed)} likeliest of {len(chain):,} states"
        which += " that were kept" if isinstance(chain, StateGraph) else ""
        caption = f"{which}, in the papers' notation: what is running, with a * on what is finished and waiting."
        table = markup.table(["State", "Number", "Passed through", "Mean time left"], rows, marked)
        return Sheet("States" + " (simulated)" * isinstance(chain, StateGraph), caption, table)

    @sheet("Generator matrix", cost=3)
    def generator(self, scene: Scene) -> Sheet:
        if scene.ending.chain is not None:
            return _generator(scene.ending.chain, self._chosen(scene))
        fit = _approximation(scene)
        changes = {"activities": fit.project.activities, "uncertainty": fit.project.uncertainty}
        caption = "An Erlang law is exponential phases in a row, so a project of those is a Markov chain."
        caption += f" The nearest that fits has up to {fit.phases} phases; the plot above shows its error."
        return Sheet("The Erlang approximation", caption, remedy=changes)

    def _chosen(self, scene: Scene) -> int:
        return min(self.state, len(states_of(scene)) - 1)


def states_of(scene: Scene) -> MarkovChain | StateGraph:
    return graph_of(scene) if scene.ending.chain is None else scene.ending.chain


def graph_of(scene: Scene) -> StateGraph:
    return scene.recall(
        ("graph", scene.is_optimised), lambda: state_graph(scene.ending.project, scene.ending.allocation)
    )


def _approximation(scene: Scene) -> Approximation:
    if not scene.ending.var():
        raise MethodError("With fixed durations there is only one run. Drag Uncertainty up to get a Markov chain.")

    def fit() -> Approximation:
        return erlang_approximation(scene.ending.project, scene.ending.allocation)

    return scene.recall(("erlang", scene.is_optimised), fit)


def _generator(chain: MarkovChain, chosen: int) -> Sheet:
    first = max(min(chosen - 5, len(chain) - _IN_MATRIX), 0)
    block = range(first, min(first + _IN_MATRIX, len(chain)))
    rates = chain.matrix[block.start : block.stop, block.start : block.stop].toarray()
    rows = [[state + 1, *(figure(rate, 3) if rate else "·" for rate in row)] for state, row in zip(block, rates)]
    own = chosen - first
    marked = [(own, column + 1) for column in np.flatnonzero(rates[own]).tolist()]
    which = "It" if len(block) == len(chain) else f"This block of {len(block)} of the {len(chain):,} states"
    caption = (
        f"{which} is upper triangular, since work is never undone; "
        f"state {chosen + 1} is left at rate {figure(-rates[own, own], 3)}."
    )
    return Sheet("Generator matrix Q", caption, markup.table(["", *(state + 1 for state in block)], rows, marked))
