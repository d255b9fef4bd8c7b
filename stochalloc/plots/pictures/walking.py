"""A walk through the Markov chain, drawn over the chain's own picture."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...studies.states import StateGraph
from ...timing.markov.states import MarkovChain
from ..drawing.marks import Mark, mark
from ..drawing.picture import Picture


def states_of(picture: Picture) -> tuple[str, Mark]:
    """The mark, with its name, that stands for the states in a picture of a chain."""
    return next((name, drawn) for name, drawn in picture.marks.items() if "key" in drawn.data)


def places_of(states: Mark) -> dict[int, np.ndarray]:
    data = states.data
    if states.glyph == "quad":
        centres = np.column_stack([data["left"] + data["right"], data["bottom"] + data["top"]]) / 2
    else:
        centres = np.column_stack([data["x"], data["y"]])
    return dict(zip(data["key"], centres))


def with_walk(picture: Picture, chain: MarkovChain | StateGraph, states: Sequence[int]) -> Picture:
    """A picture of a chain, with the states that one run has passed through and a token on the last."""
    places = places_of(states_of(picture)[1])
    drawn = np.reshape([places[state] for state in states if state in places], (-1, 2))
    trail = mark("line", x=drawn[:, 0], y=drawn[:, 1], line_color="warning", line_width=9, line_alpha=0.35)
    here = drawn[-1:] if states[-1] in places else drawn[:0]
    style = {"size": 34, "fill_color": "warning", "fill_alpha": 0.3, "line_color": "warning", "line_width": 2}
    marks = {"trail": trail, **picture.marks, "token": mark("scatter", x=here[:, 0], y=here[:, 1], **style)}
    marks.pop("rates", None)
    caption = f"The run has got to the ringed state, at step {len(states) - 1:,}. A state lists what is running."
    if states[-1] == len(chain) - 1:
        caption = f"This run passed through {len(states):,} of the {len(chain):,} states."
    elif isinstance(chain, StateGraph):
        caption = f"After {len(states) - 1:,} steps this run went on through states that are too rare to be kept."
    if len(drawn) < len(states):
        caption += f" {len(states) - len(drawn)} of its states are too rare to be drawn."
    return replace(picture, title="The walk through the chain", caption=caption, marks=marks)
