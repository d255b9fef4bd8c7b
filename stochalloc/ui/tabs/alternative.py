"""The tabs of an alternative network, apart from running it."""

from collections.abc import Iterator

from ... import plots
from ...model.errors import TooLargeError
from ...model.network import route
from ...plots.drawing.style import figure, percent, short, titles
from ...solvers.plan import Plan
from ...timing.alternative.evaluators import EVALUATORS
from ...timing.alternative.paths import Path, PathAnalysis, path_analysis
from ...timing.completion import with_error
from .. import markup
from ..cards import Sheet
from ..scene import Scene
from ..widgets import select
from ..worker import Update
from .base import Tab

_MOST_PATHS = 12
_MOST_STAGES = 8


class BranchesOverview(Tab):
    title = "Overview"

    def build(self) -> None:
        self.network, self.cdfs = self.plot("Branches"), self.plot("Paths and their mixture")
        self.paths, self.methods = self.sheet("Paths, likeliest first"), self.plot("Methods side by side")

    def updates(self, scene: Scene) -> Iterator[Update]:
        plan = scene.plan
        yield self.network.draw(plots.branches, plan, size=self.network.size)
        many = scene.project.model.network.count_paths() > 1000
        yield self.cdfs.draw(plots.completion_cdf if many else plots.path_cdfs, plan)
        yield self.paths.draw(_ranked, plan)
        yield self.methods.draw(plots.methods, scene.rivals())


class PathByPath(Tab):
    title = "Path by path"
    has_controls = True

    def build(self) -> None:
        names = {
            "Convolution": "convolution",
            "Conditional Monte Carlo": "monte-carlo",
            "Gaussian quadrature": "quadrature",
        }
        self.evaluator = self.control(select("Evaluator for Algorithm 1", names, width=260))
        self.stages, self.evaluators = self.sheet("Algorithm 1"), self.sheet("The evaluators compared")
        self.sinks, self.budget = self.sheet("Sinks"), self.plot("Probability against total resource")

    def updates(self, scene: Scene) -> Iterator[Update]:
        analysis = path_analysis(scene.project, scene.plan.allocation)
        yield self.sinks.draw(_sinks, analysis)
        yield self.stages.draw(lambda: _stages(scene.by("lexicographic", evaluator=self.evaluator.value), scene.plan))
        yield self.evaluators.draw(_evaluators, analysis)
        yield self.budget.draw(plots.probability_curve, scene.curve("total_resource"), scene.plan)


class Policy(Tab):
    title = "Policy"
    has_controls = True

    def build(self) -> None:
        project = self.host._base
        choosing = [a for a in project.model.network.order if len(project.activities[a].levels) > 1] or [0]
        names = dict(zip(titles(project), project.ids))
        self.activity = self.control(
            select("Activity", names, value=project.ids[choosing[len(choosing) // 2]], width=200)
        )
        self.map, self.network = self.plot("Policy", wide=True), self.plot("Branches")
        self.methods = self.plot("Methods side by side")

    def updates(self, scene: Scene) -> Iterator[Update]:
        yield self.network.draw(plots.branches, scene.project, size=self.network.size)
        yield self.map.draw(lambda: plots.policy_map(scene.by("adaptive"), self.activity.value))
        yield self.methods.draw(plots.methods, scene.rivals())


def _ranked(plan: Plan) -> Sheet:
    project, amounts = plan.project, plan.allocation or {}
    paths = path_analysis(project, plan.allocation).paths
    chances = [path.cdf(project.due_date) for path in paths[:_MOST_PATHS]]
    rows = [
        [
            f"#{rank}: {_name(path)}",
            percent(path.probability),
            figure(sum(amounts[name] for name in path.activities)),
            percent(chance),
        ]
        for rank, (path, chance) in enumerate(zip(paths, chances), 1)
    ]
    worst = max(range(len(rows)), key=lambda k: paths[k].probability * (1 - chances[k]))
    which = f"Of the {len(rows)} likeliest paths" if len(rows) < len(paths) else "Of all paths"
    caption = (
        f"{which}, #{worst + 1} loses most: "
        f"{percent(paths[worst].probability * (1 - chances[worst]))} of all runs take it and end late."
    )
    return Sheet(
        "Paths, likeliest first",
        caption,
        markup.table(["Path", "Probability", "Resource", "On time"], rows, [(worst, 3)]),
    )


def _stages(greedy: Plan, best: Plan) -> Sheet:
    tables = [
        markup.frame(
            stage.table().head(8),
            [(0, len(stage.path))],
            f"Stage {k}: path {short(route(stage.path), 40)} decides {short(', '.join(stage.decided) or 'a tie', 24)}",
        )
        for k, stage in enumerate(greedy.trace.stages[:_MOST_STAGES], 1)
    ]
    gap = (
        "as good as the best fixed plan"
        if greedy.objective > best.objective - 1e-5
        else f"where the best fixed plan has {percent(best.objective)}"
    )
    return Sheet(
        "Algorithm 1",
        "Each path in turn takes its best affordable levels (marked), "
        f"which ends at {percent(greedy.objective)}, {gap}.",
        "".join(tables),
    )


def _evaluators(analysis: PathAnalysis) -> Sheet:
    rows, worst = [], dict.fromkeys(EVALUATORS, 0.0)
    for path in analysis.paths[:_MOST_PATHS]:
        rows.append([_name(path)])
        reference = path.cdf(analysis.project.due_date)
        for evaluator in EVALUATORS:
            try:
                estimate = path.estimate(analysis.project.due_date or 0, evaluator)
            except TooLargeError:
                rows[-1].append("too long")
                continue
            worst[evaluator] = max(worst[evaluator], abs(estimate.value - reference))
            rows[-1].append(with_error(*estimate))
    caption = (
        f"On-time probabilities under the best plan: sampling is off by up to {worst['monte-carlo']:.1g}, "
        f"and quadrature by {worst['quadrature']:.1g}."
    )
    return Sheet(
        "The evaluators compared", caption, markup.table(["Path", "Convolution", "Monte Carlo", "Quadrature"], rows)
    )


def _sinks(analysis: PathAnalysis) -> Sheet:
    sinks = [sink for sink in analysis.sinks.values() if sink.probability][:_MOST_PATHS]
    chances = [sink.cdf(analysis.project.due_date) for sink in sinks]
    rows = [
        [short(s.name, 30), percent(s.probability, 2), percent(p, 2), percent(s.probability * p, 2)]
        for s, p in zip(sinks, chances)
    ]
    likeliest = max(range(len(sinks)), key=lambda k: sinks[k].probability)
    caption = (
        f"The project most often ends at {short(sinks[likeliest].name)}, "
        f"and is then on time with {percent(chances[likeliest])}; the last column adds up to the answer."
    )
    return Sheet("Sinks", caption, markup.table(["Sink", "Ends here", "On time, if so", "Both"], rows))


def _name(path: Path) -> str:
    return short(route(path.activities), 36)
