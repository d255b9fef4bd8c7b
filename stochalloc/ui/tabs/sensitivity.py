"""What the answer depends on, and one scenario against another."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ... import plots
from ...model.project import Project
from ...model.values import common_unit, rounded
from ...plots.drawing.style import figure, percent, short
from ...plots.pictures.results import OBJECTIVES, basis
from ...solvers.plan import Plan
from ...studies.sensitivity import LABELS, levers, marginal_values, sensitivity
from ...studies.sweep import sweep
from .. import markup
from ..cards import Sheet
from ..scene import Scene
from ..widgets import button, select
from ..worker import Update
from .base import Tab

_SECONDS = 2  # for each solve


class Sensitivity(Tab):
    title = "Sensitivity"
    has_controls = True

    def build(self) -> None:
        names = _settings(self.host._base)
        self.first = self.control(select("Sweep", _options(names), width=170))
        self.second = self.control(select("and, on the map", _options(names), value=names[1], width=170))
        self.controls.extend(
            [button("Pin this scenario", self._pin, variant="contained"), button("Unpin", self._unpin)]
        )
        self.tornado, self.margins = (
            self.plot("What matters most"),
            self.sheet("One more unit, and the pinned scenario"),
        )
        self.line, self.map = self.plot("One-way sweep"), self.plot("Two-way sweep")
        self._current: Plan | None = None
        self._pinned: Plan | None = None

    def updates(self, scene: Scene) -> Iterator[Update]:
        project, self._current = scene.project, (plan := scene.plan)
        names, options = _settings(project), {"time_limit": _SECONDS, **scene.engine}
        first = self.first.value if self.first.value in names else names[0]
        second = (
            self.second.value
            if self.second.value in names and self.second.value != first
            else next(n for n in names if n != first)
        )
        yield self.set_quietly(self.first, options=_options(names), value=first)
        yield self.set_quietly(self.second, options=_options([name for name in names if name != first]), value=second)
        yield self.margins.draw(
            _margins, plan, scene.recall("margins", lambda: marginal_values(project, **options)), self._pinned
        )
        small = len(project.ids) <= 15

        def swept(points: int, *settings: str) -> pd.DataFrame:
            values: dict[str, Any] = {name: tuple(_range(self.host._base, project, name, points)) for name in settings}
            unused = tuple(name for name in settings if not name.startswith("goal"))
            return scene.recall(
                tuple(values.items()), lambda: sweep(project, progress=False, **values, **options), without=unused
            )

        line, now = swept(15 if small else 7, first), levers(project).get(first)
        if now is not None:  # the line passes through the answer, even where it is a staircase
            line = line.copy()
            line.loc[len(line), [first, "objective"]] = now, plan.objective
        yield self.line.draw(plots.one_way, line.drop_duplicates(first).sort_values(first), now=now)
        yield self.tornado.draw(
            plots.tornado, scene.recall("tornado", lambda: sensitivity(project, activities=6, **options))
        )
        yield self.map.draw(plots.heat_map, swept(7 if small else 4, first, second))

    def _pin(self) -> None:
        self._pinned = self._current
        self.host._refresh()

    def _unpin(self) -> None:
        self._pinned = None
        self.host._refresh()


def _settings(project: Project) -> list[str]:
    return list(levers(project) | {"total_resource": 0})


def _options(names: list[str]) -> dict[str, str]:
    return {LABELS[name]: name for name in names}


def _range(base: Project, project: Project, name: str, points: int) -> list[float]:
    """Values around the project as it was opened, so that a sweep stays put while its own slider moves within it."""
    if name == "total_resource":
        values = np.linspace(*project.resource_range(), points)
        if project.kind != "continuous":
            unit = float(common_unit(level.resource for a in project.activities for level in a.levels))
            return sorted({rounded(round(value / unit) * unit, 12) for value in values})
        return sorted(
            {rounded(values[0], 12), *(rounded(value, 3) for value in values[1:] if rounded(value, 3) > values[0])}
        )
    low, high = (0.25, 3.25) if name == "lateness_cost" else (0.5, 1.55) if name == "goal_cost" else (0.5, 2)
    now = levers(project)[name]
    centre = levers(base).get(name, now) or 1
    centre = centre if not now or low * centre <= now <= high * centre else now
    return [rounded(value, 3) for value in centre * np.linspace(low, high, points)]


def _margins(plan: Plan, margins: pd.Series, pinned: Plan | None) -> Sheet:
    chance, what = plan.project.objective == "on-time", OBJECTIVES[plan.project.objective].lower()
    sizes = [f"{100 * abs(v):.2g} points" if chance else figure(abs(v), 3) for v in margins.iloc[[0, -1]]]
    resource, time = (
        "leaves it as it is" if abs(v) < 1e-5 else f"{'raises' if v > 0 else 'lowers'} it by {size}"
        for v, size in zip(margins.iloc[[0, -1]], sizes)
    )
    caption = f"For the best {what}, one more unit of resource {resource}, and one more unit of time {time}."
    now, then = _facts(plan), _facts(pinned) if pinned else {}
    rows = [[name, value, then.get(name, "")] for name, value in now.items()]
    marked = [(row, 1) for row, (_, value, old) in enumerate(rows) if pinned and value != old]
    table = markup.table(["", "Now", "Pinned" if pinned else "Pin a scenario to compare"], rows, marked)
    return Sheet("One more unit, and the pinned scenario" + basis(plan.engine), caption, table)


def _facts(plan: Plan) -> dict[str, str]:
    project = plan.project
    facts = {LABELS[name]: figure(value) for name, value in levers(project).items()}
    facts.setdefault(LABELS["total_resource"], "no limit")
    facts[OBJECTIVES[project.objective]] = figure(plan.objective, 5)
    facts |= {
        OBJECTIVES["on-time"]: percent(plan.on_time_probability or 0),
        "Mean completion time": figure(plan.mean or 0),
    }
    return facts | {f"x of {short(name, 30)}": figure(x, 3) for name, x in (plan.allocation or {}).items()}
