"""The views of a project with resource levels."""

from collections.abc import Sequence
from dataclasses import replace

from ... import plots
from ...examples import example
from ...model.activity import Level
from ...model.errors import MethodError, TooLargeError
from ...model.kinds import LevelsModel
from ...model.objectives import objective_name, objective_of
from ...model.settings import setting_label
from ...model.wording import figure, percent
from ...plots import Picture
from ...plots.drawing.marks import Size
from ...plots.drawing.names import short, titles
from ...plots.pictures.results import basis, in_sentence
from ...solvers.levels.trace import Table
from ...solvers.plan import Plan
from ...studies.settings import values_to_try
from ..html import forms, markup
from ..html.cards import Sheet, plot, sheet
from ..html.markup import Html, joined
from ..scene import Scene
from ..state.event import Event
from .base import ByHand, Tab
from .sensitivity import one_way_picture

_MOST_TABLES = 12
_MOST_COLUMNS = 40
_MOST_PATHS = 300


class LevelsOverview(Tab):
    title = group = "Overview"
    requires = ("levels", "schedule")
    states_problem = True

    @plot("Chosen levels")
    def network(self, scene: Scene, size: Size) -> Picture:
        return plots.chosen_levels(scene.plan, size=size)

    @plot("Completion time")
    def cdf(self, scene: Scene, size: Size) -> Picture:
        return plots.completion_cdf(scene.plan, {"Lowest levels": scene.entered, **scene.pins})

    @plot("Best against total resource", cost=1)
    def budget(self, scene: Scene, size: Size) -> Picture:
        return _against(scene, "total_resource")

    @plot("Best against due date", cost=1)
    def due(self, scene: Scene, size: Size) -> Picture:
        return _against(scene, "due_date")


class PickLevels(ByHand):
    title = "Pick levels"
    group = "Optimise"
    requires = ("levels", "schedule")

    def on_pick(self, event: Event) -> None:
        position, level = map(int, event.arg.split())
        activity = self.project.activities[position]
        self.choose(mine=self.mine | {activity.id: activity.levels[level].resource})

    def own_plan(self, scene: Scene) -> Plan:
        """A choice of a level that has since been edited away is passed over."""
        offered = {(activity.id, level.resource) for activity in scene.project.activities for level in activity.levels}
        return scene.given({id: amount for id, amount in self.mine.items() if (id, amount) in offered})

    @sheet("Your levels")
    def table(self, scene: Scene) -> Sheet:
        project = scene.project
        mine = self.own_plan(scene)
        best = self.best(scene)
        chosen = LevelsModel.of(project).choices(project.model.vector(mine.allocation))
        widest = max(len(activity.levels) for activity in project.activities)
        header = ["Activity", "Levels", *[""] * (widest - 1), "Best" if best else ""]
        rows = []
        for a, (name, activity) in enumerate(zip(titles(project), project.activities)):
            links = [forms.link(_named(level), "tab.pick", f"{a} {k}") for k, level in enumerate(activity.levels)]
            ideal = figure((best.allocation or {})[activity.id]) if best else ""
            rows.append([name, *links, *[""] * (widest - len(links)), ideal])
        marked = [(a, 1 + level) for a, level in enumerate(chosen)]
        return Sheet("Your levels", _score(mine, best), markup.table(header, rows, marked))

    @plot("Durations by level", "tall")
    def laws(self, scene: Scene, size: Size) -> Picture:
        return plots.level_laws(scene.project, self.own_plan(scene).allocation, size=size)

    @plot("Completion time")
    def cdf(self, scene: Scene, size: Size) -> Picture:
        mine = self.own_plan(scene)
        best = self.best(scene)
        return plots.completion_cdf(best, {"Your levels": mine}) if best else plots.completion_cdf(mine)


