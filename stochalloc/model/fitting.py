"""Erlang laws in place of any others, so that the Markov chain applies (as Azaron and Memariani suggest)."""

from typing import Any

from . import limits
from .activity import Activity
from .errors import located
from .law_syntax import law
from .laws import Erlang, Law
from .project import Project
from .values import count


def fit_erlang(subject: Any, max_phases: int = limits.PHASES) -> Any:
    """The Erlang law with the same mean and the nearest variance; or, given a project, a copy with all its laws fitted.

    An Erlang law with k phases has variance mean^2 / k, so the fit is coarse for a very wide law. A narrow law takes
    many phases, which multiply the states; `max_phases` trades the one against the other.

    >>> fit_erlang("uniform(0, 6)")
    law('erlang(3, 3)')
    """
    with located(place="max_phases"):
        max_phases = count(max_phases, limits.PHASES)
    if not isinstance(subject, Project):
        return _fit(law(subject), max_phases)

    def fitted(activity: Activity) -> Activity:
        if activity.work is not None and activity.phases == 1:
            return activity.replace(work=_fit(activity.work, max_phases))
        return activity.replace(
            levels=[(level.resource, _fit(level.duration, max_phases)) for level in activity.levels]
        )

    note = f"Durations are Erlang laws of up to {max_phases} phases, fitted by mean and variance."
    return subject.replace(activities=map(fitted, subject.activities), notes=[*subject.notes, note])


def _fit(original: Law, max_phases: int) -> Law:
    if (mean := original.mean()) == 0:
        return original
    spread = original.var() / mean**2
    fewer = int(min(max(1 / spread, 1), max_phases)) if spread else max_phases
    return Erlang(mean, min(fewer, min(fewer + 1, max_phases), key=lambda phases: abs(1 / phases - spread)))
