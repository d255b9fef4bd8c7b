"""The completion time in full, against the estimates that planners use."""

from collections.abc import Iterator
from contextlib import suppress

from ... import plots
from ...model.errors import TooLargeError
from ...model.fitting import fit_erlang
from ...model.kinds import ContinuousModel
from ...model.laws import Erlang
from ...plots.drawing.style import figure, percent
from ...plots.pictures.results import basis, ending
from ...solvers.plan import Plan
from ...timing.completion import CompletionTime
from ...timing.engines import completion_time
from .. import markup
from ..cards import Sheet
from ..scene import Scene
from ..worker import Update
from .base import Tab


class Completion(Tab):
    title = "Completion time"

    def build(self) -> None:
        self.density, self.percentiles = self.plot("Density"), self.plot("Percentiles")
        self.terms, self.plans = self.plot("Two kinds of lateness"), self.sheet("The best plan for each")

    def updates(self, scene: Scene) -> Iterator[Update]:
        plan = scene.plan
        yield self.density.draw(plots.completion_density, plan)
        yield self.terms.draw(plots.lateness_terms, plan)
        yield self.percentiles.draw(plots.percentiles, plan, _erlang_model(scene))
        yield self.plans.draw(
            _both, *(scene.variant(objective="cost", lateness=kind).plan for kind in ("expected", "of-mean"))
        )


def _erlang_model(scene: Scene) -> CompletionTime | None:
    """For a project with other laws, the closest Erlang fit that the exact engine can take."""
    if all(isinstance(law, Erlang) or law.mean() == 0 for law in ContinuousModel.of(scene.project).shapes):
        return None
    for phases in (100, 50, 25, 12, 6, 3):
        with suppress(TooLargeError):
            return completion_time(
                fit_erlang(scene.project, phases), scene.plan.allocation, engine="exact", **scene.engine
            )
    return None


def _both(expected: Plan, of_mean: Plan) -> Sheet:
    price, due = expected.project.lateness_cost or 0, expected.project.due_date or 0
    columns, paid = [], []
    for plan in (expected, of_mean):
        time, cost = ending(plan), plan.direct_cost or 0
        paid.append(cost + price * time.tardiness())
        costs = (cost, cost + price * max(time.mean() - due, 0), paid[-1])
        columns.append([figure(time.mean()), percent(time.cdf(due)), *(figure(value, 5) for value in costs)])
    names = [
        "Mean completion time",
        "On time",
        "Cost of resource",
        "Total, charging the mean",
        "Total really paid on average",
    ]
    extra = f"{figure(more, 3)} more than" if (more := round(paid[1] - paid[0], 5)) > 0 else "the same as"
    caption = (
        f"At a lateness cost of {figure(price)}, planning for the lateness of the mean really costs {extra} "
        "planning for each late run."
    )
    table = markup.table(
        ["Planned for", "Each late run", "The mean (paper)"], list(zip(names, *columns)), [(4, 1), (3, 2)]
    )
    return Sheet("The best plan for each" + basis(expected.engine), caption, table)
