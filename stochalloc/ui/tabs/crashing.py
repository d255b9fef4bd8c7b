"""What to speed up: the best plan in words, and the textbook's time-cost curve."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ... import plots
from ...model.calendar import in_words
from ...model.wording import figure
from ...plots import Picture
from ...plots.drawing.marks import Size
from ...plots.drawing.names import short, titles
from ...solvers.advice import advice, changes
from ...studies.classic.crashing import TimeCostCurve, time_cost_curve
from ..html import markup
from ..html.cards import Sheet, plot, sheet
from ..scene import PRICES, Scene
from .base import Tab

_CHANGES = ["Activity", "x", "As entered", "Planned", "Time saved", "Extra cost"]


class BestPlan(Tab):
    title = "Plan"
    group = "Optimise"
    requires = ("amounts",)
    compares = True

    @sheet("What to speed up", "tall")
    def speeding(self, scene: Scene) -> Sheet:
        return _what_to_speed_up(scene)

    @plot("Completion time")
    def cdf(self, scene: Scene, size: Size) -> Picture:
        return plots.completion_cdf(scene.plan, {"As entered": scene.entered, **scene.pins})

    @plot("Cost against confidence", cost=1)
    def confidence(self, scene: Scene, size: Size) -> Picture:
        return plots.pareto_front(scene.front("on-time"), scene.plan, others=scene.pins)


class Crashing(Tab):
    title = "Crashing"
    group = "Schedule"
    requires = ("amounts",)
    needs_plan = False
    works_without_plan = True
    compares = True
    also_uses = ("indirect_cost",)

    @sheet("What to speed up")
    def speeding(self, scene: Scene) -> Sheet:
        if not scene.is_optimised:
            return Sheet("What to speed up", "Say above when it must finish, and press Find the cheapest plan.")
        return _what_to_speed_up(scene)

    @plot("Time-cost curve", cost=1)
    def direct(self, scene: Scene, size: Size) -> Iterator[Picture]:
        if len(scene.project.ids) > 100:
            draft = plots.time_cost_curve(_curve(scene, 5))
            yield replace(draft, title=f"{draft.title} (first points; refining)")
        yield plots.time_cost_curve(_curve(scene))

    @sheet("Crashing, step by step", "wide", cost=2)
    def steps(self, scene: Scene) -> Sheet:
        curve = _curve(scene)
        table = curve.to_frame().assign(crashed=curve.steps(titles(scene.project, 40)))
        rows = [
            [
                in_words(row.length, scene.project.calendar),
                figure(row.direct_cost, 6),
                "" if np.isnan(row.cost_per_time) else figure(row.cost_per_time),
                figure(row.total_cost, 6),
                short(row.crashed, 400),
            ]
            for row in table.itertuples()
        ]
        header = ["Length", "Direct cost", "Per unit of time", "With indirect", "Crashed"]
        which = "Every breakpoint" if curve.exact else "Some points"
        caption = f"{which} of the curve, and what is shortened to reach it. The cheapest, lateness aside, is marked."
        marked = [(int(table.total_cost.argmin()), 3)]
        return Sheet("Crashing, step by step", caption, markup.table(header, rows, marked, words=[4]))

    @plot("Total cost", cost=2)
    def total(self, scene: Scene, size: Size) -> Picture:
        return plots.time_cost_curve(_curve(scene), total=True)


def _curve(scene: Scene, points: int | None = None) -> TimeCostCurve:
    """Prices and the due date only change how it is drawn."""
    scene = scene.in_order
    project = scene.project
    most = points or (200 if len(project.ids) <= 100 else 25)
    curve = scene.recall(("crashing", most), lambda: time_cost_curve(project, most), without=("due_date", *PRICES))
    return replace(curve, project=curve.project.replace(due_date=project.due_date, indirect_cost=project.indirect_cost))


def _what_to_speed_up(scene: Scene) -> Sheet:
    x = scene.ending.x
    rows = [
        [f"{id} {name}" if name != id else id, *(figure(value) for value in values)]
        for id, name, *values in changes(scene.original.project, x).itertuples(index=False)
    ]
    caption = advice(scene.original.project, x) if scene.plan.converged else scene.plan.message
    return Sheet("What to speed up", caption, markup.table(_CHANGES, rows, words=[0]) if rows else markup.Html())
