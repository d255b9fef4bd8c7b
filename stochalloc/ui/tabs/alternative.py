"""The views of an alternative network, apart from running it."""

import param

from ... import plots
from ...model.errors import TooLargeError
from ...model.network import route
from ...model.wording import figure, percent
from ...plots import Picture
from ...plots.drawing.marks import Size
from ...plots.drawing.names import short, titles
from ...timing.alternative.evaluators import EVALUATORS
from ...timing.alternative.paths import Path, PathAnalysis, path_analysis
from ...timing.text import with_error
from ..html import markup
from ..html.cards import Sheet, plot, sheet
from ..html.markup import Html, joined
from ..scene import Scene
from .base import Tab

_MOST_PATHS = 12
_MOST_STAGES = 8
_EVALUATORS = {"Convolution": "convolution", "Conditional Monte Carlo": "monte-carlo", "Quadrature": "quadrature"}


class BranchesOverview(Tab):
    title = group = "Overview"
    requires = ("branches",)
    states_problem = True

    @plot("Branches")
    def network(self, scene: Scene, size: Size) -> Picture:
        return plots.branches(scene.plan, size=size)

    @plot("Paths and their mixture")
    def cdfs(self, scene: Scene, size: Size) -> Picture:
        is_too_many = scene.project.model.network.count_paths() > 1000
        return (plots.completion_cdf if is_too_many else plots.path_cdfs)(scene.plan, scene.pins)

    @sheet("Paths, likeliest first")
    def paths(self, scene: Scene) -> Sheet:
        amounts = scene.plan.allocation or {}
        every = _analysis(scene).paths
        paths = every[:_MOST_PATHS]
        chances = [path.cdf(scene.project.due_date) for path in paths]
        losses = [path.probability * (1 - chance) for path, chance in zip(paths, chances)]
        rows = []
        for rank, (path, chance) in enumerate(zip(paths, chances), 1):
            used = sum(amounts[name] for name in path.activities)
            rows.append([f"#{rank}: {_name(path)}", percent(path.probability), figure(used), percent(chance)])
        worst = losses.index(max(losses))
        which = f"Of the {len(paths)} likeliest paths" if len(paths) < len(every) else "Of all paths"
        caption = f"{which}, #{worst + 1} loses most: {percent(losses[worst])} of all runs take it and end late."
        table = markup.table(["Path", "Probability", "Resource", "On time"], rows, [(worst, 3)])
        return Sheet("Paths, likeliest first", caption, table)

    @plot("Methods side by side", cost=1)
    def methods(self, scene: Scene, size: Size) -> Picture:
        return plots.methods(scene.rivals())


class PathByPath(Tab):
    title = "Path by path"
    group = "Optimise"
    requires = ("branches",)

    evaluator = param.Selector(objects=_EVALUATORS, label="Evaluator for Algorithm 1")

    def controls(self) -> list[Html]:
        return [self.control("evaluator")]

    @sheet("Algorithm 1", cost=1)
    def stages(self, scene: Scene) -> Sheet:
        greedy = scene.by("lexicographic", evaluator=self.evaluator)
        stages = greedy.trace.stages
        tables = []
        for number, stage in enumerate(stages[:_MOST_STAGES], 1):
            decided = short(", ".join(stage.decided) or "a tie", 24)
            title = f"Stage {number}: path {short(route(stage.path), 40)} decides {decided}"
            tables.append(markup.frame(stage.table().head(8), [(0, len(stage.path))], title))
        if len(stages) > _MOST_STAGES:
            tables.append(markup.notes([f"… and {len(stages) - _MOST_STAGES:,} more stages"]))
        comparison = f"where the best fixed plan has {percent(scene.plan.objective)}"
        if greedy.objective > scene.plan.objective - 1e-5:
            comparison = "as good as the best fixed plan"
        caption = (
            "Each path in turn takes its best affordable levels (marked), "
            f"which ends at {percent(greedy.objective)}, {comparison}."
        )
        return Sheet("Algorithm 1", caption, joined(tables))

    @sheet("The evaluators compared", cost=2)
    def evaluators(self, scene: Scene) -> Sheet:
        due_date = scene.project.due_date or 0
        worst = dict.fromkeys(EVALUATORS, 0.0)
        rows = []
        for path in _analysis(scene).paths[:_MOST_PATHS]:
            rows.append([_name(path)])
            for evaluator in EVALUATORS:
                try:
                    estimate = path.estimate(due_date, evaluator)
                except TooLargeError:
                    rows[-1].append("too long")
                    continue
                worst[evaluator] = max(worst[evaluator], abs(estimate.value - path.cdf(due_date)))
                rows[-1].append(with_error(*estimate))
        caption = (
            f"On-time probabilities under the best plan: sampling is {_off(worst['monte-carlo'])}, "
            f"and quadrature is {_off(worst['quadrature'])}."
        )
        table = markup.table(["Path", "Convolution", "Monte Carlo", "Quadrature"], rows)
        return Sheet("The evaluators compared", caption, table)

    @sheet("Sinks")
    def sinks(self, scene: Scene) -> Sheet:
        sinks = [sink for sink in _analysis(scene).sinks.values() if sink.probability]
        chances = [sink.cdf(scene.project.due_date) for sink in sinks[:_MOST_PATHS]]
        rows = [
            [short(sink.name, 30), *(percent(p, 2) for p in (sink.probability, chance, sink.probability * chance))]
            for sink, chance in zip(sinks, chances)
        ]
        likeliest = max(range(len(chances)), key=lambda k: sinks[k].probability)
        caption = (
            f"The project most often ends at {short(sinks[likeliest].name)}, "
            f"and is then on time with {percent(chances[likeliest])}; the last column adds up to the answer."
        )
        table = markup.table(["Sink", "Ends here", "On time, if so", "Both"], rows, total=len(sinks))
        return Sheet("Sinks", caption, table)

    @plot("Probability against total resource", cost=3)
    def budget(self, scene: Scene, size: Size) -> Picture:
        return plots.probability_curve(scene.curve("total_resource"), scene.plan)


class Policy(Tab):
    title = "Policy"
    group = "Steer"
    requires = ("branches",)

    activity = param.Selector(label="Activity")

    def set_up(self) -> None:
        project = self.project
        choosing = [a for a in project.model.network.order if len(project.activities[a].levels) > 1] or [0]
        self.param.activity.objects = dict(zip(titles(project), project.ids))
        self.activity = project.ids[choosing[len(choosing) // 2]]

    def controls(self) -> list[Html]:
        return [self.control("activity")]

    @plot("Policy", "wide", cost=1)
    def map(self, scene: Scene, size: Size) -> Picture:
        return plots.policy_map(scene.by("adaptive"), self.activity)

    @plot("Branches")
    def network(self, scene: Scene, size: Size) -> Picture:
        return plots.branches(scene.project, size=size)

    @plot("Methods side by side", cost=2)
    def methods(self, scene: Scene, size: Size) -> Picture:
        return plots.methods(scene.rivals())


def _analysis(scene: Scene) -> PathAnalysis:
    return scene.recall("paths", lambda: path_analysis(scene.project, scene.plan.allocation))


def _name(path: Path) -> str:
    return short(route(path.activities), 36)


def _off(error: float) -> str:
    return f"off by up to {error:.6f}" if error >= 1e-6 else "right to six decimals"
