"""Pictures for alternative networks: the branches, and the paths' CDFs."""

import numpy as np

from ...model.kinds import AlternativeModel
from ...model.network import Network, route
from ...model.project import Project
from ...solvers.alternative.run import Run
from ...solvers.plan import Plan
from ...timing.alternative.paths import alternative, path_analysis
from ...timing.alternative.sums import convolution
from ..drawing.dates import time_axis
from ..drawing.layout import arrowheads, layered, lines
from ..drawing.marks import HIDDEN, SIZE, Size, labels, mark, rule
from ..drawing.names import full_names, short, short_labels
from ..drawing.picture import Picture
from ..drawing.style import CHARACTER, DASHES, figure, hue, percent, text_width
from .checking import checked
from .distribution import PROBABILITY, cdf_line, horizon
from .results import ending

_MOST_PATHS = 5


@checked
def branches(subject: Project | Plan | Run, *, size: Size = SIZE) -> Picture:
    """An alternative network with its branch probabilities.

    Parameters
    ----------
    subject : Project, Plan or Run
        A plan adds its levels, and a run fades the branches that can no longer happen.
    size : (int, int)
        The drawing area in pixels, which decides how much fits.

    Returns
    -------
    Picture

    Examples
    --------
    >>> import stochalloc as sa
    >>> plan = sa.solve(sa.example("branching_nine"))
    >>> sa.plots.branches(plan).title
    'Branches'
    """
    project = alternative(subject if isinstance(subject, Project) else subject.project)
    branching, ids, count = AlternativeModel.of(project).branching, project.ids, len(project.ids)
    nodes = {name: count + position for position, name in enumerate(branching.leaving)}
    # Each arc is drawn as a label between its two nodes.
    before: list[tuple[int, ...]] = [(nodes[start],) for start, _ in branching.arcs]
    before += [tuple(a for a, (_, end) in enumerate(branching.arcs) if end == name) for name in nodes]
    layout = layered(Network(tuple(before)))
    routes = [
        np.vstack([layout.routes[nodes[s], a], layout.routes[a, nodes[e]][1:]])
        for a, (s, e) in enumerate(branching.arcs)
    ]
    levels, alive, run = {}, np.ones(count, bool), branching.chances_of_running()
    caption = (
        "At each node exactly one arc happens, "
        f"so one of {project.model.network.count_paths():,} paths is run; thicker arcs are run more often."
    )
    if isinstance(subject, Plan) and subject.allocation:
        levels = dict(subject.allocation)
        caption = caption[:-1] + ", and x is the level."
    elif isinstance(subject, Run):
        levels = {step.activity: step.level for step in subject.history} | dict(
            [subject.running] if subject.running else []
        )
        alive = np.isin(ids, [*levels, *subject.possible])
        run = np.isin(ids, list(levels)) * 1.3
        where = "has ended at" if subject.finished else "is at"
        caption = (
            f"The project {where} node {short(subject.node)}; "
            f"{(~alive).sum()} of {count} activities can no longer happen (faded)."
        )
    chances = [percent(p, 0) if p < 1 else "" for p in branching.probabilities]
    texts = [
        "\n".join(filter(None, [label, chance, f"x={figure(levels[name])}" if name in levels else ""]))
        for name, label, chance in zip(ids, short_labels(project), chances)
    ]
    room = np.array(size) / (layout.columns, layout.rows)
    zoom = max(25 / room[0], (max(map(text_width, texts)) + 24) / (2 * room[0]), 46 / room[1], 1)
    readable = zoom == 1
    caption += "" if readable else " Zoom in for the labels."
    dot, alpha = (20 if readable else 5), np.where(alive, 1.0, 0.2)
    hover = {
        "Activity": full_names(project),
        "Probability": np.array(branching.probabilities),
        "Level": [figure(levels[n]) if n in levels else "" for n in ids],
    }
    marks = {
        "arcs": mark(
            "multi_line",
            **lines(routes),
            line_color=[hue(a) for a in range(count)],
            line_width=1.2 + 3 * run,
            line_alpha=alpha,
            hover=hover,
        )
    }
    spots, names = layout.places[count:], [short(name, max(int(1.5 * room[0] * zoom / CHARACTER), 2)) for name in nodes]
    living = np.flatnonzero(alive).tolist()
    clearances = [(dot - 3, dot - 3)] * len(living)
    marks["heads"] = arrowheads([routes[a] for a in living], size, clearances, [hue(a) for a in living], 10, zoom)
    marks["labels"] = labels(
        layout.places[:count],
        texts,
        text_alpha=np.maximum(alpha, 0.35),
        background_fill_color="paper",
        text_line_height=1.05,
        zoom=zoom,
    )
    marks["nodes"] = mark(
        "scatter",
        x=spots[:, 0],
        y=spots[:, 1],
        size=dot,
        fill_color="paper",
        line_color="ink",
        hover={"Node": list(nodes)},
    )
    if isinstance(subject, Run):
        here = layout.places[[nodes[subject.node]]]
        marks["here"] = mark(
            "scatter", x=here[:, 0], y=here[:, 1], size=dot + 8, fill_color=None, line_color="warning", line_width=3
        )
    beside = [-20 if y > 0.5 else 21 for y in spots[:, 1]]
    offsets = [0 if readable and len(name) <= 2 else offset for name, offset in zip(names, beside)]
    marks["names"] = labels(spots, names, y_offset=offsets, zoom=zoom)
    return Picture("Branches", caption, HIDDEN, HIDDEN, marks)


@checked
def path_cdfs(plan: Plan) -> Picture:
    """The CDFs of the likeliest paths, and the network's, which is their mixture.

    Parameters
    ----------
    plan : Plan
        A fixed plan of an alternative network.

    Returns
    -------
    Picture

    Examples
    --------
    >>> import stochalloc as sa
    >>> plan = sa.solve(sa.example("branching_nine"))
    >>> sa.plots.path_cdfs(plan).title
    'Paths and their mixture'
    """
    time, due = ending(plan), plan.project.due_date or 0
    paths, end = path_analysis(plan.project, plan.allocation).paths[:_MOST_PATHS], horizon(time)
    x, marks = np.linspace(0, 1.4 * end, 160), {}
    for rank, path in enumerate(paths):
        y = convolution(path.laws, x, 1e-4)
        hover = {"Path": [short(route(path.activities), 60)] * len(x), "Time": x, "Probability": y}
        style = {"line_color": "muted", "line_dash": DASHES[rank], "line_width": 1.5}
        marks[f"path {rank}"] = mark("line", x=x, y=y, legend=f"#{rank + 1}", hover=hover, **style)
    marks["mixture"] = cdf_line(time, end, "Mixture", "accent", width=3)
    marks["due"] = rule(due, "Due")
    caption = (
        f"The likeliest path (#1, {percent(paths[0].probability, 0)} of runs) is on time with "
        f"{percent(paths[0].cdf(due))}; "
        f"weighting every path by its probability gives {percent(plan.objective)}."
    )
    return Picture("Paths and their mixture", caption, time_axis(plan.project, (0, end)), PROBABILITY, marks)
