"""A walk through the Markov chain, drawn over the chain's own picture."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...timing.completion import CompletionTime
from ..drawing.marks import SIZE, Mark, Size, mark
from ..drawing.names import short, short_labels
from ..drawing.picture import Picture
from .chain import markov_chain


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


def chain_walk(time: CompletionTime, states: Sequence[int], *, size: Size = SIZE) -> Picture:
    """The states that one run has passed through, with a token on the last."""
    picture = markov_chain(time, size=size)
    places = places_of(states_of(picture)[1])
    drawn = np.reshape([places[state] for state in states if state in places], (-1, 2))
    trail = mark("line", x=drawn[:, 0], y=drawn[:, 1], line_color="warning", line_width=9, line_alpha=0.35)
    here = drawn[-1:] if states[-1] in places else drawn[:0]
    style = {"size": 34, "fill_color": "warning", "fill_alpha": 0.3, "line_color": "warning", "line_width": 2}
    marks = {"trail": trail, **picture.marks, "token": mark("scatter", x=here[:, 0], y=here[:, 1], **style)}
    marks.pop("rates", None)
    assert time.chain is not None
    name = short(time.chain.label(states[-1], short_labels(time.project)), 70)
    caption = f"The run is in state {name}, which lists what is running."
    if states[-1] == len(time.chain) - 1:
        caption = f"This run passed through {len(states)} of the {len(time.chain):,} states, a step for each finish."
    if len(drawn) < len(states):
        caption += f" {len(states) - len(drawn)} of its states are too rare to be drawn."
    return replace(picture, title="The walk through the chain", caption=caption, marks=marks)
