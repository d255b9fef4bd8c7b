"""Erlang laws in place of any others, so that the Markov chain applies (as Azaron and Memariani suggest)."""

from collections.abc import Sequence
from typing import Any

from . import limits
from .activity import Activity, Level
from .errors import located
from .kinds import LevelsModel
from .law_syntax import law
from .laws import Erlang, Law, OneNumber
from .project import Project
from .values import count


def fit_erlang(subject: Any, max_phases: int = limits.PHASES) -> Any:
    """The Erlang law with the same mean and the nearest variance; or, given a project, a copy with all its laws fitted.

    An Erlang law with k phases has variance mean^2 / k, so the fit is coarse for a very wide law. A narrow law takes
    many phases, which multiply the states; `max_phases` trades the one against the other.

    Parameters
    ----------
    subject : Project, or anything that `law` takes
        What to fit.
    max_phases : int
        The most phases that one law may get.

    References
    ----------
    Azaron and Memariani, "Bicriteria Resource Allocation Problem in PERT Networks".

    Examples
    --------
    >>> fit_erlang("uniform(0, 6)")
    law('erlang(3, 3)')
    """
    with located(place="max_phases"):
        max_phases = count(max_phases, limits.PHASES)
    if not isinstance(subject, Project):
        return _fit(law(subject), max_phases)

    model = subject.model
    if isinstance(model, LevelsModel):
        activities = [_fit_levels(a, levels, max_phases) for a, levels in zip(subject.activities, model.levels)]
    else:
        activities = [_fit_work(activity, max_phases) for activity in subject.activities]
    note = f"Durations are Erlang laws of up to {max_phases} phases, fitted by mean and variance."
    uncertainty = _fit(subject.uncertainty, max_phases)
    return subject.varied(activities=activities, uncertainty=uncertainty, notes=[*subject.notes, note])


def _fit_levels(activity: Activity, levels: Sequence[Level], max_phases: int) -> Activity:
    return activity.replace(levels=[(level.resource, _fit(level.duration, max_phases), level.cost) for level in levels])


def _fit_work(activity: Activity, max_phases: int) -> Activity:
    """A single number stays as it is, since the uncertainty on it is fitted instead."""
    if activity.uncertainty is not None:
        activity = activity.replace(uncertainty=_fit(activity.uncertainty, max_phases))
    if activity.work is None or isinstance(activity.work, OneNumber) or activity.phases > 1:
        return activity
    return activity.replace(work=_fit(activity.work, max_phases))


def _fit(original: Law, max_phases: int) -> Law:
    if (mean := original.mean()) == 0:
        return original
    spread = original.var() / mean**2
    fewer = int(min(max(1 / spread, 1), max_phases)) if spread else max_phases
    more = min(fewer + 1, max_phases)
    nearest = min(fewer, more, key=lambda phases: abs(1 / phases - spread))
    return Erlang(mean, nearest)
