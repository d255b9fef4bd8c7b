"""The critical path method and classic PERT, and what uncertainty does to them."""

import pandas as pd
import param

from ... import plots
from ...model.wording import due_in_words, figure, percent
from ...plots import Picture
from ...plots.drawing.marks import Size
from ...plots.drawing.names import full_names, label_of
from ...studies.classic.schedule import TIMES, schedule
from ...studies.classic.schedule import Schedule as Classic
from ..html import forms, markup
from ..html.cards import Sheet, plot, sheet
from ..html.markup import Html, joined, tag
from ..scene import DECISION, PRICES, Scene
from .base import Playing

_MOST_STEPPED = 200  # activities
_HEADER = {"label": "Activity", "duration": "Time", "variance": "Variance"}
_HEADER |= dict(zip(TIMES, ["ES", "EF", "LS", "LF", "Slack", "Free"]))


class Schedule(Playing):
    """It is always of the project as entered, as a homework table is."""

    title = group = "Schedule"
    requires = ("schedule",)
    needs_plan = False
    works_without_plan = True
    pause = 1500

    position = param.Integer(0, bounds=(0, None), step=1, label="Step", doc="Of the forward and backward pass.")
    only_critical = param.Boolean(False, label="List only the critical activities")

    def set_up(self) -> None:
        self.param.position.softbounds = (0, 2 * len(self.project.ids))

    @property
    def shows_entered(self) -> bool:
        return True

    def controls(self) -> list[Html]:
        player = self.player() if len(self.project.ids) <= _MOST_STEPPED else []
        return [*player, self.control("only_critical"), forms.button("Download as xlsx", "file.schedule")]

    @plot("Critical path", "wide", cost=1)
    def network(self, scene: Scene, size: Size) -> Picture:
        step = min(self.position, 2 * len(scene.project.ids)) or None

        def draw() -> Picture:
            return plots.critical_path(_classic(scene), step, size=size)

        return scene.original.recall(("boxes", step, size), draw, without=DECISION)

    @sheet("Slack table")
    def slack(self, scene: Scene) -> Sheet:
        classic = _classic(scene)
        table = classic.to_frame().assign(label=full_names(scene.project))
        if status := scene.project.model.status:  # finished work can no longer slip
            table = table.astype(object).astype({"critical": bool})
            table.loc[status.finishes >= 0, [name for name in table if "slack" in name or "late_" in name]] = "done"
        if self.only_critical:
            table = table[table.critical]
        shown = table.head(markup.MOST_ROWS)
        names = list(_HEADER)
        if scene.project.calendar:  # dates are wide, and the slack should be in sight
            names = ["label", "slack", "free_slack", "duration", *TIMES[:4], "variance"]
        columns = [f"{name}_date" if f"{name}_date" in table else name for name in names]
        rows = [[_cell(value) for value in row] for row in shown[columns].values]
        marked = [(row, names.index("slack")) for row, is_critical in enumerate(shown.critical) if is_critical]
        caption = (
            f"As entered, the project takes {figure(classic.length, 6)}. Slack is how far an activity can slip without "
            "delaying the end; free slack, without delaying anything."
        )
        header = [_HEADER[name] for name in names]
        return Sheet("Slack table", caption, markup.table(header, rows, marked, words=[0], total=len(table)))

    @sheet("Classic PERT")
    def pert(self, scene: Scene) -> Sheet:
        classic = _classic(scene)
        pert = classic.pert
        facts: list[tuple[str, object]] = []
        if classic.finish:
            facts.append(("Computed finish", classic.finish))
        if classic.stored_finish:
            facts.append(("Finish stored in the file", classic.stored_finish))
        facts += [("Mean μ", figure(pert.mean, 6)), ("Variance σ²", figure(pert.variance, 6))]
        if pert.z is not None:
            facts.append((f"z = ({figure(scene.project.due_date or 0)} − μ) / σ", f"{pert.z:.3f}"))
        if pert.on_time_probability is not None:
            due = due_in_words(scene.project)
            facts.append((f"Chance of finishing by {due}", percent(pert.on_time_probability, 2)))
        for path in classic.critical_paths:
            facts.append(("Critical path", " → ".join(label_of(scene.project, name) for name in path)))
        if not classic.critical_paths:
            facts.append(("Critical paths", f"{classic.critical_path_count:,}, too many to list"))
        body = [markup.table(["", ""], facts, words=[1])]
        if scene.project.calendar or not scene.project.model.precedence.is_plain:
            findings = classic.health or ["Nothing was found that would make a risk analysis mislead."]
            body += [tag("h4", "Health check"), markup.notes(findings)]
        caption = "It adds the means and the variances along one critical path, and takes their sum to be normal."
        return Sheet("Classic PERT", caption, joined(body))

    @plot("Classic PERT against the truth", cost=2)
    def bias(self, scene: Scene, size: Size) -> Picture:
        return plots.merge_bias(scene.entered)

    @plot("Which path turns out longest", cost=3)
    def race(self, scene: Scene, size: Size) -> Picture:
        classic = _classic(scene)
        paths: pd.DataFrame = scene.original.recall("paths", classic.paths, without=DECISION)
        return plots.longest_paths(classic, paths, size=size)


def _classic(scene: Scene) -> Classic:
    original = scene.original
    return original.recall("classic", lambda: schedule(original.project), without=PRICES)


def _cell(value: object) -> object:
    return figure(round(value, 9)) if isinstance(value, float) else value
