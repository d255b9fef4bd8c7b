"""Pictures for alternative networks: the branches, the paths' CDFs, the policy, and one run."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...model.errors import MethodError
from ...model.kinds import AlternativeModel
from ...model.network import Network, route
from ...model.project import Project
from ...solvers.alternative.adaptive import BranchingPolicy
from ...solvers.alternative.run import Run
from ...solvers.plan import Plan
from ...timing.alternative.paths import alternative, path_analysis
from ...timing.alternative.sums import convolution
from ..drawing.dates import time_axis
from ..drawing.layout import HIDDEN, arrowheads, layered, lines
from ..drawing.marks import SIZE, Axis, Size, labels, mark, rule
from ..drawing.names import full_names, short, short_labels
from ..drawing.picture import Picture
from ..drawing.style import CHARACTER, DASHES, figure, hue, padded, percent, text_width
from .checking import checked
from .distribution import PROBABILITY, cdf_line, horizon
from .levels import ON_TIME
from .results import ending

_MOST_PATHS = 5
_COLUMNS = 120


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


@checked
def policy_map(plan: Plan, activity: str) -> Picture:
    """The level that a policy gives one activity, by time left and resource left.

    Parameters
    ----------
    plan : Plan
        From the method "adaptive", on an alternative network.
    activity : str

    Returns
    -------
    Picture

    Examples
    --------
    >>> import stochalloc as sa
    >>> plan = sa.solve(sa.example("branching_nine"), "adaptive")
    >>> sa.plots.policy_map(plan, "5").title
    'Policy for activity 5'
    """
    project, policy = plan.project, plan.policy
    if not isinstance(policy, BranchingPolicy):
        raise MethodError("This picture needs an adaptive plan of an alternative network.")
    arc, amounts, table, step = policy.table(activity)
    levels, boxes = project.activities[arc].levels, []
    for row, choices in enumerate(table):
        edges = [0, *(np.flatnonzero(np.diff(choices)) + 1), len(choices)]
        edges = edges if len(edges) <= _COLUMNS else np.linspace(0, len(choices), _COLUMNS).astype(int).tolist()
        boxes += [(a * step, b * step, row, choices[a]) for a, b in pairwise(edges) if b > a]
    left, right, y, choice = np.array(boxes).T
    chosen, end = np.array([levels[int(c)].resource for c in choice]), (project.due_date or 1.0)
    right = np.minimum(right, end) if project.due_date else right + 1
    shade = 0.12 + 0.6 * choice / max(len(levels) - 1, 1)
    hover = {"Level": chosen, "Time left from": left, "to": right, "Resource left": amounts[y.astype(int)]}
    wide = (right - left > end / 14) & (len(amounts) <= 20)
    marks = {
        "levels": mark(
            "quad",
            left=left,
            right=right,
            bottom=y - 0.5,
            top=y + 0.5,
            fill_color=hue(arc),
            fill_alpha=shade,
            line_color="paper",
            hover=hover,
        ),
        "names": labels(np.column_stack([(left + right) / 2, y])[wide], [f"x = {figure(v)}" for v in chosen[wide]]),
    }
    name, used = short_labels(project)[arc], np.unique(chosen)
    caption = f"Activity {name} gets level {figure(used[0])} however much time and resource are left."
    if len(used) > 1:
        caption = (
            f"Activity {name} gets from {figure(used[0])} to {figure(used[-1])}: "
            "the policy spends more only where that raises the chance of ending on time."
        )
    ticks = {
        float(row): figure(amounts[row]) + "+" * (row == len(amounts) - 1)
        for row in range(0, len(amounts), len(amounts) // 12 + 1)
    }
    up = Axis("Resource left", (-0.5, len(amounts) - 0.5), ticks, firm=True)
    return Picture(f"Policy for activity {name}", caption, Axis("Time left", (0, end), firm=True), up, marks)


@checked
def odds(steps: Sequence[tuple[str, float]]) -> Picture:
    """How the chance of ending on time moved during a run.

    Parameters
    ----------
    steps : sequence of (str, float)
        What happened, and `Run.chance` after it.

    Returns
    -------
    Picture

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.plots.odds([("the start", 0.5)]).caption
    'Before anything has happened, the chance of ending on time is 50.0%.'
    """
    x, y = np.arange(len(steps), dtype=float), np.array([chance for _, chance in steps])
    hover = {"After": [event for event, _ in steps], "Probability": y}
    marks = {
        "line": mark("line", x=x, y=y, line_color="accent", line_width=2.5),
        "points": mark("scatter", x=x, y=y, size=9, fill_color="accent", line_color="paper", hover=hover),
    }
    caption = f"Before anything has happened, the chance of ending on time is {percent(y[0])}."
    if len(steps) > 1:
        caption = (
            f"The chance began at {percent(y[0])}; "
            f"the last event ({steps[-1][0]}) took it from {percent(y[-2])} to {percent(y[-1])}."
        )
    across = Axis("Events so far", padded([0, max(len(steps) - 1, 8)], share=0.04), whole=True, firm=True)
    return Picture(
        "The odds", caption, across, Axis("Chance of ending on time", ON_TIME.span, percent=True, firm=True), marks
    )
