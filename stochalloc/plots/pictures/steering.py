"""Steering a project as it runs: the policy on the chain, through time, and against the best fixed plan."""

from dataclasses import replace

import numpy as np

from ...model.errors import MethodError
from ...model.wording import figure, percent
from ...solvers.plan import Plan
from ...solvers.steering.policy import SteeringPolicy
from ...solvers.steering.runs import simulate_fixed
from ...timing.engines import completion_time
from ..drawing.dates import due_label, time_axis
from ..drawing.marks import SIZE, Axis, Size, labels, mark, rule
from ..drawing.names import label_of, short, short_labels
from ..drawing.picture import Picture
from ..drawing.style import dash_of, hue, padded
from .chain import markov_chain
from .checking import checked
from .walking import places_of, states_of

_RUNS = 4000
_MOST_LINES = 6


@checked
def policy_chain(plan: Plan, at: float = 0.0, *, selected: int | None = None, size: Size = SIZE) -> Picture:
    """The Markov chain, with each state coloured by the resource that the policy uses there at one time.

    Parameters
    ----------
    plan : Plan
        From the adaptive method, for a continuous project.
    at : float
        The time.
    selected : int, optional
        A state to point at.
    size : (int, int)
        The drawing area in pixels.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.plots.policy_chain(sa.solve(sa.example("three_activities"), "adaptive"), at=10).title
    'The policy at time 10'
    """
    policy = _policy_of(plan)
    project = plan.project
    model = project.model
    entered = completion_time(project, engine="exact", max_states=len(policy.chain))
    picture = markov_chain(entered, selected=selected, size=size)
    name, states = states_of(picture)
    places = places_of(states)
    resources = policy.resources(at, places).reindex(columns=list(project.ids))
    effort = ((resources - model.lowest) / np.maximum(model.highest - model.lowest, 1e-300)).mean(axis=1).fillna(0)
    running = [row.dropna() for _, row in resources.iterrows()]
    given = [
        ", ".join(f"{figure(x, 3)} to activity {label_of(project, id)}" for id, x in row.items()) for row in running
    ]
    hover = {
        "State": [short(policy.chain.label(state, short_labels(project)), 80) for state in places],
        "Resource x": given,
    }
    shape = {column: values for column, values in states.data.items() if not column.startswith("tip")}
    paint = {"fill_color": "warning", "fill_alpha": 0.04 + 0.8 * effort.to_numpy(), "line_color": "muted"}
    marks = {key: drawn for key, drawn in picture.marks.items() if key != "rates"}
    marks["moves"] = replace(marks["moves"], hover=())  # its rates are those as entered
    coloured = mark(states.glyph, **(states.style | shape | paint), hover=hover)
    if "shade" in marks:
        marks[name] = replace(states, hover=(), data={k: v for k, v in shape.items() if k != "key"})
        marks["shade"] = coloured
        amounts = [", ".join(figure(x, 2) for x in row) for row in running]
        marks["amounts"] = labels(places.values(), amounts, y_offset=19, background_fill_color="paper")
    else:
        marks[name] = coloured
    caption = (
        "Stronger colour is more resource" + ", written under each state" * ("amounts" in marks) + ". Having finished "
        f"nothing by now, the policy gives x = {short(given[0], 90)}."
    )
    return replace(picture, title=f"The policy at time {figure(at)}", caption=caption, marks=marks)


@checked
def policy_course(plan: Plan, state: int = 0, *, at: float | None = None) -> Picture:
    """The resource of each activity that runs in one state, against the time at which the project is there.

    Parameters
    ----------
    plan : Plan
        From the adaptive method, for a continuous project.
    state : int
        Its number in the policy's chain.
    at : float, optional
        A time to mark.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.plots.policy_course(sa.solve(sa.example("three_activities"), "adaptive")).title
    'In state (1, 3)'
    """
    policy = _policy_of(plan)
    project = plan.project
    end = 1.3 * (project.due_date or 0) or 1.0
    table = policy.course(state, np.linspace(0, 1.4 * end, 160))
    x = table.index.to_numpy(float)
    marks = {"due": rule(project.due_date or 0, due_label(project))}
    for rank, id in enumerate(table.columns[:_MOST_LINES]):
        y = table[id].to_numpy()
        style = {"line_color": hue(project.model.position[id]), "line_dash": dash_of(rank), "line_width": 2.5}
        marks[f"line {rank}"] = mark("line", x=x, y=y, legend=label_of(project, id), hover={"Time": x, "x": y}, **style)
    if at is not None:
        marks["now"] = rule(at, "", "ink", "solid")
    caption = "The project is over, so there is nothing to decide."
    if len(table.columns):
        first, last = table.iloc[[0, -1], 0]
        caption = (
            f"Being here at time 0, {label_of(project, table.columns[0])} gets {figure(first, 3)}; being here at the "
            f"due date or later, {figure(last, 3)}."
        )
    if len(table.columns) > _MOST_LINES:
        caption += f" {_MOST_LINES} of {len(table.columns)} running activities are drawn."
    up = Axis("Resource x", padded(project.model.lowest[project.model.highest > 0], project.model.highest))
    title = f"In state {short(policy.chain.label(state, short_labels(project)), 60)}"
    return Picture(title, caption, time_axis(project, (0, end)), up, marks)


@checked
def cost_distributions(plan: Plan, fixed: Plan) -> Picture:
    """What single runs cost in all, under a policy and under a fixed plan, on the same luck.

    Parameters
    ----------
    plan : Plan
        From the adaptive method, for a continuous project.
    fixed : Plan
        A plan with an allocation, for the same project.

    Examples
    --------
    >>> import stochalloc as sa
    >>> project = sa.example("three_activities")
    >>> sa.plots.cost_distributions(sa.solve(project, "adaptive"), sa.solve(project)).title
    'What a run costs (simulated)'
    """
    steered = _policy_of(plan).simulate(_RUNS, rng=0).total_cost.to_numpy()
    planned = simulate_fixed(fixed.project, fixed.allocation, _RUNS, 0).total_cost.to_numpy()
    chances = np.linspace(0.0025, 0.9975, 200)
    marks = {}
    for name, costs, color, dash in (
        ("Fixed plan", planned, "muted", "dashed"),
        ("Policy", steered, "accent", "solid"),
    ):
        x = np.quantile(costs, chances)
        style = {"line_color": color, "line_dash": dash, "line_width": 2.5}
        marks[name] = mark(
            "line", x=x, y=chances, legend=name, hover={"Total cost": x, "Probability": chances}, **style
        )
    caption = (
        f"On average the policy costs {figure(plan.expected_cost or 0)} and the fixed plan "
        f"{figure(fixed.expected_cost or 0)}; on the same luck it is cheaper in "
        f"{percent(float((steered < planned * (1 - 1e-9)).mean()), 0)} of {_RUNS:,} runs."
    )
    across = Axis("Total cost of a run", padded(np.quantile([planned, steered], [0, 0.98], axis=1), share=0.02))
    up = Axis("P(costs no more)", (0, 1.04), percent=True, firm=True)
    return Picture("What a run costs (simulated)", caption, across, up, marks)


def _policy_of(plan: Plan) -> SteeringPolicy:
    if not isinstance(plan.policy, SteeringPolicy):
        raise MethodError("This picture needs a plan from the adaptive method, for a continuous project.")
    return plan.policy
