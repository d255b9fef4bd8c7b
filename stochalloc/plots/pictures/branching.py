"""Pictures for alternative networks: the branches, and the paths' CDFs."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...model.kinds import AlternativeModel
from ...model.kinds.branching import Branching
from ...model.network import Network, route
from ...model.project import Project
from ...model.values import counted
from ...model.wording import figure, percent
from ...solvers.alternative.run import Run
from ...solvers.plan import Plan
from ...timing.alternative.paths import alternative, path_analysis
from ...timing.alternative.sums import convolution
from ..drawing.arrows import arrowheads, lines
from ..drawing.dates import due_label, time_axis
from ..drawing.layout import Layout, layered
from ..drawing.marks import HIDDEN, SIZE, Size, labels, mark, rule
from ..drawing.names import full_names, short, short_labels
from ..drawing.picture import Picture
from ..drawing.style import CHARACTER, dash_of, hue, series, text_width
from .checking import checked
from .distribution import PROBABILITY, cdf_line, horizon
from .results import ending

_MOST_PATHS = 5


class _Standing(NamedTuple):
    """What a project, a plan or a run has to say about the arcs."""

    levels: dict[str, float]
    is_possible: np.ndarray
    weights: np.ndarray  # which make an arc thicker
    caption: str


@checked
def branches(subject: Project | Plan | Run, *, size: Size = SIZE) -> Picture:
    """An alternative network with its branch probabilities.

    Parameters
    ----------
    subject : Project, Plan or Run
        A plan adds its levels, and a run fades the branches that can no longer happen.
    size : (int, int)
        The drawing area in pixels, which decides how much fits.

    Examples
    --------
    >>> import stochalloc as sa
    >>> plan = sa.solve(sa.example("branching_nine"))
    >>> sa.plots.branches(plan).title
    'Branches'
    """
    project = alternative(subject if isinstance(subject, Project) else subject.project)
    branching = AlternativeModel.of(project).branching
    ids = project.ids
    nodes = {name: len(ids) + position for position, name in enumerate(branching.leaving)}
    layout, routes = _laid_out(branching, nodes)
    levels, is_possible, weights, caption = _of_run(subject) if isinstance(subject, Run) else _in_advance(subject)
    texts = _arc_texts(project, branching, levels)
    room = np.array(size) / (layout.columns, layout.rows)
    zoom = max(25 / room[0], (max(map(text_width, texts)) + 24) / (2 * room[0]), 46 / room[1], 1)
    is_readable = zoom == 1
    if not is_readable:
        caption += " Zoom in for the labels."
    dot = 20 if is_readable else 5

    alpha = np.where(is_possible, 1.0, 0.2)
    colors = [hue(a) for a in range(len(ids))]
    hover = {
        "Activity": full_names(project),
        "Probability": np.array(branching.probabilities),
        "Level": [figure(levels[name]) if name in levels else "" for name in ids],
    }
    style = {"line_color": colors, "line_width": 1.2 + 3 * weights, "line_alpha": alpha}
    marks = {"arcs": mark("multi_line", **lines(routes), **style, hover=hover)}
    possible = np.flatnonzero(is_possible).tolist()
    clearances = [(dot - 3, dot - 3)] * len(possible)
    marks["heads"] = arrowheads([routes[a] for a in possible], size, clearances, [hue(a) for a in possible], 10, zoom)
    marks["labels"] = labels(
        layout.places[: len(ids)],
        texts,
        text_alpha=np.maximum(alpha, 0.35),
        background_fill_color="paper",
        text_line_height=1.05,
        zoom=zoom,
    )

    spots = layout.places[len(ids) :]
    x, y = spots.T
    ring = {"size": dot, "fill_color": "paper", "line_color": "ink"}
    marks["nodes"] = mark("scatter", x=x, y=y, **ring, hover={"Node": list(nodes)})
    if isinstance(subject, Run):
        here = layout.places[[nodes[subject.node]]]
        marks["here"] = mark(
            "scatter", x=here[:, 0], y=here[:, 1], size=dot + 8, fill_color=None, line_color="warning", line_width=3
        )
    letters = max(int(1.5 * room[0] * zoom / CHARACTER), 2)
    names = [short(name, letters) for name in nodes]
    beside = [-20 if height > 0.5 else 21 for height in y]
    offsets = [0 if is_readable and len(name) <= 2 else offset for name, offset in zip(names, beside)]
    marks["names"] = labels(spots, names, y_offset=offsets, zoom=zoom)
    return Picture("Branches", caption, HIDDEN, HIDDEN, marks)


def _laid_out(branching: Branching, nodes: dict[str, int]) -> tuple[Layout, list[np.ndarray]]:
    """The places of the arcs' labels and then of the nodes; and each arc's route, which passes through its label."""
    arcs = list(enumerate(branching.arcs))
    before: list[tuple[int, ...]] = [(nodes[start],) for start, _ in branching.arcs]
    before += [tuple(a for a, (_, end) in arcs if end == name) for name in nodes]
    layout = layered(Network(tuple(before)))
    routes = [np.vstack([layout.routes[nodes[start], a], layout.routes[a, nodes[end]][1:]]) for a, (start, end) in arcs]
    return layout, routes


def _in_advance(subject: Project | Plan) -> _Standing:
    model = AlternativeModel.of(subject if isinstance(subject, Project) else subject.project)
    levels = dict(subject.allocation or {}) if isinstance(subject, Plan) else {}
    caption = (
        f"At each node exactly one arc happens, so one of {counted(model.network.count_paths(), 'path')} is run; "
        f"thicker arcs are run more often{', and x is the level' if levels else ''}."
    )
    return _Standing(levels, np.ones(len(model.ids), bool), model.branching.chances_of_running(), caption)


def _of_run(run: Run) -> _Standing:
    ids = run.project.ids
    levels = {step.activity: step.level for step in run.history}
    if run.running:
        activity, level = run.running
        levels[activity] = level
    is_possible = np.isin(ids, [*levels, *run.possible])
    caption = (
        f"The project {'has ended at' if run.finished else 'is at'} node {short(run.node)}; "
        f"{(~is_possible).sum()} of {len(ids)} activities can no longer happen (faded)."
    )
    return _Standing(levels, is_possible, 1.3 * np.isin(ids, list(levels)), caption)


def _arc_texts(project: Project, branching: Branching, levels: dict[str, float]) -> list[str]:
    texts = []
    for name, label, chance in zip(project.ids, short_labels(project), branching.probabilities):
        parts = [label]
        if chance < 1:
            parts.append(percent(chance, 0))
        if name in levels:
            parts.append(f"x={figure(levels[name])}")
        texts.append("\n".join(parts))
    return texts


@checked
def path_cdfs(plan: Plan, others: Mapping[str, Plan] | None = None) -> Picture:
    """The CDFs of the likeliest paths, and the network's, which is their mixture.

    Parameters
    ----------
    plan : Plan
        A fixed plan of an alternative network.
    others : mapping of name to Plan, optional
        Scenarios whose mixtures are drawn beside it.

    Examples
    --------
    >>> import stochalloc as sa
    >>> plan = sa.solve(sa.example("branching_nine"))
    >>> sa.plots.path_cdfs(plan).title
    'Paths and their mixture'
    """
    time = ending(plan)
    due = plan.project.due_date or 0
    paths = path_analysis(plan.project, plan.allocation).paths[:_MOST_PATHS]
    rivals = {name: ending(other) for name, other in (others or {}).items()}
    end = horizon(time, *rivals.values())
    x = np.linspace(0, 1.4 * end, 160)
    marks = {}
    for rank, path in enumerate(paths):
        y = convolution(path.laws, x, 1e-4)
        hover = {"Path": [short(route(path.activities), 60)] * len(x), "Time": x, "Probability": y}
        style = {"line_color": "muted", "line_dash": dash_of(rank), "line_width": 1.5}
        marks[f"path {rank}"] = mark("line", x=x, y=y, legend=f"#{rank + 1}", hover=hover, **style)
    for index, (name, other) in enumerate(rivals.items()):
        marks[f"other {index}"] = cdf_line(other, end, short(name, 28), *series(index + 1, name))
    marks["mixture"] = cdf_line(time, end, "Mixture", "accent", width=3)
    marks["due"] = rule(due, due_label(plan.project))
    caption = (
        f"The likeliest path (#1, {percent(paths[0].probability, 0)} of runs) is on time with "
        f"{percent(paths[0].cdf(due))}; "
        f"weighting every path by its probability gives {percent(plan.objective)}."
    )
    return Picture("Paths and their mixture", caption, time_axis(plan.project, (0, end)), PROBABILITY, marks)
