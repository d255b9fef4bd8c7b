"""The internal model of each kind of project: what engines, solvers, studies and plots work with.

A `Project` is the user's value, and `project.model` is the same project as arrays and graphs. Code that needs one kind
asks for it, as in `ContinuousModel.of(project)`, which refuses any other with a sentence.
"""

from collections.abc import Sequence

from ..activity import Activity
from .alternative import AlternativeModel
from .base import Model
from .continuous import ContinuousModel
from .levels import LevelsModel

__all__ = ["AlternativeModel", "ContinuousModel", "LevelsModel", "Model", "kind_of"]


def kind_of(activities: Sequence[Activity]) -> type[Model]:
    if any(activity.probability is not None for activity in activities):
        return AlternativeModel
    if activities[0].levels:
        return LevelsModel
    return ContinuousModel
