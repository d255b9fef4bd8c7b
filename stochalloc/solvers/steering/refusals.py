"""Which projects can be steered. A refusal says why not, and its `remedy` is a change that mends everything at once."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ...model.activity import PROGRESS_FIELDS, Activity
from ...model.errors import MethodError, TooLargeError, brief
from ...model.fitting import fit_erlang
from ...model.kinds import ContinuousModel
from ...model.law_syntax import EXPONENTIAL
from ...model.laws import Erlang, OneNumber
from ...model.objectives import ExpectedCost, objective_of
from ...model.project import Project
from ...model.values import meets
from ...timing.engines import Engine
from ...timing.markov.chain import Chain
from ...timing.markov.completion import chain_of

_PHASES = (4, 3, 2, 1)  # that a remedy tries to give each activity
_QUICK_STATES = 30_000  # a remedy has fewer phases, if it can, than would make more states than this


class _Obstacle(NamedTuple):
    reason: str
    advice: str
    changes: dict[str, Any]


def steerable_chain(project: Project, engine: Engine, any_objective: bool = False) -> Chain:
    """The project's chain, or the reason why it cannot be steered."""
    if engine.name == "simulation":
        raise MethodError("The adaptive method is exact. To simulate its policy, call plan.policy.simulate().")
    project.model.refuse_levelling("Steering")
    obstacles = [*([] if any_objective else _objective(project)), *_limits(project), *_extras(project), *_laws(project)]
    if obstacles:
        raise _refusal(project, obstacles, engine.max_states)
    with suppress(TooLargeError):
        return chain_of(project, engine.max_states)
    raise _too_large(project, engine.max_states)


def _objective(project: Project) -> list[_Obstacle]:
    if isinstance(objective_of(project), ExpectedCost):
        return []
    reason = f"it minimises the expected cost, and the objective here is {objective_of(project).name!r}"
    return [_Obstacle(reason, "choose the objective 'cost'", {"objective": "cost"})]


def _limits(project: Project) -> list[_Obstacle]:
    model = ContinuousModel.of(project)
    found = []
    most = model.resource_used(model.curves.useful_upper)
    if project.total_resource is not None and not meets(most, project.total_resource):
        reason = "the total resource limits the sum of a fixed plan, which means nothing once resource can change"
        advice = f"remove the total resource or raise it to {most:.10g}"
        found.append(_Obstacle(reason, advice, {"total_resource": None}))
    if project.budget is not None:
        amounts = np.linspace(model.lowest, model.curves.useful_upper, 257)
        dearest = model.direct_costs(amounts).max(axis=0).sum()
        if not meets(dearest, project.budget):
            reason = "a policy's direct cost is random, so a budget cannot be promised"
            found.append(_Obstacle(reason, f"remove the budget or raise it to {dearest:.10g}", {"budget": None}))
    return found


def _extras(project: Project) -> list[_Obstacle]:
    model = project.model
    if not model.extras:
        return []
    changes: dict[str, Any] = {"risks": (), "correlations": ()}
    if model.status:
        changes["status_date"] = None
    if project.calendar and model.has_calendars:
        changes["calendar"] = project.calendar.changed(others=None)
    if not model.precedence.is_plain:
        changes["activities"] = [_plainly_linked(activity) for activity in project.activities]
    return [_Obstacle(f"a Markov chain cannot hold {' or '.join(model.extras)}", "leave those out", changes)]


def _plainly_linked(activity: Activity) -> Activity:
    """It starts as soon as its predecessors finish."""
    predecessors = list(dict.fromkeys(link.id for link in activity.links))
    unset = dict.fromkeys(["not_before", "pinned", "started", "calendar", *PROGRESS_FIELDS])
    return activity.replace(predecessors=predecessors, **unset)


def _laws(project: Project) -> list[_Obstacle]:
    forms = project.model.shapes_at(project.model.lowest)
    for name, form in zip(project.ids, forms):
        if form.mean() > 0 and not isinstance(form, Erlang):
            reason = f"it needs exponential or Erlang durations, which activity {brief(name)} does not have"
            return [_Obstacle(reason, "use the nearest Erlang laws", {})]
    return []


def _refusal(project: Project, obstacles: list[_Obstacle], max_states: int) -> MethodError:
    changes = {name: value for obstacle in obstacles for name, value in obstacle.changes.items()}
    fitted = _with_a_chain(project.replace(**changes), max_states)
    reasons = "; and ".join(obstacle.reason for obstacle in obstacles)
    advice = ", and ".join(obstacle.advice for obstacle in obstacles)
    if fitted is None:
        advice = f"its chain would also have more than {max_states:,} states, so use a fixed plan (the default method)"
    error = MethodError(f"The adaptive method cannot take this project: {reasons}. {advice[0].upper()}{advice[1:]}.")
    error.remedy = None if fitted is None else changes | fitted
    return error


def _too_large(project: Project, max_states: int) -> TooLargeError:
    remedy = _with_a_chain(project, max_states)
    advice = "Use the default method, which can simulate," if remedy is None else "Give the durations fewer phases,"
    error = TooLargeError(
        f"The adaptive method needs the Markov chain, which has more than {max_states:,} states here. "
        f"{advice} or raise the limit on states."
    )
    error.remedy = remedy
    return error


def _with_a_chain(project: Project, max_states: int) -> dict[str, Any] | None:
    """The changes of law that give the project a chain within the limit; None if there are none."""
    with suppress(MethodError, TooLargeError):
        chain_of(project, max_states)
        return {}
    for phases in _PHASES:
        fitted = _fitted(project, phases)
        with suppress(MethodError, TooLargeError):
            chain_of(fitted, max_states if phases == 1 else min(max_states, _QUICK_STATES))
            return {"activities": fitted.activities, "uncertainty": fitted.uncertainty, "notes": fitted.notes}
    return None


def _fitted(project: Project, phases: int) -> Project:
    """With Erlang laws of at most so many phases."""
    activities = []
    for activity in project.activities:
        if activity.phases > phases:
            own = Erlang(1.0, phases) if phases > 1 else EXPONENTIAL
            is_one_number = activity.work is None or isinstance(activity.work, OneNumber)
            activity = activity.replace(phases=phases, uncertainty=own if is_one_number else None)
        activities.append(activity)
    return fit_erlang(project.varied(activities=activities), phases)
