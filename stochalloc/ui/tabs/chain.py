"""The Markov chain through time, state by state."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ... import plots
from ...plots.drawing.style import figure, percent, short
from ...plots.pictures.distribution import horizon
from ...plots.pictures.results import ending
from ...timing.markov.states import MarkovChain
from .. import markup
from ..cards import Sheet
from ..player import Player
from ..scene import Scene
from ..widgets import Slider
from ..worker import Update
from .base import Tab

_LISTED = 70
_IN_MATRIX = 40


class Chain(Tab):
    title = "Markov chain"
    has_controls = True

    def build(self) -> None:
        self.player = Player(self.watched(Slider("Time", "t", width=300), hold=True), self.host._dispatch, 0.08, 2)
        self.controls.extend(self.player.controls)
        self.chain = self.plot("Markov chain", wide=True, on_click=self._choose)
        self.cdf, self.network = self.plot("Completion time"), self.plot("State")
        self.states, self.generator = self.sheet("States", on_click=self._choose), self.sheet("Generator matrix")
        self._state = 0

    def updates(self, scene: Scene) -> Iterator[Update]:
        plan, at = scene.plan, max(self.player.slider.value, 0)
        time = ending(plan)
        yield partial(self.player.slider.span, 0, horizon(time))
        yield self.cdf.draw(plots.completion_cdf, plan, at=at)
        if (chain := time.chain) is None:
            why = f"it has over {scene.engine['max_states']:,} states, or durations that are not exponential or Erlang"
            for card in (self.chain, self.network, self.states, self.generator):
                yield card.draw(Sheet, card.title, f"This project is simulated, because {why}.")
            yield self.player.drawn
            return
        state = min(self._state, len(chain) - 1)
        yield self.network.draw(plots.network_in_state, plan, state, size=self.network.size)
        yield self.chain.draw(plots.markov_chain, plan, at=at, selected=state, size=self.chain.size)
        yield self.states.draw(_states, chain, state)
        yield self.generator.draw(_generator, chain, state)
        yield self.player.drawn

    def leave(self) -> None:
        self.player.stop()

    def _choose(self, state: object) -> None:
        self._state = max(int(str(state)), 0)
        self.host._refresh()


def _states(chain: MarkovChain, chosen: int) -> Sheet:
    listed = sorted(np.argsort(-chain._visits, kind="stable")[:_LISTED].tolist())
    left = chain._law.time_left[chain._stored]
    rows = [
        [markup.link(short(chain.label(s), 44), s), s + 1, percent(chain._visits[s]), figure(left[s])] for s in listed
    ]
    marked = [(listed.index(chosen), 0)] if chosen in listed else []
    which = (
        f"All {len(chain)} states"
        if len(listed) == len(chain)
        else f"The {len(listed)} likeliest of {len(chain):,} states"
    )
    caption = f"{which}, in the papers' notation; choose one, here or in the chain, to see it in the network."
    return Sheet("States", caption, markup.table(["State", "Number", "Passed through", "Mean time left"], rows, marked))


def _generator(chain: MarkovChain, chosen: int) -> Sheet:
    first = max(min(chosen - 5, len(chain) - _IN_MATRIX), 0)
    block = range(first, min(first + _IN_MATRIX, len(chain)))
    values = chain._matrix[block.start : block.stop, block.start : block.stop].toarray()
    rows = [[s + 1, *(figure(v, 3) if v else "·" for v in row)] for s, row in zip(block, values)]
    marked = [(chosen - first, column + 1) for column in np.flatnonzero(values[chosen - first]).tolist()]
    which = "It" if len(block) == len(chain) else f"This block of {len(block)} of the {len(chain):,} states"
    caption = (
        f"{which} is upper triangular, since work is never undone; "
        f"state {chosen + 1} is left at rate {figure(-values[chosen - first, chosen - first], 3)}."
    )
    return Sheet("Generator matrix Q", caption, markup.table(["", *(s + 1 for s in block)], rows, marked))