class Recursions(Tab):
    title = "Recursions"
    group = "Optimise"
    requires = ("levels", "schedule")

    @sheet("Paths and subnetworks")
    def matrix(self, scene: Scene) -> Sheet:
        project = scene.project
        try:
            trace = _decomposed(scene).trace
        except MethodError:
            trace = scene.plan.trace
            if not trace or project.model.network.count_paths() > _MOST_PATHS:
                raise
        if not trace.paths:  # the default method never lists them
            paths = tuple(tuple(project.ids[a] for a in path) for path in project.model.network.paths())
            trace = replace(trace, paths=paths)
        parts = trace.subnetworks
        caption = "The matrix cannot be split"
        if len(parts) > 1:
            caption = "The matrix splits into " + short(" ".join(f"{{{', '.join(p.activities)}}}" for p in parts), 50)
        if conditioned := short(", ".join(name for part in parts for name in part.conditioned), 40):
            caption += f"; fixing the durations of {conditioned} makes the rest independent"
        matrix = trace.path_matrix()
        marked = [(row, column + 1) for row, column in zip(*matrix.values.nonzero())]
        return Sheet("Paths and subnetworks", f"{caption}.", markup.frame(matrix, marked, index="Path"))

    @sheet("Each subnetwork by resource")
    def parts(self, scene: Scene) -> Sheet:
        plan = _decomposed(scene)
        tables = []
        for part in plan.trace.subnetworks[:_MOST_TABLES]:
            given = sum((plan.allocation or {})[name] for name in part.activities)
            used = [row for row, best in enumerate(part.best) if abs(best[0] - given) < 1e-9]
            title = f"Subnetwork {short(', '.join(part.activities), 50)}"
            tables.append(markup.frame(part.best_table(), [(row, len(part.activities) + 1) for row in used], title))
        caption = (
            "Algorithm 2 finds each subnetwork's best levels for every amount that helps (the paper's Table 5); "
            "the marked rows are used."
        )
        return Sheet("Each subnetwork by resource", caption, joined(tables))

    @sheet("Series recursion", cost=1)
    def series(self, scene: Scene) -> Sheet:
        try:
            adaptive = scene.by("adaptive")
        except MethodError as error:
            if error.remedy:
                raise
            caption = "It is for discrete durations in chains that never fork or join, which this project lacks."
            return Sheet("Series recursion", f"{caption} {_see('levels_series')}")
        gain = "no more than" if adaptive.objective < scene.plan.objective + 1e-9 else "more than"
        caption = (
            "Each level may depend on the time used (the paper's Table 2), with each row's winner marked; that gives "
            f"{percent(adaptive.objective, 2)}, {gain} the best fixed plan."
        )
        tables = [table for part in adaptive.trace.subnetworks for table in part.series]
        return Sheet("Series recursion", caption, _tables(tables))

    @sheet("Parallel recursion")
    def parallel(self, scene: Scene) -> Sheet:
        plan = _decomposed(scene)
        caption = (
            "A cell is a subnetwork's probability with its share, times the best of those after it; "
            f"the first table's winner is {percent(plan.objective, 2)}."
        )
        return Sheet("Parallel recursion", caption, _tables(plan.trace.parallel))

    @plot("Methods side by side", "wide", cost=2)
    def methods(self, scene: Scene, size: Size) -> Picture:
        return plots.methods(scene.rivals())


def _named(level: Level) -> str:
    return f"x = {figure(level.resource)}" + ("" if level.cost is None else f" for {figure(level.cost)}")


def _against(scene: Scene, name: str) -> Picture:
    """The best that can be had as one setting moves."""
    if objective_of(scene.project).is_chance:
        return plots.probability_curve(scene.curve(name), scene.plan)
    usual = scene.original.project.replace(due_date=round(scene.project.model.path_range[0], 1), objective="on-time")
    picture = one_way_picture(scene, name, tuple(values_to_try(usual, name, 25)))
    return replace(picture, title=f"Best against {setting_label(name).lower()}" + basis(scene.plan.engine))


def _score(mine: Plan, best: Plan | None) -> str:
    project = mine.project
    yours = (
        f"Click a level to choose it. Yours use {figure(project.resource_used(mine.allocation))} and are on time with "
        f"{percent(mine.on_time_probability or 0)}"
    )
    objective = objective_of(project)
    if not objective.is_chance:
        yours += f"; the {in_sentence(objective_name(project))} is {figure(mine.objective)}"
    if mine.faults:
        return f"{yours}, but that does not count. {' '.join(mine.faults)}"
    if best is None:
        return f"{yours}. How {'high' if objective.is_chance else 'low'} can you get that?"
    shortfall = objective.loss(mine.objective - best.objective)
    if shortfall <= 1e-6:
        return f"{yours}, as good as the best."
    if not objective.is_chance:
        return f"{yours}, {figure(shortfall, 3)} above the best, {figure(best.objective)}."
    return f"{yours}, {100 * shortfall:.1f} points below the best, {percent(best.objective)}."


def _decomposed(scene: Scene) -> Plan:
    try:
        return scene.by("decompose")
    except (MethodError, TooLargeError) as error:
        if error.remedy:
            raise
        cause = "would take too long here" if isinstance(error, TooLargeError) else "needs plain discrete durations"
        raise MethodError(f"The paper's decomposition {cause}. {_see('levels_reducible')}") from None


def _see(name: str) -> str:
    return f"Pick the example “{example(name).name}” to see its tables."


def _tables(tables: Sequence[Table]) -> Html:
    return joined(
        markup.frame(
            table.to_frame().iloc[:, :_MOST_COLUMNS].round(5),
            {(row, column + 1) for row, column in enumerate(table.winners)},
            short(table.title, 50),
            f"{table.row_name} ↓  {table.column_name} →",
        )
        for table in tables[:_MOST_TABLES]
    )
