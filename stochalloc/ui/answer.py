"""The strip above the tabs: a few large figures, and the allocation."""

from html import escape

from ..plots.drawing.style import figure, hue, percent, short, titles
from ..solvers.plan import Plan

_LABELLED_BARS = 14
_MOST_BARS = 150


def answer(plan: Plan) -> str:
    project, time = plan.project, plan.completion_time
    assert time is not None and plan.on_time_probability is not None
    chance_engine = plan.engine if project.objective == "on-time" else time.engine
    on_time = _figure(
        "On time", percent(plan.on_time_probability), _basis(chance_engine, 100 * time.standard_error("cdf"), "%")
    )
    mean = _figure("Mean time", figure(time.mean()), _basis(time.engine, time.standard_error()))
    total, used = project.total_resource, project.resource_used(plan.allocation)
    resource = _figure(
        "Dearest path uses" if project.kind == "alternative" else "Resource used",
        figure(used, 3),
        "no limit" if total is None else f"of {figure(total)}",
    )
    if project.kind == "continuous":
        name = "Expected cost" if project.objective == "cost" else "Goal shortfall z"
        first = _figure(name, figure(plan.objective), _basis(plan.engine, plan.standard_error or 0))
        figures = [first, mean, on_time, resource]
    else:
        figures = [on_time, mean, resource]
    return f'<div class="answer"><div class="figures">{"".join(figures)}</div>{_allocation(plan)}</div>'


def verdict(plan: Plan) -> str:
    """One line on how far the answer can be trusted."""
    if plan.gap is None or not plan.converged:
        return plan.message + (f" At most {plan.gap:.2g} from the optimum." if plan.gap else "")
    if plan.project.objective == "on-time" and plan.objective == 0:
        return plan.message
    if plan.project.kind == "alternative":
        return f"The best plan that fixes every level in advance, to within {plan.gap:.1g}."
    proof = f"Proven optimal to within {plan.gap:.1g}" if plan.gap else "Proven optimal"
    if plan.project.objective == "cost" and plan.direct_cost is not None:
        lateness = figure(max(round(plan.objective - plan.direct_cost, 6), 0))
        return f"{proof}: {figure(plan.direct_cost)} for resource and {lateness} for lateness."
    others = len(plan.ties)
    return proof + (f"; {'another plan ties' if others == 1 else 'other plans tie'} with it." if others else ".")


def _basis(engine: str, error: float, unit: str = "") -> str:
    return f"simulated, ± {figure(error, 2)}{unit}" if engine == "simulation" else "exact"


def _figure(name: str, value: str, basis: str) -> str:
    return f'<div class="figure"><span>{name}</span><b>{escape(value)}</b><small>{escape(basis)}</small></div>'


def _allocation(plan: Plan) -> str:
    project = plan.project
    x, names = project.model.vector(plan.allocation), titles(project, 60)
    real = [a for a, activity in enumerate(project.activities) if not activity.is_milestone]
    shown = sorted(sorted(real, key=lambda a: -x[a])[:_MOST_BARS])
    most, labelled = project.model.highest.max() or 1, len(shown) <= _LABELLED_BARS
    bars = []
    for a in shown:
        column = f'<div><i style="height:{100 * x[a] / most:.1f}%;background:{hue(a)}"></i></div>'
        if labelled:
            column = f"<b>{figure(x[a], 3)}</b>{column}<span>{escape(short(project.ids[a]))}</span>"
        bars.append(f'<div class="bar" title="{escape(names[a])}: {figure(x[a])}">{column}</div>')
    label = "Allocation" + (f"<br>(top {len(shown)})" if len(shown) < len(real) else "" if labelled else "<br>(hover)")
    kind = "bars" if labelled else "bars many"
    return f'<div class="allocation"><span>{label}</span><div class="{kind}">{"".join(bars)}</div></div>'
