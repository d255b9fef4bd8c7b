"""The Markov chain: named states if they fit, and otherwise the likeliest states of each column as dots."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...model.errors import MethodError
from ...model.network import Network
from ...model.project import Project
from ...model.wording import figure, percent
from ...studies.states import OPENING, StateGraph
from ...timing.levelling.chain import PolicyChain
from ...timing.markov.states import MarkovChain
from ..drawing.arrows import Box, arrowheads, free_spot, lines
from ..drawing.layout import layered
from ..drawing.marks import HIDDEN, SIZE, Axis, Mark, Size, labels, mark
from ..drawing.names import full_names, short, short_labels
from ..drawing.picture import Picture
from ..drawing.style import hue, text_width
from .checking import checked
from .results import Result, ending

_MOST_DOTS = 240
_BOX_HEIGHT = 20


class _Move(NamedTuple):
    """Between two of the states that are shown, known by their places among those."""

    source: int
    target: int
    activity: int
    number: float  # its rate or, in a simulation, its share of the runs
    flow: float  # the chance that the project takes it


class _Drawn(NamedTuple):
    marks: dict[str, Mark]
    states: list[int]
    is_named: bool
    across: Axis


@checked
def markov_chain(result: Result, *, at: float | None = None, selected: int | None = None, size: Size = SIZE) -> Picture:
    """The Markov chain under a plan: named states if they fit, and otherwise the likeliest as dots.

    Parameters
    ----------
    result : Plan or CompletionTime
        From the exact engine.
    at : float, optional
        Shade the states by their probability at this time.
    selected : int, optional
        A state to point at.
    size : (int, int)
        The drawing area in pixels, which decides how much fits.

    Examples
    --------
    >>> import stochalloc as sa
    >>> plan = sa.solve(sa.example("three_activities"))
    >>> sa.plots.markov_chain(plan, at=8).title
    'Markov chain'
    """
    time = ending(result)
    if (chain := time.chain) is None:
        raise MethodError("Only the exact engine of a continuous project has a Markov chain.")
    weights = chain.visits if at is None else chain.probabilities(at)
    drawn = _draw(chain, time.project, weights, at, selected, size)
    if at is not None:
        caption = _at_a_time(chain, time.project, weights, at, weights[-1])
    elif isinstance(chain, PolicyChain):
        caption = _on_waiting(chain, drawn, time.project)
    elif drawn.is_named:
        caption = (
            f"Each of the {len(chain)} states lists what is running (* is finished and waiting); an arrow has the "
            "colour and rate of the activity that ends."
        )
    else:
        caption = (
            f"{_which(len(drawn.states), len(chain))}, with larger dots for those that the project passes through "
            "more often; hover for names and rates."
        )
    return Picture("Markov chain", caption, drawn.across, HIDDEN, drawn.marks)


@checked
def state_graph(
    graph: StateGraph, *, at: float | None = None, selected: int | None = None, size: Size = SIZE
) -> Picture:
    """The states that simulated runs pass through, for a project that is not a Markov chain.

    Parameters
    ----------
    graph : StateGraph
        From `studies.state_graph`.
    at : float, optional
        Shade the states by their share of the runs at this time.
    selected : int, optional
        A state to point at.
    size : (int, int)
        The drawing area in pixels, which decides how much fits.

    Examples
    --------
    >>> import stochalloc as sa
    >>> graph = sa.studies.state_graph(sa.example("pert"))
    >>> sa.plots.state_graph(graph).title
    'States (simulated)'
    """
    if at is not None:
        shares = graph.shares(at)
        drawn = _draw(graph, graph.project, shares, at, selected, size)
        caption = _at_a_time(graph, graph.project, shares, at, graph.share_over(at))
        return Picture(
            "States (simulated)", f"{caption} {graph.why_not_markov}".strip(), drawn.across, HIDDEN, drawn.marks
        )
    drawn = _draw(graph, graph.project, graph.visits, None, selected, size)
    how = "each arrow has its share of the runs" if drawn.is_named else "larger dots are met more often"
    which = f"{_which(len(drawn.states), graph.seen)} that {graph.runs:,} runs met"
    if graph.is_long:
        which = f"The likeliest states of the first {OPENING} stages, in {graph.runs:,} runs"
    caption = f"{which}; {how}. {graph.why_not_markov}"
    return Picture("States (simulated)", caption.strip(), drawn.across, HIDDEN, drawn.marks)


def _on_waiting(chain: PolicyChain, drawn: _Drawn, project: Project) -> str:
    named = "each named by" if drawn.is_named else "each named on hovering by"
    lead = f"{_which(len(drawn.states), len(chain))}, {named} what runs and, after |, what waits for a resource."
    if not chain.is_idle.any():
        return f"{lead} Nothing that fits is ever held back."
    likeliest = chain.label(int(np.argmax(chain.visits * chain.is_idle)), short_labels(project))
    return (
        f"{lead} In {chain.is_idle.sum():,}, ringed, one that would fit is held back (!), as in {short(likeliest, 50)}."
    )


def _at_a_time(chain: MarkovChain | StateGraph, project: Project, weights: np.ndarray, at: float, over: float) -> str:
    likeliest = short(chain.label(int(weights.argmax()), short_labels(project)), 60)
    ended = f"At t = {figure(at)} the project is over with probability {percent(over)}"
    return f"{ended}; the likeliest state is {likeliest}, at {percent(weights.max())}."


def _which(shown: int, total: int) -> str:
    return f"All {shown} states" if shown == total else f"The likeliest {shown} of {total:,} states"


def _draw(
    chain: MarkovChain | StateGraph,
    project: Project,
    weights: np.ndarray,
    at: float | None,
    selected: int | None,
    size: Size,
) -> _Drawn:
    is_exact = isinstance(chain, MarkovChain)
    stages = chain.depths
    if isinstance(chain, StateGraph) and chain.is_long:
        stages = stages[stages < OPENING]
    shown = _likeliest(stages, weights if at is None else chain.visits + weights, size)
    moves = _moves(chain, shown)
    before: list[list[int]] = [[] for _ in shown]
    for move in moves:
        before[move.target].append(move.source)
    depths, columns = np.unique(chain.depths[shown], return_inverse=True)
    layout = layered(Network(tuple(map(tuple, before))), tuple(columns.tolist()))
    routes = [layout.places[[move.source, move.target]] for move in moves]
    activities = short_labels(project)
    names = [chain.label(state, activities) for state in shown]
    tight = [name.replace(", ", ",") for name in names]
    is_named = len(shown) == len(chain) and (max(map(text_width, tight)) + 14) * layout.columns <= size[0]
    is_named &= layout.rows * (_BOX_HEIGHT + 2) <= size[1]

    chance = "Passed through" if at is None else f"Probability at t = {figure(at)}"
    hover = {"State": [short(name, 120) for name in names], chance: weights[shown]}
    pointing = {"key": shown, "hover": hover | {"Mean time left": chain.time_left[shown]}}
    flows = np.array([move.flow for move in moves])
    full = full_names(project)
    ends = {"From": [names[move.source] for move in moves], "To": [names[move.target] for move in moves]}
    along: dict[str, Any] = {"Activity": [full[move.activity] for move in moves], "Taken": flows}
    if is_exact:
        along["Rate"] = np.array([move.number for move in moves])
    style = {"line_color": [hue(m.activity) for m in moves], "line_width": (0.8 + 3 * flows) * (1 if is_named else 0.7)}
    marks = {"moves": replace(mark("multi_line", **lines(routes), **style, hover=along), listed=ends)}

    strengths = weights[shown] / (weights[shown].max() or 1)
    if is_named:
        digits = 3 if len(shown) < 10 else 2
        texts = [figure(move.number, digits) if is_exact else percent(move.number, 0) for move in moves]
        shade = strengths * (0.2 if at is None else 0.65)
        marks |= _boxes(layout.places, tight, shade, moves, routes, texts, size, pointing)
    else:
        largest = np.clip(min(size[0] / layout.columns, size[1] / layout.rows) * 0.7, 4, 24)
        smallest = max(largest / 4, 2.5)
        sizes = smallest + (largest - smallest) * np.sqrt(strengths)
        x, y = layout.places.T
        marks["dots"] = mark("scatter", x=x, y=y, size=sizes, fill_color="ink", line_color="paper", **pointing)
    if isinstance(chain, PolicyChain) and (is_idle := chain.is_idle[shown]).any():
        x, y = layout.places[is_idle].T
        ring = {
            "size": 32 if is_named else sizes[is_idle] + 6,
            "fill_color": None,
            "line_color": "warning",
            "line_width": 2,
        }
        marks["idle"] = mark("scatter", x=x, y=y, **ring)
    if selected in shown:
        spot = layout.places[[shown.index(selected)]]
        marks["selected"] = labels(spot, ["▼"], text_color="warning", text_font_size="14px", y_offset=-19)
    across = Axis("Phases finished" if is_exact else "Activities finished", (0, 1), _ticks(depths), firm=True)
    return _Drawn(marks, shown, is_named, HIDDEN if is_named else across)


def _moves(chain: MarkovChain | StateGraph, shown: list[int]) -> list[_Move]:
    place = {state: index for index, state in enumerate(shown)}
    moves = []
    for state in shown:
        ways = chain.moves(state)
        total = sum(number for _, _, number in ways)
        for target, activity, number in ways:
            flow = chain.visits[state] * number / total if isinstance(chain, MarkovChain) else number
            if target in place:
                moves.append(_Move(place[state], place[target], activity, number, flow))
    return moves


def _likeliest(depths: np.ndarray, weights: np.ndarray, size: Size) -> list[int]:
    if len(depths) <= _MOST_DOTS and np.bincount(depths).max() <= size[1] // 14:
        return list(range(len(depths)))
    starts = np.flatnonzero(np.diff(depths, prepend=-1))
    rows = max(min(size[1] // 20, _MOST_DOTS // len(starts)), 1)
    spans = list(zip(starts, [*starts[1:], len(depths)]))[:: -(-len(starts) // _MOST_DOTS)]
    return sorted(int(a + i) for a, b in spans for i in np.argsort(-weights[a:b], kind="stable")[:rows])


def _boxes(
    places: np.ndarray,
    names: list[str],
    shade: np.ndarray,
    moves: list[_Move],
    routes: list[np.ndarray],
    texts: list[str],
    size: Size,
    pointing: dict[str, Any],
) -> dict[str, Mark]:
    """Named states, and the text on every arrow that has room for it, busiest arrows first."""
    widths = [text_width(name) + 6 for name in names]
    taken: list[Box] = [(x, y, width + 8, _BOX_HEIGHT) for (x, y), width in zip(places * size, widths)]
    rates = []
    for index in np.argsort([-move.flow for move in moves]):
        spot = free_spot(routes[index], text_width(texts[index]) + 2, size, taken)
        if spot is not None:
            rates.append((spot, texts[index]))
    half = np.column_stack([widths, [_BOX_HEIGHT] * len(names)]) / size / 2
    edges = dict(zip(("left", "bottom", "right", "top"), np.hstack([places - half, places + half]).T))
    return {
        "heads": arrowheads(
            routes, size, [(widths[m.target], _BOX_HEIGHT) for m in moves], [hue(m.activity) for m in moves]
        ),
        "rates": labels(
            [spot for spot, _ in rates], [text for _, text in rates], background_fill_color="paper", padding=1
        ),
        "boxes": mark("quad", **edges, fill_color="paper", line_color="muted", border_radius=6, **pointing),
        "shade": mark("quad", **edges, fill_color="accent", fill_alpha=shade, line_color=None, border_radius=6),
        "names": labels(places, names),
    }


def _ticks(depths: np.ndarray) -> dict[float, str]:
    columns = len(depths)
    return {(column + 0.5) / columns: f"{depths[column]:,}" for column in range(0, columns, -(-columns // 13))}
