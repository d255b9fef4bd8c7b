"""What a report and a workbook say about a plan beyond its own figures. The plan is never solved again."""

import numpy as np
import pandas as pd

from ..model.assumptions import notes_on_costs
from ..model.caching import cached_property
from ..model.errors import MethodError
from ..model.kinds import ContinuousModel
from ..model.objectives import objective_of
from ..model.progress import stage
from ..model.project import Project
from ..solvers.advice import advice, changes
from ..solvers.plan import Plan
from ..timing.completion import PERCENTILES, CompletionTime
from ..timing.fixed import is_fixed
from ..timing.levelling.levelled import planned_length
from .classic.crashing import TimeCostCurve, time_cost_curve
from .classic.schedule import Schedule, schedule
from .ranking import risk_ranking

_MOST_CORNERS = 200
_POINTS_ON_A_CURVE = 7
_MOST_CRASHED = 300  # activities for which the time-cost curve is traced unasked


class Findings:
    """Each part is worked out when it is first asked for, and is None if it does not apply to the project.

    `entered` is the project as it was entered, if the plan was made under other bounds.
    """

    def __init__(self, plan: Plan, entered: Project | None = None) -> None:
        self.plan = plan
        self._project = plan.project
        self._model = plan.project.model
        self._original = entered or plan.unordered or plan.project
        self._entered = self._original.model.as_entered()
        self._x = self._model.vector(plan.allocation)
        self._has_schedule = not self._model.has_branches
        self._has_risk = self._has_schedule and not is_fixed(self._model, self._x)

    @cached_property
    def classic(self) -> Schedule | None:
        """Of the project as entered."""
        return schedule(self._original) if self._has_schedule else None

    @property
    def advice(self) -> str | None:
        """It speaks of the best plan, which only the default method claims to find."""
        is_best = self.plan.method == "convex" and self.plan.converged
        return advice(self._original, self._x) if is_best else None

    @cached_property
    def changes(self) -> pd.DataFrame | None:
        is_priced = self._project.is_priced and self._has_schedule and self.plan.allocation is not None
        return changes(self._original, self._x) if is_priced else None

    @property
    def curve(self) -> TimeCostCurve | None:
        return self._crashing if isinstance(self._crashing, TimeCostCurve) else None

    @property
    def notes(self) -> list[str]:
        """What its costs rest on; and what applies, but is left out."""
        left_out = [f"The time-cost curve is left out. {self._crashing}"] if isinstance(self._crashing, str) else []
        return [*notes_on_costs(self._original.model), *left_out]

    @cached_property
    def _crashing(self) -> TimeCostCurve | str | None:
        """The curve, or why there is none though it applies."""
        if not self._is_crashing:
            return None
        if len(self._x) > _MOST_CRASHED:
            return f"Above {_MOST_CRASHED} activities it takes long. The dashboard's Crashing view traces it."
        try:
            with stage("Tracing the time-cost curve", 0.3):
                is_straight = ContinuousModel.of(self._project).curves.linear
                return time_cost_curve(self._project, _MOST_CORNERS if is_straight else _POINTS_ON_A_CURVE)
        except MethodError as error:
            return str(error)

    @cached_property
    def as_entered(self) -> CompletionTime:
        if self._is_as_entered and self.plan.completion_time is not None:
            return self.plan.completion_time
        return self.plan.engine_options.completion_time(self._original, self._entered)

    @cached_property
    def endings(self) -> dict[str, CompletionTime]:
        """The project as entered and, last, under the plan if that is another thing."""
        endings = {"As entered": self.as_entered}
        if not self._is_as_entered and self.plan.completion_time is not None:
            endings["This plan"] = self.plan.completion_time
        return endings

    @cached_property
    def risk(self) -> pd.DataFrame | None:
        """A row for each figure, with its value and standard error for each of the `endings`."""
        if not self._has_risk:
            return None
        tables = []
        for name, time in self.endings.items():
            with stage("Analysing the risk", 0.1):
                rows = self._risk_rows(time)
            table = pd.DataFrame(rows, columns=["figure", name, f"{name}, standard error"], dtype=object)
            tables.append(table.set_index("figure"))
        return pd.concat(tables, axis=1).reset_index()

    @cached_property
    def ranking(self) -> pd.DataFrame | None:
        """Under the plan or, if that is a policy, as entered."""
        if not self._has_risk:
            return None
        with stage("Ranking the risks", 0.5):
            return risk_ranking(self._project, self.plan.allocation)

    @cached_property
    def criticality(self) -> pd.DataFrame | None:
        if not self._has_risk:
            return None
        table = pd.DataFrame({"activity": self._model.ids, "name": [a.name for a in self._model.activities]})
        for name, time in self.endings.items():
            with stage("Finding what is critical", 0.2):
                table[name] = list(time.criticality().values())
                table[f"{name}, standard error"] = list(time.standard_error("criticality").values())
        return table

    def sheets(self) -> dict[str, pd.DataFrame]:
        """Every part that applies, by the name of its sheet."""
        sheets = {"Changes": self.changes}
        if self.classic is not None:
            with stage("Working out the classic schedule", 0):
                classic = self.classic.sheets()
            sheets |= {"Classic summary": classic.pop("Summary"), **classic}
        sheets |= {"Risk analysis": self.risk, "Criticality": self.criticality}
        sheets["Time-cost curve"] = None if self.curve is None else self.curve.to_frame()
        sheets["Risk ranking"] = self.ranking
        return {name: table for name, table in sheets.items() if table is not None and len(table)}

    @property
    def _is_as_entered(self) -> bool:
        return self.plan.allocation is not None and np.array_equal(self._x, self._entered)

    @property
    def _is_crashing(self) -> bool:
        """Whether something can be sped up, and it is a crashing problem: with straight lines, or fixed durations."""
        model = self._model
        if not isinstance(model, ContinuousModel) or "goals" in objective_of(self._project).uses:
            return False
        return (model.curves.linear or not self._has_risk) and bool((model.highest > model.lowest).any())

    def _risk_rows(self, time: CompletionTime) -> list[tuple[str, object, float | None]]:
        """A policy has no planned durations, so it is measured against those entered."""
        x = self._entered if time.allocation is None else time.x
        planned = planned_length(time.project, x)
        rows: list[tuple[str, object, float | None]] = [("Engine", time.engine, None)]
        rows += self._dated("Planned finish", planned, None)
        rows.append(("Chance of the planned finish", time.cdf(planned), time.standard_error("cdf", planned)))
        if self._project.due_date is not None:
            rows.append(("Chance of the due date", time.cdf(self._project.due_date), time.standard_error("cdf")))
        rows += self._dated("Mean", time.mean(), time.standard_error())
        contingencies = []
        for share in PERCENTILES:
            value = time.ppf(share / 100)
            error = time.standard_error("ppf", share / 100)
            rows += self._dated(f"P{share}", value, error)
            contingencies.append((f"Contingency for P{share}", max(value - planned, 0.0), error))
        return [*rows, *contingencies]

    def _dated(self, name: str, time: float, error: float | None) -> list[tuple[str, object, float | None]]:
        calendar = self._project.calendar
        if calendar is None:
            return [(name, time, error)]
        return [(f"{name} date", calendar.finish_date(time), None), (f"{name}, working days", time, error)]
