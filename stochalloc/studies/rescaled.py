"""The best objective when one activity's duration is multiplied by a factor.

That changes a simulated objective by little more than its noise. So the changed projects are solved on the random
numbers of the unchanged one, and the noise cancels. In a large project a quarter of the runs then gives the change more
exactly than all of them would on numbers of their own.
"""

from collections.abc import Mapping
from functools import partial
from typing import Any

from ..model.caching import cached_property
from ..model.objectives import objective_of
from ..model.project import Project
from ..solvers.plan import Plan
from ..timing.simulation.runs import share_runs
from .estimates import with_durations
from .settings import objective_near, solve_near

_LARGE = 100  # activities
_FEWER = 4  # an eighth would be worse than unshared runs


class Rescaled:
    """`base` is the best plan of the unchanged project, and `options` are those with which it was found."""

    def __init__(self, base: Plan, options: Mapping[str, Any]) -> None:
        self._base = base
        self._project = base.project
        self._options = options
        self._can_share = _is_smooth(base)

    def objective(self, name: str, factor: float) -> float:
        model = self._project.model
        has_begun = self._project.activities[model.position[name]].has_progress  # then its law changes shape too
        if has_begun or not self._can_share:
            return objective_near(partial(with_durations, self._project, [name], factor), self._base, self._options)
        options, offset = self._shortcut
        return objective_near(partial(self._on_shared_runs, name, factor), self._base, options) + offset

    def _on_shared_runs(self, name: str, factor: float) -> Project:
        changed = with_durations(self._project, [name], factor)
        share_runs(changed.model, self._project.model)
        return changed

    @cached_property
    def _shortcut(self) -> tuple[Mapping[str, Any], float]:
        """The options for fewer runs, and by how much those runs miss the unchanged project's objective."""
        engine = self._base.engine_options
        if engine.samples or len(self._project.ids) < _LARGE:
            return self._options, 0.0
        fewer = {**self._options, "samples": engine.judging_samples(self._project) // _FEWER}
        return fewer, self._base.objective - solve_near(self._project, self._base, fewer).objective


def _is_smooth(plan: Plan) -> bool:
    """Whether it is a cost that the default method found on plain simulated runs. A chance has steps."""
    project = plan.project
    objective = objective_of(project)
    has_chance = objective.is_chance or objective.confidence(project)
    is_plain = not (project.model.is_levelled or project.model.has_calendars)
    return plan.statistical_gap is not None and is_plain and not has_chance
