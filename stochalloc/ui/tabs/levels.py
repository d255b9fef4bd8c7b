"""The tabs of a project with resource levels."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ... import plots
from ...examples import example
from ...model.errors import MethodError, TooLargeError
from ...model.kinds import LevelsModel
from ...plots.drawing.style import figure, percent, short, titles
from ...solvers.levels.trace import Table
from ...solvers.plan import Plan
from .. import markup
from ..cards import Sheet
from ..scene import Scene
from ..widgets import button
from ..worker import Update
from .base import ByHand, Tab

_MOST_TABLES = 12
_MOST_COLUMNS = 40
_MOST_PATHS = 300


class LevelsOverview(Tab):
    title = "Overview"

    def build(self) -> None:
        self.network, self.cdf = self.plot("Chosen levels"), self.plot("Completion time")
        self.budget = self.plot("Probability against total resource")
        self.due = self.plot("Probability against due date")

    def updates(self, scene: Scene) -> Iterator[Update]:
        plan = scene.plan
        yield self.network.draw(plots.chosen_levels, plan, size=self.network.size)
        yield self.cdf.draw(plots.completion_cdf, plan, {"Lowest levels": scene.start})
        yield self.budget.draw(plots.probability_curve, scene.curve("total_resource"), plan)
        yield self.due.draw(plots.probability_curve, scene.curve("due_date"), plan)


class PickLevels(ByHand):
    title = "Pick levels"
    has_controls = True

    def build(self) -> None:
        self.controls.extend([button("Lowest levels", lambda: self._set({})), button("Copy the best", self._copy)])
        self.table = self.sheet("Your levels", on_click=self._pick)
        self.laws = self.plot("Durations by level", height=f"calc(2 * {self._height} + 10px)")
        self.laws.layout.styles = self.laws.layout.styles | {"grid-row": "span 2"}
        self.cdf, self.budget = self.plot("Completion time"), self.plot("Probability against total resource", wide=True)

    def updates(self, scene: Scene) -> Iterator[Update]:
        self._best, mine = (best := scene.plan), scene.given(self._mine)
        yield self.table.draw(_choices, mine, best)
        yield self.laws.draw(plots.level_laws, scene.project, mine.allocation, size=self.laws.size)
        yield self.cdf.draw(plots.completion_cdf, best, {"Your levels": mine})
        yield self.budget.draw(plots.probability_curve, scene.curve("total_resource"), mine)

    def _pick(self, key: str) -> None:
        position, level = map(int, key.split())
        activity = self.host._base.activities[position]
        self._set(self._mine | {activity.id: activity.levels[level].resource})


class Recursions(Tab):
    title = "Recursions"

    def build(self) -> None:
        self.matrix, self.parts = self.sheet("Paths and subnetworks"), self.sheet("Each subnetwork by resource")
        self.series, self.parallel = self.sheet("Series recursion"), self.sheet("Parallel recursion")
        self.methods = self.plot("Methods side by side", wide=True)

    def updates(self, scene: Scene) -> Iterator[Update]:
        plan, why = scene.plan, ""
        try:
            plan = scene.by("decompose")
        except (MethodError, TooLargeError) as error:
            cause = "would take too long here" if isinstance(error, TooLargeError) else "needs discrete durations"
            why = f"The paper's decomposition {cause}. {_see('levels_reducible')}"
        for card, make, possible in (
            (self.matrix, _matrix, not why or (plan.trace and plan.project.model.network.count_paths() <= _MOST_PATHS)),
            (self.parts, _parts, not why),
            (self.parallel, _parallel, not why),
        ):
            yield card.draw(make, plan) if possible else card.draw(Sheet, card.title, why)
        yield self.series.draw(_series, scene)
        yield self.methods.draw(plots.methods, scene.rivals())


def _choices(mine: Plan, best: Plan) -> Sheet:
    project, rows, marked = mine.project, [], []
    chosen, ideal = (LevelsModel.of(project).choices(project.model.vector(plan.allocation)) for plan in (mine, best))
    widest = max(len(activity.levels) for activity in project.activities)
    for a, (name, activity) in enumerate(zip(titles(project), project.activities)):
        links = [markup.link(f"x = {figure(level.resource)}", f"{a} {k}") for k, level in enumerate(activity.levels)]
        rows.append([name, *links, *[""] * (widest - len(links)), figure(activity.levels[ideal[a]].resource)])
        marked.append((a, 1 + chosen[a]))
    used, shortfall = project.resource_used(mine.allocation), best.objective - mine.objective
    verdict = (
        f"{100 * shortfall:.1f} points below the best, {percent(best.objective)}"
        if shortfall > 1e-6
        else "as good as the best"
    )
    verdict = (
        verdict if mine.converged else f"but that is over the total resource of {figure(project.total_resource or 0)}"
    )
    caption = (
        f"Click a level to choose it. Yours use {figure(used)} and are on time with {percent(mine.objective)}, "
        f"{verdict}."
    )
    return Sheet(
        "Your levels", caption, markup.table(["Activity", "Levels", *[""] * (widest - 1), "Best"], rows, marked)
    )


def _matrix(plan: Plan) -> Sheet:
    trace, project = plan.trace, plan.project
    if not trace.paths:  # the default method never lists them
        trace = replace(
            trace, paths=tuple(tuple(project.ids[a] for a in path) for path in project.model.network.paths())
        )
    matrix, parts = trace.path_matrix(), trace.subnetworks
    conditioned = short(", ".join(name for part in parts for name in part.conditioned), 40)
    split = (
        "cannot be split"
        if len(parts) == 1
        else "splits into " + short(" ".join("{" + ", ".join(p.activities) + "}" for p in parts), 50)
    )
    caption = f"The matrix {split}" + (
        f"; fixing the durations of {conditioned} makes the rest independent." if conditioned else "."
    )
    marked = [(row, column + 1) for row, column in zip(*matrix.values.nonzero())]
    return Sheet("Paths and subnetworks", caption, markup.frame(matrix, set(marked), index="Path"))


def _parts(plan: Plan) -> Sheet:
    tables = []
    for part in plan.trace.subnetworks[:_MOST_TABLES]:
        given = sum((plan.allocation or {})[name] for name in part.activities)
        marked = [(row, len(part.activities) + 1) for row, best in enumerate(part.best) if abs(best[0] - given) < 1e-9]
        tables.append(markup.frame(part.best_table(), marked, f"Subnetwork {short(', '.join(part.activities), 50)}"))
    caption = (
        "Algorithm 2 finds each subnetwork's best levels for every amount that helps (the paper's Table 5); "
        "the marked rows are used."
    )
    return Sheet("Each subnetwork by resource", caption, "".join(tables))


def _parallel(plan: Plan) -> Sheet:
    caption = (
        "A cell is a subnetwork's probability with its share, times the best of those after it; "
        f"the first table's winner is {percent(plan.objective, 2)}."
    )
    return Sheet("Parallel recursion", caption, _tables(plan.trace.parallel))


def _series(scene: Scene) -> Sheet:
    try:
        adaptive, fixed = scene.by("adaptive"), scene.plan
    except MethodError:
        caption = "It is for discrete durations in chains that never fork or join, which this project does not have."
        return Sheet("Series recursion", f"{caption} {_see('levels_series')}")
    gain = "no more than" if adaptive.objective < fixed.objective + 1e-9 else "more than"
    caption = (
        f"Each level may depend on the time used (the paper's Table 2), with each row's winner marked; that gives "
        f"{percent(adaptive.objective, 2)}, {gain} the best fixed plan."
    )
    return Sheet(
        "Series recursion", caption, _tables([table for part in adaptive.trace.subnetworks for table in part.series])
    )


def _see(name: str) -> str:
    return f"Pick the example “{example(name).name}” to see its tables."


def _tables(tables: Sequence[Table]) -> str:
    return "".join(
        markup.frame(
            table.to_frame().iloc[:, :_MOST_COLUMNS].round(5),
            {(row, column + 1) for row, column in enumerate(table.winners)},
            short(table.title, 50),
            f"{table.row_name} ↓  {table.column_name} →",
        )
        for table in tables[:_MOST_TABLES]
    )
