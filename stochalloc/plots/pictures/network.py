"""The activity network, with activities as nodes."""

from collections.abc import Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np

from ...model.errors import MethodError
from ...model.network import Network
from ...model.project import Project
from ..drawing.layout import HIDDEN, arrowheads, layered, lines
from ..drawing.marks import SIZE, Mark, Size, labels, mark
from ..drawing.picture import Picture
from ..drawing.style import CHARACTER, figure, hue, percent, short, titles
from .checking import checked
from .results import Result, basis, ending

_MOST_LINKS = 1500


@checked
def network(subject: Project | Result, *, size: Size = SIZE) -> Picture:
    """A project's activities and their order. Given a plan, each is shaded by its criticality."""
    if isinstance(subject, Project):
        project = subject
        path = project.model.network.longest_path(project.model.mean_durations(project.model.vector(None)))
        marks = diagram(project, size, shade=np.isin(np.arange(len(project.ids)), path) * 0.4)
        length = figure(project.critical_path_length())
        caption = f"The shaded activities form the longest path on mean durations, {length}, before any extra resource."
        return Picture("Network", caption, HIDDEN, HIDDEN, marks)
    time = ending(subject)
    project, chances = time.project, np.array(list(time.criticality().values()))
    hover = {"Resource": time.x, "Mean duration": project.model.mean_durations(time.x), "Criticality": chances}
    marks = diagram(project, size, [percent(chance, 0) for chance in chances], 0.62 * chances, hover)
    real = [a for a, activity in enumerate(project.activities) if not activity.is_milestone] or [0]
    most = max(real, key=lambda a: chances[a])
    caption = (
        f"Stronger colour means more often on the longest path: activity {titles(project)[most]} is critical in "
        f"{percent(chances[most], 0)} of runs."
    )
    return Picture("Criticality" + basis(time.engine), caption, HIDDEN, HIDDEN, marks)


@checked
def network_in_state(result: Result, state: int, *, size: Size = SIZE) -> Picture:
    """Which activities are active, dormant, finished and still to come in one state of the Markov chain."""
    time = ending(result)
    project, chain = time.project, time.chain
    if chain is None:
        raise MethodError("Only the exact engine of a continuous project has a Markov chain.")
    active, dormant = chain.active(state), chain.dormant(state)
    words = dict.fromkeys(chain.finished(state), "done") | dict.fromkeys(dormant, "dormant")
    words |= dict.fromkeys(active, "active")
    status = [words.get(a.id, "" if a.is_milestone else "to come") for a in project.activities]
    shade = np.array([{"active": 0.6, "dormant": 0.22}.get(word, 0.0) for word in status])
    held = f" Finished but dormant: {short(', '.join(dormant), 40)}." if dormant else ""
    caption = f"Active: {short(', '.join(active), 40)}.{held}" if active else "The project is over."
    marks = diagram(project, size, status, shade, {"Status": status})
    return Picture(f"State {short(chain.label(state), 40)}", caption, HIDDEN, HIDDEN, marks)


def diagram(
    project: Project,
    size: Size,
    notes: Sequence[str] | None = None,
    shade: np.ndarray | None = None,
    hover: Mapping[str, Any] | None = None,
    doubled: Sequence[int] = (),
) -> dict[str, Mark]:
    """Boxes in each activity's colour, with a note under the id, as far as there is room. `doubled` get two borders."""
    layout = layered(_essential(project.model.network))
    room = np.array(size) / (layout.columns, layout.rows)
    letters = int((room[0] - 24) / CHARACTER)
    two_lines = notes is not None and room[1] >= 38 and max(map(len, notes)) <= letters
    ids = [short(name, max(letters, 3)) for name in project.ids]
    full = titles(project, max(letters, 3)) if letters >= 12 and room[1] >= 22 else ids
    texts = [f"{name}\n{note}" for name, note in zip(full, notes)] if notes and two_lines else full
    widest = max(len(line) for text in texts for line in text.split("\n")) * CHARACTER
    readable = widest + 10 <= room[0] and room[1] >= 15
    box = np.minimum((max(widest + 12, 28), 34 if two_lines else 24), room - (6, 2)) if readable else np.full(2, 0.0)
    box = box if readable else np.full(2, np.clip(room.min() * 0.7, 3, 14))
    routes = list(layout.routes.values())[:: len(layout.routes) // _MOST_LINKS + 1]

    def edges(grow: float, rows: Any = slice(None)) -> dict[str, np.ndarray]:
        half = (box / 2 + grow) / size
        return dict(
            zip(("left", "bottom", "right", "top"), np.hstack([layout.places - half, layout.places + half])[rows].T)
        )

    colors = [hue(position) for position in range(len(ids))]
    marks = {"links": mark("multi_line", **lines(routes), line_color="faint", line_width=1.3 if readable else 0.6)}
    if readable:
        marks["heads"] = arrowheads(routes, size, [tuple(box + 2)] * len(routes))
    marks["doubled"] = mark("quad", **edges(4, list(doubled)), fill_color=None, line_color="ink", border_radius=8)
    marks["boxes"] = mark(
        "quad",
        **edges(0),
        fill_color="paper",
        line_color=colors,
        line_width=2 if readable else 1,
        border_radius=5,
        hover={"Activity": titles(project, 60), **(hover or {})},
    )
    if shade is not None:
        marks["shade"] = mark(
            "quad", **edges(-1), fill_color="warning", fill_alpha=shade, line_color=None, border_radius=4
        )
    if readable:
        marks["names"] = labels(layout.places, texts)
    return marks


def _essential(network: Network) -> Network:
    """Without the links that others imply, unless the network is too large for that to be quick."""
    if len(network) > 400:
        return network
    graph = nx.transitive_reduction(network.graph())
    return Network(tuple(tuple(sorted(graph.predecessors(node))) for node in range(len(network))))
