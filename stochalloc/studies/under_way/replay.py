"""A project's history, or one simulated run of it, seen from one status date after another."""

from typing import Any

import numpy as np
import pandas as pd

from ...model.errors import MethodError, located
from ...model.plain import plain_setting
from ...model.progress import Progress, stage, watching
from ...model.project import Project, checked
from ...model.under_way.history import has_finished, latest_actual, stated_remainder
from ...model.values import Seed, count, meets
from ...timing.completion import CompletionTime
from ...timing.engines import Engine
from ..chance import draw_runs
from ..classic.schedule import schedule
from .earned_value import CostBaseline

_MOST_STATES = 20_000  # of a chain, at each of many dates


class Replay:
    """`project` has all that happens by the `end`. With a `run`, that is the simulated run of this number."""

    def __init__(self, project: Project, run: int | None, engine: Engine) -> None:
        if project.model.has_branches:
            raise MethodError("An alternative network runs only one of its paths; use Run.")
        if run is None and not any(activity.has_progress for activity in project.activities):
            raise MethodError("The project has no progress to replay. Give some, or replay a simulated run.")
        self._engine = engine
        self.baseline = project.baseline
        self.project = project if run is None else _played(self.baseline, run, engine)
        status = self.project.model.status
        assert status is not None
        self._status = status
        self.end = status.time
        self._costs = CostBaseline(self.baseline.model)
        planned = schedule(self.baseline, time_limit=0)
        self._length = planned.length
        self._chain = planned.to_frame().duration.where(lambda own: own.index.isin(planned.pert.path), 0).to_numpy()
        due_date = None if "due_date" in project.assumed else project.due_date
        margin = 0.0 if due_date is None else due_date - planned.length
        self._buffer = margin if margin > 0 else planned.length / 2
        reported = any(stated_remainder(own) and not has_finished(own) for own in self.project.activities)
        reported = reported and meets(latest_actual(self.project.activities), self.end)  # or they are not yet known
        lacks_margin = due_date is not None and margin <= 0
        self._facts = {"has_report": reported, "has_own_buffer": margin > 0, "lacks_margin": lacks_margin}

    def project_at(self, time: float) -> Project:
        """With only what was known by then."""
        if meets(self.end, time):
            return self.project if self._status.is_held else self.project.varied(status_date=self.end)
        activities = []
        for activity, start, finish in zip(self.baseline.activities, self._status.starts, self._status.finishes):
            dates = {"actual_start": start, "actual_finish": finish}
            activities.append(activity.with_checked(**{name: float(own) for name, own in dates.items() if own <= time}))
        return self.baseline.varied(activities=activities, status_date=time)

    def forecast(self, time: float) -> CompletionTime:
        project = self.project_at(time)
        return self._engine.completion_time(project, project.model.as_entered())

    def row(self, time: float) -> dict[str, Any]:
        forecast = self.forecast(time)
        shares, costs = self._status.so_far_at(time)
        if meets(self.end, time):
            shares, costs = self._status.shares_done, self._status.costs
        length = schedule(forecast.project, time_limit=0).length
        return {
            "status_date": time,
            **dict(zip(("p10", "p50", "p90"), forecast.ppf([0.1, 0.5, 0.9]).tolist())),
            "mean": forecast.mean(),
            "standard_error": forecast.standard_error(),
            **self._costs.at(time, shares, costs)._asdict(),
            "chain_done": float(self._chain @ shares / (self._chain.sum() or 1)),
            "buffer_used": (length - self._length) / (self._buffer or 1),
        }

    def table(self, rows: list[dict[str, Any]]) -> pd.DataFrame:
        """Its `attrs` have what the pictures need of the baseline."""
        table = pd.DataFrame(rows, dtype=float)
        times = np.linspace(0, self._costs.length, 121).tolist()
        project = self.project
        table.attrs = self._facts | {
            "end": self.end,
            "due_date": project.due_date,
            "length": self._length,
            "buffer": self._buffer,
            "baseline": (times, list(map(self._costs.planned_value, times))),
            "calendar": project.calendar and plain_setting(project.calendar),
        }
        return table

    def rows(self, points: int) -> list[dict[str, Any]]:
        rows = []
        for number, time in enumerate(np.unique(np.linspace(0, self.end, points)).tolist()):
            with stage("Replaying the project", number / points):
                rows.append(self.row(time))
        return rows


def replay(
    project: Project,
    run: int | None = None,
    *,
    points: int = 25,
    samples: int = 4096,
    rng: Seed = 0,
    progress: Progress = False,
) -> pd.DataFrame:
    """The forecast and the earned value at each of a row of status dates, from only what was known by then.

    Parameters
    ----------
    project : Project
        Any but an alternative network. It is taken as entered.
    run : int, optional
        By default its own progress is replayed, up to its status date. With a number, it is that simulated run of its
        baseline, to the end.
    points : int
        How many status dates, evenly spaced.
    samples, rng, progress
        As for `completion_time`, at each date.

    Returns
    -------
    DataFrame
        For each `status_date`: the forecast's `p10`, `p50`, `p90` and `mean`, with the mean's `standard_error`; the
        fields of `Schedule.earned_value`; and the shares `chain_done` and `buffer_used`. The project buffer is the time
        from the planned finish to a due date that was given, or else half of the critical chain.

    References
    ----------
    Lipke, "Schedule is Different". Vandevoorde and Vanhoucke, "A comparison of different project duration forecasting
    methods using earned value metrics". Leach, "Critical Chain Project Management".

    Examples
    --------
    >>> import stochalloc as sa
    >>> table = sa.studies.replay(sa.example("under_way"), run=1, points=5)
    >>> float(table.spi.iloc[-1]), float(table.p90.iloc[-1] - table.p10.iloc[-1])
    (1.0, 0.0)
    """
    with located(place="The number of points"):
        points = count(points, 1000, least=2)
    with located(place="The run"):
        run = None if run is None else count(run, 10**9, least=0)
    with watching(progress):
        whole = Replay(checked(project), run, replay_engine(samples, rng))
        return whole.table(whole.rows(points))


def replay_engine(samples: int = 4096, rng: Seed = 0) -> Engine:
    return Engine.of(max_states=_MOST_STATES, samples=samples, rng=rng)


def _played(baseline: Project, run: int, engine: Engine) -> Project:
    """With the dates of one run as its actual ones."""
    drawn = draw_runs(engine.simulated(baseline, baseline.model.as_entered()), 1, run)
    activities = [
        activity.with_checked(actual_start=start, actual_finish=start + span) if activity.started is None else activity
        for activity, start, span in zip(baseline.activities, drawn.starts.tolist(), drawn.durations.tolist())
    ]
    return baseline.varied(activities=activities, status_date=float((drawn.starts + drawn.durations).max()))
