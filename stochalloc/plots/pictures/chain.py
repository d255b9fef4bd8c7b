"""The Markov chain: named states if they fit, and otherwise the likeliest states of each column as dots."""

from typing import Any

import numpy as np

from ...model.errors import MethodError
from ...model.network import Network
from ...timing.markov.states import MarkovChain
from ..drawing.layout import HIDDEN, Box, arrowheads, free_spot, layered, lines
from ..drawing.marks import SIZE, Axis, Mark, Size, labels, mark
from ..drawing.picture import Picture
from ..drawing.style import CHARACTER, figure, hue, percent, short
from .checking import checked
from .results import Result, ending

_MOST_DOTS = 240
_BOX_HEIGHT = 20


@checked
def markov_chain(result: Result, *, at: float | None = None, selected: int | None = None, size: Size = SIZE) -> Picture:
    """The chain under a plan. With `at`, states are shaded by their probability at that time."""
    time = ending(result)
    if (chain := time.chain) is None:
        raise MethodError("Only the exact engine of a continuous project has a Markov chain.")
    weights = chain._visits if at is None else chain.probabilities(at)
    shown = _likeliest(chain, weights if at is None else chain._visits + weights, size)
    place = {state: index for index, state in enumerate(shown)}
    moves = [(place[s], place[t], a, r) for s in shown for t, a, r in chain._moves(s) if t in place]
    before: list[list[int]] = [[] for _ in shown]
    for source, target, _, _ in moves:
        before[target].append(source)
    depths = chain._depths[shown]
    layout = layered(Network(tuple(map(tuple, before))), tuple(depths.tolist()))
    routes = [layout.places[[source, target]] for source, target, _, _ in moves]
    names = [chain.label(state) for state in shown]
    tight = [name.replace(", ", ",") for name in names]
    named = (max(map(len, tight)) * (CHARACTER - 0.6) + 22) * layout.columns <= size[0] and len(shown) == len(chain)
    flows = np.array([chain._visits[shown[s]] * r / sum(m[2] for m in chain._moves(shown[s])) for s, _, _, r in moves])
    x, y = layout.places.T
    chance = "Passed through" if at is None else f"Probability at t = {figure(at)}"
    hover: dict[str, Any] = {"State": [short(name, 80) for name in names], chance: [percent(w) for w in weights[shown]]}
    hover["Mean time left"] = chain._law.time_left[chain._stored[shown]]
    ids = time.project.ids
    marks = {
        "moves": mark(
            "multi_line",
            **lines(routes),
            line_color=[hue(activity) for _, _, activity, _ in moves],
            line_width=(0.8 + 3 * flows) * (1 if named else 0.7),
            hover={"Activity": [ids[m[2]] for m in moves], "Rate": np.array([m[3] for m in moves]), "Taken": flows},
        )
    }
    if named:
        shade = weights[shown] / weights[shown].max() * (0.2 if at is None else 0.65)
        marks |= _boxes(layout.places, tight, shade, moves, routes, flows, size, {"key": shown, "hover": hover})
    else:
        largest = np.clip(min(size[0] / layout.columns, size[1] / layout.rows) * 0.7, 4, 24)
        smallest = max(largest / 4, 2.5)
        sizes = smallest + (largest - smallest) * np.sqrt(weights[shown] / weights[shown].max())
        marks["dots"] = mark(
            "scatter", x=x, y=y, size=sizes, fill_color="ink", line_color="paper", key=shown, hover=hover
        )
    if selected in place:
        spot = layout.places[[place[selected]]]
        marks["selected"] = labels(spot, ["▼"], text_color="warning", text_font_size="14px", y_offset=-19)
    columns = Axis("Phases finished", (0, 1), _ticks(layout.columns), firm=True)
    return Picture(
        "Markov chain", _caption(chain, len(shown), named, at, weights), HIDDEN if named else columns, HIDDEN, marks
    )


def _likeliest(chain: MarkovChain, weights: np.ndarray, size: Size) -> list[int]:
    starts = np.flatnonzero(np.diff(chain._depths, prepend=-1))
    rows = max(min(size[1] // 20, _MOST_DOTS // len(starts)), 1)
    if len(chain) <= _MOST_DOTS and np.bincount(chain._depths).max() <= size[1] // 14:
        return list(range(len(chain)))
    spans = list(zip(starts, [*starts[1:], len(chain)]))[:: -(-len(starts) // _MOST_DOTS)]
    return sorted(int(a + i) for a, b in spans for i in np.argsort(-weights[a:b], kind="stable")[:rows])


def _boxes(
    places: np.ndarray,
    names: list[str],
    shade: np.ndarray,
    moves: list[tuple[int, int, int, float]],
    routes: list[np.ndarray],
    flows: np.ndarray,
    size: Size,
    pointing: dict[str, Any],
) -> dict[str, Mark]:
    """Named states, and the rate on every arrow that has room for it, busiest arrows first."""
    widths = [len(name) * (CHARACTER - 0.9) + 10 for name in names]
    taken: list[Box] = [(x, y, width + 8, _BOX_HEIGHT) for (x, y), width in zip(places * size, widths)]
    rates = []
    for index in np.argsort(-flows):
        text = figure(moves[index][3], 3 if len(names) < 10 else 2)
        if (spot := free_spot(routes[index], len(text) * CHARACTER + 2, size, taken)) is not None:
            rates.append((spot, text))
    half = np.column_stack([widths, [_BOX_HEIGHT] * len(names)]) / size / 2
    edges = dict(zip(("left", "bottom", "right", "top"), np.hstack([places - half, places + half]).T))
    return {
        "heads": arrowheads(
            routes, size, [(widths[target], _BOX_HEIGHT) for _, target, _, _ in moves], [hue(m[2]) for m in moves]
        ),
        "rates": labels(
            [spot for spot, _ in rates], [text for _, text in rates], background_fill_color="paper", padding=1
        ),
        "boxes": mark("quad", **edges, fill_color="paper", line_color="muted", border_radius=6, **pointing),
        "shade": mark("quad", **edges, fill_color="accent", fill_alpha=shade, line_color=None, border_radius=6),
        "names": labels(places, names),
    }


def _ticks(columns: int) -> dict[float, str]:
    return {(column + 0.5) / columns: str(column) for column in range(0, columns, -(-columns // 13))}


def _caption(chain: MarkovChain, shown: int, named: bool, at: float | None, weights: np.ndarray) -> str:
    if at is not None:
        likeliest = short(chain.label(int(weights.argmax())), 30)
        over = f"At t = {figure(at)} the project is over with probability {percent(weights[-1])}"
        return f"{over}; the likeliest state is {likeliest}, at {percent(weights.max())}."
    if named:
        return (
            f"Each of the {len(chain)} states lists what is running (* is finished and waiting); an arrow has the "
            "colour and rate of the activity that ends."
        )
    which = f"All {shown} states" if shown == len(chain) else f"The likeliest {shown} of {len(chain):,} states"
    return f"{which}, with larger dots for those that the project passes through more often; hover for names and rates."
