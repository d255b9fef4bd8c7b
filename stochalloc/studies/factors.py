"""What a sweep can vary. A factor of one activity, resource or the like names it in brackets, as in duration[dig]."""

import re
from collections.abc import Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

from ..model.activity import Activity
from ..model.errors import ProjectError, brief, located, suggestion
from ..model.project import Project
from ..model.risks import Risk
from ..model.scaling import planned_duration, scaled_durations
from ..model.settings import SHORTHANDS, lever_names
from ..model.values import choice, number

OF_ACTIVITIES = ("duration", "cost", "lower", "upper")
OF_RISKS = ("probability", "delay", "factor")
KINDS = ("capacity", *OF_ACTIVITIES, *OF_RISKS, "option")
OF_THE_SOLVER = ("method", "rng")
_PLURALS = {"capacities": "capacity", "options": "option"}
_BRACKETED = re.compile(r"(\w+)\[(.+)\]", re.DOTALL)


def parts_of(name: str) -> tuple[str, str]:
    """A factor's kind and what it is of; or nothing and its name, if it is a plain setting."""
    found = _BRACKETED.fullmatch(name)
    return (found[1], found[2]) if found else ("", name)


def spelt_out(settings: Mapping[str, Any]) -> dict[str, Any]:
    """With duration={"dig": ...} written as duration[dig], and so on."""
    factors: dict[str, Any] = {}
    for name, given in settings.items():
        kind = _PLURALS.get(name, name)
        if kind in KINDS and isinstance(given, Mapping):
            factors |= {f"{kind}[{subject}]": values for subject, values in given.items()}
        else:
            factors[name] = given
    return factors


def check_factor(project: Project, name: Any) -> None:
    kind, subject = parts_of(str(name))
    if not kind:
        if _PLURALS.get(name, name) in set(KINDS) - {"capacity", *SHORTHANDS}:
            raise ProjectError(f"say whose {name} it is, as in {name}={{'A': [1, 2]}} or a column {name}[A].")
        choice(name, (*lever_names(), *SHORTHANDS, "goals", *OF_THE_SOLVER))
        return
    choice(kind, KINDS)
    noun, known = ("risk", [risk.id for risk in project.risks]) if kind in OF_RISKS else ("activity", list(project.ids))
    if kind in (*OF_ACTIVITIES, *OF_RISKS) and subject not in known:
        raise ProjectError(f"there is no {noun} {brief(subject)}.{suggestion(subject, known)}")


def options_at(point: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `solve` among the factors."""
    return _of_kind(point, "option") | {name: point[name] for name in OF_THE_SOLVER if name in point}


def project_at(project: Project, point: Mapping[str, Any]) -> Project:
    """Whatever is not among the factors stays as it is, even if it was assumed."""
    changes = {name: value for name, value in point.items() if not parts_of(name)[0] and name not in OF_THE_SOLVER}
    if amounts := _of_kind(point, "capacity"):
        changes["capacities"] = {**project.capacities, **amounts}
    if of_risks := _by_subject(point, OF_RISKS):
        changes["risks"] = [_risk_with(risk, of_risks.get(risk.id, {})) for risk in project.risks]
    if of_activities := _by_subject(point, OF_ACTIVITIES):
        bounds = {name: changes.pop(name) for name in ("bounds", "lower", "upper") if name in changes}
        # An activity's own bounds are set after everyone's.
        activities = project.varied(**bounds, total_resource=None, budget=None).activities
        changes["activities"] = [_activity_with(project, own, of_activities.get(own.id, {})) for own in activities]
    return project.varied(**changes)


def _of_kind(point: Mapping[str, Any], kind: str) -> dict[str, Any]:
    return {parts_of(name)[1]: value for name, value in point.items() if parts_of(name)[0] == kind}


def _by_subject(point: Mapping[str, Any], kinds: tuple[str, ...]) -> dict[str, dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    for kind in kinds:
        for subject, value in _of_kind(point, kind).items():
            found.setdefault(subject, {})[kind] = value
    return found


def _risk_with(risk: Risk, values: Mapping[str, Any]) -> Risk:
    """A delay takes the place of a factor, and the other way round."""
    cleared: dict[str, Any] = {"delay": None, "factor": None} if values.keys() & {"delay", "factor"} else {}
    return Risk(**vars(risk) | cleared | dict(values))


def _activity_with(project: Project, activity: Activity, values: Mapping[str, Any]) -> Activity:
    if bounds := {name: values[name] for name in ("lower", "upper") if name in values}:
        activity = activity.replace(**bounds)
    if "duration" in values:
        with located(activity.id, "duration"):
            activity = _lasting(activity, values["duration"])
    if "cost" in values:
        with located(activity.id, "cost"):
            activity = _costing(project, activity, values["cost"])
    return activity


def _lasting(activity: Activity, duration: Any) -> Activity:
    """A number is its planned duration, and stretches its law. Anything else is a law for its work."""
    planned = planned_duration(activity)
    if isinstance(duration, Real) and planned and duration:
        return activity.replace(**scaled_durations(activity, number(duration) / planned))
    return activity.replace(work=duration, mean_duration=None)


def _costing(project: Project, activity: Activity, cost: Any) -> Activity:
    """A number is its cost as entered, and scales its cost at any resource. Anything else is a formula in x."""
    if not isinstance(cost, Real):
        return activity.replace(cost=cost)
    model = project.model.baseline
    position = model.position[activity.id]
    x = model.as_entered()
    if activity.cost is None and not activity.levels:
        return activity.replace(cost=f"{number(cost) / (x[position] or 1):.15g}*x")
    if not (entered := model.direct_costs(x)[position]):
        raise ProjectError("it costs nothing as entered, so there is no cost to scale.")
    share = number(cost) / entered
    if activity.levels:
        costs = [level.resource if level.cost is None else level.cost for level in activity.levels]
        return activity.replace(levels=[replace(own, cost=share * c) for own, c in zip(activity.levels, costs)])
    return activity.replace(cost=f"{share:.15g}*({activity.cost})")
