"""How the best plan itself changes as one setting moves, and the values at which it changes in kind."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..model.display import Displayed, Summary
from ..model.errors import InfeasibleError, MethodError, ProjectError, located
from ..model.objectives import objective_of
from ..model.progress import Progress, stage, watching
from ..model.project import Project, checked
from ..model.settings import BOUNDS, GOAL_PARTS, SETTINGS, setting_label
from ..model.values import choice, count, meets, number, rounded
from ..solvers.plan import Plan
from ..solvers.solve import evaluate
from .settings import engine_options, resource_step, solve_near, values_to_try
from .sweep import figures, tabulated

_NEAR = 1e-5  # of a range: this close to a bound or a limit counts as on it
_CROWDED = 4  # turns for each solve that may refine them
_NARROW = 1e-3  # of the setting's range: a turn is placed no more finely
_TIE = 1e-9


class Turn(NamedTuple):
    """Something that changes between two values of the setting. `activity` is "" if it concerns the whole plan."""

    low: float
    high: float
    activity: str
    event: str


@dataclass(frozen=True, eq=False, repr=False)
class DecisionPath(Displayed):
    """The best plan at many values of one setting. `decision_path` makes one.

    Attributes
    ----------
    project : Project
    setting : str
    table : DataFrame
        As from `sweep`, with a row for each value that was solved.
    turns : tuple of (low, high, activity, event)
        Where a bound or a limit starts or stops binding, a level switches, or a plan becomes possible. Each happens
        somewhere between `low` and `high`, to within the accuracy of the solver.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.studies.decision_path(sa.example("levels_series"), "total_resource", [7, 8]).turns
    (Turn(low=7.0, high=8.0, activity='1', event='switches from level 4 to 5'),)
    """

    project: Project
    setting: str
    table: pd.DataFrame
    turns: tuple[Turn, ...]

    def to_frame(self) -> pd.DataFrame:
        """The best plan at each value.

        Returns
        -------
        DataFrame
            A copy of `table`.

        Examples
        --------
        >>> import stochalloc as sa
        >>> path = sa.studies.decision_path(sa.example("levels_series"), "total_resource", [7, 8])
        >>> path.to_frame()["x[1]"].tolist()
        [4.0, 5.0]
        """
        return self.table.copy()

    def _summary(self) -> Summary:
        title = f"The best plan as the {setting_label(self.setting).lower()} moves"
        notes = [] if self.turns else ["No bound, limit or level changes over these values."]
        return Summary(title, header=["From", "To", "Activity", "What happens"], rows=self.turns, notes=notes)


def decision_path(
    project: Project,
    setting: str = "due_date",
    values: Iterable[float] | None = None,
    *,
    refine: int = 24,
    progress: Progress = False,
    **options: Any,
) -> DecisionPath:
    """Each activity's resource as a setting moves, and where a bound or limit starts to bind or a level switches.

    A change that is undone before the next value is not seen. Among levels that are equally good, those already chosen
    are kept, so every switch gains something or is forced.

    Parameters
    ----------
    project : Project
        Of any kind.
    setting : str
        Any numeric setting of `sweep`.
    values : iterable of float, optional
        By default eleven, over a range in which the setting can matter.
    refine : int
        How many more solves may be spent in narrowing down where things change. None is spent if the first values
        show over four times as many changes, since hardly any could be narrowed down; each turn gives its range.
    progress : bool or callable
        True for a bar, or a function of (task, fraction) that may raise to cancel.
    **options
        Those of `solve`.

    Examples
    --------
    >>> import stochalloc as sa
    >>> project = sa.Project([sa.Activity("dig", work=6)], due_date=0)
    >>> path = sa.studies.decision_path(project, "lateness_cost", [2, 20])
    >>> [(round(turn.high), turn.event) for turn in path.turns]
    [(9, 'reaches its upper bound')]
    """
    with located(place="The setting"):
        choice(setting, [*(name for name in SETTINGS if SETTINGS[name].is_slider), *BOUNDS, *GOAL_PARTS], MethodError)
    with located(place="refine"):
        refine = count(refine, 10**4, least=0)
    project = checked(project).ready()
    if values is None:
        values = values_to_try(project, setting, 11)
    with located(place=f"The values of {setting}"):
        values = sorted({number(value, signed=True) for value in values})
        if not values:
            raise ProjectError("give at least one.")

    walk = _Walk(project, setting, options)
    with watching(progress):
        for done, value in enumerate(values):
            with stage("Moving the setting", done / (len(values) + refine)):
                walk.visit(value)
        if len(list(walk.turns())) > _CROWDED * refine:
            refine = 0
        for done in range(refine):
            middle = walk.next_middle()
            if middle is None:
                break
            with stage("Finding where the plan changes", (len(values) + done) / (len(values) + refine)):
                walk.visit(middle)
    table = tabulated([walk.points[value].row for value in sorted(walk.points)], [setting], project)
    return DecisionPath(project, setting, table, tuple(walk.turns()))


class _Point(NamedTuple):
    plan: Plan | None
    row: dict[str, Any]
    states: dict[tuple[str, str], Any]  # by (activity, "") or ("", limit)


class _Walk:
    def __init__(self, project: Project, setting: str, options: dict[str, Any]) -> None:
        self.points: dict[float, _Point] = {}
        self._project = project
        self._setting = setting
        self._options = options
        self._has_levels = project.model.has_levels

    def visit(self, value: float) -> None:
        below = max((known for known in self.points if known < value), default=None)
        row = {self._setting: value}
        try:
            changed = self._project.replace(**{self._setting: value})
            plan = self._best(changed, None if below is None else self.points[below].plan)
        except InfeasibleError as error:
            self.points[value] = _Point(None, row | {"status": "infeasible", "reason": str(error)}, {})
        else:
            self.points[value] = _Point(plan, row | figures(plan), _states(plan))

    def next_middle(self) -> float | None:
        """The middle of the widest gap in which something changes, unless all are narrow already."""
        values = sorted(self.points)
        narrow = _NARROW * (values[-1] - values[0])
        step = resource_step(self._project) if self._setting == "total_resource" and self._has_levels else 0
        gaps = [(b - a, a, b) for a, b in pairwise(values) if self.points[a].states != self.points[b].states]
        for width, low, high in sorted(gaps, reverse=True):
            middle = (low + high) / 2
            middle = rounded(round(middle / step) * step if step else middle, 12)
            if width > narrow and low < middle < high:
                return middle
        return None

    def turns(self) -> Iterator[Turn]:
        for low, high in pairwise(sorted(self.points)):
            before = self.points[low].states
            after = self.points[high].states
            if bool(before) != bool(after):
                yield Turn(low, high, "", "a plan becomes possible" if after else "no plan is possible any more")
                continue
            for (activity, limit), state in after.items():
                if state != before[activity, limit]:
                    yield Turn(low, high, activity, _event(limit, before[activity, limit], state))

    def _best(self, project: Project, last: Plan | None) -> Plan:
        plan = solve_near(project, last, self._options)
        if plan.allocation is None:
            raise MethodError("An adaptive method has no fixed allocation to follow. Use the default method.")
        if not self._has_levels or last is None or last.allocation == plan.allocation:
            return plan
        kept = evaluate(project, last.allocation, **engine_options(self._options))
        is_as_good = kept.converged and objective_of(project).loss(kept.objective - plan.objective) <= _TIE * abs(
            plan.objective
        )
        return kept.changed(gap=plan.gap) if is_as_good else plan


def _states(plan: Plan) -> dict[tuple[str, str], Any]:
    """Each activity's level, or the bound that it is on; and whether each limit binds."""
    project = plan.project
    model = project.model
    x = model.vector(plan.allocation)
    if model.has_levels:
        return {(name, ""): float(amount) for name, amount in zip(model.ids, x)}
    near = _NEAR * (model.highest - model.lowest)
    places = np.select([near == 0, x <= model.lowest + near, x >= model.highest - near], ["", "lower", "upper"], "")
    states: dict[tuple[str, str], Any] = {(name, ""): str(place) for name, place in zip(model.ids, places)}
    for limit, used in (("total_resource", model.resource_used(x)), ("budget", model.direct_costs(x).sum())):
        most = getattr(project, limit)
        states["", limit] = most is not None and bool(meets(most * (1 - _NEAR), used))
    return states


def _event(limit: str, before: Any, after: Any) -> str:
    if limit:
        return f"the {setting_label(limit).lower()} {'starts' if after else 'stops'} binding"
    if isinstance(after, float):
        return f"switches from level {before:g} to {after:g}"
    if before and after:
        return f"jumps from its {before} bound to its {after} bound"
    return f"reaches its {after} bound" if after else f"leaves its {before} bound"
